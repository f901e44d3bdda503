"""A hall and its plant as the kernels see them."""

import math

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant
from ddflp_core.model.sequence import NEVER

METRICS = "rectilinear", "euclidean", "aisles"
FROM_NODE = 9  # as in _ledger.pxd
PARTNERS = 16
FAR = 1e16  # padding has its edges this far out, and reversed


def padded(count: int) -> int:
    return -(-count // 8) * 8


class Site:
    """`pinned` has the rectangle of each duplicate that cannot move."""

    def __init__(self, plant: Plant, most_relocations: int | None, least_rate: float = 0) -> None:
        assert isinstance(plant.floor, Hall)
        self.plant, self.hall = plant, plant.floor
        shapes = [plant.departments[index].shape for index in plant.department_of]
        self.shapes = [shape for shape in shapes if shape]
        self.existing = (
            None if plant.existing_layout is None else np.array(plant.existing_layout, float)
        )
        self.pinned = self._pinned()
        self.movable = np.array(
            [k for k in range(plant.duplicates) if k not in self.pinned], np.int64
        )
        self.rate = plant.rates.clip(least_rate, NEVER)
        self.limit = 2**40 if most_relocations is None else most_relocations
        self.side = float(np.mean([math.sqrt(shape.area) for shape in self.shapes]))
        self.fill = sum(shape.area for shape in self.shapes) / (self.hall.width * self.hall.depth)
        self.step = self._step()
        self._rooms = self.hall.rooms(self.hall.closed)
        options = [self._sizes(index) for index in range(plant.duplicates)]
        self.first_size = np.cumsum([0, *map(len, options)])
        self.sizes = np.array([size for own in options for size in own], float)
        self.may_stay = self._may_stay()
        self.metric = METRICS.index(self.hall.metric)
        self.edges = self.hall.closed
        self._describe_aisles()

    def _pinned(self) -> dict[int, Floats]:
        pinned: dict[int, Floats] = {}
        for index, department in enumerate(self.plant.departments):
            span, places = self.plant.duplicates_of(index), np.array(department.fixed, float)
            if self.existing is not None and (
                department.fixed or np.isinf(department.relocation_cost)
            ):
                places = self.existing[span]
            pinned |= dict(enumerate(places, span.start))
        return pinned

    def _step(self) -> float:
        """A round length of about a third of the smallest side, and no finer than need be."""
        sides = [min(shape.sizes()[0]) for shape in self.shapes]
        wanted = max(min(sides) / 2.5, float(np.median(sides)) / 8)
        power = float(f"1e{math.floor(math.log10(wanted))}")
        return max(step * power for step in (1, 2, 5) if step * power <= wanted * 1.0001)

    def _sizes(self, index: int) -> list[tuple[float, float]]:
        shape, hall = self.shapes[index], self.hall
        sizes = shape.sizes(self.step)
        rooms = self._rooms
        inside = [
            (w, d)
            for w, d in sizes
            if any(w <= a + hall.slack / 4 and d <= b + hall.slack / 4 for a, b in rooms)
        ]
        return inside or [size for room in rooms if (size := shape.within(*room))] or sizes

    def _may_stay(self) -> Ints:
        """Whether today's rectangle has an allowed shape, and is inside the walls."""
        if self.existing is None:
            return np.zeros(self.plant.duplicates, np.int64)
        size, slack = np.array([self.hall.width, self.hall.depth]), self.hall.slack / 4
        inside = (self.existing[:, :2] >= -slack) & (
            self.existing[:, :2] + self.existing[:, 2:] <= size + slack
        )
        shaped = [
            shape.allows(*own[2:]) for shape, own in zip(self.shapes, self.existing, strict=True)
        ]
        return np.asarray(inside.all(axis=1) & shaped, np.int64)

    def _describe_aisles(self) -> None:
        self.lines, self.paths, self.along = np.zeros((1, 4)), np.zeros((1, 1)), np.zeros(1)
        self.first_stretch, self.stretches = np.zeros(1, np.int64), np.zeros((1, 3), np.int64)
        if self.hall.metric == "aisles":
            graph = self.hall.graph
            self.lines, self.paths, self.along = (
                np.hstack([graph.low, graph.high]),
                graph.paths,
                graph.along,
            )
            twins = (graph.stretches[:, None] == graph.stretches).all(axis=2).argmax(axis=1)
            self.first_stretch = graph.first_stretch
            self.stretches = np.column_stack([graph.stretches, twins])

    def blank_table(self, periods: int) -> np.ndarray:
        """With the closed rectangles in place, drawn in by the half clearance that they lack."""
        n, closed, half = self.plant.duplicates, self.hall.closed, self.hall.clearance / 2
        table = np.zeros(
            (periods, FROM_NODE + len(self.along), padded(n + len(closed))), np.float32
        )
        table[:, :2], table[:, 2:4] = FAR, -FAR
        edges = np.hstack([closed[:, :2] + half, closed[:, :2] + closed[:, 2:] - half])
        table[:, :4, n : n + len(closed)] = edges.T
        return table

    def kernel_weights(self, weights: Floats) -> tuple[np.ndarray, Ints]:
        """Both directions together, and each duplicate's partners in proportion to its flows."""
        n = self.plant.duplicates
        both = (weights + weights.transpose(0, 2, 1)) * (1 - np.eye(n))
        table = np.zeros((len(weights), n, padded(n + len(self.hall.closed))), np.float32)
        table[:, :, :n] = both
        running = (both.sum(axis=0) + 1e-300).cumsum(axis=1)
        shares = (np.arange(PARTNERS) + 0.5) / PARTNERS
        return table, np.array([row.searchsorted(shares * row[-1]) for row in running])

    def scattered(self, rng: np.random.Generator) -> Floats:
        """Each movable duplicate at a random place, whatever it overlaps."""
        sizes = self.sizes[self.first_size[:-1]]
        room = (np.array([self.hall.width, self.hall.depth]) - sizes).clip(min=0)
        layout = np.hstack(
            [np.floor(rng.random(sizes.shape) * room / self.step) * self.step, sizes]
        )
        for index, place in self.pinned.items():
            layout[index] = place
        return layout

    def from_today(self) -> Floats:
        """The existing layout, with each duplicate in an allowed shape and inside the walls."""
        assert self.existing is not None
        layout = self.existing.copy()
        for index in np.flatnonzero(self.may_stay == 0):
            sizes = self.sizes[self.first_size[index] : self.first_size[index + 1]]
            size = sizes[abs(sizes - layout[index, 2:]).sum(axis=1).argmin()]
            layout[index] = (
                *layout[index, :2].clip(0, [self.hall.width, self.hall.depth] - size),
                *size,
            )
        return layout

    def is_valid(self, layouts: Floats) -> bool:
        return not any(next(broken_rules(self.plant, layout), None) for layout in layouts)
