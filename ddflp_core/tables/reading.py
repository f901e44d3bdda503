"""A reading: which cells of a file are a table, and what each of its columns holds."""

import json
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, StringConstraints, model_validator

from ddflp_core.parsing.schema import Count, Name, OneOrMany, Section, number, refuse
from ddflp_core.tables.cells import is_number

Form = Literal["list", "chart", "square"]
DELIMITERS = {"tab": "\t", "space": " "}  # any other is written as itself
# The fields under `columns` that take several columns.
SERIES = {"periods", "steps", "process_times", "setup_times", "products", "departments"}


def _known_encoding(name: str) -> str:
    try:
        b"text".decode(name, "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"{name!r} is unknown; try utf-8, cp1250, cp1254 or shift_jis") from None
    return name


Delimiter = Annotated[str, StringConstraints(pattern=r'^(tab|space|[^"\r\n])$')]
Letters = Annotated[Name, StringConstraints(pattern="^[A-Za-z]{1,3}$"), AfterValidator(str.upper)]


def is_inline(given: Any) -> bool:
    """Whether a key's value is a table's rows, and not a list of entries or of tables."""
    if not (given and isinstance(given, list) and all(isinstance(row, list) for row in given)):
        return False
    return not any(isinstance(cell, list | dict) for row in given for cell in row)


def _is_figure(cell: Any) -> bool:
    return is_number(cell) if isinstance(cell, str) else cell is not None


class Reading(Section):
    """The keys beside `file` in a plant file. Those left out are detected.

    With `form`, the reading is pinned: it says all there is to say, and nothing is detected.
    A field under `columns` that has no value is one that the table does not hold.
    """

    shorthand = "file"
    file: str = ""
    rows: list[list[Any]] | None = None  # the table itself, in place of a file
    sheet: Name | None = None
    range: Name | None = None
    form: Form | None = None
    heading_rows: Annotated[int, BeforeValidator(number(0, 2, whole=True))] | None = None
    skip_rows: Annotated[list[Count], OneOrMany] = []
    skip_columns: Annotated[list[Letters], OneOrMany] = []
    columns: dict[str, Annotated[list[Name], OneOrMany]] = {}
    count_rows: bool = False
    origins: Literal["rows", "columns"] | None = None
    period_order: Annotated[list[Name], OneOrMany] = []
    labels: bool | None = None
    hidden: Literal["read", "skip"] | None = None
    encoding: Annotated[Name, AfterValidator(_known_encoding)] | None = None
    delimiter: Delimiter | None = None
    decimal: Literal[".", ","] | None = None

    @classmethod
    def in_full(cls, given: Any) -> Any:
        if not is_inline(given):
            return super().in_full(given)
        is_square = all(len(row) == len(given) and all(map(_is_figure, row)) for row in given)
        return {"rows": given, "form": "square" if is_square else None}

    @model_validator(mode="after")
    def _consistent(self) -> "Reading":
        if bool(self.file) == (self.rows is not None):
            raise refuse("needs the name of a file, or else the table's `rows`", "file")
        stated = {field for field, names in self.columns.items() if names}
        if self.count_rows and stated & {"volume", "periods"}:
            raise refuse("counts each row as one load, so name no volume", "count_rows")
        if stated >= {"period", "periods"}:
            raise refuse("has a `period` column, so it cannot have `periods` too", "columns")
        if (self.origins or self.form in ("chart", "square")) and (stated or self.count_rows):
            raise refuse("`columns` and `count_rows` are for a list", "form")
        return self

    def having(self, **keys: Any) -> "Reading":
        return self.model_copy(update=keys)

    def line(self) -> str:
        """The reading as one line of YAML, to stand in a plant file."""
        keys = self.model_dump(exclude_defaults=True, exclude={"rows"})
        for field, names in self.columns.items():
            if len(names) < 2 and not (names and field in SERIES):
                keys["columns"][field] = names[0] if names else None
        return in_yaml(keys)


def in_yaml(value: Any) -> str:
    """Keys, lists and text on one line, quoted only where a plant file needs it."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {in_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(in_yaml, value)) + "]"
    is_plain = isinstance(value, str) and re.fullmatch(r"\w([\w .()/-]*[\w)])?", value)
    return value if is_plain and value.lower() != "null" else json.dumps(value, ensure_ascii=False)
