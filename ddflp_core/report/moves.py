"""Which machines move when."""

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.labels import keep_indices
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant


@dataclass(frozen=True)
class Move:
    period: int
    duplicate: int
    source: int
    target: int


def moves(plant: Plant, plan: Plan) -> list[Move]:
    """Duplicates of one department that only trade places do not move."""
    layouts = keep_indices(plant, plan.layouts, plan.volumes)[0]
    before = layouts[0] if plant.existing_layout is None else np.array(plant.existing_layout)
    found = []
    for period, layout in enumerate(layouts):
        named = dict(zip(plan.layouts[period].tolist(), range(plant.duplicates), strict=True))
        for source, target in zip(before.tolist(), layout.tolist(), strict=True):
            if source != target:
                found.append(Move(period, named[target], source, target))
        before = layout
    return found


def period_names(plant: Plant, plan: Plan) -> list[str]:
    return ["All periods"] if plan.pooled else list(map(plant.period_name, range(plant.periods)))
