"""Plans for layouts that are given, and a plan's figures as they are on the plant at hand."""

from dataclasses import replace

import numpy as np

from ddflp_core.allocation.candidates import Candidates
from ddflp_core.allocation.objective import Objective
from ddflp_core.choices import CapacityRule
from ddflp_core.model.arrays import Layouts
from ddflp_core.model.identity import plant_identity
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import Queues, has_queues


def staying_put(plant: Plant, capacity: CapacityRule, wip_weight: float | None) -> Plan:
    """The existing layout in every period, with the flows from which `auto` starts."""
    candidates = Candidates(Objective(plant, capacity, wip_weight))
    start = candidates.standing(np.array([plant.existing_layout] * plant.periods))
    return replace(candidates.plan(start, start, "existing"), made_for=plant_identity(plant))


def with_best_flows(
    plant: Plant, layouts: Layouts, capacity: CapacityRule, wip_weight: float | None
) -> Plan:
    candidates = Candidates(Objective(plant, capacity, wip_weight))
    return assessed(plant, candidates.plan(candidates.standing(layouts), None, "given"))


def assessed(plant: Plant, plan: Plan) -> Plan:
    """Takes nothing from the plan but its layouts, its flows, and the rules it was made under."""
    initial_cost = estimate = None
    if plant.existing_layout is not None:
        initial_cost = staying_put(plant, plan.capacity, plan.wip_weight).cost
    if has_queues(plant) and not plan.pooled:
        estimate = float(Queues(plant).wip(plan.layouts, plan.volumes).mean())
    return replace(
        plan, initial_cost=initial_cost, estimated_wip=estimate, made_for=plant_identity(plant)
    )
