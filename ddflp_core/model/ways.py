"""The ways from a layout's duplicates to the aisles: driveways, or else the nearest centre line."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ddflp_core.model.aisles import Joins
from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.hall import Hall
from ddflp_core.model.presence import standing
from ddflp_core.model.rectangles import centres, corners, gaps, margins, spanned

# A rectangle's sides are numbered left, right, top, bottom. A driveway leaves each along this
# axis, in this direction.
AXES, SIGNS = np.array([0, 0, 1, 1]), np.array([-1, 1, -1, 1])


class Driveways(NamedTuple):
    """Strips from the middle of a side to the first aisle ahead, whether they are clear or not.

    Attributes:
        owners: The index of each one's rectangle in the layout.
        sides: From which it starts.
        aisles: Which it meets. One that meets two at once is listed for each.
        entries: The point at which it does so.
        lengths: From the side to the aisle; 0 where they touch.
        strips: The floor that it takes.
        intrusions: How far a wall, an obstacle or a duplicate reaches into it.
    """

    owners: Ints
    sides: Ints
    aisles: Ints
    entries: Floats
    lengths: Floats
    strips: Floats
    intrusions: Floats

    def where(self, chosen: np.ndarray) -> "Driveways":
        """Returns those that a mask or some indices choose."""
        return Driveways(*(column[chosen] for column in self))


def driveways(hall: Hall, layout: Layouts, widths: Floats, slack: float) -> Driveways:
    """Returns every driveway of the layout, by owner. Positions hold to `slack`."""
    (low, high), (aisle_low, aisle_high) = corners(layout), corners(hall.aisle_rectangles)
    starts = np.where(SIGNS > 0, high[:, AXES], low[:, AXES])  # by [duplicate, side]
    edges = np.where(SIGNS > 0, aisle_low[:, AXES], aisle_high[:, AXES]).T  # by [side, aisle]
    across = centres(layout)[:, 1 - AXES, None]
    ahead = SIGNS[:, None] * (edges - starts[..., None])
    meets = (aisle_low.T[1 - AXES] - slack <= across) & (across <= aisle_high.T[1 - AXES] + slack)
    meets &= ahead >= -slack
    first = ahead.min(axis=2, keepdims=True, where=meets, initial=np.inf)
    owners, sides, aisles = np.nonzero(meets & (ahead <= first + slack))

    along, middles = AXES[sides, None] == [0, 1], centres(layout)[owners]
    entries = np.where(along, edges[sides, aisles, None], middles)
    exits = np.where(along, starts[owners, sides, None], middles)
    half = np.where(along, 0, widths[owners, None] / 2)
    strips = spanned(exits - half, entries + half)
    lengths = ahead[owners, sides, aisles]
    lengths[lengths <= slack] = 0

    solid = np.vstack([hall.obstacle_rectangles, layout[standing(layout)]])
    room = np.minimum(margins(strips, hall.walls)[:, 0], gaps(strips, solid).min(axis=1, initial=0))
    intrusions = np.where(lengths > 0, -room, 0)
    return Driveways(owners, sides, aisles, entries, lengths, strips, intrusions)


def corridors(layout: Layouts, points: Floats, widths: Floats) -> Floats:
    """Returns the floor between each rectangle and its point, at least so wide along x and y."""
    strips = spanned(points.clip(*corners(layout)), points)
    extra = np.where(strips[:, 2:] == 0, widths, 0)
    return strips + np.hstack([-extra / 2, extra])


@dataclass(eq=False)
class Ways:
    """How the duplicates of one layout reach the aisles.

    Attributes:
        clear: The driveways that they may use.
        by_nearest: For each, whether it may use its nearest centre line, whatever is in the way.
    """

    hall: Hall
    layout: Layouts
    clear: Driveways
    by_nearest: np.ndarray

    def __post_init__(self) -> None:
        graph, middles = self.hall.graph, centres(self.layout)
        direct = np.flatnonzero(self.by_nearest)
        self._owners = np.append(self.clear.owners, direct)
        self._entries = np.vstack([self.clear.entries, middles[direct]])
        aisles = np.append(self.clear.aisles, graph.nearest(middles[direct]))
        points, stubs, stretches = graph.join(self._entries, aisles)
        stubs += abs(self._entries - middles[self._owners]).sum(axis=1)
        self._joins = Joins(points, stubs, stretches)

    @cached_property
    def _options(self) -> Ints:
        """Each duplicate's joins, the shortest stub first, by [rank, duplicate].

        Where a duplicate has fewer than another, its last is repeated.
        """
        order = np.lexsort((self._joins.stubs, self._owners))
        counts = np.bincount(self._owners, minlength=len(self.layout))
        ranks = np.minimum(np.arange(counts.max())[:, None], counts - 1)
        return order[counts.cumsum() - counts + ranks]

    @cached_property
    def _to_duplicates(self) -> Floats:
        """The distances by [join, duplicate]."""
        return self.hall.graph.between(self._joins)[:, self._options].min(axis=1)

    @cached_property
    def between(self) -> Floats:
        """The distances between the duplicates, each by the best pair of their ways."""
        return self._to_duplicates[self._options].min(axis=0) * (1 - np.eye(len(self.layout)))

    @cached_property
    def _taken(self) -> Ints:
        """The join by which one duplicate is left for another. In a tie, the shorter stub."""
        is_best = self._to_duplicates[self._options] <= self.between + self.hall.slack
        return np.take_along_axis(self._options.T, is_best.argmax(axis=0), axis=1)

    def route(self, source: int, target: int) -> Floats:
        """Returns the corners of the shortest way from one duplicate's centre to another's."""
        first = self._taken[source, target]
        lasts = self._options[:, target]
        chosen, (points, stubs, stretches) = [first, *lasts], self._joins
        joins = Joins(points[chosen], stubs[chosen], stretches[chosen])
        last = lasts[self.hall.graph.between(joins)[0, 1:].argmin()]
        start, end = centres(self.layout[[source, target]])
        on_aisles = self.hall.graph.route(self._joins, first, last)
        return np.vstack([start, self._entries[first], on_aisles, self._entries[last], end])

    def corridors(self) -> Floats:
        """Returns the floor that each duplicate would itself need, along its shortest way."""
        return corridors(self.layout, self._joins.points[self._options[0]], self.layout[:, 2:])

    def empty_distance_by_sides(self, trips: Floats) -> float:
        """Returns the distance of the empty trips, if each vehicle keeps to the side it is on.

        `between` lets one that brought a load by one driveway leave by another.
        """
        drops, pickups = (
            np.bincount(self._taken.ravel(), loads.ravel(), len(self._owners))
            for loads in (trips.T, trips)
        )
        apart = self.hall.graph.between(self._joins) * (1 - np.eye(len(self._owners)))
        return float((drops[:, None] * apart * pickups).sum() / (trips.sum() or 1))

    def strips(self, trips: Floats) -> Floats:
        """Returns the floor that must stay free for these trips, by [from, to].

        That is each driveway that a trip takes, and the shortest of each duplicate.
        """
        is_used = (trips + trips.T > 0) | np.eye(len(trips), dtype=bool)
        taken = np.unique(self._taken[is_used])
        kept = self.clear.where(taken[taken < len(self.clear.owners)])
        return np.unique(kept.strips[kept.lengths > 0], axis=0)
