"""Plans for layouts that are given, and a plan's figures as they are on the plant at hand."""

from dataclasses import replace

import numpy as np

from ddflp_core.allocation.candidates import Evaluator
from ddflp_core.choices import CapacityRule
from ddflp_core.model.arrays import Layouts
from ddflp_core.model.identity import plant_identity
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import Queues, has_queues
from ddflp_core.options import SolveOptions


def staying_put(plant: Plant, capacity: CapacityRule, wip_weight: float | None) -> Plan:
    """Returns the plan that keeps the existing layout, with the flows from which auto starts."""
    evaluator = Evaluator(plant, SolveOptions(capacity=capacity, wip_weight=wip_weight))
    start = evaluator.initial(np.array([plant.existing_layout] * plant.periods))
    return replace(evaluator.plan(start, start, "existing"), made_for=plant_identity(plant))


def with_best_flows(
    plant: Plant, layouts: Layouts, capacity: CapacityRule, wip_weight: float | None
) -> Plan:
    """Returns the plan that has these layouts, and the best flows for them."""
    evaluator = Evaluator(plant, SolveOptions(capacity=capacity, wip_weight=wip_weight))
    return assessed(plant, evaluator.plan(evaluator.initial(layouts), None, "given"))


def assessed(plant: Plant, plan: Plan) -> Plan:
    """Returns the plan with its initial cost and estimated WIP computed afresh on this plant."""
    plant, initial_cost, estimate = plant.with_aisles(plan.aisles), None, None
    if plant.existing_layout is not None:
        initial_cost = staying_put(plant, plan.capacity, plan.wip_weight).cost
    if has_queues(plant) and not plan.pooled:
        estimate = float(Queues(plant).wip(plan.layouts, plan.volumes).mean())
    return replace(
        plan, initial_cost=initial_cost, estimated_wip=estimate, made_for=plant_identity(plant)
    )
