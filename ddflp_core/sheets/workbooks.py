"""Workbooks: .xlsx and .ods through calamine, and .xls through xlrd, which shows what is hidden."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError, suggest
from ddflp_core.sheets.block import Formatting, Merge
from ddflp_core.sheets.cells import Fault
from ddflp_core.sheets.grid import Rows, check_cells, gather
from ddflp_core.sheets.markup import ods_markup, xlsx_markup
from ddflp_core.sheets.names import key

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
LARGEST_UNPACKED = 2**30
Sheets = Iterator[tuple[str, Rows, Formatting]]


def read_workbook(
    content: bytes, path: Path, wanted: str | None
) -> list[tuple[str, Rows, Formatting]]:
    """The wanted sheet, or else the visible ones."""
    try:
        return list((_zipped if content.startswith(ZIP) else _xls)(content, path, wanted))
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the libraries pass on anything, even a panic of Rust's
        kind = path.suffix.lower() if path.suffix.lower() in {".ods", ".xls"} else ".xlsx"
        raise InputError(
            f"{path}: not a readable {kind} workbook ({error}); "
            "open it, and save it as .xlsx without a password"
        ) from None


def _chosen(visible: dict[str, bool], wanted: str | None, path: Path) -> list[str]:
    if not wanted:
        return [name for name in visible if visible[name]]
    if not (names := [name for name in visible if key(name) == key(wanted)]):
        raise InputError(f"{path}: no sheet {wanted!r}; {suggest(wanted, visible)}")
    return names


def _zipped(content: bytes, path: Path, wanted: str | None) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
        raise InputError(f"{path}: too large: over {LARGEST_UNPACKED >> 20} MB unpacked")
    # calamine fills a sheet's whole rectangle, so the markup's size is checked before it runs.
    opendocument = ods_markup(archive, path) if "content.xml" in archive.namelist() else None
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    visible = {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }
    for name in _chosen(visible, wanted, path):
        formatting, faults = (
            opendocument[name] if opendocument else xlsx_markup(archive, name, path)
        )
        values: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for (row, column), fault in faults.items():
            values += [[] for _ in range(row + 1 - len(values))]
            values[row] += [None] * (column + 1 - len(values[row]))
            values[row][column] = fault
        yield name, gather(values, path), formatting


def _xls(content: bytes, path: Path, wanted: str | None) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Fault(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for name in _chosen({s.name: not s.visibility for s in book.sheets()}, wanted, path):
        sheet = book.sheet_by_name(name)
        check_cells(path, sheet.nrows * sheet.ncols)
        formatting = Formatting(
            [Merge(top, left, low - 1, far - 1) for top, low, left, far in sheet.merged_cells],
            {row for row, shown in sheet.rowinfo_map.items() if shown.hidden},
            {column for column, shown in sheet.colinfo_map.items() if shown.hidden},
        )
        yield name, gather((map(value, row) for row in sheet.get_rows()), path), formatting
