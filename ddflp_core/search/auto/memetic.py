"""A memetic search for fixed flows: a population of annealed plans, crossed and annealed again.

Survivors must differ by a distance that shrinks to nothing as the budget is spent (Segura and
others, 2016), so the population converges just as the search ends, however long that is.
"""

import math
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.sequence import PROHIBITIVE_RATE
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.annealing import Annealing, Ladder
from ddflp_core.search.auto.symmetry import symmetries
from ddflp_core.search.kernels import kernel_seed
from ddflp_core.search.meter import BudgetMeter

# Temperatures, as the disorder that they cause.
FIRST_GENERATION_HOT = 0.28  # at which a random layout starts
CHILD_LEAST_HOT, CHILD_MOST_HOT = 0.05, 0.18  # between which a child starts
COLD = 0.03  # from which every run is quenched

# More budget buys longer runs, more of them and a larger population, in step.
RUN_LENGTH = 0.35  # a run's sweeps, over the root of the budget's
LEAST_SWEEPS = 10  # of a run
GENERATIONS_AN_INDIVIDUAL = 5  # the generations, over the size of the population
LEAST_POPULATION, MOST_POPULATION = 3, 24
SINGLE_RUN_STAGES = 20  # temperatures of the one run that a smaller budget buys
BUDGET_A_PROBE_SWEEP = 2000  # sweeps of the budget that buy one more at each probed temperature
MOST_PROBE_SWEEPS = 30

MUTATION_RATE = 0.15  # slow cooling can lead every run to one wide basin, past a deeper narrow one
PERIOD_CROSSOVER_RATE = 0.25  # how often a child takes later periods, and not a region
DIVERSITY = 0.4  # the share of sites on which survivors must differ at first
DIVERSITY_ENDS = 0.9  # the share of the budget by which that has shrunk to nothing


class Individual(NamedTuple):
    """Sites by [period, slot], and their cost."""

    cost: float
    sites: Ints


class Run(NamedTuple):
    """An annealing run that is still to be made: a sweep at each temperature, from these sites."""

    sites: Ints
    temperatures: Floats
    seed: int


class MemeticSearch:
    """Searches for the cheapest sites under weights by [period, slot, slot]."""

    def __init__(
        self, assignment: Assignment, weights: Floats, meter: BudgetMeter, rng: np.random.Generator
    ) -> None:
        self.assignment, self.weights, self.meter, self.rng = assignment, weights, meter, rng
        symmetric = np.array_equal(weights, weights.transpose(0, 2, 1))
        self.annealing = Annealing(assignment, len(weights), meter.deadline, rng, symmetric)
        self.symmetries = symmetries(assignment)

    @property
    def sweeps_left(self) -> int:
        return self.meter.moves_left // self.annealing.sweep_moves

    def search(self, start: Ints) -> Ints:
        """Returns the best sites found in the meter's stage, which are no worse than `start`."""
        sites, annealing = start.copy(), self.annealing
        if not self.assignment.has_choice:
            return sites
        sweeps = min(MOST_PROBE_SWEEPS, 1 + self.sweeps_left // BUDGET_A_PROBE_SWEEP)
        seed = kernel_seed(self.rng)
        ladder = self.meter.run_one(lambda: annealing.probe(self.weights, sites, sweeps, seed))
        cost = annealing.travel(self.weights, sites) + self.assignment.relocation(sites)
        first = Individual(cost, sites)
        total = self.sweeps_left
        length = max(int(RUN_LENGTH * math.sqrt(total)), self.assignment.movable // 2, LEAST_SWEEPS)
        size = min(MOST_POPULATION, math.isqrt(total // length // GENERATIONS_AN_INDIVIDUAL))
        if size < LEAST_POPULATION:
            return _cheapest([first, self._single_run(sites, ladder)]).sites
        return self._evolve(first, ladder, size, length).sites

    def _evolve(self, first: Individual, ladder: Ladder, size: int, length: int) -> Individual:
        """Returns the best of generations of `size` runs, each of `length` sweeps."""
        population, cold = [first], ladder.rung(COLD)
        hottest, periods = ladder.rung(FIRST_GENERATION_HOT), len(self.weights)
        starts = [(self.assignment.random_plan(self.rng, periods), hottest) for _ in range(size)]
        while (sweeps := min(length, self.sweeps_left // size)) >= LEAST_SWEEPS:
            runs = [
                Run(sites, ladder.cooling(hot, min(hot, cold), sweeps), kernel_seed(self.rng))
                for sites, hot in starts
            ]
            population = self._survivors(population + self.meter.run(self._anneal, runs), size)
            starts = self._offspring(population, ladder)
        return population[0]

    def _single_run(self, start: Ints, ladder: Ladder) -> Individual:
        """Returns the best of one run. Each stage is sized afresh, so that the run ends cold."""
        sites, stages = start.copy(), min(SINGLE_RUN_STAGES, max(1, self.sweeps_left))
        temperatures = ladder.cooling(ladder.rung(CHILD_MOST_HOT), ladder.rung(COLD), stages)
        found: list[Individual] = []
        for stages_left, temperature in zip(range(stages, 0, -1), temperatures, strict=True):
            stage = np.full(max(1, self.sweeps_left // stages_left), temperature)
            found += self.meter.run(self._anneal, [Run(sites, stage, kernel_seed(self.rng))])
            if self.meter.expired:
                break
        return _cheapest(found)

    def _anneal(self, run: Run) -> tuple[Individual, int]:
        """Makes the run. Returns the best that it passed, and its moves."""
        annealer = self.annealing.annealer
        annealer.run(self.weights, run.sites, run.temperatures, run.seed)
        return Individual(annealer.best_cost, annealer.best_sites), annealer.moves

    def _survivors(self, population: list[Individual], size: int) -> list[Individual]:
        """Returns the best, then in turn the best of those far enough from all that are chosen."""
        ranked = sorted(population, key=lambda individual: individual.cost)
        placed = np.array([each.sites[:, : self.assignment.movable].ravel() for each in ranked])
        wanted = max(1.0, DIVERSITY * placed.shape[1] * (1 - self.meter.used / DIVERSITY_ENDS))
        chosen, nearest = [0], np.full(len(ranked), placed.shape[1])
        while len(chosen) < min(size, len(ranked)):
            images = self.symmetries[:, placed[chosen[-1]]]
            nearest = np.minimum(nearest, (placed[:, None] != images).sum(axis=2).min(axis=1))
            far = np.flatnonzero(nearest >= wanted)
            chosen.append(int(far[0] if len(far) else nearest.argmax()))
        return [ranked[index] for index in chosen]

    def _offspring(self, population: list[Individual], ladder: Ladder) -> list[tuple[Ints, int]]:
        """Returns a child of each individual, with the rung at which its annealing starts."""
        rng, size = self.rng, len(population)
        rungs = rng.integers(ladder.rung(CHILD_LEAST_HOT), ladder.rung(CHILD_MOST_HOT) + 1, size)
        children = [self._child(population, index) for index in range(size)]
        for index in np.flatnonzero(rng.random(size) < MUTATION_RATE):
            children[index] = self._mutated(children[index])
            rungs[index] = rng.integers(ladder.rung(COLD) + 1)
        if self.assignment.plant.has_changes:
            pairs = zip(children, population, strict=True)
            children = [c if self._is_possible(c) else parent.sites.copy() for c, parent in pairs]
        return list(zip(children, rungs.tolist(), strict=True))

    def _is_possible(self, sites: Ints) -> bool:
        """Returns whether nothing has moved that is fixed or immovable."""
        assignment = self.assignment
        return assignment.keeps_pins(sites) and assignment.relocation(sites) < PROHIBITIVE_RATE

    def _mutated(self, sites: Ints) -> Ints:
        """Returns the sites with a fifth or more exchanged at random, alike in every period."""
        free, rearranged = self.assignment.free, np.arange(self.assignment.size)
        chosen = self.rng.permutation(free)[: self.rng.integers(free // 5, free) + 1]
        rearranged[chosen] = np.roll(chosen, 1)
        return rearranged[sites]

    def _child(self, population: list[Individual], index: int) -> Ints:
        """Returns one parent's sites, with a region or the later periods taken from another."""
        rng, assignment, size = self.rng, self.assignment, len(population)
        parent = population[index].sites
        mate = population[(index + rng.integers(1, size)) % size].sites
        images = self.symmetries[:, mate]
        donor = images[(images != parent).sum(axis=(1, 2)).argmin()]
        may_cut = len(parent) > 1 and not assignment.has_immovable
        if may_cut and rng.random() < PERIOD_CROSSOVER_RATE:
            cut = rng.integers(1, len(parent))
            return np.concatenate([parent[:cut], donor[cut:]])
        region = self._random_region()
        if assignment.has_immovable:  # one rearrangement for all periods keeps them in place
            rearranged = np.empty(assignment.size, dtype=np.int64)
            rearranged[parent[0]] = _crossover(parent[0], donor[0], region)
            return rearranged[parent]
        return np.array([_crossover(*pair, region) for pair in zip(parent, donor, strict=True)])

    def _random_region(self) -> np.ndarray:
        """Returns a mask of the quarter to half of the free sites that are nearest to one."""
        free, rng = self.assignment.free, self.rng
        nearby = np.argsort(self.assignment.distances[rng.integers(free), :free], kind="stable")
        region = np.zeros(self.assignment.size, dtype=bool)
        region[nearby[: rng.integers(free // 4, free // 2 + 1) + 1]] = True
        return region


def _cheapest(individuals: list[Individual]) -> Individual:
    return min(individuals, key=lambda individual: individual.cost)


def _crossover(parent: Ints, donor: Ints, region: np.ndarray) -> Ints:
    """Returns the donor's sites inside the region, and the parent's where they can be kept.

    This is the partially mapped crossover.
    """
    sites, donated = parent.tolist(), donor.tolist()
    occupant = np.argsort(parent).tolist()
    for slot in np.flatnonzero(region[donor]).tolist():
        here, there = sites[slot], donated[slot]
        displaced = occupant[there]
        sites[slot], sites[displaced] = there, here
        occupant[there], occupant[here] = slot, displaced
    return np.array(sites)
