"""A hall: the kind of floor on which a duplicate stands on a rectangle of its own size.

A layout is [duplicate, (x, y, width, depth)], with x and y from the top left corner.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ddflp_core.model.aisles import Aisle, AisleGraph, drawn_lines, joined_lines
from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.presence import standing
from ddflp_core.model.rectangles import centres, gaps
from ddflp_core.model.shapes import SLACK, Rectangle, figure

ROUND_DECIMALS = 3  # a length with no more is taken as a round one
POWERS_OF_TEN = np.array([10**power for power in range(16)], float)
SAMPLES_A_SIDE = 9  # the mean distance is taken between the points of a lattice of this size


@dataclass(frozen=True)
class Region:
    """A named part of the floor: an obstacle or a zone."""

    name: str
    rectangle: Rectangle


def _rectangles(parts: Iterable[Region | Aisle]) -> Floats:
    return np.array([part.rectangle for part in parts], float).reshape(-1, 4)


def _rounded(values: Floats, error: Floats | float, noise: Floats | float) -> Floats:
    """Returns the values rounded by up to `error`, or by `noise` if that gives a round length."""
    scales = POWERS_OF_TEN[POWERS_OF_TEN.searchsorted(0.5 / error).clip(max=len(POWERS_OF_TEN) - 1)]
    values = (values * scales).round() / scales
    is_round = abs(values.round(ROUND_DECIMALS) - values) <= noise
    return np.where(is_round, values.round(ROUND_DECIMALS), values) + 0.0  # never a negative zero


@dataclass(frozen=True, eq=False)
class Hall:
    """A rectangular floor. Distances on it are between centres.

    Attributes:
        clearance: The least gap between two duplicates, unless their departments state one.
        metric: "rectilinear", "euclidean" or "aisles".
        obstacles: Where nothing may stand, such as columns and offices.
        zones: What a department may have to stand in, or out of.
        access: The width of a driveway, or None if no duplicate needs one.
        wall_clearance: The least gap from a duplicate to the walls and the obstacles.
        tolerate_existing: Whether a duplicate that stays may keep today's tight gaps.
        draws_aisles: Whether each plan has its own. `aisles` are then one plan's, or none.
        joins_aisles: False only to recognise a stored cost that took touching aisles as apart.
        forgives_existing: Whether those that stay may keep any fault, as they do in staying put.
    """

    width: float
    depth: float
    clearance: float = 0.0
    metric: str = "rectilinear"
    aisles: tuple[Aisle, ...] = ()
    obstacles: tuple[Region, ...] = ()
    zones: tuple[Region, ...] = ()
    access: float | None = None
    wall_clearance: float = 0.0
    tolerate_existing: bool = True
    draws_aisles: bool = False
    joins_aisles: bool = True
    forgives_existing: bool = False

    @property
    def slack(self) -> float:
        """The tolerance of positions, as a length."""
        return SLACK * max(self.width, self.depth)

    @cached_property
    def lines(self) -> Floats:
        """The centre lines along which distance is measured, by [aisle, end, axis]."""
        if self.joins_aisles and self.metric == "aisles":
            return joined_lines(self.aisles, self.slack)
        return drawn_lines(self.aisles)

    @cached_property
    def graph(self) -> AisleGraph:
        assert self.aisles, "without a plan's aisles there are no distances"
        return AisleGraph(self.lines, self.slack)

    @property
    def walls(self) -> Floats:
        """The hall's own rectangle, in a list of one."""
        return np.array([(0, 0, self.width, self.depth)], float)

    @cached_property
    def obstacle_rectangles(self) -> Floats:
        return _rectangles(self.obstacles)

    @cached_property
    def aisle_rectangles(self) -> Floats:
        return _rectangles(self.aisles)

    @cached_property
    def zone_rectangles(self) -> Floats:
        return _rectangles(self.zones)

    @cached_property
    def closed(self) -> Floats:
        """The rectangles on which nothing may stand: the obstacles, then the aisles."""
        return np.vstack([self.obstacle_rectangles, self.aisle_rectangles])

    @property
    def numbers(self) -> Floats:
        """The numbers that distances depend on, for the plant's fingerprint."""
        if self.draws_aisles:
            return np.append(self.without_aisles().numbers, 1)
        scalars = self.width, self.depth, self.clearance, len(self.metric), len(self.aisles)
        run_on = self.lines[self.lines != drawn_lines(self.aisles)]
        return np.concatenate([scalars, self.closed.ravel(), run_on])

    def without_aisles(self) -> Hall:
        """Returns the hall as an open floor, on which distance is rectilinear."""
        return replace(self, aisles=(), metric="rectilinear", access=None, draws_aisles=False)

    def label(self, place: Sequence[float]) -> str:
        """Returns a rectangle's size and position as text."""
        x, y, width, depth = (figure(round(value, 3)) for value in place)
        return f"{width} × {depth} at ({x}, {y})"

    def rounded(self, rectangles: Floats) -> Floats:
        """Returns the rectangles without numerical noise, and well within the tolerances."""
        at, sizes = rectangles[..., :2], rectangles[..., 2:]
        at = _rounded(at, self.slack / 20, self.slack / 4)
        return np.concatenate([at, _rounded(sizes, sizes * SLACK / 4, sizes * SLACK / 5)], axis=-1)

    def between(self, layout: Layouts) -> Floats:
        """Returns the distances between the rectangles' centres, as they are without driveways."""
        middles = np.nan_to_num(centres(layout))
        if self.metric == "aisles":
            joins = self.graph.join(middles, self.graph.nearest(middles))
            return self.graph.between(joins) * (1 - np.eye(len(layout)))
        x, y = (abs(axis[:, None] - axis) for axis in middles.T)
        return np.sqrt(x * x + y * y) if self.metric == "euclidean" else x + y

    @cached_property
    def mean_distance(self) -> float:
        """The mean distance between two duplicates that are placed at random."""
        if self.draws_aisles:  # so that all its plans are weighed alike
            return self.without_aisles().mean_distance
        lattice = np.indices((SAMPLES_A_SIDE, SAMPLES_A_SIDE)).reshape(2, -1).T
        points = (lattice + 0.5) / SAMPLES_A_SIDE * [self.width, self.depth]
        return float(self.between(np.hstack([points, np.zeros_like(points)])).mean())

    def same(self, these: Layouts, those: Layouts) -> np.ndarray:
        """Returns whether two rectangles are the same, by [one of these, one of those]."""
        return np.asarray((abs(these[:, None] - those) <= self.slack).all(axis=2))

    def overlap(self, these: Layouts, those: Layouts) -> np.ndarray:
        """Returns whether two places cannot be held at once, by [one of these, one of those]."""
        return gaps(these, those) < -self.slack

    def moved(self, before: Layouts, after: Layouts, department_of: Ints) -> np.ndarray:
        """Returns, by duplicate, whether its department did not hold that very rectangle before."""
        held = self.same(after, before) & (department_of[:, None] == department_of)
        return np.asarray(~held.any(axis=1) & standing(after))

    def numbered(self, layouts: Layouts) -> Ints:
        """Returns a number for each rectangle in the layouts. Equal rectangles get one number."""
        values = np.nan_to_num(layouts.reshape(-1, 4))
        ranks = np.empty(values.shape, np.int64)
        for column, out in zip(values.T, ranks.T, strict=True):
            order = column.argsort(kind="stable")
            out[order] = np.append(0, np.diff(column[order]) > self.slack / 4).cumsum()
        return np.unique(ranks, axis=0, return_inverse=True)[1].reshape(layouts.shape[:-1])

    def apart(self, these: Layouts, those: Layouts) -> Floats:
        """Returns how far a duplicate would be moved, by [one of these places, one of those]."""
        return abs(centres(these)[:, None] - centres(those)).sum(axis=2)
