"""The cells of one sheet, from the values that a library gives."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.sheets.cells import ERROR, Cell, Fault, is_text
from ddflp_core.sheets.names import clean

MOST_CELLS = 20_000_000
COMMENTED_NUMBER = re.compile(r"([\d.,]+) ?(//|#(?! ?\d)).*")
Rows = list[list[Cell]]


def check_cells(place: object, cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(f"{place}: too large: the limit is {MOST_CELLS:,} cells")


def gather(lines: Iterable[Iterable[Any]], place: object) -> Rows:
    rows: Rows = []
    width = 1
    lengths = []
    for line in lines:
        row = [_text(value) if type(value) is str else _value(value) for value in line]
        lengths.append(len(row))
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
        width = max(width, len(row))
        check_cells(place, len(rows) * (width if row else 1))
    while rows and not rows[-1]:
        rows.pop()
    return _with_blank_edges(rows, [length for length in lengths if length])


def _with_blank_edges(rows: Rows, lengths: list[int]) -> Rows:
    """A square of bare numbers may end in blanks for zero, which show how large it is."""
    size = len(lengths)
    if not rows or len(rows) > size or set(lengths) != {size} or size * size > MOST_CELLS:
        return rows
    if any(is_text(cell) for row in rows for cell in row):
        return rows
    return [row + [None] * (size - len(row)) for row in rows + [[]] * (size - len(rows))]


@lru_cache(2**14)  # a log repeats its names, which then share their memory too
def _text(value: str) -> Cell:
    text = clean(value)
    if ERROR.fullmatch(text):
        return Fault(text)
    commented = COMMENTED_NUMBER.fullmatch(text)
    return commented[1] if commented else text or None


def _value(value: Any) -> Cell:
    if value is None or isinstance(value, Fault):
        return value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return _text(str(value))
