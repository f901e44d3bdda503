"""The search for fixed flows, where only the transporters' queue is more than a sum over pairs.

That queue raises the price of distance, steeply when the fleet is nearly full. The price at the
start may be far above the price at the optimum, so it is sought by bisection.
"""

import numpy as np

from ddflp_core.allocation.candidates import Candidate, Candidates
from ddflp_core.model.arrays import Floats
from ddflp_core.model.cost import pair_weights
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.breeding import breed
from ddflp_core.search.meter import BudgetMeter

PRICES = 5
NEGLIGIBLE = 1.05  # the fleet's price, as a multiple of the price of travel alone


def search_fixed_flows(
    candidates: Candidates,
    assignment: Assignment,
    start: Candidate,
    meter: BudgetMeter,
    rng: np.random.Generator,
    share: float,
) -> list[Candidate]:
    """All that was found, on a share of the budget that is left."""
    plant, volumes = assignment.plant, candidates.volumes(start)

    def found(weights: Floats) -> Candidate:
        weights = assignment.spread(
            weights.sum(axis=0, keepdims=True) if plant.immovable else weights
        )
        sites = breed(
            assignment, weights, assignment.encode(start.layouts[: len(weights)]), meter, rng
        )
        layouts = assignment.decode(np.tile(sites, (plant.periods // len(sites), 1)))
        return candidates.moved_to(start, layouts, 0)

    low, high = pair_weights(plant, volumes), candidates.weights(start.layouts, volumes)
    prices = PRICES if high.sum() > NEGLIGIBLE * low.sum() else 1
    pool, weights = [start], high
    for index in range(prices):
        meter.begin_stage(share / (prices - index * share))
        pool.append(found(weights))
        there = candidates.weights(pool[-1].layouts, volumes)
        if index == 0:
            weights = low = there
        else:
            low, high = (weights, high) if there.sum() > weights.sum() else (there, weights)
            weights = np.sqrt(low * high)
        if meter.expired:
            break
    return pool
