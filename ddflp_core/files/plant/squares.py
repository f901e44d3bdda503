"""Squares of numbers without names, whose departments or locations are 1 to n."""

from collections.abc import Sequence

import numpy as np

from ddflp_core.files.plant.charts import Matrix, blank_square, cell_value
from ddflp_core.files.plant.square_doubts import refuse_names_on_one_side, refuse_other_readings
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_text, is_zero
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.names import Names


def squares(sheet: Block, lists: Sequence[Block]) -> list[Block]:
    """A sheet with one of the `lists` has none, unless they are pieces of a sparse square."""
    lists = [own for own in lists if own.file == sheet.file]
    if any(own.height > 2 * sheet.width for own in lists):  # too long to be a piece of one
        return []
    if sheet.source.range:
        is_square = sheet.height == sheet.width and _is_plain(sheet)
        return [sheet] if is_square and (not lists or sheet.has_empty_diagonal) else []
    # Blanks for zero can empty whole rows, so the sheet is tried as one table before its parts.
    table = _square_in(sheet, sparse=True) or _across_blank_rows(sheet)
    if table and all(_is_piece(own, table) for own in lists):
        refuse_names_on_one_side(sheet, table)
        refuse_other_readings(sheet, table)
        return [table]
    found = [table for island in sheet.islands() if (table := _square_in(island, sparse=False))]
    if not all(any(_is_piece(own, table) for table in found) for own in lists):
        return []
    if len(found) == 1:
        refuse_other_readings(sheet, found[0])
    return found


def _across_blank_rows(sheet: Block) -> Block | None:
    """A diagonal of zeros that runs on shows that the parts are one."""
    rows = np.flatnonzero(sheet.filled.any(axis=1)).tolist()
    table = _square_in(sheet.part(rows), sparse=False) if len(rows) < sheet.height else None
    if table and table.filled.all() and all(is_zero(table.at(i, i)) for i in range(table.height)):
        return table
    return None


def _is_piece(part: Block, square: Block) -> bool:
    rows, columns = set(square.row_numbers), set(square.column_numbers)
    inside = rows >= set(part.row_numbers) and columns >= set(part.column_numbers)
    is_all = part.filled.all() and part.filled.sum() == square.filled.sum()
    return inside and (part.height == 1 or not is_all)


def _square_in(area: Block, sparse: bool) -> Block | None:
    """A first row or column may be blank, so the empty diagonal is what places the table."""
    cells = [at for at in np.argwhere(area.filled).tolist() if not is_text(area.at(*at))]
    if not cells:
        return None
    (top, left), (bottom, right) = np.min(cells, axis=0), np.max(cells, axis=0)
    height, width = bottom - top + 1, right - left + 1
    corners = [(top, left), (top, left - 1), (top - 1, left)][: 3 if sparse else 1]
    if abs(height - width) > sparse * max(1, height // 3):
        corners = []
    blanks_for_zero = len(cells) < max(height, width) * (max(height, width) - 1)
    tables = []
    for row, column in corners:
        size = max(bottom - row, right - column) + 1
        if min(row, column) >= 0 and size > 1:
            tables.append(area.square(row, column, size))
    if sparse and area.height == area.width:
        likelier = blanks_for_zero or area.filled[top, left]
        tables.insert(0 if likelier else len(tables), area)
    for table in filter(_is_plain, tables):
        if _has_gap(table) or _has_note(area, table):
            continue
        if table.filled.all() or table.has_empty_diagonal:
            return table
    return None


def _has_gap(table: Block) -> bool:
    """Where zeros are written out, a blank row is none of the square's."""
    return not table.filled[1:-1].any(axis=1).all() and any(
        is_zero(cell) for row in table.rows for cell in row
    )


def _has_note(area: Block, table: Block) -> bool:
    """A word in the margin, below a blank row, as in Shifts,2."""
    rows = np.flatnonzero(np.isin(area.row_numbers, table.row_numbers))
    margin = np.array(area.column_numbers) < table.column_numbers[0]
    after_blank = np.cumsum(~area.filled[rows].any(axis=1))[1:] > 0
    return bool(area.filled[np.ix_(rows[1:][after_blank], margin)].any())


def _is_plain(table: Block) -> bool:
    """A stray word is left for the reader to name."""
    words = sum(
        is_text(x) and r != c for r, row in enumerate(table.rows) for c, x in enumerate(row)
    )
    return words == 0 or (words == 1 and table.height > 2 and not table.is_sparse)


def read_square(table: Block, names: Names, what: str) -> Matrix:
    values = blank_square(table, table.height)
    for row, column in np.argwhere(table.filled).tolist():
        values[row, column] = cell_value(table, row, column, row == column, what)
    own = [names.find(str(i + 1), table.place(i, 0)) for i in range(table.height)]
    columns = Columns(table, headed=False)
    columns.take("", *range(table.width))
    return Matrix(columns, "an unlabelled table", own, values)
