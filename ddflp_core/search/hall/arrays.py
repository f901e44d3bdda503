"""A hall's aisles and rules, in the form in which the kernel of rectangles reads them."""

from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.hall import Hall
from ddflp_core.model.hall_rules import HallRules
from ddflp_core.model.plant import Plant
from ddflp_core.model.rectangles import corners
from ddflp_core.search.kernels import padded

# These follow _geometry.pxd.
METRICS = "rectilinear", "euclidean", "aisles"
STAYS, STRIPS, FROM_NODE = 6, 14, 22  # rows of the table
NO_WAY = -1
# `Limits` in _places.pxd.
INDICES = "first_bound end_bound first_twin end_twin first_peer end_peer may_stay walled_in"
LIMITS = np.dtype([("access", "f8"), *((name, "i8") for name in INDICES.split()), ("way", "f8", 4)])

FAR = 1e16  # padding has its edges this far out, and reversed, so that it overlaps nothing
NO_GAP = -FAR  # the least gap from a rectangle that may be overlapped


class AisleArrays(NamedTuple):
    """The graph of the aisles, as `Geometry` in _geometry.pxd holds it."""

    lines: Floats
    edges: Floats
    courses: Floats
    paths: Floats
    along: Floats
    first_stretch: Ints
    stretches: Ints


def _edges(rectangles: Floats) -> Floats:
    return np.hstack(corners(rectangles))


def _aisle_arrays(hall: Hall) -> AisleArrays:
    """Returns the hall's aisles for the kernel, or placeholders if distance ignores them."""
    if hall.metric != "aisles":
        no_aisles = (
            np.zeros((1, 4)),
            np.zeros((1, 4)),
            np.zeros((1, 2)),
            np.zeros((1, 1)),
            np.zeros(1),
        )
        return AisleArrays(*no_aisles, np.zeros(1, np.int64), np.zeros((1, 3), np.int64))
    graph = hall.graph
    first_alike = (graph.stretches[:, None] == graph.stretches).all(axis=2).argmax(axis=1)
    starts, ends = graph.nodes[graph.stretches.T]
    along_y = starts[:, 0] == ends[:, 0]
    return AisleArrays(
        courses=np.column_stack([along_y, np.where(along_y, *starts.T)]),
        lines=np.hstack([graph.low, graph.high]),
        edges=_edges(hall.aisle_rectangles),
        paths=graph.paths,
        along=graph.along,
        first_stretch=graph.first_stretch,
        stretches=np.column_stack([graph.stretches, first_alike]),
    )


def closed_floor(rules: HallRules) -> Floats:
    """Returns what duplicates must keep off: obstacles, aisles, and zones that some must avoid."""
    return np.vstack([rules.hall.closed, rules.hall.zone_rectangles[rules.avoids.any(axis=0)]])


def least_gaps(rules: HallRules, stays: np.ndarray) -> Floats:
    """Returns the gap that each duplicate must keep, by [it, duplicate or closed rectangle]."""
    margin = np.where(stays, 0, rules.wall_clearance)
    avoids = rules.avoids[:, rules.avoids.any(axis=0)]
    closed = np.hstack(
        [
            np.where(rules.encloses, NO_GAP, margin[:, None]),
            np.zeros((len(stays), len(rules.hall.aisles))),
            np.where(avoids, 0, NO_GAP),
        ]
    )
    closed[stays & rules.hall.forgives_existing] = NO_GAP
    return np.hstack(
        [np.where(rules.meets, rules.least_gaps(stays).clip(min=NO_GAP), NO_GAP), closed]
    )


class KernelArrays:
    """What `Geometry` and `Rules` point to. `bounds` and `may_stay` are by duplicate."""

    def __init__(self, plant: Plant, bounds: list[Floats], may_stay: np.ndarray) -> None:
        rules, index = plant.hall_rules, plant.department_of
        hall, count = rules.hall, len(bounds)
        self.metric, self.aisles = METRICS.index(hall.metric), _aisle_arrays(hall)
        self._closed, self._duplicates = closed_floor(rules), count
        self.stride = padded(count + len(self._closed))
        gaps, staying = (least_gaps(rules, np.full(count, stays)) for stays in (False, True))
        self.gaps, self.waived = self.padded(gaps), self.padded(gaps - staying)
        self.driveway_gaps = np.full(self.stride, NO_GAP, np.float32)
        self.driveway_gaps[: count + len(hall.obstacles)] = 0
        self.all_waived = np.full(self.stride, FAR, np.float32)
        self.bounds = _edges(np.vstack(bounds))
        self.limits = limits = np.zeros(count, LIMITS)
        limits["access"], limits["may_stay"] = rules.access, may_stay
        limits["end_bound"] = np.cumsum([len(each) for each in bounds])
        limits["first_bound"][1:] = limits["end_bound"][:-1]
        limits["walled_in"] = rules.walled_in
        if rules.today is not None and rules.walled_in.any():
            limits["way"] = _edges(rules.direct_strips(rules.today))
        first, end = plant.first_duplicate[index], plant.first_duplicate[index + 1]
        if rules.tolerates_faults:  # otherwise, to stay changes nothing
            limits["first_twin"], limits["end_twin"] = first, end
        limits["first_peer"], limits["end_peer"] = first, np.where(plant.changes[index], end, first)

    def padded(self, values: Floats) -> np.ndarray:
        """Returns the values in single precision, with rows as long as the table's."""
        table = np.zeros((*values.shape[:-1], self.stride), np.float32)
        table[..., : values.shape[-1]] = values
        return table

    def blank_table(self, periods: int) -> np.ndarray:
        """Returns the kernel's table of rectangles, with only the closed floor in it."""
        table = np.zeros((periods, FROM_NODE + len(self.aisles.along), self.stride), np.float32)
        for row in 0, STRIPS, STRIPS + 4:
            table[:, row : row + 2], table[:, row + 2 : row + 4] = FAR, -FAR
        closed = slice(self._duplicates, self._duplicates + len(self._closed))
        table[:, :4, closed], table[:, STAYS, closed] = _edges(self._closed).T, 1
        return table
