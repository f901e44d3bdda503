"""`auto`: picks the search that suits the plant, and makes a plan of its result."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ddflp_core.allocation.candidates import Candidate, Candidates
from ddflp_core.allocation.objective import Objective
from ddflp_core.choices import CapacityRule
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.randomness import stream
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.joint import JointSearch
from ddflp_core.search.auto.polish import polish
from ddflp_core.search.auto.pricing import search_fixed_flows
from ddflp_core.search.budget import Budget, default_moves
from ddflp_core.search.meter import BudgetMeter

# The least price of a relocation in each search, as a share of a duplicate's travel in a period.
# A small plant has many equally good layouts, and the dearer searches find those with few moves.
LEAST_RATES, SMALL_PLANT = (3e-4, 0.1, 0.01), 20


def run_auto(
    plant: Plant,
    budget: Budget,
    seed: int,
    capacity: CapacityRule = "machines",
    wip_weight: float | None = None,
    wip_factor: float = 1.0,
    layout_seed: int | None = None,
    most_relocations: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Plan:
    if not (budget.moves or budget.seconds):
        size = len(plant.locations.usable), plant.periods
        budget = replace(budget, moves=default_moves(*size, plant.has_flow_choice))
    with BudgetMeter(budget, progress) as meter:
        candidates = Candidates(
            Objective(plant, capacity, wip_weight, wip_factor), most_relocations
        )
        assignment = Assignment(plant)
        layout_rng = stream(seed if layout_seed is None else layout_seed, "initial layout")
        layouts = assignment.decode(assignment.standing_sites(layout_rng))
        best = start = candidates.standing(
            layouts, explore=plant.existing_layout is not None or not assignment.movable
        )
        if assignment.movable and assignment.free > 1 and not meter.expired:
            best = search_locations(candidates, start, meter, stream(seed, "auto"))
        if not candidates.relocations(best) and plant.existing_layout is not None:
            best = start  # new flows alone are no saving: today's layout would have them too
        plan = candidates.plan(best, start, "auto")
        return replace(
            plan, seed=seed, moves=meter.moves, seconds=meter.seconds, interrupted=meter.interrupted
        )


def search_locations(
    candidates: Candidates, start: Candidate, meter: BudgetMeter, rng: np.random.Generator
) -> Candidate:
    plant, limit = candidates.plant, candidates.most_relocations
    may_move = plant.existing_layout is not None or (plant.periods > 1 and not plant.immovable)
    rates = [share * candidates.scale for share in LEAST_RATES]
    has_ties = may_move and plant.rates.min() < rates[-1]
    rates = rates if has_ties and plant.duplicates <= SMALL_PLANT else rates[:1]
    needs_polish = has_ties or limit is not None or candidates.objective.weighs_fleet
    needs_polish = needs_polish and plant.duplicates <= 2 * SMALL_PLANT
    pool = [start]
    for index, rate in enumerate(rates):
        assignment = Assignment(plant, limit, rate * may_move)
        share = 0.6 if index + 1 < len(rates) else 0.95 if needs_polish else 1.0
        if plant.has_flow_choice:
            meter.begin_stage(share)
            pool += JointSearch(candidates, assignment, meter, rng).search(start)
        else:
            pool += search_fixed_flows(candidates, assignment, start, meter, rng, share)
        if meter.expired:
            return candidates.best_of(pool)
    meter.begin_stage(1.0)
    best = polish(candidates, assignment, pool, meter) if needs_polish else candidates.best_of(pool)
    if plant.has_flow_choice and not meter.expired and candidates.affordable(48) > 8:
        best = candidates.explored(best) if plant.duplicates <= SMALL_PLANT else best
        pool = [candidates.moved_to(best, best.layouts, 48)]
    return candidates.best_of([start, best, pool[-1]])
