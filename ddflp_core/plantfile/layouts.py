"""Layouts as a planner types them: today's, or an idea of their own for each period."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ddflp_core.detect.draft import Clues
from ddflp_core.detect.kinds import LAYOUT
from ddflp_core.errors import InputError, suggest
from ddflp_core.model.arrays import Layouts
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant
from ddflp_core.parsing.yaml_file import Document
from ddflp_core.plantfile.choosing import build_from, stated_reading
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.floor import location
from ddflp_core.plantfile.hall import rectangle
from ddflp_core.plantfile.units import StatedUnits
from ddflp_core.tables.names import Names, key
from ddflp_core.tables.reading import Reading
from ddflp_core.tables.table import Table


@dataclass(frozen=True)
class Placement:
    """`where` is as the plant file would give it. `number` is the 2 of Lathe #2."""

    department: str
    where: Any
    place: str
    period: str = ""
    number: int = 0


def existing_layout(given: Any, plant: Plant, context: Context) -> tuple[Any, ...]:
    """Each duplicate's place, from the plant file's mapping or table."""
    names = _departments(plant)
    if isinstance(given, dict) and ("file" not in given or "file" in names):
        placements = []
        for name, value in given.items():
            place = context.place("existing_layout", name)
            spots = value if isinstance(value, list) else [value]
            placements += [Placement(names.find(name, place), at, place) for at in spots]
    else:
        stated = context.validate(Reading, given, "existing_layout")
        placements = _read(stated, plant, context, "the existing layout")
    if len({placement.period for placement in placements}) > 1:
        raise context.refuse("has several periods; keep the rows of one", "existing_layout")
    return _layout(plant, placements, context.place("existing_layout"))


def read_layouts(path: Path, plant: Plant, note: Callable[[str], None]) -> Layouts:
    """Each period's layout. A table without periods holds in all.

    In place of a path there may be a reading, as the line that a refusal offers.
    """
    stated = stated_reading(str(path), "--layout")
    return build_from(
        Document(Path("--layout")), lambda context: _layouts(stated, plant, context), note
    )


def _layouts(stated: Reading, plant: Plant, context: Context) -> Layouts:
    context.units = StatedUnits(plant.units.distance)
    placements = _read(stated, plant, context, "a layout")
    if {placement.period for placement in placements} <= {"", "All periods"}:
        return np.array([_layout(plant, placements, stated.file)] * plant.periods)
    groups = _by_period(placements, plant, stated.file)
    return np.array(
        [_layout(plant, group, f"{stated.file}, {name}") for name, group in groups.items()]
    )


def _by_period(placements: list[Placement], plant: Plant, file: str) -> dict[str, list[Placement]]:
    periods = Names("period", map(plant.period_name, range(plant.periods)))
    if len(periods) < plant.periods:
        raise InputError(f"{file}: the plant's periods share names; give each its own in `periods`")
    groups: dict[str, list[Placement]] = {name: [] for name in periods.names}
    for placement in placements:
        label = placement.period
        known = [n for n in (label, label.removeprefix("'"), f"Period {label}") if n in periods]
        if not known:
            cause = f"unknown period {label!r}; {suggest(label, periods.names)}"
            raise InputError(f"{placement.place}: {cause}")
        groups[periods.find(known[0], "")].append(placement)
    if missing := [name for name, group in groups.items() if not group]:
        raise InputError(f"{file}: has no rows for {missing[0]}; give every period, or none")
    return groups


def _departments(plant: Plant) -> Names:
    return Names("department", (department.name for department in plant.departments), closed=True)


def _layout(plant: Plant, placements: list[Placement], place: str) -> tuple[Any, ...]:
    """Each duplicate's place. A fixed department may be left out."""
    standing: dict[str, list[Any]] = {}
    shapes = {department.name: department.shape for department in plant.departments}
    for placement in sorted(placements, key=lambda placement: placement.number):
        if isinstance(plant.floor, Hall):
            where: Any = rectangle(shapes[placement.department], placement.where, placement.place)
        else:
            where = location(plant.floor, placement.where, placement.place)
        standing.setdefault(placement.department, []).append(where)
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


def _read(stated: Reading, plant: Plant, context: Context, what: str) -> list[Placement]:
    known = _departments(plant)
    clues = Clues(stated, known, in_hall=isinstance(plant.floor, Hall))
    table, placements = context.table(("existing_layout",), LAYOUT, clues), []
    for row in table.rows:
        column = table.required("department")
        name, number = _duplicate(table.name(row, column, "department"), known)
        name = known.find(name, table.grid.place(row, column))
        where, at = _where(table, row, plant)
        period = " ".join(table.name(row, c, "period") for c in table.serving("period"))
        placements.append(Placement(name, where, table.grid.place(row, at), period, number))
    context.tell(table, f"{what}, with {len(placements)} placements")
    return placements


def _where(table: Table, row: int, plant: Plant) -> tuple[Any, int]:
    """The row's place as the plant file would give it, and a column that has some of it."""
    if isinstance(plant.floor, Hall):
        columns = {axis: table.required(axis) for axis in "xy"}
        sides = {side: column for side in ("width", "depth") for column in table.serving(side)}
        columns |= {side: c for side, c in sides.items() if table.grid.at(row, c) is not None}
        where = {side: table.number(row, c, side, None, signed=True) for side, c in columns.items()}
        return where, columns["x"]
    if table.serving("row"):
        cell = {axis: table.name(row, table.required(axis), axis) for axis in ("column", "row")}
        return cell, table.required("row")
    name = table.name(row, table.required("location"), "location")
    is_known = key(name) in map(key, plant.floor.names)
    return name if is_known else name.removeprefix("'"), table.required("location")


def _duplicate(text: str, departments: Names) -> tuple[str, int]:
    """The department and number of Lathe #2. An export may put an apostrophe before a name."""
    for name in text, text.removeprefix("'"):
        if name in departments:
            return name, 0
        match = re.fullmatch(r"(.+?) ?#+(\d{1,6})", name)
        if match and match[1] in departments:
            return match[1], int(match[2])
    return text, 0
