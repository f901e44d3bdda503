"""Opens a table's file, and gives its sheets."""

import re
from pathlib import Path

from ddflp_core.errors import InputError
from ddflp_core.parsing.text import decode, read_bytes
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import column_number
from ddflp_core.sheets.delimited import read_delimited
from ddflp_core.sheets.grid import check_cells
from ddflp_core.sheets.source import Source
from ddflp_core.sheets.workbooks import COMPOUND, ZIP, read_workbook

RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d*):([A-Z]{1,3})([1-9]\d*)")


def path_of(source: Source, folder: Path) -> Path:
    path = folder / source.file
    return path if path.exists() else folder / source.file.replace("\\", "/")


def read_sheets(source: Source, path: Path) -> list[Block]:
    """The stated sheet or range, or else every visible sheet."""
    content = read_bytes(path)
    if content.startswith((ZIP, COMPOUND)):
        sheets = []
        for name, rows, formatting in read_workbook(content, path, source.sheet):
            sheet = Block(f"{path}, sheet {name!r}", rows, source, formatting=formatting)
            formatting.merges = [
                merge._replace(value=sheet.at(merge.top, merge.left)) for merge in formatting.merges
            ]
            sheets.append(sheet)
    elif source.sheet:
        raise InputError(f"{path}: `sheet` is stated, but this is not a workbook")
    else:
        sheets = [_text_sheet(content, source, path)]
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError(f"{path}: the {'sheet' if source.sheet else 'file'} is empty")
    if source.range and len(sheets) > 1:
        raise InputError(f"{path}: has several sheets, so `range` needs `sheet` too")
    if source.range:
        sheets = [_cut(sheets[0], source.range)]
    return list(map(_shown, sheets)) if source.hidden == "skip" else sheets


def _text_sheet(content: bytes, source: Source, path: Path) -> Block:
    remedy = ", or state its `encoding` beside the file"
    text, encoding = decode(content, path, source.encoding, remedy)
    rows, delimiter = read_delimited(text, path)
    guessed = encoding == "cp1252" and not source.encoding
    label = str(path) + " (as Windows-1252)" * guessed
    return Block(label, rows, source, semicolons=delimiter == ";", guessed_encoding=guessed)


def _cut(sheet: Block, text: str) -> Block:
    if match := RANGE.fullmatch(re.sub(r"[$ ]", "", text.upper())):
        rows = range(int(match[2]) - 1, int(match[4]))
        columns = range(column_number(match[1]), column_number(match[3]) + 1)
        if rows and columns:
            check_cells(sheet.file, (rows.stop - rows.start) * len(columns))
            return sheet.part(rows, columns)
    raise InputError(f"{sheet.file}: range {text!r} must be like B4:H10")


def _shown(sheet: Block) -> Block:
    hidden_rows, hidden_columns = sheet.formatting.hidden_rows, sheet.formatting.hidden_columns
    rows = [i for i, row in enumerate(sheet.row_numbers) if row not in hidden_rows]
    columns = [i for i, column in enumerate(sheet.column_numbers) if column not in hidden_columns]
    if not (rows and columns):
        raise InputError(f"{sheet.file}: every cell is hidden")
    return sheet.part(rows, columns)
