"""Products' routes, demand and process times, from tables or from the plant file itself."""

import itertools
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ddflp_core.detect.draft import Clues
from ddflp_core.detect.kinds import DEMAND, ROUTES, TIMES
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.keys import ProductKeys
from ddflp_core.plantfile.material import Material, row_periods
from ddflp_core.tables import steps
from ddflp_core.tables.cells import is_blank, is_missing, is_word
from ddflp_core.tables.loading import PinnedTable
from ddflp_core.tables.names import Names
from ddflp_core.tables.reading import Reading


def read_products(products: list[ProductKeys], material: Material, context: Context) -> None:
    """Add the products that the plant file lists."""
    names, periods, known = Names("product"), len(products[0].demand), material.departments
    for index, product in enumerate(products):
        name = names.add(product.name, context.place("products", index, "name"))
        given = product.route
        if not (route := steps.split_route(given[0], known) if len(given) == 1 else given):
            raise context.refuse("needs at least one department", "products", index, "route")
        if not 0 < len(product.demand) == periods:
            cause = f"needs a number for each of {periods or 'the'} periods"
            raise context.refuse(f"{cause}, not {len(product.demand)}", "products", index, "demand")
        place = context.place("products", index, "route")
        material.routes[name] = [known.find(step, place) for step in route]
        material.demand[name], material.load_sizes[name] = product.demand, product.load_size
        material.step_times |= {name: product.process_times} if product.process_times else {}
        material.step_setups |= {name: product.setup_times} if product.setup_times else {}


def read_routes(stated: Reading, material: Material, context: Context) -> None:
    table = context.table(("routes",), ROUTES, Clues(stated, material.departments))
    if columns := table.serving("steps") or table.serving("route"):
        names = table.names(Names("product"), table.rows, [table.required("product")])
        for row, name in zip(table.rows, names, strict=True):
            _add_route(table, row, name, columns, material)
    else:
        for name, rows in _product_rows(table, Names("product")):
            column = table.required("department")
            material.routes[name] = [table.find(material.departments, row, column) for row in rows]
            _add_step_times(table, rows, name, material)
            _add_load_size(table, rows, name, material)
    if all(len(route) == 1 and re.search("[ /+]", route[0]) for route in material.routes.values()):
        raise table.refuse("no route has a second step; separate the steps with > or -")
    visited = dict.fromkeys(name for route in material.routes.values() for name in route)
    size = f"{len(material.routes)} products through {len(visited)} departments"
    context.tell(table, f"routes of {size}", [*visited, *material.routes])


def _add_route(
    table: PinnedTable, row: int, name: str, columns: list[int], material: Material
) -> None:
    """Add the route in one row, with its times. Among names, a 0 only pads the row."""
    cells, known = {column: table.grid.at(row, column) for column in columns}, material.departments
    padding = ("0", 0.0) if any(map(is_word, cells.values())) and "0" not in known else ()
    filled = [c for c, cell in cells.items() if not (is_missing(cell) or cell in padding)]
    material.routes[name] = route = []
    for column in filled:
        text = table.name(row, column, "step")
        visits = [text] if len(columns) > 1 else steps.split_route(text, known)
        route += [known.find(step, table.grid.place(row, column)) for step in visits]
    if not route:
        raise table.refuse_cell(row, columns[0], f"product {name!r} has no route")
    _add_load_size(table, [row], name, material)
    for field, found in (
        ("process_times", material.step_times),
        ("setup_times", material.step_setups),
    ):
        if len(times := table.serving(field)) == len(columns) > 1:
            found[name] = [table.number(row, times[columns.index(c)], "time", None) for c in filled]
        elif times:
            found[name] = _times_in_turn(table, row, times, len(route))


def _times_in_turn(table: PinnedTable, row: int, columns: list[int], count: int) -> list[float]:
    """A time for each step, from the filled columns or from a list in one cell."""
    if len(columns) == 1 and count > 1:
        texts = steps.split_numbers(table.name(row, columns[0], "time"))
        times = [table.parse(text, row, columns[0], "time") for text in texts]
    else:
        filled = [column for column in columns if not is_blank(table.grid.at(row, column))]
        times = [table.number(row, column, "time") for column in filled]
    if len(times) != count:
        cause = f"the route has {count} steps, but {len(times)} time(s)"
        raise table.refuse_cell(row, columns[0], cause)
    return times


def _product_rows(table: PinnedTable, products: Names) -> Iterator[tuple[str, list[int]]]:
    """Each product, with its rows in the order of their steps."""
    for rows in steps.rows_by_product(table).values():
        name = table.find(products, rows[0], table.required("product"))
        for column in table.serving("step"):
            texts = {row: table.name(row, column, "step") for row in rows}
            ordered = sorted(zip(steps.step_positions(table, rows, column), rows, strict=True))
            for (before, _), (position, row) in itertools.pairwise(ordered):
                if position == before:
                    raise table.refuse_cell(row, column, f"{name!r} has step {texts[row]} twice")
            rows = [row for _, row in ordered]
        yield name, rows


def _add_step_times(table: PinnedTable, rows: list[int], name: str, material: Material) -> None:
    for column in table.serving("process_time"):
        material.step_times[name] = [table.number(row, column, "time", None) for row in rows]
    for column in table.serving("setup_time"):
        material.step_setups[name] = [table.number(row, column, "set-up time") for row in rows]


def _add_load_size(table: PinnedTable, rows: Sequence[int], name: str, material: Material) -> None:
    for row, column in itertools.product(rows, table.serving("load_size")):
        if not is_blank(table.grid.at(row, column)):
            size = table.number(row, column, "load size")
            if not size or material.load_sizes.setdefault(name, size) != size:
                cause = f"{name!r} has two load sizes" if size else "the load size must be above 0"
                raise table.refuse_cell(row, column, cause)


def read_demand(stated: Reading, material: Material, context: Context) -> None:
    products = Names("product", material.routes, closed=True)
    clues = Clues(stated, products=products, periods=material.periods)
    table = context.table(("demand",), DEMAND, clues)
    periods = (_in_columns if table.serving("products") else _in_rows)(table, products, material)
    if missing := [name for name in products.names if name not in material.demand]:
        raise table.refuse(f"no demand for product {missing[0]!r}")
    material.name_periods(periods)
    span = f" ({periods[0]} to {periods[-1]})" if len(periods) > 1 and all(periods) else ""
    total = sum(map(sum, material.demand.values()))
    unit = "pieces" if material.load_sizes else "loads"
    context.tell(table, f"demand in {len(periods)} period(s){span}, {total:,.10g} {unit}", periods)


def _in_rows(table: PinnedTable, products: Names, material: Material) -> list[str]:
    """Add each row's demand, and return the periods. With `period: null`, rows add up."""
    product = table.required("product")
    columns = table.serving("periods") or [table.required("volume")]
    periods, starts, seen = [*map(table.heading, columns)], [0] * len(table.rows), set()
    if table.serving("period"):
        periods, starts = row_periods(table)
    for row, start in zip(table.rows, starts, strict=True):
        name = table.find(products, row, product)
        if (name, start) in seen and table.fields.get("period") != []:
            raise table.refuse_cell(row, product, f"{name!r} is given twice in {periods[start]}")
        seen.add((name, start))
        volumes = material.demand.setdefault(name, [0.0] * len(periods))
        for index, column in enumerate(columns, start):
            volumes[index] += table.number(row, column, "demand")
        _add_load_size(table, [row], name, material)
    return periods


def _in_columns(table: PinnedTable, products: Names, material: Material) -> list[str]:
    """Add each column's demand, and return the periods. Each row is one."""
    rows, periods = list(table.rows), table.period_labels() or [""] * len(table.rows)
    if table.reading.period_order and table.serving("period"):
        periods, indices = row_periods(table)
        rows = [rows[index] for index in np.argsort(indices)]
    if len(rows) != len(periods):
        raise table.refuse("two rows name the same period")
    seen = Names("product")
    for column in table.fields["products"]:
        place = table.grid.place(table.top, column)
        name = seen.add(products.find(table.heading(column), place), place)
        material.demand[name] = [table.number(row, column, "demand") for row in rows]
    return periods


def read_times(stated: Reading, material: Material, context: Context) -> None:
    """Add process times by department, by a row per step, or by a row per product."""
    known = Names("department", material.departments.names, closed=True)
    products = Names("product", material.routes, closed=True)
    table = context.table(("process_times",), TIMES, Clues(stated, known, products))
    if not table.serving("product"):
        names = table.names(known, table.rows, [table.required("department")])
        for row, name in zip(table.rows, names, strict=True):
            time = table.number(row, table.required("process_time"), "time", None)
            material.department_times[name] = time
            for column in table.serving("setup_time"):
                material.department_setups[name] = table.number(row, column, "set-up time")
    elif table.serving("process_time"):
        for name, rows in _product_rows(table, products):
            _add_step_times(
                table, _along(table, rows, material.routes[name], known), name, material
            )
    else:
        names = table.names(products, table.rows, table.serving("product"))
        for row, name in zip(table.rows, names, strict=True):
            columns = _time_columns(table, row, material.routes[name], known)
            material.step_times[name] = [table.number(row, c, "time", None) for c in columns]
    context.tell(table, "process times")


def _along(table: PinnedTable, rows: list[int], route: list[str], known: Names) -> list[int]:
    """A row for each step of the route, by the departments that the rows name, if they do."""
    visits = [table.find(known, row, c) for c in table.serving("department") for row in rows]
    if visits in ([], route):
        return rows
    if len(set(visits)) < len(visits) or set(visits) != set(route):
        cause = f"these steps are not the route, {' > '.join(route)}"
        raise table.refuse_cell(rows[0], table.required("department"), cause)
    return [rows[visits.index(step)] for step in route]


def _time_columns(table: PinnedTable, row: int, route: list[str], known: Names) -> list[int]:
    """The columns of a product's steps: those of its departments, or else the filled ones."""
    place = table.grid.place(table.top, 0)
    if columns := {known.find(table.heading(c), place): c for c in table.serving("departments")}:
        return [columns[step] for step in route if step in columns]
    table.required("process_times")
    return [c for c in table.serving("process_times") if not is_blank(table.grid.at(row, c))]
