"""Routing sheets: a column per step, the route in one cell, or a row per step."""

import re
from dataclasses import dataclass, field

from ddflp_core.errors import InputError
from ddflp_core.sheets.block import Block, is_blank, is_number, is_text, text_of
from ddflp_core.sheets.finding import candidates, headed, is_heading, only, records
from ddflp_core.sheets.names import Names, key, natural

SEPARATORS = r"\s*(?:-+>|=>|→|>+)\s*", r"\s*[;,|]\s*", r"\s+[-–—]\s+"
STEP = re.compile(r"(step|op|operation|stage|seq|station|machine|dept|department)?\W*\d+", re.I)
HINT = "expected a Product column, then a column per step, or Route, or Step and Department"


@dataclass
class Routes:
    table: Block
    form: str
    steps: dict[str, list[str]] = field(default_factory=dict)
    times: dict[str, list[float]] = field(default_factory=dict)


def split_route(text: str, departments: Names) -> list[str]:
    if text in departments:
        return [text]
    for separator in SEPARATORS:
        if len(parts := re.split(separator, text)) > 1:
            return [part for part in parts if part]
    parts, route = [part.strip() for part in re.split("[-–—]", text)], []
    while parts:  # a known name may itself have hyphens
        known = (k for k in range(min(8, len(parts)), 1, -1) if "-".join(parts[:k]) in departments)
        length = next(known, 1)
        route.append("-".join(parts[:length]))
        parts = parts[length:]
    return [part for part in route if part]


def read_routes(sheets: list[Block], departments: Names) -> Routes:
    found = candidates(sheets, _has_heading, departments)
    found = found or candidates(sheets, lambda table: _is_bare(table, departments), departments)
    if not any(map(_has_heading, found)):
        found = [t for t in found if _is_route(t, t.height - 1, departments)] or found
    table = only(found, sheets, "routing sheet", HINT)
    product = headed(table, "product") or 0
    rows = records(table, int(_has_heading(table) or not _is_route(table, 0, departments)))
    if _by_rows(table):
        routes = _row_per_step(table, rows, product, departments)
    else:
        routes = _row_per_product(table, rows, product, departments)
    if not routes.steps:
        raise InputError(f"{table.file}, {table.extent}: the routing sheet has no products")
    if all(len(steps) == 1 and steps[0].count(" ") for steps in routes.steps.values()):
        cause = "no route has a second step; separate the steps with > or -"
        raise InputError(f"{table.file}, {table.extent}: {cause}")
    return routes


def _step_columns(table: Block) -> list[int]:
    columns = [c for c in range(table.width) if STEP.fullmatch(table.text(0, c))]
    steps = [c for c in columns if c != (headed(table, "product") or 0)]
    return sorted(steps, key=lambda column: natural(table.text(0, column)))


def _by_rows(table: Block) -> bool:
    return headed(table, "department") is not None and headed(table, "product") is not None


def _has_heading(table: Block) -> bool:
    steps = _step_columns(table)
    if steps and not any(is_text(table.at(0, c)) for c in steps):  # 1, 2, 3 may be periods
        steps = [c for c in steps if any(map(is_text, table.column(c, 1)))]
    return table.height > 1 and bool(_by_rows(table) or steps or headed(table, "route") is not None)


def _is_bare(table: Block, departments: Names) -> bool:
    last = table.height - 1
    return table.width > 1 and (_is_route(table, last, departments) or is_text(table.at(last, 1)))


def _is_route(table: Block, row: int, departments: Names) -> bool:
    """Whether the row names a department that is declared, or that another row has."""
    if is_heading(table.at(row, 0), "product"):
        return False
    words = [
        {key(name) for cell in cells[1:] for name in split_route(text_of(cell), departments)}
        for cells in table.rows
    ]
    others = set().union(*words[:row], *words[row + 1 :])
    return table.height == 1 or any(word in departments or word in others for word in words[row])


def _row_per_product(table: Block, rows: list[int], product: int, departments: Names) -> Routes:
    columns = [column for column in range(table.width) if column != product]
    if rows and rows[0]:
        route = headed(table, "route")
        asides = "note", "volume", "name", "product"
        named = [
            c
            for c in columns
            if (c > product or c == route)
            and not any(is_heading(table.at(0, c), kind) for kind in asides)
        ]
        columns = _step_columns(table) or named
        if route is not None and not _step_columns(
            table
        ):  # a heading may span the columns after it
            spans = not any(len(split_route(table.text(r, route), departments)) > 1 for r in rows)
            columns = [
                c for c in named if c == route or (spans and c > route and not table.at(0, c))
            ]
    in_one_cell = len(columns) == 1
    routes, products = (
        Routes(table, "a route per cell" if in_one_cell else "a column per step"),
        Names("product"),
    )
    for row in rows:
        if all(table.at(row, column) is None for column in (product, *columns)):
            continue
        name = products.add(table.name(row, product, "product"), table.place(row, product))
        routes.steps[name] = [
            departments.find(step, table.place(row, column))
            for column in columns
            if not is_blank(cell := table.at(row, column))
            for step in (
                split_route(text_of(cell), departments) if in_one_cell else [text_of(cell)]
            )
        ]
        if not routes.steps[name]:
            raise InputError(f"{table.place(row, product + 1)}: product {name!r} has no route")
    return routes


def steps_by_product(
    table: Block, rows: list[int], product: int, products: Names
) -> dict[str, list[int]]:
    """Each product's rows in the order of their steps. A blank product repeats the one above."""
    step, name = headed(table, "step"), ""
    if step is not None and not any(map(is_number, table.column(step, 1))):
        step = None
    groups: dict[str, dict[float, int]] = {}
    for row in rows:
        if table.at(row, product) is not None or not name:
            name = products.find(table.name(row, product, "product"), table.place(row, product))
        number = row if step is None else table.number(row, step, "step", blank=None)
        if groups.setdefault(name, {}).setdefault(number, row) != row:
            raise InputError(f"{table.place(row, step or 0)}: {name!r} has step {number:g} twice")
    return {name: [group[number] for number in sorted(group)] for name, group in groups.items()}


def _row_per_step(table: Block, rows: list[int], product: int, departments: Names) -> Routes:
    column, time = headed(table, "department") or 0, headed(table, "process_time")
    routes = Routes(table, "a row per step" + ", with times" * (time is not None))
    for name, group in steps_by_product(table, rows, product, Names("product")).items():
        routes.steps[name] = [
            departments.find(table.name(row, column, "department"), table.place(row, column))
            for row in group
        ]
        if time is not None:
            routes.times[name] = [table.number(row, time, "time", blank=None) for row in group]
    return routes
