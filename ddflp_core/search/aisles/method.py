"""`auto` in a hall whose aisles it draws: settles the aisles, then the plan, and trims them."""

from contextlib import suppress
from dataclasses import replace

from ddflp_core.allocation.candidates import Candidate, Evaluator
from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats
from ddflp_core.model.cost import pair_weights
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.options import SolveOptions
from ddflp_core.randomness import stream
from ddflp_core.search.aisles.population import AISLE_COST, PatternSearch
from ddflp_core.search.aisles.trimming import Trimmer
from ddflp_core.search.auto.method import final_plan
from ddflp_core.search.budget import default_moves_for
from ddflp_core.search.hall.method import HallSearch
from ddflp_core.search.meter import BudgetMeter

# Each stage's share of the budget that is left when it begins, in the order in which they run.
OPEN_FLOOR_SHARE = 0.05  # for a layout without aisles, whose flows the patterns are searched with
PATTERN_SHARE = 0.9  # for the patterns, if one layout with fixed flows is all that is sought
PATTERN_SHARE_OTHERWISE = 0.5
PLAN_SHARE = 0.8  # for the flows and the periods, on the best pattern
LAST_SHARE = 0.9  # for the floor that trimming has freed


def run_with_aisles(plant: Plant, options: SolveOptions) -> Plan:
    """Returns the best valid plan with aisles that is found, or raises InputError if none is."""
    budget = options.budget.or_moves(default_moves_for(plant))
    with BudgetMeter(budget, options.progress) as meter:
        rng = stream(options.seed, "aisles")
        open_floor = replace(plant, floor=plant.hall_rules.hall.without_aisles())
        search = HallSearch(Evaluator(open_floor, options), meter, rng)
        patterns = PatternSearch(plant, search.data, _weights(search), rng)
        is_plain = not (search.is_dynamic or plant.has_flow_choice)
        meter.begin_stage(PATTERN_SHARE if is_plain else PATTERN_SHARE_OTHERWISE)
        found = patterns.run(meter)

        search = HallSearch(Evaluator(found.plant, options), meter, rng)
        search.add(found.layout)
        meter.begin_stage(PLAN_SHARE)
        with meter.within_stage():
            best = search.pool[-1] if is_plain and search.pool else search.run()
        evaluator = _trimmed(search.evaluator, best, AISLE_COST)

        meter.begin_stage(LAST_SHARE)
        with meter.within_stage():
            best = HallSearch(evaluator, meter, rng).improve(best)
        return final_plan(_trimmed(evaluator, best, 0), best, None, meter, has_choice=True)


def _weights(search: HallSearch) -> Floats:
    """Returns the cost of distance over all periods, with flows that suit a good layout."""
    candidate = search.start
    if search.plant.has_flow_choice:
        search.meter.begin_stage(OPEN_FLOOR_SHARE)
        with search.meter.within_stage(), suppress(InputError):
            candidate = search.run()
    return pair_weights(search.plant, search.evaluator.volumes(candidate)).sum(
        axis=0, keepdims=True
    )


def _trimmed(evaluator: Evaluator, best: Candidate, worth: float) -> Evaluator:
    """Returns an evaluator of the plant with only those aisles that the candidate has use for."""
    weights = pair_weights(evaluator.plant, evaluator.volumes(best))
    return evaluator.for_plant(Trimmer(evaluator.plant, best.layouts, weights).trimmed(worth))
