"""The arcs on which flow can be allocated: a block per step of each route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddflp_core.model.arrays import Floats, Ints

ENTRANCE = -1  # the source of the arcs that lead to the first step of a route


@dataclass(frozen=True)
class Step:
    """One step's arcs, ordered by source and then by target."""

    arcs: slice
    sources: range
    targets: range
    time: float

    @property
    def size(self) -> int:
        return self.arcs.stop - self.arcs.start

    def block(self, values: Floats) -> Floats:
        """Returns a view of this step's part of per-arc values, as [..., source, target]."""
        shape = (*values.shape[:-1], len(self.sources), len(self.targets))
        return values[..., self.arcs].reshape(shape)


@dataclass(frozen=True, eq=False)
class Network:
    """An arc for each way in which a load can go from one duplicate to the next on its route.

    `steps` is by [product, step]. The arrays are by arc: its product, the number of its step, the
    duplicates that it joins, and the process time of one load at its target.
    """

    steps: tuple[tuple[Step, ...], ...]
    duplicates: int
    product: Ints
    step: Ints
    source: Ints
    target: Ints
    time: Floats

    @classmethod
    def build(
        cls, routes: Sequence[Sequence[int]], times: Sequence[Sequence[float]], first: Ints
    ) -> Network:
        """Returns the network of these routes. `first` is the plant's `first_duplicate`."""
        steps = _steps(routes, times, first.tolist())
        blocks = [
            (step.size, step.arcs.start, product, number, step.sources.start, step.targets.start)
            for product, route in enumerate(steps)
            for number, step in enumerate(route)
        ]
        counts, *columns = np.array(blocks, dtype=np.int64).reshape(-1, 6).T
        first_arc, product, number, source, target = (column.repeat(counts) for column in columns)
        every_step = [step for route in steps for step in route]
        width = np.array([len(step.targets) for step in every_step], np.int64).repeat(counts)
        time = np.array([step.time for step in every_step], float).repeat(counts)
        row, column = np.divmod(np.arange(len(first_arc)) - first_arc, width)
        return cls(steps, int(first[-1]), product, number, source + row, target + column, time)

    @cached_property
    def _alternatives(self) -> Ints:
        """The number of arcs in each arc's step."""
        counts = np.array([step.size for route in self.steps for step in route], np.int64)
        return counts.repeat(counts)

    @property
    def size(self) -> int:
        return len(self.target)

    def trips(self, volumes: Floats) -> Floats:
        """Returns the loads carried in one period, by [from, to]. Entering is no trip."""
        n, used = self.duplicates, np.flatnonzero(volumes != 0)
        pairs = (self.source[used] + 1) * n + self.target[used]
        return np.bincount(pairs, volumes[used], (n + 1) * n)[n:].reshape(n, n).astype(float)

    def work(self, volumes: Floats) -> Floats:
        """Returns the process time that one period's flows ask of each duplicate."""
        used = np.flatnonzero(volumes != 0)
        work = volumes[used] * self.time[used]
        return np.bincount(self.target[used], work, self.duplicates).astype(float)

    def on_arcs(self, pairs: Floats) -> Floats:
        """Returns per-arc values from values by pair of duplicates, with 0 at the entrance."""
        return np.where(self.source == ENTRANCE, 0.0, pairs[self.source, self.target])

    def even_split(self, demand: Floats, present: np.ndarray | None = None) -> Floats:
        """Returns volumes by [period, arc] that share each step equally among those `present`."""
        if present is None:
            return np.ascontiguousarray(demand[:, self.product] / self._alternatives)
        is_open = present[:, self.target] & (present[:, self.source] | (self.source == ENTRANCE))
        volumes = np.ascontiguousarray(demand[:, self.product] * is_open)
        for step in (step for route in self.steps for step in route):
            volumes[:, step.arcs] /= is_open[:, step.arcs].sum(axis=1, keepdims=True).clip(min=1)
        return volumes


def _steps(
    routes: Sequence[Sequence[int]], times: Sequence[Sequence[float]], first: list[int]
) -> tuple[tuple[Step, ...], ...]:
    """Returns each route's steps, with their arcs numbered through all routes."""
    steps, arcs = [], 0
    for route, route_times in zip(routes, times, strict=True):
        sources, route_steps = range(ENTRANCE, ENTRANCE + 1), []
        for department, time in zip(route, route_times, strict=True):
            targets = range(first[department], first[department + 1])
            end = arcs + len(sources) * len(targets)
            route_steps.append(Step(slice(arcs, end), sources, targets, time))
            sources, arcs = targets, end
        steps.append(tuple(route_steps))
    return tuple(steps)
