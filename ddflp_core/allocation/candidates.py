"""Layouts with their best flows and their true objective, from which a plan is put together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ddflp_core.allocation._reroute import Rerouter
from ddflp_core.allocation.objective import Objective, Traffic
from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.cost import evaluate, rating_weights, relocated, trip_weights
from ddflp_core.model.numbering import renumber_duplicates
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.sequence import cheapest_sequence
from ddflp_core.options import SolveOptions

# A round of rerouting shifts each product's loads between paths a few times.
SEARCH_SHIFTS = 4  # in a round between sweeps of annealing
CONVERGING_SHIFTS = 3  # in a round on layouts that no longer change
PENALTY_FACTOR = 3.0  # on work above capacity, during a search
PENALTY_STEPS = 1, 2, 4, 8  # multiples of that factor, under which flows converge in turn
USUAL_ROUNDS = 8  # under each of them, for a candidate among many
THOROUGH_ROUNDS = 40  # for the first candidate, and the winner of several starts
LEAST_ROUNDS = 2  # however large the plant
MOST_STARTS = 40  # from which the flows of a given layout are sought
CRUMB = 1e-11  # a share of a product's demand that rounding leaves on arcs which no path uses

# Rerouting is charged to the budget as the moves that take as long.
MOVES_AN_ARC = 3  # in one round
OVERHEAD_ARCS = 200  # what a round takes in each period, however small the plant
MOVES_A_START = 200_000  # in each period, besides the rounds
MOST_CONVERGING_MOVES = 40_000_000  # for each penalty step, and for all the starts together

# A relocation must gain this share of a duplicate's travel in a period. Flows between duplicates
# are found by iteration, so smaller gains are noise.
LEAST_GAIN = 3e-4
LEAST_GAIN_WITH_FIXED_FLOWS = 1e-8


class Flows(NamedTuple):
    """One period's flows: the few arcs in use, and the prices of capacity that led to them."""

    arcs: Ints
    volumes: Floats
    multipliers: Floats


@dataclass(frozen=True, eq=False)
class Candidate:
    """A layout, flows and the objective without relocation, for each period."""

    layouts: Layouts
    flows: Sequence[Flows]
    costs: Floats

    @property
    def multipliers(self) -> Floats:
        """A copy of the prices of capacity, by [period, duplicate]."""
        return np.array([flows.multipliers for flows in self.flows])


class Evaluator:
    """Gives layouts their flows, weighs them by the true objective, and chooses among them.

    Attributes:
        reroute_moves: What one round of rerouting all periods is charged to the budget.
        scale: The mean travel cost of one duplicate in one period. `initial` sets it.
        least_gain: What a relocation must gain beyond its cost. `initial` sets it.
    """

    def __init__(self, plant: Plant, options: SolveOptions) -> None:
        self.plant, self.options = plant, options
        self.objective = Objective(plant, options)
        self.scale, self.least_gain = 1.0, 0.0
        size = plant.network.size + plant.duplicates**2 // 2 + OVERHEAD_ARCS
        self.reroute_moves = MOVES_AN_ARC * size * plant.periods

    def for_plant(self, plant: Plant) -> Evaluator:
        """Returns an evaluator with the same options and WIP weight, for a derived plant."""
        return Evaluator(plant, self.options.with_wip_weight(self.objective.wip_weight))

    def initial(
        self, layouts: Layouts, rounds: int = THOROUGH_ROUNDS, multistart: bool = True
    ) -> Candidate:
        """Returns the first candidate. It also sets `scale`, `least_gain` and the fleet's queue."""
        plant = self.plant
        volumes = plant.even_split()
        self.objective.fit_fleet(layouts, volumes)
        if plant.has_flow_choice:
            volumes = self._single_paths(np.zeros(len(plant.departments), np.int64))
        start = self.converge(layouts, volumes, np.zeros((plant.periods, plant.duplicates)), rounds)
        self.objective.fit_fleet(layouts, volumes)
        if multistart:
            start = self.multistart(start)
        travel = evaluate(plant, layouts, volumes).travel
        travel += (
            abs(rating_weights(plant)).sum() * plant.floor.mean_distance if plant.ratings else 0
        )
        self.scale = travel / plant.periods / plant.duplicates or 1.0
        share = LEAST_GAIN if plant.has_flow_choice else LEAST_GAIN_WITH_FIXED_FLOWS
        self.least_gain = share * self.scale
        return start

    def converge(
        self, layouts: Layouts, volumes: Floats, multipliers: Floats, rounds: int
    ) -> Candidate:
        """Returns a candidate with feasible flows, by rerouting the given ones in place."""
        plant = self.plant
        if plant.has_flow_choice:
            rerouter, sites = self.rerouter(layouts)
            rounds = min(rounds, self.affordable_rounds(rounds))
            for step in PENALTY_STEPS:
                factor = step * PENALTY_FACTOR
                rerouter.improve(sites, volumes, multipliers, rounds, CONVERGING_SHIFTS, factor)
            for row, loads in zip(volumes, plant.demand, strict=True):
                used = np.flatnonzero(row)
                is_crumb = row[used] < CRUMB * loads[plant.network.product[used]]
                row[used[is_crumb]] = 0
            rerouter.repair(sites, volumes)
        flows = []
        for row, prices in zip(volumes, multipliers, strict=True):
            used = np.flatnonzero(row)
            flows.append(Flows(used, row[used], prices))
        costs = self.objective.by_period(layouts, self.objective.traffic(volumes))
        return Candidate(layouts, flows, costs)

    def with_layouts(self, parent: Candidate, layouts: Layouts, rounds: int) -> Candidate:
        """Returns a candidate with these layouts, whose flows start from the parent's."""
        if self.plant.has_flow_choice:
            return self.converge(layouts, self.volumes(parent), parent.multipliers, rounds)
        # Hundreds of candidates may be alive at once, so they share the fixed flows.
        costs = self.objective.by_period(layouts, self._fixed_traffic)
        return Candidate(layouts, parent.flows, costs)

    @cached_property
    def _fixed_traffic(self) -> list[Traffic]:
        """Each period's traffic, on a plant without a choice of flows."""
        return list(self.objective.traffic(self.plant.even_split()))

    def multistart(self, start: Candidate) -> Candidate:
        """Returns the same layouts, with the best flows from several starts.

        Empty travel rewards crowding the work into one corner, and each corner is a local optimum.
        """
        if not self.plant.has_flow_choice:
            return start
        best = start
        tried = {(0,) * len(self.plant.departments)}  # where `initial` starts
        for chosen in self._starting_duplicates(start.layouts[0]):
            if tuple(chosen) not in tried:
                tried.add(tuple(chosen))
                volumes, multipliers = self._single_paths(chosen), np.zeros_like(best.multipliers)
                other = self.converge(best.layouts, volumes, multipliers, USUAL_ROUNDS)
                best = self.best_of([best, other])
        if len(tried) == 1:
            return start
        return self.best_of([best, self.with_layouts(best, best.layouts, THOROUGH_ROUNDS)])

    def _starting_duplicates(self, layout: Layouts) -> Iterator[Ints]:
        """Yields choices of one duplicate in each department: some close together, then any."""
        plant, rng = self.plant, np.random.default_rng(0)
        moves = len(PENALTY_STEPS) * USUAL_ROUNDS * self.reroute_moves
        starts = min(MOST_STARTS, MOST_CONVERGING_MOVES // (moves + MOVES_A_START * plant.periods))
        centres = rng.permutation(plant.duplicates)[: starts // 2]
        counts, between = np.diff(plant.first_duplicate), plant.between(layout)
        spans = [plant.duplicates_of(department) for department in range(len(counts))]
        for index in range(starts):
            chosen = rng.integers(counts)
            if index < len(centres):
                chosen = np.array([between[centres[index], span].argmin() for span in spans])
            yield chosen

    def _single_paths(self, chosen: Ints) -> Floats:
        """Returns volumes that send every load through the chosen duplicate of each department."""
        plant, objective = self.plant, self.objective
        product, department, _ = plant.visits
        same_route = product[1:] == product[:-1]
        targets = np.minimum(chosen, plant.counts - 1).clip(min=0)[:, department]
        sources = np.roll(targets, 1, axis=1) * np.append(False, same_route)
        arcs = objective.first_arc + sources * objective.targets + targets
        volumes = np.zeros((plant.periods, plant.network.size))
        np.put_along_axis(volumes, arcs, plant.demand[:, product], axis=1)
        return volumes

    def affordable_rounds(self, rounds: int) -> int:
        """Returns that many rounds, or fewer on a plant where they would take too long."""
        return max(LEAST_ROUNDS, min(rounds, MOST_CONVERGING_MOVES // self.reroute_moves))

    def rerouter(self, layouts: Layouts) -> tuple[Rerouter, Ints]:
        """Returns a rerouter for these layouts, and the sites to pass to its methods."""
        distances = np.array([self.plant.between(layout) for layout in layouts], float)
        order = np.arange(self.plant.duplicates)
        return Rerouter(self.objective, distances, order), order[None]

    def volumes(self, candidate: Candidate) -> Floats:
        """Returns the candidate's flows as a new array by [period, arc]."""
        volumes = np.zeros((self.plant.periods, self.plant.network.size))
        for row, flows in zip(volumes, candidate.flows, strict=True):
            row[flows.arcs] = flows.volumes
        return volumes

    def weights(self, layouts: Layouts, volumes: Floats) -> Floats:
        """Returns the marginal cost of distance between duplicates, by [period, from, to]."""
        return self.travel_weights(layouts, volumes) + rating_weights(self.plant)

    def travel_weights(self, layouts: Layouts, volumes: Floats) -> Floats:
        """Returns that part of `weights` which is of trips, and not of closeness."""
        if not self.objective.weighs_fleet:
            return trip_weights(self.plant, volumes)
        weights = np.empty((self.plant.periods, self.plant.duplicates, self.plant.duplicates))
        rerouter, sites = self.rerouter(layouts)
        rerouter.fill_weights(sites, volumes, weights)
        return weights

    def relocations(self, candidate: Candidate) -> int:
        """Returns how many duplicates the candidate relocates, over all periods."""
        return int(relocated(self.plant, candidate.layouts).sum())

    def total(self, candidate: Candidate) -> float:
        """Returns the objective with relocation, or infinity if too many duplicates move."""
        moved = relocated(self.plant, candidate.layouts).nonzero()[1]
        limit = self.options.max_relocations
        if limit is not None and len(moved) > limit:
            return np.inf
        return float(candidate.costs.sum() + (self.plant.rates[moved] + self.least_gain).sum())

    def best_of(self, pool: Sequence[Candidate]) -> Candidate:
        """Returns the best sequence of the candidates' periods. One must keep to the limit."""
        layouts = np.stack([candidate.layouts for candidate in pool], axis=1)
        costs = np.stack([candidate.costs for candidate in pool], axis=1)
        chosen = cheapest_sequence(
            self.plant, list(layouts), list(costs), self.least_gain, self.options.max_relocations
        )
        periods = np.arange(len(chosen))
        flows = [pool[index].flows[period] for period, index in enumerate(chosen)]
        return Candidate(layouts[periods, chosen], flows, costs[periods, chosen])

    def plan(self, best: Candidate, start: Candidate | None, method: str) -> Plan:
        """Returns `best` as a plan, whose saving is measured from `start`."""
        plant, queues = self.plant, self.objective.queues
        baseline = self.plan(start, None, "existing") if start else None
        layouts, volumes = renumber_duplicates(plant, best.layouts, self.volumes(best))
        return Plan(
            layouts,
            volumes,
            evaluate(plant, layouts, volumes),
            method=method,
            capacity=self.options.capacity if plant.period_length else "peak",
            initial_cost=baseline.cost if baseline else None,
            baseline=baseline if plant.existing_layout else None,
            wip_weight=self.objective.wip_weight if queues else None,
            estimated_wip=float(queues.wip(layouts, volumes).mean()) if queues else None,
            aisles=plant.hall_rules.hall.aisles if plant.draws_aisles else (),
        )
