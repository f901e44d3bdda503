"""`auto` on a floor of locations: picks the searches that suit the plant, and runs them."""

from dataclasses import replace

import numpy as np

from ddflp_core.allocation.candidates import USUAL_ROUNDS, Candidate, Evaluator
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.options import SolveOptions
from ddflp_core.randomness import stream
from ddflp_core.search.assignment import Assignment, layout_stream, refuse_forced_relocations
from ddflp_core.search.auto.fixed_flows import search_fixed_flows
from ddflp_core.search.auto.joint import JointSearch
from ddflp_core.search.auto.polish import polish
from ddflp_core.search.budget import default_moves_for
from ddflp_core.search.meter import BudgetMeter

# The least price of a relocation in each search, as a share of a duplicate's travel in a period.
# A small plant has many equally good layouts, and the dearer searches find those with few moves.
LEAST_RATES = 3e-4, 0.1, 0.01
SMALL_PLANT = 20  # duplicates, up to which all those searches run
MOST_POLISHED = 40  # duplicates, up to which the result is polished
SHARE_BEFORE_ANOTHER = 0.6  # of the budget that is left, for a search that another follows
SHARE_BEFORE_POLISH = 0.95  # for the last search, if polishing follows
FINAL_ROUNDS = 48  # of rerouting, for the layouts that have won


def run_auto(plant: Plant, options: SolveOptions) -> Plan:
    """Returns the best plan found within the budget. It is never worse than the start."""
    with BudgetMeter(options.budget.or_moves(default_moves_for(plant)), options.progress) as meter:
        evaluator, assignment = Evaluator(plant, options), Assignment(plant, options)
        layouts = assignment.decode(assignment.initial_sites(layout_stream(options)))
        may_be_kept = plant.existing_layout is not None or not assignment.movable
        best = start = evaluator.initial(layouts, multistart=may_be_kept)
        if assignment.has_choice and not meter.expired:
            best = search_locations(evaluator, start, meter, stream(options.seed, "auto"))
        refuse_forced_relocations(plant, best.layouts, options.max_relocations)
        return final_plan(evaluator, best, start, meter, assignment.has_choice)


def final_plan(
    evaluator: Evaluator,
    best: Candidate,
    start: Candidate | None,
    meter: BudgetMeter,
    has_choice: bool,
) -> Plan:
    """Returns the plan of a finished search, with what the search has spent.

    A plan without moves tells its reader that the time ran out before the search began. So where
    there was no choice of layouts, or the time did not run out, the start counts as one move.
    """
    plant = evaluator.plant
    if start and plant.existing_layout and not (plant.has_changes or evaluator.relocations(best)):
        best = start  # new flows alone are no saving: the existing layout would have them too
    least_moves = 0 if has_choice and meter.expired and not meter.interrupted else 1
    return replace(
        evaluator.plan(best, start, "auto"),
        seed=evaluator.options.seed,
        moves=max(meter.moves, least_moves),
        seconds=meter.seconds,
        interrupted=meter.interrupted,
    )


def search_locations(
    evaluator: Evaluator, start: Candidate, meter: BudgetMeter, rng: np.random.Generator
) -> Candidate:
    """Returns the best candidate of one or more searches from `start`, on all the budget left."""
    plant, rates = evaluator.plant, _least_rates(evaluator)
    needs_polish = _needs_polish(evaluator)
    shares = [SHARE_BEFORE_ANOTHER] * (len(rates) - 1)
    shares.append(SHARE_BEFORE_POLISH if needs_polish else 1.0)
    pool = [start]
    for rate, share in zip(rates, shares, strict=True):
        assignment = Assignment(plant, evaluator.options, rate)
        if plant.has_flow_choice:
            meter.begin_stage(share)
            pool += JointSearch(evaluator, assignment, meter, rng).search(start)
        else:
            pool += search_fixed_flows(evaluator, assignment, start, meter, rng, share)
        if meter.expired:
            return evaluator.best_of(pool)
    meter.begin_stage(1.0)
    best = polish(evaluator, assignment, pool, meter) if needs_polish else evaluator.best_of(pool)
    last = pool[-1]
    can_do_better = evaluator.affordable_rounds(FINAL_ROUNDS) > USUAL_ROUNDS
    if plant.has_flow_choice and can_do_better and not meter.expired:
        if plant.duplicates <= SMALL_PLANT:
            best = evaluator.multistart(best)
        last = evaluator.with_layouts(best, best.layouts, FINAL_ROUNDS)
    return evaluator.best_of([start, best, last])


def _can_relocate(plant: Plant) -> bool:
    """Returns whether a plan for this plant can have any relocation."""
    return plant.existing_layout is not None or (plant.periods > 1 and not plant.immovable)


def _has_cheap_relocations(evaluator: Evaluator) -> bool:
    """Returns whether some relocation is so cheap that annealing would make it for nothing."""
    plant = evaluator.plant
    return _can_relocate(plant) and plant.rates.min() < LEAST_RATES[-1] * evaluator.scale


def _least_rates(evaluator: Evaluator) -> list[float]:
    """Returns the least price of a relocation in each of the searches to run."""
    if not _can_relocate(evaluator.plant):
        return [0.0]
    rates = [share * evaluator.scale for share in LEAST_RATES]
    if _has_cheap_relocations(evaluator) and evaluator.plant.duplicates <= SMALL_PLANT:
        return rates
    return rates[:1]


def _needs_polish(evaluator: Evaluator) -> bool:
    """Returns whether annealing only approximates the objective, on a plant that is not large."""
    return evaluator.plant.duplicates <= MOST_POLISHED and (
        _has_cheap_relocations(evaluator)
        or evaluator.options.max_relocations is not None
        or evaluator.objective.weighs_fleet
    )
