"""Text files: CSV, TSV, and columns set apart by spaces."""

import csv
import io
import re
from pathlib import Path

from ddflp_core.errors import InputError
from ddflp_core.sheets.cells import is_number, is_text
from ddflp_core.sheets.grid import Rows, check_cells, gather

DELIMITERS = "\t;,|"
SAMPLE = 200_000
COMMENT = re.compile(r"(//|(?<![^\s])[#%](?= |[a-z])).*")
NUMBERS_ONLY = re.compile(r"[\d.eE+\s,;|-]*")


def read_delimited(text: str, path: Path) -> tuple[Rows, str]:
    """The cells, and what set them apart."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        if NUMBERS_ONLY.fullmatch(COMMENT.sub("", text[:SAMPLE])):
            text = COMMENT.sub("", text)
        lines = re.sub(r'"[^"]*"', "x", text[:SAMPLE]).split("\n")
        lines = [line for line in (lines[:-1] if text[SAMPLE:] else lines) if line.strip()]
        # csv.Sniffer is misled by title rows and decimal commas. Commas yield to the others.
        counts = {mark: sum(mark in line for line in lines) for mark in DELIMITERS}
        delimiter = next(mark for mark in counts if counts[mark] >= 0.7 * max(counts.values()))
        if delimiter == "\t" and lines and _is_spaced(lines):
            return gather(_spaced(text), path), " "
    check_cells(path, text.count(delimiter) // 4)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = gather(reader, path)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not valid CSV: {error}") from None
    if rows and text.count('"') % 2 and text.rstrip().count("\n") >= len(rows):
        raise InputError(f"{path}, row {len(rows)}: a quotation mark is never closed")
    return rows, delimiter


def _is_spaced(lines: list[str]) -> bool:
    """Whether spaces part the cells too. Between tabs, one may be in a name or in 1 234."""
    words = [line.split() for line in lines]
    cells = [[cell.strip() for cell in line.split("\t")] for line in lines]
    has_tabs = any(len(row) > 1 for row in cells)
    if not any(is_text(word) for row in words for word in row):
        if not has_tabs or any(is_text(cell) for row in cells for cell in row):
            return True
        spaced = any(" " in cell for row in cells for cell in row)
        return spaced and {len(row) for row in words} == {len(lines)}
    width = len(words[-1])
    regular = all(len(row) == width and is_number(row[-1]) for row in words[1:])
    ragged = not has_tabs or len({len(row) for row in cells[1:]}) > 1
    return regular and ragged and width > 2 and width - len(words[0]) in (0, 1)


def _spaced(text: str) -> Rows:
    rows: Rows = [[*line.split()] for line in text.split("\n")]
    filled = [row for row in rows if row]
    if len(filled) > 1 and len(filled[0]) == len(filled[1]) - 1 and is_text(filled[1][0]):
        filled[0].insert(0, None)  # a chart's corner
    return rows
