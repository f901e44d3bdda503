"""Demand tables: a product per row, a product per column, or a product,period,demand list."""

from dataclasses import dataclass

from ddflp_core.errors import InputError
from ddflp_core.sheets.block import Block, is_number, is_text, is_total, text_of
from ddflp_core.sheets.finding import candidates, headed, is_heading, only, records
from ddflp_core.sheets.names import Names

HINT = "expected the routing sheet's products down the side or along the top, with numbers"


@dataclass(frozen=True)
class Demand:
    table: Block
    form: str
    periods: list[str]
    volumes: dict[str, list[float]]


def read_demand(sheets: list[Block], products: Names) -> Demand:
    def count(cells: list[str | float | None]) -> int:
        return sum(text_of(cell) in products for cell in cells)

    def starts(table: Block) -> bool:
        numbers = any(is_number(cell) for row in table.rows for cell in row[1:])
        side = table.column(headed(table, "product") or 0)
        return numbers and bool(
            count(side[:2])
            or count(table.rows[0])
            or (headed(table, "product") is not None and count(side))
        )

    found = candidates(sheets, starts, products)
    found = [
        table for table in found if headed(table, "step", "route", "process_time") is None
    ] or found
    table = only(found, sheets, "demand table", HINT)
    product, period = headed(table, "product"), headed(table, "period")
    down, across = count(table.column(product or 0, 1)), count(table.rows[0][1:])
    if product is not None and period is not None and headed(table, "volume") is not None:
        demand = _listed(table, product, period, products)
    elif product is None and period != 0 and down and across:
        raise InputError(
            f"{table.place(0, 0)}: products could be the rows or the columns; "
            "write Product or Period in this cell, for what stands below it"
        )
    else:
        by_rows = not across or bool(product is not None and down)
        demand = _crossed(table, by_rows, (product or 0) * by_rows, products)
    for name in (name for name in products.names if name not in demand.volumes):
        raise InputError(f"{table.file}, {table.extent}: no demand for product {name!r}")
    return demand


def _crossed(table: Block, by_rows: bool, first: int, products: Names) -> Demand:
    def cell(line: int, period: int) -> tuple[int, int]:
        return (line, period) if by_rows else (period, line)

    lines, length = (table.height, table.width) if by_rows else (table.width, table.height)
    start = int(table.text(*cell(0, first)) not in products)
    rows = set(records(table, 0))

    def is_data(line: int) -> bool:
        label, numbers = (
            table.at(*cell(line, first)),
            [table.at(*cell(line, k)) for k in range(length) if k != first],
        )
        return text_of(label) in products or (any(map(is_number, numbers)) and not is_total(label))

    chosen, periods = list(filter(is_data, range(start, lines))), []
    for k in (k for k in range(length) if k != first):
        heading = table.at(*cell(0, k)) if start else None
        cells = [table.at(*cell(line, k)) for line in chosen]
        is_note = is_heading(heading, "note") or (
            not any(map(is_number, cells))
            and (heading is None or any(map(is_text, cells)) or len(text_of(heading)) > 20)
        )
        if not (is_total(heading) or is_note) and (by_rows or k in rows):
            periods.append(k)
    if not periods:
        raise InputError(f"{table.file}, {table.extent}: the demand table has no periods")
    volumes: dict[str, list[float]] = {}
    for line in chosen:
        at = cell(line, first)
        name = products.find(table.name(*at, "product"), table.place(*at))
        if name in volumes:
            raise InputError(f"{table.place(*at)}: product {name!r} is given twice")
        volumes[name] = [table.number(*cell(line, k), "demand") for k in periods]
    names = [table.text(*cell(0, k)) for k in periods] if start else []
    return Demand(table, f"a product per {'row' if by_rows else 'column'}", names, volumes)


def _listed(table: Block, product: int, period: int, products: Names) -> Demand:
    periods, column = Names("period"), headed(table, "volume") or 0
    entries: dict[tuple[str, str], float] = {}
    for row in records(table):
        name = products.find(table.name(row, product, "product"), table.place(row, product))
        pair = name, periods.find(table.name(row, period, "period"), "")
        if pair in entries:
            raise InputError(f"{table.place(row, product)}: {name!r} is given twice in {pair[1]}")
        entries[pair] = table.number(row, column, "demand")
    order = periods.names
    order = sorted(order, key=int) if all(map(str.isdecimal, order)) else order
    listed = dict.fromkeys(name for name, _ in entries)
    return Demand(
        table, "a list", order, {n: [entries.get((n, p), 0.0) for p in order] for n in listed}
    )
