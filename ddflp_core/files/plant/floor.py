"""A plant file's floor, and the locations on it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ddflp_core.errors import InputError, located, suggest
from ddflp_core.files.plant.context import Context
from ddflp_core.files.plant.hall import HALL_KEYS, read_hall
from ddflp_core.files.plant.keys import FloorKeys
from ddflp_core.files.plant.matrix import complete_distances, read_matrices
from ddflp_core.files.plant.pair_lists import FIELDS
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.hall import Hall
from ddflp_core.parsing.schema import number
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.columns import Columns, has
from ddflp_core.sheets.finding import candidates, only, records
from ddflp_core.sheets.headings import is_known
from ddflp_core.sheets.names import Names, key

POINT_FIELDS = "location", "x", "y"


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
    if keys.locations:
        sheets = context.sheets(keys.locations, POINT_FIELDS, "floor", "locations")
        floor = _from_points(sheets, keys, context)
    elif keys.distances:
        sheets = context.sheets(keys.distances, FIELDS["distance"], "floor", "distances")
        is_points = candidates(sheets, _is_no_chart)
        floor = (
            _from_points(sheets, keys, context) if is_points else _from_distances(sheets, context)
        )
    else:
        with located(context.place("floor")):
            grid = Grid(keys.columns or 1, keys.rows or 1, keys.cell_width, keys.cell_depth)
            floor = Floor.from_grid(grid)
    place = context.place("floor", "blocked")
    return replace(
        floor, blocked=frozenset(location(floor, given, place) for given in keys.blocked)
    )


def _from_distances(sheets: list[Block], context: Context) -> Floor:
    (matrix,) = read_matrices(sheets, Names("location"), "distance")
    distances, mirrored = complete_distances(matrix)
    shape = "symmetric" if (distances == distances.T).all() else "asymmetric"
    what = f"{matrix.form} of {shape} distances between {len(distances)} locations"
    what += ", blanks taken from the way back" * mirrored
    context.was_read(matrix.columns, what, matrix.names)
    return Floor(distances, names=() if "unlabelled" in matrix.form else tuple(matrix.names))


def _has_points(table: Block) -> bool:
    return table.height > 1 and has(table, "x") and has(table, "y")


def _is_no_chart(table: Block) -> bool:
    """X and Y head coordinates, unless they are locations that stand down the side too."""
    side = {key(table.text(row, 0)) for row in range(1, table.height)}
    return _has_points(table) and not has(table, "to") and not side & {"x", "y"}


def _from_points(sheets: list[Block], keys: FloorKeys, context: Context) -> Floor:
    hint = (
        "expected the columns Location, X and Y; name others by `columns: {x: HEADING, y: HEADING}`"
    )
    table = only(candidates(sheets, _has_points), sheets, "table of locations", hint)
    columns, names = Columns(table), Names("location")
    axes = [columns.find(axis) or 0 for axis in "xy"]
    label = columns.find("location")
    possible = columns.headed("name") or columns.free(
        lambda c: columns.is_filled(c) and not is_known(columns.heading(c))
    )
    if label is None and possible and "location" not in columns.used:
        label = columns.only("location", possible)
    rows: dict[tuple[float, ...], int] = {}
    for row in records(table):
        if label is not None:
            names.add(table.name(row, label, "location"), table.place(row, label))
        point = tuple(table.number(row, c, "coordinate", blank=None, signed=True) for c in axes)
        if rows.setdefault(point, row) != row:
            cause = f"the same point as in {table.address(rows[point], axes[0])}"
            raise InputError(f"{table.place(row, axes[0])}: {cause}")
    metric = keys.metric or "rectilinear"
    with located(table.file):
        floor = Floor.from_points(np.array(list(rows)).reshape(-1, 2), metric, tuple(names.names))
    context.was_read(columns, f"{len(rows)} locations, with {metric} distances", names.names)
    return floor


def location(floor: Floor, given: Any, place: str) -> int:
    """From a name in the distance table, a column and row of the grid, or an index."""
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
