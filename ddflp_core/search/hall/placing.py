"""Places and shapes rectangles by an LP, keeping who is beside or above whom."""

from __future__ import annotations

import itertools
import math
from functools import cache
from typing import NamedTuple

import highspy
import numpy as np

from ddflp_core.allocation.highs import run_on_one_thread
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.presence import only, standing
from ddflp_core.model.rectangles import centres, corners, gaps_by_axis, margins
from ddflp_core.model.shapes import Area
from ddflp_core.model.ways import AXES, SIGNS, Driveways
from ddflp_core.search.hall.data import HallData

MOST_PAIRS = 600  # only the heaviest flows are in the objective; the caller weighs the result
CHORDS = 0.002, 0.01, 0.03, 0.08, 0.16, 0.3, 0.6, 1.2, 3.0  # relative steps from the present width
DISTINCT = 1.0001  # widths in a smaller ratio would make a chord that is only rounding
SINES = 0, 0.38268343, 0.70710678, 0.92387953, 1  # of the sides of a polygon that is near a circle
DEVEX = 1  # HiGHS's rule of the dual simplex that is quickest on these LPs
FEASIBILITY = 1e-8  # HiGHS's tolerance, in mean sides
DECIMALS = 9  # to which positions are rounded
NEAR = 2  # mean sides; what is further from a driveway is not expected to get in its way

Terms = dict[int, float]  # a linear expression: the factor of each column


class Edge(NamedTuple):
    """A coordinate: the value of some terms, plus a constant."""

    terms: Terms
    constant: float = 0.0


Box = list[tuple[Edge, Edge]]  # a rectangle's low and high edge, by axis


def _position(place: int, axis: int) -> int:
    """Returns the column of a place's x or y."""
    return 4 * place + axis


def _length(place: int, axis: int) -> int:
    """Returns the column of a place's width or depth."""
    return 4 * place + 2 + axis


@cache
def _box(place: int) -> Box:
    """Returns the edges of a place."""
    lows = ({_position(place, axis): 1.0} for axis in range(2))
    return [(Edge(low), Edge(low | {_length(place, axis): 1.0})) for axis, low in enumerate(lows)]


def _fixed_box(rectangle: Floats) -> Box:
    """Returns the edges of a rectangle that cannot change."""
    return [(Edge({}, low), Edge({}, high)) for low, high in zip(*corners(rectangle), strict=True)]


class PlacingLp:
    """An LP whose solutions are valid layouts with the relative positions of the given ones.

    Its columns are x, y, width and depth of each place in mean sides, and then helpers for the
    objective. `places` numbers the place of each [period, duplicate], so a duplicate can keep one
    through several periods. `held` says which places may not change.

    With `rounded_to`, the layouts are taken as valid ones that were rounded to that length. No
    place then changes by more, and areas are met to first order.
    """

    def __init__(
        self,
        data: HallData,
        layouts: Floats,
        places: Ints,
        held: np.ndarray,
        rounded_to: float | None = None,
        keeps_driveways_within: float | None = None,
    ) -> None:
        self.data, self.places, self.rounded_to = data, places, rounded_to
        self.stands = standing(layouts)
        standing_first = (~self.stands).ravel().argsort(kind="stable")
        first = standing_first[np.unique(places.flat[standing_first], return_index=True)[1]]
        self.held = held = held | ~self.stands.flat[first]
        self.given = np.nan_to_num(layouts.reshape(-1, 4)[first])
        self.duplicates = first % places.shape[1]
        self.shapes = [data.shapes[duplicate] for duplicate in self.duplicates]
        self.scaled = self.given / data.side
        self.lower, self.upper = self.scaled.ravel().tolist(), self.scaled.ravel().tolist()
        self.costs = [0.0] * self.scaled.size
        self.rows: list[tuple[Terms, float]] = []
        for place in np.flatnonzero(~held).tolist():
            self._free_position(place)
            if isinstance(shape := self.shapes[place], Area):
                self._free_size(place, shape)
        for period in np.unique(np.where(self.stands, places, -1), axis=0, return_index=True)[1]:
            layout = layouts[period] / data.side
            self._keep_apart(layout, places[period].tolist())
            self._keep_off_closed_floor(layout, places[period].tolist())
            if data.hall.access:
                self._keep_driveways(
                    layouts[period], places[period].tolist(), keeps_driveways_within
                )

    @classmethod
    def for_all_periods(cls, data: HallData, layout: Floats, held: np.ndarray) -> PlacingLp:
        """Returns the LP in which each duplicate keeps one place, for as long as it is present."""
        layouts = data.plant.in_all_periods(layout)
        return cls(data, layouts, np.tile(np.arange(len(layout)), (len(layouts), 1)), held)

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

    def _in_order(self, first: Edge, second: Edge, gap: float = 0.0) -> None:
        """Keeps the second edge at least that gap beyond the first, unless neither can change."""
        terms = dict(second.terms)
        for column, factor in first.terms.items():
            terms[column] = terms.get(column, 0) - factor
        if not all(self.held[column // 4] for column in terms):
            self._at_least(terms, gap + first.constant - second.constant)

    def _free_position(self, place: int) -> None:
        """Lets a place lie anywhere inside that one of its bounds in which it is, or nearly is."""
        bounds = self.data.bounds[self.duplicates[place]]
        nearest = margins(self.given[[place]], bounds).argmax() if len(bounds) > 1 else 0
        bound = (bounds[nearest] / self.data.side).tolist()
        for axis in range(2):
            position, low, high = _position(place, axis), bound[axis], bound[axis] + bound[axis + 2]
            self._limit(position, low, high)
            self._at_least({position: -1, _length(place, axis): -1}, -high)

    def _limit(self, column: int, low: float, high: float) -> None:
        """Lets a column take these values, as far as rounding can have taken it from them."""
        now, reach = self.lower[column], (self.rounded_to or math.inf) / self.data.side
        self.lower[column], self.upper[column] = max(low, now - reach), min(high, now + reach)

    def _free_size(self, place: int, shape: Area) -> None:
        """Lets a place take any allowed shape that has at least its area.

        Chords lie above the curve of equal area, so whatever keeps to them has room enough. That
        would not fit on a full floor, so rounded places keep to a tangent.
        """
        side, width, depth = self.data.side, _length(place, 0), _length(place, 1)
        area, shortest = shape.area / (side * side), shape.shortest / side
        longest = area / shortest
        for column in width, depth:
            self._limit(column, shortest, max(shortest, longest))
        now = self.scaled.item(place, 2)
        if self.rounded_to:
            now = shape.like(*self.given[place, 2:])[0] / side
            for sign in 1, -1:
                self._at_least(
                    {width: sign * area / (now * now), depth: sign}, sign * 2 * area / now
                )
            return
        near = [now, *(now * (1 + step) for step in CHORDS), *(now / (1 + step) for step in CHORDS)]
        inner = [each for each in near if shortest * DISTINCT < each < longest / DISTINCT]
        for one, other in itertools.pairwise(sorted({shortest, longest, *inner})):
            self._at_least({width: area / (one * other), depth: 1}, area / one + area / other)

    def _keep_apart(self, layout: Floats, places: list[int]) -> None:
        """Keeps each pair of duplicates in their order, on the axis of their larger gap."""
        held, least = self.held[places], self.data.gaps[:, : len(layout)] / self.data.side
        apart, middles = gaps_by_axis(layout, layout), centres(layout)
        # Two that overlap are parted where the hall has room: along a row, and not across it.
        shares = apart / self.data.hall.walls[0, 2:]
        axes = np.where((apart < 0).all(axis=2), shares.argmax(axis=2), apart.argmax(axis=2))
        for axis in range(2):
            before = (axes == axis) & (middles[:, None, axis] < middles[:, axis]) & (least >= 0)
            implied = (before.astype(np.int32) @ before.astype(np.int32)) > 0
            implied &= least == least[least >= 0].min()
            for one, other in np.argwhere(before & ~implied & ~(held[:, None] & held)).tolist():
                low, high = places[one], places[other]
                gap = {_position(high, axis): 1.0, _position(low, axis): -1.0}
                self._at_least(gap | {_length(low, axis): -1.0}, least.item(one, other))

    def _keep_off_closed_floor(self, layout: Floats, places: list[int]) -> None:
        """Keeps each duplicate on its side of every obstacle, aisle and zone that it must avoid."""
        closed, least = self.data.closed / self.data.side, self.data.gaps[:, len(layout) :]
        axes, boxes = gaps_by_axis(layout, closed).argmax(axis=2), list(map(_fixed_box, closed))
        is_before = centres(layout)[:, None] < centres(closed)
        is_loose = standing(layout) & ~self.held[places]
        for index, other in np.argwhere((least >= 0) & is_loose[:, None]).tolist():
            axis, gap = axes[index, other], least[index, other] / self.data.side
            pair = _box(places[index]), boxes[other]
            self._side_by_side(*pair, axis, is_before[index, other, axis], gap)

    def _side_by_side(
        self, one: Box, other: Box, axis: int, is_before: bool, gap: float = 0
    ) -> None:
        """Keeps one rectangle before the other along the axis, or else beyond it."""
        first, second = (one, other) if is_before else (other, one)
        self._in_order(first[axis][1], second[axis][0], gap)

    def _keep_driveways(self, layout: Floats, places: list[int], slack: float | None) -> None:
        """Keeps the driveways that are clear. A duplicate with none gets its least blocked one."""
        rules, side = self.data.rules, self.data.side
        found = rules.driveways(layout, slack=slack)
        found = found.where(np.lexsort((found.lengths, found.intrusions)))
        is_kept = found.intrusions <= (slack or rules.hall.slack)
        owners, firsts = np.unique(found.owners, return_index=True)
        is_kept[firsts[~rules.is_excused(layout)[owners]]] = True
        found, obstacles = found.where(is_kept), rules.hall.obstacle_rectangles
        solid = np.vstack([layout, obstacles])
        boxes = [*map(_box, places), *map(_fixed_box, obstacles / side)]
        apart, is_before = (
            gaps_by_axis(found.strips, solid),
            centres(found.strips)[:, None] < centres(solid),
        )
        for index, owner in enumerate(found.owners.tolist()):
            strip = self._driveway(found, index, places[owner])
            near = (apart[index].max(axis=1) < NEAR * side) & (found.lengths[index] > 0)
            for other in np.flatnonzero(near & (np.arange(len(solid)) != owner)):
                axis = apart[index, other].argmax()
                self._side_by_side(strip, boxes[other], axis, is_before[index, other, axis])

    def _driveway(self, found: Driveways, index: int, place: int) -> Box:
        """Keeps one driveway on its aisle and inside the walls, and returns its edges."""
        hall, side = self.data.hall, self.data.side
        axis, is_onward = AXES[found.sides[index]], int(SIGNS[found.sides[index]] > 0)
        across, half = 1 - axis, self.data.rules.access[found.owners[index]] / side / 2
        middle = {_position(place, across): 1.0, _length(place, across): 0.5}
        aisle = _fixed_box(hall.aisle_rectangles[found.aisles[index]] / side)
        self._in_order(aisle[across][0], Edge(middle))
        self._in_order(Edge(middle), aisle[across][1])
        start, entry = _box(place)[axis][is_onward], aisle[axis][1 - is_onward]
        along, width = (
            (start, entry) if is_onward else (entry, start),
            (Edge(middle, -half), Edge(middle, half)),
        )
        if found.lengths[index]:
            walls = _fixed_box(hall.walls[0] / side)[across]
            self._in_order(walls[0], width[0])
            self._in_order(width[1], walls[1])
        else:  # it keeps touching the aisle
            self._in_order(along[1], along[0])
        return [width, along] if axis else [along, width]

    def minimise_travel(self, weights: Floats) -> None:
        """Adds the travel to the objective, with weights between places. None repels."""
        pairs = np.triu(weights + weights.T, 1).clip(min=0) * ~(self.held[:, None] & self.held)
        heaviest = pairs.max()
        count = min(MOST_PAIRS, np.count_nonzero(pairs))
        for index in np.argsort(-pairs, axis=None, kind="stable")[:count].tolist():
            one, other = divmod(index, len(pairs))
            self._add_distance(one, other, float(pairs[one, other] / heaviest))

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
        layouts = self.layouts()
        return layouts if layouts is not None and self.data.is_valid(layouts) else None

    def layouts(self) -> Floats | None:
        """Returns the layouts of the optimum, whether they are valid or not, or None."""
        if (rooms := self._optimum()) is None:
            return None
        rectangles = self.given.copy()
        for place in np.flatnonzero(~self.held).tolist():
            corner, room = rooms[place, :2], rooms[place, 2:]
            if (size := self._size(place, *room)) is None:
                return None
            rectangles[place, :2] = (corner + (room - size) / 2).round(DECIMALS).clip(min=0)
            rectangles[place, 2:] = size
        return only(rectangles[self.places], self.stands)

    def _size(self, place: int, width: float, depth: float) -> tuple[float, float] | None:
        """Returns the size that a place takes in the room that it has got, if it fits."""
        if not isinstance(shape := self.shapes[place], Area):
            return tuple(self.given[place, 2:])
        return shape.like(width, depth) if self.rounded_to else shape.within(width, depth)

    def _optimum(self) -> Floats | None:
        """Runs HiGHS. Returns the room that each place gets, or None if there is no optimum."""
        if self.held.all():
            return self.given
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
