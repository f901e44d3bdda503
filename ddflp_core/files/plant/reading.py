"""Reads a plant from YAML and the tables that it names, or from a benchmark file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError, located
from ddflp_core.files.benchmark_file import SUFFIXES, read_benchmark
from ddflp_core.files.plant.context import Context
from ddflp_core.files.plant.floor import location, read_floor
from ddflp_core.files.plant.keys import FORMAT, DepartmentKeys, PlantKeys
from ddflp_core.files.plant.listings import read_departments, read_layout
from ddflp_core.files.plant.material import read_material
from ddflp_core.model.checks import check_plant
from ddflp_core.model.floor import Floor
from ddflp_core.model.plant import Department, Plant, Transporters
from ddflp_core.parsing.schema import validate
from ddflp_core.parsing.yaml_file import read_yaml
from ddflp_core.sheets.names import Names, natural
from ddflp_core.sheets.source import Source

TABLES = {".csv", ".tsv", ".xlsx", ".xls"}


def read_plant(path: Path, note: Callable[[str], None] = lambda _: None) -> Plant:
    """`note` is told what was read from each table, and each default that affects the result."""
    if path.suffix.lower() in SUFFIXES:
        return read_benchmark(path)
    if path.suffix.lower() in TABLES:
        raise InputError(
            f"{path}: a table is not a plant; name it in a plant file, such as plant.yaml"
        )
    context = Context(read_yaml(path), note)
    if (version := context.document.content.get("format", FORMAT)) not in (FORMAT, str(FORMAT)):
        raise context.refuse(
            f"{version!r} is not {FORMAT}; a later format needs a newer ddflp", "format"
        )
    keys = context.validate(PlantKeys, context.document.content)
    floor, declared = read_floor(keys.floor, context), _declared(keys.departments, context)
    names = Names("department", declared, closed=bool(declared))
    material = read_material(keys, names, context)
    names = Names("department", declared or sorted(names.names, key=natural), closed=True)
    index = {name: i for i, name in enumerate(names.names)}
    fixed = {names.find(name, context.place("fixed", name)): at for name, at in keys.fixed.items()}
    departments = []
    for name in names.names:
        own, place = declared.get(name, (DepartmentKeys(name=name), context.place("fixed", name)))
        if name in fixed:
            own, place = own.model_copy(update={"fixed": fixed[name]}), context.place("fixed", name)
        department = _department(own, keys, floor, place)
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
    )
    if keys.existing_layout is not None:
        plant = replace(
            plant, existing_layout=_existing(keys.existing_layout, plant, names, context)
        )
    _check(plant, context)
    unpriced = [
        n for n in names.names if n not in declared or declared[n][0].relocation_cost is None
    ]
    if keys.relocation_cost is None and unpriced and (plant.periods > 1 or plant.existing_layout):
        note(f"{path}: no relocation_cost for {len(unpriced)} department(s), so they move for free")
    if plant.timed and plant.period_length and fleet.speed is None:
        note(f"{path}: no transporters.speed, so it is taken as 1 distance unit per time unit")
    return plant


def _declared(given: Any, context: Context) -> dict[str, tuple[DepartmentKeys, str]]:
    entries: list[tuple[DepartmentKeys, str]] = []
    if isinstance(given, list):
        for i, entry in enumerate(given):
            keys = context.validate(DepartmentKeys, entry, "departments", i)
            entries.append((keys, context.place("departments", i)))
    elif given is not None:
        source = context.validate(Source, given, "departments")
        table, rows = read_departments(context.sheets(source))
        for row, cells in rows:
            keys = validate(DepartmentKeys, row, lambda key, at=cells: at[str(key[0])])  # type: ignore[misc]
            entries.append((keys, cells["name"]))
        columns = ", ".join(field for field in (rows[0][1] if rows else ()) if field != "name")
        context.was_read(table, f"{len(rows)} departments, with {columns}")
    names = Names("department")
    return {names.add(keys.name, place): (keys, place) for keys, place in entries}


def _department(own: DepartmentKeys, keys: PlantKeys, floor: Floor, place: str) -> Department:
    fixed = tuple(location(floor, given, place) for given in own.fixed)
    if fixed and len(fixed) != own.duplicates:
        raise InputError(f"{place}: {own.name!r} needs {own.duplicates} fixed location(s)")
    if keys.flows and own.duplicates > 1:
        raise InputError(f"{place}: duplicates need routes; a chart cannot say how flow is shared")
    rate = keys.relocation_cost if own.relocation_cost is None else own.relocation_cost
    return Department(
        own.name, own.duplicates, own.machines, None, rate or 0.0, own.capacity, fixed
    )


def _existing(given: Any, plant: Plant, names: Names, context: Context) -> tuple[int, ...]:
    if isinstance(given, dict) and ("file" not in given or "file" in names):
        placements = [
            (names.find(name, place := context.place("existing_layout", name)), at, place)
            for name, value in given.items()
            for at in (value if isinstance(value, list) else [value])
        ]
    else:
        source = context.validate(Source, given, "existing_layout")
        table, placements = read_layout(context.sheets(source), names)
        context.was_read(table, f"the existing layout of {len(placements)} duplicates")
    standing: dict[str, list[int]] = {}
    for name, at, place in placements:
        standing.setdefault(name, []).append(location(plant.floor, at, place))
    layout: list[int] = []
    for department in plant.departments:
        if len(own := standing.get(department.name, department.fixed)) != department.duplicates:
            cause = f"{department.name!r} needs {department.duplicates} location(s), not {len(own)}"
            raise context.refuse(cause, "existing_layout")
        layout += own
    return tuple(layout)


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
    with located(context.document.path):
        check_plant(plant)
