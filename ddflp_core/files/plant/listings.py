"""Tables with a row per department: its data, its process time, or where it stands."""

from collections.abc import Iterator
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.files.plant.routing import steps_by_product
from ddflp_core.parsing.schema import INFINITE
from ddflp_core.sheets.block import Block, is_blank, is_number, text_of
from ddflp_core.sheets.finding import candidates, headed, only, records
from ddflp_core.sheets.names import Names

FIELDS = "duplicates", "machines", "process_time", "relocation_cost", "capacity"


def _name_column(table: Block) -> int | None:
    return headed(table, "department", "name")


def read_departments(
    sheets: list[Block],
) -> tuple[Block, list[tuple[dict[str, Any], dict[str, str]]]]:
    """For each department, its keys as the plant file would give them, and the cell of each."""
    found = candidates(
        sheets, lambda t: _name_column(t) is not None and headed(t, *FIELDS) is not None
    )
    hint = "expected a Department column, and some of: " + ", ".join(FIELDS)
    table, entries = only(found, sheets, "table of departments", hint), []
    name = _name_column(table) or 0
    columns = {field: column for field in FIELDS if (column := headed(table, field)) is not None}
    for row in records(table):
        entry: dict[str, Any] = {"name": table.name(row, name, "department")}
        for field, column in columns.items():
            if (text := table.text(row, column).lower()) in INFINITE:
                entry[field] = text
            elif not is_blank(table.at(row, column)):
                entry[field] = table.number(row, column, field)
        entries.append(
            (entry, {k: table.place(row, c) for k, c in (columns | {"name": name}).items()})
        )
    return table, entries


def read_times(
    sheets: list[Block], departments: Names, products: Names
) -> tuple[Block, dict[str, float], dict[str, list[float]]]:
    """Times by department, or by product and step."""

    def starts(table: Block) -> bool:
        if headed(table, "process_time") is not None:
            return headed(table, "product", "department", "name") is not None or table.width == 2
        named = any(t in departments or t in products for t in map(text_of, table.column(0)[:2]))
        return named and any(map(is_number, table.column(1)[:2]))

    hint = "expected the columns Department and Time, or Product, Step and Time"
    table = only(candidates(sheets, starts, departments), sheets, "table of process times", hint)
    product, time = headed(table, "product"), headed(table, "process_time")
    if product is not None and time is not None:
        groups = steps_by_product(table, records(table), product, products)
        return (
            table,
            {},
            {
                name: [table.number(row, time, "time", blank=None) for row in rows]
                for name, rows in groups.items()
            },
        )
    name = _name_column(table) or 0
    rows = records(
        table, int(not (table.text(0, name) in departments or table.text(0, name) in products))
    )
    if not rows:
        raise InputError(f"{table.file}, {table.extent}: the table has no process times")
    by_product = product is not None or table.text(rows[0], name) not in departments
    names, seen, times = products if by_product else departments, Names("name"), {}
    for row in rows:
        place = table.place(row, name)
        own = seen.add(names.find(table.name(row, name, names.kind), place), place)
        columns = [
            c for c in range(1, table.width) if any(map(is_number, table.column(c, rows[0])))
        ]
        if by_product:
            columns = [c for c in columns if not is_blank(table.at(row, c))]
        times[own] = [
            table.number(row, c, "time", None) for c in (columns if time is None else [time])
        ]
        if not by_product and len(times[own]) != 1:
            raise InputError(f"{table.place(0, 1)}: head the column of process times with Time")
    return (table, {}, times) if by_product else (table, {k: v[0] for k, v in times.items()}, {})


def read_layout(
    sheets: list[Block], departments: Names
) -> tuple[Block, list[tuple[str, Any, str]]]:
    """Each duplicate's department, its location as the plant file would give it, and its cell."""
    found = candidates(
        sheets,
        lambda t: _name_column(t) is not None and headed(t, "location", "row") is not None,
        departments,
    )
    hint = "expected the columns Department and Location, or Department, Column and Row"
    table = only(found, sheets, "layout", hint)
    return table, list(_placements(table, departments))


def _placements(table: Block, departments: Names) -> Iterator[tuple[str, Any, str]]:
    name, location = _name_column(table) or 0, headed(table, "location")
    for row in records(table):
        department = departments.find(table.name(row, name, "department"), table.place(row, name))
        if location is not None:
            yield department, table.name(row, location, "location"), table.place(row, location)
        else:
            columns = {k: c for k in ("column", "row") if (c := headed(table, k)) is not None}
            at = {k: table.name(row, c, k) for k, c in columns.items()}
            yield department, at, table.place(row, columns["row"])
