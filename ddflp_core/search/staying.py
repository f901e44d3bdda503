"""Staying put, against which savings are measured: today's duplicates stay where they are.

Where machines come or go, a search finds the cheapest places for the new ones, and which go.
Savings are money, so closeness ratings have no say in that wherever loads travel.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from ddflp_core.allocation.candidates import Candidate, Evaluator
from ddflp_core.allocation.objective import Objective
from ddflp_core.choices import CapacityRule
from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Layouts
from ddflp_core.model.checks import check_layouts
from ddflp_core.model.cost import closeness, preceding
from ddflp_core.model.hall import Hall
from ddflp_core.model.identity import Origin
from ddflp_core.model.numbering import duplicate_orders, packed
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.options import Budget, SolveOptions
from ddflp_core.search.auto.method import run_auto
from ddflp_core.search.budget import default_moves_for
from ddflp_core.search.hall.method import run_in_hall

MOVES_A_CHANGE = 20_000_000  # for each duplicate that comes or goes
MOST_MOVES = 200_000_000


def staying_put(
    plant: Plant, capacity: CapacityRule, wip_weight: float | None, plans: Iterable[Plan] = ()
) -> Plan | None:
    """Returns the best plan without relocations, or None if the plant has none.

    The places that the `plans` give new duplicates are tried too, so that a plan is never credited
    with what staying put could have as well.
    """
    if plant.existing_layout is None:
        return None
    evaluator = Evaluator(plant, SolveOptions(capacity=capacity, wip_weight=wip_weight))
    options = list(_layouts_to_try(evaluator, plans))
    if not options:
        return None
    best = min(map(evaluator.initial, options), key=partial(_priced, plant))
    plan = evaluator.plan(best, best, "existing")
    return replace(plan, made_for=str(Origin.of(plant)), plant=plant)


def baseline_for(plant: Plant, plans: Sequence[Plan]) -> Plan | None:
    """Returns staying put, as these plans are measured against it.

    WIP has the plant's price, or else the least of the plans' weights, at which travel is least.
    """
    rules = {plan.capacity for plan in plans}
    weights = [
        Objective(plant, SolveOptions(wip_weight=plan.wip_weight)).wip_weight for plan in plans
    ]
    weight = min(weights, default=None) if plant.holding_cost is None else None
    return staying_put(plant, rules.pop() if len(rules) == 1 else "machines", weight, plans)


def _carries_loads(plant: Plant) -> bool:
    return bool(plant.products) or plant.charts is not None


def _priced(plant: Plant, candidate: Candidate) -> float:
    """Returns the objective without closeness, to the digits that are not rounding."""
    cost = candidate.costs.sum()
    if plant.ratings and _carries_loads(plant):
        cost -= sum(closeness(plant, each, plant.between(each)) for each in candidate.layouts)
    return float(f"{cost:.10g}")


def staying_layouts(evaluator: Evaluator) -> Layouts | None:
    """Returns layouts without relocations, or None if there is no room for what is to come."""
    plant = evaluator.plant
    if not plant.has_changes:
        return plant.in_all_periods(plant.today)
    return _searched(plant, evaluator.options.capacity, evaluator.objective.wip_weight)


def _layouts_to_try(evaluator: Evaluator, plans: Iterable[Plan]) -> Iterator[Layouts]:
    plant = evaluator.plant
    for plan in plans if plant.has_changes else ():
        layouts = _without_relocations(plant, plan)
        try:
            check_layouts(_frozen(plant), layouts)
        except InputError:
            continue
        yield layouts
    if (searched := staying_layouts(evaluator)) is not None:
        yield searched


def _without_relocations(plant: Plant, plan: Plan) -> Layouts:
    """Returns the plan's layouts, but with each duplicate left on the first place that it has."""
    orders = duplicate_orders(plant, plan.layouts)
    layouts = plan.layouts[np.arange(plant.periods)[:, None], orders]
    for period, layout in enumerate(layouts):
        before = preceding(plant, layouts)[period]
        stays = standing(before) & standing(layout)
        layout[stays] = before[stays]
    return packed(plant, layouts, plan.volumes)[0]


@lru_cache(maxsize=2)
def _frozen(plant: Plant) -> Plant:
    """Returns the plant in which nothing can move, and whatever stands today may stay."""
    floor = plant.floor
    if isinstance(floor, Hall):
        floor = replace(floor, tolerate_existing=True, forgives_existing=True)
    ratings = () if _carries_loads(plant) else plant.ratings
    departments = tuple(replace(d, relocation_cost=math.inf) for d in plant.departments)
    return replace(plant, floor=floor, departments=departments, ratings=ratings)


@lru_cache(maxsize=4)  # a command needs it several times
def _searched(plant: Plant, capacity: CapacityRule, wip_weight: float) -> Layouts | None:
    is_hall = isinstance(plant.floor, Hall)
    most = MOST_MOVES if is_hall else min(MOST_MOVES, default_moves_for(plant))
    budget = Budget(min(most, MOVES_A_CHANGE * max(1, int(abs(plant.growth).sum()))))
    search = run_in_hall if is_hall else run_auto
    try:
        plan = search(
            _frozen(plant), SolveOptions(capacity=capacity, wip_weight=wip_weight, budget=budget)
        )
    except InputError:
        return None
    if plan.interrupted:
        raise KeyboardInterrupt  # half a search would overstate every saving
    return packed(plant, plan.layouts, plan.volumes)[0]
