"""A plant file's floor, and the locations on it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ddflp_core.detect.draft import Clues
from ddflp_core.detect.kinds import DISTANCES, LOCATIONS
from ddflp_core.errors import InputError, located, suggest
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.hall import Hall
from ddflp_core.parsing.schema import number
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.flows import build_distances
from ddflp_core.plantfile.hall import HALL_KEYS, read_hall
from ddflp_core.plantfile.keys import FloorKeys
from ddflp_core.tables.names import Names, key
from ddflp_core.tables.reading import Reading


def read_floor(keys: FloorKeys, context: Context) -> Floor | Hall:
    if keys.model_fields_set & HALL_KEYS:
        return read_hall(keys, context)
    kinds = [keys.columns or keys.rows, keys.distances, keys.locations]
    if sum(map(bool, kinds)) != 1 or bool(keys.columns) != bool(keys.rows):
        cause = (
            "needs either `columns` and `rows`, `distances`, `locations`, or `width` and `depth`"
        )
        raise context.refuse(cause, "floor")
    if keys.metric == "aisles" or (keys.metric and not keys.locations):
        raise context.refuse(
            f"{keys.metric} does not apply to this kind of floor", "floor", "metric"
        )
    if stated := keys.locations or keys.distances:
        floor = _from_table(stated, keys, context)
    else:
        with located(context.place("floor")):
            grid = Grid(keys.columns or 1, keys.rows or 1, keys.cell_width, keys.cell_depth)
            floor = Floor.from_grid(grid)
    place = context.place("floor", "blocked")
    return replace(
        floor, blocked=frozenset(location(floor, given, place) for given in keys.blocked)
    )


def _from_table(stated: Reading, keys: FloorKeys, context: Context) -> Floor:
    """A table under `distances` may hold coordinates too."""
    name, kind = ("locations", LOCATIONS) if keys.locations else ("distances", DISTANCES)
    table = context.table(("floor", name), kind, Clues(stated, are_distances=True))
    if not (keys.locations or table.serving("x")):
        floor, what = build_distances(table)
        context.tell(table, what, floor.names)
        return floor
    axes, rows = [table.required("x"), table.required("y")], dict[tuple[float, ...], int]()
    for row in table.rows:
        point = tuple(table.number(row, c, "coordinate", blank=None, signed=True) for c in axes)
        if rows.setdefault(point, row) != row:
            cause = f"the same point as in {table.grid.address(rows[point], axes[0])}"
            raise table.refuse_cell(row, axes[0], cause)
    names = table.names(Names("location"), table.rows, table.serving("location"))
    metric = keys.metric or "rectilinear"
    context.tell(table, f"{len(rows)} locations, with {metric} distances", names)
    with located(table.grid.sheet):
        return Floor.from_points(np.array(list(rows)), metric, tuple(names))


def location(floor: Floor, given: Any, place: str) -> int:
    """The index for a name in the floor's table, a column and row of the grid, or an index."""
    try:
        if isinstance(given, dict) and floor.grid and set(given) == {"column", "row"}:
            column = number(0, floor.grid.columns - 1, whole=True)(given["column"])
            row = number(0, floor.grid.rows - 1, whole=True)(given["row"])
            return int(row * floor.grid.columns + column)
        if isinstance(given, dict | list):
            raise ValueError("must be an index, a name, or on a grid {column: …, row: …}")
        names = [key(name) for name in floor.names]
        if key(str(given)) in names:
            return names.index(key(str(given)))
        if names and (not str(given).isdecimal() or any(map(str.isdecimal, names))):
            raise ValueError(f"{given!r} is unknown; {suggest(str(given), floor.names)}")
        return int(number(0, floor.size - 1, whole=True)(given))
    except ValueError as error:
        raise InputError(f"{place}: location {error}") from None
