"""The search for fixed flows, where only the transporters' queue is more than a sum over pairs.

That queue raises the price of distance, steeply when the fleet is nearly full. The price at the
start may be far above the price at the optimum, so it is sought by bisection.
"""

import numpy as np

from ddflp_core.allocation.candidates import Candidate, Evaluator
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.cost import rating_weights, trip_weights
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.memetic import MemeticSearch
from ddflp_core.search.meter import BudgetMeter

BISECTIONS = 5  # searches, each at another price of distance
NEGLIGIBLE = 1.05  # one search will do if the fleet raises that price by no larger a factor


def search_fixed_flows(
    evaluator: Evaluator,
    assignment: Assignment,
    start: Candidate,
    meter: BudgetMeter,
    rng: np.random.Generator,
    share: float,
) -> list[Candidate]:
    """Returns `start` and the candidates that are found on a share of the budget that is left."""
    volumes = evaluator.volumes(start)
    low = trip_weights(assignment.plant, volumes)
    high = evaluator.travel_weights(start.layouts, volumes)
    searches = BISECTIONS if high.sum() > NEGLIGIBLE * low.sum() else 1
    pool, weights = [start], high
    for index in range(searches):
        meter.begin_stage(share / (searches - index * share))  # equal parts of the share
        layouts = _best_layouts(assignment, weights, start.layouts, meter, rng)
        pool.append(evaluator.with_layouts(start, layouts, rounds=0))
        resulting = evaluator.travel_weights(layouts, volumes)
        if index == 0:
            weights = low = resulting
        else:
            low, high = (weights, high) if resulting.sum() > weights.sum() else (resulting, weights)
            weights = np.sqrt(low * high)
        if meter.expired:
            break
    return pool


def _best_layouts(
    assignment: Assignment,
    weights: Floats,
    start: Ints,
    meter: BudgetMeter,
    rng: np.random.Generator,
) -> Ints:
    """Returns the best layouts found under these weights of trips, by [period, from, to]."""
    weights = weights + rating_weights(assignment.plant)
    if assignment.plant.immovable:
        weights = weights.sum(axis=0, keepdims=True)
    search = MemeticSearch(assignment, assignment.slot_weights(weights), meter, rng)
    return assignment.decode_all_periods(search.search(assignment.encode(start[: len(weights)])))
