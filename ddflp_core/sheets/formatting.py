"""Two-row headings, and merged and hidden cells, as a person would read them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import replace

from ddflp_core.errors import InputError
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import Cell, Fault, Shared, is_number, is_text, letters, text_of
from ddflp_core.sheets.headings import HEADINGS, is_known, rank

UNIT = re.compile(r"[(\[].*[)\]]")
YEAR = re.compile(r"(FY ?)?(19|20)\d\d|(year|jahr) \d+", re.I)


def with_joined_heading(table: Block) -> Block | None:
    """The table with its first two rows as one, if both are its heading."""
    if table.height < 3:
        return None
    upper, lower = ([table.at(row, c) for c in range(table.width)] for row in (0, 1))
    if not any(map(is_text, upper + lower)):  # dashes and numbers alone are data
        return None
    if _is_second_line(table, upper, lower):
        heading = [
            above if below is None else f"{text_of(above)} ({text_of(below).strip('()[]')})"
            for above, below in zip(upper, lower, strict=True)
        ]
        return _with_heading(table, heading)
    groups: list[Cell] = []
    spans, wraps = False, wrapped(table)
    for column, (above, below) in enumerate(zip(upper, lower, strict=True)):
        starts = column + 1 < table.width and upper[column + 1] is None and lower[column + 1]
        if (
            above is not None
            and below is not None
            and not (starts or column in wraps or UNIT.fullmatch(text_of(below)))
        ):
            return None
        groups.append(above if above is not None or below is None or not groups else groups[-1])
        spans = spans or (above is None and groups[-1] is not None)
    stands_alone = any(
        (above is None) != (below is None) and groups[c] is above
        for c, (above, below) in enumerate(zip(upper, lower, strict=True))
    )
    if not (wraps or (spans and stands_alone)):
        return None
    heading = [_joined(group, below, lower) for group, below in zip(groups, lower, strict=True)]
    for column in wraps:
        heading[column] = f"{upper[column]} {lower[column]}"
    return _with_heading(table, heading)


def wrapped(table: Block) -> list[int]:
    """The columns of numbers whose heading runs on in the second row, as Relocation over cost."""
    return [
        column
        for column in range(table.width)
        if is_text(table.at(0, column))
        and is_text(table.at(1, column))
        and not UNIT.fullmatch(table.text(1, column))
        and is_known(f"{table.at(0, column)} {table.at(1, column)}")
        and _heads_numbers(table, column)
    ]


def _heads_numbers(table: Block, column: int) -> bool:
    cells = (table.at(row, column) for row in range(2, table.height))
    return is_number(next((cell for cell in cells if cell is not None), None))


def _is_second_line(table: Block, upper: list[Cell], lower: list[Cell]) -> bool:
    """Units below the headings of numbers, or the same headings in another language."""
    filled = [column for column, cell in enumerate(lower) if cell is not None]
    if any(upper[column] is None or is_number(lower[column]) for column in filled):
        return False
    if all(UNIT.fullmatch(text_of(lower[column])) for column in filled):
        return True
    over_numbers = [_heads_numbers(table, column) for column in filled]
    translated = all(any(rank(upper[c], f) and rank(lower[c], f) for f in HEADINGS) for c in filled)
    return (translated and any(over_numbers)) or (lower[0] is None and all(over_numbers))


def _with_heading(table: Block, heading: list[Cell]) -> Block:
    numbers = table.row_numbers[:1] + table.row_numbers[2:]
    return replace(table, rows=[heading, *table.rows[2:]], row_numbers=numbers)


def _joined(group: Cell, below: Cell, lower: list[Cell]) -> Cell:
    if group is None or below is None:
        return group if below is None else below
    if isinstance(below, Fault) or isinstance(group, Fault):
        return below if isinstance(below, Fault) else group
    both = f"{text_of(group)} {text_of(below)}"
    needs_group = (
        lower.count(below) > 1 or UNIT.fullmatch(text_of(below)) or YEAR.fullmatch(text_of(group))
    )
    return both if needs_group or (is_known(both) and not is_known(below)) else below


def unmerged(table: Block) -> Block:
    """A name that is merged downward holds in each row. A merged number is marked as shared."""
    if not table.formatting.merges:
        return table
    rows = [row + [None] * (table.width - len(row)) for row in table.rows]
    for merge in table.formatting.merges:
        down = _within(table.row_numbers, merge.top, merge.bottom)
        across = _within(table.column_numbers, merge.left, merge.right)
        value = merge.value
        if value is None or not (down and across) or (down[0] == 0 and not is_number(value)):
            continue
        if is_number(value) and not isinstance(value, Fault):
            if len(down) * len(across) > 1:
                value = Shared(text_of(value))
                value.extent = (
                    f"{letters(merge.left)}{merge.top + 1}:{letters(merge.right)}{merge.bottom + 1}"
                )
        else:
            across = across[:1]
        for row in down:
            for column in across if row else across[:1]:
                rows[row][column] = value
    return replace(table, rows=rows)


def _within(numbers: tuple[int, ...], first: int, last: int) -> range:
    return range(bisect_left(numbers, first), bisect_right(numbers, last))


def refuse_hidden(table: Block, columns: Iterable[int]) -> None:
    """Hidden cells may be data that is folded away, or data that is meant to be left out."""
    formatting = table.formatting
    if table.source.hidden:
        return
    hidden = [
        (f"column {table.letter(column)}", 0, column)
        for column in columns
        if table.column_numbers[column] in formatting.hidden_columns
    ]
    if formatting.hidden_rows:
        hidden += [
            (f"row {number + 1}", row, 0)
            for row, number in enumerate(table.row_numbers)
            if number in formatting.hidden_rows
        ]
    if hidden:
        what, row, column = hidden[0]
        more = f", with {len(hidden) - 1} more" * (len(hidden) > 1)
        raise InputError(
            f"{table.place(row, column)}: {what} is hidden{more}; state `hidden: read` or "
            "`hidden: skip` beside the file in the plant file"
        )
