"""Layouts as a planner types them: today's, or an idea of their own for each period."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ddflp_core.errors import InputError, suggest
from ddflp_core.files.plant.context import Context
from ddflp_core.files.plant.floor import location
from ddflp_core.files.plant.hall import rectangle
from ddflp_core.files.plant.listings import department_column
from ddflp_core.model.arrays import Ints
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant
from ddflp_core.model.shapes import SIDES
from ddflp_core.parsing.yaml_file import Document
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import text_of
from ddflp_core.sheets.columns import Columns, has
from ddflp_core.sheets.finding import candidates, only, records
from ddflp_core.sheets.names import Names, key
from ddflp_core.sheets.source import Source
from ddflp_core.sheets.units import StatedUnits

FIELDS = "department", "name", "location", "column", "row", "period", "rotation", *SIDES
HINT = (
    "expected the columns Department and Location, or Department, Column and Row; "
    "name others by `columns: {department: HEADING, location: HEADING}`"
)
HALL_HINT = (
    "expected the columns Department, X and Y (of its top left corner), Width and Depth; "
    "name others by `columns: {department: HEADING, x: HEADING, y: HEADING}`"
)
UNTURNED = "", "0", "180", "360", "no", "n", "false", "-"


@dataclass(frozen=True)
class Placement:
    """`where` is as the plant file would give it. `number` is the 2 of Lathe #2."""

    department: str
    where: Any
    cell: str
    period: str = ""
    number: int = 0


def existing_layout(given: Any, plant: Plant, context: Context) -> tuple[Any, ...]:
    names = _departments(plant)
    if isinstance(given, dict) and ("file" not in given or "file" in names):
        placements = []
        for name, value in given.items():
            place = context.place("existing_layout", name)
            spots = value if isinstance(value, list) else [value]
            placements += [Placement(names.find(name, place), at, place) for at in spots]
    else:
        source = context.validate(Source, given, "existing_layout")
        placements = _read(source, plant, context, "the existing layout")
    if len({own.period for own in placements}) > 1:
        raise context.refuse("has several periods; keep the rows of one", "existing_layout")
    return _layout(plant, placements, context.place("existing_layout"))


def read_layouts(path: Path, plant: Plant, note: Callable[[str], None]) -> Ints:
    """By period. A table without periods holds in all."""
    context = Context(Document(Path("plant")), note)
    context.units = StatedUnits(plant.units.distance)
    placements = _read(Source(file=str(path)), plant, context, "a layout")
    periods = Names("period", map(plant.period_name, range(plant.periods)))
    labels = {own.period for own in placements}
    if not labels - {"", "All periods"}:
        return np.array([_layout(plant, placements, str(path))] * plant.periods)
    if len(periods) < plant.periods:
        raise InputError(f"{path}: the plant's periods share names; give each its own in `periods`")
    groups: dict[str, list[Placement]] = {name: [] for name in periods.names}
    for own in placements:
        names = own.period, own.period.removeprefix("'"), f"Period {own.period}"
        known = [name for name in names if name in periods]
        if not known:
            cause = f"unknown period {own.period!r}; {suggest(own.period, periods.names)}"
            raise InputError(f"{own.cell}: {cause}")
        groups[periods.find(known[0], "")].append(own)
    if missing := [name for name, group in groups.items() if not group]:
        raise InputError(f"{path}: has no rows for {missing[0]}; give every period, or none")
    return np.array([_layout(plant, group, f"{path}, {name}") for name, group in groups.items()])


def _departments(plant: Plant) -> Names:
    return Names("department", (department.name for department in plant.departments), closed=True)


def _layout(plant: Plant, placements: list[Placement], place: str) -> tuple[Any, ...]:
    """A fixed department may be left out."""
    standing: dict[str, list[Any]] = {}
    shapes = {department.name: department.shape for department in plant.departments}
    for own in sorted(placements, key=lambda own: own.number):
        if isinstance(plant.floor, Hall):
            where: Any = rectangle(shapes[own.department], own.where, own.cell)
        else:
            where = location(plant.floor, own.where, own.cell)
        standing.setdefault(own.department, []).append(where)
    layout: list[Any] = []
    for department in plant.departments:
        held = standing.get(department.name, department.fixed)
        if len(held) != department.duplicates:
            cause = f"needs {department.duplicates} location(s), not {len(held)}"
            if len(held) < department.duplicates:
                cause += "; put one that is still to come on any free place, with relocation_cost 0"
            raise InputError(f"{place}: {department.name!r} {cause}")
        layout += held
    return tuple(layout)


def _read(source: Source, plant: Plant, context: Context, what: str) -> list[Placement]:
    departments, sheets = _departments(plant), context.sheets(source, FIELDS, "existing_layout")
    in_hall = isinstance(plant.floor, Hall)

    def starts(table: Block) -> bool:
        below = (table.text(1, column) for column in range(table.width))
        named = has(table, "department", "name") or any(name in departments for name in below)
        return (
            table.height > 1 and named and has(table, *(["x"] if in_hall else ["location", "row"]))
        )

    table = only(
        candidates(sheets, starts, departments), sheets, "layout", HALL_HINT if in_hall else HINT
    )
    columns = Columns(table)
    name, period = department_column(columns, departments), columns.find("period")
    fields, placements = _rectangle_columns(columns) if in_hall else _place_columns(columns), []
    for row in records(table, known=departments):
        department, number = _duplicate(table.name(row, name, "department"), departments)
        where: Any = {
            field: table.number(row, column, field, None, signed=True)
            if in_hall
            else table.name(row, column, field)
            for field, column in fields.items()
            if field not in ("width", "depth") or table.at(row, column) is not None
        }
        if "location" in where:
            where = where["location"]
            where = (
                where if key(where) in map(key, plant.locations.names) else where.removeprefix("'")
            )
        placements.append(
            Placement(
                departments.find(department, table.place(row, name)),
                where,
                table.place(row, max(fields.values())),
                "" if period is None else table.name(row, period, "period"),
                number,
            )
        )
    context.was_read(columns, f"{what}, with {len(placements)} placements", known=departments)
    return placements


def _rectangle_columns(columns: Columns) -> dict[str, int]:
    found = {side: column for side in SIDES if (column := columns.find(side)) is not None}
    found |= {axis: columns.only(axis, []) for axis in "xy" if axis not in found}
    for column in found["x"], found["y"]:
        if re.search("cent(er|re|roid)|middle|mitte", columns.heading(column), re.I):
            cause = (
                f"{columns.label(column)} is of a centre, but a position is of a top left corner"
            )
            raise columns.table.refuse(f"{cause}; take off half the width and depth")
    for column in [] if "rotation" in columns.used else columns.headed("rotation"):
        if any(text_of(cell).lower() not in UNTURNED for cell in columns.table.column(column, 1)):
            cause = f"{columns.label(column)} is not applied, so each Width (along x) and Depth "
            raise columns.doubt(f"{cause}must be as the machine stands", [{"rotation": None}])
    return found


def _place_columns(columns: Columns) -> dict[str, int]:
    named = None if columns.used.get("row") else columns.find("location")
    if named is not None:
        return {"location": named}
    found = {axis: columns.find(axis) for axis in ("column", "row")}
    return {axis: columns.only(axis, []) if at is None else at for axis, at in found.items()}


def _duplicate(text: str, departments: Names) -> tuple[str, int]:
    """An export puts an apostrophe before a name that a spreadsheet would run."""
    for name in text, text.removeprefix("'"):
        if name in departments:
            return name, 0
        if (match := re.fullmatch(r"(.+?) ?#(\d{1,6})", name)) and match[1] in departments:
            return match[1], int(match[2])
    return text, 0
