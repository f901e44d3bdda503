"""Numbers a department's duplicates so that one that stays in place keeps its index."""

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.plant import Plant


def keep_indices(plant: Plant, layouts: Ints, volumes: Floats) -> tuple[Ints, Floats]:
    """The same plan, at the same cost. A duplicate that moves takes the nearest place left."""
    layouts, volumes = layouts.copy(), volumes.copy()
    before = layouts[0] if plant.existing_layout is None else np.array(plant.existing_layout)
    for layout, flows in zip(layouts, volumes, strict=True):
        order = np.arange(plant.duplicates)
        for index, department in enumerate(plant.departments):
            if department.duplicates > 1:
                span = plant.duplicates_of(index)
                order[span] = span.start + _match(plant, before[span], layout[span])
        layout[:] = layout[order]
        for step in (step for route in plant.network.steps for step in route):
            block = step.block(flows)
            block[:] = block[:, order[step.targets] - step.targets.start]
            if step.sources.start >= 0:
                block[:] = block[order[step.sources] - step.sources.start]
        before = layout
    return layouts, volumes


def _match(plant: Plant, before: Ints, after: Ints) -> Ints:
    distances = np.where(before[:, None] == after, -1, plant.floor.distances[np.ix_(before, after)])
    order = np.empty(len(before), dtype=np.int64)
    for _ in before:
        old, new = np.unravel_index(distances.argmin(), distances.shape)
        order[old], distances[old], distances[:, new] = new, np.inf, np.inf
    return order
