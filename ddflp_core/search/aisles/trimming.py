"""Takes away the aisles, and the ends of aisles, that a plan has no use for."""

import bisect
import math
from functools import partial

import numpy as np

from ddflp_core.model.aisle_faults import broken_by_drawn_aisles
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.arrays import Floats
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.plant import Plant
from ddflp_core.search.aisles.patterns import dock_driveways

ROUNDING = 1e-9  # of the travel
DECIMALS = 6  # of an end
Aisles = tuple[Aisle, ...]


class Trimmer:
    """Trims the aisles of a plant for some layouts, under weights by [period, from, to]."""

    def __init__(self, plant: Plant, layouts: Floats, weights: Floats) -> None:
        self.plant, self.aisles = plant, plant.hall_rules.hall.aisles
        self.longest_at_docks = dock_driveways(plant) + plant.hall_rules.hall.slack
        self.layouts, kinds = np.unique(layouts, axis=0, return_inverse=True)
        self.weights = [
            weights[kinds.ravel() == kind].sum(axis=0) for kind in range(len(self.layouts))
        ]

    def trimmed(self, worth: float) -> Plant:
        """Returns the plant with what is left. An aisle goes if it saves less than that share."""
        while True:
            fewer = [self._with(index) for index in range(len(self.aisles))]
            travels = list(map(self._travel, fewer))
            if min(travels) > self._most_travel(max(worth, ROUNDING)):
                break
            self.aisles = fewer[np.argmin(travels)]
        # An end that is cut back may leave a junction, and so another end, without a use.
        before: Aisles = ()
        while before != self.aisles:
            before = self.aisles
            for index in range(len(self.aisles)):
                for sign in -1, 1:
                    self._cut_back(index, sign)
        return self.plant.with_aisles(self.aisles)

    def _most_travel(self, share: float) -> float:
        """Returns the travel with a share added. Closeness can make it negative."""
        travel = self._travel(self.aisles)
        return travel * (1 + math.copysign(share, travel))

    def _with(self, index: int, *others: Aisle) -> Aisles:
        """Returns the aisles with these in place of one."""
        return self.aisles[:index] + others + self.aisles[index + 1 :]

    def _travel(self, aisles: Aisles) -> float:
        """Returns the travel with these aisles, or infinity if they or a layout break a rule."""
        plant = self.plant.with_aisles(aisles)
        if any(broken_by_drawn_aisles(plant.hall_rules.hall)):
            return math.inf
        if any(any(broken_rules(plant, layout)) for layout in self.layouts):
            return math.inf
        if (dock_driveways(plant) > self.longest_at_docks).any():  # aisles still reach the docks
            return math.inf
        pairs = zip(self.weights, self.layouts, strict=True)
        return float(sum((weights * plant.between(layout)).sum() for weights, layout in pairs))

    def _cut_back(self, index: int, sign: int) -> None:
        """Cuts back the aisle's low or high end, as far as that lengthens no trip."""
        aisle, most = self.aisles[index], self._most_travel(ROUNDING)
        low, high = aisle.low[aisle.axis], aisle.high[aisle.axis]
        along = partial(Aisle.along, aisle.axis, aisle.low[1 - aisle.axis], width=aisle.width)
        shortest = aisle.width - self.plant.hall_rules.hall.slack
        ends = sorted(self._possible_ends(index, sign), key=lambda end: -sign * end)
        if sign > 0:
            options = [along(low, end) for end in ends if low + shortest <= end < high]
        else:
            options = [along(end, high) for end in ends if low < end <= high - shortest]
        count = bisect.bisect(
            options, False, key=lambda each: self._travel(self._with(index, each)) > most
        )
        if count:
            self.aisles = self._with(index, options[count - 1])

    def _possible_ends(self, index: int, sign: int) -> set[float]:
        """Returns where the aisle could end: past a driveway, on a crossing aisle or at a corner.

        It never ends part of the way across a driveway or another aisle.
        """
        rules, aisle = self.plant.with_aisles(self.aisles).hall_rules, self.aisles[index]
        axis, across = aisle.axis, aisle.low[1 - aisle.axis]
        half, slack = aisle.width / 2, rules.hall.slack
        clear = [rules.ways(layout).clear for layout in self.layouts]
        middles = [at for each in clear for at in each.entries[each.aisles == index, axis].tolist()]
        junctions, driveways = [], len(middles)
        for other in self.aisles:
            low, high = other.low[1 - axis], other.high[1 - axis]
            if other.axis != axis and low - half <= across <= high + half:
                middles.append(other.low[axis])
                # At a corner one of the two must run on, or a machine could stand in the bend.
                if low <= across - half and across + half <= high:
                    junctions.append(other.low[axis])
        ends = np.array(middles) + sign * half
        beyond = sign * (ends[:, None] - middles)
        # An end that only touches a crossing aisle would be joined to it, round a sharp corner.
        nearest = np.where(np.arange(len(middles)) < driveways, 0, -half) - slack
        is_clear = ((beyond < nearest) | (beyond > half - slack)).all(axis=1)
        return {round(end, DECIMALS) for end in [*ends[is_clear].tolist(), *junctions]}
