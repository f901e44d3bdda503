"""The search for layouts and flows together: a few sweeps of annealing, then rerouting, in turn.

One layout for all periods comes first, from several random starts. The best is then reheated again
and again with the periods free to differ, and dynamic programming picks the best of each period.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ddflp_core.allocation._reroute import Router
from ddflp_core.allocation.candidates import FIRMNESS, SHIFTS, Candidate, Candidates
from ddflp_core.allocation.objective import Objective
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.landscape import Ladder, Landscape
from ddflp_core.search.meter import BudgetMeter

STATIC_SHARE, STATIC_RUNS, GENERATIONS, RUNS = 0.33, 6, 5, 2
STATIC_HOT, REHEAT, COLD = 0.45, (0.15, 0.45), 0.04  # as disorder
SWEEPS_A_ROUND, SETTLING_ROUNDS = 2, 8
LEAST_ROUNDS, ROUNDS_A_DUPLICATE = 60, 3  # of a run; with fewer to spend, there are fewer runs
# Where rerouting takes nearly all the time, most of the search is for the mean period alone.
MANY_ARCS, MEAN_SHARE, GENTLE_REHEAT = 20_000, 0.85, (0.03, 0.1)
QUENCH = 40  # sweeps, in which the toll brings the relocations within their limit


@dataclass(frozen=True, eq=False)
class Run:
    parent: Candidate
    sites: Ints
    landscape: Landscape
    temperatures: Floats
    seed: int
    seconds: float


class JointSearch:
    def __init__(
        self,
        candidates: Candidates,
        assignment: Assignment,
        meter: BudgetMeter,
        rng: np.random.Generator,
    ) -> None:
        self.candidates, self.assignment, self.meter, self.rng = candidates, assignment, meter, rng
        self.plant, self.reroute_moves = assignment.plant, candidates.reroute_moves

    def search(self, start: Candidate) -> list[Candidate]:
        """All that was found."""
        meter, assignment, rng = self.meter, self.assignment, self.rng
        landscape = Landscape(assignment, 1, meter.deadline, rng)
        is_dynamic = self.plant.periods > 1 and not self.plant.immovable
        if self.plant.periods > 1 and self.plant.network.size > MANY_ARCS:
            pool = [start, self._for_mean_demand(start)]
            reheat = GENTLE_REHEAT
        else:
            count = max(1, int(self._plenty(landscape) * STATIC_RUNS))
            starts = [(assignment.random_sites(rng, 1), STATIC_HOT) for _ in range(count)]
            if assignment.existing is not None:
                starts[0] = assignment.existing[None], STATIC_HOT
            ladder = self._probe(landscape, start)
            share = STATIC_SHARE if count > 1 or is_dynamic else 2 * STATIC_SHARE
            pool, reheat = (
                [start, *self._generation(start, starts, landscape, ladder, share)],
                REHEAT,
            )
        best = min(pool, key=self.candidates.total)
        if is_dynamic:
            landscape = Landscape(assignment, self.plant.periods, meter.deadline, rng)
        if meter.expired or meter.moves_left < self._settling_moves + 8 * self.reroute_moves:
            return pool
        plenty = self._plenty(landscape) / (1 - STATIC_SHARE)
        ladder = self._probe(landscape, best)
        generations = min(GENERATIONS, max(1, round(plenty * GENERATIONS)))
        width = RUNS if plenty > 0.2 else 1
        for left in range(generations, 0, -1):
            if meter.expired:
                break
            hot = reheat[0] + (reheat[1] - reheat[0]) * (left - rng.random(width)) / GENERATIONS
            sites = assignment.encode(best.layouts[: landscape.periods])
            pool += self._generation(
                best, [(sites, h) for h in hot], landscape, ladder, 0.97 / left
            )
            pool.append(best := self.candidates.best_of(pool))
        return pool

    def _plenty(self, landscape: Landscape) -> float:
        """The share of the usual number of runs that the budget allows at their full length."""
        rounds = self.meter.moves_left / self._round_moves(landscape)
        length = max(LEAST_ROUNDS, ROUNDS_A_DUPLICATE * self.plant.duplicates)
        return min(1.0, rounds / length / (STATIC_RUNS + GENERATIONS * RUNS))

    def _for_mean_demand(self, start: Candidate) -> Candidate:
        """One layout for all periods, from a plant that has one period to reroute."""
        plant, own, periods = self.plant, self.candidates, self.plant.periods
        mean = replace(
            plant,
            products=tuple(replace(p, demand=(sum(p.demand) / periods,)) for p in plant.products),
            departments=tuple(
                replace(d, relocation_cost=d.relocation_cost / periods) for d in plant.departments
            ),
            period_names=(),
        )
        limit, objective = own.most_relocations, own.objective
        candidates = Candidates(Objective(mean, objective.rule, objective.wip_weight), limit)
        assignment = Assignment(mean, limit, self.assignment.least_rate / periods)
        outer = self.meter.stage
        with self.meter.within_stage():
            self.meter.begin_stage(MEAN_SHARE)
        first = candidates.standing(start.layouts[:1], rounds=2, explore=False)
        best = candidates.best_of(
            JointSearch(candidates, assignment, self.meter, self.rng).search(first)
        )
        self.meter.stage = outer
        shares = plant.demand / np.where(mean.demand > 0, mean.demand, 1)
        volumes = shares.take(plant.network.product, axis=1) * candidates.volumes(best)
        layouts = np.tile(best.layouts, (periods, 1))
        multipliers = np.tile(best.multipliers, (periods, 1))
        return own.settled(layouts, volumes, multipliers, 1 if self.meter.expired else 2)

    def _router(self) -> Router:
        return Router(
            self.candidates.objective, self.assignment.distances[None], self.assignment.slot
        )

    def _probe(self, landscape: Landscape, start: Candidate) -> Ladder:
        sites = self.assignment.encode(start.layouts[: landscape.periods])
        seed = int(self.rng.integers(2**62))
        weights = np.empty((landscape.periods, self.assignment.size, self.assignment.size))
        self._router().weigh(sites, self.candidates.volumes(start), weights)
        sweeps = min(10, 1 + self.meter.moves_left // landscape.sweep_moves // 4000)
        return self.meter.run(lambda _: landscape.probe(weights, sites, sweeps, seed), [0])[0]

    def _generation(
        self,
        parent: Candidate,
        starts: list[tuple[Ints, float]],
        landscape: Landscape,
        ladder: Ladder,
        share: float,
    ) -> list[Candidate]:
        """Anneals from each of the sites and disorders, on a share of the budget that is left."""
        moves = share * self.meter.moves_left / len(starts) - self._settling_moves
        rounds = max(1, int(moves / self._round_moves(landscape)))
        seconds = (
            share * self.meter.seconds_left / math.ceil(len(starts) / self.meter.budget.threads)
        )
        if self.meter.budget.seconds and not self.meter.budget.moves:  # the time alone decides
            rounds = max(4 * rounds, 200)
        runs = [
            Run(
                parent,
                sites.copy(),
                landscape,
                ladder.cooling(ladder.rung(hot), ladder.rung(COLD), rounds),
                int(self.rng.integers(2**62)),
                seconds,
            )
            for sites, hot in starts
        ]
        return [result for result in self.meter.run(self._anneal, runs) if result]

    def _sweeps(self, landscape: Landscape) -> int:
        """Where rerouting takes long, more sweeps between are nearly free."""
        least = SWEEPS_A_ROUND * (1 if landscape.periods > 1 else 3)
        return max(least, self.reroute_moves // landscape.sweep_moves // 16)

    def _round_moves(self, landscape: Landscape) -> int:
        return self._sweeps(landscape) * landscape.sweep_moves + self.reroute_moves

    @property
    def _settling_moves(self) -> int:
        return 3 * self.candidates.affordable(SETTLING_ROUNDS) * self.reroute_moves

    def _anneal(self, run: Run) -> tuple[Candidate | None, int]:
        if self.meter.expired:
            return None, 0
        router, annealer, sites = self._router(), run.landscape.annealer, run.sites
        volumes, multipliers = self.candidates.volumes(run.parent), run.parent.multipliers
        weights = np.empty((len(sites), self.assignment.size, self.assignment.size))
        sweeps, moves = np.ones(self._sweeps(run.landscape)), self._settling_moves
        annealer.first_toll = 0
        index, began, done = 0, self.meter.seconds, 0
        while index < len(run.temperatures):
            temperature = run.temperatures[index]
            router.weigh(sites, volumes, weights)
            annealer.run(weights, sites, temperature * sweeps, run.seed + index)
            annealer.first_toll = annealer.toll
            router.improve(sites, volumes, multipliers, 1, SHIFTS, FIRMNESS)
            moves += annealer.moves + self.reroute_moves
            if self.meter.expired:
                break
            # Under a time limit, temperatures are skipped so as to end cold and in time.
            done, spent = done + 1, self.meter.seconds - began
            left = run.seconds - spent * self._settling_moves / self.reroute_moves / done
            index = max(
                index + 1, int(len(run.temperatures) * spent / max(left, run.seconds / 2, 1e-9))
            )
        if self.assignment.most_relocations is not None:
            annealer.run(weights, sites, np.zeros(QUENCH), run.seed)
            sites = annealer.best_sites
        annealer.first_toll = 0
        layouts = self.assignment.decode(np.tile(sites, (self.plant.periods // len(sites), 1)))
        rounds = 1 if self.meter.expired else SETTLING_ROUNDS
        return self.candidates.settled(layouts, volumes, multipliers, rounds), moves
