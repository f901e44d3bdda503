"""A rectangle of cells that knows where in its file each one is, and how it writes numbers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.limits import LARGEST_NUMBER
from ddflp_core.sheets.cells import (
    Cell,
    Fault,
    Shared,
    is_blank,
    is_number,
    is_zero,
    letters,
    readings,
    text_of,
)
from ddflp_core.sheets.source import Source


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int
    value: Cell = None


@dataclass
class Formatting:
    """What a workbook shows beside its values. Rows and columns count from 0 in the file."""

    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


@dataclass(eq=False)
class Block:
    """`row_numbers` and `column_numbers` count from 0 in the file. Blocks may share rows."""

    file: str
    rows: list[list[Cell]]
    source: Source
    row_numbers: tuple[int, ...] = ()
    column_numbers: tuple[int, ...] = ()
    semicolons: bool = False
    guessed_encoding: bool = False
    formatting: Formatting = field(default_factory=Formatting)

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
        return [row[column] if column < len(row) else None for row in self.rows[start:]]

    def part(self, rows: Iterable[int], columns: Iterable[int] | None = None) -> Block:
        rows, columns = list(rows), list(range(self.width) if columns is None else columns)
        inside = max(rows, default=0) < self.height
        if inside and columns == list(range(self.width)):
            cells = [self.rows[row] for row in rows]
        else:
            cells = [[self.at(row, column) for column in columns] for row in rows]
        block = replace(
            self,
            rows=cells,
            row_numbers=tuple(_beyond(self.row_numbers, row) for row in rows),
            column_numbers=tuple(_beyond(self.column_numbers, column) for column in columns),
        )
        if inside and max(columns, default=0) < self.width and "filled" in vars(self):
            block.filled = self.filled[np.ix_(rows, columns)]
        return block

    def square(self, row: int, column: int, size: int) -> Block:
        return self.part(range(row, row + size), range(column, column + size))

    def letter(self, column: int) -> str:
        return letters(_beyond(self.column_numbers, column))

    def address(self, row: int, column: int) -> str:
        return f"{self.letter(column)}{_beyond(self.row_numbers, row) + 1}"

    def place(self, row: int, column: int) -> str:
        return f"{self.file}, cell {self.address(row, column)}"

    @property
    def extent(self) -> str:
        return f"{self.address(0, 0)}:{self.address(self.height - 1, self.width - 1)}"

    def refuse(self, cause: str) -> InputError:
        return InputError(f"{self.file}, {self.extent}: {cause}")

    @cached_property
    def filled(self) -> np.ndarray:
        mask = np.zeros((self.height, self.width), dtype=bool)
        for out, row in zip(mask, self.rows, strict=True):
            out[: len(row)] = [cell is not None for cell in row]
        return mask

    @property
    def is_sparse(self) -> bool:
        """A square with more blanks than a diagonal has."""
        return bool(self.filled.sum() < self.height * (self.height - 1))

    @property
    def has_empty_diagonal(self) -> bool:
        """All blank, or all zeros and marks."""
        diagonal = [self.at(i, i) for i in range(self.height)]
        empty = not any(is_number(cell) and not is_zero(cell) for cell in diagonal)
        return empty and len({cell is None for cell in diagonal}) == 1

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
        texts = {
            cell
            for row in self.rows
            for cell in row
            if isinstance(cell, str)
            and ("," in cell or "." in cell)
            and not isinstance(cell, Shared)
        }
        return {mark for found in map(readings, texts) if len(found) == 1 for mark in found}

    def name(self, row: int, column: int, what: str) -> str:
        cell = self.at(row, column)
        if isinstance(cell, Fault):
            raise InputError(f"{self.place(row, column)}: the {what} {cell.cause}")
        if cell is None:
            raise InputError(f"{self.place(row, column)}: the {what} is missing")
        return str(text_of(cell))

    def number(
        self, row: int, column: int, what: str, blank: float | None = 0.0, signed: bool = False
    ) -> float:
        cell = self.at(row, column)
        if blank is not None and is_blank(cell):
            return blank
        if isinstance(cell, Shared):
            raise InputError(
                f"{self.file}, cells {cell.extent}: are merged, so the {what} {cell} could be for "
                "each or for all together; unmerge them and fill in each"
            )
        if isinstance(cell, str) and cell.isascii() and cell.isdecimal():
            cell = float(cell)
        value = cell if isinstance(cell, float) else self._parse(cell or "", row, column)
        least = -LARGEST_NUMBER if signed else 0
        if not least <= value <= LARGEST_NUMBER:
            text = text_of(cell)
            cause = f"must be a number from {least:g} to {LARGEST_NUMBER:g}, not {text[:40]!r}"
            if isinstance(cell, Fault):
                cause = cell.cause
            elif not text:
                cause = "is missing"
            elif value < 0 and not signed:
                cause = f"is negative: {text}"
            raise InputError(f"{self.place(row, column)}: the {what} {cause}")
        return value + 0.0

    def number_or_nan(self, row: int, column: int) -> float:
        """For checking a reading against the data, which must refuse nothing itself."""
        try:
            return self.number(row, column, "", signed=True)
        except InputError:
            return math.nan

    def _parse(self, text: str, row: int, column: int) -> float:
        found = readings(text)
        if self.source.decimal or not found:
            return found.get(self.source.decimal or "", math.nan)
        marks = self._decimal_marks or ({".", ","} if self.semicolons or "," in text else {"."})
        values = {value for mark, value in found.items() if mark in marks}
        if len(values) > 1 or (len(marks) > 1 and len(found) == 1 and "," in text):
            cause = "could be " + " or ".join(f"{value:g}" for value in sorted(values))
            raise InputError(
                f"{self.place(row, column)}: {text!r} is ambiguous: "
                f"{'it ' + cause if len(values) > 1 else 'other cells have a decimal point'}; "
                'state `decimal: "."` or `decimal: ","` beside the file in the plant file'
            )
        return values.pop() if values else math.nan


def _beyond(numbers: tuple[int, ...], index: int) -> int:
    if index < len(numbers):
        return numbers[index]
    return index - len(numbers) + (numbers[-1] + 1 if numbers else 0)


def _runs(indices: np.ndarray) -> list[np.ndarray]:
    return np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1) if len(indices) else []
