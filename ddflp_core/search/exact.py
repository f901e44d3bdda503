"""The optimum of a small problem, by dynamic programming over every layout."""

import time

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.cost import evaluate, pair_weights
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.sequence import cheapest_sequence
from ddflp_core.options import SolveOptions
from ddflp_core.randomness import stream
from ddflp_core.search.assignment import Assignment, refuse_forced_relocations

MOST_LAYOUTS = 5_040  # 7 departments on 7 locations
LEAST_GAIN = 1e-11  # of a period's mean travel: a relocation that gains less is rounding


def run_exact(plant: Plant, options: SolveOptions) -> Plan:
    """Returns an optimal plan. The seed only draws the layout that the saving is measured from."""
    began, assignment = time.perf_counter(), Assignment(plant, options)
    if plant.has_flow_choice:
        raise InputError("exact needs fixed flows, so one duplicate per department; use auto")
    if assignment.layout_count > MOST_LAYOUTS:
        raise InputError(
            f"too large for exact: {assignment.movable} departments on {assignment.free} "
            f"locations; the limit is {MOST_LAYOUTS:,} layouts, as for 7 on 7; use auto"
        )
    candidates = list(map(assignment.every_layout, range(assignment.least_periods)))
    candidates *= plant.periods // len(candidates)
    volumes = plant.even_split()
    travel = [
        np.array([(weights * plant.floor.between(layout)).sum() for layout in layouts])
        for weights, layouts in zip(pair_weights(plant, volumes), candidates, strict=True)
    ]
    least_gain = LEAST_GAIN * abs(np.concatenate(travel)).mean() or LEAST_GAIN
    chosen = cheapest_sequence(plant, candidates, travel, least_gain, options.max_relocations)
    layouts = np.array([each[index] for each, index in zip(candidates, chosen, strict=True)])
    refuse_forced_relocations(plant, layouts, options.max_relocations)
    start = assignment.decode(assignment.initial_sites(stream(options.seed, "initial layout")))
    return Plan(
        layouts,
        volumes,
        evaluate(plant, layouts, volumes),
        method="exact",
        capacity=options.capacity,
        seed=options.seed,
        seconds=time.perf_counter() - began,
        initial_cost=evaluate(plant, start, volumes),
    )
