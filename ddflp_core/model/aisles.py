"""A hall's aisles as a graph, and distances along them."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.rectangles import corners
from ddflp_core.model.shapes import Rectangle

DECIMALS = 9


@dataclass(frozen=True)
class Aisle:
    """A strip that stays free. Its centre line runs along x or y, from `low` to `high`."""

    low: tuple[float, float]
    high: tuple[float, float]
    width: float = 0.0

    @classmethod
    def between(cls, one: Sequence[float], other: Sequence[float], width: float) -> Self:
        """Returns the aisle with these ends, or raises InputError if it would be slanted."""
        (x, y), (right, bottom) = sorted([tuple(one), tuple(other)])
        if (x == right) == (y == bottom):
            raise InputError("must run along x or along y, between two different points")
        return cls((x, y), (right, bottom), width)

    @classmethod
    def along(cls, axis: int, across: float, low: float, high: float, width: float) -> Self:
        """Returns the aisle from `low` to `high` on an axis, without noise in its numbers."""
        across, low, high = (round(float(value), DECIMALS) + 0.0 for value in (across, low, high))
        ends = [(across, end) if axis else (end, across) for end in (low, high)]
        return cls(ends[0], ends[1], width)

    def as_keys(self) -> dict[str, Any]:
        """Returns the aisle as plant and plan files give it."""
        return {"from": list(self.low), "to": list(self.high), "width": self.width}

    @property
    def axis(self) -> int:
        """0 if the aisle runs along x, and 1 if along y."""
        return int(self.low[0] == self.high[0])

    @property
    def rectangle(self) -> Rectangle:
        """The floor that the aisle covers."""
        (x, y), (right, bottom) = self.low, self.high
        if y == bottom:
            return x, y - self.width / 2, right - x, self.width
        return x - self.width / 2, y, self.width, bottom - y


class Joins(NamedTuple):
    """Where some ways meet a centre line: the point, the length up to it, and its stretch."""

    points: Floats
    stubs: Floats
    stretches: Ints


def drawn_lines(aisles: tuple[Aisle, ...]) -> Floats:
    """Returns the centre lines as they are drawn, by [aisle, low or high end, axis]."""
    return np.array([(aisle.low, aisle.high) for aisle in aisles], float).reshape(-1, 2, 2)


def joined_lines(aisles: tuple[Aisle, ...], slack: float) -> Floats:
    """Returns the centre lines, each run on to that of any crossing aisle on which it ends."""
    drawn, lines = drawn_lines(aisles), drawn_lines(aisles)
    for index, other in itertools.permutations(range(len(aisles)), 2):
        axis, ends = aisles[index].axis, drawn[index]
        if axis == aisles[other].axis:
            continue
        low, high = corners(np.array(aisles[other].rectangle))
        if ((low - slack <= ends) & (ends <= high + slack)).all(axis=1).any():
            crossing = drawn[other, 0, axis]
            lines[index, 0, axis] = min(lines[index, 0, axis], crossing)
            lines[index, 1, axis] = max(lines[index, 1, axis], crossing)
    return lines


class AisleGraph:
    """Centre lines, by [aisle, low or high end, axis], as a graph.

    Attributes:
        nodes: The ends of aisles and their meetings, as [node, (x, y)].
        stretches: Pairs of nodes that are neighbours on an aisle.
        first_stretch: Each aisle's first stretch, then the number of stretches.
        along: Each node's x + y. On one aisle, this grows by the distance gone.
        paths: The shortest distances between nodes.
    """

    def __init__(self, lines: Floats, slack: float) -> None:
        self.slack = slack
        self.low, self.high = lines[:, 0], lines[:, 1]
        self.nodes = self._nodes()
        self.stretches, self.first_stretch = self._stretches()
        self.along: Floats = self.nodes.sum(axis=1)
        self.paths = self._shortest_paths()

    def _nodes(self) -> Floats:
        """Returns the aisles' ends and the points where two aisles meet, sorted."""
        first = np.maximum(self.low[:, None], self.low)
        last = np.minimum(self.high[:, None], self.high)
        meetings = first[(first <= last).all(axis=2)]  # each aisle meets itself at its low end
        return np.unique(np.concatenate([self.high, meetings]), axis=0)

    def _stretches(self) -> tuple[Ints, Ints]:
        """Returns the stretches, aisle by aisle, and the index at which each aisle's begin."""
        pairs: list[tuple[int, int]] = []
        first_stretch = [0]
        for low, high in zip(self.low, self.high, strict=True):
            on_aisle = np.flatnonzero(((low <= self.nodes) & (self.nodes <= high)).all(axis=1))
            pairs += itertools.pairwise(on_aisle.tolist())
            first_stretch.append(len(pairs))
        return np.array(pairs), np.array(first_stretch, np.int64)

    def _shortest_paths(self) -> Floats:
        """Returns the distances between all nodes, by Floyd and Warshall's algorithm."""
        start, end = self.stretches.T
        paths = np.where(np.eye(len(self.nodes)), 0.0, np.inf)
        paths[start, end] = paths[end, start] = self.along[end] - self.along[start]
        for node in range(len(self.nodes)):
            np.minimum(paths, paths[:, node, None] + paths[node], out=paths)
        return paths

    def cut_off(self) -> list[int]:
        """Returns the aisles that cannot be reached from the first."""
        starts = self.stretches[self.first_stretch[:-1], 0]
        return np.flatnonzero(np.isinf(self.paths[starts[0], starts])).tolist()

    def join(self, starts: Floats, aisles: Ints) -> Joins:
        """Returns where each start joins the centre line of its aisle, by the shortest way."""
        points = starts.clip(self.low[aisles], self.high[aisles])
        index = np.arange(len(self.stretches))
        first, end = self.first_stretch[aisles, None], self.first_stretch[aisles + 1, None]
        on_aisle = (first <= index) & (index < end)
        reaches = points.sum(axis=1)[:, None] <= self.along[self.stretches[:, 1]]
        return Joins(points, abs(points - starts).sum(axis=1), (on_aisle & reaches).argmax(axis=1))

    def nearest(self, starts: Floats) -> Ints:
        """Returns the aisle whose centre line is nearest to each start. In a tie, the first."""
        stubs = abs(starts[:, None].clip(self.low, self.high) - starts[:, None]).sum(axis=2)
        return (stubs <= stubs.min(axis=1, keepdims=True) + self.slack).argmax(axis=1)

    def between(self, joins: Joins) -> Floats:
        """Returns the distances by [join, join]: two stubs and the way along the aisles."""
        ends, along = self.stretches[joins.stretches], joins.points.sum(axis=1)
        legs = abs(self.along[ends] - along[:, None])
        to_nodes = (self.paths[ends] + legs[:, :, None]).min(axis=1)
        ways = np.minimum(*(to_nodes[:, ends[:, end]] + legs[:, end] for end in range(2)))
        stretch = ends[:, 0] * len(self.nodes) + ends[:, 1]  # aisles that overlap share some
        ways = np.where(stretch[:, None] == stretch, abs(along[:, None] - along), ways)
        return ways + joins.stubs[:, None] + joins.stubs

    def route(self, joins: Joins, one: int, other: int) -> Floats:
        """Returns the corners of the shortest way along the aisles, from one join to another."""
        points = joins.points[[one, other]]
        first, last = self.stretches[joins.stretches[[one, other]]]
        nodes: list[int] = []
        if (first != last).any():
            legs = abs(self.along[[first, last]] - points.sum(axis=1)[:, None])
            ways = legs[0][:, None] + self.paths[np.ix_(first, last)] + legs[1]
            start, end = divmod(int(ways.argmin()), 2)
            nodes, goal = [first[start]], last[end]
            while nodes[-1] != goal:
                here = nodes[-1]
                onward = self.stretches[(self.stretches == here).any(axis=1)].sum(axis=1) - here
                nodes.append(onward[(self.paths[here, onward] + self.paths[onward, goal]).argmin()])
        return np.array([points[0], *self.nodes[nodes], points[1]])
