"""`auto`: picks the search that suits the plant, and makes a plan of its result."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ddflp_core.choices import CapacityRule
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.capacity import capacities
from ddflp_core.model.cost import evaluate, pair_weights
from ddflp_core.model.labels import keep_indices
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import Queues, has_queues
from ddflp_core.randomness import stream
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto._reroute import Router
from ddflp_core.search.auto.breeding import breed
from ddflp_core.search.auto.joint import JointSearch
from ddflp_core.search.auto.objective import Objective, default_wip_weight
from ddflp_core.search.budget import Budget, default_moves
from ddflp_core.search.clock import Clock


def run_auto(
    plant: Plant,
    budget: Budget,
    seed: int,
    capacity: CapacityRule = "machines",
    wip_weight: float | None = None,
    wip_factor: float = 1.0,
    layout_seed: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Plan:
    if not (budget.moves or budget.seconds):
        size = len(plant.floor.usable), plant.periods
        budget = replace(budget, moves=default_moves(*size, plant.has_flow_choice))
    with Clock(budget, progress) as clock:
        assignment, rng = Assignment(plant), stream(seed, "auto")
        layout_rng = stream(seed if layout_seed is None else layout_seed, "initial layout")
        start, queues = assignment.standing_sites(layout_rng), None
        if has_queues(plant):
            queues = Queues(plant)
            wip_weight = wip_factor * (
                default_wip_weight(queues) if wip_weight is None else wip_weight
            )
        objective = None
        if plant.products:
            objective = Objective(
                assignment, capacities(plant, capacity), queues, wip_weight or 0.0
            )
        if objective and plant.has_flow_choice:
            search = JointSearch(objective, clock, rng)
            best = search.search(standing := search.standing(start))
            first_volumes = standing.volumes
            layouts, volumes = keep_indices(plant, assignment.decode(best.sites), best.volumes)
        else:
            first_volumes = volumes = plant.network.even_split(plant.demand)
            weights = _fixed_weights(assignment, objective, start, volumes)
            if plant.immovable:
                weights = weights.sum(axis=0, keepdims=True)
            sites = breed(assignment, weights, start[: len(weights)], clock, rng)
            layouts = assignment.decode(np.tile(sites, (plant.periods // len(sites), 1)))
            if plant.duplicates > len(plant.departments):
                layouts, volumes = keep_indices(plant, layouts, volumes)
        return Plan(
            layouts,
            volumes,
            evaluate(plant, layouts, volumes),
            method="auto",
            capacity=capacity if plant.period_length else "peak",
            seed=seed,
            moves=clock.moves,
            initial_cost=evaluate(plant, assignment.decode(start), first_volumes),
            wip_weight=wip_weight if queues else None,
            estimated_wip=float(queues.wip(layouts, volumes).mean()) if queues else None,
            seconds=clock.seconds,
            interrupted=clock.interrupted,
        )


def _fixed_weights(
    assignment: Assignment, objective: Objective | None, sites: Ints, volumes: Floats
) -> Floats:
    """With fixed flows, only the transporters' queue depends on the layout.

    It raises the price of distance, by an amount that is read once, at the starting layout.
    """
    weights = assignment.spread(pair_weights(assignment.plant, volumes))
    if objective and objective.wip_weight:
        Router(objective).weigh(sites, volumes, weights)
    return np.ascontiguousarray(weights)
