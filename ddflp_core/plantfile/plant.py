"""Reads a plant from YAML and the tables that it names, or from a benchmark file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError, listed, located
from ddflp_core.files.benchmark_file import is_benchmark, read_benchmark
from ddflp_core.model.aisle_faults import aisle_faults
from ddflp_core.model.checks import absences, check_plant
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant, Transporters, Units
from ddflp_core.model.queueing import has_queues
from ddflp_core.parsing.yaml_file import Document, read_yaml
from ddflp_core.plantfile.choosing import build_from
from ddflp_core.plantfile.closeness import ratings, read_letters
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.departments import (
    Entry,
    all_departments,
    build_department,
    listed_departments,
)
from ddflp_core.plantfile.floor import read_floor
from ddflp_core.plantfile.flows import read_flows
from ddflp_core.plantfile.hall_rules import keep_apart
from ddflp_core.plantfile.in_memory import plain, records
from ddflp_core.plantfile.keys import FORMAT, PlantKeys
from ddflp_core.plantfile.layouts import with_existing_layout
from ddflp_core.plantfile.material import Material
from ddflp_core.plantfile.products import read_demand, read_products, read_routes, read_times
from ddflp_core.plantfile.units import StatedUnits
from ddflp_core.tables.names import Names

TABLES = {".csv", ".tsv", ".xlsx", ".xls", ".xlsm", ".ods"}
READERS: dict[str, Callable] = {
    "flows": read_flows,
    "products": read_products,
    "routes": read_routes,
    "demand": read_demand,
    "process_times": read_times,
}


def read_plant(path: Path, note: Callable[[str], None] = lambda _: None) -> Plant:
    """The plant. `note` is told how each table was read, and each default that matters."""
    if is_benchmark(path):
        return replace(read_benchmark(path, note), files=(path.resolve(),))
    return build_from(open_plant_file(path), build_plant, note)


def plant_from_keys(keys: dict[str, Any], note: Callable[[str], object]) -> Plant:
    """The plant of Python's values for a plant file's keys. Paths are from the working folder."""
    content = {
        key: (records if key == "products" else plain)(value, key)
        for key, value in keys.items()
        if value is not None
    }
    return build_from(_of_known_format(Document(Path("make_plant"), content)), build_plant, note)


def open_plant_file(path: Path) -> Document:
    """The file's keys, which must be of a format that this release knows."""
    if path.suffix.lower() in TABLES:
        cause = "a table is not a plant; name it in a plant file, such as plant.yaml"
        raise InputError(f"{path}: {cause}")
    return _of_known_format(read_yaml(path))


def _of_known_format(document: Document) -> Document:
    if (version := document.content.get("format", FORMAT)) not in (FORMAT, str(FORMAT)):
        cause = f"{version!r} is not {FORMAT}; a later format needs a newer ddflp"
        raise InputError(f"{document.place(('format',))}: format: {cause}")
    return document


def build_plant(context: Context) -> Plant:
    """The plant of the context's document. The context keeps the readings of its tables."""
    keys = context.validate(PlantKeys, context.document.content)
    context.units = StatedUnits(keys.units.distance, keys.units.time, keys.units.currency)
    floor = read_floor(keys.floor, context)
    stated = listed_departments(keys.departments, floor, context)
    material = _read_material(keys, Names("department", stated, closed=bool(stated)), context)
    entries = all_departments(stated, material, keys, context)
    index, fleet = {name: i for i, name in enumerate(entries)}, keys.transporters
    periods = material.period_count or _periods_of_duplicates(entries, material)
    plant = Plant(
        floor,
        tuple(
            build_department(entry, keys, floor, material, periods) for entry in entries.values()
        ),
        material.products(index),
        material.flows(index),
        keys.period_length,
        Transporters(fleet.count, fleet.speed or 1.0, fleet.dispatch),
        keys.empty_travel,
        keys.capacity_slack,
        period_names=tuple(keys.periods or material.period_labels),
        name=keys.name,
        units=Units(**keys.units.model_dump()),
        cost_per_distance=keys.cost_per_distance,
        assumed_fleet=fleet.speed is None,
        keep_apart=keep_apart(keys, floor, index, context),
        ratings=ratings(material.letters, keys, index, context),
        holding_cost=keys.holding_cost,
    )
    if keys.existing_layout is not None and plant.draws_aisles:
        cause = "cannot be costed under `aisles: auto`; list today's aisles, or leave it out"
        raise context.refuse(cause, "existing_layout")
    if keys.existing_layout is not None:
        plant = with_existing_layout(keys.existing_layout, plant, entries, context)
        plant = _fixed_as_they_stand(plant, entries)
    _check(plant, entries, context)
    _tell_of_defaults(plant, keys, entries, context)
    return replace(plant, files=context.files)


def _periods_of_duplicates(entries: dict[str, Entry], material: Material) -> int:
    """With closeness alone, a list of `duplicates` says how many periods there are."""
    lists = (entry.keys.duplicates for entry in entries.values())
    periods = next((len(each) for each in lists if isinstance(each, tuple) and each), 1)
    material.name_periods([f"Period {number + 1}" for number in range(periods)])
    return periods


def _read_material(keys: PlantKeys, departments: Names, context: Context) -> Material:
    """The plant's flows or products. An open list of departments takes in their names."""
    given = [key for key in ("flows", "products", "routes", "demand") if getattr(keys, key)]
    is_rated_only = keys.closeness is not None and not given
    if given not in (["flows"], ["products"], ["routes", "demand"]) and not is_rated_only:
        cause = "needs `flows`, or `products`, or `routes` with `demand`, or `closeness`"
        raise InputError(
            f"{context.document.path}: {cause}; it has {' and '.join(given) or 'none'}"
        )
    material = Material(departments, keys.periods or [])
    for key, read in READERS.items():
        if value := getattr(keys, key):
            read(value, material, context)
    if keys.closeness is not None:
        known = len(departments)
        material.letters = read_letters(keys.closeness, departments, context)
        if known and (new := departments.names[known:]):
            advice = "if one is misspelt, mend it, and if not, list them all under `departments`"
            warning = f"{listed(map(repr, new))} get(s) no loads, and will take a place; {advice}"
            context.warn(context.place("closeness"), warning)
    for what, by_product in ("process", material.step_times), ("set-up", material.step_setups):
        for name, times in by_product.items():
            if len(times) != (steps := len(material.routes[name])):
                cause = f"product {name!r} has {steps} steps, but {len(times)} {what} times"
                raise context.refuse(cause, "process_times" if keys.process_times else "products")
    return material


def _fixed_as_they_stand(plant: Plant, entries: dict[str, Entry]) -> Plant:
    """The plant in which a department that is fixed by its corner alone has today's shape."""
    departments = list(plant.departments)
    for index, department in enumerate(departments):
        given = entries[department.name].keys.fixed
        if given and all(isinstance(at, dict) and set(at) == {"x", "y"} for at in given):
            today = (plant.existing_layout or ())[plant.duplicates_of(index)]
            by_corner = {at[:2]: at for at in today}
            fixed = tuple(by_corner.get(at[:2], at) for at in department.fixed)
            departments[index] = replace(department, fixed=fixed)
    return replace(plant, departments=tuple(departments))


def _tell_of_defaults(
    plant: Plant, keys: PlantKeys, entries: dict[str, Entry], context: Context
) -> None:
    path, note = context.document.path, context.notes.append
    unpriced = sum(e.keys.relocation_cost is None and not e.keys.fixed for e in entries.values())
    if keys.relocation_cost is None and unpriced and (plant.periods > 1 or plant.existing_layout):
        note(f"{path}: no relocation_cost for {unpriced} department(s), so they move for free")
    if plant.timed and plant.period_length and plant.assumed_fleet:
        note(f"{path}: no transporters.speed, so no queue for transporters is estimated")
    if plant.holding_cost is not None and not has_queues(plant):
        cause = "is not used, since WIP needs routes, process times and a period_length"
        context.warn(context.place("holding_cost"), cause)
    for entry, growth in zip(entries.values(), plant.growth.T, strict=True):
        if entry.keys.installation_cost is None and growth.max() > 0:
            note(
                f"{path}: no installation_cost for {entry.keys.name!r}, so it is installed for free"
            )


def _check(plant: Plant, entries: dict[str, Entry], context: Context) -> None:
    if not plant.departments:
        raise context.refuse("the charts name no department", "flows")
    if plant.period_names and len(plant.period_names) != plant.periods:
        raise context.refuse(f"needs a name for each of {plant.periods} periods", "periods")
    steps = [(product, plant.departments[i]) for product in plant.products for i in product.route]
    untimed = [
        department.name
        for product, department in steps
        if not product.process_times and department.process_time is None
    ]
    if 0 < len(untimed) < len(steps):
        cause = f"{untimed[0]!r} has no process_time, but others do"
        raise context.refuse(f"{cause}; give all or none (0 is allowed)", "departments")
    has_setups = any(department.setup_time for department in plant.departments)
    has_setups = has_setups or any(product.setup_times for product in plant.products)
    if has_setups and plant.products and not plant.timed:
        raise context.refuse("set-up times need process times too (0 is allowed)", "departments")
    for index, fault in absences(plant):
        raise InputError(f"{entries[plant.departments[index].name].place}: {fault}")
    with located(context.document.path):
        check_plant(plant)
    for index, fault in aisle_faults(plant.hall_rules) if isinstance(plant.floor, Hall) else ():
        context.warn(context.place("floor", "aisles", index), fault)
