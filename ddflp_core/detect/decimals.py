"""How a table writes its numbers: the decimal mark, and numbers that a comma has garbled."""

import itertools
from dataclasses import replace

from ddflp_core.detect.draft import Draft
from ddflp_core.detect.totals import is_total_column
from ddflp_core.errors import listed
from ddflp_core.tables.cells import Cell, decimal_marks, is_whole, parse_number
from ddflp_core.tables.steps import split_numbers

TEXT_FIELDS = "from to product department location period route steps step fixed turns column row"
TEXT_FIELDS += " zone not_in encloses duplicates rating"


def _number_columns(draft: Draft) -> list[int]:
    if draft.form == "list":
        return draft.serving(*draft.fields.keys() - TEXT_FIELDS.split())
    return list(draft.columns[1:] if draft.form == "chart" else draft.columns)


def _with_marks(draft: Draft) -> dict[str, tuple[int, int]]:
    """The numbers that are written as text with a point or a comma, and a place of each."""
    found: dict[str, tuple[int, int]] = {}
    in_one_cell = len(draft.serving("route", "steps")) == 1
    for column in _number_columns(draft):
        is_list = in_one_cell and column in draft.serving("process_times", "setup_times")
        for row, cell in zip(draft.rows, draft.cells(column), strict=True):
            if isinstance(cell, str) and ("," in cell or "." in cell):
                found |= dict.fromkeys(split_numbers(cell) if is_list else [cell], (row, column))
    return found


def choose_decimal_mark(draft: Draft) -> list[Draft]:
    """The drafts with each decimal mark that the table may have."""
    if draft.stated.decimal or not (numbers := _with_marks(draft)):
        return [draft]
    marks = decimal_marks(numbers)
    if len(marks) > 1:  # then a cell with the rarer one is refused by name
        marks = {max(".,", key=lambda mark: sum(mark in text for text in numbers))}
    marks = marks or decimal_marks(cell for column in draft.columns for cell in draft.cells(column))
    is_open = draft.grid.sheet.delimiter == ";" or len(marks) > 1
    for text, at in numbers.items() if len(marks) != 1 else ():
        if len(set(parse_number(text).values())) > 1 and (is_open or "," in text):
            doubt = f"{text!r} in {draft.grid.address(*at)} is ambiguous"
            return [draft.doubted(doubt, decimal=mark) for mark in ".,"]
    return [replace(draft, options={**draft.options, "decimal": max(marks, default=".")})]


def doubt_garbled_numbers(draft: Draft) -> list[Draft]:
    """A spreadsheet keeps a typed 4,5 as text, but takes 12,125 beside it for thousands."""
    grid, marked = draft.grid, {} if draft.grid.sheet.delimiter else _with_marks(draft)
    if not (texts := [at for text, at in marked.items() if decimal_marks([text])]):
        return [draft]
    columns = {column for _, column in texts} if draft.form == "list" else _number_columns(draft)
    cells = itertools.product(draft.rows, sorted(columns))
    if not (places := [grid.address(*at) for at in cells if _is_thousands(grid.at(*at))]):
        return [draft]
    doubt = f"{listed(places)} may have been typed with decimals and taken for thousands"
    reason = f"{grid.address(*texts[0])} has {grid.at(*texts[0])!r} as text"
    return [draft.doubted(f"{doubt}, since {reason}; mend the cells, unless they are right")]


def _is_thousands(cell: Cell) -> bool:
    return isinstance(cell, float) and cell.is_integer() and 1e3 <= abs(cell) < 1e6


def doubt_split_numbers(draft: Draft) -> list[Draft]:
    """In CSV, 1,200 without quotation marks is two cells."""
    grid, last = draft.grid, draft.columns[-1]
    is_headed_csv = draft.form == "list" and draft.heading_rows and grid.sheet.delimiter == ","
    is_spare = is_headed_csv and not draft.heading(last) and last in draft.free()
    is_spare = is_spare and not is_total_column(draft, last, _number_columns(draft))
    if (
        is_spare
        and last - 1 in _number_columns(draft)
        and (rows := draft.rows_where(last, is_whole))
    ):
        doubt = f"{grid.address(rows[0], last)} has a number under no heading"
        return [draft.doubted(f"{doubt}; if a comma has split one, put it in quotes")]
    return [draft]
