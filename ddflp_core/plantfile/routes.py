"""Products' routes, and the times of their steps, from tables."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ddflp_core.detect.draft import Clues
from ddflp_core.tables.cells import is_blank, is_missing, is_word
from ddflp_core.tables.names import Names
from ddflp_core.tables.steps import (
    in_step_order,
    rows_by_product,
    split_numbers,
    split_route,
    step_positions,
)
from ddflp_core.tables.table import Table


@dataclass
class Routes:
    """All by product."""

    description: str = ""
    steps: dict[str, list[str]] = field(default_factory=dict)
    times: dict[str, list[float]] = field(default_factory=dict)
    setups: dict[str, list[float]] = field(default_factory=dict)
    load_sizes: dict[str, float] = field(default_factory=dict)


def name_at(table: Table, row: int, column: int, names: Names) -> str:
    """The name in the cell, as it was first spelt."""
    return names.find(table.name(row, column, names.kind), table.grid.place(row, column))


def build_routes(table: Table, clues: Clues) -> Routes:
    by_product = table.fields.get("steps") or table.fields.get("route")
    routes = (_row_per_product if by_product else _row_per_step)(table, clues.departments)
    if not routes.steps:
        raise table.refuse("the routing sheet has no products")
    if all(len(steps) == 1 and re.search(r"[ /+]", steps[0]) for steps in routes.steps.values()):
        raise table.refuse("no route has a second step; separate the steps with > or -")
    return routes


def _row_per_product(table: Table, departments: Names) -> Routes:
    columns, product = table.fields.get("steps") or table.fields["route"], table.required("product")
    routes = Routes("a column per step" if len(columns) > 1 else "a route per cell")
    products = Names("product")
    for row in table.rows:
        name = products.add(table.name(row, product, "product"), table.grid.place(row, product))
        filled = _filled_steps(table, row, columns, departments)
        route = []
        for column in (columns[index] for index in filled):
            text, place = table.name(row, column, "step"), table.grid.place(row, column)
            steps = [text] if len(columns) > 1 else split_route(text, departments)
            route += [departments.find(step, place) for step in steps]
        if not route:
            raise table.refuse_cell(row, columns[0], f"product {name!r} has no route")
        routes.steps[name] = route
        routes.load_sizes |= load_sizes(table, {row: name})
        for series, found in ("process_times", routes.times), ("setup_times", routes.setups):
            times = table.fields.get(series, ())
            if len(times) == len(columns) > 1:
                found[name] = [table.number(row, times[index], "time", None) for index in filled]
            elif times:
                found[name] = _times_in_turn(table, row, times, len(route))
    return routes


def _filled_steps(table: Table, row: int, columns: Sequence[int], departments: Names) -> list[int]:
    """Which of the step columns the row uses. Among names, a 0 only pads the row."""
    cells = [table.grid.at(row, column) for column in columns]
    filled = [index for index, cell in enumerate(cells) if not is_missing(cell)]
    if any(is_word(cells[index]) for index in filled) and "0" not in departments:
        return [index for index in filled if cells[index] not in ("0", 0.0)]
    return filled


def _times_in_turn(table: Table, row: int, columns: Sequence[int], steps: int) -> list[float]:
    """A time for each step, from the filled columns or from a list in one cell."""
    if len(columns) == 1 and steps > 1:
        texts = split_numbers(table.name(row, columns[0], "time"))
        times = [table.parse(text, row, columns[0], "time") for text in texts]
    else:
        times = [
            table.number(row, c, "time") for c in columns if not is_blank(table.grid.at(row, c))
        ]
    if len(times) != steps:
        cause = f"the route has {steps} steps, but {len(times)} time(s)"
        raise table.refuse_cell(row, columns[0], cause)
    return times


def _row_per_step(table: Table, departments: Names) -> Routes:
    column, time = table.required("department"), table.column("process_time")
    routes = Routes("a row per step" if time is None else "a row per step, with times")
    for name, rows in product_rows(table, Names("product")):
        routes.steps[name] = [name_at(table, row, column, departments) for row in rows]
        add_step_times(routes, table, name, rows)
        routes.load_sizes |= load_sizes(table, dict.fromkeys(rows, name))
    return routes


def add_step_times(routes: Routes, table: Table, product: str, rows: list[int]) -> None:
    """Add the times in the product's rows, which are in the order of its steps."""
    if (time := table.column("process_time")) is not None:
        routes.times[product] = [table.number(row, time, "time", blank=None) for row in rows]
    if (setup := table.column("setup_time")) is not None:
        routes.setups[product] = [table.number(row, setup, "set-up time") for row in rows]


def product_rows(table: Table, products: Names) -> Iterator[tuple[str, list[int]]]:
    """Each product, with its rows in the order of their steps."""
    step = table.column("step")
    for rows in rows_by_product(table).values():
        name = name_at(table, rows[0], table.required("product"), products)
        if step is not None:
            texts = {row: table.name(row, step, "step") for row in rows}
            rows = in_step_order(table, rows, step)
            positions = zip(rows, step_positions(table, rows, step), strict=True)
            for (_, before), (row, position) in itertools.pairwise(positions):
                if position == before:
                    raise table.refuse_cell(row, step, f"{name!r} has step {texts[row]} twice")
        yield name, rows


def load_sizes(table: Table, products: dict[int, str]) -> dict[str, float]:
    """By product, from the rows that are given with their products."""
    column, sizes = table.column("load_size"), dict[str, float]()
    for row, name in products.items():
        if column is not None and not is_blank(table.grid.at(row, column)):
            size = table.number(row, column, "load size")
            if not size or sizes.setdefault(name, size) != size:
                cause = f"{name!r} has two load sizes" if size else "the load size must be above 0"
                raise table.refuse_cell(row, column, cause)
    return sizes
