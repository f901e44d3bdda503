"""A rectangle of cells that knows where in its file each one is, and how it writes numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.limits import LARGEST_NUMBER

Cell = str | float | None
DASH = re.compile(r"[-–—−]+")
TOTAL = re.compile(
    r"(grand |row |column |sub)?(totals?|sum|summe|gesamt|toplam|σ)( (in|out|from|to))?:?"
)
GAPS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
NUMBER = {
    ".": re.compile(
        r"[+-]?([1-9]\d{0,2}(,\d{3})+(\.\d*)?|\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.I | re.A
    ),
    ",": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+(,\d*)?|\d+,?\d*|,\d+)(e[+-]?\d+)?", re.I | re.A),
}


def readings(text: str) -> dict[str, float]:
    """The number that the text is, under each decimal mark with which it is one."""
    text = GAPS.sub("", text).replace("−", "-")
    return {
        mark: float(text.replace(",."[mark == ","], "").replace(",", "."))
        for mark, pattern in NUMBER.items()
        if pattern.fullmatch(text)
    }


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(cell and readings(cell))


def is_blank(cell: Cell) -> bool:
    return cell is None or bool(isinstance(cell, str) and DASH.fullmatch(cell))


def is_text(cell: Cell) -> bool:
    return not (is_blank(cell) or is_number(cell))


def is_total(cell: Cell) -> bool:
    return bool(TOTAL.fullmatch(text_of(cell).casefold()))


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell or ""


@dataclass(eq=False)
class Block:
    """`row_numbers` and `column_numbers` count from 0 in the file. `stated` marks a given range."""

    file: str
    rows: list[list[Cell]]
    row_numbers: tuple[int, ...] = ()
    column_numbers: tuple[int, ...] = ()
    semicolons: bool = False
    decimal: str | None = None
    labels: bool | None = None
    stated: bool = False

    def __post_init__(self) -> None:
        self.row_numbers = self.row_numbers or tuple(range(len(self.rows)))
        self.column_numbers = self.column_numbers or tuple(
            range(max(map(len, self.rows), default=0))
        )

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.column_numbers)

    def at(self, row: int, column: int) -> Cell:
        return (
            self.rows[row][column] if row < self.height and column < len(self.rows[row]) else None
        )

    def text(self, row: int, column: int) -> str:
        return text_of(self.at(row, column))

    def column(self, column: int, start: int = 0) -> list[Cell]:
        return [self.at(row, column) for row in range(start, self.height)]

    def part(self, rows: Iterable[int], columns: Iterable[int] | None = None) -> Block:
        rows, columns = list(rows), list(range(self.width) if columns is None else columns)
        return replace(
            self,
            rows=[[self.at(row, column) for column in columns] for row in rows],
            row_numbers=tuple(_beyond(self.row_numbers, row) for row in rows),
            column_numbers=tuple(_beyond(self.column_numbers, column) for column in columns),
        )

    def address(self, row: int, column: int) -> str:
        letters, rest = "", _beyond(self.column_numbers, column) + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(65 + letter) + letters
        return f"{letters}{_beyond(self.row_numbers, row) + 1}"

    def place(self, row: int, column: int) -> str:
        return f"{self.file}, cell {self.address(row, column)}"

    @property
    def extent(self) -> str:
        return f"{self.address(0, 0)}:{self.address(self.height - 1, self.width - 1)}"

    @cached_property
    def filled(self) -> np.ndarray:
        mask = np.zeros((self.height, self.width), dtype=bool)
        for out, row in zip(mask, self.rows, strict=True):
            out[: len(row)] = [cell is not None for cell in row]
        return mask

    def islands(self) -> Iterator[Block]:
        """The parts that blank rows and columns keep apart, from the top."""
        waiting = [(np.arange(self.height), np.arange(self.width))]
        while waiting:
            rows, columns = waiting.pop()
            mask = self.filled[np.ix_(rows, columns)]
            bands, stripes = _runs(rows[mask.any(axis=1)]), _runs(columns[mask.any(axis=0)])
            if len(bands) > 1:
                waiting += [(band, columns) for band in reversed(bands)]
            elif len(stripes) > 1:
                waiting += [(bands[0], stripe) for stripe in reversed(stripes)]
            elif bands:
                yield self.part(bands[0].tolist(), stripes[0].tolist())

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Those that some cell of the table proves to be in use."""
        texts = {c for row in self.rows for c in row if isinstance(c, str) and not c.isdecimal()}
        return {mark for found in map(readings, texts) if len(found) == 1 for mark in found}

    def name(self, row: int, column: int, what: str) -> str:
        if not (text := self.text(row, column)):
            raise InputError(f"{self.place(row, column)}: the {what} is missing")
        return text

    def number(self, row: int, column: int, what: str, blank: float | None = 0.0) -> float:
        cell = self.at(row, column)
        if blank is not None and is_blank(cell):
            return blank
        if isinstance(cell, str) and cell.isascii() and cell.isdecimal():
            cell = float(cell)
        value = cell if isinstance(cell, float) else self._parse(cell or "", row, column)
        if not 0 <= value <= LARGEST_NUMBER:
            text = text_of(cell)
            cause = f"must be a number from 0 to {LARGEST_NUMBER:g}, not {text[:40]!r}"
            if value < 0 or not text:
                cause = f"is negative: {text}" if text else "is missing"
            elif text.startswith("="):
                cause = "is a formula without a stored value; open the file and save it again"
            raise InputError(f"{self.place(row, column)}: the {what} {cause}")
        return value + 0.0

    def _parse(self, text: str, row: int, column: int) -> float:
        found = readings(text)
        if self.decimal or not found:
            return found.get(self.decimal or "", math.nan)
        marks = self._decimal_marks or ({".", ","} if self.semicolons or "," in text else {"."})
        values = {value for mark, value in found.items() if mark in marks}
        if len(values) > 1 or (len(marks) > 1 and len(found) == 1 and "," in text):
            cause = "could be " + " or ".join(f"{value:g}" for value in sorted(values))
            raise InputError(
                f"{self.place(row, column)}: {text!r} is ambiguous: "
                f"{'it ' + cause if len(values) > 1 else 'other cells have a decimal point'}; "
                'state `decimal: "."` or `decimal: ","` beside the file in the plant file'
            )
        return values.pop()


def _beyond(numbers: tuple[int, ...], index: int) -> int:
    return (
        numbers[index]
        if index < len(numbers)
        else index - len(numbers) + max(numbers, default=-1) + 1
    )


def _runs(indices: np.ndarray) -> list[np.ndarray]:
    return np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1) if len(indices) else []
