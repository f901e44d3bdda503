"""What a cell holds: a number as people write it, a name, a blank, or a spreadsheet's error."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from ddflp_core.tables.names import clean

Cell = str | float | None
EMPTY, DASH, NUMBER, WORD = range(4)  # the kinds of cell
DASHES = "-–—−"
THOUSANDS_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
NUMBER_BY_DECIMAL_MARK = {
    ".": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{3})+(\.\d*)?|\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.A),
    ",": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+(,\d*)?|\d+,?\d*|,\d+)([eE][+-]?\d+)?", re.A),
}
# As spreadsheet programs write them to CSV, in their own languages.
ERROR = re.compile(r"#[¡¿]?[^\W\d_][\w/ ]*[!?]|#(N/[ADB]|NV|N\.A\.|YOK|Н/Д|#+)|Err:\d{3}")
COMMENTED_NUMBER = re.compile(r"([\d.,]+) ?(//|#(?! ?\d)).*")


class BrokenCell(str):
    """An error, or a formula without a value. It counts as a number, so it passes for no note."""

    @property
    def cause(self) -> str:
        if self.startswith("="):
            return (
                "is a formula without a stored value; open the file in a spreadsheet program, "
                "recalculate it and save it"
            )
        return f"is the error {self}; mend the cell"


def to_cell(value: Any) -> Cell:
    """The cell for a value that a library has read."""
    if value is None or isinstance(value, BrokenCell):
        return value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return _text_cell(str(value))


@lru_cache(2**14)  # a log repeats its names, which then share their memory too
def _text_cell(value: str) -> Cell:
    text = clean(value)
    if ERROR.fullmatch(text):
        return BrokenCell(text)
    commented = COMMENTED_NUMBER.fullmatch(text)
    return commented[1] if commented else text or None


@lru_cache(2**16)
def parse_number(text: str) -> dict[str, float]:
    """The text's value under each decimal mark with which it is a number."""
    text = THOUSANDS_GAP.sub("", text).replace("−", "-")
    values = {}
    for decimal, thousands in ".,", ",.":
        if NUMBER_BY_DECIMAL_MARK[decimal].fullmatch(text):
            values[decimal] = float(text.replace(thousands, "").replace(",", "."))
    return values


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that the cells prove, as 1,5 does and 1,500 does not."""
    texts = {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}
    return {mark for values in map(parse_number, texts) if len(values) == 1 for mark in values}


def kind_of(cell: Cell) -> int:
    """EMPTY, DASH, NUMBER or WORD."""
    if cell is None:
        return EMPTY
    if isinstance(cell, float | BrokenCell) or cell.isdecimal() or parse_number(cell):
        return NUMBER
    return WORD if cell.strip(DASHES) else DASH


def is_number(cell: Cell) -> bool:
    return kind_of(cell) == NUMBER


def is_word(cell: Cell) -> bool:
    return kind_of(cell) == WORD


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty or holds a dash."""
    return cell is None or (isinstance(cell, str) and not cell.strip(DASHES))


def is_missing(cell: Cell) -> bool:
    """Whether the cell is blank, or holds what exports write for a missing name."""
    return is_blank(cell) or text_of(cell).casefold() in ("n/a", "null", "(blank)", "nan", "none")


def is_whole(cell: Cell) -> bool:
    return text_of(cell).isdecimal()


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell or ""


def column_letters(column: int) -> str:
    """The letters of a column: A for column 0."""
    text, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        text = chr(ord("A") + letter) + text
    return text


def column_number(letters: str) -> int:
    """The number of a column: 0 for A."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
