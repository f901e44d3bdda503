"""The optimum of a small problem, by dynamic programming over every layout."""

import time

import numpy as np

from ddflp_core.choices import CapacityRule
from ddflp_core.errors import InputError
from ddflp_core.model.cost import evaluate, pair_weights
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.sequence import cheapest_sequence
from ddflp_core.randomness import stream
from ddflp_core.search.assignment import Assignment

MOST_LAYOUTS = 5_040


def run_exact(
    plant: Plant,
    seed: int = 0,
    capacity: CapacityRule = "peak",
    most_relocations: int | None = None,
) -> Plan:
    """The seed only draws the random layout that the saving is measured from."""
    began, assignment = time.perf_counter(), Assignment(plant)
    if plant.has_flow_choice:
        raise InputError("exact needs fixed flows, so one duplicate per department; use auto")
    if assignment.layout_count > MOST_LAYOUTS:
        raise InputError(
            f"too large for exact: {assignment.movable} departments on {assignment.free} "
            f"locations; the limit is {MOST_LAYOUTS:,} layouts, as for 7 on 7; use auto"
        )
    options = assignment.every_layout()
    volumes = plant.network.even_split(plant.demand)
    weights = pair_weights(plant, volumes)
    between = map(plant.floor.between, options)
    travel = np.array([(weights * distances).sum(axis=(1, 2)) for distances in between]).T
    tie = 1e-11 * travel.mean() or 1e-11
    periods = [options] * plant.periods
    layouts = options[cheapest_sequence(plant, periods, list(travel), tie, most_relocations)]
    start = assignment.decode(assignment.standing_sites(stream(seed, "initial layout")))
    return Plan(
        layouts,
        volumes,
        evaluate(plant, layouts, volumes),
        method="exact",
        capacity=capacity,
        seed=seed,
        seconds=time.perf_counter() - began,
        initial_cost=evaluate(plant, start, volumes),
    )
