"""A reading in the making. Each step of detection turns a draft into all that it may become."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ddflp_core.detect.headings import is_known, is_no_volume, numbered, rank
from ddflp_core.tables.cells import NUMBER, WORD, Cell, text_of
from ddflp_core.tables.names import Names, key
from ddflp_core.tables.reading import Form, Reading
from ddflp_core.tables.table import Table

MOST_DRAFTS = 48  # of one table; no planner would choose among more
Test = Callable[[int], object]  # of a column


@dataclass(frozen=True)
class Clues:
    """What the plant file states about a table, and the names that are known before it."""

    stated: Reading
    departments: Names = field(default_factory=lambda: Names("department"))
    products: Names = field(default_factory=lambda: Names("product"))
    periods: Sequence[str] = ()
    in_hall: bool = False
    rules: Sequence[str] = ()  # the columns of rules that the hall can apply
    are_distances: bool = False

    def knows(self, cell: Cell) -> bool:
        return text_of(cell) in self.departments or text_of(cell) in self.products


@dataclass(frozen=True, eq=False, kw_only=True)
class Draft(Table):
    """A table as far as it is detected."""

    clues: Clues
    form: Form = "list"
    options: Mapping[str, Any] = field(default_factory=dict)  # further keys, such as count_rows
    chosen: frozenset[str] = frozenset()  # the fields and options that had alternatives
    doubts: tuple[str, ...] = ()  # why it may not be used without the planner's word
    rivalry: str = ""  # why it has rivals. That is no doubt: if they all fail, it is used
    fault: str = ""  # why the table gives no reading after all
    warnings: tuple[str, ...] = ()
    edge: tuple[int, int] = (0, 0)  # the last row and column that touch it, such as totals

    @property
    def stated(self) -> Reading:
        return self.clues.stated

    @property
    def is_sure(self) -> bool:
        return not (self.doubts or self.fault)

    @cached_property
    def meaning(self) -> tuple[object, ...]:
        """The cells that the reading uses, and how. Drafts that share it give the same data."""
        grid, used = self.grid, self.fields if self.form == "list" else {"": self.columns}
        fields = {name: [*map(grid.column_number, used[name])] for name in used if used[name]}
        keys = "count_rows", "origins", "period_order", "decimal"
        options = [self.options.get(name, getattr(self.stated, name)) for name in keys]
        rows = [*map(grid.row_number, self.rows)]
        return grid.sheet, self.form, len(self.heading_rows), rows, fields, options

    def overlaps(self, other: Draft) -> bool:
        rows_meet = self.top <= other.bottom and other.top <= self.bottom
        columns_meet = self.columns[0] <= other.columns[-1] and other.columns[0] <= self.columns[-1]
        return self.grid.sheet is other.grid.sheet and rows_meet and columns_meet

    @cached_property
    def kinds(self) -> np.ndarray:
        """By column of the grid, the kind of each row's cell."""
        return self.grid.kinds[np.array(self.rows, dtype=np.int64)].T

    @cached_property
    def written(self) -> list[int]:
        """The columns that have a heading or any cell."""
        return [c for c in self.columns if self.heading(c) or self.kinds[c].any()]

    def count(self, column: int, kind: int) -> int:
        return int(np.count_nonzero(self.kinds[column] == kind))

    def has_numbers(self, column: int) -> bool:
        return self.count(column, NUMBER) > 0

    def has_names(self, column: int) -> bool:
        return self.count(column, WORD) >= max(1, self.count(column, NUMBER))

    def is_filled(self, column: int) -> bool:
        return self.has_numbers(column) or self.has_names(column)

    def keys(self, column: int) -> list[str]:
        """The column's cells, in the form by which names are compared."""
        return [key(text_of(cell)) for cell in self.cells(column)]

    def groups(self, columns: Sequence[int]) -> list[list[int]]:
        """The rows, in groups that agree in the columns."""
        groups: dict[tuple[str, ...], list[int]] = {}
        for row, *names in zip(self.rows, *map(self.keys, columns), strict=True):
            groups.setdefault(tuple(names), []).append(row)
        return list(groups.values())

    def first(self, column: int) -> str:
        return self.grid.text(self.rows[0], column) if self.rows else ""

    def repeats(self, column: int) -> bool:
        return len(set(self.keys(column))) < len(self.rows)

    def rows_where(self, column: int, test: Callable[[str], object]) -> list[int]:
        return [row for row in self.rows if test(self.grid.text(row, column))]

    def wording(self, column: int) -> str:
        """The heading by which the column is recognised: Relocation over cost is one."""
        short, whole = self.headings[column]
        return whole if whole != short and is_known(whole) else short

    def rank(self, column: int, field_name: str) -> int:
        return rank(self.wording(column), field_name)

    def is_unknown(self, column: int) -> bool:
        return not is_known(self.wording(column))

    def may_be_volume(self, column: int) -> bool:
        return not is_no_volume(self.wording(column))

    def has(self, *fields: str) -> bool:
        """Whether a column is stated or headed as one of the fields."""
        unstated = [name for name in fields if name not in self.fields]
        headed = any(self.rank(column, name) for name in unstated for column in self.columns)
        return headed or bool(self.serving(*fields))

    def free(self, *tests: Test) -> list[int]:
        """The columns that serve no field yet, and pass the tests."""
        taken = self.serving(*self.fields)
        return [c for c in self.written if c not in taken and all(test(c) for test in tests)]

    def headed(self, field_name: str, *tests: Test) -> list[int]:
        """The free columns whose headings name the field most plainly."""
        found = self.free(lambda column: self.rank(column, field_name), *tests)
        best = max((self.rank(column, field_name) for column in found), default=0)
        return [column for column in found if self.rank(column, field_name) == best]

    def series(self) -> dict[str, list[int]]:
        """Free columns headed as Step 1, Step 2 and so on: by their word, and in that order."""
        runs: dict[str, list[int]] = {}
        found = [(parts, c) for c in self.free() if (parts := numbered(self.wording(c)))]
        for (word, _), column in sorted(found):
            runs.setdefault(word, []).append(column)
        return runs

    def take(self, field_name: str, *columns: int) -> Draft:
        return replace(self, fields={**self.fields, field_name: columns})

    def keep(self, rows: Iterable[int]) -> Draft:
        return replace(self, rows=list(rows))

    def rename(self, old: str, new: str) -> Draft:
        """The draft with a stated field under its usual name."""
        return replace(self, fields={new if f == old else f: c for f, c in self.fields.items()})

    def doubted(self, doubt: str, **options: Any) -> Draft:
        """The draft as one that needs the planner's word, with these options chosen."""
        doubts, chosen = (*self.doubts, doubt), self.chosen | set(options)
        return replace(self, doubts=doubts, chosen=chosen, options={**self.options, **options})

    def warned(self, warning: str) -> Draft:
        return replace(self, warnings=(*self.warnings, warning))

    def fail(self, fault: str) -> list[Draft]:
        return [replace(self, fault=fault)]

    def either(self, doubt: str, field_name: str, choices: Iterable[Sequence[int]]) -> list[Draft]:
        """A doubted draft for each choice of columns. Without any, the doubt is a fault."""
        doubted = replace(self.doubted(doubt), chosen=self.chosen | {field_name})
        return [doubted.take(field_name, *columns) for columns in choices] or self.fail(doubt)

    def one_of(self, field_name: str, columns: Sequence[int]) -> list[Draft]:
        """A draft for each candidate for the field. Without one, any free column may be it."""
        if len(columns) == 1:
            return [self.take(field_name, *columns)]
        what = field_name.replace("_", " ")
        doubt = f"{self.labels(columns)} could each be the {what} column"
        if not columns:
            columns, doubt = self.free(self.is_filled), f"no {what} column was recognised"
        return self.either(doubt, field_name, ([column] for column in columns))

    def choose(self, field_name: str, otherwise: Sequence[int] = ()) -> list[Draft]:
        """The drafts with a field that a table needs: as stated, as headed, or from `otherwise`."""
        if self.serving(field_name):
            return [self]
        return self.one_of(field_name, self.headed(field_name) or otherwise)

    def if_headed(self, field_name: str, *tests: Test) -> list[Draft]:
        """The drafts with a field that a table may lack, and that only a heading shows."""
        found = [] if field_name in self.fields else self.headed(field_name, *tests)
        return self.one_of(field_name, found) if found else [self]


Step = Callable[[Draft], list[Draft]]


def settle(drafts: Iterable[Draft], *steps: Step) -> list[Draft]:
    """All that the drafts become by the steps, taken in turn."""
    drafts = list(drafts)
    for step in steps:
        outcomes = ([draft] if draft.fault else step(draft) for draft in drafts)
        drafts = [draft for outcome in outcomes for draft in outcome][:MOST_DRAFTS]
    return drafts


def optional(field_name: str) -> Step:
    return lambda draft: draft.if_headed(field_name)


def required(field_name: str) -> Step:
    return lambda draft: draft.choose(field_name)


def distinct(drafts: Iterable[Draft]) -> list[Draft]:
    """The drafts without those that mean the same as an earlier one."""
    kept: list[Draft] = []
    for draft in drafts:
        if draft.fault or all(other.fault or other.meaning != draft.meaning for other in kept):
            kept.append(draft)
    return kept
