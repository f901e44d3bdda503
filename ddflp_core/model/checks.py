"""Whether a plant can be laid out, and whether a plan keeps its plant's constraints."""

import itertools

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.capacity import capacities, workloads
from ddflp_core.model.cost import evaluate, relocated
from ddflp_core.model.limits import check_limit, check_size
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant

TOLERANCE = 1e-6  # CBC writes eight significant digits


def check_plant(plant: Plant) -> None:
    counts = [department.duplicates for department in plant.departments]
    check_size(sum(counts), plant.floor.size, plant.periods)
    check_limit("products", len(plant.products))
    arcs = 0
    for product in plant.products:
        check_limit("steps in a route", len(product.route))
        widths = [1, *(counts[department] for department in product.route)]
        arcs += sum(a * b for a, b in itertools.pairwise(widths))
    check_limit("flow variables over all periods", arcs * plant.periods)
    if sum(counts) > len(plant.floor.usable):
        raise InputError(
            f"floor: too few locations: {len(plant.floor.usable)} usable, "
            f"but the departments need {sum(counts)}"
        )
    for department, work in zip(plant.departments, workloads(plant).T, strict=True):
        need = work.max() / department.duplicates
        if department.capacity is not None and need > department.capacity * (1 + 1e-9):
            raise InputError(
                f"department {department.name!r}: capacity {department.capacity:g} is too little: "
                f"each duplicate needs at least {need:.10g} in {plant.period_name(work.argmax())}"
            )
    fixed = [(d.name, location) for d in plant.departments for location in d.fixed]
    _check_locations(plant, fixed, "fixed")
    if plant.existing_layout is not None:
        _check_layout(plant, np.array(plant.existing_layout), "existing_layout")


def check_plan(plant: Plant, plan: Plan) -> None:
    """Raise InputError unless the plan is feasible for the plant and states its true cost."""
    periods = 1 if plan.pooled else plant.periods
    shapes = (periods, plant.duplicates), (periods, plant.network.size)
    if (plan.layouts.shape, plan.volumes.shape) != shapes:
        raise InputError("the plan was made for another plant: its periods or duplicates differ")
    check_layouts(plant, plan.layouts)
    demand = plant.demand.sum(axis=0, keepdims=True) if plan.pooled else plant.demand
    _check_flows(plant, plan.volumes, demand, capacities(plant, plan.capacity, plan.pooled))
    true = evaluate(plant, plan.layouts, plan.volumes).parts()
    for part, stated in plan.cost.parts().items():
        if not abs(stated - true[part]) <= TOLERANCE * max(1.0, true["total"]):
            raise InputError(
                f"cost.{part}: the plan says {stated:,.2f}, but on this plant it is "
                f"{true[part]:,.2f}; was it made for another plant, or edited? To cost a layout "
                "of your own, give its table to `ddflp evaluate --layout`"
            )


def check_layouts(plant: Plant, layouts: Ints) -> None:
    for period, layout in enumerate(layouts):
        _check_layout(plant, layout, f"layouts[{period}]")
    for duplicate in np.flatnonzero(relocated(plant, layouts).any(axis=0)):
        department = plant.departments[plant.department_of[duplicate]]
        if np.isinf(department.relocation_cost):
            raise InputError(f"layouts: {department.name!r} cannot move, but does")


def _check_locations(plant: Plant, placed: list[tuple[str, int]], place: str) -> None:
    taken: dict[int, str] = {}
    for name, location in placed:
        if not 0 <= location < plant.floor.size:
            raise InputError(
                f"{place}: {name!r} is on location {location}, "
                f"but the floor has 0 to {plant.floor.size - 1}"
            )
        label = plant.floor.label(location)
        if location in plant.floor.blocked:
            raise InputError(f"{place}: {name!r} is on location {label}, which is blocked")
        if location in taken:
            raise InputError(f"{place}: {taken[location]!r} and {name!r} share location {label}")
        taken[location] = name


def _check_layout(plant: Plant, layout: Ints, place: str) -> None:
    names = [plant.departments[index].name for index in plant.department_of]
    _check_locations(plant, list(zip(names, layout.tolist(), strict=True)), place)
    for index, department in enumerate(plant.departments):
        if department.fixed and set(layout[plant.duplicates_of(index)]) != set(department.fixed):
            where = ", ".join(map(plant.floor.label, department.fixed))
            raise InputError(f"{place}: {department.name!r} is fixed at {where}, but is elsewhere")


def _check_flows(plant: Plant, volumes: Floats, demand: Floats, limits: Floats) -> None:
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
        for duplicate in np.flatnonzero(plant.network.work(flows) > limits * (1 + TOLERANCE)):
            name = plant.duplicate_name(int(duplicate))
            raise InputError(f"flows: {name!r} is over capacity in period {period}")
