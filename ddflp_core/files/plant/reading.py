"""Reads a plant from YAML and the tables that it names, or from a benchmark file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError, located
from ddflp_core.files.benchmark_file import is_benchmark, read_benchmark
from ddflp_core.files.plant.context import Context
from ddflp_core.files.plant.floor import location, read_floor
from ddflp_core.files.plant.hall import SIZE_KEYS, rectangle, shape_of
from ddflp_core.files.plant.keys import FORMAT, DepartmentKeys, PlantKeys
from ddflp_core.files.plant.layouts import existing_layout
from ddflp_core.files.plant.listings import DEPARTMENT_FIELDS, read_departments
from ddflp_core.files.plant.material import read_material
from ddflp_core.model.checks import check_plant
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department, Plant, Transporters, Units
from ddflp_core.parsing.schema import validate
from ddflp_core.parsing.yaml_file import read_yaml
from ddflp_core.sheets.names import Names, natural, nearly_same, squeezed
from ddflp_core.sheets.source import Source
from ddflp_core.sheets.units import StatedUnits

TABLES = {".csv", ".tsv", ".xlsx", ".xls", ".xlsm", ".ods"}


def read_plant(path: Path, note: Callable[[str], None] = lambda _: None) -> Plant:
    """`note` is told what was read from each table, and each default that affects the result."""
    if path.suffix.lower() in TABLES:
        raise InputError(
            f"{path}: a table is not a plant; name it in a plant file, such as plant.yaml"
        )
    if is_benchmark(path):
        return replace(read_benchmark(path, note), files=(path.resolve(),))
    context = Context(read_yaml(path), note)
    if (version := context.document.content.get("format", FORMAT)) not in (FORMAT, str(FORMAT)):
        raise context.refuse(
            f"{version!r} is not {FORMAT}; a later format needs a newer ddflp", "format"
        )
    keys = context.validate(PlantKeys, context.document.content)
    context.units = StatedUnits(keys.units.distance, keys.units.time, keys.units.currency)
    floor = read_floor(keys.floor, context)
    declared, total = _declared(keys.departments, isinstance(floor, Hall), context)
    names = Names("department", declared, closed=bool(declared))
    material = read_material(keys, names, context)
    if total and not material.uses(total) and total not in Names("", keys.fixed):
        note(f"Warning: {declared.pop(total)[1]}: {total!r} is taken as a total: it sums the rest")
    names = Names("department", declared or sorted(names.names, key=natural), closed=True)
    index = {name: i for i, name in enumerate(names.names)}
    if not declared:
        _warn_of_slips(names.names, context)
    fixed = {}
    for name, at in keys.fixed.items():
        if not at:
            raise context.refuse(f"gives no location for {name!r}", "fixed", name)
        fixed[names.find(name, context.place("fixed", name))] = at
    departments, corners = [], set()
    for name in names.names:
        own, place = declared.get(name, (DepartmentKeys(name=name), context.place("departments")))
        if name in fixed:
            own, place = own.model_copy(update={"fixed": fixed[name]}), context.place("fixed", name)
        department = _department(own, keys, floor, place)
        if own.fixed and all(isinstance(at, dict) and set(at) == {"x", "y"} for at in own.fixed):
            corners.add(name)
        if name in material.department_setups:
            department = replace(department, setup_time=material.department_setups[name])
        time = material.department_times.get(name, own.process_time)
        departments.append(replace(department, process_time=time))
    fleet = keys.transporters
    plant = Plant(
        floor,
        tuple(departments),
        material.products(index),
        material.flows(index),
        keys.period_length,
        Transporters(fleet.count, fleet.speed or 1.0, fleet.dispatch),
        keys.empty_travel,
        keys.capacity_slack,
        period_names=tuple(keys.periods or material.period_names),
        name=keys.name,
        units=Units(**keys.units.model_dump()),
        cost_per_distance=keys.cost_per_distance,
        assumed_fleet=fleet.speed is None,
    )
    if keys.existing_layout is not None:
        plant = replace(
            plant, existing_layout=existing_layout(keys.existing_layout, plant, context)
        )
        plant = _fixed_as_they_stand(plant, corners)
    _check(plant, context)
    unpriced = [
        n for n in names.names if n not in declared or declared[n][0].relocation_cost is None
    ]
    unpriced = [name for name in unpriced if not plant.departments[index[name]].fixed]
    if keys.relocation_cost is None and unpriced and (plant.periods > 1 or plant.existing_layout):
        note(f"{path}: no relocation_cost for {len(unpriced)} department(s), so they move for free")
    if plant.timed and plant.period_length and fleet.speed is None:
        note(f"{path}: no transporters.speed, so no queue for transporters is estimated")
    return replace(plant, files=tuple(file.resolve() for file in context.files))


def _fixed_as_they_stand(plant: Plant, corners: set[str]) -> Plant:
    """A department that is fixed by its corner alone keeps the shape that it has today."""
    departments = list(plant.departments)
    for index, own in enumerate(departments):
        today = (plant.existing_layout or ())[plant.duplicates_of(index)]
        if own.name in corners and {at[:2] for at in today} == {at[:2] for at in own.fixed}:
            departments[index] = replace(own, fixed=today)
    return replace(plant, departments=tuple(departments))


def _warn_of_slips(names: list[str], context: Context) -> None:
    """Neighbours in the order of the names' beginnings, and of their ends, are the likely ones."""
    orders = sorted(names, key=squeezed), sorted(names, key=lambda name: squeezed(name)[::-1])
    pairs = {
        tuple(sorted((a, b)))
        for order in orders
        for i, a in enumerate(order)
        for b in order[i + 1 : i + 9]
    }
    for one, other in sorted(pair for pair in pairs if nearly_same(*pair))[:10]:
        context.note(
            f"Warning: {context.document.path}: {one!r} and {other!r} are read as two departments; "
            "if one is misspelt, mend it, and if not, list them all under `departments`"
        )


def _declared(
    given: Any, sized: bool, context: Context
) -> tuple[dict[str, tuple[DepartmentKeys, str]], str]:
    """The departments with their places, and the one that is a total unless some flow uses it."""
    total = ""
    entries: list[tuple[DepartmentKeys, str]] = []
    if isinstance(given, list):
        for i, entry in enumerate(given):
            keys = context.validate(DepartmentKeys, entry, "departments", i)
            if "fixed" in keys.model_fields_set and entry["fixed"] is None:
                raise context.refuse(
                    f"gives no location for {keys.name!r}", "departments", i, "fixed"
                )
            entries.append((keys, context.place("departments", i)))
    elif given is not None:
        source = context.validate(Source, given, "departments")
        columns, rows = read_departments(
            context.sheets(source, DEPARTMENT_FIELDS, "departments"), sized
        )
        for row in rows:
            keys = validate(DepartmentKeys, row.keys, lambda key, at=row.cells: at[str(key[0])])  # type: ignore[misc]
            entries.append((keys, row.cells["name"]))
            total = keys.name * row.sums_the_rest
        context.was_read(columns, f"{len(rows)} departments", (keys.name for keys, _ in entries))
    names = Names("department")
    return {names.add(keys.name, place): (keys, place) for keys, place in entries}, total


def _department(
    own: DepartmentKeys, keys: PlantKeys, floor: Floor | Hall, place: str
) -> Department:
    shape, fixed = None, tuple[Any, ...]()
    if isinstance(floor, Hall):
        shape = shape_of(own, place)
        fixed = tuple(rectangle(shape, given, place, floor) for given in own.fixed)
    elif sizes := sorted(own.model_fields_set & set(SIZE_KEYS)):
        cause = f"`{sizes[0]}` needs a hall, which is a floor with `width` and `depth`"
        raise InputError(f"{place}: {cause}")
    else:
        fixed = tuple(location(floor, given, place) for given in own.fixed)
    if fixed and len(fixed) != own.duplicates:
        raise InputError(f"{place}: {own.name!r} needs {own.duplicates} fixed location(s)")
    if keys.flows and own.duplicates > 1:
        raise InputError(f"{place}: duplicates need routes; a chart cannot say how flow is shared")
    rate = keys.relocation_cost if own.relocation_cost is None else own.relocation_cost
    return Department(
        name=own.name,
        duplicates=own.duplicates,
        machines=own.machines,
        relocation_cost=rate or 0.0,
        capacity=own.capacity,
        fixed=fixed,
        setup_time=own.setup_time,
        shape=shape,
        variability=keys.variability if own.variability is None else own.variability,
    )


def _check(plant: Plant, context: Context) -> None:
    if not plant.departments:
        raise context.refuse("the charts name no department", "flows")
    if plant.period_names and len(plant.period_names) != plant.periods:
        raise context.refuse(f"needs a name for each of {plant.periods} periods", "periods")
    steps = [
        (plant.departments[i], bool(product.process_times))
        for product in plant.products
        for i in product.route
    ]
    untimed = [
        department.name for department, own in steps if not own and department.process_time is None
    ]
    if 0 < len(untimed) < len(steps):
        cause = (
            f"{untimed[0]!r} has no process_time, but others do; give all or none (0 is allowed)"
        )
        raise context.refuse(cause, "departments")
    has_setups = any(d.setup_time for d in plant.departments) or any(
        p.setup_times for p in plant.products
    )
    if has_setups and plant.products and not plant.timed:
        raise context.refuse("set-up times need process times too (0 is allowed)", "departments")
    with located(context.document.path):
        check_plant(plant)
