"""The search for layouts and flows together: a few sweeps of annealing, then rerouting, in turn.

One layout for all periods comes first, from several random starts. The best is then reheated again
and again with the periods free to differ, and dynamic programming picks the best of each period.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.auto._reroute import Router
from ddflp_core.search.auto.landscape import Ladder, Landscape
from ddflp_core.search.auto.objective import Objective
from ddflp_core.search.clock import Clock
from ddflp_core.search.sequence import cheapest_sequence

STATIC_SHARE, STATIC_RUNS, GENERATIONS, RUNS = 0.33, 6, 5, 2
STATIC_HOT, REHEAT, COLD = 0.45, (0.15, 0.45), 0.04  # as disorder
SWEEPS_A_ROUND, SHIFTS, FIRMNESS = 2, 4, 3.0
MOVES_AN_ARC = 3  # rerouting is charged to the budget by the time that it takes
MOST_KEPT = 50_000_000  # volumes, over all candidates


@dataclass(eq=False)
class Candidate:
    sites: Ints
    volumes: Floats
    multipliers: Floats
    costs: Floats


@dataclass(frozen=True, eq=False)
class Run:
    start: Candidate
    sites: Ints
    landscape: Landscape
    temperatures: Floats
    seed: int


class JointSearch:
    def __init__(self, objective: Objective, clock: Clock, rng: np.random.Generator) -> None:
        self.objective, self.clock, self.rng = objective, clock, rng
        self.assignment, self.plant = objective.assignment, objective.plant
        size = self.plant.network.size + self.plant.duplicates**2 // 2 + 200
        self.reroute_moves = MOVES_AN_ARC * size * self.plant.periods

    def standing(self, sites: Ints) -> Candidate:
        """The best flows for layouts that are given."""
        multipliers = np.zeros((self.plant.periods, self.plant.duplicates))
        return self._settle(sites, self.objective.single_paths(), multipliers, 3)

    def search(self, start: Candidate) -> Candidate:
        clock, assignment, rng = self.clock, self.assignment, self.rng
        pool, dynamic = [start], self.plant.periods > 1 and not self.plant.immovable
        if assignment.movable and assignment.free > 1:
            static = Landscape(assignment, 1, clock.deadline, rng)
            ladder = self._probe(static, start)
            starts = [(assignment.random_sites(rng, 1), STATIC_HOT) for _ in range(STATIC_RUNS)]
            pool += self._generation(start, starts, static, ladder, STATIC_SHARE)
            best = min(pool, key=self._total)
            landscape = static
            if dynamic:
                landscape = Landscape(assignment, self.plant.periods, clock.deadline, rng)
            ladder = self._probe(landscape, best)
            for left in range(GENERATIONS, 0, -1):
                hot = REHEAT[0] + (REHEAT[1] - REHEAT[0]) * (left - rng.random(RUNS)) / GENERATIONS
                starts = [(best.sites[: landscape.periods], disorder) for disorder in hot]
                pool += self._generation(best, starts, landscape, ladder, 0.97 / left)
                pool.append(best := self._best_of(pool))
                pool = pool[-max(1, MOST_KEPT // start.volumes.size) :]
        best = self._best_of(pool)
        polished = self._settle(best.sites, best.volumes.copy(), best.multipliers.copy(), 6)
        return self._best_of([best, polished])

    def _total(self, candidate: Candidate) -> float:
        return float(candidate.costs.sum()) + self.assignment.relocation(candidate.sites)

    def _best_of(self, pool: list[Candidate]) -> Candidate:
        sites = np.stack([candidate.sites for candidate in pool], axis=1)
        costs = np.stack([candidate.costs for candidate in pool], axis=1)
        chosen = list(enumerate(cheapest_sequence(self.assignment, list(sites), list(costs))))
        fields = "sites", "volumes", "multipliers", "costs"
        return Candidate(*(np.array([getattr(pool[k], f)[t] for t, k in chosen]) for f in fields))

    def _probe(self, landscape: Landscape, start: Candidate) -> Ladder:
        sites, seed = start.sites[: landscape.periods].copy(), int(self.rng.integers(2**62))
        weights = np.empty((landscape.periods, self.assignment.size, self.assignment.size))
        Router(self.objective).weigh(sites, start.volumes, weights)
        sweeps = min(10, 1 + self.clock.moves_left // landscape.sweep_moves // 4000)
        return self.clock.run(lambda _: landscape.probe(weights, sites, sweeps, seed), [0])[0]

    def _generation(
        self,
        parent: Candidate,
        starts: list[tuple[Ints, float]],
        landscape: Landscape,
        ladder: Ladder,
        share: float,
    ) -> list[Candidate]:
        """Anneals from each of the sites and disorders, on a share of the budget that is left."""
        round_moves = self._sweeps(landscape) * landscape.sweep_moves + self.reroute_moves
        rounds = int(share * self.clock.moves_left / round_moves / len(starts))
        runs = [
            Run(
                parent,
                sites.copy(),
                landscape,
                ladder.cooling(ladder.rung(hot), ladder.rung(COLD), max(1, rounds)),
                int(self.rng.integers(2**62)),
            )
            for sites, hot in starts
        ]
        return [result for result in self.clock.run(self._anneal, runs) if result]

    def _sweeps(self, landscape: Landscape) -> int:
        return SWEEPS_A_ROUND * (1 if landscape.periods > 1 else 3)

    def _anneal(self, run: Run) -> tuple[Candidate | None, int]:
        if self.clock.expired:
            return None, 0
        router, annealer, sites = Router(self.objective), run.landscape.annealer, run.sites
        volumes, multipliers = run.start.volumes.copy(), run.start.multipliers.copy()
        weights = np.empty((len(sites), self.assignment.size, self.assignment.size))
        sweeps, moves = np.ones(self._sweeps(run.landscape)), 0
        for index, temperature in enumerate(run.temperatures):
            router.weigh(sites, volumes, weights)
            annealer.run(weights, sites, temperature * sweeps, run.seed + index)
            router.improve(sites, volumes, multipliers, 1, SHIFTS, FIRMNESS)
            moves += annealer.moves + self.reroute_moves
            if self.clock.expired:
                break
        sites = np.tile(sites, (self.plant.periods // len(sites), 1))
        return self._settle(sites, volumes, multipliers, 1), moves

    def _settle(self, sites: Ints, volumes: Floats, multipliers: Floats, effort: int) -> Candidate:
        """Converges the flows under ever firmer capacities, then makes them feasible."""
        router = Router(self.objective)
        affordable = max(1, 100_000_000 // self.reroute_moves)
        for firmness in 1, 2, 4, 8:
            rounds = min(2 if self.clock.expired and affordable < 200 else 8 * effort, affordable)
            router.improve(sites, volumes, multipliers, rounds, 3, firmness * FIRMNESS)
        # Rounding leaves crumbs on arcs that no path uses.
        volumes[volumes < 1e-11 * self.objective.demand[:, self.plant.network.product]] = 0
        router.repair(sites, volumes)
        return Candidate(sites, volumes, multipliers, self.objective.by_period(sites, volumes))
