"""A hall: the kind of floor on which a duplicate stands on a rectangle of its own size.

A layout is [duplicate, (x, y, width, depth)], with x and y from the top left corner.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.aisles import Aisle, AisleGraph
from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.department import Department
from ddflp_core.model.shapes import SLACK, Area, Rectangle, figure

SAMPLES_A_SIDE = 9  # the mean distance is taken between the points of a lattice of this size


@dataclass(frozen=True)
class Obstacle:
    """A part of the floor on which nothing may stand, such as a column or an office."""

    name: str
    rectangle: Rectangle


def centres(layout: Layouts) -> Floats:
    """Returns the x and y of each rectangle's centre."""
    return layout[..., :2] + layout[..., 2:] / 2


def gaps(these: Layouts, those: Layouts) -> Floats:
    """Returns the gaps between rectangles, by [one of these, one of those, axis].

    Two rectangles overlap where both gaps are negative.
    """
    low, high = these[:, None, :2], these[:, None, :2] + these[:, None, 2:]
    return np.maximum(low - those[:, :2] - those[:, 2:], those[:, :2] - high)


@dataclass(frozen=True, eq=False)
class Hall:
    """A rectangular floor, on which duplicates keep `clearance` from each other.

    Distances are between centres. The `metric` is "rectilinear", "euclidean" or "aisles".
    """

    width: float
    depth: float
    clearance: float = 0.0
    metric: str = "rectilinear"
    aisles: tuple[Aisle, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()

    @property
    def slack(self) -> float:
        """The tolerance of positions, as a length."""
        return SLACK * max(self.width, self.depth)

    @cached_property
    def graph(self) -> AisleGraph:
        return AisleGraph(self.aisles, self.slack)

    @cached_property
    def closed(self) -> Floats:
        """The rectangles on which nothing may stand: the obstacles, then the aisles."""
        rectangles = [obstacle.rectangle for obstacle in self.obstacles]
        rectangles += [aisle.rectangle for aisle in self.aisles]
        return np.array(rectangles, float).reshape(-1, 4)

    @property
    def numbers(self) -> Floats:
        """All the numbers that distances and rules depend on, for the plant's fingerprint."""
        scalars = self.width, self.depth, self.clearance, len(self.metric), len(self.aisles)
        return np.append(scalars, self.closed)

    def label(self, place: Sequence[float]) -> str:
        """Returns a rectangle's size and position as text."""
        x, y, width, depth = (figure(round(value, 3)) for value in place)
        return f"{width} × {depth} at ({x}, {y})"

    def between(self, layout: Layouts) -> Floats:
        """Returns the distances between the centres of the layout's rectangles."""
        if self.metric == "aisles":
            return self.graph.between(centres(layout))
        x, y = (abs(axis[:, None] - axis) for axis in centres(layout).T)
        return np.sqrt(x * x + y * y) if self.metric == "euclidean" else x + y

    @cached_property
    def mean_distance(self) -> float:
        """The mean distance between two duplicates that are placed at random."""
        lattice = np.indices((SAMPLES_A_SIDE, SAMPLES_A_SIDE)).reshape(2, -1).T
        points = (lattice + 0.5) / SAMPLES_A_SIDE * [self.width, self.depth]
        return float(self.between(np.hstack([points, np.zeros_like(points)])).mean())

    def same(self, these: Layouts, those: Layouts) -> np.ndarray:
        """Returns whether two rectangles are the same, by [one of these, one of those]."""
        return np.asarray((abs(these[:, None] - those) <= self.slack).all(axis=2))

    def moved(self, before: Layouts, after: Layouts, department_of: Ints) -> np.ndarray:
        """Returns, by duplicate, whether its department did not hold that very rectangle before."""
        held = self.same(after, before) & (department_of[:, None] == department_of)
        return np.asarray(~held.any(axis=1))

    def numbered(self, layouts: Layouts) -> Ints:
        """Returns a number for each rectangle in the layouts. Equal rectangles get one number."""
        values = layouts.reshape(-1, 4)
        ranks = np.empty(values.shape, np.int64)
        for column, out in zip(values.T, ranks.T, strict=True):
            order = column.argsort(kind="stable")
            out[order] = np.append(0, np.diff(column[order]) > self.slack / 4).cumsum()
        return np.unique(ranks, axis=0, return_inverse=True)[1].reshape(layouts.shape[:-1])

    def apart(self, these: Layouts, those: Layouts) -> Floats:
        """Returns how far a duplicate would be moved, by [one of these places, one of those]."""
        return abs(centres(these)[:, None] - centres(those)).sum(axis=2)

    def broken_rules(
        self, layout: Layouts, owners: Sequence[Department], names: Sequence[str]
    ) -> Iterator[str]:
        """Yields a message for each broken rule. `owners` and `names` are by duplicate."""
        yield from self._beyond_walls(layout, names)
        yield from _wrong_sizes(layout, owners, names)
        yield from self._on_closed_floor(layout, names)
        yield from self._too_close(layout, names)

    def _beyond_walls(self, layout: Layouts, names: Sequence[str]) -> Iterator[str]:
        """Yields a message for each rectangle that is not inside the hall."""
        room = np.minimum(layout[:, :2], [self.width, self.depth] - layout[:, :2] - layout[:, 2:])
        for index in np.flatnonzero(~(room.min(axis=1) >= -self.slack)).tolist():
            yield f"{names[index]!r} reaches {figure(-room[index].min())} beyond the walls"

    def _on_closed_floor(self, layout: Layouts, names: Sequence[str]) -> Iterator[str]:
        """Yields a message for each obstacle or aisle that a rectangle overlaps."""
        closed = [f"the obstacle {obstacle.name!r}" for obstacle in self.obstacles]
        closed += [f"aisle {number}" for number in range(1, len(self.aisles) + 1)]
        for index, other in np.argwhere(gaps(layout, self.closed).max(axis=2) < -self.slack):
            yield f"{names[index]!r} stands on {closed[other]}"

    def _too_close(self, layout: Layouts, names: Sequence[str]) -> Iterator[str]:
        """Yields a message for each pair of rectangles that lacks the clearance."""
        apart = gaps(layout, layout).max(axis=2)
        for index, other in np.argwhere(np.triu(apart < self.clearance - self.slack, 1)):
            pair, gap = f"{names[index]!r} and {names[other]!r}", apart[index, other]
            if gap < -self.slack:
                yield f"{pair} overlap"
            else:
                distance = figure(max(0, gap))
                yield f"{pair} are {distance} apart, but the clearance is {self.clearance:g}"

    def refuse_crowding(self, departments: Sequence[Department]) -> None:
        """Raises InputError if it is plain that the departments cannot all stand here."""
        self._check_area(departments)
        self._check_area_with_clearance(departments)
        self._check_each_fits(departments)

    def _check_area(self, departments: Sequence[Department]) -> None:
        """Raises InputError if the departments need more area than is free."""
        need = sum(d.duplicates * d.shape.area for d in departments if d.shape)
        xs, ys, free = self._free_cells(self.closed)
        area = float((np.diff(xs)[:, None] * np.diff(ys))[free].sum())
        if need > area * (1 + SLACK / 4):
            beside = " beside its aisles and obstacles" if len(self.closed) else ""
            raise InputError(
                f"floor: too small: the departments need an area of {figure(need)}, "
                f"but the hall has {figure(area)}{beside}"
            )

    def _check_area_with_clearance(self, departments: Sequence[Department]) -> None:
        """Raises InputError if the hall is too small once each duplicate has its clearance."""
        gap = self.clearance
        sizes = [(d.duplicates, d.shape.sizes()[0]) for d in departments if d.shape]
        need = sum(count * (width + gap) * (depth + gap) for count, (width, depth) in sizes)
        if need > (self.width + gap) * (self.depth + gap) * (1 + SLACK):
            raise InputError(f"floor: too small for the departments with a clearance of {gap:g}")

    def _check_each_fits(self, departments: Sequence[Department]) -> None:
        """Raises InputError if a department fits in no free rectangle, even on its own."""
        gap = self.clearance
        fixed = np.array([place for d in departments for place in d.fixed], float).reshape(-1, 4)
        with_clearance = fixed + np.array([-gap, -gap, 2 * gap, 2 * gap])
        rooms = self.rooms(np.vstack([self.closed, with_clearance]))
        for department in departments:
            shape = department.shape
            if shape and not department.fixed and not any(shape.within(*room) for room in rooms):
                raise InputError(
                    f"department {department.name!r} ({shape}) fits nowhere in the hall"
                )

    def _free_cells(self, closed: Floats) -> tuple[Floats, Floats, np.ndarray]:
        """Cuts the hall along the rectangles' edges. Returns the cuts, and the uncovered cells."""
        size = np.array([self.width, self.depth])
        low, high = closed[:, :2].clip(0, size), (closed[:, :2] + closed[:, 2:]).clip(0, size)
        xs, ys = (np.unique([0, size[k], *low[:, k], *high[:, k]]) for k in range(2))
        free = np.ones((len(xs) - 1, len(ys) - 1), bool)
        for (x, y), (right, bottom) in zip(low, high, strict=True):
            free[slice(*xs.searchsorted([x, right])), slice(*ys.searchsorted([y, bottom]))] = False
        return xs, ys, free

    def rooms(self, closed: Floats) -> list[tuple[float, float]]:
        """Returns the sizes of the largest free rectangles, from the widest to the deepest."""
        xs, ys, free = self._free_cells(closed)
        deepest: dict[float, float] = {}
        for first in range(len(free)):
            spans = np.logical_and.accumulate(free[first:], axis=0)
            starts = np.maximum.accumulate(np.where(spans, 0, ys[1:]), axis=1)
            widths, depths = xs[first + 1 :] - xs[first], (ys[1:] - starts).max(axis=1)
            for width, depth in zip(widths, depths, strict=True):
                deepest[width] = max(depth, deepest.get(width, 0))
        rooms = [(np.inf, 0.0)]
        for width in sorted(deepest, reverse=True):
            if deepest[width] > rooms[-1][1]:
                rooms.append((width, deepest[width]))
        return rooms[1:]


def _wrong_sizes(
    layout: Layouts, owners: Sequence[Department], names: Sequence[str]
) -> Iterator[str]:
    """Yields a message for each rectangle that its department's shape does not allow."""
    for (_, _, width, depth), owner, name in zip(layout.tolist(), owners, names, strict=True):
        if owner.shape and not owner.shape.allows(width, depth):
            fault = f"{name!r} is {figure(width)} × {figure(depth)}, but must be {owner.shape}"
            if isinstance(owner.shape, Area):
                fault += " (give one side only, and the other follows)"
            yield fault
