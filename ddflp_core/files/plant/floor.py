"""A plant file's floor, and the locations on it."""

from dataclasses import replace
from typing import Any

from ddflp_core.errors import InputError, located, suggest
from ddflp_core.files.plant.context import Context
from ddflp_core.files.plant.keys import FloorKeys
from ddflp_core.files.plant.matrix import complete_distances, read_matrix
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.parsing.schema import number
from ddflp_core.sheets.names import Names, key


def read_floor(keys: FloorKeys, context: Context) -> Floor:
    if keys.distances and not (keys.columns or keys.rows):
        matrix = read_matrix(context.sheets(keys.distances), Names("location"), "distance")
        distances, mirrored = complete_distances(matrix)
        shape = "symmetric" if (distances == distances.T).all() else "asymmetric"
        what = f"{matrix.form} of {shape} distances between {len(distances)} locations"
        context.was_read(matrix.table, what + ", blanks taken from the way back" * mirrored)
        floor = Floor(distances, names=() if "unlabelled" in matrix.form else tuple(matrix.names))
    elif keys.columns and keys.rows and not keys.distances:
        with located(context.place("floor")):
            floor = Floor.from_grid(Grid(keys.columns, keys.rows, keys.cell_width, keys.cell_depth))
    else:
        raise context.refuse("needs either `columns` and `rows`, or `distances`", "floor")
    place = context.place("floor", "blocked")
    return replace(
        floor, blocked=frozenset(location(floor, given, place) for given in keys.blocked)
    )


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
