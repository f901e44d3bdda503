"""The search for fixed flows: a population of annealed plans, crossed and annealed again.

Survivors must differ by a distance that shrinks to nothing as the budget is spent (Segura and
others, 2016), so the population converges just as the search ends, however long that is.
"""

import math
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.landscape import Ladder, Landscape
from ddflp_core.search.auto.symmetry import symmetries
from ddflp_core.search.meter import BudgetMeter

# Disorder at which a founder starts, between which a child starts, and at which both are quenched.
FOUNDER, CHILD, COLD = 0.28, (0.05, 0.18), 0.03
RUN_LENGTH = 0.35  # a run's sweeps, over the root of the budget's
STAGES = 20
MUTANTS = 0.15  # slow cooling can lead every run to one wide basin, past a deeper narrow one
SPREAD = 0.4  # the share of sites on which survivors must differ at first


class Member(NamedTuple):
    cost: float
    sites: Ints


def breed(
    assignment: Assignment,
    weights: Floats,
    start: Ints,
    meter: BudgetMeter,
    rng: np.random.Generator,
) -> Ints:
    """The best sites found, never worse than `start`. Weights are by [period, slot, slot]."""
    return Breeding(assignment, weights, meter, rng).search(start.copy())


class Breeding:
    def __init__(
        self, assignment: Assignment, weights: Floats, meter: BudgetMeter, rng: np.random.Generator
    ) -> None:
        self.assignment, self.weights, self.meter, self.rng = assignment, weights, meter, rng
        symmetric = np.array_equal(weights, weights.transpose(0, 2, 1))
        self.landscape = Landscape(assignment, len(weights), meter.deadline, rng, symmetric)
        self.images = symmetries(assignment)

    @property
    def sweeps_left(self) -> int:
        return self.meter.moves_left // self.landscape.sweep_moves

    def search(self, sites: Ints) -> Ints:
        meter, landscape, rng = self.meter, self.landscape, self.rng
        if self.assignment.free < 2 or not self.assignment.movable:
            return sites
        length, seed = min(30, 1 + self.sweeps_left // 2000), self._seed()
        [ladder] = meter.run(lambda _: landscape.probe(self.weights, sites, length, seed), [0])
        cost = landscape.travel(self.weights, sites) + self.assignment.relocation(sites)
        cold, population = ladder.rung(COLD), [Member(cost, sites)]
        # More budget buys longer runs, more of them and a larger population, in step.
        total = self.sweeps_left
        length = max(int(RUN_LENGTH * math.sqrt(total)), self.assignment.movable // 2, 10)
        if (size := min(24, math.isqrt(total // length // 5))) < 3:
            return min(*population, self._one_run(sites, ladder), key=lambda m: m.cost).sites
        starts = [(self._random_sites(), ladder.rung(FOUNDER)) for _ in range(size)]
        while (sweeps := min(length, self.sweeps_left // size)) >= 10:
            tasks = [
                (s, ladder.cooling(hot, min(hot, cold), sweeps), self._seed()) for s, hot in starts
            ]
            population = self._survivors(population + meter.run(self._anneal, tasks), size)
            hottest = rng.integers(ladder.rung(CHILD[0]), ladder.rung(CHILD[1]) + 1, size)
            starts = [(self._child(population, i), int(hot)) for i, hot in enumerate(hottest)]
            for index in np.flatnonzero(rng.random(size) < MUTANTS):
                starts[index] = self._shaken(starts[index][0]), int(rng.integers(cold + 1))
        return population[0].sites

    def _one_run(self, sites: Ints, ladder: Ladder) -> Member:
        """For a budget too small to breed. Each stage is sized afresh, so the run ends cold."""
        sites, stages = sites.copy(), min(STAGES, max(1, self.sweeps_left))
        temperatures = ladder.cooling(ladder.rung(CHILD[1]), ladder.rung(COLD), stages)
        members: list[Member] = []
        for left, temperature in zip(range(stages, 0, -1), temperatures, strict=True):
            stage = np.full(max(1, self.sweeps_left // left), temperature)
            members += self.meter.run(self._anneal, [(sites, stage, self._seed())])
            if self.meter.expired:
                break
        return min(members, key=lambda member: member.cost)

    def _seed(self) -> int:
        return int(self.rng.integers(2**62))

    def _random_sites(self) -> Ints:
        return np.tile(self.assignment.random_sites(self.rng, 1), (len(self.weights), 1))

    def _shaken(self, sites: Ints) -> Ints:
        """With some sites exchanged at random, alike in every period."""
        free, rearranged = self.assignment.free, np.arange(self.assignment.size)
        chosen = self.rng.permutation(free)[: self.rng.integers(free // 5, free) + 1]
        rearranged[chosen] = np.roll(chosen, 1)
        return rearranged[sites]

    def _anneal(self, task: tuple[Ints, Floats, int]) -> tuple[Member, int]:
        annealer = self.landscape.annealer
        annealer.run(self.weights, *task)
        return Member(annealer.best_cost, annealer.best_sites), annealer.moves

    def _survivors(self, members: list[Member], size: int) -> list[Member]:
        """The best first, then the best of those far enough from all that are chosen."""
        members.sort(key=lambda member: member.cost)
        placed = np.array([m.sites[:, : self.assignment.movable].ravel() for m in members])
        wanted = max(1.0, SPREAD * placed.shape[1] * (1 - self.meter.used / 0.9))
        chosen, nearest = [0], np.full(len(members), placed.shape[1])
        while len(chosen) < min(size, len(members)):
            images = self.images[:, placed[chosen[-1]]]
            nearest = np.minimum(nearest, (placed[:, None] != images).sum(axis=2).min(axis=1))
            far = np.flatnonzero(nearest >= wanted)
            chosen.append(int(far[0] if len(far) else nearest.argmax()))
        return [members[index] for index in chosen]

    def _child(self, population: list[Member], index: int) -> Ints:
        """One parent, with a region of the floor or the later periods taken from another."""
        rng, assignment, count = self.rng, self.assignment, len(population)
        child = population[index].sites
        images = self.images[:, population[(index + rng.integers(1, count)) % count].sites]
        other = images[(images != child).sum(axis=(1, 2)).argmin()]
        if len(child) > 1 and not assignment.has_immovable and rng.random() < 0.25:
            cut = rng.integers(1, len(child))
            return np.concatenate([child[:cut], other[cut:]])
        free = assignment.free
        inside = np.zeros(assignment.size, dtype=bool)
        nearby = np.argsort(assignment.distances[rng.integers(free), :free], kind="stable")
        inside[nearby[: rng.integers(free // 4, free // 2 + 1) + 1]] = True
        if assignment.has_immovable:  # one rearrangement for all periods keeps them in place
            rearranged = np.empty(assignment.size, dtype=np.int64)
            rearranged[child[0]] = _graft(child[0], other[0], inside)
            return rearranged[child]
        return np.array(
            [_graft(own, theirs, inside) for own, theirs in zip(child, other, strict=True)]
        )


def _graft(own: Ints, other: Ints, inside: np.ndarray) -> Ints:
    """Partially mapped crossover: `other` holds inside the region, and `own` where it can."""
    sites, theirs = own.tolist(), other.tolist()
    occupant = np.argsort(own).tolist()
    for slot in np.flatnonzero(inside[other]).tolist():
        here, there = sites[slot], theirs[slot]
        displaced = occupant[there]
        sites[slot], sites[displaced] = there, here
        occupant[there], occupant[here] = slot, displaced
    return np.array(sites)
