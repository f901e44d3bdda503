"""From-to charts and distance tables: labelled, unlabelled, or as from,to,volume lists."""

from dataclasses import dataclass

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import check_limit
from ddflp_core.sheets.block import Block, is_blank, is_number, is_text, is_total, text_of
from ddflp_core.sheets.finding import candidates, headed, is_heading, only, records
from ddflp_core.sheets.names import Names, key

HINT = (
    "expected names along the top and down the side, a from,to,volume list, or a square of numbers"
)


@dataclass(frozen=True, eq=False)
class Matrix:
    """Values are NaN where the cell is blank."""

    table: Block
    form: str
    names: list[str]
    values: Floats


def read_matrix(sheets: list[Block], names: Names, what: str) -> Matrix:
    """`what` is "flow" or "distance"."""
    found = [] if sheets[0].labels is False else candidates(sheets, _has_names, names)
    charts = [table for table in found if _list_columns(table) or _shares_labels(table)]
    if not charts and (squares := [table for sheet in sheets for table in _squares(sheet)]):
        return _unlabelled(only(squares, sheets, f"{what} table", HINT), names, what)
    table = only(charts or found, sheets, f"{what} table", HINT)
    if columns := _list_columns(table):
        return _listed(table, columns, names, what)
    return _labelled(table, names, what)


def _list_columns(table: Block) -> tuple[int, int, int, int] | None:
    """The columns from, to and volume, and the first row of data."""
    source, target = headed(table, "from"), headed(table, "to")
    if source is not None and target is not None:
        others = [c for c in range(table.width) if c not in (source, target)]
        numeric = [c for c in others if any(map(is_number, table.column(c, 1)))] or others
        volume = [c for c in numeric if is_heading(table.at(0, c), "volume")] or numeric
        if len(volume) > 1 or headed(table, "period") is not None:
            raise InputError(
                f"{table.place(0, (volume or [0])[-1])}: a list needs one column of volumes, for "
                "one period; state a `range` that leaves the others out"
            )
        return (source, target, volume[0], 1) if volume else None
    if table.width == 3 and table.height and is_number(table.at(table.height - 1, 2)):
        start = int(is_text(table.at(0, 2)))
        rows = records(table, start)
        if rows and all(is_text(table.at(row, c)) for row in rows for c in (0, 1)):
            return 0, 1, 2, start
    return None


def _labels(table: Block) -> tuple[list[str], list[str]]:
    top = [key(text_of(cell)) for cell in table.rows[0][1:] if not is_total(cell)]
    side = [key(text_of(cell)) for cell in table.column(0, 1) if not is_total(cell)]
    return top, side


def _shares_labels(table: Block) -> bool:
    top, side = _labels(table)
    return bool(set(top) & set(side) - {""})


def _has_names(table: Block) -> bool:
    if _list_columns(table):
        return True
    if table.height < 2 or table.width < 2:
        return False
    top, side = _labels(table)
    below = table.rows[1][1:]
    if sum(map(is_text, below)) > max(2, len(below) // 2) or not side or not side[0]:
        return False
    if len([label for label in top if label]) < 2 and not _shares_labels(table):
        return False
    if (
        sum(map(is_text, below)) > 1
        and not any(map(is_number, below))
        and not _shares_labels(table)
    ):
        return False  # the next row is the heading
    if table.labels or (any(map(is_text, top)) and any(map(is_text, side))):
        return bool(top[0])
    return _numbered(table, top, side)


def _numbered(table: Block, top: list[str], side: list[str]) -> bool:
    """Whether a first row and column of numbers are names, not values."""
    corner, size = table.at(0, 0), len(top)
    if "" in top or "" in side or len(set(top)) < size or len(set(side)) < len(side):
        return False
    diagonal = [table.at(i, i) for i in range(1, min(table.height, table.width))]
    if corner is not None:
        return is_text(corner) and corner not in diagonal and _shares_labels(table)
    if len(set(top) ^ set(side)) > 2 or not (set(top) == set(side) or top[0] == "1"):
        return False
    mirrored = all(table.at(i, j) == table.at(j, i) for i in range(size + 1) for j in range(i))
    if mirrored and all(cell is None for cell in diagonal):
        raise InputError(
            f"{table.place(0, 1)}: the first row and column could be names or values; "
            "state `labels: true` or `labels: false` beside the file in the plant file"
        )
    return True


def _squares(sheet: Block) -> list[Block]:
    """Unlabelled tables."""
    if sheet.stated:
        return [sheet] if sheet.height == sheet.width and _is_plain(sheet) else []
    # Blanks for zero can empty whole rows, so the sheet is tried as one table before its parts.
    if table := _square_in(sheet, sparse=True):
        _refuse_names_on_one_side(sheet, table)
        return [table]
    return [table for island in sheet.islands() if (table := _square_in(island, sparse=False))]


def _refuse_names_on_one_side(sheet: Block, table: Block) -> None:
    row, column = table.row_numbers[0] - 1, table.column_numbers[0] - 1
    top = [sheet.at(row, c) for c in table.column_numbers if row >= 0]
    side = [sheet.at(r, column) for r in table.row_numbers if column >= 0]
    if sheet.labels is None and any(edge and all(map(is_text, edge)) for edge in (top, side)):
        raise InputError(
            f"{table.file}, {table.extent}: names must stand both above these numbers and to "
            "their left; or state `labels: false` beside the file to ignore them"
        )


def _square_in(area: Block, sparse: bool) -> Block | None:
    """A first row or column may be blank, so the empty diagonal is what places the table."""
    cells = [at for at in np.argwhere(area.filled).tolist() if not is_text(area.at(*at))]
    if not cells:
        return None
    (top, left), (bottom, right) = np.min(cells, axis=0), np.max(cells, axis=0)
    height, width = bottom - top + 1, right - left + 1
    if abs(height - width) > sparse * max(1, height // 3):
        return None
    corners = [(top, left), (top, left - 1), (top - 1, left)][: 3 if sparse else 1]
    blanks_for_zero = len(cells) < max(height, width) * (max(height, width) - 1)
    tables = [area] if sparse and blanks_for_zero and area.height == area.width else []
    for row, column in corners:
        size = max(bottom - row, right - column) + 1
        if min(row, column) >= 0 and size > 1:
            tables.append(area.part(range(row, row + size), range(column, column + size)))
    for table in filter(_is_plain, tables):
        diagonal = [table.at(i, i) for i in range(table.height)]
        empty = not any(is_number(cell) and text_of(cell).strip("0.,") for cell in diagonal)
        if table.filled.all() or (empty and len({cell is None for cell in diagonal}) == 1):
            return table
    return None


def _is_plain(table: Block) -> bool:
    """A stray word is left for the reader to name."""
    words = sum(
        is_text(x) and r != c for r, row in enumerate(table.rows) for c, x in enumerate(row)
    )
    return words == 0 or (
        words == 1 and table.filled.sum() >= table.height * (table.height - 1) > 2
    )


def _square(table: Block, size: int) -> Floats:
    with located(table.file):
        check_limit("locations", size)
    return np.full((size, size), np.nan)


def _value(table: Block, row: int, column: int, diagonal: bool, what: str) -> float:
    cell = table.at(row, column)
    skipped = is_blank(cell) or (diagonal and is_text(cell))
    return np.nan if skipped else table.number(row, column, what)


def _unlabelled(table: Block, names: Names, what: str) -> Matrix:
    values = _square(table, table.height)
    for row, column in np.argwhere(table.filled).tolist():
        values[row, column] = _value(table, row, column, row == column, what)
    own = [names.find(str(i + 1), table.place(i, 0)) for i in range(table.height)]
    return Matrix(table, "an unlabelled table", own, values)


def _labelled(table: Block, names: Names, what: str) -> Matrix:
    top, side = (set(labels) for labels in _labels(table))
    places: list[dict[str, int]] = [{}, {}]
    for axis, (count, opposite) in enumerate(((table.width, side), (table.height, top))):
        for index in range(1, count):
            at = (index, 0) if axis else (0, index)
            label, cells = (
                table.text(*at),
                table.rows[index][1:] if axis else table.column(index, 1),
            )
            used = any(map(is_number, cells)) or (label and key(label) in opposite)
            if (is_total(label) or not used) and label not in names:
                continue
            name = names.find(table.name(*at, f"{names.kind}'s name"), table.place(*at))
            if places[axis].setdefault(name, index) != index:
                raise InputError(f"{table.place(*at)}: {names.kind} {label!r} is given twice")
    columns, rows = places
    order = rows | columns if next(iter(rows), None) not in columns else columns | rows
    position, values = {name: i for i, name in enumerate(order)}, _square(table, len(order))
    for source, row in rows.items():
        for target, column in columns.items():
            value = _value(table, row, column, source == target, what)
            values[position[source], position[target]] = value
    return Matrix(table, "a labelled table", list(order), values)


def _listed(table: Block, columns: tuple[int, int, int, int], names: Names, what: str) -> Matrix:
    *ends, volume, start = columns
    entries, position = [], dict[str, int]()
    for row in records(table, start):
        if all(table.at(row, column) is None for column in (*ends, volume)):
            continue
        pair = [names.find(table.name(row, c, names.kind), table.place(row, c)) for c in ends]
        entries.append((row, *(position.setdefault(name, len(position)) for name in pair)))
    values = _square(table, len(position))
    for row, source, target in entries:
        value, before = table.number(row, volume, what), values[source, target]
        if what == "distance" and not np.isnan(before) and before != value:
            raise InputError(
                f"{table.place(row, volume)}: this pair already has distance {before:g}"
            )
        values[source, target] = value + (what == "flow") * np.nan_to_num(before)
    repeats = len(entries) > np.isfinite(values).sum() and what == "flow"
    return Matrix(
        table, "a list" + " (repeated pairs added)" * bool(repeats), list(position), values
    )


def complete_distances(matrix: Matrix) -> tuple[Floats, bool]:
    """A distance that is given one way holds both ways. Also whether any was."""
    values, size = matrix.values.copy(), len(matrix.names)
    for half in np.triu_indices(size, 1), np.tril_indices(size, -1):
        if not np.nan_to_num(values[half]).any() and np.nan_to_num(values.T[half]).any():
            values[half] = np.nan
    np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
    blank = np.isnan(values)
    for a, b in np.argwhere(blank & blank.T)[:1]:
        raise InputError(
            f"{matrix.table.file}, {matrix.table.extent}: no distance between "
            f"{matrix.names[a]!r} and {matrix.names[b]!r}"
        )
    return np.where(blank, values.T, values), bool(blank.any())
