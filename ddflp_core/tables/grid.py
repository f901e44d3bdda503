"""A sheet's cells, and rectangles of them that know their place in the file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import LARGEST_NUMBER
from ddflp_core.tables import cells
from ddflp_core.tables.cells import Cell, column_letters, decimal_marks, parse_number, text_of

MOST_CELLS = 20_000_000
Rows = list[list[Cell]]
Mask = Any  # an array; NumPy's types cannot tell that `any(axis=1)` gives one too
Patch = tuple[range, range]  # rows and columns


def check_cells(place: object, count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(
            f"{place}: too large: the limit is {MOST_CELLS:,} cells. To get below it, delete "
            "unused columns and stray cells far from the table, or add up a log by pair and period"
        )


def to_rows(lines: Iterable[Iterable[Any]], place: object) -> Rows:
    """The cells for a library's values, without the empty ones at the ends."""
    rows: Rows = []
    width = 1
    for line in lines:
        row = [cells.to_cell(value) for value in line]
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
        width = max(width, len(row))
        check_cells(place, len(rows) * (width if row else 1))
    while rows and not rows[-1]:
        rows.pop()
    return rows


@dataclass(eq=False)
class Sheet:
    """One sheet of a workbook, or a text file. Rows and columns count from 0.

    `merged` has the range of each cell that shares a number with others. `written_width` is how
    many cells a text file has in most lines, with the empty ones.
    """

    path: Path
    name: str | None = None
    rows: Rows = field(default_factory=list)
    encoding: str | None = None
    is_encoding_guessed: bool = False
    delimiter: str | None = None
    written_width: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: dict[tuple[int, int], str] = field(default_factory=dict)
    is_inline: bool = False  # then `path` is the place of its key

    def __str__(self) -> str:
        if self.is_encoding_guessed:
            return f"{self.path} (as Windows-1252)"
        return f"{self.path}, sheet {self.name!r}" if self.name else str(self.path)

    @cached_property
    def grid(self) -> Grid:
        width = max(map(len, self.rows), default=0)
        return Grid(self, self.rows, range(len(self.rows)), range(width))

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [None] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = cell

    def merge(self, rows: range, columns: range) -> None:
        """Repeat a merged cell in each of its rows, and remember where a number is shared."""
        top, left = rows[0], columns[0]
        cell = self.rows[top][left] if top < len(self.rows) and self.rows[top][left:] else None
        if cell is None:
            return
        extent = f"{column_letters(left)}{top + 1}:{column_letters(columns[-1])}{rows[-1] + 1}"
        check_cells(self, len(rows) * len(columns))
        for row in rows:
            self.put(row, left, cell)
            if cells.is_number(cell) and len(rows) * len(columns) > 1:
                self.merged.update({(row, column): extent for column in columns})


@dataclass(eq=False)
class Grid:
    """Some rows and columns of a sheet, counted from 0 again. Beyond them all is empty."""

    sheet: Sheet
    rows: Rows
    row_numbers: Sequence[int]
    column_numbers: Sequence[int]
    _values: dict[int, Floats] = field(default_factory=dict)  # by column, once asked for

    @property
    def height(self) -> int:
        return len(self.row_numbers)

    @property
    def width(self) -> int:
        return len(self.column_numbers)

    def at(self, row: int, column: int) -> Cell:
        try:
            return self.rows[row][column] if row >= 0 <= column else None
        except IndexError:
            return None

    def text(self, row: int, column: int) -> str:
        return text_of(self.at(row, column))

    def part(self, rows: Sequence[int], columns: Sequence[int]) -> Grid:
        part = [[self.at(row, column) for column in columns] for row in rows]
        return Grid(
            self.sheet, part, [*map(self.row_number, rows)], [*map(self.column_number, columns)]
        )

    def row_number(self, row: int) -> int:
        """The row of the sheet."""
        return _continued(self.row_numbers, row)

    def column_number(self, column: int) -> int:
        """The column of the sheet."""
        return _continued(self.column_numbers, column)

    def letter(self, column: int) -> str:
        return column_letters(self.column_number(column))

    def address(self, row: int, column: int) -> str:
        return f"{self.letter(column)}{self.row_number(row) + 1}"

    def place(self, row: int, column: int) -> str:
        return f"{self.sheet}, cell {self.address(row, column)}"

    @cached_property
    def kinds(self) -> Mask:
        """The kind of each cell, by [row, column]."""
        kinds = np.zeros((self.height, self.width), dtype=np.int8)
        for line, row in zip(kinds, self.rows, strict=True):
            line[: len(row)] = [cells.kind_of(cell) for cell in row]
        return kinds

    @cached_property
    def filled(self) -> Mask:
        return self.kinds.astype(bool)

    @cached_property
    def spacing(self) -> int:
        """2 if every row is followed by an empty one, as some programs write them; or else 1."""
        used = self.filled.any(axis=1)
        return 2 if used.sum() > 2 and not (used[1:] & used[:-1]).any() else 1

    def values(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        """The cells' likely values, with 0 for a blank and NaN for a word. It refuses nothing."""
        indices = np.minimum(np.array(rows, dtype=np.int64), self.height)
        for column in set(columns) - self._values.keys():
            line = (self.at(row, column) for row in range(self.height + 1))
            self._values[column] = np.fromiter(map(self._value, line), float)
        return (
            np.array([self._values[c][indices] for c in columns]).reshape(len(columns), len(rows)).T
        )

    def _value(self, cell: Cell) -> float:
        if cell is None or cells.is_blank(cell):
            return 0.0
        values = {".": cell} if isinstance(cell, float) else parse_number(cell)
        value = next(iter(values.values()), math.nan)
        if len(set(values.values())) > 1 and self._decimal_marks == {","}:
            value = values[","]
        return value if abs(value) <= LARGEST_NUMBER else math.nan

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return decimal_marks(cell for row in self.rows for cell in row)


def runs(mask: np.ndarray) -> list[range]:
    """The stretches in which the mask is true."""
    edges = np.flatnonzero(np.diff(mask.astype(np.int8), prepend=0, append=0)).tolist()
    return [range(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def patches(filled: Mask) -> Iterator[Patch]:
    """The rectangles of cells that empty rows and columns keep apart, from the top."""
    waiting = [(range(filled.shape[0]), range(filled.shape[1]))]
    while waiting:
        rows, columns = waiting.pop()
        mask = filled[rows.start : rows.stop, columns.start : columns.stop]
        bands = [rows[run.start : run.stop] for run in runs(mask.any(axis=1))]
        stripes = [columns[run.start : run.stop] for run in runs(mask.any(axis=0))]
        if len(bands) > 1:
            waiting += [(band, columns) for band in reversed(bands)]
        elif len(stripes) > 1:
            waiting += [(bands[0], stripe) for stripe in reversed(stripes)]
        elif bands:
            yield bands[0], stripes[0]


def _continued(numbers: Sequence[int], index: int) -> int:
    if index < len(numbers):
        return numbers[index]
    return numbers[-1] + 1 + index - len(numbers)
