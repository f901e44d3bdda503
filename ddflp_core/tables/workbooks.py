"""Workbooks: .xlsx and .ods through calamine, and .xls through xlrd, which shows what is hidden."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.tables.cells import BrokenCell
from ddflp_core.tables.grid import Sheet, check_cells, to_rows
from ddflp_core.tables.markup import Markup, ods_markup, xlsx_markup

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how such files begin
LARGEST_UNPACKED = 2**30
# Given the names of all sheets and of the visible ones, says which to read.
Chooser = Callable[[Iterable[str], Iterable[str]], list[str]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, COMPOUND))


def read_workbook(content: bytes, path: Path, choose: Chooser) -> list[Sheet]:
    read = _read_zipped if content.startswith(ZIP) else _read_xls
    try:
        return list(read(content, path, choose))
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the libraries pass on anything, even a panic of Rust's
        kind = path.suffix.lower() if path.suffix.lower() in {".ods", ".xls"} else ".xlsx"
        raise InputError(
            f"{path}: not a readable {kind} workbook ({error}); "
            "open it, and save it as .xlsx without a password"
        ) from None


def _sheet(path: Path, name: str, values: Iterable[Iterable[Any]], markup: Markup) -> Sheet:
    sheet = Sheet(path, name, to_rows(values, path))
    sheet.hidden_rows, sheet.hidden_columns = markup.hidden_rows, markup.hidden_columns
    for (row, column), cell in markup.broken.items():
        sheet.put(row, column, cell)
    for rows, columns in markup.merges:
        sheet.merge(rows, columns)
    return sheet


def _read_zipped(content: bytes, path: Path, choose: Chooser) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
        raise InputError(
            f"{path}: too large: the limit is {LARGEST_UNPACKED >> 20} MB unpacked. "
            "To get below it, copy the table to a workbook of its own, or save it as CSV"
        )
    # calamine fills a sheet's whole rectangle, so the markup's size is checked before it runs.
    opendocument = ods_markup(archive, path) if "content.xml" in archive.namelist() else None
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    for name in choose([sheet.name for sheet in sheets], visible):
        markup = opendocument[name] if opendocument else xlsx_markup(archive, name, path)
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        yield _sheet(path, name, values, markup)


def _read_xls(content: bytes, path: Path, choose: Chooser) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    visible = [sheet.name for sheet in book.sheets() if not sheet.visibility]
    for name in choose(book.sheet_names(), visible):
        sheet = book.sheet_by_name(name)
        check_cells(path, sheet.nrows * sheet.ncols)
        markup = Markup(
            [(range(top, low), range(left, far)) for top, low, left, far in sheet.merged_cells],
            {row for row, shown in sheet.rowinfo_map.items() if shown.hidden},
            {column for column, shown in sheet.colinfo_map.items() if shown.hidden},
        )
        values = ([_xls_value(cell, book) for cell in row] for row in sheet.get_rows())
        yield _sheet(path, name, values, markup)


def _xls_value(cell: Any, book: Any) -> Any:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return BrokenCell(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    # Only a formula gives an empty text. Programs that compute formulas also sign the file.
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and not book.user_name:
        return BrokenCell("=")
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        except (OverflowError, ValueError):  # such as 20310415, formatted as a date
            return cell.value
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
