"""Compaction: draws a valid layout together, or parts the rectangles of one that nearly is."""

from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.placing import PlacingLp
from ddflp_core.search.meter import BudgetMeter

MOST_ROUNDS = 6  # LPs in one compaction, each from the last one's result
MOVES_A_DUPLICATE = 20_000  # the time of one LP, in the budget's moves
CHANGE_COST = 1e-5  # of a shift, beside 1 for the heaviest flow: nothing shifts without a reason
LEAST_GAIN = 1e-5  # of the travel, for which another round is worth while
MOST_FURTHER_GAIN = 0.006  # of the travel, that more rounds are expected to bring


class Compacted(NamedTuple):
    """A valid layout, and its travel under the weights that it was compacted for."""

    travel: float
    layout: Floats


def compact(
    data: HallData,
    layout: Floats,
    weights: Floats,
    held: np.ndarray,
    meter: BudgetMeter,
    to_beat: float | None = None,
) -> Compacted | None:
    """Returns a valid layout like this one with less travel, or None. `held` duplicates stay.

    With a travel `to_beat` it is a quick trial, which ends once it is unlikely to win.
    """
    if held.all():
        return None
    best, before = None, travel_of(data, layout, weights)
    for _ in range(MOST_ROUNDS):
        lp = PlacingLp.for_all_periods(data, layout, held)
        if data.hall.metric != "aisles":  # distance along aisles is not convex
            lp.minimise_travel(weights)
        if to_beat is None:
            lp.minimise_change(CHANGE_COST)
        meter.moves += MOVES_A_DUPLICATE * len(layout)
        if (found := lp.solve()) is None:
            break
        layout = data.with_all(found)[0]
        travel = travel_of(data, layout, weights)
        if best and travel > best.travel - LEAST_GAIN * abs(best.travel):
            break
        further_gain = max(min(before - travel, MOST_FURTHER_GAIN * travel), 0)
        best, before = Compacted(travel, layout), travel
        if meter.expired or (to_beat is not None and travel - further_gain > to_beat):
            break
    return best


def travel_of(data: HallData, layout: Floats, weights: Floats) -> float:
    """Returns the layout's travel under weights by [from, to]."""
    return float((weights * data.plant.between(layout)).sum())
