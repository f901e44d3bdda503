"""What a cell holds: a number as people write it, a name, a blank, or a spreadsheet's fault."""

import re
from functools import lru_cache

Cell = str | float | None
DASHES = "-–—−"
GAPS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
NUMBER = {
    ".": re.compile(
        r"[+-]?([1-9]\d{0,2}(,\d{3})+(\.\d*)?|\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.I | re.A
    ),
    ",": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+(,\d*)?|\d+,?\d*|,\d+)(e[+-]?\d+)?", re.I | re.A),
}
# As spreadsheet programs write them to CSV, in their own languages.
ERROR = re.compile(r"#[¡¿]?[^\W\d_][\w/ ]*[!?]|#(N/[ADB]|NV|N\.A\.|YOK|Н/Д|#+)|Err:\d{3}")


class Fault(str):
    """A cell with no value to read. It counts as a number, so that it cannot pass for a note."""

    @property
    def cause(self) -> str:
        if self.startswith("="):
            return "is a formula without a stored value; open the file and save it again"
        return f"is the error {self}; mend the cell"


class Shared(str):
    """A number that is merged over this cell from another one."""

    extent: str


@lru_cache(2**16)
def readings(text: str) -> dict[str, float]:
    """The number that the text is, under each decimal mark with which it is one."""
    text = GAPS.sub("", text).replace("−", "-")
    return {
        mark: float(text.replace(",."[mark == ","], "").replace(",", "."))
        for mark, pattern in NUMBER.items()
        if pattern.fullmatch(text)
    }


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float | Fault) or bool(cell and readings(cell))


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(DASHES))


def is_text(cell: Cell) -> bool:
    return not (is_blank(cell) or is_number(cell))


def is_nothing(cell: Cell) -> bool:
    """Blank, or what exports write in place of a name that is missing."""
    return is_blank(cell) or text_of(cell).casefold() in ("n/a", "null", "(blank)", "nan", "none")


def is_zero(cell: Cell) -> bool:
    return is_number(cell) and not text_of(cell).strip("0.,")


def is_whole(cell: Cell) -> bool:
    return text_of(cell).isdecimal()


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell or ""


def letters(column: int) -> str:
    """A for column 0."""
    text, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        text = chr(65 + letter) + text
    return text


def column_number(text: str) -> int:
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(text))) - 1
