"""A table: heading rows and data rows in a grid, and the field that each column serves."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ddflp_core.errors import InputError, listed, suggest
from ddflp_core.model.limits import LARGEST_NUMBER
from ddflp_core.tables.cells import BrokenCell, Cell, is_blank, parse_number, text_of
from ddflp_core.tables.grid import Grid
from ddflp_core.tables.names import Names, key

UNIT = re.compile(r"[(\[].*[)\]]")
YEAR = re.compile(r"(FY ?)?(19|20)\d\d|(year|jahr) \d+", re.I)


@dataclass(frozen=True, eq=False)
class Table:
    """Rows and columns are those of `grid`."""

    grid: Grid
    heading_rows: Sequence[int]
    rows: Sequence[int]
    columns: Sequence[int]
    fields: Mapping[str, Sequence[int]] = field(default_factory=dict)
    decimal: str | None = None

    @property
    def top(self) -> int:
        return (self.heading_rows or self.rows or [0])[0]

    @property
    def bottom(self) -> int:
        return (self.rows or self.heading_rows or [0])[-1]

    @property
    def extent(self) -> str:
        first = self.grid.address(self.top, self.columns[0])
        return f"{first}:{self.grid.address(self.bottom, self.columns[-1])}"

    def refuse(self, cause: str) -> InputError:
        return InputError(f"{self.grid.sheet}, {self.extent}: {cause}")

    def refuse_cell(self, row: int, column: int, cause: str) -> InputError:
        return InputError(f"{self.grid.place(row, column)}: {cause}")

    def refuse_missing(self, row: int, column: int, what: str) -> InputError:
        """The error for a cell that has no value."""
        if isinstance(cell := self.grid.at(row, column), BrokenCell):
            return self.refuse_cell(row, column, f"the {what} {cell.cause}")
        advice = f"if the row is no data, state `skip_rows: [{self.grid.row_number(row) + 1}]`"
        return self.refuse_cell(row, column, f"the {what} is missing; {advice}")

    @cached_property
    def headings(self) -> dict[int, tuple[str, str]]:
        """By column: its heading, and the same with all that stands above it in two rows."""
        lines = [[self.grid.text(row, c) for c in self.columns] for row in self.heading_rows]
        if len(lines) == 2:
            return dict(zip(self.columns, _joined(*lines), strict=True))
        texts = lines[0] if lines else [""] * len(self.columns)
        return {column: (text, text) for column, text in zip(self.columns, texts, strict=True)}

    def heading(self, column: int) -> str:
        return self.headings[column][0]

    def label(self, column: int) -> str:
        """What a message calls the column."""
        heading = self.heading(column)
        return repr(heading[:60]) if heading else f"column {self.grid.letter(column)}"

    def labels(self, columns: Iterable[int]) -> str:
        return listed(map(self.label, columns))

    def named(self, name: str) -> list[int]:
        """The columns with this heading or, failing that, this letter."""
        headed = [c for c in self.columns if key(name) in map(key, self.headings[c])]
        letter = name.upper().removeprefix("COLUMN ")
        return headed or [c for c in self.columns if self.grid.letter(c) == letter]

    def reference(self, column: int) -> str:
        """A name by which `named` finds this column and no other."""
        names = filter(None, (self.heading(column), letter := self.grid.letter(column)))
        return next((name for name in names if self.named(name) == [column]), f"column {letter}")

    def references(self, fields: Iterable[str]) -> dict[str, list[str]]:
        """What a reading's `columns` says of these fields."""
        return {name: list(map(self.reference, self.fields[name])) for name in fields}

    def resolve(self, names: Mapping[str, Sequence[str]]) -> dict[str, list[int]]:
        """The columns that a reading's `columns` name, by field."""
        fields = {f: [self._only(name, f"columns.{f}") for name in names[f]] for f in names}
        columns = [column for found in fields.values() for column in found]
        if twice := [column for column in columns if columns.count(column) > 1]:
            raise self.refuse(f"columns: {self.label(twice[0])} is named twice")
        return fields

    def _only(self, name: str, where: str) -> int:
        found = self.named(name)
        if not found:
            headings = filter(None, map(self.heading, self.columns))
            raise self.refuse(f"{where}: no column {name!r}; {suggest(name, headings)}")
        if len(found) > 1:
            letters = " and ".join(map(self.grid.letter, found))
            raise self.refuse(f"{where}: {letters} are each headed {name!r}; name one by letter")
        return found[0]

    def serving(self, *fields: str) -> list[int]:
        return [column for name in fields for column in self.fields.get(name, ())]

    def required(self, field_name: str) -> int:
        if not (columns := self.serving(field_name)):
            raise self.refuse(f"`columns` must name the column of `{field_name}`")
        return columns[0]

    def cells(self, column: int) -> list[Cell]:
        return [self.grid.at(row, column) for row in self.rows]

    def period_labels(self) -> list[str]:
        """For each row, what its `period` columns say."""
        columns = [map(text_of, self.cells(column)) for column in self.serving("period")]
        return [" ".join(texts).strip() for texts in zip(*columns, strict=True)]

    def name(self, row: int, column: int, what: str) -> str:
        """The text of a cell that must have one."""
        cell = self.grid.at(row, column)
        if cell is None or isinstance(cell, BrokenCell):
            raise self.refuse_missing(row, column, what)
        return text_of(cell)

    def find(self, names: Names, row: int, column: int) -> str:
        """The name in a cell, as it was first spelt."""
        return names.find(self.name(row, column, names.kind), self.grid.place(row, column))

    def names(self, names: Names, rows: Iterable[int], columns: Iterable[int]) -> list[str]:
        """The names in these cells, each of which may stand only once."""
        seen, cells = Names(names.kind), itertools.product(rows, columns)
        return [seen.add(self.find(names, *at), self.grid.place(*at)) for at in cells]

    def number(
        self, row: int, column: int, what: str, blank: float | None = 0.0, signed: bool = False
    ) -> float:
        """The value of a cell that must be a number. `blank` is None if it must not be blank."""
        cell, grid = self.grid.at(row, column), self.grid
        if grid.sheet.merged and (
            extent := grid.sheet.merged.get((grid.row_number(row), grid.column_number(column)))
        ):
            raise InputError(
                f"{grid.sheet}, cells {extent}: are merged, so the {what} could be for each or "
                "for all together; unmerge them and fill in each"
            )
        if blank is not None and is_blank(cell):
            return blank
        return self.parse(cell, row, column, what, signed)

    def parse(self, cell: Cell, row: int, column: int, what: str, signed: bool = False) -> float:
        """The value of a cell, or of a piece of one, that stands at this row and column."""
        if cell is None or isinstance(cell, BrokenCell):
            raise self.refuse_missing(row, column, what)
        values = parse_number(cell) if isinstance(cell, str) else {".": cell, ",": cell}
        value = values.get(self.decimal or ".")
        if not self.decimal and len(set(values.values())) > 1:
            cause = f"{cell!r} is ambiguous; state the table's `decimal` mark"
        elif value is None and values:
            cause = (
                f"{cell!r} is no number, as the table's `decimal` mark is {self.decimal or '.'!r}"
            )
        elif value is None or math.isnan(value) or abs(value) > LARGEST_NUMBER:
            cause = f"must be a number up to {LARGEST_NUMBER:g}, not {text_of(cell)[:40]!r}"
        elif value < 0 and not signed:
            cause = f"is negative: {text_of(cell)}"
        else:
            return value + 0.0  # -0 and 0 are one value
        raise self.refuse_cell(row, column, f"the {what} {cause}")


def _joined(upper: list[str], lower: list[str]) -> list[tuple[str, str]]:
    """Two heading rows as one. A cell of the upper row spans the empty ones to its right."""
    lower = ["" if above == below else below for above, below in zip(upper, lower, strict=True)]
    only_adds = all(above for above, below in zip(upper, lower, strict=True) if below)
    headings, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above if above or not below else group
        whole = f"{group} {below}".strip()
        if only_adds and below:
            headings.append((f"{above} ({below.strip('()[]')})", whole))
        elif not below or lower.count(below) > 1 or UNIT.fullmatch(below) or YEAR.fullmatch(group):
            headings.append((whole, whole))
        else:
            headings.append((below, whole))
    return headings
