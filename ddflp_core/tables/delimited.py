"""Text files: CSV, TSV, and columns set apart by spaces."""

import csv
import io
import re
import statistics
from pathlib import Path

from ddflp_core.errors import InputError
from ddflp_core.tables.cells import is_number, is_word
from ddflp_core.tables.grid import Rows, Sheet, check_cells, to_rows
from ddflp_core.tables.reading import DELIMITERS

USUAL_DELIMITERS = "\t;,|"  # a later one yields to an earlier one
SAMPLE = 200_000  # characters from which the delimiter is told
COMMENT = re.compile(r"(//|(?<![^\s])[#%](?= |[a-z])).*")
NUMBERS_ONLY = re.compile(r"[\d.eE+\s,;|-]*")


def read_delimited(text: str, path: Path, stated: str | None) -> Sheet:
    """The file's cells. `stated` is the reading's delimiter."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        stated, text = stated or declared[1], text[declared.end() :]
    elif NUMBERS_ONLY.fullmatch(COMMENT.sub("", text[:SAMPLE])):
        text = COMMENT.sub("", text)
    delimiter = DELIMITERS.get(stated, stated) if stated else _sniff(text)
    names = {character: name for name, character in DELIMITERS.items()}
    sheet = Sheet(path, delimiter=names.get(delimiter, delimiter))
    if delimiter == " " and not declared:
        sheet.rows = to_rows(_split_at_spaces(text), path)
    else:
        _split(text, delimiter, sheet)
    return sheet


def _sniff(text: str) -> str:
    """The delimiter that most lines have. csv.Sniffer is misled by titles and decimal commas."""
    lines = re.sub(r'"[^"]*"', "x", text[:SAMPLE]).split("\n")
    if len(text) > SAMPLE:
        lines.pop()
    lines = [line for line in lines if line.strip()]
    counts = {mark: sum(mark in line for line in lines) for mark in USUAL_DELIMITERS}
    delimiter = next(mark for mark in counts if counts[mark] >= 0.7 * max(counts.values()))
    return " " if delimiter == "\t" and lines and _is_spaced(lines) else delimiter


def _is_spaced(lines: list[str]) -> bool:
    """Whether spaces part the cells too. Between tabs, one may be in a name or in 1 234."""
    words = [line.split() for line in lines]
    cells = [[cell.strip() for cell in line.split("\t")] for line in lines]
    has_tabs = any(len(row) > 1 for row in cells)
    if (
        has_tabs
        and 3 * sum(" " in line.strip() for line in lines) < len(lines)
        and any(map(is_word, words[-1]))
    ):
        return False  # the spaces are those of a note
    if not any(is_word(word) for row in words for word in row):
        if not has_tabs or any(is_word(cell) for row in cells for cell in row):
            return True
        spaced = any(" " in cell for row in cells for cell in row)
        return spaced and {len(row) for row in words} == {len(lines)}
    width = len(words[-1])
    regular = all(len(row) == width and is_number(row[-1]) for row in words[1:])
    ragged = not has_tabs or len({len(row) for row in cells[1:]}) > 1
    return regular and ragged and width > 2 and width - len(words[0]) in (0, 1)


def _split_at_spaces(text: str) -> Rows:
    rows: Rows = [[*line.split()] for line in text.split("\n")]
    filled = [row for row in rows if row]
    if len(filled) > 1 and len(filled[0]) == len(filled[1]) - 1 and is_word(filled[1][0]):
        filled[0].insert(0, None)  # a chart's corner
    return rows


def _split(text: str, delimiter: str, sheet: Sheet) -> None:
    """Fill the sheet. The empty cells that end a square stay, since they show how large it is."""
    check_cells(sheet, text.count(delimiter) // 4)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        sheet.rows = rows = to_rows(reader, sheet)
    except csv.Error as error:
        raise InputError(f"{sheet}, line {reader.line_num}: not valid CSV: {error}") from None
    if rows and text.count('"') % 2 and text.rstrip().count("\n") >= len(rows):
        raise InputError(f"{sheet}, row {len(rows)}: a quotation mark is never closed")
    widths = [line.count(delimiter) + 1 for line in text[:SAMPLE].split("\n") if line]
    size = statistics.mode(widths or [0])
    sheet.written_width = size if any(len(row) < size for row in rows if row) else 0
    is_square = widths == [size] * size and 0 < len(rows) <= size
    if is_square and not any(is_word(cell) for row in rows for cell in row):
        rows += [[] for _ in range(size - len(rows))]
        rows[-1] += [None] * (size - len(rows[-1]))
