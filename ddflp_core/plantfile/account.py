"""What a planner is told of a table: which cells served for what, and which for nothing."""

from collections.abc import Iterator

import numpy as np

from ddflp_core.errors import listed
from ddflp_core.tables.cells import column_number
from ddflp_core.tables.loading import span
from ddflp_core.tables.reading import Reading
from ddflp_core.tables.table import Table

MOST_UNUSED = 200  # columns that are named


def account(table: Table, reading: Reading) -> Iterator[str]:
    """The remarks for the table's line."""
    grid, whole = table.grid, table.grid.sheet.grid
    served = {field: columns for field, columns in table.fields.items() if columns}
    if served:
        yield ", ".join(f"{f} = {listed(map(table.label, served[f]))}" for f in served)
    used = {column for columns in served.values() for column in columns}
    unused = [table.label(c) for c in table.columns if c not in used and grid.filled[:, c].any()]
    if reading.form != "list":
        labels = (
            whole.text(grid.row_number(table.top), column_number(c)) for c in reading.skip_columns
        )
        unused = [repr(label) for label in labels if label]
    if unused:
        yield f"not used: {listed(unused, MOST_UNUSED)}"
    first = grid.column_number(0)
    skipped = [(number, whole.text(number - 1, first)) for number in reading.skip_rows]
    if rows := [f"{n} ({text[:30]!r})" if text else str(n) for n, text in skipped]:
        yield f"rows left out: {listed(rows)}"
    if reading.origins == "columns":
        yield "the columns are the origins"
    rows_outside, columns_outside = _outside(table, reading)
    parts = []
    if rows_outside:
        parts.append(f"{len(rows_outside):,} more row(s), from row {rows_outside[0] + 1}")
    if columns_outside:
        parts.append(
            f"{len(columns_outside)} more column(s), from {whole.letter(columns_outside[0])}"
        )
    if parts:
        yield f"not read: {' and '.join(parts)}"


def _spanned(table: Table, reading: Reading) -> tuple[slice, slice]:
    """The sheet's rows and columns in the reading's range."""
    rows, columns = span(table.grid.sheet, reading)
    return slice(rows.start, rows.stop), slice(columns.start, columns.stop)


def _outside(table: Table, reading: Reading) -> tuple[list[int], list[int]]:
    """The sheet's rows and columns beyond the range that have several cells in line with it."""
    filled, (rows, columns) = table.grid.sheet.grid.filled, _spanned(table, reading)
    by_row, by_column = filled[:, columns].sum(axis=1), filled[rows].sum(axis=0)
    by_row[rows], by_column[columns] = 0, 0
    return np.flatnonzero(by_row > 1).tolist(), np.flatnonzero(by_column > 1).tolist()


def unread_neighbours(table: Table, reading: Reading) -> list[str]:
    """Warnings that the table may have grown beyond its pinned range."""
    (rows, columns), (below, beside) = _spanned(table, reading), _outside(table, reading)
    lines = [f"row {rows.stop + 1}"] if rows.stop in below else []
    if columns.stop in beside:
        lines.append(f"column {table.grid.sheet.grid.letter(columns.stop)}")
    advice = "If the table has grown, widen its `range`, and see to its `skip_rows`"
    return [f"{line} touches the pinned range, but is not read. {advice}" for line in lines]
