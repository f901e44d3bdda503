"""Compaction: places and shapes rectangles by an LP, keeping who is beside or above whom.

It draws a valid layout together, can part the rectangles of one that nearly is, and can make one
place serve for several periods.
"""

import itertools
import math
from typing import NamedTuple

import highspy
import numpy as np

from ddflp_core.allocation.highs import run_on_one_thread
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.hall import centres, gaps
from ddflp_core.model.shapes import Area
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.meter import BudgetMeter

MOST_PAIRS = 600  # only the heaviest flows are in the objective; the caller weighs the result
CHORDS = 0.002, 0.01, 0.03, 0.08, 0.16, 0.3, 0.6, 1.2, 3.0  # relative steps from the present width
DISTINCT = 1.0001  # widths in a smaller ratio would make a chord that is only rounding
SINES = 0, 0.38268343, 0.70710678, 0.92387953, 1  # of the sides of a polygon that is near a circle
DEVEX = 1  # HiGHS's rule of the dual simplex that is quickest on these LPs
FEASIBILITY = 1e-8  # HiGHS's tolerance, in mean sides
DECIMALS = 9  # to which positions are rounded

MOST_ROUNDS = 6  # LPs in one compaction, each from the last one's result
MOVES_A_DUPLICATE = 20_000  # the time of one LP, in the budget's moves
CHANGE_COST = 1e-5  # of a shift, beside 1 for the heaviest flow: nothing shifts without a reason
LEAST_GAIN = 1e-5  # of the travel, for which another round is worth while
MOST_FURTHER_GAIN = 0.006  # of the travel, that more rounds are expected to bring

Terms = dict[int, float]  # a linear expression: the factor of each column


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
    best, before = None, _travel(data, layout, weights)
    for _ in range(MOST_ROUNDS):
        lp = CompactionLp(data, layout[None], np.arange(len(layout))[None], held)
        if data.hall.metric != "aisles":  # distance along aisles is not convex
            lp.minimise_travel(weights)
        if to_beat is None:
            lp.minimise_change(CHANGE_COST)
        meter.moves += MOVES_A_DUPLICATE * len(layout)
        if (found := lp.solve()) is None:
            break
        layout, travel = found[0], _travel(data, found[0], weights)
        if best and travel > best.travel * (1 - LEAST_GAIN):
            break
        further_gain = max(min(before - travel, MOST_FURTHER_GAIN * travel), 0)
        best, before = Compacted(travel, layout), travel
        if meter.expired or (to_beat is not None and travel - further_gain > to_beat):
            break
    return best


def _travel(data: HallData, layout: Floats, weights: Floats) -> float:
    return float((weights * data.hall.between(layout)).sum())


def _position(place: int, axis: int) -> int:
    """Returns the column of a place's x or y."""
    return 4 * place + axis


def _length(place: int, axis: int) -> int:
    """Returns the column of a place's width or depth."""
    return 4 * place + 2 + axis


class CompactionLp:
    """An LP whose solutions are valid layouts with the relative positions of the given ones.

    Its columns are x, y, width and depth of each place in mean sides, and then helpers for the
    objective. `places` numbers the place of each [period, duplicate], so a duplicate can keep one
    through several periods. `held` says which places may not change.
    """

    def __init__(self, data: HallData, layouts: Floats, places: Ints, held: np.ndarray) -> None:
        self.data, self.places, self.held = data, places, held
        first = np.unique(places, return_index=True)[1]
        self.given = layouts.reshape(-1, 4)[first]
        self.shapes = [data.shapes[duplicate] for duplicate in first % places.shape[1]]
        self.scaled = self.given / data.side
        self.lower, self.upper = self.scaled.ravel().tolist(), self.scaled.ravel().tolist()
        self.costs = [0.0] * self.scaled.size
        self.rows: list[tuple[Terms, float]] = []
        for place in np.flatnonzero(~held).tolist():
            self._free_position(place)
            if isinstance(shape := self.shapes[place], Area):
                self._free_size(place, shape)
        for period in np.unique(places, axis=0, return_index=True)[1]:
            layout = layouts[period] / data.side
            self._keep_apart(layout, places[period].tolist())
            self._keep_off_closed_floor(layout, places[period].tolist())

    def _at_least(self, terms: Terms, least: float) -> None:
        self.rows.append((terms, least))

    def _new_column(self, cost: float) -> int:
        """Adds a column that is at least 0, and returns its index."""
        self.lower.append(0)
        self.upper.append(math.inf)
        self.costs.append(cost)
        return len(self.costs) - 1

    def _absolute(self, terms: Terms, offset: float, cost: float) -> int:
        """Adds a column that is at least |terms - offset|, and returns its index."""
        column = self._new_column(cost)
        for sign in 1, -1:
            negated = {other: -sign * factor for other, factor in terms.items()}
            self._at_least({column: 1} | negated, -sign * offset)
        return column

    def _free_position(self, place: int) -> None:
        """Lets a place lie anywhere inside the walls."""
        for axis, wall in enumerate((self.data.hall.width, self.data.hall.depth)):
            position, room = _position(place, axis), wall / self.data.side
            self.lower[position], self.upper[position] = 0, room
            self._at_least({position: -1, _length(place, axis): -1}, -room)

    def _free_size(self, place: int, shape: Area) -> None:
        """Lets a place take any allowed shape that has at least its area.

        Chords lie above the curve of equal area, so whatever keeps to them has room enough.
        """
        side, width, depth = self.data.side, _length(place, 0), _length(place, 1)
        area, shortest = shape.area / (side * side), shape.shortest / side
        longest = area / shortest
        for column in width, depth:
            self.lower[column], self.upper[column] = shortest, max(shortest, longest)
        now = self.scaled[place, 2]
        near = [now, *(now * (1 + step) for step in CHORDS), *(now / (1 + step) for step in CHORDS)]
        inner = [each for each in near if shortest * DISTINCT < each < longest / DISTINCT]
        for one, other in itertools.pairwise(sorted({shortest, longest, *inner})):
            self._at_least({width: area / (one * other), depth: 1}, area / one + area / other)

    def _keep_apart(self, layout: Floats, places: list[int]) -> None:
        """Keeps each pair of duplicates in their order, on the axis of their larger gap."""
        held, clearance = self.held[places], self.data.hall.clearance / self.data.side
        axes, middles = gaps(layout, layout).argmax(axis=2), centres(layout)
        for axis in range(2):
            before = (axes == axis) & (middles[:, None, axis] < middles[:, axis])
            implied = (before.astype(np.int32) @ before.astype(np.int32)) > 0
            for one, other in np.argwhere(before & ~implied & ~(held[:, None] & held)).tolist():
                low, high = places[one], places[other]
                gap = {_position(high, axis): 1.0, _position(low, axis): -1.0}
                self._at_least(gap | {_length(low, axis): -1.0}, clearance)

    def _keep_off_closed_floor(self, layout: Floats, places: list[int]) -> None:
        """Keeps each duplicate on its side of every obstacle and aisle."""
        closed, middles = self.data.hall.closed / self.data.side, centres(layout)
        for (duplicate, other), axis in np.ndenumerate(gaps(layout, closed).argmax(axis=2)):
            place, (start, length) = places[duplicate], closed[other, axis::2]
            if self.held[place]:
                continue
            if middles[duplicate, axis] < start + length / 2:
                self._at_least({_position(place, axis): -1, _length(place, axis): -1}, -start)
            else:
                self._at_least({_position(place, axis): 1}, start + length)

    def minimise_travel(self, weights: Floats) -> None:
        """Adds the travel to the objective, with weights between places."""
        pairs = np.triu(weights + weights.T, 1) * ~(self.held[:, None] & self.held)
        count = min(MOST_PAIRS, np.count_nonzero(pairs))
        for index in np.argsort(-pairs, axis=None, kind="stable")[:count].tolist():
            one, other = divmod(index, len(pairs))
            self._add_distance(one, other, pairs[one, other] / pairs.max())

    def _add_distance(self, one: int, other: int, cost: float) -> None:
        """Adds the distance between the centres of two places to the objective."""
        is_euclidean, spans = self.data.hall.metric == "euclidean", []
        for axis in range(2):
            difference = {_position(one, axis): 1, _length(one, axis): 0.5}
            difference |= {_position(other, axis): -1, _length(other, axis): -0.5}
            spans.append(self._absolute(difference, 0, 0.0 if is_euclidean else cost))
        if is_euclidean:
            distance = self._new_column(cost)
            for across, down in zip(SINES, reversed(SINES), strict=True):
                self._at_least({distance: 1, spans[0]: -across, spans[1]: -down}, 0)

    def minimise_change(self, cost: float) -> None:
        """Adds each change of a position or a size to the objective, at that cost per side."""
        for column in np.flatnonzero(np.repeat(~self.held, 4)).tolist():
            if self.lower[column] < self.upper[column]:
                self._absolute({column: 1}, self.scaled.flat[column], cost)

    def solve(self) -> Floats | None:
        """Returns the best layouts, or None if there are no valid ones."""
        if (rooms := self._optimum()) is None:
            return None
        rectangles = self.given.copy()
        for place in np.flatnonzero(~self.held):
            shape, corner, room = self.shapes[place], rooms[place, :2], rooms[place, 2:]
            size = shape.within(*room) if isinstance(shape, Area) else self.given[place, 2:]
            if size is None:
                return None
            rectangles[place, :2] = (corner + (room - size) / 2).round(DECIMALS).clip(min=0)
            rectangles[place, 2:] = size
        layouts = rectangles[self.places]
        return layouts if self.data.is_valid(layouts) else None

    def _optimum(self) -> Floats | None:
        """Runs HiGHS. Returns the room that each place gets, or None if there is no optimum."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("primal_feasibility_tolerance", FEASIBILITY)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_dual_edge_weight_strategy", DEVEX)
        count = len(self.costs)
        highs.addVars(count, np.array(self.lower, float), np.array(self.upper, float))
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.array(self.costs))
        terms, least = zip(*self.rows, strict=True)
        starts = np.cumsum([0, *map(len, terms)], dtype=np.int32)[:-1]
        columns = np.array([column for row in terms for column in row], np.int32)
        factors = np.array([factor for row in terms for factor in row.values()], float)
        bounds = np.array(least, float), np.full(len(terms), np.inf)
        highs.addRows(len(terms), *bounds, len(factors), starts, columns, factors)
        run_on_one_thread(highs)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        values = highs.getSolution().col_value[: self.scaled.size]
        return np.array(values).reshape(-1, 4) * self.data.side
