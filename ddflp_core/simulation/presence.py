"""What a simulation does with duplicates that come and go. A load may outlast its period."""

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import filled, standing


def open_duplicates(plant: Plant, plan: Plan) -> np.ndarray:
    """Return by [period, duplicate] whether loads may be sent to it: those that are present.

    While a department has none, those of the nearest period in which it has some do its work.
    """
    is_open, periods = standing(plan.layouts).copy(), np.arange(len(plan.layouts))
    for department in np.flatnonzero(plant.changes).tolist():
        span = plant.duplicates_of(department)
        known = np.flatnonzero(is_open[:, span].any(axis=1))
        if len(known):
            is_open[:, span] = is_open[known[abs(periods[:, None] - known).argmin(axis=1)], span]
        else:  # no load needs it, but every step has to have a target
            is_open[:, span] = True
    return is_open


def simulated_distances(plant: Plant, plan: Plan) -> Floats:
    """Return distances by [period, from, to]. One that is absent is where it was, or will be."""
    distances = np.array([plant.between(layout) for layout in plan.layouts], float)
    for between, stands, layout in zip(
        distances, standing(plan.layouts), filled(plan.layouts), strict=True
    ):
        if not stands.all():
            np.copyto(between, plant.between(layout), where=~(stands[:, None] & stands))
    return distances
