"""A hall's aisles as a graph, and distances along them."""

import itertools
from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.shapes import Rectangle


@dataclass(frozen=True)
class Aisle:
    """Its centre line runs along x or y, from the lower end to the higher."""

    low: tuple[float, float]
    high: tuple[float, float]
    width: float = 0.0

    @property
    def rectangle(self) -> Rectangle:
        (x, y), (right, bottom) = self.low, self.high
        if y == bottom:
            return x, y - self.width / 2, right - x, self.width
        return x - self.width / 2, y, self.width, bottom - y


class AisleGraph:
    """Nodes are the ends of aisles and their meetings. Stretches join neighbouring nodes."""

    def __init__(self, aisles: tuple[Aisle, ...], slack: float) -> None:
        self.slack = slack
        self.low, self.high = (
            np.array([a.low for a in aisles], float),
            np.array([a.high for a in aisles], float),
        )
        first, last = (
            np.maximum(self.low[:, None], self.low),
            np.minimum(self.high[:, None], self.high),
        )
        meetings = first[(first <= last).all(axis=2)]
        self.nodes: Floats = np.unique(np.concatenate([self.high, meetings]), axis=0)
        pairs, self.first_stretch = list[tuple[int, int]](), np.zeros(len(aisles) + 1, np.int64)
        for index, (low, high) in enumerate(zip(self.low, self.high, strict=True)):
            on = np.flatnonzero(((low <= self.nodes) & (self.nodes <= high)).all(axis=1))
            pairs += itertools.pairwise(on.tolist())
            self.first_stretch[index + 1] = len(pairs)
        self.stretches: Ints = np.array(pairs)
        # Along an aisle, x + y grows by the distance gone.
        self.along: Floats = self.nodes.sum(axis=1)
        start, end = self.stretches.T
        self.paths = np.where(np.eye(len(self.nodes)), 0.0, np.inf)
        self.paths[start, end] = self.paths[end, start] = self.along[end] - self.along[start]
        for node in range(len(self.nodes)):
            np.minimum(self.paths, self.paths[:, node, None] + self.paths[node], out=self.paths)

    def cut_off(self) -> list[int]:
        """The aisles that cannot be reached from the first."""
        starts = self.stretches[self.first_stretch[:-1], 0]
        return np.flatnonzero(np.isinf(self.paths[starts[0], starts])).tolist()

    def join(self, centres: Floats) -> tuple[Floats, Floats, Ints]:
        """For each: the point at which it joins an aisle, how far that is, and the stretch."""
        nearest = centres[:, None].clip(self.low, self.high)
        stubs = abs(nearest - centres[:, None]).sum(axis=2)
        aisle = (stubs <= stubs.min(axis=1, keepdims=True) + self.slack).argmax(axis=1)
        chosen = np.arange(len(centres)), aisle
        index = np.arange(len(self.stretches))
        own = (self.first_stretch[aisle, None] <= index) & (
            index < self.first_stretch[aisle + 1, None]
        )
        reaches = nearest[chosen].sum(axis=1)[:, None] <= self.along[self.stretches[:, 1]]
        return nearest[chosen], stubs[chosen], (own & reaches).argmax(axis=1)

    def between(self, centres: Floats) -> Floats:
        points, stubs, stretch = self.join(centres)
        ends, along = self.stretches[stretch], points.sum(axis=1)
        legs = abs(self.along[ends] - along[:, None])
        to_nodes = (self.paths[ends] + legs[:, :, None]).min(axis=1)
        ways = (to_nodes[:, ends] + legs).min(axis=2)
        ways = np.where((ends[:, None] == ends).all(axis=2), abs(along[:, None] - along), ways)
        return (ways + stubs[:, None] + stubs) * (1 - np.eye(len(centres)))

    def route(self, source: Floats, target: Floats) -> Floats:
        """The corners of the way from one centre to another."""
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
