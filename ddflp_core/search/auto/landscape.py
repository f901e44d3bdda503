"""What the annealing runs of one search share, and the temperatures worth running at."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.kernels import load_kernel

if TYPE_CHECKING:
    from ddflp_core.search.auto._anneal import Annealer

NOISE = 8192
RUNG, RUNGS = 1.05, 400  # the ladder of temperatures, built by products alone for portability
RUNGS_A_PROBE = 4


class Landscape:
    def __init__(
        self,
        assignment: Assignment,
        periods: int,
        deadline: Floats,
        rng: np.random.Generator,
        symmetric_weights: bool = False,
    ) -> None:
        self.assignment, self.periods, self.deadline = assignment, periods, deadline
        size, distances = assignment.size, assignment.distances
        terms = [distances + distances.T]
        if not (symmetric_weights or np.array_equal(distances, distances.T)):
            terms.append(distances - distances.T)
        self.distance_terms = np.zeros((len(terms), size, -(-size // 8) * 8), np.float32)
        self.distance_terms[:, :, :size] = np.array(terms) / 2 * (1 - np.eye(size))
        self.noise = rng.standard_exponential(NOISE + size * periods).astype(np.float32)
        self.sweep_moves = max(1, assignment.free * (assignment.free - 1) // 2 * periods)
        self._local = threading.local()

    @property
    def annealer(self) -> Annealer:
        """This thread's own."""
        if not hasattr(self._local, "annealer"):
            self._local.annealer = load_kernel("auto._anneal").Annealer(self)
        annealer: Annealer = self._local.annealer
        return annealer

    def travel(self, weights: Floats, sites: Ints) -> float:
        between = (self.assignment.distances[np.ix_(row, row)] for row in sites)
        return float(sum((w * d).sum() for w, d in zip(weights, between, strict=True)))

    def probe(self, weights: Floats, sites: Ints, sweeps: int, seed: int) -> tuple[Ladder, int]:
        """Descends from `sites`, in place, then warms a copy to see how its cost rises."""
        annealer, assignment = self.annealer, self.assignment
        annealer.run(weights, sites, np.zeros(min(12, 2 + 3 * sweeps)), seed)
        sites[:], least, moves = annealer.best_sites, annealer.best_cost, annealer.moves
        random_travel = float(weights.sum() * assignment.distances.mean())
        span = max(random_travel - self.travel(weights, sites), 0.02 * random_travel) or 1.0
        coldest = 1e-3 * span / (max(1, assignment.movable) * self.periods)
        temperatures = coldest * np.cumprod(np.full(RUNGS, RUNG))
        costs: list[float] = []
        warmed = sites.copy()
        for rung in range(0, RUNGS - 150, RUNGS_A_PROBE):
            after = annealer.run(weights, warmed, np.full(sweeps, temperatures[rung]), seed + rung)
            costs.append(float(after[sweeps // 2 :].mean()))
            moves += annealer.moves
            if annealer.best_cost < least:
                sites[:], least = annealer.best_sites, annealer.best_cost
            if not costs[-1] - least < 0.5 * span:
                break
        disorder = np.nan_to_num((np.array(costs) - least) / span, nan=1.0)
        # Costs that are still falling say nothing about the temperature.
        return Ladder(temperatures, np.minimum.accumulate(disorder[::-1])[::-1]), moves


@dataclass(frozen=True, eq=False)
class Ladder:
    """Disorder is 0 at the best cost found and 1 at the cost of a random layout."""

    temperatures: Floats
    disorder: Floats

    def rung(self, disorder: float) -> int:
        probes = RUNGS_A_PROBE * np.arange(len(self.disorder))
        return int(np.interp(disorder, self.disorder, probes))

    def cooling(self, hot: int, cold: int, sweeps: int, quench: float = 0.1) -> Floats:
        """From one rung down to another, then quickly to zero."""
        tail = min(sweeps, max(3, int(quench * sweeps)))
        rungs = hot - np.arange(sweeps - tail) * (hot - cold) // max(1, sweeps - tail)
        falling = np.arange(tail - 2, -2, -1).clip(min=0) / tail
        return np.append(self.temperatures[rungs], self.temperatures[cold] * falling * falling)
