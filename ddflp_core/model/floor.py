"""A floor of locations: where a duplicate may stand, how far apart they are, and which moved.

A hall answers the same questions, so cost, flows, queues and simulation serve both.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.limits import check_limit
from ddflp_core.model.presence import NOWHERE


@dataclass(frozen=True)
class Grid:
    """Equal cells in rows. Location k lies in column k % columns and row k // columns."""

    columns: int
    rows: int
    cell_width: float = 1.0
    cell_depth: float = 1.0

    def centres(self) -> tuple[Floats, Floats]:
        """Returns the x and the y of every location, measured from the first."""
        row, column = np.divmod(np.arange(self.columns * self.rows), self.columns)
        return column * float(self.cell_width), row * float(self.cell_depth)


@dataclass(frozen=True, eq=False)
class Floor:
    """Locations, each of which holds one duplicate at most.

    Attributes:
        distances: By [from, to].
        grid: The cells, if the locations form a grid.
        names: Of the locations, if they have any.
        blocked: Locations on which nothing may stand.
        points: The locations' coordinates, if the distances come from those.
    """

    distances: Floats
    grid: Grid | None = None
    names: tuple[str, ...] = ()
    blocked: frozenset[int] = frozenset()
    points: Floats | None = None

    @classmethod
    def from_points(cls, points: Floats, metric: str, names: tuple[str, ...]) -> Floor:
        """Returns a floor with Euclidean or rectilinear distances between the points."""
        check_limit("locations", len(points))
        x, y = abs(points[:, None] - points).transpose(2, 0, 1)
        distances = np.sqrt(x * x + y * y) if metric == "euclidean" else x + y
        return cls(distances, names=names, points=points)

    @classmethod
    def from_grid(cls, grid: Grid) -> Floor:
        """Returns a floor with rectilinear distances between the cells' centres."""
        check_limit("locations", grid.columns * grid.rows)
        x, y = grid.centres()
        return cls(abs(x[:, None] - x) + abs(y[:, None] - y), grid)

    @property
    def size(self) -> int:
        return len(self.distances)

    @property
    def metric(self) -> str:
        """That which gives the distances from the points, if the floor has any."""
        if self.points is None:
            return "rectilinear"
        straight = Floor.from_points(self.points, "rectilinear", ()).distances
        return "rectilinear" if np.array_equal(straight, self.distances) else "euclidean"

    @property
    def usable(self) -> Ints:
        """The locations that are not blocked."""
        return np.array([k for k in range(self.size) if k not in self.blocked], dtype=np.int64)

    def label(self, location: int) -> str:
        """Returns the location's name, or else its number."""
        return self.names[location] if self.names else str(location)

    def between(self, layout: Ints) -> Floats:
        """Returns the distances between duplicates that stand on these locations."""
        return self.distances[np.ix_(layout, layout)]

    @property
    def mean_distance(self) -> float:
        """The mean distance between two duplicates that are placed at random."""
        return float(self.between(self.usable).mean())

    def moved(self, before: Ints, after: Ints, department_of: Ints) -> np.ndarray:
        """Returns, by duplicate, whether its department did not hold that location before."""
        holder = np.full(self.size + 1, -1)  # the last is for NOWHERE
        holder[before] = department_of
        return (holder[after] != department_of) & (after != NOWHERE)

    def numbered(self, layouts: Ints) -> Ints:
        """Returns a number for each place in the layouts. Locations are numbers already."""
        return layouts

    def apart(self, these: Ints, those: Ints) -> Floats:
        """Returns how far a duplicate would be moved, by [one of these places, one of those]."""
        return self.distances[np.ix_(these, those)]

    def same(self, these: Ints, those: Ints) -> np.ndarray:
        """Returns whether two places are the same, by [one of these, one of those]."""
        return np.asarray((these[:, None] == those) & (those != NOWHERE))

    def overlap(self, these: Ints, those: Ints) -> np.ndarray:
        """Returns whether two places cannot be held at once, by [one of these, one of those]."""
        return self.same(these, those)

    @property
    def numbers(self) -> Floats:
        """All the numbers that distances depend on, for the plant's fingerprint."""
        return self.distances

    def broken_rules(self, layout: Ints, names: Sequence[str]) -> Iterator[str]:
        """Yields a message for each broken rule. `names` are of the layout's duplicates."""
        taken: dict[int, str] = {}
        for name, location in zip(names, layout.tolist(), strict=True):
            if location == NOWHERE:
                continue
            if not 0 <= location < self.size:
                yield f"{name!r} is on location {location}, but the floor has 0 to {self.size - 1}"
            elif location in self.blocked:
                yield f"{name!r} is on location {self.label(location)}, which is blocked"
            elif location in taken:
                yield f"{taken[location]!r} and {name!r} share location {self.label(location)}"
            taken[location] = name

    def refuse_crowding(self, need: int) -> None:
        """Raises InputError if there are fewer usable locations than that many duplicates."""
        if need > len(self.usable):
            cause = f"{len(self.usable)} usable, but the departments need {need}"
            raise InputError(f"floor: too few locations: {cause}")
