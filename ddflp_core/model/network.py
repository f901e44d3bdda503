"""The arcs on which flow can be allocated: a block per step of each route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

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
        arcs: list[tuple[int, int, int, int]] = []
        durations: list[float] = []
        for product, route in enumerate(routes):
            sources, blocks = range(ENTRANCE, ENTRANCE + 1), []
            for step, (department, time) in enumerate(zip(route, times[product], strict=True)):
                targets, start = range(first[department], first[department + 1]), len(arcs)
                arcs += [(product, step, a, b) for a in sources for b in targets]
                durations += [time] * (len(arcs) - start)
                blocks.append(Step(slice(start, len(arcs)), sources, targets, time))
                sources = targets
            steps.append(tuple(blocks))
        product_of, step_of, source, target = np.array(arcs, dtype=np.int64).reshape(-1, 4).T.copy()
        return cls(
            tuple(steps), int(first[-1]), product_of, step_of, source, target, np.array(durations)
        )

    @property
    def size(self) -> int:
        return len(self.target)

    def trips(self, volumes: Floats) -> Floats:
        """Loads carried between duplicates in one period. Entering the plant is no trip."""
        n = self.duplicates
        pairs = (self.source + 1) * n + self.target
        return np.bincount(pairs, volumes, (n + 1) * n)[n:].reshape(n, n).astype(float)

    def work(self, volumes: Floats) -> Floats:
        """Process time asked of each duplicate in one period."""
        return np.bincount(self.target, volumes * self.time, self.duplicates).astype(float)

    def on_arcs(self, pairs: Floats) -> Floats:
        """Per-arc values from values per pair of duplicates, with 0 at the entrance."""
        return np.where(self.source == ENTRANCE, 0.0, pairs[self.source, self.target])

    def even_split(self, demand: Floats) -> Floats:
        """Volumes by [period, arc] with each step shared equally. Always within capacity."""
        volumes = demand[:, self.product]
        for step in (step for route in self.steps for step in route):
            volumes[:, step.arcs] /= len(step.sources) * len(step.targets)
        return np.ascontiguousarray(volumes)
