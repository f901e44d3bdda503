"""What stands below or beside a table, and may have been parted from it by a gap."""

from bisect import bisect_left
from collections.abc import Collection, Container, Iterable, Iterator

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import Cell, is_blank, is_number, is_text, text_of
from ddflp_core.sheets.columns import Columns, doubt_range, range_lines
from ddflp_core.sheets.finding import names_in
from ddflp_core.sheets.headings import is_footer, is_known, mentions_total, numbered, rank
from ddflp_core.sheets.periods import family
from ddflp_core.sheets.totals import is_sum, numbers
from ddflp_core.sheets.unheaded import other_pieces

MOST_ROWS_BELOW = 2000


def left_unread(table: Block, sheet: Block) -> str:
    """A remark on what was not taken for part of the table."""
    if table.source.range:
        return ""
    below, beside = _below(table, sheet), _beside(table, sheet)
    parts = []
    if below:
        parts.append(f"{len(below):,} more row(s), from row {sheet.row_numbers[below[0]] + 1}")
    if beside:
        parts.append(f"{len(beside)} more column(s), from {sheet.letter(beside[0])}")
    return "not read: " + " and ".join(parts) if parts else ""


def refuse_strays(
    columns: Columns, sheet: Block, fields: Collection[str], known: Container[str]
) -> None:
    """`fields` are those that the table can hold, and `known` the names that its rows may have."""
    table = columns.table
    if table.source.range:
        return
    if rows := _stray_rows(columns, sheet, known):
        first, last = (sheet.row_numbers[row] for row in (rows[0], rows[-1]))
        since = bisect_left(sheet.row_numbers, table.row_numbers[-1]) + 1
        parted = sheet.filled[since : rows[-1] + 1].any(axis=1).sum() > len(rows)
        corner = f"{table.letter(table.width - 1)}{max(last, table.row_numbers[-1]) + 1}"
        raise _doubt(table, f"row {first + 1}", None if parted else corner)
    if across := list(_stray_columns(columns, sheet, fields)):
        corner = f"{sheet.letter(across[-1])}{table.row_numbers[-1] + 1}"
        raise _doubt(table, f"column {sheet.letter(across[0])}", corner)
    if (not columns.start or _is_empty_chart(columns)) and (
        cell := next(other_pieces(columns, sheet), None)
    ):
        raise table.refuse(
            f"may be part of a table that goes on in cell {cell}; if it is, delete the gaps in "
            f"that table, and if {table.extent} is the whole of it, put this line "
            f"{range_lines(table, [table.extent])}"
        )


def _doubt(table: Block, stray: str, corner: str | None) -> InputError:
    """`corner` ends the range that takes the stray in, if a range can."""
    cause = f"{stray} stands apart, but may be part of this table"
    if corner is None:
        advice = "if it is, delete the rows between, and if not, put this line"
        return table.refuse(f"{cause}; {advice} {range_lines(table, [table.extent])}")
    return doubt_range(table, cause, [f"{table.address(0, 0)}:{corner}", table.extent])


def _below(table: Block, sheet: Block) -> list[int]:
    filled = sheet.filled[:, np.isin(sheet.column_numbers, table.column_numbers)].sum(axis=1)
    later = np.array(sheet.row_numbers) > table.row_numbers[0]
    later &= ~np.isin(sheet.row_numbers, table.row_numbers)
    return np.flatnonzero(later & (filled > 1)).tolist()


def _beside(table: Block, sheet: Block) -> list[int]:
    filled = sheet.filled[np.isin(sheet.row_numbers, table.row_numbers)].sum(axis=0)
    outside = ~np.isin(sheet.column_numbers, table.column_numbers)
    return np.flatnonzero(outside & (filled > 1)).tolist()


def _names(cells: Iterable[Cell]) -> set[str]:
    return {name for cell in set(cells) for name in names_in(cell)}


def _is_empty_chart(columns: Columns) -> bool:
    """Two columns of a list's names look like one."""
    cells = (cell for row in columns.table.rows[1:] for cell in row[1:])
    return columns.is_matrix and not any(map(is_number, cells))


def _stray_rows(columns: Columns, sheet: Block, known: Container[str]) -> list[int]:
    table = columns.table
    if not (below := _below(table, sheet)[:MOST_ROWS_BELOW]):
        return []
    rest = sheet.part(below, (bisect_left(sheet.column_numbers, c) for c in table.column_numbers))
    if columns.is_matrix:
        rows = _missing_from_chart(table, rest) if columns.start else iter(())
    else:
        rows = _like_the_records(columns, rest, known)
    return [below[row] for row in rows]


def _missing_from_chart(chart: Block, rest: Block) -> Iterator[int]:
    """Rows for names that only the top edge has, down to the heading of another table."""
    missing = _names(chart.rows[0][1:]) - _names(chart.column(0))
    for row, (label, *cells) in enumerate(rest.rows):
        if names_in(label) & missing and not mentions_total(label):
            yield row
        elif any(map(is_text, cells)):
            return


def _like_the_records(columns: Columns, rest: Block, known: Container[str]) -> Iterator[int]:
    """Rows with the table's columns, down to the heading of another table."""
    table = columns.table
    used = [column for column in range(table.width) if not columns.is_free(column)]
    numeric = [column for column in used if (columns.share_of_numbers(column) or 0) > 0.5]
    worded = [column for column in used if columns.share_of_numbers(column) == 0]
    body = [
        row
        for row in range(columns.start, min(table.height, MOST_ROWS_BELOW))
        if table.filled[row].sum() > 1 and not any(map(mentions_total, table.rows[row][:2]))
    ]
    repeated = columns.used.get("product", []) if "department" in columns.used else []
    needed = [c for c in used if table.filled[body, c].all() and c not in repeated]
    seen = _names(cell for row in table.rows[columns.start :] for cell in row)
    values = numbers(table, body, numeric)
    # Not so a demand table, whose products are those of the routes.
    brings_names = columns.used.keys() & {"from", "department", "name", "location", "steps"}
    for row, cells in enumerate(rest.rows):
        texts = [cell for cell in cells if is_text(cell)]
        if cells == table.rows[0]:
            continue
        if any(is_text(rest.at(row, column)) for column in numeric):
            return
        if sum(is_known(cell) and cell not in known for cell in texts) > 1:
            return
        unlike = any(is_blank(rest.at(row, column)) for column in needed)
        unlike = unlike or any(is_number(rest.at(row, column)) for column in worded)
        if unlike or any(mentions_total(cell) or is_footer(cell) for cell in cells[:2]):
            continue
        familiar = any(names_in(cell) & seen or cell in known for cell in texts)
        sums = is_sum(numbers(rest, [row], numeric)[0], values)
        given = sum(rest.filled[row, column] or column in repeated for column in used)
        if familiar or (brings_names and given > 2 and not sums):
            yield row


def _stray_columns(columns: Columns, sheet: Block, fields: Collection[str]) -> Iterator[int]:
    """Numbers under a heading that the table lacks. Another table would begin with its names."""
    table = columns.table
    top = bisect_left(sheet.row_numbers, table.row_numbers[0])
    rows = range(top + 1, bisect_left(sheet.row_numbers, table.row_numbers[-1]) + 1)
    headings = _names(table.rows[0])
    first = bisect_left(sheet.column_numbers, table.column_numbers[0])
    side = _names(sheet.column(first, top)) if columns.is_matrix else set()
    used = [column for own in columns.used.values() for column in own]
    series = {own[0] for column in used if (own := numbered(columns.heading(column)))} - {""}

    def goes_on(heading: Cell) -> bool:
        """As Step 3 after Step 2."""
        own = numbered(heading)
        return own is not None and own[0] in series and not names_in(heading) & headings

    def is_missing(heading: Cell) -> bool:
        if columns.is_matrix:
            return bool(names_in(heading) & (side - headings))
        if periods := columns.used.get("periods"):
            same = family(text_of(heading)) == family(columns.heading(periods[0]))
            if same and family(text_of(heading)) and not names_in(heading) & headings:
                return True
        return any(rank(heading, field) for field in fields if field not in columns.used)

    for column in _beside(table, sheet) if columns.start else ():
        if sheet.column_numbers[column] > table.column_numbers[-1]:
            if goes_on(sheet.at(top, column)) and not columns.is_matrix:
                yield column
            elif not any(is_number(sheet.at(row, column)) for row in rows):
                return
            elif is_missing(sheet.at(top, column)):
                yield column
