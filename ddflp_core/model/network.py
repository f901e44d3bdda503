"""The arcs on which flow can be allocated: a block per step of each route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddflp_core.model.arrays import Floats, Ints

ENTRANCE = -1


@dataclass(frozen=True)
class Step:
    """One step's arcs, ordered by source and then by target."""

    arcs: slice
    sources: range
    targets: range
    time: float

    def block(self, values: Floats) -> Floats:
        """A view of per-arc values as [..., source, target]."""
        shape = (*values.shape[:-1], len(self.sources), len(self.targets))
        return values[..., self.arcs].reshape(shape)


@dataclass(frozen=True, eq=False)
class Network:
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
        steps: list[tuple[Step, ...]] = []
        blocks: list[tuple[int, int, int, int, int, int, int]] = []
        starts, size = first.tolist(), 0
        for product, route in enumerate(routes):
            sources, own = range(ENTRANCE, ENTRANCE + 1), []
            for step, (department, time) in enumerate(zip(route, times[product], strict=True)):
                targets = range(starts[department], starts[department + 1])
                count = len(sources) * len(targets)
                own.append(Step(slice(size, size + count), sources, targets, time))
                blocks.append(
                    (count, size, product, step, sources.start, targets.start, len(targets))
                )
                sources, size = targets, size + count
            steps.append(tuple(own))
        counts, *columns = np.array(blocks, dtype=np.int64).reshape(-1, 7).T
        offset, product_of, step_of, source, target, width = (c.repeat(counts) for c in columns)
        row, column = np.divmod(np.arange(size) - offset, width)
        durations = np.array([step.time for own in steps for step in own], float).repeat(counts)
        return cls(
            tuple(steps), starts[-1], product_of, step_of, source + row, target + column, durations
        )

    @cached_property
    def _alternatives(self) -> Ints:
        """By arc: how many arcs its step has."""
        counts = np.array(
            [s.arcs.stop - s.arcs.start for route in self.steps for s in route], np.int64
        )
        return counts.repeat(counts)

    @property
    def size(self) -> int:
        return len(self.target)

    def trips(self, volumes: Floats) -> Floats:
        """Loads carried between duplicates in one period. Entering the plant is no trip."""
        n, used = self.duplicates, np.flatnonzero(volumes != 0)
        pairs = (self.source[used] + 1) * n + self.target[used]
        return np.bincount(pairs, volumes[used], (n + 1) * n)[n:].reshape(n, n).astype(float)

    def work(self, volumes: Floats) -> Floats:
        """Process time asked of each duplicate in one period."""
        used = np.flatnonzero(volumes != 0)
        work = volumes[used] * self.time[used]
        return np.bincount(self.target[used], work, self.duplicates).astype(float)

    def on_arcs(self, pairs: Floats) -> Floats:
        """Per-arc values from values per pair of duplicates, with 0 at the entrance."""
        return np.where(self.source == ENTRANCE, 0.0, pairs[self.source, self.target])

    def even_split(self, demand: Floats) -> Floats:
        """Volumes by [period, arc] with each step shared equally. Always within capacity."""
        return np.ascontiguousarray(demand[:, self.product] / self._alternatives)
