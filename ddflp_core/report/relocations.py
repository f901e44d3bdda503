"""Which duplicates are relocated when."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ddflp_core.model.cost import relocated
from ddflp_core.model.numbering import duplicate_orders
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant


@dataclass(frozen=True)
class Relocation:
    """A relocation at the start of a period, between two locations or two rectangles."""

    period: int
    duplicate: int
    source: Any
    target: Any


def relocations(plant: Plant, plan: Plan) -> list[Relocation]:
    """Return the relocations by period. A department's duplicates that trade places make none."""
    orders = duplicate_orders(plant, plan.layouts)
    moved = relocated(plant, plan.layouts)
    before = plan.layouts[0] if plant.existing_layout is None else np.array(plant.existing_layout)
    found = []
    for period, (layout, order) in enumerate(zip(plan.layouts, orders, strict=True)):
        for source, duplicate in zip(before.tolist(), order.tolist(), strict=True):
            if moved[period, duplicate]:
                found.append(Relocation(period, duplicate, source, layout[duplicate].tolist()))
        before = layout[order]
    return found


def period_names(plant: Plant, plan: Plan) -> list[str]:
    """Return a name for each of the plan's layouts."""
    return ["All periods"] if plan.pooled else list(map(plant.period_name, range(plant.periods)))
