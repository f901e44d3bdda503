"""Runs a search method by its name."""

from ddflp_core.errors import InputError
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.options import SolveOptions
from ddflp_core.search.exact import run_exact
from ddflp_core.search.thesis.method import run_thesis_method


def run_method(plant: Plant, options: SolveOptions) -> Plan:
    """Returns the plan that the options' method finds for the plant."""
    method, in_hall = options.method, isinstance(plant.floor, Hall)
    if method == "auto":
        # Imported late, since most of a study's jobs never need them.
        from ddflp_core.search.aisles.method import run_with_aisles
        from ddflp_core.search.auto.method import run_auto
        from ddflp_core.search.hall.method import run_in_hall

        if plant.draws_aisles:
            return run_with_aisles(plant, options)
        return run_in_hall(plant, options) if in_hall else run_auto(plant, options)
    if in_hall:
        raise InputError(f"{method} needs a floor of locations, and this is a hall; use auto")
    if method == "exact":
        return run_exact(plant, options)
    plan, _ = run_thesis_method(plant, options)
    return plan
