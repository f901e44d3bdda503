"""What a plan saves against staying put, period by period, and when that has paid for its moves."""

import math
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.cost import period_costs, relocated
from ddflp_core.model.numbering import packed
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import Queues, has_queues
from ddflp_core.report.words import amount, money
from ddflp_core.search.assessing import with_best_flows

NO_ROOM = "there is no room for what is to come unless something moves"
SURE_SHARE = 0.75  # of a saving, which must remain without the weight on WIP
SAME_COST = 5e-4  # a smaller relative change would be printed as 0.0%
ROUNDING = 1e-9  # of the cost of staying put, as in costs.js


class Ledger(NamedTuple):
    """A plan's money by period. `holding` is None unless the plant prices it."""

    travel: Floats
    relocation: Floats
    holding: Floats | None

    def running(self, with_holding: bool) -> Floats:
        """Return the costs that accrue evenly through each period."""
        return (
            self.travel + self.holding if with_holding and self.holding is not None else self.travel
        )


def holding_by_period(plant: Plant, plan: Plan) -> Floats | None:
    """Return the cost of the estimated WIP at the planner's price, if there are both."""
    if plant.holding_cost is None or not has_queues(plant):
        return None
    layouts, volumes = plan.layouts, plan.volumes
    if plan.pooled:  # its shares apply in every period
        shares = plant.demand / plant.demand.sum(axis=0).clip(min=1e-300)
        layouts, volumes = plant.in_all_periods(layouts), shares[:, plant.network.product] * volumes
    return plant.holding_cost * Queues(plant.with_aisles(plan.aisles)).wip(layouts, volumes)


def ledger(plant: Plant, plan: Plan) -> Ledger:
    """Return the plan's money by period. A pooled plan's is spread evenly."""
    costs = period_costs(plant.with_aisles(plan.aisles), plan.layouts, plan.volumes)
    spread = plant.periods // len(costs)
    travel, relocation = np.array([[c.travel, c.relocation] for c in costs] * spread).T / spread
    return Ledger(travel, relocation, holding_by_period(plant, plan))


def payback(before: Ledger, after: Ledger, with_holding: bool = False) -> float | None:
    """Return the time from which the summed savings cover the summed relocations, or None.

    A period's moves are paid at its start, and its saving accrues evenly.
    """
    savings = before.running(with_holding) - after.running(with_holding)
    least, balance, time = -ROUNDING * before.running(with_holding).sum(), 0.0, 0.0
    for period, outlay in enumerate(after.relocation - before.relocation):
        opening, balance = balance - outlay, balance - outlay + savings[period]
        if opening < least <= balance:
            time = period + min(1.0, -opening / savings[period])
    return float(time) if balance >= least else None


def saving_lines(plant: Plant, plan: Plan) -> list[str]:
    """Return in words what the plan saves and when it pays back, with any holding too."""
    if plan.initial_cost is None:
        return [f"No saving is stated, since {NO_ROOM}."] if plant.existing_layout else []
    before, after = plan.initial_cost, plan.cost
    if plant.existing_layout is None or plan.baseline is None:
        against = "a random layout" if plant.existing_layout is None else _baseline_name(plant)
        return [_change(plant, before.money, after.money, against)] if before.money else []
    moves = relocated(plant, plan.layouts).nonzero()[0].tolist()  # their periods
    if not moves and math.isclose(before.total, after.total, rel_tol=SAME_COST):
        if plant.has_changes:
            return ["This is staying put: no machine is relocated, so there is no saving."]
        return ["This is the existing layout, left as it is."]
    if not before.travel:
        return []
    old, new = ledger(plant, plan.baseline), ledger(plant, plan)
    lines = [_change(plant, before.money, after.money, _baseline_name(plant))]
    if moves:
        lines.append(f"The {_payback_text(plant, payback(old, new), moves)}.")
    if old.holding is not None and new.holding is not None:
        change = _change(plant, before.money + old.holding.sum(), after.money + new.holding.sum())
        when = f", and the {_payback_text(plant, payback(old, new, True), moves)}" if moves else ""
        lines.append(f"With holding, it {change[0].lower()}{change[1:]}{when}.")
    lines += weight_warning(plant, plan, plan.baseline)
    return lines + (_why_dearer(plant, plan, plan.baseline) if after.money > before.money else [])


def _baseline_name(plant: Plant) -> str:
    return "staying put" if plant.has_changes else "keeping the existing layout"


def _change(plant: Plant, before: float, after: float, against: str = "") -> str:
    word = "Saves" if after <= before else "Costs an extra"
    text = f"{word} {money(plant, round(abs(before - after), 6))} ({abs(1 - after / before):.1%})"
    return f"{text} against {against}, which costs {money(plant, before)}." if against else text


def _payback_text(plant: Plant, time: float | None, moves: list[int]) -> str:
    if time is None:
        span = "its one period" if plant.periods == 1 else f"its {plant.periods} periods"
        return f"plan does not pay back within {span}"
    if not time:
        return "plan is never behind staying put"
    text = f"moves pay back in {amount(time)} periods"
    if plant.periods > 1:
        text += f", during {plant.period_name(math.ceil(time) - 1)}"
    return text + f", which is {amount(time - moves[0])} after the first move" * (moves[0] > 0)


def weight_warning(plant: Plant, plan: Plan, baseline: Plan) -> list[str]:
    """Return a warning if a saving is mostly that of detours which no price of WIP justifies."""
    saving = baseline.cost.money - plan.cost.money
    is_weighed = plant.holding_cost is None and baseline.wip_weight and plant.has_flow_choice
    if not is_weighed or saving <= SAME_COST * baseline.cost.money:
        return []
    layouts = plant.in_all_periods(packed(plant, plan.layouts, plan.volumes)[0])
    shortest = with_best_flows(plant, layouts, plan.capacity, 0)
    left = (shortest.initial_cost or baseline.cost).money - shortest.cost.money
    if left >= SURE_SHARE * saving:
        return []
    result = f"{'saves' if left >= 0 else 'loses'} {money(plant, abs(round(left, 6)))}"
    return [
        "Warning: the saving rests on the weight of WIP, for which loads go round to far "
        f"duplicates. If they all take the shortest ways, the plan {result}; state a holding_cost."
    ]


def _why_dearer(plant: Plant, plan: Plan, baseline: Plan) -> list[str]:
    """Return what a plan that costs more than staying put gives for that."""
    lines = []
    if plan.method == "auto" and any(any(broken_rules(plant, each)) for each in baseline.layouts):
        lines.append("Unlike today's layout, it keeps the hall's rules.")
    less = ((baseline.estimated_wip or 0) - (plan.estimated_wip or math.inf)) * plant.periods
    if plant.holding_cost is None and less > 0:
        price = money(plant, (plan.cost.money - baseline.cost.money) / less)
        limit = f"above a holding_cost of {price} per load and period"
        lines.append(f"The extra buys less WIP, which pays only {limit}.")
    return lines
