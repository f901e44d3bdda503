"""Without names, only its numbers show where a square begins and ends. They can mislead."""

from collections.abc import Iterator

import numpy as np

from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import Cell, is_nothing, is_number, is_text, is_zero
from ddflp_core.sheets.columns import doubt_range, range_lines
from ddflp_core.sheets.totals import is_sum, numbers

UNLIKELY = 0.002
MOST_MARGIN, MOST_SIZE = 12, 500


def refuse_other_readings(sheet: Block, table: Block) -> None:
    for cause, inner in _without_additions(table):
        raise doubt_range(table, cause, [inner.extent, table.extent])
    _refuse_other_places(sheet, table)


def _without_additions(table: Block) -> Iterator[tuple[str, Block]]:
    """Smaller squares, of which the other numbers would be totals or the size."""
    if table.height < 4:
        return
    values = np.nan_to_num(numbers(table, range(table.height), range(table.width)))
    for size in range(max(3, table.height - 3), table.height):
        if _are_totals(values, size) or _are_totals(values.T, size):
            yield "the last numbers may be totals", table.square(0, 0, size)
    rows, columns = (own.tolist() for own in values.nonzero())
    if len(rows) < 3:
        return
    size = max(rows[:-1] + columns[:-1]) + 1
    parts = values[rows[:-1], columns[:-1]]
    apart = rows[-1] > size or (rows[-1] == size and not table.filled[size - 1].any())
    if apart and is_sum(values[rows[-1], columns[-1]], parts):
        yield "the last number may be a total", table.square(0, 0, size)
    size = int(values[rows[0], columns[0]])
    if table.filled[rows[0]].sum() == 1 and 2 < size < table.height:
        for top in range(rows[0] + 1, rows[0] + 3):
            inner = table.square(top, columns[0], size)
            if inner.has_empty_diagonal and inner.filled.sum() == table.filled.sum() - 1:
                yield "the first number may be the square's size", inner


def _are_totals(values: np.ndarray, size: int) -> bool:
    """Whether the row below the first `size` sums them. In a corner there may be anything."""
    inner = values[:size, :size]
    beside = values[:size, size]
    # Where each sum has one term, the match may be chance, unless the column agrees.
    adds = (np.count_nonzero(inner, axis=0) > 1).any()
    return is_sum(values[size, :size], inner) and bool(
        adds or not beside.any() or is_sum(beside, inner.T)
    )


def square_hint(sheet: Block) -> str:
    """The line that reads the fullest square with an empty diagonal, if the sheet has one."""
    area = sheet.part(range(min(sheet.height, MOST_SIZE)), range(min(sheet.width, MOST_SIZE)))
    side = max(area.height, area.width) + MOST_MARGIN
    is_flow = np.zeros((side, side), dtype=bool)
    is_word = is_flow.copy()
    for row, column in np.argwhere(area.filled).tolist():
        cell = area.at(row, column)
        is_flow[row, column] = is_number(cell) and not is_zero(cell)
        is_word[row, column] = is_text(cell) and not is_nothing(cell)
    most, best = (1, 0), None
    for row, column in np.ndindex(min(area.height, MOST_MARGIN), min(area.width, MOST_MARGIN)):
        # The largest may end in a row of totals.
        for size in _sizes(is_flow[row:, column:], is_word[row:, column:])[-2:]:
            count = int(is_flow[row : row + size, column : column + size].sum())
            if (count, -size) > most:
                table = area.square(row, column, size)
                if table.has_empty_diagonal:
                    most, best = (count, -size), table
    if best is None or not _places_itself(best) or _has_labels(sheet, best):
        return ""
    ranges = [*(inner.extent for _, inner in _without_additions(best)), best.extent]
    advice = "If it is a square of numbers without names, state its range"
    return f"\n{advice} {range_lines(best, ranges)}"


def _places_itself(table: Block) -> bool:
    """A sparser one would fit elsewhere too, and a hint must not mislead."""
    written = table.filled.sum() - table.filled.trace()
    return bool(written >= table.height * (table.height - 1) / 2)


def _has_labels(sheet: Block, table: Block) -> bool:
    """The body of a chart would lose its names."""
    return any(None not in edge for edge in _edges(sheet, table))


def _edges(sheet: Block, table: Block) -> list[list[Cell]]:
    """The cells just above the table, and just left of it."""
    row, column = table.row_numbers[0] - 1, table.column_numbers[0] - 1
    top = [sheet.at(row, c) for c in table.column_numbers if row >= 0]
    side = [sheet.at(r, column) for r in table.row_numbers if column >= 0]
    return [edge for edge in (top, side) if edge]


def _sizes(is_flow: np.ndarray, is_word: np.ndarray) -> list[int]:
    """Of the squares at the top left in which every department has a flow."""
    sizes = []
    has_flow = np.zeros(min(is_flow.shape), dtype=bool)
    for last in range(len(has_flow)):
        if is_flow[last, last] or is_word[last, :last].any() or is_word[:last, last].any():
            break
        partners = is_flow[last, :last] | is_flow[:last, last]
        has_flow[:last] |= partners
        has_flow[last] = partners.any()
        if last > 1 and has_flow[: last + 1].all():
            sizes.append(last + 1)
    return sizes


def _refuse_other_places(sheet: Block, table: Block) -> None:
    """Where blanks stand for zero, only the margins may show where the square begins."""
    if table.height > 2 and not table.is_sparse and table.has_empty_diagonal:
        return
    if table.extent == sheet.extent and (table.filled[0].any() or table.filled[:, 0].any()):
        return
    cells = np.argwhere(table.filled) + np.array([table.row_numbers[0], table.column_numbers[0]])
    offsets = cells[:, 1] - cells[:, 0]
    places = {table.extent}
    largest = 2 * table.height + 1 if _may_be_part(table) else table.height
    near = range(offsets.min() - table.height, offsets.max() + table.height + 1)
    for offset in set(near) - set(offsets.tolist()):
        ends = cells - [0, offset]
        first, last = int(ends.min()), int(ends.max())
        if min(first, first + offset) >= 0 and last - first < largest:
            rows = range(first, last + 1)
            other = sheet.part(rows, (row + offset for row in rows))
            has_flows = other.filled.any(axis=0) | other.filled.any(axis=1)
            if has_flows.all() and not any(is_text(cell) for row in other.rows for cell in row):
                places.add(other.extent)
    if len(places) > 1:
        raise doubt_range(
            table, "blank cells leave it open where this square begins", sorted(places)
        )


def _may_be_part(table: Block) -> bool:
    """Of a larger square. Among many flows, a whole diagonal is not blank by chance."""
    if not table.has_empty_diagonal:
        return True
    halves = int(np.triu(table.filled, 1).any()) + int(np.tril(table.filled, -1).any())
    pairs = halves * table.height * (table.height - 1) / 2
    blank = max(0, 1 - table.filled.sum() / (pairs + 1))
    return bool(blank**table.height > UNLIKELY)


def refuse_names_on_one_side(sheet: Block, table: Block) -> None:
    if sheet.source.labels is None and any(all(map(is_text, e)) for e in _edges(sheet, table)):
        raise table.refuse(
            "names must stand both above these numbers and to "
            "their left; add the missing ones, or state `labels: false` beside the file"
        )
