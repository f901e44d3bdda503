"""Layouts with their best flows and their true objective, from which a plan is put together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ddflp_core.allocation._reroute import Router
from ddflp_core.allocation.objective import Objective
from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.cost import evaluate, pair_weights, relocated
from ddflp_core.model.labels import keep_indices
from ddflp_core.model.plan import Plan
from ddflp_core.model.sequence import cheapest_sequence

SHIFTS, FIRMNESS = 4, 3.0
MOVES_AN_ARC = 3  # rerouting is charged to the budget by the time that it takes
MOST_STARTS = 40
MOST_SETTLING = 40_000_000  # moves' worth, at each firmness
# A relocation must gain this share of a duplicate's part in a period's objective. Flows between
# duplicates are found by iteration, so smaller gains are noise.
LEAST_GAIN, LEAST_GAIN_WITH_FIXED_FLOWS = 3e-4, 1e-8


class Flows(NamedTuple):
    """Of one period: the few arcs in use, and the prices of capacity that led to them."""

    arcs: Ints
    volumes: Floats
    multipliers: Floats


@dataclass(frozen=True, eq=False)
class Candidate:
    """`costs` are each period's objective, without relocation."""

    layouts: Layouts
    flows: Sequence[Flows]
    costs: Floats

    @property
    def multipliers(self) -> Floats:
        return np.array([flows.multipliers for flows in self.flows])


class Candidates:
    """Makes candidates and chooses among them. `most_relocations` is over all periods."""

    def __init__(self, objective: Objective, most_relocations: int | None = None) -> None:
        self.objective, self.plant = objective, objective.plant
        self.most_relocations, self.tie = most_relocations, 0.0
        plant = self.plant
        size = plant.network.size + plant.duplicates**2 // 2 + 200
        self.reroute_moves = MOVES_AN_ARC * size * plant.periods

    def volumes(self, candidate: Candidate) -> Floats:
        volumes = np.zeros((self.plant.periods, self.plant.network.size))
        for row, flows in zip(volumes, candidate.flows, strict=True):
            row[flows.arcs] = flows.volumes
        return volumes

    def router(self, layouts: Layouts) -> tuple[Router, Ints]:
        """For these layouts, with the sites to give it."""
        distances = np.array([self.plant.floor.between(layout) for layout in layouts], float)
        order = np.arange(self.plant.duplicates)
        return Router(self.objective, distances, order), order[None]

    def weights(self, layouts: Layouts, volumes: Floats) -> Floats:
        """What a unit of distance between duplicates costs at the margin, by [period, from, to]."""
        if not self.objective.weighs_fleet:
            return pair_weights(self.plant, volumes)
        weights = np.empty((self.plant.periods, self.plant.duplicates, self.plant.duplicates))
        router, sites = self.router(layouts)
        router.weigh(sites, volumes, weights)
        return weights

    def standing(self, layouts: Layouts, rounds: int = 40, explore: bool = True) -> Candidate:
        """The first candidate, which also sets the scale of the fleet's queue and of ties."""
        plant, objective = self.plant, self.objective
        multipliers = np.zeros((plant.periods, plant.duplicates))
        volumes = plant.network.even_split(plant.demand)
        objective.fit_fleet(layouts, volumes)
        first = np.zeros(len(plant.departments), np.int64)
        volumes = self._single_paths(first) if plant.has_flow_choice else volumes
        start = self.settled(layouts, volumes, multipliers, rounds)
        objective.fit_fleet(layouts, volumes)
        start = self.explored(start) if explore else start
        share = LEAST_GAIN if plant.has_flow_choice else LEAST_GAIN_WITH_FIXED_FLOWS
        cost = evaluate(plant, layouts, volumes)
        self.scale = (
            cost.full_travel + cost.empty_travel
        ) / plant.periods / plant.duplicates or 1.0
        self.tie = share * self.scale
        return start

    def _single_paths(self, chosen: Ints) -> Floats:
        """Every load through the chosen duplicate of each department: a sparse place to start."""
        plant, objective = self.plant, self.objective
        product, department, _ = plant.visits
        before = np.append(0, chosen[department[:-1]] * (product[1:] == product[:-1]))
        volumes = np.zeros((plant.periods, plant.network.size))
        volumes[:, objective.first_arc + before * objective.targets + chosen[department]] = (
            plant.demand[:, product]
        )
        return volumes

    def explored(self, best: Candidate) -> Candidate:
        """The same layouts, with the best flows from several starts.

        Empty travel rewards crowding the work into one corner, and each corner is a local optimum.
        """
        plant, rng = self.plant, np.random.default_rng(0)
        counts = np.diff(plant.first_duplicate)
        starts = min(
            MOST_STARTS, MOST_SETTLING // (32 * self.reroute_moves + 200_000 * plant.periods)
        )
        tried, centres = {bytes(8 * len(counts))}, rng.permutation(plant.duplicates)
        between = plant.floor.between(best.layouts[0])
        for index in range(starts if plant.has_flow_choice else 0):
            chosen = rng.integers(counts)
            if index < min(len(centres), starts // 2):  # the duplicates nearest to one of them
                spans = map(plant.duplicates_of, range(len(counts)))
                chosen = np.array([between[centres[index], span].argmin() for span in spans])
            if chosen.tobytes() not in tried:
                tried.add(chosen.tobytes())
                other = self.settled(
                    best.layouts, self._single_paths(chosen), 0 * best.multipliers, 8
                )
                best = self.best_of([best, other])
        return (
            self.best_of([best, self.moved_to(best, best.layouts, 40)]) if len(tried) > 1 else best
        )

    def affordable(self, rounds: int) -> int:
        return max(2, min(rounds, MOST_SETTLING // self.reroute_moves))

    def settled(
        self, layouts: Layouts, volumes: Floats, multipliers: Floats, rounds: int
    ) -> Candidate:
        """Converges the flows in place, under ever firmer capacities, then makes them feasible."""
        plant = self.plant
        if plant.has_flow_choice:
            router, sites = self.router(layouts)
            for firmness in 1, 2, 4, 8:
                count = min(rounds, self.affordable(rounds))
                router.improve(sites, volumes, multipliers, count, 3, firmness * FIRMNESS)
            for row, loads in zip(volumes, plant.demand, strict=True):
                used = np.flatnonzero(row)  # rounding leaves crumbs on arcs that no path uses
                row[used[row[used] < 1e-11 * loads[plant.network.product[used]]]] = 0
            router.repair(sites, volumes)
        flows = [
            Flows(used := np.flatnonzero(row), row[used], prices)
            for row, prices in zip(volumes, multipliers, strict=True)
        ]
        return Candidate(layouts, flows, self.objective.by_period(layouts, volumes))

    def moved_to(self, parent: Candidate, layouts: Layouts, rounds: int) -> Candidate:
        return self.settled(layouts, self.volumes(parent), parent.multipliers, rounds)

    def relocations(self, candidate: Candidate) -> int:
        return int(relocated(self.plant, candidate.layouts).sum())

    def total(self, candidate: Candidate) -> float:
        moved = relocated(self.plant, candidate.layouts).nonzero()[1]
        if self.most_relocations is not None and len(moved) > self.most_relocations:
            return np.inf
        return float(candidate.costs.sum() + (self.plant.rates[moved] + self.tie).sum())

    def best_of(self, pool: Sequence[Candidate]) -> Candidate:
        """The best sequence of the candidates' periods. One of them must keep to the limit."""
        layouts = np.stack([candidate.layouts for candidate in pool], axis=1)
        costs = np.stack([candidate.costs for candidate in pool], axis=1)
        chosen = cheapest_sequence(
            self.plant, list(layouts), list(costs), self.tie, self.most_relocations
        )
        periods = np.arange(len(chosen))
        flows = [pool[index].flows[period] for period, index in enumerate(chosen)]
        return Candidate(layouts[periods, chosen], flows, costs[periods, chosen])

    def plan(self, best: Candidate, start: Candidate | None, method: str) -> Plan:
        """`start` is the layout that savings are measured from."""
        plant, queues = self.plant, self.objective.queues
        initial_cost = evaluate(plant, start.layouts, self.volumes(start)) if start else None
        layouts, volumes = keep_indices(plant, best.layouts, self.volumes(best))
        return Plan(
            layouts,
            volumes,
            evaluate(plant, layouts, volumes),
            method=method,
            capacity=self.objective.rule if plant.period_length else "peak",
            initial_cost=initial_cost,
            wip_weight=self.objective.wip_weight if queues else None,
            estimated_wip=float(queues.wip(layouts, volumes).mean()) if queues else None,
        )
