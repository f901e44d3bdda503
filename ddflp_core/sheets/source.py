"""Where a table is and how to read it, as the plant file says."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from ddflp_core.parsing.schema import Name, OneOrMany, Section


def _known_encoding(name: str) -> str:
    try:
        b"text".decode(name, "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"{name!r} is unknown; try utf-8, cp1250, cp1254 or shift_jis") from None
    return name


class Source(Section):
    """A field under `columns` that has no value is one that the table does not hold."""

    shorthand = "file"
    file: str
    sheet: Name | None = None
    range: Name | None = None
    decimal: Literal[".", ","] | None = None
    labels: bool | None = None
    encoding: Annotated[Name, AfterValidator(_known_encoding)] | None = None
    columns: dict[str, Annotated[list[Name], OneOrMany]] = {}
    count_rows: bool = False
    hidden: Literal["read", "skip"] | None = None
