"""Whether a plant can be laid out, and whether a plan keeps its plant's constraints."""

import itertools
from collections.abc import Iterator
from contextlib import nullcontext

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.model.aisle_faults import broken_by_drawn_aisles
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.capacity import capacities, even_workloads
from ddflp_core.model.cost import Cost, evaluate, relocated
from ddflp_core.model.crowding import refuse_crowding
from ddflp_core.model.floor import Floor
from ddflp_core.model.limits import check_limit, check_size
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.model.rectangles import distinct

TOLERANCE = 1e-6  # CBC writes eight significant digits
CAPACITY_ROUNDING = 1e-9  # a stated capacity may be short of the work by this share


def check_plant(plant: Plant) -> None:
    """Raises InputError if the plant is too large, or if it is plain that no plan can serve it."""
    _check_limits(plant)
    _check_fixed_places(plant)
    check_room(plant)
    _check_stated_capacities(plant)
    if plant.existing_layout is not None:
        _refuse(_misplaced(plant, plant.today), "existing_layout")
        if isinstance(plant.floor, Floor):  # a real hall often breaks a clearance, and is costed
            _refuse(broken_rules(plant, plant.today), "existing_layout")


def absences(plant: Plant) -> Iterator[tuple[int, str]]:
    """Yields each department that is absent when it is needed, with the fault in words."""
    for period, index in np.argwhere(plant.counts == 0).tolist():
        fault = f"{plant.departments[index].name!r} has no duplicate in {plant.period_name(period)}"
        for product in plant.products:
            if index in product.route and product.demand[period]:
                yield index, f"{fault}, but product {product.name!r} has demand then and visits it"
        charts = plant.charts
        if charts is not None and (charts[period, index].any() or charts[period, :, index].any()):
            yield index, f"{fault}, but has flows then"
        if not plant.counts[period].any():
            yield index, f"{fault}, and nor has any other department"


def check_room(plant: Plant) -> None:
    """Raises InputError if it is plain that the duplicates of some period cannot all stand."""
    for period in sorted(np.unique(plant.present, axis=0, return_index=True)[1]):
        with located(f"in {plant.period_name(period)}") if plant.has_changes else nullcontext():
            _check_room_for(plant, plant.present[period])


def _check_room_for(plant: Plant, present: np.ndarray) -> None:
    if isinstance(plant.floor, Floor):
        plant.floor.refuse_crowding(present.sum())
    else:
        refuse_crowding(plant.hall_rules if present.all() else plant.hall_rules.among(present))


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
    places = [at for d in plant.departments for at in d.fixed or [plant.nowhere] * d.duplicates]
    for layout in distinct(plant.in_all_periods(np.array(places))):
        _refuse(broken_rules(plant, layout), "fixed")


def _check_stated_capacities(plant: Plant) -> None:
    """Raises InputError if a stated capacity is less than an equal share of the peak workload."""
    for department, work in zip(plant.departments, even_workloads(plant).T, strict=True):
        need = work.max()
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
    check_aisles(plant, plan.aisles)
    plant = plant.with_aisles(plan.aisles)
    check_layouts(plant, plan.layouts, lenient)
    demand = plant.demand.sum(axis=0, keepdims=True) if plan.pooled else plant.demand
    check_balance(plant, plan.volumes, demand)
    _check_duplicates(plant, plan)
    true = evaluate(plant, plan.layouts, plan.volumes)
    if part := misstated_part(plan.cost, true):
        raise InputError(
            f"cost.{part}: the plan says {getattr(plan.cost, part):,.2f}, but on this plant it is "
            f"{getattr(true, part):,.2f}; was it made for another plant, or edited? To cost a "
            "layout of your own, give its table to `ddflp evaluate --layout`"
        )


def check_aisles(plant: Plant, aisles: tuple[Aisle, ...]) -> None:
    """Raises InputError unless a plan has valid aisles under `aisles: auto`, or none."""
    if aisles and not plant.draws_aisles:
        raise InputError("aisles: the plan has its own, so its plant must have `aisles: auto`")
    if plant.draws_aisles:
        _refuse(broken_by_drawn_aisles(plant.with_aisles(aisles).hall_rules.hall), "aisles")


def misstated_part(stated: Cost, true: Cost) -> str | None:
    """Returns the name of the first part in which two costs differ by more than rounding."""
    rounding = TOLERANCE * max(1.0, true.money + abs(true.closeness))
    claims, parts = stated.parts(with_closeness=True), true.parts(with_closeness=True)
    wrong = (part for part in parts if not abs(claims[part] - parts[part]) <= rounding)
    return next(wrong, None)


def check_layouts(plant: Plant, layouts: Layouts, lenient: bool = False) -> None:
    """Raises InputError if a layout breaks a rule, or moves what may not move.

    A lenient check lets through what can still be costed: a hall's layout that breaks a rule.
    """
    for period, layout in enumerate(layouts):
        _refuse(_miscounted(plant, layout, period), f"layouts[{period}]")
        if not lenient or isinstance(plant.floor, Floor):
            _refuse(broken_rules(plant, layout), f"layouts[{period}]")
        _refuse(_misplaced(plant, layout), f"layouts[{period}]")
    for duplicate in np.flatnonzero(relocated(plant, layouts).any(axis=0)):
        department = plant.departments[plant.department_of[duplicate]]
        if np.isinf(department.relocation_cost):
            raise InputError(f"layouts: {department.name!r} cannot move, but does")


def broken_rules(plant: Plant, layout: Layouts) -> Iterator[str]:
    """Yields a message for each rule that a layout breaks."""
    if isinstance(plant.floor, Floor):
        return plant.floor.broken_rules(layout, plant.duplicate_names)
    return plant.hall_rules.broken(layout)


def _miscounted(plant: Plant, layout: Layouts, period: int) -> Iterator[str]:
    """Yields a message for each department that has too many duplicates in a period, or too few."""
    counts = np.add.reduceat(standing(layout), plant.first_duplicate[:-1])
    for index in np.flatnonzero(counts != plant.counts[period]):
        need = f"needs {plant.counts[period, index]} location(s)"
        yield f"{plant.departments[index].name!r} {need}, but has {counts[index]}"


def _misplaced(plant: Plant, layout: Layouts) -> Iterator[str]:
    """Yields a message for each fixed department that is not on the first of its places."""
    for index, department in enumerate(plant.departments):
        places = layout[plant.duplicates_of(index)]
        fixed = department.fixed[: standing(places).sum()]
        if fixed and not plant.floor.same(np.array(fixed), places).any(axis=1).all():
            where = ", ".join(map(plant.floor.label, fixed))
            yield f"{department.name!r} is fixed at {where}, but is elsewhere"


def _refuse(faults: Iterator[str], place: str) -> None:
    """Raises InputError for the first fault, if there is one."""
    if fault := next(faults, None):
        raise InputError(f"{place}: {fault}")


def check_balance(plant: Plant, volumes: Floats, demand: Floats) -> None:
    """Raises InputError unless the flows meet the demand and are conserved."""
    for product, steps, wanted in zip(plant.products, plant.network.steps, demand.T, strict=True):
        arriving = wanted[:, None]
        for number, step in enumerate(steps):
            block = step.block(volumes)
            gap = abs(block.sum(axis=2) - arriving).max(axis=1)
            if gap.max() > TOLERANCE * max(1.0, wanted.max()):
                cause = f"flow is not conserved at step {number}" if number else "demand is not met"
                raise InputError(f"flows: {product.name!r} in period {gap.argmax()}: {cause}")
            arriving = block.sum(axis=1)


def _check_duplicates(plant: Plant, plan: Plan) -> None:
    """Raises InputError if a duplicate gets more work than its capacity, which is 0 if absent."""
    capacity = capacities(plant, plan.capacity, plan.pooled)
    for period, flows in enumerate(plan.volumes):
        limits = standing(plan.layouts[period]) * capacity
        over = plant.network.work(flows) > limits * (1 + TOLERANCE)
        if over.any():
            name = plant.duplicate_name(int(over.argmax()))
            raise InputError(f"flows: {name!r} is over capacity in period {period}")
