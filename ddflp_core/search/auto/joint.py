"""The search for layouts and flows together: a few sweeps of annealing, then rerouting, in turn.

One layout for all periods comes first, from several random starts. The best is then reheated again
and again with the periods free to differ, and dynamic programming picks the best of each period.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ddflp_core.allocation._reroute import Rerouter
from ddflp_core.allocation.candidates import (
    LEAST_ROUNDS,
    PENALTY_FACTOR,
    SEARCH_SHIFTS,
    USUAL_ROUNDS,
    Candidate,
    Evaluator,
)
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.cost import rating_weights
from ddflp_core.model.plant import Plant
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.annealing import Annealing, Ladder
from ddflp_core.search.kernels import kernel_seed
from ddflp_core.search.meter import BudgetMeter

# How the budget is divided. Where it cannot pay for all these runs at full length, there are fewer.
STATIC_SHARE = 0.33  # for one layout that serves all periods
STATIC_RUNS = 6
GENERATIONS = 5  # of reheating
RUNS_A_GENERATION = 2
SCARCE = 0.2  # if no more than this share of the runs is affordable, a generation has one
REHEATING_SHARE = 0.97  # of what the static runs leave

# Temperatures, as the disorder that they cause.
STATIC_HOT = 0.45  # at which a static run starts
REHEAT = 0.15, 0.45  # at which the last generation starts, and the first
COLD = 0.04  # from which every run is quenched

# A round is some sweeps of annealing and one rerouting.
DYNAMIC_SWEEPS = 2  # in a round, at least
STATIC_SWEEPS = 6  # the same for one layout, whose sweeps are cheaper
SWEEPING_RATIO = 16  # more sweeps are made while rerouting takes this many times as long
FULL_LENGTH_ROUNDS = 60  # of a run, at least
ROUNDS_A_DUPLICATE = 3  # of a run on a larger plant
TIMED_SURPLUS = 4  # under a time limit, a run plans this many times its forecast of rounds
LEAST_TIMED_ROUNDS = 200  # and at least these; it skips those for which there is no time
CONVERGING_CHARGE = 3  # rounds that are charged for each round of converging a run's flows
QUENCH_SWEEPS = 40  # in which the penalty brings the relocations within their limit
BUDGET_A_PROBE_SWEEP = 4000  # sweeps of the budget that buy one more at each probed temperature
MOST_PROBE_SWEEPS = 10

# Where rerouting takes nearly all the time, most of the search is for the mean period alone.
MANY_ARCS = 20_000
MEAN_PERIOD_SHARE = 0.85  # of the budget
GENTLE_REHEAT = 0.03, 0.1  # in place of REHEAT, after that search


class Start(NamedTuple):
    """The sites from which a run starts, and the disorder to which it heats them."""

    sites: Ints
    disorder: float


@dataclass(frozen=True, eq=False)
class Run:
    """A run that is still to be made: a round at each temperature, from the parent's flows."""

    parent: Candidate
    sites: Ints
    annealing: Annealing
    temperatures: Floats
    seed: int
    seconds: float


class JointSearch:
    """Searches a plant with a choice of flows, in the meter's present stage."""

    def __init__(
        self,
        evaluator: Evaluator,
        assignment: Assignment,
        meter: BudgetMeter,
        rng: np.random.Generator,
    ) -> None:
        self.evaluator, self.assignment, self.meter, self.rng = evaluator, assignment, meter, rng
        self.plant, self.reroute_moves = assignment.plant, evaluator.reroute_moves
        self.is_dynamic = self.plant.periods > 1 and not self.plant.immovable
        rounds = evaluator.affordable_rounds(USUAL_ROUNDS)
        self.converging_moves = CONVERGING_CHARGE * rounds * self.reroute_moves

    def search(self, start: Candidate) -> list[Candidate]:
        """Returns all the candidates that were found, and `start`."""
        meter, plant, least_periods = self.meter, self.plant, self.assignment.least_periods
        annealing = Annealing(self.assignment, least_periods, meter.deadline, self.rng)
        if plant.periods > least_periods and plant.network.size > MANY_ARCS:
            pool, reheat = [start, self._for_mean_period(start)], GENTLE_REHEAT
        else:
            pool, reheat = [start, *self._static_runs(start, annealing)], REHEAT
        if self.is_dynamic:
            annealing = Annealing(self.assignment, plant.periods, meter.deadline, self.rng)
        shortest_run = self.converging_moves + USUAL_ROUNDS * self.reroute_moves
        if not meter.expired and meter.moves_left >= shortest_run:
            self._reheat(pool, annealing, *reheat)
        return pool

    def _static_runs(self, start: Candidate, annealing: Annealing) -> list[Candidate]:
        """Returns candidates with one layout for all periods, from random ones and the existing."""
        count = max(1, int(self._affordable_share(annealing) * STATIC_RUNS))
        assignment, periods = self.assignment, annealing.periods
        starts = [
            Start(assignment.random_plan(self.rng, periods), STATIC_HOT) for _ in range(count)
        ]
        if assignment.existing is not None:
            starts[0] = Start(assignment.encode(start.layouts[:periods]), STATIC_HOT)
        ladder = self._probe(annealing, start)
        share = STATIC_SHARE if count > 1 or self.is_dynamic else 2 * STATIC_SHARE
        return self._generation(start, starts, annealing, ladder, share)

    def _reheat(
        self, pool: list[Candidate], annealing: Annealing, least: float, most: float
    ) -> None:
        """Adds generations to the pool, each of which reheats the best so far a little less."""
        best = min(pool, key=self.evaluator.total)
        affordable = self._affordable_share(annealing) / (1 - STATIC_SHARE)
        ladder = self._probe(annealing, best)
        generations = min(GENERATIONS, max(1, round(affordable * GENERATIONS)))
        runs = RUNS_A_GENERATION if affordable > SCARCE else 1
        for left in range(generations, 0, -1):
            if self.meter.expired:
                break
            disorders = least + (most - least) * (left - self.rng.random(runs)) / GENERATIONS
            sites = self.assignment.encode(best.layouts[: annealing.periods])
            starts = [Start(sites, disorder) for disorder in disorders]
            pool += self._generation(best, starts, annealing, ladder, REHEATING_SHARE / left)
            best = self.evaluator.best_of(pool)
            pool.append(best)

    def _for_mean_period(self, start: Candidate) -> Candidate:
        """Returns one layout for all periods, found on a plant that has one period to reroute."""
        plant, periods = self.plant, self.plant.periods
        mean = _mean_period(plant)
        evaluator = self.evaluator.for_plant(mean)
        assignment = Assignment(mean, evaluator.options, self.assignment.least_rate / periods)
        outer = self.meter.stage
        with self.meter.within_stage():
            self.meter.begin_stage(MEAN_PERIOD_SHARE)
        first = evaluator.initial(start.layouts[:1], LEAST_ROUNDS, multistart=False)
        pool = JointSearch(evaluator, assignment, self.meter, self.rng).search(first)
        best = evaluator.best_of(pool)
        self.meter.stage = outer
        shares = plant.demand / np.where(mean.demand > 0, mean.demand, 1)
        volumes = shares.take(plant.network.product, axis=1) * evaluator.volumes(best)
        layouts = np.tile(best.layouts, (periods, 1))
        multipliers = np.tile(best.multipliers, (periods, 1))
        rounds = 1 if self.meter.expired else LEAST_ROUNDS
        return self.evaluator.converge(layouts, volumes, multipliers, rounds)

    def _affordable_share(self, annealing: Annealing) -> float:
        """Returns the share of the usual number of runs that the budget allows at full length."""
        rounds = self.meter.moves_left / self._round_moves(annealing)
        length = max(FULL_LENGTH_ROUNDS, ROUNDS_A_DUPLICATE * self.plant.duplicates)
        return min(1.0, rounds / length / (STATIC_RUNS + GENERATIONS * RUNS_A_GENERATION))

    def _sweeps(self, annealing: Annealing) -> int:
        """Returns the sweeps in a round. Where rerouting takes long, more are nearly free."""
        least = DYNAMIC_SWEEPS if annealing.periods > 1 else STATIC_SWEEPS
        return max(least, self.reroute_moves // annealing.sweep_moves // SWEEPING_RATIO)

    def _round_moves(self, annealing: Annealing) -> int:
        return self._sweeps(annealing) * annealing.sweep_moves + self.reroute_moves

    def _rerouter(self) -> Rerouter:
        assignment = self.assignment
        return Rerouter(self.evaluator.objective, assignment.distances[None], assignment.slot)

    def _weights(self, rerouter: Rerouter, sites: Ints, volumes: Floats) -> Floats:
        """Returns the price of distance by [period, slot, slot]. One row sums the periods."""
        weights = np.empty((len(sites), self.assignment.size, self.assignment.size))
        rerouter.fill_weights(sites, volumes, weights)
        if self.plant.ratings:
            ratings = self.assignment.slot_weights(rating_weights(self.plant))
            weights += ratings if len(sites) > 1 else ratings.sum(axis=0)
        return weights

    def _probe(self, annealing: Annealing, start: Candidate) -> Ladder:
        """Returns the ladder of temperatures, measured under the flows of `start`."""
        sites = self.assignment.encode(start.layouts[: annealing.periods])
        seed = kernel_seed(self.rng)
        weights = self._weights(self._rerouter(), sites, self.evaluator.volumes(start))
        sweeps_left = self.meter.moves_left // annealing.sweep_moves
        sweeps = min(MOST_PROBE_SWEEPS, 1 + sweeps_left // BUDGET_A_PROBE_SWEEP)
        return self.meter.run_one(lambda: annealing.probe(weights, sites, sweeps, seed))

    def _generation(
        self,
        parent: Candidate,
        starts: list[Start],
        annealing: Annealing,
        ladder: Ladder,
        share: float,
    ) -> list[Candidate]:
        """Returns the results of a run from each start, on a share of the budget that is left."""
        meter, budget = self.meter, self.meter.budget
        moves = share * meter.moves_left / len(starts) - self.converging_moves
        rounds = max(1, int(moves / self._round_moves(annealing)))
        seconds = share * meter.seconds_left / math.ceil(len(starts) / budget.threads)
        if budget.seconds and not budget.moves:  # the time alone decides
            rounds = max(TIMED_SURPLUS * rounds, LEAST_TIMED_ROUNDS)
        runs = []
        for sites, disorder in starts:
            temperatures = ladder.cooling(ladder.rung(disorder), ladder.rung(COLD), rounds)
            seed = kernel_seed(self.rng)
            runs.append(Run(parent, sites.copy(), annealing, temperatures, seed, seconds))
        return [result for result in meter.run(self._anneal, runs) if result]

    def _anneal(self, run: Run) -> tuple[Candidate | None, int]:
        """Makes the run. Returns its result, unless the time is up already, and its moves."""
        if self.meter.expired:
            return None, 0
        rerouter, annealer, sites = self._rerouter(), run.annealing.annealer, run.sites
        volumes, multipliers = self.evaluator.volumes(run.parent), run.parent.multipliers
        sweeps, moves = self._sweeps(run.annealing), self.converging_moves
        annealer.first_penalty = 0
        index, done, began = 0, 0, self.meter.seconds
        while index < len(run.temperatures):
            weights = self._weights(rerouter, sites, volumes)
            annealer.run(weights, sites, np.full(sweeps, run.temperatures[index]), run.seed + index)
            annealer.first_penalty = annealer.penalty
            rerouter.improve(sites, volumes, multipliers, 1, SEARCH_SHIFTS, PENALTY_FACTOR)
            moves += annealer.moves + self.reroute_moves
            if self.meter.expired:
                break
            done += 1
            index = max(index + 1, self._round_due(run, done, self.meter.seconds - began))
        if self.evaluator.options.max_relocations is not None:
            annealer.run(weights, sites, np.zeros(QUENCH_SWEEPS), run.seed)
            sites = annealer.best_sites
        annealer.first_penalty = 0
        rounds = 1 if self.meter.expired else USUAL_ROUNDS
        layouts = self.assignment.decode_all_periods(sites)
        return self.evaluator.converge(layouts, volumes, multipliers, rounds), moves

    def _round_due(self, run: Run, done: int, spent: float) -> int:
        """Returns the round at which a run must be by now, to end cold within its time limit."""
        converging = spent * self.converging_moves / self.reroute_moves / done
        allowed = max(run.seconds - converging, run.seconds / 2, 1e-9)
        return int(len(run.temperatures) * spent / allowed)


def _mean_period(plant: Plant) -> Plant:
    """Returns a plant of one period, with the mean demand and its share of relocation costs."""
    periods = plant.periods
    return replace(
        plant,
        products=tuple(replace(p, demand=(sum(p.demand) / periods,)) for p in plant.products),
        departments=tuple(
            replace(d, relocation_cost=d.relocation_cost / periods) for d in plant.departments
        ),
        period_names=(),
    )
