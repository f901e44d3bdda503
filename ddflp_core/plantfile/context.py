"""What the parts of a plant file's reader share: the document, its tables and its notes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from ddflp_core.detect.draft import Clues, Draft
from ddflp_core.detect.kinds import DISTANCES, FLOWS, Kind
from ddflp_core.detect.readings import pinned
from ddflp_core.errors import InputError, listed, suggest
from ddflp_core.parsing.schema import Model, key_text, validate
from ddflp_core.parsing.yaml_file import Document, Key, parse_yaml
from ddflp_core.plantfile.account import account, unread_neighbours
from ddflp_core.plantfile.choosing import Choices, decided, only_reading
from ddflp_core.plantfile.units import StatedUnits
from ddflp_core.tables.grid import Sheet
from ddflp_core.tables.loading import path_of, pinned_table, read_sheets
from ddflp_core.tables.reading import SERIES, Reading
from ddflp_core.tables.table import Table

Data = TypeVar("Data")
Builder = Callable[[Table, Clues], Data]  # its clues hold the pinned reading


@dataclass(frozen=True)
class Found(Generic[Data]):
    """A table's data, with the reading that gave it. `draft` is None if that was pinned."""

    data: Data
    table: Table
    reading: Reading
    draft: Draft | None


def stated_reading(given: str, option: str) -> Reading:
    """The reading for an option's value: a path, or a line such as a refusal offers."""
    if not given.startswith("{") or "file:" not in given:
        return Reading(file=given)
    return validate(Reading, parse_yaml(given, Path(option)).content, lambda _: option)


class Context:
    """One attempt to build from a document.

    Attributes:
        choices: The reading of each table that has been decided so far.
        sheets: The files' cells, which all attempts share.
        readings: Each table's pinned reading, by its key in the document.
        notes: How each table was read, and each warning.
    """

    def __init__(
        self, document: Document, choices: Choices, sheets: dict[Key, list[Sheet]]
    ) -> None:
        self.document, self.choices, self.sheets = document, choices, sheets
        self.files: list[Path] = [document.path]
        self.readings: dict[Key, Reading] = {}
        self.notes: list[str] = []
        self.units = StatedUnits()

    def note(self, line: str) -> None:
        self.notes.append(line)

    def place(self, *key: str | int) -> str:
        return f"{self.document.place(key)}: {key_text(key)}"

    def refuse(self, cause: str, *key: str | int) -> InputError:
        return InputError(f"{self.place(*key)}: {cause}")

    def validate(self, model: type[Model], content: Any, *key: str | int) -> Model:
        return validate(model, content, lambda inner: self.document.place((*key, *inner)), key)

    def read(self, key: Key, kind: Kind, clues: Clues, build: Builder[Data]) -> Found[Data]:
        """Read the table that the document names under the key, by its one reading."""
        reading, draft = clues.stated, None
        self._check(reading, kind, key)
        self.files.append(path_of(reading, self.document.path.parent))
        if key not in self.sheets:
            self.sheets[key] = read_sheets(reading, self.files[-1])
        sheet = self.sheets[key][0]
        if not reading.form:
            draft = self.choices.get(key) or only_reading(self.sheets[key], key, kind, clues)
            self.choices[key], reading, sheet = draft, pinned(draft), draft.grid.sheet
        table = pinned_table(sheet, reading)
        self.readings[key] = reading
        return Found(build(table, replace(clues, stated=reading)), table, reading, draft)

    def leave_out_last_row(self, key: Key) -> None:
        """Amend a detected reading, whose last row has turned out to be a total."""
        draft = self.choices[key]
        self.choices[key] = replace(draft, rows=draft.rows[:-1])
        self.readings[key] = pinned(self.choices[key])

    def _check(self, reading: Reading, kind: Kind, key: Key) -> None:
        """Refuse keys that this kind of table cannot have."""
        for field, names in reading.columns.items():
            if field not in kind.fields.split() and (field != "unit" or names):
                cause = f"not a field of this table; {suggest(field, kind.fields.split())}"
                raise self.refuse(cause, *key, "columns", field)
            if len(names) > 1 and field not in {*SERIES, "period"}:
                raise self.refuse("must be one heading or letter", *key, "columns", field)
        if reading.count_rows and kind is not FLOWS:
            raise self.refuse("only a list of flows can be counted", *key, "count_rows")
        if reading.count_rows and (reading.columns.get("volume") or reading.columns.get("periods")):
            raise self.refuse("counts each row as one load, so name no volume", *key, "count_rows")
        if reading.form not in (None, "list") and kind not in (FLOWS, DISTANCES):
            raise self.refuse(f"a {kind.name} is always a list", *key, "form")
        if reading.form in ("chart", "square") and (reading.columns or reading.count_rows):
            raise self.refuse("`columns` and `count_rows` are for a list", *key, "form")
        if reading.origins and (reading.form == "list" or kind not in (FLOWS, DISTANCES)):
            raise self.refuse("is for a chart or a square", *key, "origins")

    def tell(self, found: Found, what: str, names: Iterable[str] = ()) -> None:
        """Check the table's units, and say how it was read. `names` are those that it gave."""
        table, sheet = found.table, found.table.grid.sheet
        warnings = self.units.check(table)
        warnings += found.draft.warnings if found.draft else unread_neighbours(table, found.reading)
        if sheet.is_encoding_guessed and (accented := [repr(n) for n in names if not n.isascii()]):
            warnings.append(
                f"the code page is a guess. If {listed(accented, 3)} should read otherwise, state "
                "it beside the file, such as `encoding: cp1250` (Central Europe), cp1251 "
                "(Cyrillic) or cp1254 (Turkish); cp1252 confirms it"
            )
        parts = what, *account(table, found.reading)
        self.note(f"Read {sheet} {found.reading.range or table.extent}: {'; '.join(parts)}")
        for warning in warnings:
            self.note(f"Warning: {sheet}: {warning}")


def build_from(
    document: Document,
    build: Callable[[Context], Data],
    note: Callable[[str], None],
    where: str = "in the plant file",
) -> Data:
    """What `build` makes of the document. `note` is told how it read each table."""
    sheets: dict[Key, list[Sheet]] = {}

    def attempt(choices: Choices) -> tuple[Data, list[str]]:
        context = Context(document, choices, sheets)
        return build(context), context.notes

    data, notes = decided(attempt, where)
    for line in notes:
        note(line)
    return data


def build_from_option(
    option: str, build: Callable[[Context], Data], note: Callable[[str], None]
) -> Data:
    """The same for a table that an option names, and no plant file."""
    return build_from(Document(Path(option)), build, note, f"in quotes as the value of {option}")
