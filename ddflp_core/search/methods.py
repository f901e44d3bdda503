"""Runs a search method by its name."""

from collections.abc import Callable

from ddflp_core.choices import CapacityRule, FlowSolver
from ddflp_core.errors import InputError
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.search.budget import Budget
from ddflp_core.search.exact import run_exact
from ddflp_core.search.thesis.method import run_thesis_method
from ddflp_core.search.thesis.schedule import Schedule


def run_method(
    plant: Plant,
    method: str,
    *,
    seed: int,
    capacity: CapacityRule,
    schedule: Schedule | None = None,
    flow_solver: FlowSolver = "cbc",
    budget: Budget | None = None,
    wip_weight: float | None = None,
    wip_factor: float = 1.0,
    layout_seed: int | None = None,
    most_relocations: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Plan:
    """`schedule` and `flow_solver` are for the thesis's methods, the budget and WIP for auto."""
    in_hall = isinstance(plant.floor, Hall)
    if in_hall and method != "auto":
        raise InputError(f"{method} needs a floor of locations, and this is a hall; use auto")
    if method == "exact":
        return run_exact(plant, seed, capacity, most_relocations)
    if method == "auto":
        from ddflp_core.search.auto.method import run_auto  # most of a study's jobs never need it
        from ddflp_core.search.hall.method import run_in_hall

        return (run_in_hall if in_hall else run_auto)(
            plant,
            budget or Budget(),
            seed,
            capacity=capacity,
            wip_weight=wip_weight,
            wip_factor=wip_factor,
            most_relocations=most_relocations,
            layout_seed=layout_seed,
            progress=progress,
        )
    assert schedule is not None
    plan, _ = run_thesis_method(
        plant,
        method,
        schedule,
        seed,
        capacity=capacity,
        flow_solver=flow_solver,
        layout_seed=layout_seed,
        progress=progress,
    )
    return plan
