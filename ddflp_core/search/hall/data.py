"""A hall and its plant as the searches and their kernels see them."""

import math
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant
from ddflp_core.model.sequence import PROHIBITIVE_RATE
from ddflp_core.model.shapes import Area, Shape
from ddflp_core.options import SolveOptions
from ddflp_core.search.kernels import padded

METRICS = "rectilinear", "euclidean", "aisles"  # in the order of _geometry.pxd
FROM_NODE = 9  # the rows of the kernel's table before those of the aisles' nodes, as there
PARTNERS = 16  # draws from a duplicate's flows, among which the kernel picks a neighbour for it
FAR = 1e16  # padding has its edges this far out, and reversed, so that it overlaps nothing
STEPS_A_SMALLEST_SIDE = 2.5  # of the lattice, at least, unless that makes it finer than the next
STEPS_A_MEDIAN_SIDE = 8  # of the lattice, before it is rounded to a round length


class AisleArrays(NamedTuple):
    """The graph of the aisles, as `Geometry` in _geometry.pxd holds it."""

    lines: Floats
    paths: Floats
    along: Floats
    first_stretch: Ints
    stretches: Ints


class HallData:
    """What all searches of a hall need to know. Sequences are by duplicate.

    Attributes:
        shapes: What each may stand as.
        existing: The existing layout, or None.
        stationary: The rectangle of each duplicate that cannot move.
        movable: The other duplicates.
        rate: The cost of relocating each.
        side: The mean of the roots of their areas, which is the search's unit of length.
        fill: The share of the hall that they cover.
        step: The spacing of the lattice on which new places lie.
        sizes: The widths and depths to try, for one duplicate after another.
        first_size: Where each duplicate's sizes begin.
        may_stay: 1 where the existing rectangle has an allowed shape and is inside the walls.
        metric: An index of METRICS.
    """

    def __init__(self, plant: Plant, options: SolveOptions) -> None:
        assert isinstance(plant.floor, Hall)
        self.plant, self.hall, self.options = plant, plant.floor, options
        shapes = [plant.departments[index].shape for index in plant.department_of]
        self.shapes = [shape for shape in shapes if shape]
        existing = plant.existing_layout
        self.existing = None if existing is None else np.array(existing, float)
        self.stationary = {k: np.array(at, float) for k, at in plant.stationary_places().items()}
        movable = [index for index in range(plant.duplicates) if index not in self.stationary]
        self.movable = np.array(movable, np.int64)
        self.rate = plant.rates.clip(0, PROHIBITIVE_RATE)
        self.side = float(np.mean([math.sqrt(shape.area) for shape in self.shapes]))
        self.fill = sum(shape.area for shape in self.shapes) / (self.hall.width * self.hall.depth)
        self.step = _lattice_step(self.shapes)
        rooms = self.hall.rooms(self.hall.closed)
        sizes = [self._sizes_that_fit(shape, rooms) for shape in self.shapes]
        self.first_size = np.cumsum([0, *map(len, sizes)])
        self.sizes = np.array([size for options in sizes for size in options], float)
        self.may_stay = self._may_stay()
        self.metric = METRICS.index(self.hall.metric)
        self.aisles = _aisle_arrays(self.hall)

    @property
    def only_areas(self) -> bool:
        """Whether no duplicate has a rigid footprint."""
        return all(isinstance(shape, Area) for shape in self.shapes)

    def _sizes_that_fit(
        self, shape: Shape, rooms: list[tuple[float, float]]
    ) -> list[tuple[float, float]]:
        """Returns the shape's sizes that fit in some free rectangle, or the nearest there are."""
        sizes, slack = shape.sizes(self.step), self.hall.slack / 4
        fitting = [
            (width, depth)
            for width, depth in sizes
            if any(width <= room[0] + slack and depth <= room[1] + slack for room in rooms)
        ]
        return fitting or [size for room in rooms if (size := shape.within(*room))] or sizes

    def _may_stay(self) -> Ints:
        """Returns 1 for each existing rectangle of an allowed shape inside the walls, else 0."""
        if self.existing is None:
            return np.zeros(self.plant.duplicates, np.int64)
        walls, slack = np.array([self.hall.width, self.hall.depth]), self.hall.slack / 4
        corners, sizes = self.existing[:, :2], self.existing[:, 2:]
        inside = (corners >= -slack) & (corners + sizes <= walls + slack)
        allowed = [shape.allows(*size) for shape, size in zip(self.shapes, sizes, strict=True)]
        return np.asarray(inside.all(axis=1) & allowed, np.int64)

    def blank_table(self, periods: int) -> np.ndarray:
        """Returns the kernel's table of rectangles, with only the obstacles and aisles in it.

        The kernel grows each duplicate by half the clearance, so these are shrunk by as much.
        """
        n, closed, half = self.plant.duplicates, self.hall.closed, self.hall.clearance / 2
        rows = FROM_NODE + len(self.aisles.along)
        table = np.zeros((periods, rows, padded(n + len(closed))), np.float32)
        table[:, :2], table[:, 2:4] = FAR, -FAR
        edges = np.hstack([closed[:, :2] + half, closed[:, :2] + closed[:, 2:] - half])
        table[:, :4, n : n + len(closed)] = edges.T
        return table

    def kernel_weights(self, weights: Floats) -> tuple[np.ndarray, Ints]:
        """Returns symmetric padded weights, and partners that are drawn in proportion to them."""
        n = self.plant.duplicates
        both = (weights + weights.transpose(0, 2, 1)) * (1 - np.eye(n))
        table = np.zeros((len(weights), n, padded(n + len(self.hall.closed))), np.float32)
        table[:, :, :n] = both
        running = (both.sum(axis=0) + 1e-300).cumsum(axis=1)  # without flows, all are partners
        shares = (np.arange(PARTNERS) + 0.5) / PARTNERS
        return table, np.array([row.searchsorted(shares * row[-1]) for row in running])

    def random_layout(self, rng: np.random.Generator) -> Floats:
        """Returns a layout with each movable duplicate at a random place, whatever it overlaps."""
        sizes = self.sizes[self.first_size[:-1]]
        room = (np.array([self.hall.width, self.hall.depth]) - sizes).clip(min=0)
        corners = np.floor(rng.random(sizes.shape) * room / self.step) * self.step
        layout = np.hstack([corners, sizes])
        for index, place in self.stationary.items():
            layout[index] = place
        return layout

    def repaired_existing(self) -> Floats:
        """Returns the existing layout, with each duplicate in an allowed shape inside the walls."""
        assert self.existing is not None
        layout, walls = self.existing.copy(), np.array([self.hall.width, self.hall.depth])
        for index in np.flatnonzero(self.may_stay == 0):
            sizes = self.sizes[self.first_size[index] : self.first_size[index + 1]]
            size = sizes[abs(sizes - layout[index, 2:]).sum(axis=1).argmin()]
            layout[index, :2] = layout[index, :2].clip(0, walls - size)
            layout[index, 2:] = size
        return layout

    def is_valid(self, layouts: Floats) -> bool:
        """Returns whether none of the layouts breaks a rule of the hall."""
        return not any(next(broken_rules(self.plant, layout), None) for layout in layouts)


def _lattice_step(shapes: list[Shape]) -> float:
    """Returns a round length of about a third of the smallest side, and no finer than need be."""
    sides = [min(shape.sizes()[0]) for shape in shapes]
    wanted = max(min(sides) / STEPS_A_SMALLEST_SIDE, float(np.median(sides)) / STEPS_A_MEDIAN_SIDE)
    power = float(f"1e{math.floor(math.log10(wanted))}")
    return max(step * power for step in (1, 2, 5) if step * power <= wanted * 1.0001)


def _aisle_arrays(hall: Hall) -> AisleArrays:
    """Returns the hall's aisles for the kernel, or placeholders if distance ignores them."""
    if hall.metric != "aisles":
        no_stretches = np.zeros(1, np.int64), np.zeros((1, 3), np.int64)
        return AisleArrays(np.zeros((1, 4)), np.zeros((1, 1)), np.zeros(1), *no_stretches)
    graph = hall.graph
    first_alike = (graph.stretches[:, None] == graph.stretches).all(axis=2).argmax(axis=1)
    return AisleArrays(
        lines=np.hstack([graph.low, graph.high]),
        paths=graph.paths,
        along=graph.along,
        first_stretch=graph.first_stretch,
        stretches=np.column_stack([graph.stretches, first_alike]),
    )
