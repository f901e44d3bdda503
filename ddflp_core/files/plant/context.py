"""What the parts of a plant file's reader share: the document, its tables and its notes."""

from collections.abc import Callable
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.parsing.schema import Model, key_text, validate
from ddflp_core.parsing.yaml_file import Document
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.source import Source, read_sheets


class Context:
    def __init__(self, document: Document, note: Callable[[str], None]) -> None:
        self.document, self.note = document, note

    def place(self, *key: str | int) -> str:
        return f"{self.document.place(key)}: {key_text(key)}"

    def refuse(self, cause: str, *key: str | int) -> InputError:
        return InputError(f"{self.place(*key)}: {cause}")

    def validate(self, model: type[Model], content: Any, *key: str | int) -> Model:
        return validate(model, content, lambda inner: self.document.place((*key, *inner)), key)

    def sheets(self, source: Source) -> list[Block]:
        return read_sheets(source, self.document.path.parent)

    def was_read(self, table: Block, what: str) -> None:
        self.note(f"Read {table.file} {table.extent}: {what}")
