"""Which duplicates are relocated, installed and removed when."""

from dataclasses import dataclass
from typing import Any

from ddflp_core.model.cost import preceding, relocated
from ddflp_core.model.numbering import duplicate_orders
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import listed_places


@dataclass(frozen=True)
class Relocation:
    """A change of place at the start of a period, between two locations or two rectangles.

    An installation has no `source`, and a removal no `target`.
    """

    period: int
    duplicate: int
    source: Any
    target: Any

    def cost(self, plant: Plant) -> float:
        department = plant.departments[plant.department_of[self.duplicate]]
        if self.source is None:
            return department.installation_cost
        return 0.0 if self.target is None else department.relocation_cost


def relocations(plant: Plant, plan: Plan) -> list[Relocation]:
    """Return the changes by period. A department's duplicates that trade places make none."""
    orders, moved = duplicate_orders(plant, plan.layouts), relocated(plant, plan.layouts)
    found, before = [], listed_places(preceding(plant, plan.layouts)[0])
    for period, (layout, order) in enumerate(zip(plan.layouts, orders, strict=True)):
        after = listed_places(layout[order])
        for source, target, duplicate in zip(before, after, order.tolist(), strict=True):
            if moved[period, duplicate] or (source is None) != (target is None):
                found.append(Relocation(period, duplicate, source, target))
        before = after
    return found


def period_names(plant: Plant, plan: Plan) -> list[str]:
    """Return a name for each of the plan's layouts."""
    return ["All periods"] if plan.pooled else list(map(plant.period_name, range(plant.periods)))
