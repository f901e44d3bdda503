"""A hall's aisles as a graph, and distances along them."""

import itertools
from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.shapes import Rectangle


@dataclass(frozen=True)
class Aisle:
    """A strip that stays free. Its centre line runs along x or y, from `low` to `high`."""

    low: tuple[float, float]
    high: tuple[float, float]
    width: float = 0.0

    @property
    def rectangle(self) -> Rectangle:
        """The floor that the aisle covers."""
        (x, y), (right, bottom) = self.low, self.high
        if y == bottom:
            return x, y - self.width / 2, right - x, self.width
        return x - self.width / 2, y, self.width, bottom - y


class AisleGraph:
    """The aisles' centre lines as a graph.

    Attributes:
        nodes: The ends of aisles and their meetings, as [node, (x, y)].
        stretches: Pairs of nodes that are neighbours on an aisle.
        first_stretch: Each aisle's first stretch, then the number of stretches.
        along: Each node's x + y. On one aisle, this grows by the distance gone.
        paths: The shortest distances between nodes.
    """

    def __init__(self, aisles: tuple[Aisle, ...], slack: float) -> None:
        self.slack = slack
        self.low = np.array([aisle.low for aisle in aisles], float)
        self.high = np.array([aisle.high for aisle in aisles], float)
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

    def join(self, centres: Floats) -> tuple[Floats, Floats, Ints]:
        """Returns where each centre joins an aisle: the point, the stub's length, the stretch."""
        nearest = centres[:, None].clip(self.low, self.high)
        stubs = abs(nearest - centres[:, None]).sum(axis=2)
        aisle = (stubs <= stubs.min(axis=1, keepdims=True) + self.slack).argmax(axis=1)
        chosen = np.arange(len(centres)), aisle
        index = np.arange(len(self.stretches))
        first, end = self.first_stretch[aisle, None], self.first_stretch[aisle + 1, None]
        on_aisle = (first <= index) & (index < end)
        reaches = nearest[chosen].sum(axis=1)[:, None] <= self.along[self.stretches[:, 1]]
        return nearest[chosen], stubs[chosen], (on_aisle & reaches).argmax(axis=1)

    def between(self, centres: Floats) -> Floats:
        """Returns the distances between the centres: two stubs and the way along the aisles."""
        points, stubs, stretch = self.join(centres)
        ends, along = self.stretches[stretch], points.sum(axis=1)
        legs = abs(self.along[ends] - along[:, None])
        to_nodes = (self.paths[ends] + legs[:, :, None]).min(axis=1)
        ways = (to_nodes[:, ends] + legs).min(axis=2)
        same_stretch = (ends[:, None] == ends).all(axis=2)
        ways = np.where(same_stretch, abs(along[:, None] - along), ways)
        return (ways + stubs[:, None] + stubs) * (1 - np.eye(len(centres)))

    def route(self, source: Floats, target: Floats) -> Floats:
        """Returns the corners of the shortest way from one centre to another."""
        points, _, stretch = self.join(np.array([source, target]))
        first, last = self.stretches[stretch]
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
        return np.array([source, points[0], *self.nodes[nodes], points[1], target])
