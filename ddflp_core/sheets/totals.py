"""Totals, known by their numbers and so in any language."""

from collections.abc import Sequence

import numpy as np

from ddflp_core.errors import listed
from ddflp_core.model.arrays import Floats
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.headings import is_total

ROUNDING = 1e-3  # a sheet saved as CSV keeps only the digits that it showed


def numbers(table: Block, rows: Sequence[int], columns: Sequence[int]) -> Floats:
    """A blank is 0, and what is no number is NaN."""
    values = [[table.number_or_nan(row, column) for column in columns] for row in rows]
    return np.array(values).reshape(len(rows), len(columns))


def is_sum(total: Floats | float, parts: Floats) -> bool:
    """Whether the rows of `parts` add up to `total`."""
    sums = np.nansum(parts, axis=0)
    return bool(np.any(sums) and np.allclose(np.nan_to_num(total), sums, ROUNDING, 0))


def without_totals(
    table: Block, rows: list[int], suspects: set[int], columns: Sequence[int]
) -> list[int]:
    """Leaves out each suspect row that sums all the others, or those since the last such row."""
    if not suspects:
        return rows
    values = dict(zip(rows, np.nan_to_num(numbers(table, rows, columns)), strict=True))
    whole = sum((values[row] for row in rows if row not in suspects), np.zeros(len(columns)))
    kept, recent = [], np.zeros(len(columns))
    for row in rows:
        if row in suspects and any(is_sum(values[row], part[None]) for part in (whole, recent)):
            recent = np.zeros(len(columns))
        else:
            kept.append(row)
            recent = recent + values[row]
    return kept


def remark_on_totals(columns: Columns, read: list[int], values: Sequence[int]) -> None:
    """Names the rows with numbers that were not read, and doubts a lone total that is off."""
    table = columns.table
    others = np.setdiff1d(np.arange(columns.start, table.height), read).tolist()
    totals = [row for row in others if np.nan_to_num(numbers(table, [row], values)).any()]
    if not totals:
        return
    rows = [str(table.row_numbers[row] + 1) for row in totals]
    columns.remarks.append(f"left out as totals: row {listed(rows)}")
    if len(totals) == 1 and any(map(is_total, table.rows[totals[0]])):
        stated, parts = numbers(table, totals, values)[0], numbers(table, read, values)
        if not is_sum(stated, parts):
            columns.warnings.append(
                f"the total in row {rows[0]} is {np.nansum(stated):,.10g}, "
                f"but the rows read add up to {np.nansum(parts):,.10g}"
            )
