"""Finds the one table of a kind among a file's titles, notes and other tables."""

import re
from collections.abc import Callable, Container, Iterable

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.sheets.block import Block, is_blank, is_number, is_text, is_total, text_of
from ddflp_core.sheets.names import key

MOST_TITLE_ROWS = 12
HEADINGS = {
    "from": r"from|source|origin|von",
    "to": r"to|destination|dest|target|nach",
    "volume": r"volumes?|flows?|loads?|trips?|moves|quantity|qty|amount|demand|pallets|distance",
    "product": r"products?|parts?|items?|sku|article|job",
    "department": r"departments?|dept|machine( type)?|work ?cent(er|re)|(work)?station|resource",
    "name": r"name",
    "step": r"steps?|seq|sequence|operation|op|order|stage",
    "route": r"routes?|routing|path|sequence|process",
    "process_time": r"((process(ing)?|cycle|run|unit) )?time|minutes|hours|seconds|duration",
    "period": r"periods?|years?|quarters?|months?|weeks?",
    "duplicates": r"duplicates",
    "machines": r"machines",
    "relocation_cost": r"relocation( cost)?",
    "capacity": r"capacity",
    "location": r"location|site|cell",
    "column": r"column|col",
    "row": r"row",
    "note": r"notes?|comments?|remarks?|description",
}
Recogniser = Callable[[Block], bool]


def is_heading(cell: object, kind: str) -> bool:
    words = re.sub(r"[(\[].*|[_.:#]", " ", str(cell).casefold()).split()
    suffix = r"( (name|id|no|number|code|dept|department|location|machine|per \w+))?"
    return bool(re.fullmatch(f"({HEADINGS[kind]}){suffix}", " ".join(words)))


def _is_any_heading(cell: object) -> bool:
    return any(is_heading(cell, kind) for kind in HEADINGS)


def headed(table: Block, *kinds: str) -> int | None:
    """The first column whose heading is of the first of these kinds that the table has."""
    found = (c for kind in kinds for c in range(table.width) if is_heading(table.at(0, c), kind))
    return next(found, None)


def candidates(
    sheets: Iterable[Block], starts: Recogniser, known: Container[str] = ()
) -> list[Block]:
    """`starts` says whether a table of the kind begins in a block's first row."""
    found: list[Block] = []
    for sheet in sheets:
        islands = [sheet] if sheet.stated else list(sheet.islands())
        taken: set[int] = set()
        for index, island in enumerate(islands):
            if not sheet.stated:
                if (
                    island.row_numbers[0] in taken
                    and island.column_numbers[0] in found[-1].column_numbers
                ):
                    continue
                island = _with_continuations(sheet, island, islands[index + 1 : index + 200], known)
            if table := _below_titles(island, starts):
                found.append(table)
                taken = set(table.row_numbers)
    return found


def _below_titles(block: Block, starts: Recogniser) -> Block | None:
    rows = [row for row in range(block.height) if block.filled[row].any()]
    for first in range(min(MOST_TITLE_ROWS, len(rows))):
        if block.filled[rows[first]].sum() < min(2, block.width):
            continue
        used = np.flatnonzero(block.filled[rows[first:]].any(axis=0))
        table = block.part(rows[first:], used.tolist())
        margin = [cell for cell in table.column(0) if cell is not None]
        if len(margin) == 1 and is_heading(margin[0], "from") and table.at(0, 0) is None:
            table = table.part(range(table.height), range(1, table.width))  # From, down the side
        if starts(table):
            return table
    return None


def _with_continuations(
    sheet: Block, block: Block, later: list[Block], known: Container[str]
) -> Block:
    """Rows after a blank row belong to the table if they have its columns and its names."""
    left, right = block.column_numbers[0], block.column_numbers[-1]
    if block.width < 2:
        return block
    rows = list(block.row_numbers)
    is_listing = any(sum(map(_is_any_heading, row)) > 1 for row in block.rows[:MOST_TITLE_ROWS])
    seen = {word for row in block.rows for c in row if is_text(c) for word in _words(text_of(c))}
    for other in later:
        start = other.row_numbers[0]
        if start <= rows[-1] or not left - 1 <= other.column_numbers[0] <= right:
            continue
        left = min(left, other.column_numbers[0]) if len(rows) == 1 else left
        columns = range(left, right + 1)
        body = sheet.part(rows[1:][-20:], columns)
        first = sheet.part([start], columns).rows[0]
        names = [text_of(cell) for cell in first if is_text(cell)]
        numeric = [any(map(is_number, body.column(c))) for c in range(len(columns))]
        clashes = sum(is_text(cell) and number for cell, number in zip(first, numeric, strict=True))
        # One word among the numbers may be a chart's diagonal; more make a heading.
        is_header = any(map(_is_any_heading, names))
        familiar = any(name in known or _words(name) & seen for name in names)
        same_shape = len(columns) > 2 and list(map(is_number, first)) == numeric and any(numeric)
        familiar = familiar or (is_listing and same_shape and start == rows[-1] + 2)
        if is_header or clashes > 1 or is_blank(first[0]) or not (familiar or len(rows) == 1):
            break
        rows += other.row_numbers
    return sheet.part(rows, range(left, right + 1)) if len(rows) > block.height else block


def _words(text: str) -> set[str]:
    """The names in a cell, which may hold a route."""
    return set(map(key, re.split(r"[-–>→;,|]", text))) - {""}


def only(found: list[Block], sheets: list[Block], what: str, hint: str) -> Block:
    if not found:
        raise InputError(f"{sheets[0].file}: found no {what}; {hint}")
    if len(found) > 1:
        places = " and ".join(f"{table.file} {table.extent}" for table in found[:3])
        raise InputError(f"{places}: each could be the {what}; state `sheet` or `range` to choose")
    return found[0]


def records(table: Block, start: int = 1) -> list[int]:
    """The rows of data: without totals, and without a footnote in the last rows."""
    rows = [
        row for row in range(start, table.height) if not any(map(is_total, table.rows[row][:2]))
    ]
    while len(rows) > 1 and _is_footnote(table, rows[-1]):
        rows.pop()
    return rows


def _is_footnote(table: Block, row: int) -> bool:
    text = table.text(row, int(table.filled[row].argmax()))
    return table.width > 1 and table.filled[row].sum() == 1 and (":" in text or text.count(" ") > 2)
