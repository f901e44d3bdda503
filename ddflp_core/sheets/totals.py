"""Totals, known by their numbers and so in any language."""

from collections.abc import Sequence

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.sheets.block import Block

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
