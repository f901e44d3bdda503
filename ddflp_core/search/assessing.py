"""Plans for layouts that are given, and a plan's figures as they are on the plant at hand."""

from dataclasses import replace

from ddflp_core.allocation.candidates import Evaluator
from ddflp_core.choices import CapacityRule
from ddflp_core.model.arrays import Layouts
from ddflp_core.model.identity import Origin
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import Queues, has_queues
from ddflp_core.options import SolveOptions
from ddflp_core.search.staying import baseline_for


def with_best_flows(
    plant: Plant, layouts: Layouts, capacity: CapacityRule, wip_weight: float | None
) -> Plan:
    """Returns the plan that has these layouts, and the best flows for them."""
    evaluator = Evaluator(plant, SolveOptions(capacity=capacity, wip_weight=wip_weight))
    return assessed(plant, evaluator.plan(evaluator.initial(layouts), None, "given"))


def assessed(plant: Plant, plan: Plan) -> Plan:
    """Returns the plan with its baseline and estimated WIP computed afresh on this plant."""
    drawn, estimate = plant.with_aisles(plan.aisles), None
    baseline = baseline_for(drawn, [plan])
    if has_queues(drawn) and not plan.pooled:
        estimate = float(Queues(drawn).wip(plan.layouts, plan.volumes).mean())
    return replace(
        plan,
        baseline=baseline,
        initial_cost=baseline.cost if baseline else None,
        estimated_wip=estimate,
        made_for=str(Origin.of(drawn)),
        plant=plant,
    )
