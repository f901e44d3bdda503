"""What the parts of a plant file's reader share: the document, its tables and its notes."""

from collections.abc import Callable, Collection, Container, Iterable
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError, listed, suggest
from ddflp_core.parsing.schema import Model, key_text, validate
from ddflp_core.parsing.yaml_file import Document
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.columns import LISTS, Columns
from ddflp_core.sheets.formatting import refuse_hidden
from ddflp_core.sheets.loading import path_of, read_sheets
from ddflp_core.sheets.source import Source
from ddflp_core.sheets.strays import left_unread, refuse_strays
from ddflp_core.sheets.units import StatedUnits


class Context:
    def __init__(self, document: Document, note: Callable[[str], None]) -> None:
        self.document, self.note = document, note
        self.files: list[Path] = [document.path]
        self.units = StatedUnits()
        self._latest: list[Block] = []
        self._fields: Collection[str] = ()

    def place(self, *key: str | int) -> str:
        return f"{self.document.place(key)}: {key_text(key)}"

    def refuse(self, cause: str, *key: str | int) -> InputError:
        return InputError(f"{self.place(*key)}: {cause}")

    def validate(self, model: type[Model], content: Any, *key: str | int) -> Model:
        return validate(model, content, lambda inner: self.document.place((*key, *inner)), key)

    def sheets(self, source: Source, fields: Collection[str], *key: str | int) -> list[Block]:
        """`fields` are those that a table under this key can hold."""
        for field, names in source.columns.items():
            if field not in fields and (field != "unit" or names):
                cause = f"not a field of this table; {suggest(field, fields)}"
                raise self.refuse(cause, *key, "columns", field)
            if len(names) > 1 and field not in {*LISTS, "period"}:
                raise self.refuse("must be one heading or letter", *key, "columns", field)
        if source.count_rows and key[0] != "flows":
            raise self.refuse("only a list of flows can be counted", *key, "count_rows")
        if source.count_rows and (source.columns.get("volume") or source.columns.get("periods")):
            raise self.refuse("counts each row as one load, so name no volume", *key, "count_rows")
        self.files.append(path_of(source, self.document.path.parent))
        self._latest, self._fields = read_sheets(source, self.files[-1]), fields
        return self._latest

    def was_read(
        self, columns: Columns, what: str, names: Iterable[str] = (), known: Container[str] = ()
    ) -> None:
        """Tells of the table just read, which gave these names, unless part of it is in doubt.

        `known` are the names that its rows may have, from other tables.
        """
        table, unused = columns.table, set(columns.free())
        refuse_hidden(table, [column for column in range(table.width) if column not in unused])
        sheet = next(sheet for sheet in self._latest if sheet.file == table.file)
        refuse_strays(columns, sheet, self._fields, known)
        self.units.check(columns, sheet)
        parts = what, columns.account(), left_unread(table, sheet)
        self.note(f"Read {table.file} {table.extent}: " + "; ".join(filter(None, parts)))
        for warning in columns.warnings:
            self.note(f"Warning: {table.file}: {warning}")
        if table.guessed_encoding and (accented := [repr(n) for n in names if not n.isascii()]):
            self.note(
                f"Warning: {table.file}: the code page is a guess. If {listed(accented, 3)} "
                "should read otherwise, state it beside the file, such as `encoding: cp1250` "
                "(Central Europe), cp1251 (Cyrillic) or cp1254 (Turkish); cp1252 confirms it"
            )
