"""What a total is: a line that is named as one, or whose numbers sum the others in any language."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

import numpy as np

from ddflp_core.detect.draft import Draft
from ddflp_core.detect.headings import says
from ddflp_core.model.arrays import Floats
from ddflp_core.tables.cells import Cell, text_of

ROUNDING = 1e-3  # a sheet saved as CSV keeps only the digits that it showed


@lru_cache(2**14)
def is_total(cell: Cell) -> bool:
    """Whether the cell says Total and no more."""
    return isinstance(cell, str) and not cell.isdecimal() and says(cell, "total")


def mentions_total(cell: Cell) -> bool:
    return any(map(is_total, text_of(cell).split()))


def is_sum(total: Floats | float, parts: Floats) -> bool:
    """Whether the rows of `parts` add up to `total`."""
    sums = np.nansum(parts, axis=0)
    return bool(np.any(sums) and np.allclose(np.nan_to_num(total), sums, ROUNDING, 0))


def is_total_column(draft: Draft, column: int, others: Sequence[int]) -> bool:
    values = draft.grid.values(draft.rows, [column, *others]).T
    is_named = mentions_total(draft.heading(column))
    return is_named or (len(others) > 1 and is_sum(values[0], values[1:]))


def ends_in_total(draft: Draft) -> bool:
    """Whether the last row sums two or more before it."""
    values = draft.grid.values(draft.rows, [*filter(draft.has_numbers, draft.columns)])
    return len(values) > 2 and is_sum(values[-1], values[:-1])


def without_totals(draft: Draft, suspects: Collection[int], columns: Sequence[int]) -> Draft:
    """The draft without each suspect row that sums all others, or those since the last total."""
    if not (suspects := set(suspects)):
        return draft
    grid, values = draft.grid, draft.grid.values(draft.rows, columns)
    others = values[[row not in suspects for row in draft.rows]]
    totals, start = set(), 0
    for index, row in enumerate(draft.rows):
        if row in suspects:
            # The total of a single row has fewer cells than that, or repeats its name.
            label, name = (grid.text(k, draft.columns[0]) for k in (row, draft.rows[index - 1]))
            is_plain = name in label or grid.filled[row].sum() < grid.filled[row - 1].sum()
            groups = (g for g in (others, values[start:index]) if len(g) > 1 or is_plain)
            if any(is_sum(values[index], group) for group in groups):
                totals.add(row)
                start = index + 1
    return draft.keep(row for row in draft.rows if row not in totals)


def warn_of_wrong_total(draft: Draft, columns: Sequence[int]) -> Draft:
    """The draft, with a warning if its one row named Total is not the sum of the rows read."""
    grid, others = draft.grid, set(range(draft.top + 1, draft.edge[0] + 1)) - set(draft.rows)
    totals = [row for row in others if any(map(is_total, grid.rows[row]))]
    stated = np.nansum(grid.values(totals, columns))
    parts = np.nansum(grid.values(draft.rows, columns)) if len(totals) == 1 else stated
    if not stated or np.isclose(stated, parts, ROUNDING):
        return draft
    total = f"the total in row {grid.row_number(totals[0]) + 1} is {stated:,.10g}"
    return draft.warned(f"{total}, but the rows read add up to {parts:,.10g}")


def summing_lines(values: Floats) -> dict[int, bool]:
    """Those of a chart's first and last rows that sum the others, and whether beyond chance."""
    found = {}
    for index in {0, len(values) - 1} if len(values) > 1 and values.size else ():
        line, others = values[index], np.nan_to_num(np.delete(values, index, axis=0))
        # The corner of two totals is often left empty.
        first, last = (
            line[k] == 0 and is_sum(others[:, k], np.delete(others, k, axis=1).T) for k in (0, -1)
        )
        parts = [slice(int(first), None), slice(-1 if last else None)]
        if any(is_sum(line[part], others[:, part]) for part in parts):
            found[index] = len(others) > 1 and bool(np.count_nonzero(others) > 1)
    # If both do, one is the total of the other, and totals come last by custom.
    return found | {0: False} if len(found) > 1 else found


def square_totals(values: Floats) -> Iterator[tuple[slice, slice]]:
    """The rows and columns that remain of bare numbers if the last are totals. NaN is a blank."""
    rest, whole = slice(-1), slice(None)
    if np.count_nonzero(np.nan_to_num(values)) < 3:
        return
    is_grand_total = np.isfinite(values[-1]).sum() == 1
    is_grand_total &= is_sum(np.nansum(values[-1]), values[rest].ravel())
    if is_grand_total or is_sum(values[-1], values[rest]):
        yield rest, whole
    if is_sum(values.T[-1], values.T[rest]):
        yield whole, rest
    inner, is_corner_zero = values[rest, rest], values[-1, -1] == 0
    if is_sum(values[-1, rest], inner) and is_sum(values[rest, -1], inner.T) and not is_corner_zero:
        yield rest, rest
