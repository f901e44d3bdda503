"""Runs a method of the user's own, and checks and costs what it returns."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ddflp_core.allocation.allocator import Allocator
from ddflp_core.choices import FlowSolver
from ddflp_core.errors import InputError
from ddflp_core.model.capacity import capacities
from ddflp_core.model.checks import check_layouts, check_plan
from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor
from ddflp_core.model.numbering import packed, renumber_duplicates
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.plantfile.layouts import mapped_layouts
from ddflp_core.study.design.functions import guarded, seed_global_generators

SEEDS = 2**31  # every library takes a seed below this


def run_custom_method(
    solve: Callable[..., Any], name: str, plant: Plant, seed: int, solver: FlowSolver
) -> Plan:
    """Return the method's plan, or its layouts with the flows of the thesis's LP."""
    began, seed = time.perf_counter(), seed % SEEDS
    seed_global_generators(seed)
    found = guarded(solve)(plant, seed)
    plan = found if isinstance(found, Plan) else _with_flows(plant, found, solver)
    if plan.interrupted:
        raise KeyboardInterrupt
    try:
        check_plan(plant, plan)
    except InputError as error:
        cause = "its plan is not one of this plant"
        advice = 'If it solved a changed plant, return plan.to_dict()["layouts"]'
        raise InputError(f"{cause}. {advice}. The fault: {error}") from None
    return replace(plan, method=name, seed=seed, seconds=time.perf_counter() - began)


def _with_flows(plant: Plant, given: Any, solver: FlowSolver) -> Plan:
    if plant.draws_aisles:
        raise InputError("under `aisles: auto` layouts need aisles, so it must return a plan")
    layouts = mapped_layouts(given, plant)
    check_layouts(plant, layouts)
    layouts = packed(plant, layouts, plant.even_split())[0]
    # Where DSALAB has one LP for all periods, so must a method that is set against it.
    is_plain = isinstance(plant.floor, Floor) and not plant.ratings
    pooled = plant.immovable and bool(plant.products) and is_plain
    limits = capacities(plant, "peak", pooled)
    if pooled:
        plant, layouts = plant.pooled(), layouts[:1]
    volumes = Allocator(plant, limits, solver).for_layouts(layouts)
    layouts, volumes = renumber_duplicates(plant, layouts, volumes)
    return Plan(layouts, volumes, evaluate(plant, layouts, volumes), pooled=pooled)
