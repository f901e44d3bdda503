"""What the parts of a plant file's reader share: the document, its tables and its notes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ddflp_core.detect.draft import Clues, Draft
from ddflp_core.detect.kinds import CLOSENESS, DISTANCES, FLOWS, Kind
from ddflp_core.detect.readings import detect, pinned
from ddflp_core.errors import InputError, listed, suggest
from ddflp_core.parsing.schema import Model, key_text, validate
from ddflp_core.parsing.yaml_file import Document, Key
from ddflp_core.plantfile.units import StatedUnits
from ddflp_core.tables.cells import column_number, is_number, is_word
from ddflp_core.tables.grid import Sheet, to_rows
from ddflp_core.tables.loading import PinnedTable, path_of, pinned_table, read_sheets, span
from ddflp_core.tables.reading import SERIES, Reading


@dataclass
class Undecided(Exception):
    """The table under the key has no one reading that is beyond doubt."""

    key: Key
    kind: Kind
    clues: Clues
    drafts: list[Draft]


@dataclass
class Context:
    """One attempt to build from a document. Its tables are known by their keys there."""

    document: Document
    sheets: dict[Key, list[Sheet]]  # which all attempts share
    choices: dict[Key, Draft]  # the readings that are decided
    readings: dict[Key, Reading] = field(default_factory=dict)  # pinned
    notes: list[str] = field(default_factory=list)
    units: StatedUnits = field(default_factory=StatedUnits)

    def place(self, *key: str | int) -> str:
        return f"{self.document.place(key)}: {key_text(key)}"

    def refuse(self, cause: str, *key: str | int) -> InputError:
        return InputError(f"{self.place(*key)}: {cause}")

    def warn(self, place: object, warning: str) -> None:
        self.notes.append(f"Warning: {place}: {warning}")

    def validate(self, model: type[Model], content: Any, *key: str | int) -> Model:
        return validate(model, content, lambda inner: self.document.place((*key, *inner)), key)

    def table(self, key: Key, kind: Kind, clues: Clues) -> PinnedTable:
        """The table that the document names under the key, by its one reading."""
        stated = clues.stated
        self._check(stated, kind, key)
        if key not in self.sheets and stated.rows is not None:
            place = Path(self.place(*key))
            self.sheets[key] = [Sheet(place, rows=to_rows(stated.rows, place), is_inline=True)]
        elif key not in self.sheets:
            self.sheets[key] = read_sheets(stated, path_of(stated, self.document.path.parent))
        if stated.form:
            self.readings[key] = stated
            table = pinned_table(self.sheets[key][0], stated)
            return replace(table, warnings=list(_outgrown(table)))
        if key not in self.choices:
            drafts = detect(self.sheets[key], kind, clues)
            if len(drafts) != 1 or not drafts[0].is_sure:
                raise Undecided(key, kind, clues, drafts)
            self.choices[key] = drafts[0]
        draft = self.choices[key]
        self.readings[key] = pinned(draft)
        return replace(pinned_table(draft.grid.sheet, self.readings[key]), warnings=draft.warnings)

    def _check(self, reading: Reading, kind: Kind, key: Key) -> None:
        """Refuse keys that this kind of table cannot have."""
        for name, columns in reading.columns.items():
            if name not in kind.fields.split() and (name != "unit" or columns):
                cause = f"not a field of this table; {suggest(name, kind.fields.split())}"
                raise self.refuse(cause, *key, "columns", name)
            if len(columns) > 1 and name not in {*SERIES, "period"}:
                raise self.refuse("must be one heading or letter", *key, "columns", name)
        if reading.count_rows and kind is not FLOWS:
            raise self.refuse("only a list of flows can be counted", *key, "count_rows")
        is_matrix = reading.origins or reading.form in ("chart", "square")
        if is_matrix and kind not in (FLOWS, DISTANCES, CLOSENESS):
            raise self.refuse(f"a {kind.name} is a list, and has no `origins`", *key, "form")

    def tell(self, table: PinnedTable, what: str, names: Iterable[str] = ()) -> None:
        """Check the table's units, and note how it was read. `names` are those that it gave."""
        is_distance_chart = table.reading is self.readings.get(("floor", "distances"))
        sheet = table.grid.sheet
        warnings = [*self.units.check(table, is_distance_chart), *table.warnings]
        if sheet.is_encoding_guessed and (accented := [repr(n) for n in names if not n.isascii()]):
            warnings.append(
                f"the code page is a guess. If {listed(accented, 3)} should read otherwise, state "
                "it beside the file, such as `encoding: cp1250` (Central Europe), cp1251 "
                "(Cyrillic) or cp1254 (Turkish); cp1252 confirms it"
            )
        account = "; ".join([what, *_account(table)])
        self.notes.append(f"Read {sheet} {table.reading.range or table.extent}: {account}")
        for warning in warnings:
            self.warn(sheet, warning)

    @property
    def files(self) -> tuple[Path, ...]:
        tables = (sheets[0].path for sheets in self.sheets.values() if not sheets[0].is_inline)
        own = [self.document.path] if self.document.lines else []
        return tuple(path.resolve() for path in (*own, *tables))


def _account(table: PinnedTable) -> Iterator[str]:
    """Which cells served for what, and which for nothing."""
    grid, whole, reading = table.grid, table.grid.sheet.grid, table.reading
    if served := [
        f"{f} = {table.labels(columns)}" for f, columns in table.fields.items() if columns
    ]:
        yield ", ".join(served)
    spare = set(table.columns) - set(table.serving(*table.fields)) if served else ()
    unused = [table.label(column) for column in sorted(spare) if grid.filled[:, column].any()]
    skipped = (
        whole.text(grid.row_number(table.top), column_number(c)) for c in reading.skip_columns
    )
    if unused := unused + [repr(label) for label in skipped if label]:
        yield f"not used: {listed(unused, 200)}"
    labels = {row: whole.text(row - 1, grid.column_number(0))[:30] for row in reading.skip_rows}
    if labels:
        yield "rows left out: " + listed(f"{row} ({label!r})" for row, label in labels.items())
    rows, columns = _outside(table)
    if rows:
        yield f"not read: {len(rows):,} more row(s), from row {rows[0] + 1}"
    if columns:
        yield f"not read: {len(columns)} more column(s), from {whole.letter(columns[0])}"


def _outside(table: PinnedTable) -> tuple[list[int], list[int]]:
    """The sheet's rows and columns beyond the range that have several cells in line with it."""
    filled, (rows, columns) = table.grid.sheet.grid.filled, span(table.grid.sheet, table.reading)
    by_row = np.flatnonzero(filled[:, columns.start : columns.stop].sum(axis=1) > 1).tolist()
    by_column = np.flatnonzero(filled[rows.start : rows.stop].sum(axis=0) > 1).tolist()
    return [row for row in by_row if row not in rows], [c for c in by_column if c not in columns]


def _outgrown(table: PinnedTable) -> Iterator[str]:
    """Warnings that the table may have grown beyond its pinned range."""
    (rows, columns), (below, beside) = span(table.grid.sheet, table.reading), _outside(table)
    advice = "touches the pinned range, but is not read. If the table has grown, pin it again"
    names = {cell for column in table.columns for cell in table.cells(column)}
    for row in table.reading.skip_rows:
        cells = [table.grid.sheet.grid.at(row - 1, column) for column in columns]
        if any(map(is_number, cells)) and any(is_word(cell) and cell in names for cell in cells):
            yield f"row {row} has names and numbers like the others, but `skip_rows` leaves it out"
    if rows.stop in below:
        yield f"row {rows.stop + 1} {advice}"
    if columns.stop in beside:
        yield f"column {table.grid.sheet.grid.letter(columns.stop)} {advice}"
