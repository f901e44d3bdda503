"""Takes an area out of a layout and puts it in elsewhere. The placing LP pushes the others aside.

This reaches layouts that no slicing tree has, where a floor is too full for a rectangle to move.
"""

import math

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.rectangles import centres
from ddflp_core.model.shapes import Area
from ddflp_core.search.hall.compaction import MOVES_A_DUPLICATE, Compacted, compact, travel_of
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.placing import PlacingLp
from ddflp_core.search.meter import BudgetMeter

SWAP_SHARE = 0.2  # of the moves, in which two areas trade places instead
NEAREST = 6  # of the areas that are close by and of a like size, one is swapped with
PARTNER_SHARE = 0.6  # of the insertions, which are beside a partner and not at its own old place
SLIVER = 1e-3  # mean sides: the thickness with which an area is put between two others
HOPELESS = 1.015  # times the travel; a first LP that gives more is not followed up
MOST_WORSENING = 1e-3  # of the travel: the search may go on from a layout that is this much worse


class Reinsertion:
    """Searches near a valid layout in which all may move, under weights by [from, to]."""

    def __init__(
        self, data: HallData, weights: Floats, meter: BudgetMeter, rng: np.random.Generator
    ) -> None:
        self.data, self.weights, self.meter, self.rng = data, weights, meter, rng
        self.areas = np.flatnonzero([isinstance(shape, Area) for shape in data.shapes])
        self.flows = (weights + weights.T).clip(min=0) * (1 - np.eye(len(weights)))
        self.none_held = np.zeros(len(weights), bool)

    def run(self, layout: Floats) -> Floats:
        """Returns the best layout that is found in the meter's stage."""
        best = self._current = Compacted(travel_of(self.data, layout, self.weights), layout)
        while self.meter.used < 1:
            found = self.meter.run_one(self._try_one)
            most = self._current.travel * (1 + MOST_WORSENING * self.rng.random())
            if found and found.travel < most:
                self._current = found
                best = min(best, found, key=lambda each: each.travel)
        return best.layout

    def _try_one(self) -> tuple[Compacted | None, int]:
        """Returns the compacted layout after one move, if it has any promise; and the moves."""
        data, (travel, layout) = self.data, self._current
        index = int(self.rng.choice(self.areas))
        is_swap = len(self.areas) > 1 and self.rng.random() < SWAP_SHARE
        changed = self._swapped(layout, index) if is_swap else self._inserted(layout, index)
        lp = PlacingLp(data, changed[None], np.arange(len(layout))[None], self.none_held)
        lp.minimise_travel(self.weights)
        found, placed = None, lp.layouts()
        if placed is not None and travel_of(data, placed[0], self.weights) < HOPELESS * travel:
            found = compact(data, placed[0], self.weights, self.none_held, self.meter, travel)
        return found, MOVES_A_DUPLICATE * len(layout)

    def _swapped(self, layout: Floats, index: int) -> Floats:
        """Returns the layout with the area's rectangle traded for that of one near it."""
        others = self.areas[self.areas != index]
        sides = np.sqrt(layout[:, 2] * layout[:, 3])
        unlike = abs(centres(layout[others]) - centres(layout[index])).sum(axis=1)
        unlike += 2 * abs(sides[others] - sides[index])
        other = self.rng.choice(others[unlike.argsort(kind="stable")[:NEAREST]])
        swapped = layout.copy()
        swapped[[index, other]] = layout[[other, index]]
        return swapped

    def _inserted(self, layout: Floats, index: int) -> Floats:
        """Returns the layout with the area as a sliver on an edge of a partner, or of itself."""
        rng, flows, host = self.rng, self.flows[index], layout[index]
        if flows.any() and rng.random() < PARTNER_SHARE:
            host = layout[rng.choice(len(layout), p=flows / flows.sum())]
        axis, share = rng.integers(2), rng.random(2)
        size = np.full(2, math.sqrt(self.data.shapes[index].area) * rng.uniform(0.5, 2))
        size[axis], share[axis] = SLIVER * self.data.side, rng.integers(2)
        inserted = layout.copy()
        inserted[index] = *(host[:2] + share * host[2:] - size / 2), *size
        return inserted
