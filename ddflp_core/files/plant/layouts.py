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
from ddflp_core.sheets.columns import Columns, has
from ddflp_core.sheets.finding import candidates, only, records
from ddflp_core.sheets.names import Names, key
from ddflp_core.sheets.source import Source

FIELDS = "department", "name", "location", "column", "row", "period", *SIDES
HINT = (
    "expected the columns Department and Location, or Department, Column and Row, "
    "or for a hall Department, X, Y, Width and Depth; "
    "name others by `columns: {department: HEADING, location: HEADING}`"
)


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

    table = only(candidates(sheets, starts, departments), sheets, "layout", HINT)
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
    context.was_read(columns, f"{what}, with {len(placements)} placements")
    return placements


def _rectangle_columns(columns: Columns) -> dict[str, int]:
    found = {side: column for side in SIDES if (column := columns.find(side)) is not None}
    return found | {axis: columns.only(axis, []) for axis in "xy" if axis not in found}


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
