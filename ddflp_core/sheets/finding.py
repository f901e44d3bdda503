"""Finds the one table of a kind among a file's titles, notes and other tables."""

import itertools
import re
from bisect import bisect_left
from collections.abc import Callable, Container, Iterable

import numpy as np

from ddflp_core.errors import InputError, suggest
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import Cell, is_blank, is_number, is_text, text_of
from ddflp_core.sheets.columns import has_stated, named
from ddflp_core.sheets.formatting import unmerged, with_joined_heading, wrapped
from ddflp_core.sheets.headings import is_footer, is_known, is_total, rank
from ddflp_core.sheets.names import key

MOST_TITLE_ROWS, MOST_TABLES_BESIDE = 12, 200
Recogniser = Callable[[Block], bool]


def candidates(
    sheets: Iterable[Block], starts: Recogniser, known: Container[str] = (), joins: bool = True
) -> list[Block]:
    """`starts` says whether a table of the kind begins in a block's first row.

    With `joins`, a heading may have two rows.
    """
    found: list[Block] = []
    for sheet in map(_single_spaced, sheets):
        islands = [sheet] if sheet.source.range else _across_spacers(sheet)
        taken: set[tuple[int, int]] = set()
        for index, island in enumerate(islands):
            if (island.row_numbers[0], island.column_numbers[0]) in taken:
                continue
            later = (islands[k] for k in range(index + 1, len(islands)))
            whole, parts = _with_continuations(sheet, island, later, known)
            table = _below_titles(whole, starts, joins)
            if table:
                found.append(unmerged(table))
            if table or len(parts) > MOST_TITLE_ROWS:
                taken |= {(part.row_numbers[0], part.column_numbers[0]) for part in parts}
    return found


def _across_spacers(sheet: Block) -> list[Block]:
    """The sheet's islands, with those joined that one blank column parts from their names."""
    islands: list[Block] = []
    for island in sheet.islands():
        if islands and _continues_sideways(islands[-1], island):
            left = islands.pop()
            columns = range(left.column_numbers[0], island.column_numbers[-1] + 1)
            island = _cut(sheet, left.row_numbers, columns)
        islands.append(island)
    return islands


def _continues_sideways(left: Block, right: Block) -> bool:
    """A table of its own would begin with names, or would have other rows."""
    beside = right.column_numbers[0] == left.column_numbers[-1] + 2
    if not beside or right.row_numbers[-1] != left.row_numbers[-1] or right.height < 2:
        return False
    if not 0 <= left.height - right.height < MOST_TITLE_ROWS or not any(
        map(is_text, left.rows[-1])
    ):
        return False
    return not is_text(right.at(right.height - 1, 0)) or left.width == 1


def _single_spaced(sheet: Block) -> Block:
    """Some programs end each line twice."""
    used = sheet.filled.sum(axis=1) > 0
    if used.sum() > 2 and not (used[1:] & used[:-1]).any():
        return sheet.part(np.flatnonzero(used).tolist())
    return sheet


def _below_titles(block: Block, starts: Recogniser, joins: bool) -> Block | None:
    rows = np.flatnonzero(block.filled.any(axis=1)).tolist()
    for first in range(min(MOST_TITLE_ROWS, len(rows))):
        if block.filled[rows[first]].sum() < min(2, block.width) and not (
            joins and wrapped(block.part(rows[first : first + MOST_TITLE_ROWS]))
        ):
            continue
        used = np.flatnonzero(block.filled[rows[first:]].any(axis=0))
        table = block.part(rows[first:], used.tolist())
        if table.at(0, 0) is None and table.filled[:, 0].sum() == 1:
            margin = table.at(int(table.filled[:, 0].argmax()), 0)
            if rank(margin, "from") == 2 and not joins:  # From, down the side of a chart
                table = table.part(range(table.height), range(1, table.width))
        joined = with_joined_heading(table) if joins else None
        for option in [joined, table] if joined else [table]:
            if has_stated(option) and starts(option):
                return option
    return None


def _with_continuations(
    sheet: Block, block: Block, later: Iterable[Block], known: Container[str]
) -> tuple[Block, list[Block]]:
    """Rows after a blank row belong to the table if they have its columns and its names."""
    left, right = block.column_numbers[0], block.column_numbers[-1]
    parts, last, beside = [block], block.row_numbers[-1], 0
    seen: set[str] = set()
    recent: list[int] = []
    is_listing = any(
        sum(is_known(cell) or rank(cell, "x") > 0 for cell in row) > 1
        for row in block.rows[:MOST_TITLE_ROWS]
    )
    for other in later if block.width > 1 else ():
        start = other.row_numbers[0]
        if start <= last or not left - 1 <= other.column_numbers[0] <= right:
            beside += 1
            if beside > MOST_TABLES_BESIDE:
                break
            continue
        only_heading = len(parts) == 1 and block.height == 1
        if only_heading and _is_setting(block) and other.filled[0].sum() > 3:
            break
        left = min(left, other.column_numbers[0]) if only_heading else left
        texts = {cell for row in parts[-1].rows for cell in row}
        seen.update(word for cell in texts if is_text(cell) for word in names_in(cell))
        recent = [*recent, *parts[-1].row_numbers[len(parts) == 1 :][-20:]][-20:]
        columns = range(left, right + 1)
        body, first = _cut(sheet, recent, columns), _cut(sheet, [start], columns)
        cells = [first.at(0, column) for column in range(first.width)]
        names = [text_of(cell) for cell in cells if is_text(cell)]
        numeric = [any(map(is_number, body.column(column))) for column in range(first.width)]
        clashes = sum(is_text(cell) and number for cell, number in zip(cells, numeric, strict=True))
        # One word among the numbers may be a chart's diagonal; more make a heading.
        is_header = any(is_known(name) and name not in known for name in names) and (
            clashes or not any(numeric)
        )
        familiar = any(name in known or names_in(name) & seen for name in names)
        same_shape = len(cells) > 2 and list(map(is_number, cells)) == numeric and any(numeric)
        # Optional columns leave gaps. Two cells alone may be a note, such as Shifts, 2.
        shared = [k for k, cell in enumerate(cells) if cell is not None and body.filled[:, k].any()]
        if first.filled.sum() > 2 and any(map(is_number, cells)):
            same_shape |= all(is_number(cells[k]) == numeric[k] for k in shared)
        # One row with new names and one number may as well be a footer.
        same_shape &= other.height > 1 or sum(map(is_number, cells)) > 1
        familiar = familiar or (is_listing and same_shape and start == last + 2)
        unnamed = is_blank(cells[0]) and (only_heading or clashes or body.filled[:, 0].all())
        if is_header or is_footer(cells[0]) or clashes > 1 or unnamed:
            break
        if not (familiar or only_heading):
            break
        parts.append(other)
        last, beside = other.row_numbers[-1], 0
    if len(parts) == 1:
        return block, parts
    rows = itertools.chain.from_iterable(part.row_numbers for part in parts)
    return _cut(sheet, rows, range(left, right + 1)), parts


def _is_setting(row: Block) -> bool:
    """As in Year,2027."""
    return row.width == 2 and is_text(row.at(0, 0)) and is_number(row.at(0, 1))


def _cut(sheet: Block, rows: Iterable[int], columns: range) -> Block:
    """By the file's numbers, of which a sheet may lack some."""
    across = [index for index, number in enumerate(sheet.column_numbers) if number in columns]
    return sheet.part((bisect_left(sheet.row_numbers, row) for row in rows), across)


def names_in(cell: Cell) -> set[str]:
    """A cell may hold a route."""
    return set(map(key, re.split(r"[-–>→;,|]", text_of(cell)))) - {""}


def only(found: list[Block], sheets: list[Block], what: str, hint: str) -> Block:
    if not found:
        _refuse_missing_columns(sheets)
        raise InputError(f"{sheets[0].file}: found no {what}; {hint}")
    if len(found) > 1:
        places = " and ".join(f"{table.file} {table.extent}" for table in found[:3])
        advice = "state `sheet` or `range` to choose"
        if len({(table.file, table.column_numbers) for table in found}) == 1:
            advice += ", or delete the rows between them if they are one table"
        raise InputError(f"{places}: each could be the {what}; {advice}")
    return found[0]


def _refuse_missing_columns(sheets: list[Block]) -> None:
    tops = [
        sheet.part([row])
        for sheet in sheets
        for row in np.flatnonzero(sheet.filled.any(axis=1))[:MOST_TITLE_ROWS].tolist()
    ]
    widest = max(tops, key=lambda top: sum(map(is_text, top.rows[0])), default=None)
    for field, names in sheets[0].source.columns.items():
        for name in names:
            if widest and not any(named(top, name) for top in tops):
                headings = [text_of(cell) for cell in widest.rows[0] if cell is not None]
                cause = f"no column {name!r}; {suggest(name, headings)}"
                raise InputError(f"{widest.file}: columns.{field}: {cause}")


def is_full(table: Block) -> bool:
    """Whether the first row could head the rest, as a title cannot."""
    return table.height > 1 and bool(table.filled[0].sum() >= table.filled[1:4].sum(axis=1).min())


def records(table: Block, start: int = 1, known: Container[str] = ()) -> list[int]:
    """The rows of data: without totals, repeated headings, and a footnote in the last rows."""
    heading = table.rows[0] if start else None
    rows = [
        row
        for row, cells in enumerate(table.rows)
        if row >= start
        and cells != heading
        and not any(is_total(c) and text_of(c) not in known for c in cells[:2])
    ]
    lone = set(np.flatnonzero(table.filled.sum(axis=1) == 1).tolist())
    rows = [row for row in rows if row not in lone or not any(map(_is_page_mark, table.rows[row]))]
    while len(rows) > 1 and _is_footnote(table, rows[-1]):
        rows.pop()
    return rows


def _is_page_mark(cell: Cell) -> bool:
    return bool(re.match(r"(page|seite|página) \d+", text_of(cell), re.I))


def _is_footnote(table: Block, row: int) -> bool:
    text = table.text(row, int(table.filled[row].argmax()))
    return table.width > 1 and table.filled[row].sum() == 1 and (":" in text or text.count(" ") > 2)
