"""A table without headings may be a piece that gaps have cut from a larger one."""

from collections.abc import Iterator

import numpy as np

from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_number, is_text
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.headings import is_footer, mentions_total
from ddflp_core.sheets.totals import is_sum, numbers

MOST_LINES = 2000


def other_pieces(columns: Columns, sheet: Block) -> Iterator[str]:
    """The addresses of cells that may belong with the table."""
    table = columns.table
    inside = np.isin(sheet.row_numbers, table.row_numbers)
    rows = np.flatnonzero(inside)[:MOST_LINES].tolist()
    across = np.flatnonzero(np.isin(sheet.column_numbers, table.column_numbers)).tolist()
    outside = np.flatnonzero(~inside & (sheet.filled.sum(axis=1) > 1))[:MOST_LINES].tolist()
    others = np.flatnonzero(~inside)[:MOST_LINES].tolist()
    if len(rows) == 1:  # as likely a footer as a table
        yield from _numbers_in(sheet, others)
    is_tiny = table.height < 4 and not table.filled.all()  # its diagonal may be blank by chance
    if columns.is_matrix and (table.is_sparse or is_tiny):
        bare = [row for row in others if not any(map(is_text, sheet.rows[row]))]
        yield from _numbers_in(sheet, bare, least=1)
    for column in _columns_beside(sheet, rows, across, columns.is_matrix):
        yield sheet.address(next(row for row in rows if sheet.filled[row, column]), column)
    for row in _rows_alike(sheet, rows, across, outside):
        yield sheet.address(row, int(sheet.filled[row].argmax()))


def _is_note(sheet: Block, row: int) -> bool:
    label = sheet.at(row, int(sheet.filled[row].argmax()))
    return is_footer(label) or mentions_total(label)


def _numbers_in(sheet: Block, rows: list[int], least: int = 2) -> list[str]:
    found = [
        sheet.address(row, column)
        for row in rows
        for column, cell in enumerate(sheet.rows[row])
        if is_number(cell) and not _is_note(sheet, row)
    ]
    return found if len(found) >= least else []


def _columns_beside(
    sheet: Block, rows: list[int], across: list[int], is_square: bool
) -> Iterator[int]:
    """Numbers under no heading, names to the left of a square, and more steps of routes."""
    own = {sheet.at(row, column) for row in rows for column in across}
    filled = sheet.filled[rows].sum(axis=0)
    is_full = filled > max(1, sheet.filled[np.ix_(rows, across)].any(axis=1).sum() // 2)
    for column in np.flatnonzero(is_full).tolist():
        if column in across:
            continue
        cells = [cell for row in rows if (cell := sheet.at(row, column)) is not None]
        if all(map(is_text, cells)):
            labels = is_square and column < across[0] and sheet.source.labels is None
            if labels or (own >= set(cells) and not any(map(is_number, own))):
                yield column
            continue
        above = sheet.at(rows[0] - 1, column) if rows[0] else None
        total = is_sum(numbers(sheet, rows, [column])[:, 0], numbers(sheet, rows, across).T)
        if not (total or any(map(is_text, [above, *cells]))):
            yield column


def _rows_alike(
    sheet: Block, rows: list[int], across: list[int], outside: list[int]
) -> Iterator[int]:
    """Numbers and names in the table's own columns, unless under the heading of another table."""
    body = sheet.part(rows, across)
    numeric = [c for k, c in enumerate(across) if any(map(is_number, body.column(k)))]
    worded = [c for k, c in enumerate(across) if all(map(is_text, body.column(k)))]
    values = numbers(sheet, rows, numeric)
    headed = -2
    for row in outside if numeric else ():
        if row == headed + 1 or any(is_text(sheet.at(row, column)) for column in numeric):
            headed = row
        elif (
            all(is_text(sheet.at(row, column)) for column in worded)
            and sum(is_number(sheet.at(row, column)) for column in numeric) > len(numeric) // 2
            and not _is_note(sheet, row)
            and not is_sum(numbers(sheet, [row], numeric)[0], values)
        ):
            yield row
