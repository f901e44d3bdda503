"""Squares of numbers without names, whose departments or locations are 1 to n."""

import numpy as np

from ddflp_core.files.plant.charts import Matrix, blank_square, cell_value
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_number, is_text, text_of
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.names import Names


def squares(sheet: Block) -> list[Block]:
    if sheet.source.range:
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
    if sheet.source.labels is None and any(
        edge and all(map(is_text, edge)) for edge in (top, side)
    ):
        raise table.refuse(
            "names must stand both above these numbers and to "
            "their left; add the missing ones, or state `labels: false` beside the file"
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


def read_square(table: Block, names: Names, what: str) -> Matrix:
    values = blank_square(table, table.height)
    for row, column in np.argwhere(table.filled).tolist():
        values[row, column] = cell_value(table, row, column, row == column, what)
    own = [names.find(str(i + 1), table.place(i, 0)) for i in range(table.height)]
    columns = Columns(table, headed=False)
    columns.take("", *range(table.width))
    return Matrix(columns, "an unlabelled table", own, values)
