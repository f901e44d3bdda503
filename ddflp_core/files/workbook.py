"""Writes a table as an .xlsx workbook, in which text stays text and numbers are numbers."""

import re
from pathlib import Path
from typing import Any

import polars as pl
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.styles.numbers import FORMAT_TEXT
from openpyxl.utils import get_column_letter

from ddflp_core.errors import InputError
from ddflp_core.files.atomic import replacing

MOST_ROWS = 1_048_576  # in a sheet, with its heading
LONGEST_TEXT = 32_767  # in a cell, in UTF-16 units
NARROWEST_COLUMN, WIDEST_COLUMN = 12, 50  # in characters
# The format spells what XML cannot carry as _xHHHH_. So an underscore that begins such a spelling
# in the user's own text must be spelled too.
NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def write_workbook(path: Path, table: pl.DataFrame, sheet_name: str) -> None:
    """Write the table as one sheet with a heading, whole or not at all."""
    _check_size(path, table)
    with replacing(path) as scratch, scratch.open("wb") as file:
        workbook = Workbook(write_only=True)
        sheet = workbook.create_sheet(sheet_name)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(table.iter_columns(), 1):
            sheet.column_dimensions[get_column_letter(number)].width = _width(column)
        heading = [_cell(sheet, name) for name in table.columns]
        for cell in heading:
            cell.font = Font(bold=True)
        sheet.append(heading)
        for row in table.iter_rows():
            sheet.append([_cell(sheet, value) for value in row])
        workbook.save(file)


def _check_size(path: Path, table: pl.DataFrame) -> None:
    """Refuse a table that a spreadsheet would cut short."""
    if len(table) >= MOST_ROWS:
        raise InputError(
            f"{path}: the table has {len(table):,} rows, but a sheet holds {MOST_ROWS - 1:,} "
            "below its heading; name the file .csv, which has no limit"
        )
    for column in table.iter_columns():
        for text in _texts(column):
            if len(_escaped(text).encode("utf-16-le")) // 2 > LONGEST_TEXT:
                raise InputError(
                    f"{path}: the {column.name} that begins {text[:20]!r} is longer than the "
                    f"{LONGEST_TEXT:,} characters of a cell; shorten it, or name the file .csv"
                )


def _texts(column: pl.Series) -> list[str]:
    """Return the distinct texts of a column. One of numbers has none."""
    if column.dtype != pl.String:
        return []
    return column.drop_nulls().unique(maintain_order=True).to_list()


def _width(column: pl.Series) -> int:
    """Return a width that shows the column's heading and texts, with a margin."""
    longest = max(len(text) for text in [column.name, *_texts(column)])
    return min(max(longest + 2, NARROWEST_COLUMN), WIDEST_COLUMN)


def _escaped(text: str) -> str:
    return NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _cell(sheet: Any, value: str | float | None) -> Any:
    """Return a number or None as it is, and text as a cell that is marked as text."""
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _escaped(value))
    cell.data_type = "s"  # openpyxl would take =1+1 for a formula, and #REF! for an error
    cell.number_format = FORMAT_TEXT  # so that 007 is still text after the user edits the cell
    return cell
