"""Opens a table's file, and cuts from it the cells that a reading names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ddflp_core.errors import InputError, suggest
from ddflp_core.parsing.text import decode, read_bytes
from ddflp_core.tables.cells import column_number
from ddflp_core.tables.delimited import read_delimited
from ddflp_core.tables.grid import Grid, Sheet, check_cells
from ddflp_core.tables.json_tables import is_json, read_json
from ddflp_core.tables.names import key
from ddflp_core.tables.reading import Reading
from ddflp_core.tables.table import Table
from ddflp_core.tables.workbooks import is_workbook, read_workbook

RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d*):([A-Z]{1,3})([1-9]\d*)")


def path_of(reading: Reading, folder: Path) -> Path:
    path = folder / reading.file
    return path if path.exists() else folder / reading.file.replace("\\", "/")


def read_sheets(reading: Reading, path: Path) -> list[Sheet]:
    """The sheet that the reading names, or else every visible sheet that has cells."""

    def choose(names: Iterable[str], visible: Iterable[str]) -> list[str]:
        if not reading.sheet:
            return list(visible)
        if not (found := [name for name in names if key(name) == key(reading.sheet)]):
            raise InputError(f"{path}: no sheet {reading.sheet!r}; {suggest(reading.sheet, names)}")
        return found

    content = read_bytes(path)
    if is_workbook(content):
        sheets = read_workbook(content, path, choose)
    else:
        sheets = _text_sheets(content, reading, path)
    if names := [sheet.name for sheet in sheets if sheet.name]:
        chosen = choose(names, names)
        sheets = [sheet for sheet in sheets if sheet.name in chosen]
    elif reading.sheet:
        raise InputError(f"{path}: `sheet` is stated, but this is not a workbook")
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError(f"{path}: the {'sheet' if reading.sheet else 'file'} is empty")
    if (reading.range or reading.form) and len(sheets) > 1:
        raise InputError(f"{path}: has several sheets, so `range` and `form` need `sheet` too")
    return sheets


def _text_sheets(content: bytes, reading: Reading, path: Path) -> list[Sheet]:
    remedy = ", or state its `encoding` beside the file"
    text, encoding = decode(content, path, reading.encoding, remedy)
    if is_json(text, path):
        sheets = read_json(text, path)
    else:
        sheets = [read_delimited(text, path, reading.delimiter)]
    for sheet in sheets:
        sheet.encoding = encoding
        sheet.is_encoding_guessed = encoding == "cp1252" and not reading.encoding
    return sheets


def cut(sheet: Sheet, reading: Reading) -> Grid:
    """The cells in the reading's range, without the rows and columns that it leaves out."""
    grid, (rows, columns) = sheet.grid, span(sheet, reading)
    skipped_rows = {number - 1 for number in reading.skip_rows}
    skipped_columns = set(map(column_number, reading.skip_columns))
    if reading.hidden == "skip":
        skipped_rows |= sheet.hidden_rows
        skipped_columns |= sheet.hidden_columns
    kept_rows = [row for row in rows if row not in skipped_rows]
    kept_columns = [column for column in columns if column not in skipped_columns]
    if kept_rows == list(grid.row_numbers) and kept_columns == list(grid.column_numbers):
        return grid
    return grid.part(kept_rows, kept_columns)


def span(sheet: Sheet, reading: Reading) -> tuple[range, range]:
    """The rows and columns of the reading's range, or else of the whole sheet."""
    if not (text := reading.range):
        return range(sheet.grid.height), range(sheet.grid.width)
    if match := RANGE.fullmatch(re.sub(r"[$ ]", "", text.upper())):
        rows = range(int(match[2]) - 1, int(match[4]))
        columns = range(column_number(match[1]), column_number(match[3]) + 1)
        if rows and columns:
            check_cells(sheet, (rows.stop - rows.start) * len(columns))
            return rows, columns
    raise InputError(f"{sheet}: range {text!r} must be like B4:H10")


@dataclass(frozen=True, eq=False, kw_only=True)
class PinnedTable(Table):
    """A table just as a pinned reading describes it."""

    reading: Reading
    warnings: Sequence[str] = ()


def pinned_table(sheet: Sheet, reading: Reading) -> PinnedTable:
    """The reading's table. Empty rows count only in a square, and only flows may have none."""
    grid, is_square = cut(sheet, reading), reading.form == "square"
    count = int(not is_square) if reading.heading_rows is None else reading.heading_rows
    rows = (grid.filled.any(axis=1) | is_square).nonzero()[0].tolist()
    may_be_empty = reading.columns.keys() & {"volume", "periods"} and "from" in reading.columns
    if not grid.width or len(rows) < (1 if may_be_empty or reading.count_rows else count + 1):
        raise InputError(f"{sheet}: the reading leaves no rows; see its `range` and `hidden`")
    table = PinnedTable(grid, rows[:count], rows[count:], range(grid.width), reading=reading)
    return replace(table, fields=table.resolve(reading.columns), decimal=reading.decimal)
