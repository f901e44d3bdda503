"""Layouts as a planner types them: today's, or an idea of their own for each period."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ddflp_core.detect.draft import Clues
from ddflp_core.detect.kinds import LAYOUT
from ddflp_core.errors import InputError, suggest
from ddflp_core.model.arrays import Ints, Layouts
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department, Plant
from ddflp_core.parsing.yaml_file import Document
from ddflp_core.plantfile.choosing import build_from, stated_reading
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.departments import Entry
from ddflp_core.plantfile.floor import location
from ddflp_core.plantfile.hall import rectangle
from ddflp_core.plantfile.in_memory import plain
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


def with_existing_layout(
    given: Any, plant: Plant, entries: dict[str, Entry], context: Context
) -> Plant:
    """The plant with today's places, from the plant file's mapping or table."""
    names, none_today = _departments(plant), set()
    if isinstance(given, dict) and all(key in names for key in given.keys() & {"file", "rows"}):
        placements = _mapped(given, names, partial(context.place, "existing_layout"))
        none_today = {names.find(name, "") for name, places in given.items() if places == []}
    else:
        stated = context.validate(Reading, given, "existing_layout")
        placements = _read(stated, plant, context, "the existing layout")
    if len({placement.period for placement in placements}) > 1:
        raise context.refuse("has several periods; keep the rows of one", "existing_layout")
    standing, departments, layout = _places(plant, placements), [], []
    for department, counts in zip(plant.departments, plant.counts.T.tolist(), strict=True):
        is_new = department.name in none_today
        held = standing.get(department.name, () if is_new else department.fixed[: counts[0]])
        if not is_new:
            _check_todays_count(department, len(held), counts[0], entries[department.name], context)
        if len(held) > department.duplicates:
            if department.fixed or plant.charts is not None:
                cause = f"{department.name!r} can have {department.duplicates} location(s) at most"
                raise context.refuse(cause, "existing_layout")
            department = replace(department, duplicates=len(held), counts=tuple(counts))
        departments.append(department)
        layout += [*held, *[plant.nowhere] * (department.duplicates - len(held))]
    return replace(plant, departments=tuple(departments), existing_layout=tuple(layout))


def _mapped(given: dict[str, Any], names: Names, place: Callable[[str], str]) -> list[Placement]:
    """The placements of a mapping from departments to a place, or to a list of them."""
    placements = []
    for name, value in given.items():
        department, spots = (
            names.find(name, place(name)),
            value if isinstance(value, list) else [value],
        )
        placements += [Placement(department, at, place(name)) for at in spots]
    return placements


def mapped_layouts(given: Any, plant: Plant) -> Layouts:
    """Each period's layout, from a mapping for all periods, a list of them by period or a frame."""
    is_frame, given = hasattr(given, "columns"), plain(given, "layout")
    if is_frame:
        stated = Reading.model_validate(given)
        return build_from(
            Document(Path("layout")), partial(_layouts, stated, plant), lambda _: None
        )
    if isinstance(given, dict):
        return plant.in_all_periods(
            _mapped_layout(given, plant, plant.counts.max(axis=0), "layout")
        )
    if not (isinstance(given, list) and all(isinstance(each, dict) for each in given)):
        expected = "{department: [places]}, or a list of those by period"
        raise InputError(f"layout: must be {expected}, not {given!r:.60}")
    if len(given) != plant.periods:
        raise InputError(
            f"layout: needs one for each of {plant.periods} period(s), not {len(given)}"
        )
    return np.array(
        [
            _mapped_layout(each, plant, plant.counts[t], f"layout[{t}]")
            for t, each in enumerate(given)
        ]
    )


def _mapped_layout(given: dict[str, Any], plant: Plant, counts: Ints, place: str) -> Layouts:
    placements = _mapped(given, _departments(plant), lambda name: f"{place}[{name!r}]")
    return _layout(plant, [_by_name(each, plant) for each in placements], counts, place)


def _by_name(placement: Placement, plant: Plant) -> Placement:
    """A number from Python is an index, as in the matrices, even where names are numbers too."""
    floor, where = plant.floor, placement.where
    if isinstance(floor, Hall) or not floor.names or not isinstance(where, int | float):
        return placement
    index = location(replace(floor, names=()), where, placement.place)
    return replace(placement, where=floor.names[index])


def _check_todays_count(
    department: Department, today: int, first: int, entry: Entry, context: Context
) -> None:
    """A count that differs from the first period's may be a slip, unless the keys allow for it."""
    is_by_period = isinstance(entry.keys.duplicates, tuple)
    may_grow = entry.keys.installation_cost is not None or (is_by_period and today)
    if today == first:
        return
    if may_grow if today < first else is_by_period:
        change = "installed" if today < first else "removed"
        context.notes.append(
            f"{context.place('existing_layout')}: has {today} of {department.name!r}, so "
            f"{abs(first - today)} will be {change} before the first period"
        )
        return
    cause = f"{department.name!r} needs {first} location(s), not {today}"
    if today < first:
        cause += (
            "; if one is still to come, state an `installation_cost`, or `duplicates` by period"
        )
    raise context.refuse(cause, "existing_layout")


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
    placements, file = _read(stated, plant, context, "a layout"), stated.file or "layout"
    if {placement.period for placement in placements} <= {"", "All periods"}:
        most = plant.counts.max(axis=0)
        return plant.in_all_periods(_layout(plant, placements, most, file))
    groups = zip(_by_period(placements, plant, file).items(), plant.counts, strict=True)
    return np.array(
        [_layout(plant, group, counts, f"{file}, {name}") for (name, group), counts in groups]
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


def _places(plant: Plant, placements: list[Placement]) -> dict[str, list[Any]]:
    """The locations or rectangles of each department that has any."""
    standing: dict[str, list[Any]] = {}
    shapes = {department.name: department.shape for department in plant.departments}
    for placement in sorted(placements, key=lambda placement: placement.number):
        if isinstance(plant.floor, Hall):
            where: Any = rectangle(shapes[placement.department], placement.where, placement.place)
        else:
            where = location(plant.floor, placement.where, placement.place)
        standing.setdefault(placement.department, []).append(where)
    return standing


def _layout(plant: Plant, placements: list[Placement], counts: Ints, place: str) -> Layouts:
    """The places of so many duplicates of each department. A fixed one may be left out."""
    standing, layout = _places(plant, placements), []
    for department, count in zip(plant.departments, counts.tolist(), strict=True):
        held = standing.get(department.name, department.fixed[:count])
        if len(held) != count:
            raise InputError(
                f"{place}: {department.name!r} needs {count} location(s), not {len(held)}"
            )
        layout += [*held, *[plant.nowhere] * (department.duplicates - count)]
    return np.array(layout)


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
