"""Takes a plan to a plant with other demand, times, products or prices. Its layouts stay."""

from collections.abc import Callable
from dataclasses import replace

from ddflp_core.errors import located
from ddflp_core.files.plan_file import foreign_plan, plan_text
from ddflp_core.model.checks import check_aisles, check_layouts
from ddflp_core.model.identity import Origin, plant_identity
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.search.assessing import with_best_flows

TRANSFERRED = (
    "was made for other demand, times, products or prices: "
    "its layouts stay, and its flows are allocated anew"
)


def transferred_text(text: str, plant: Plant, source: str) -> Plan | None:
    """Returns a stored plan with flows for this plant, or None if it needs none."""
    if (foreign := foreign_plan(text, plant, source)) is None:
        return None
    drawn = plant.with_aisles(foreign.aisles)
    with located(source):
        check_aisles(plant, foreign.aisles)
        check_layouts(drawn, foreign.layouts)
    weight = foreign.wip_weight if plant.holding_cost is None else None
    plan = with_best_flows(drawn, foreign.layouts, foreign.capacity, weight)
    return replace(plan, is_transferred=True)


def transferred(plan: Plan, plant: Plant, name: str, note: Callable[[str], None]) -> Plan:
    """Returns the plan with flows for this plant, or as it is if it needs none."""
    origin = plan.plant if isinstance(plan, Plan) else None
    if origin is None or origin is plant or plant_identity(origin) == plant_identity(plant):
        return plan
    # Its text names the departments, which the other plant may have in another order.
    text = plan_text(origin, replace(plan, made_for=str(Origin.of(origin))))
    if (moved := transferred_text(text, plant, name)) is None:
        return plan
    note(f"Note: {name} {TRANSFERRED}.")
    return moved
