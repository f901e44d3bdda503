"""Places and shapes rectangles by linear programming, keeping who is beside or above whom.

It draws a valid layout together, can part the rectangles of one that nearly is, and can make one
place serve for several periods.
"""

import itertools
import math

import highspy
import numpy as np

from ddflp_core.allocation.highs import run_on_one_thread
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.hall import centres, gaps
from ddflp_core.model.shapes import Area
from ddflp_core.search.hall.site import Site
from ddflp_core.search.meter import BudgetMeter

MOST_PAIRS = 600  # only the heaviest flows are in the objective; the caller weighs the result
CHORDS = 0.002, 0.01, 0.03, 0.08, 0.16, 0.3, 0.6, 1.2, 3.0  # relative steps from the present width
DIAGONALS = 0.38268343, 0.70710678, 0.92387953  # so that a polygon stands in for a circle
ROUNDS, MOVES_A_DUPLICATE = 6, 20_000  # the latter is the time of a round, in the budget's moves
DEVEX = 1  # the rule of the dual simplex that is quickest on these
Terms = dict[int, float]


class Programme:
    """Columns are x, y, width and depth of each place in mean sides, then distances.

    `places` numbers the place of each [period, duplicate], and `still` says which may not change.
    """

    def __init__(self, site: Site, layouts: Floats, places: Ints, still: np.ndarray) -> None:
        self.site, self.places, self.still = site, places, still
        first = np.unique(places, return_index=True)[1]
        self.given, self.owner = layouts.reshape(-1, 4)[first], first % places.shape[1]
        self.layout = self.given / site.side
        self.lower, self.upper = self.layout.ravel().tolist(), self.layout.ravel().tolist()
        self.costs = [0.0] * self.layout.size
        self.rows: list[tuple[Terms, float]] = []  # each sum is at least its number
        self.room = site.hall.width / site.side, site.hall.depth / site.side
        for index in np.flatnonzero(~still).tolist():
            self._free(index)
        for period in np.unique(places, axis=0, return_index=True)[1]:
            self._keep_apart(layouts[period] / site.side, places[period])

    def _free(self, index: int) -> None:
        shape, side = self.site.shapes[self.owner[index]], self.site.side
        for axis, room in enumerate(self.room):
            self.lower[4 * index + axis], self.upper[4 * index + axis] = 0, room
            self.rows.append(({4 * index + axis: -1, 4 * index + axis + 2: -1}, -room))
        if not isinstance(shape, Area):
            return
        area, least = shape.area / (side * side), shape.shortest / side
        for column in 4 * index + 2, 4 * index + 3:
            self.lower[column], self.upper[column] = least, max(least, area / least)
        # Chords lie above the curve of equal area, so whatever keeps to them has room enough.
        now = self.layout[index, 2]
        tried = [
            now,
            *(now * (1 + step) for step in CHORDS),
            *(now / (1 + step) for step in CHORDS),
        ]
        widths = sorted(
            {least, area / least, *(w for w in tried if least * 1.0001 < w < area / least / 1.0001)}
        )
        for one, other in itertools.pairwise(widths):
            self.rows.append(
                ({4 * index + 2: area / (one * other), 4 * index + 3: 1}, area / one + area / other)
            )

    def _keep_apart(self, layout: Floats, places: Ints) -> None:
        side, still, first = self.site.side, self.still[places], (4 * places).tolist()
        closed, gap = self.site.hall.closed / side, self.site.hall.clearance / side
        axes, middles = gaps(layout, layout).argmax(axis=2), centres(layout)
        for axis in range(2):
            before = (axes == axis) & (middles[:, None, axis] < middles[:, axis])
            implied = (before.astype(np.int32) @ before.astype(np.int32)) > 0
            for one, other in np.argwhere(before & ~implied & ~(still[:, None] & still)).tolist():
                low, high = first[one] + axis, first[other] + axis
                self.rows.append(({high: 1.0, low: -1.0, low + 2: -1.0}, gap))
        for (index, other), axis in np.ndenumerate(gaps(layout, closed).argmax(axis=2)):
            column, (start, length) = first[index] + axis, closed[other, axis::2]
            if not still[index] and middles[index, axis] < start + length / 2:
                self.rows.append(({column: -1, column + 2: -1}, -start))
            elif not still[index]:
                self.rows.append(({column: 1}, start + length))

    def _size_of(self, terms: Terms, less: float, cost: float) -> int:
        """A new column that is at least the absolute value of the sum, less a number."""
        column = self._column(cost)
        for sign in 1, -1:
            self.rows.append(({column: 1} | {k: -sign * v for k, v in terms.items()}, -sign * less))
        return column

    def _column(self, cost: float) -> int:
        self.lower.append(0)
        self.upper.append(math.inf)
        self.costs.append(cost)
        return len(self.costs) - 1

    def shorten(self, weights: Floats) -> None:
        """`weights` are between places."""
        pairs = np.triu(weights + weights.T, 1) * ~(self.still[:, None] & self.still)
        heaviest = np.argsort(-pairs, axis=None, kind="stable")[
            : min(MOST_PAIRS, np.count_nonzero(pairs))
        ]
        is_round = self.site.hall.metric == "euclidean"
        for one, other in (divmod(int(k), len(pairs)) for k in heaviest):
            weight, spans = pairs[one, other] / pairs.max(), []
            for a, b in (4 * one, 4 * other), (4 * one + 1, 4 * other + 1):
                spans.append(
                    self._size_of(
                        {a: 1, a + 2: 0.5, b: -1, b + 2: -0.5}, 0, weight * (not is_round)
                    )
                )
            if is_round:
                length = self._column(weight)
                for across, down in zip((0, *DIAGONALS, 1), (1, *DIAGONALS[::-1], 0), strict=True):
                    self.rows.append(({length: 1, spans[0]: -across, spans[1]: -down}, 0))

    def hold(self, cost: float) -> None:
        """Nothing should shift without a reason."""
        for column in np.flatnonzero(np.repeat(~self.still, 4)).tolist():
            if self.lower[column] < self.upper[column]:
                self._size_of({column: 1}, self.layout.flat[column], cost)

    def layouts(self) -> Floats | None:
        """Valid ones, or None."""
        if (found := self._solve()) is None:
            return None
        result = self.given.copy()
        for index in np.flatnonzero(~self.still):
            shape, room = self.site.shapes[self.owner[index]], found[index, 2:]
            size = shape.within(*room) if isinstance(shape, Area) else self.given[index, 2:]
            if size is None:
                return None
            result[index] = *(found[index, :2] + (room - size) / 2).round(9).clip(min=0), *size
        return result[self.places] if self.site.is_valid(result[self.places]) else None

    def _solve(self) -> Floats | None:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("primal_feasibility_tolerance", 1e-8)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_dual_edge_weight_strategy", DEVEX)
        count = len(self.costs)
        highs.addVars(count, np.array(self.lower, float), np.array(self.upper, float))
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.array(self.costs))
        terms, least = zip(*self.rows, strict=True)
        starts = np.cumsum([0, *map(len, terms)], dtype=np.int32)
        columns = np.array([column for row in terms for column in row], np.int32)
        values = np.array([value for row in terms for value in row.values()], float)
        highs.addRows(
            len(terms),
            np.array(least, float),
            np.full(len(terms), np.inf),
            len(values),
            starts[:-1],
            columns,
            values,
        )
        run_on_one_thread(highs)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return (
            np.array(highs.getSolution().col_value[: self.layout.size]).reshape(-1, 4)
            * self.site.side
        )


def tightened(
    site: Site,
    layout: Floats,
    weights: Floats,
    still: np.ndarray,
    meter: BudgetMeter,
    rival: float | None = None,
) -> tuple[float, Floats] | None:
    """A valid layout and its travel, or None. Duplicates that are `still` stay where they are.

    With the travel of a `rival`, it is a quick trial, which ends once it is unlikely to win.
    """
    best, before = None, float((weights * site.hall.between(layout)).sum())
    for _ in range(0 if still.all() else ROUNDS):
        programme = Programme(site, layout[None], np.arange(len(layout))[None], still)
        if site.hall.metric != "aisles":  # distance along aisles is not convex
            programme.shorten(weights)
        if rival is None:
            programme.hold(1e-5)
        meter.moves += MOVES_A_DUPLICATE * len(layout)
        if (found := programme.layouts()) is None:
            break
        layout, travel = found[0], float((weights * site.hall.between(found[0])).sum())
        if best and travel > best[0] * (1 - 1e-5):
            break
        hope = min(before - travel, 0.006 * travel)
        best, before = (travel, layout), travel
        if meter.expired or (rival is not None and travel - max(hope, 0) > rival):
            break
    return best
