"""Runs a search method by its name."""

from dataclasses import replace

from ddflp_core.errors import InputError
from ddflp_core.model.cost import relocated
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.options import SolveOptions
from ddflp_core.search.exact import run_exact
from ddflp_core.search.thesis.method import run_thesis_method


def run_method(plant: Plant, options: SolveOptions) -> Plan:
    """Returns the plan that the options' method finds for the plant."""
    method = options.method
    check_method(plant, method)
    if method == "auto":
        has_baseline = plant.has_changes and plant.existing_layout is not None
        return _from_staying_put(plant, options) if has_baseline else _run_auto(plant, options)
    if method == "exact":
        return run_exact(plant, options)
    plan, _ = run_thesis_method(plant, options)
    return plan


def check_method(plant: Plant, method: str) -> None:
    """Raises InputError if the method cannot plan this kind of plant."""
    if method != "auto" and isinstance(plant.floor, Hall):
        raise InputError(f"{method} needs a floor of locations, and this is a hall; use auto")
    if method not in ("auto", "exact") and plant.has_changes:
        cause = f"as those of {plant.department_names[plant.changes.argmax()]!r} do"
        raise InputError(f"{method} cannot plan `duplicates` that change, {cause}; use auto")
    if method not in ("auto", "exact") and plant.ratings:
        raise InputError(f"{method} cannot weigh `closeness` ratings; use auto")


def _run_auto(plant: Plant, options: SolveOptions) -> Plan:
    # Imported late, since most of a study's jobs never need them.
    from ddflp_core.search.aisles.method import run_with_aisles
    from ddflp_core.search.auto.method import run_auto
    from ddflp_core.search.hall.method import run_in_hall

    if plant.draws_aisles:
        return run_with_aisles(plant, options)
    return (run_in_hall if isinstance(plant.floor, Hall) else run_auto)(plant, options)


def _from_staying_put(plant: Plant, options: SolveOptions) -> Plan:
    """Returns auto's plan where machines come or go, or staying put if that is no worse."""
    from ddflp_core.allocation.candidates import Evaluator
    from ddflp_core.model.checks import broken_rules
    from ddflp_core.search.staying import staying_layouts, staying_put

    plan = _run_auto(plant, replace(options, start=staying_layouts(Evaluator(plant, options))))
    baseline = staying_put(plant, plan.capacity, plan.wip_weight, [plan])
    if baseline is None:
        return replace(plan, baseline=None, initial_cost=None)
    is_valid = not any(any(broken_rules(plant, layout)) for layout in baseline.layouts)
    may_gain = plant.ratings or relocated(plant, plan.layouts).any()  # new flows alone are no gain
    gains = may_gain and _objective(plan) < _objective(baseline)
    if is_valid and not gains:
        same = "layouts", "volumes", "cost", "estimated_wip"
        plan = replace(plan, **{name: getattr(baseline, name) for name in same})
    return replace(plan, baseline=baseline, initial_cost=baseline.cost)


def _objective(plan: Plan) -> float:
    return plan.cost.total + (plan.wip_weight or 0) * (plan.estimated_wip or 0) * len(plan.layouts)
