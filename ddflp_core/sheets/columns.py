"""Which column holds what.

A column is used because the user named it, because its heading says what it is, or because no
other reading is possible. Any doubt is refused, with the line that settles it.
"""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from ddflp_core.errors import InputError, listed
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import Fault, is_number, is_text
from ddflp_core.sheets.headings import rank
from ddflp_core.sheets.names import key

LISTS = {"periods", "steps", "process_times", "setup_times"}
MOST_OPTIONS = 4
Fits = Callable[[int], bool]
Choice = Mapping[str, int | Sequence[int] | None]


def named(table: Block, name: str) -> list[int]:
    """The columns with this heading or, failing that, this letter."""
    columns = range(table.width)
    headed = [column for column in columns if key(table.text(0, column)) == key(name)]
    return headed or [column for column in columns if table.letter(column) == name.upper()]


def has_stated(table: Block) -> bool:
    """Whether every column that the user named is there, and begins in the first row."""
    found = [named(table, name) for names in table.source.columns.values() for name in names]
    return all(found) and (not found or any(table.at(0, own[0]) is not None for own in found))


def has(table: Block, *fields: str) -> bool:
    """Whether a column is named or headed as one of the fields."""
    stated = table.source.columns
    return any(
        bool(stated[field]) if field in stated else any(rank(cell, field) for cell in table.rows[0])
        for field in fields
    )


def in_yaml(text: str) -> str:
    plain = re.fullmatch(r"\w([\w .()/-]*[\w)])?", text) and text.lower() != "null"
    return text if plain else json.dumps(text, ensure_ascii=False)


def beside_the_file(table: Block) -> str:
    where = f"beside `file: {in_yaml(table.source.file)}` in the plant file"
    return where + ", with its `sheet`" * (", sheet " in table.file and not table.source.sheet)


def range_lines(table: Block, ranges: Iterable[str]) -> str:
    """Where they go, and the lines to paste."""
    return f"{beside_the_file(table)}:" + "".join(f"\n  range: {own}" for own in ranges)


def doubt_range(table: Block, cause: str, ranges: Iterable[str]) -> InputError:
    return table.refuse(f"{cause}; put the line that is right {range_lines(table, ranges)}")


class Columns:
    """The fields that a table's columns serve, as they are settled one by one."""

    def __init__(self, table: Block, headed: bool = True) -> None:
        self.table, self.start = table, int(headed)
        self.used: dict[str, list[int]] = {}
        self.remarks: list[str] = []
        self.warnings: list[str] = []
        self.share_of_numbers = cache(self._share_of_numbers)
        for field, names in table.source.columns.items():
            self.used[field] = []
            for name in names:
                self.used[field].append(self._stated(field, name))
        for column in range(table.width * headed):
            if isinstance(table.at(0, column), Fault):
                table.name(0, column, "heading")

    def _stated(self, field: str, name: str) -> int:
        found = named(self.table, name)
        if len(found) > 1:
            letters = " and ".join(map(self.table.letter, found))
            raise self.table.refuse(
                f"columns {letters} are each headed {name!r}; name one by letter"
            )
        if not self.is_free(found[0]):
            raise self.table.refuse(f"columns.{field}: {name!r} is named twice")
        return found[0]

    @property
    def is_matrix(self) -> bool:
        """A chart or a square, whose columns serve no field."""
        return "" in self.used

    def heading(self, column: int) -> str:
        return self.table.text(0, column) if self.start else ""

    def label(self, column: int) -> str:
        heading = self.heading(column)
        return repr(heading[:60]) if heading else f"column {self.table.letter(column)}"

    def _share_of_numbers(self, column: int) -> float | None:
        cells = [cell for cell in self.table.column(column, self.start) if cell is not None][:2000]
        numbers, texts = sum(map(is_number, cells)), sum(map(is_text, cells))
        return numbers / (numbers + texts) if numbers + texts else None

    def has_numbers(self, column: int) -> bool:
        return bool(self.share_of_numbers(column))

    def has_names(self, column: int) -> bool:
        share = self.share_of_numbers(column)
        return share is not None and share <= 0.5

    def is_filled(self, column: int) -> bool:
        return self.share_of_numbers(column) is not None

    def is_free(self, column: int) -> bool:
        return not any(column in columns for columns in self.used.values())

    def free(self, fits: Fits | None = None) -> list[int]:
        return [c for c in range(self.table.width) if self.is_free(c) and (not fits or fits(c))]

    def take(self, field: str, *columns: int) -> int:
        self.used[field] = list(columns)
        return columns[0]

    def headed(self, field: str, fits: Fits | None = None) -> list[int]:
        """The free columns whose headings name the field most plainly."""
        ranks = {column: rank(self.heading(column), field) for column in self.free()}
        ranks = {c: value for c, value in ranks.items() if value and (not fits or fits(c))}
        return [column for column in ranks if ranks[column] == max(ranks.values())]

    def find(self, field: str, fits: Fits | None = None) -> int | None:
        """The column that is named or headed as the field."""
        if field in self.used:
            return self.used[field][0] if self.used[field] else None
        found = self.headed(field, fits)
        return self.only(field, found) if found else None

    def only(self, field: str, found: list[int]) -> int:
        """The one candidate."""
        what = field.replace("_", " ")
        if len(found) > 1:
            cause = f"{listed(map(self.label, found))} could each be the {what} column"
            raise self.doubt(cause, [{field: column} for column in found])
        if not found:
            options = [{field: column} for column in self.free(self.is_filled)]
            raise self.doubt(f"no {what.capitalize()} column was recognised", options)
        return self.take(field, found[0])

    def doubt(self, cause: str, options: Sequence[Choice], other: str = "") -> InputError:
        """`other` is one more line that would settle it."""
        lines = [other] * bool(other) + [self._line(option) for option in options[:MOST_OPTIONS]]
        if not lines:
            return self.table.refuse(cause)
        which = "this line, if it is right," if len(lines) == 1 else "the line that is right"
        where = f"beside `file: {in_yaml(self.table.source.file)}` in the plant file"
        return self.table.refuse(f"{cause}; put {which} {where}:\n  " + "\n  ".join(lines))

    def _line(self, choice: Choice) -> str:
        entries = {field: self.used[field] for field in self.table.source.columns}
        for field, chosen in choice.items():
            entries[field] = [chosen] if isinstance(chosen, int) else list(chosen or ())
        parts = []
        for field, columns in entries.items():
            names = ", ".join(map(self._reference, columns))
            parts.append(
                f"{field}: "
                + (f"[{names}]" if field in LISTS or len(columns) > 1 else names or "null")
            )
        return "columns: {" + ", ".join(parts) + "}"

    def _reference(self, column: int) -> str:
        heading = self.heading(column)
        if heading and named(self.table, heading) == [column]:
            return in_yaml(heading)
        return self.table.letter(column)

    def account(self) -> str:
        """Which heading served for what, and which for nothing."""
        served = [
            f"{field} = {listed(map(self.label, columns))}"
            for field, columns in self.used.items()
            if columns and field
        ]
        unused = [self.label(c) for c in self.free() if self.table.filled[:, c].any()]
        parts = [", ".join(served), "not used: " + listed(unused, 200) if unused else ""]
        return "; ".join(part for part in (*parts, *self.remarks) if part)
