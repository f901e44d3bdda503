"""Whether a plant can be laid out, and whether a plan keeps its plant's constraints."""

import itertools
from collections.abc import Iterator

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.model.aisle_faults import broken_by_drawn_aisles
from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.capacity import capacities, workloads
from ddflp_core.model.cost import Cost, evaluate, relocated
from ddflp_core.model.crowding import refuse_crowding
from ddflp_core.model.floor import Floor
from ddflp_core.model.limits import check_limit, check_size
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant

TOLERANCE = 1e-6  # CBC writes eight significant digits
CAPACITY_ROUNDING = 1e-9  # a stated capacity may be short of the work by this share


def check_plant(plant: Plant) -> None:
    """Raises InputError if the plant is too large, or if it is plain that no plan can serve it."""
    _check_limits(plant)
    _check_fixed_places(plant)
    if isinstance(plant.floor, Floor):
        plant.floor.refuse_crowding(plant.departments)
    else:
        refuse_crowding(plant.hall_rules)
    _check_stated_capacities(plant)
    if plant.existing_layout is not None:
        existing = np.array(plant.existing_layout)
        _refuse(_misplaced(plant, existing), "existing_layout")
        if isinstance(plant.floor, Floor):  # a real hall often breaks a clearance, and is costed
            _refuse(broken_rules(plant, existing), "existing_layout")


def _check_limits(plant: Plant) -> None:
    """Raises InputError if the plant is over a size limit."""
    counts = [department.duplicates for department in plant.departments]
    places = plant.floor.size if isinstance(plant.floor, Floor) else sum(counts)
    check_size(sum(counts), places, plant.periods)
    check_limit("products", len(plant.products))
    arcs = 0
    for product in plant.products:
        with located(f"product {product.name!r}"):
            check_limit("steps in a route", len(product.route))
        widths = [1, *(counts[department] for department in product.route)]
        arcs += sum(sources * targets for sources, targets in itertools.pairwise(widths))
    check_limit("flow variables over all periods", arcs * plant.periods)


def _check_fixed_places(plant: Plant) -> None:
    """Raises InputError if the fixed departments alone break a rule of the floor."""
    if places := [place for department in plant.departments for place in department.fixed]:
        who = np.flatnonzero([bool(plant.departments[k].fixed) for k in plant.department_of])
        _refuse(broken_rules(plant, np.array(places), who), "fixed")


def _check_stated_capacities(plant: Plant) -> None:
    """Raises InputError if a stated capacity is less than an equal share of the peak workload."""
    for department, work in zip(plant.departments, workloads(plant).T, strict=True):
        need = work.max() / department.duplicates
        if department.capacity is not None and need > department.capacity * (1 + CAPACITY_ROUNDING):
            raise InputError(
                f"department {department.name!r}: capacity {department.capacity:g} is too little: "
                f"each duplicate needs at least {need:.10g} in {plant.period_name(work.argmax())}"
            )


def check_plan(plant: Plant, plan: Plan, lenient: bool = False) -> None:
    """Raises InputError unless the plan is feasible for the plant and states its true cost."""
    periods = 1 if plan.pooled else plant.periods
    shapes = (periods, plant.duplicates), (periods, plant.network.size)
    of_its_kind = plan.layouts.ndim == (2 if isinstance(plant.floor, Floor) else 3)
    if (plan.layouts.shape[:2], plan.volumes.shape) != shapes or not of_its_kind:
        raise InputError("the plan was made for another plant: its periods or duplicates differ")
    if plan.aisles and not plant.draws_aisles:
        raise InputError("aisles: the plan has its own, so its plant must have `aisles: auto`")
    plant = plant.with_aisles(plan.aisles)
    if plant.draws_aisles:
        _refuse(broken_by_drawn_aisles(plant.hall_rules.hall), "aisles")
    check_layouts(plant, plan.layouts, lenient)
    demand = plant.demand.sum(axis=0, keepdims=True) if plan.pooled else plant.demand
    _check_flows(plant, plan.volumes, demand, capacities(plant, plan.capacity, plan.pooled))
    true = evaluate(plant, plan.layouts, plan.volumes)
    if part := misstated_part(plan.cost, true):
        raise InputError(
            f"cost.{part}: the plan says {plan.cost.parts()[part]:,.2f}, but on this plant it is "
            f"{true.parts()[part]:,.2f}; was it made for another plant, or edited? To cost a "
            "layout of your own, give its table to `ddflp evaluate --layout`"
        )


def misstated_part(stated: Cost, true: Cost) -> str | None:
    """Returns the name of the first part in which two costs differ by more than rounding."""
    rounding, parts = TOLERANCE * max(1.0, true.total), true.parts()
    wrong = (
        part for part, value in stated.parts().items() if not abs(value - parts[part]) <= rounding
    )
    return next(wrong, None)


def check_layouts(plant: Plant, layouts: Layouts, lenient: bool = False) -> None:
    """Raises InputError if a layout breaks a rule, or moves what may not move.

    A lenient check lets through what can still be costed: a hall's layout that breaks a rule.
    """
    for period, layout in enumerate(layouts):
        if not lenient or isinstance(plant.floor, Floor):
            _refuse(broken_rules(plant, layout), f"layouts[{period}]")
        _refuse(_misplaced(plant, layout), f"layouts[{period}]")
    for duplicate in np.flatnonzero(relocated(plant, layouts).any(axis=0)):
        department = plant.departments[plant.department_of[duplicate]]
        if np.isinf(department.relocation_cost):
            raise InputError(f"layouts: {department.name!r} cannot move, but does")


def broken_rules(plant: Plant, layout: Layouts, who: Ints | None = None) -> Iterator[str]:
    """Yields a message for each rule that a layout breaks, of all duplicates or of some, `who`."""
    if isinstance(plant.floor, Floor):
        names = plant.duplicate_names
        return plant.floor.broken_rules(layout, names if who is None else [names[k] for k in who])
    return plant.hall_rules.broken(layout, who)


def _misplaced(plant: Plant, layout: Layouts) -> Iterator[str]:
    """Yields a message for each fixed department that is not in its place."""
    for index, department in enumerate(plant.departments):
        places, fixed = layout[plant.duplicates_of(index)], np.array(department.fixed)
        if department.fixed and not plant.floor.same(fixed, places).any(axis=1).all():
            where = ", ".join(map(plant.floor.label, department.fixed))
            yield f"{department.name!r} is fixed at {where}, but is elsewhere"


def _refuse(faults: Iterator[str], place: str) -> None:
    """Raises InputError for the first fault, if there is one."""
    if fault := next(faults, None):
        raise InputError(f"{place}: {fault}")


def _check_flows(plant: Plant, volumes: Floats, demand: Floats, limits: Floats) -> None:
    """Raises InputError unless the flows meet demand, are conserved and keep to the capacities."""
    for product, steps, wanted in zip(plant.products, plant.network.steps, demand.T, strict=True):
        arriving = wanted[:, None]
        for number, step in enumerate(steps):
            block = step.block(volumes)
            gap = abs(block.sum(axis=2) - arriving).max(axis=1)
            if gap.max() > TOLERANCE * max(1.0, wanted.max()):
                cause = f"flow is not conserved at step {number}" if number else "demand is not met"
                raise InputError(f"flows: {product.name!r} in period {gap.argmax()}: {cause}")
            arriving = block.sum(axis=1)
    for period, flows in enumerate(volumes):
        over = plant.network.work(flows) > limits * (1 + TOLERANCE)
        if over.any():
            name = plant.duplicate_name(int(over.argmax()))
            raise InputError(f"flows: {name!r} is over capacity in period {period}")
