"""Where a table is, as the plant file says it, and the cells found there."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal

from ddflp_core.errors import InputError, suggest
from ddflp_core.parsing.schema import Name, Section
from ddflp_core.parsing.text import decode, read_bytes
from ddflp_core.sheets.block import Block, Cell
from ddflp_core.sheets.names import clean, key

LARGEST_TABLE, LARGEST_UNPACKED, MOST_CELLS = 64 * 2**20, 256 * 2**20, 5_000_000
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
Rows = list[list[Cell]]


class Source(Section):
    shorthand = "file"
    file: str
    sheet: Name | None = None
    range: Name | None = None
    decimal: Literal[".", ","] | None = None
    labels: bool | None = None


def read_sheets(source: Source, folder: Path) -> list[Block]:
    """The stated sheet or range, or else every visible sheet."""
    path = folder / source.file
    path = path if path.exists() else folder / source.file.replace("\\", "/")
    content = read_bytes(path, LARGEST_TABLE)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or password-protected workbook; save it as plain .xlsx")
    if content.startswith(b"PK\x03\x04"):
        workbook = _workbook(content, path, source.sheet)
        sheets = [Block(f"{path}, sheet {name!r}", rows) for name, rows in workbook.items()]
    elif source.sheet:
        raise InputError(f"{path}: `sheet` is stated, but this is not a workbook")
    else:
        text, encoding = decode(content, path)
        rows, delimiter = _delimited(text, path)
        label = str(path) + " (as Windows-1252)" * (encoding == "cp1252")
        sheets = [Block(label, rows, semicolons=delimiter == ";")]
    if not (sheets := [sheet for sheet in sheets if any(map(any_filled, sheet.rows))]):
        raise InputError(f"{path}: the {'sheet' if source.sheet else 'file'} is empty")
    if source.range and len(sheets) > 1:
        raise InputError(f"{path}: has several sheets, so `range` needs `sheet` too")
    for sheet in sheets:
        sheet.decimal, sheet.labels = source.decimal, source.labels
    return [_cut(sheets[0], source.range)] if source.range else sheets


def any_filled(row: list[Cell]) -> bool:
    return any(cell is not None for cell in row)


def _cut(sheet: Block, text: str) -> Block:
    match = re.fullmatch(
        r"([A-Z]{1,3})([1-9]\d*):([A-Z]{1,3})([1-9]\d*)", re.sub(r"[$ ]", "", text.upper())
    )
    if match:
        left, right = (
            sum((ord(c) - 64) * 26**i for i, c in enumerate(match[k][::-1])) for k in (1, 3)
        )
        top, bottom = int(match[2]), int(match[4])
    if not match or left > right or top > bottom:
        raise InputError(f"{sheet.file}: range {text!r} must be like B4:H10")
    _check_cells(sheet.file, (bottom - top + 1) * (right - left + 1))
    block = sheet.part(range(top - 1, bottom), range(left - 1, right))
    block.stated = True
    return block


def _check_cells(place: object, cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(f"{place}: too large: the limit is {MOST_CELLS:,} cells")


def _gather(lines: Iterable[Iterable[Any]], place: object) -> Rows:
    rows: Rows = []
    width = 1
    for line in lines:
        rows.append(row := [_cell(value) for value in line])
        while len(row) > 1100 and row[-1] is None:  # formatting can run to a sheet's last column
            row.pop()
        if any_filled(row):
            width = max(width, len(row))
        _check_cells(place, len(rows) * (width if any_filled(row) else 1))
    return rows


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return None if value is None else clean(str(value)) or None


def _delimited(text: str, path: Path) -> tuple[Rows, str]:
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        # csv.Sniffer is misled by title rows and decimal commas. Commas yield to the others.
        lines = [
            line for line in re.sub(r'"[^"]*"', "x", text[:200_000]).split("\n") if line.strip()
        ]
        counts = {mark: sum(mark in line for line in lines) for mark in DELIMITERS}
        delimiter = next(
            mark for mark, count in counts.items() if count >= 0.7 * max(counts.values())
        )
        if not counts[delimiter] and all(re.fullmatch(r"[\d.eE+\s-]+", line) for line in lines):
            return _gather((line.split() for line in text.split("\n")), path), " "
    _check_cells(path, text.count(delimiter) // 4)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = _gather(reader, path)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not valid CSV: {error}") from None
    if rows and text.count('"') % 2 and reader.line_num > len(rows):
        raise InputError(f"{path}, row {len(rows)}: a quotation mark is never closed")
    return rows, delimiter


def _workbook(content: bytes, path: Path, wanted: str | None) -> dict[str, Rows]:
    import openpyxl  # slow to import

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(f"{path}: too large: over {LARGEST_UNPACKED >> 20} MB unpacked")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            names = [s.title for s in values.worksheets if wanted or s.sheet_state == "visible"]
            chosen = [name for name in names if not wanted or key(name) == key(wanted)]
            if wanted and not chosen:
                raise InputError(f"{path}: no sheet {wanted!r}; {suggest(wanted, names)}")
            return {name: _gather(_values(values[name], formulas[name]), path) for name in chosen}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None


def _values(computed: Any, written: Any) -> Iterator[list[Any]]:
    """A formula that was never calculated stays as its text, so that it cannot pass for a blank."""
    computed.reset_dimensions()  # the stored size is often wrong
    written.reset_dimensions()
    for cells, formulas in zip(computed.rows, written.values, strict=True):
        yield [
            formula if cell.value is None and cell.data_type == "n" else cell.value
            for cell, formula in zip(cells, formulas, strict=True)
        ]
