"""The steps of routes as people write them: in one cell, or a row each."""

import re
from collections.abc import Container

from ddflp_core.tables.cells import Cell, is_number, text_of
from ddflp_core.tables.names import key, natural
from ddflp_core.tables.table import Table

STEP_SEPARATORS = r"\s*(?:-+>|=>|→|>+)\s*", r"\s*[;,|]\s*", r"\s+[-–—]\s+"
MOST_HYPHENS = 7  # in one department's name


def split_route(text: str, departments: Container[str]) -> list[str]:
    """The steps of A > B > C or A-B-C. A known department may have hyphens in its name."""
    if text in departments:
        return [text]
    for separator in STEP_SEPARATORS:
        if len(parts := re.split(separator, text)) > 1:
            return [part for part in parts if part]
    parts, route = [part.strip() for part in re.split("[-–—]", text)], []
    while parts:
        lengths = range(min(MOST_HYPHENS + 1, len(parts)), 1, -1)
        length = next((k for k in lengths if "-".join(parts[:k]) in departments), 1)
        route.append("-".join(parts[:length]))
        parts = parts[length:]
    return [part for part in route if part]


def split_numbers(text: str) -> list[str]:
    """The numbers of 2-3.5-1. A bare comma parts them only if nothing else does."""
    parts = re.split(r"\s*(?:->|[-–>→;|/]|, )\s*|\s+", text)
    return [part for part in (parts if len(parts) > 1 else text.split(",")) if part]


def names_in(cell: Cell) -> set[str]:
    """The keys of all names that the cell may hold."""
    return set(map(key, re.split(r"[-–>→;,|]", text_of(cell)))) - {""}


def rows_by_product(table: Table) -> dict[str, list[int]]:
    """The rows, by the key of their product. A blank product repeats the one above."""
    column, name = table.required("product"), ""
    groups: dict[str, list[int]] = {}
    for row in table.rows:
        name = key(table.grid.text(row, column)) or name
        groups.setdefault(name, []).append(row)
    return groups


def step_positions(table: Table, rows: list[int], column: int) -> list:
    """A sort key for each row's step, which may be a number or such as OP20."""
    grid = table.grid
    if all(is_number(grid.at(row, column)) for row in rows):
        return grid.values(rows, [column])[:, 0].tolist()
    return [natural(re.sub(r"(?<!\d)0+(?=\d)", "", grid.text(row, column))) for row in rows]


def in_step_order(table: Table, rows: list[int], column: int) -> list[int]:
    return [row for _, row in sorted(zip(step_positions(table, rows, column), rows, strict=True))]
