"""What the annealing runs of one search share, and the temperatures worth running at.

Temperatures are named by the disorder that they cause. That is 0 at the best cost found and 1 at
the cost of a random layout, so it means the same on every plant.
"""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.kernels import load_kernel, padded

if TYPE_CHECKING:
    from ddflp_core.search.auto._anneal import Annealer

NOISE_DRAWS = 8192  # exponential draws, from which all runs take their Metropolis thresholds
RUNGS = 400  # temperatures on the ladder, which is built by products alone for portability
RUNG_RATIO = 1.05  # between neighbouring temperatures
PROBED_RUNGS = 250  # from the coldest, at most
RUNGS_A_PROBE = 4  # only every so many are measured
COLDEST = 1e-3  # of what a random layout costs more than a good one, per duplicate and period
LEAST_SPAN = 0.02  # of a random layout's travel: the least that this difference is taken to be
MOST_DISORDER = 0.5  # at which probing ends
MOST_DESCENT_SWEEPS = 12  # at zero temperature, before probing
QUENCH_SHARE = 0.1  # of a run's sweeps, in which the temperature falls to zero
LEAST_QUENCH_SWEEPS = 3


class Annealing:
    """Holds the arrays that the annealing kernel reads, and an annealer for each thread.

    Attributes:
        periods: Of the layouts that are annealed. One may stand for all of the plant's.
        deadline: The time at which kernels stop, in an array so that Ctrl-C can change it.
        distance_terms: The symmetric part of the distances and, if it matters, the skew part.
        sweep_moves: The moves in one sweep, which weighs every swap in every period.
    """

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
        self.distance_terms = np.zeros((len(terms), size, padded(size)), np.float32)
        self.distance_terms[:, :, :size] = np.array(terms) / 2 * (1 - np.eye(size))
        self.noise = rng.standard_exponential(NOISE_DRAWS + size * periods).astype(np.float32)
        self.sweep_moves = max(1, assignment.free * (assignment.free - 1) // 2 * periods)
        self._local = threading.local()

    @property
    def annealer(self) -> Annealer:
        """The calling thread's annealer."""
        if not hasattr(self._local, "annealer"):
            self._local.annealer = load_kernel("auto._anneal").Annealer(self)
        annealer: Annealer = self._local.annealer
        return annealer

    def travel(self, weights: Floats, sites: Ints) -> float:
        """Returns the travel cost of these sites, with weights by [period, slot, slot]."""
        between = (self.assignment.distances[np.ix_(row, row)] for row in sites)
        return float(sum((w * d).sum() for w, d in zip(weights, between, strict=True)))

    def probe(self, weights: Floats, sites: Ints, sweeps: int, seed: int) -> tuple[Ladder, int]:
        """Returns the disorder at each temperature, and the moves that it took to measure it.

        It descends from `sites`, in place, then warms a copy to see how its cost rises.
        """
        annealer, assignment = self.annealer, self.assignment
        annealer.run(weights, sites, np.zeros(min(MOST_DESCENT_SWEEPS, 2 + 3 * sweeps)), seed)
        sites[:], least, moves = annealer.best_sites, annealer.best_cost, annealer.moves
        random_travel = float(weights.sum() * assignment.distances.mean())
        least_span = LEAST_SPAN * float(abs(weights).sum() * assignment.distances.mean())
        span = max(random_travel - self.travel(weights, sites), least_span) or 1.0
        coldest = COLDEST * span / (max(1, assignment.movable) * self.periods)
        temperatures = coldest * np.cumprod(np.full(RUNGS, RUNG_RATIO))
        costs: list[float] = []
        warmed = sites.copy()
        for rung in range(0, PROBED_RUNGS, RUNGS_A_PROBE):
            after = annealer.run(weights, warmed, np.full(sweeps, temperatures[rung]), seed + rung)
            costs.append(float(after[sweeps // 2 :].mean()))
            moves += annealer.moves
            if annealer.best_cost < least:
                sites[:], least = annealer.best_sites, annealer.best_cost
            if not costs[-1] - least < MOST_DISORDER * span:  # or is NaN, as the time has run out
                break
        disorder = np.nan_to_num((np.array(costs) - least) / span, nan=1.0)
        # Costs that are still falling say nothing about the temperature.
        return Ladder(temperatures, np.minimum.accumulate(disorder[::-1])[::-1]), moves


@dataclass(frozen=True, eq=False)
class Ladder:
    """Temperatures that rise from rung to rung, and the disorder at the rungs that were probed."""

    temperatures: Floats
    disorder: Floats

    def rung(self, disorder: float) -> int:
        """Returns the rung whose temperature causes that disorder."""
        probes = RUNGS_A_PROBE * np.arange(len(self.disorder))
        return int(np.interp(disorder, self.disorder, probes))

    def cooling(self, hot: int, cold: int, sweeps: int) -> Floats:
        """Returns a temperature for each sweep: from one rung down to another, then to zero."""
        quench = min(sweeps, max(LEAST_QUENCH_SWEEPS, int(QUENCH_SHARE * sweeps)))
        rungs = hot - np.arange(sweeps - quench) * (hot - cold) // max(1, sweeps - quench)
        falling = np.arange(quench - 2, -2, -1).clip(min=0) / quench
        return np.append(self.temperatures[rungs], self.temperatures[cold] * falling * falling)
