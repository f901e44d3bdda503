"""Demand tables: a product per row, a product per column, or a product,period,demand list."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ddflp_core.errors import InputError, listed, located
from ddflp_core.files.plant.period_columns import (
    is_other,
    period_columns,
    period_fields,
    period_rows,
    without_total_periods,
)
from ddflp_core.files.plant.step_times import load_sizes
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import Cell, is_number, text_of
from ddflp_core.sheets.columns import Columns, has
from ddflp_core.sheets.finding import candidates, only, records
from ddflp_core.sheets.headings import is_record, is_total, mentions_total, rank
from ddflp_core.sheets.names import Names, key
from ddflp_core.sheets.periods import family, is_dated, time_order, unclear_order
from ddflp_core.sheets.totals import is_sum, numbers, without_totals

FIELDS = "product", "period", "periods", "volume", "load_size"
HINT = "expected the routing sheet's products down the side or along the top, with numbers"


@dataclass(frozen=True)
class Demand:
    columns: Columns
    form: str
    periods: list[str]
    volumes: dict[str, list[float]]
    load_sizes: dict[str, float] = field(default_factory=dict)


def _count(cells: Sequence[Cell], products: Names) -> int:
    return sum(text_of(cell) in products for cell in cells)


def read_demand(sheets: list[Block], products: Names, periods: Sequence[str]) -> Demand:
    """`periods` are the names that the plant file gives, if any."""

    def starts(table: Block) -> bool:
        near = [cell for row in table.rows[: 2 + 2 * has(table, "product")] for cell in row]
        return any(is_number(cell) for row in table.rows for cell in row) and bool(
            _count(near, products) and (_count(table.rows[0], products) or _heads(table, products))
        )

    found = candidates(sheets, starts, products)
    found = [table for table in found if not has(table, "step", "route", "process_time")] or found
    table = only(found, sheets, "demand table", HINT)
    down = [c for c in range(table.width) if _count(table.column(c, 1), products)]
    across = _count(table.rows[0][1:], products)
    if across and 0 in down and not (has(table, "product") or has(table, "period")):
        raise Columns(table).doubt(
            "products could be the rows or the columns", [{"product": 0}, {"period": 0}]
        )
    is_bare = table.text(0, 0) in products and (0 in down or not across)
    if (across or _count(table.rows[0], products)) and not has(table, "product") and not is_bare:
        demand = _by_columns(Columns(table), products, periods)
    else:
        columns = Columns(table, not is_bare and not _is_first_product(table, products))
        demand = _by_rows(columns, products, periods)
    missing = [name for name in products.names if name not in demand.volumes]
    if missing:
        raise table.refuse(f"no demand for product {missing[0]!r}")
    return demand


def _heads(table: Block, products: Names) -> bool:
    """Whether the first row can be the heading of the products below, and not a title."""
    return has(table, "product") or table.filled[0].sum() >= table.filled[1].sum() - 1


def _is_first_product(table: Block, products: Names) -> bool:
    stated = Columns(table).used.get("product")
    return bool(stated) and table.text(0, (stated or [0])[0]) in products


def _product_column(columns: Columns, products: Names) -> int:
    if columns.used.get("product"):
        return columns.used["product"][0]
    table = columns.table
    known = {
        column: len(
            {key(text_of(c)) for c in table.column(column, columns.start) if text_of(c) in products}
        )
        for column in columns.free()
    }
    best = [column for column in known if known[column] == max(known.values())]
    headed = columns.headed("product", lambda column: known[column] > 0)
    found = [c for c in headed if c in best] or headed or ([0] if not columns.start else best)
    same = all(table.column(c, 1) == table.column(found[0], 1) for c in found)
    return columns.only("product", found[:1] if same else found)


def _by_rows(columns: Columns, products: Names, periods: Sequence[str]) -> Demand:
    table, product = columns.table, _product_column(columns, products)
    rows = [
        row
        for row in range(columns.start, table.height)
        if table.text(row, product) in products
        or (
            any(map(is_number, table.rows[row]))
            and not any(map(is_total, [*table.rows[row][:2], table.at(row, product)]))
            and table.rows[row] != table.rows[0]
        )
    ]
    strangers = {row for row in rows if table.text(row, product) not in products}
    own = [row for row in rows if row not in strangers]
    size = columns.find("load_size")
    period = [] if columns.used.get("periods") else _period_fields(columns, own, product)
    values = [_volume_column(columns)] if period else period_columns(columns, own, periods)
    # P3 after P1 and P2 is a product, whatever its numbers add up to.
    shapes = {re.sub(r"\d+", "#", key(name)) for name in products.names}
    unlike = {
        r for r in strangers if re.sub(r"\d+", "#", key(table.text(r, product))) not in shapes
    }
    rows = without_totals(table, without_total_periods(columns, rows, period), unlike, values)
    if totals := [repr(table.text(row, product)) for row in sorted(unlike - set(rows))]:
        columns.remarks.append(f"rows taken as totals: {listed(totals)}")
    names = [
        products.find(table.name(r, product, "product"), table.place(r, product)) for r in rows
    ]
    named = dict(zip(rows, names, strict=True))
    sizes = load_sizes(columns, size, named)
    if period:
        return replace(_listed(columns, named, period, values[0], periods), load_sizes=sizes)
    volumes: dict[str, list[float]] = {}
    for row, name in named.items():
        if name in volumes and "period" not in table.source.columns:
            cause = f"product {name!r} is given twice, in {table.address(row, product)} too"
            raise columns.doubt(f"{cause}, so its rows may need adding up", [{"period": None}])
        before = volumes.get(name, [0.0] * len(values))
        volumes[name] = [
            v + table.number(row, c, "demand") for v, c in zip(before, values, strict=True)
        ]
    return Demand(columns, "a product per row", list(map(columns.heading, values)), volumes, sizes)


def _period_fields(columns: Columns, rows: list[int], product: int) -> list[int]:
    """Where products repeat, some column must tell their rows apart."""
    repeats = len({key(columns.table.text(row, product)) for row in rows}) < len(rows)
    alone = len(columns.free(columns.has_numbers)) == 1 and "period" not in columns.used
    if not repeats and (
        (alone and all(map(columns.has_numbers, columns.headed("period"))))
        or sum(bool(family(columns.heading(c))) for c in columns.free()) > 1
    ):
        return []  # Product,Year is a year's demand, and Weeks beside Q1 and Q2 is no period
    period = period_fields(columns)
    if period or not repeats or "period" in columns.used:
        return period
    possible = [
        column
        for column in columns.free(lambda c: not rank(columns.heading(c), "volume"))
        if len({(key(columns.table.text(r, product)), columns.table.at(r, column)) for r in rows})
        == len(rows)
    ]
    dated = [
        c
        for c in possible
        if columns.has_names(c) and all(family(columns.table.text(r, c)) for r in rows)
    ]
    if len(dated) == 1:
        return [columns.take("period", dated[0])]
    if (
        possible
        and not any(family(columns.heading(column)) for column in possible)
        and len(columns.free()) > 1
    ):
        cause = "products are given twice, and no Period column was recognised"
        options = [None, *(c for c in dated or possible if not is_record(columns.heading(c)))]
        raise columns.doubt(f"{cause} (null adds the rows up)", [{"period": c} for c in options])
    return []


def _volume_column(columns: Columns) -> int:
    column = columns.find("volume")
    if column is not None:
        return column
    possible = columns.free(lambda c: columns.has_numbers(c) and not is_other(columns.heading(c)))
    return columns.only("volume", possible)


def _listed(
    columns: Columns, names: dict[int, str], period: list[int], volume: int, stated: Sequence[str]
) -> Demand:
    table = columns.table
    periods, indices = period_rows(columns, list(names), period, stated)
    entries: dict[str, dict[int, float]] = {}
    for (row, name), index in zip(names.items(), indices, strict=True):
        if index in entries.setdefault(name, {}):
            raise InputError(
                f"{table.place(row, period[0])}: {name!r} is given twice in {periods[index]}"
            )
        entries[name][index] = table.number(row, volume, "demand")
    if not is_dated(periods) and set(map(key, stated)) != set(map(key, periods)):
        for own in entries.values():
            if any(a > b for a, b in itertools.pairwise(own)):
                with located(table.file):
                    order = [*own, *(i for i in range(len(periods)) if i not in own)]
                    raise unclear_order([[periods[i] for i in order]])
    volumes = {
        name: [own.get(i, 0.0) for i in range(len(periods))] for name, own in entries.items()
    }
    return Demand(columns, "a list", periods, volumes)


def _by_columns(columns: Columns, products: Names, stated: Sequence[str]) -> Demand:
    table = columns.table
    own = columns.free(lambda column: columns.heading(column) in products)
    period = columns.find("period", lambda column: column not in own)
    headed = period is not None
    if period is None and 0 not in own:
        period = columns.take("period", 0)
    rows = [
        row
        for row in records(table)
        if table.filled[row, own].any() or (period is not None and family(table.text(row, period)))
    ]
    if period is not None:
        rows = _period_rows(columns, rows, period, own, headed)
    for column in columns.free(lambda c: c not in own and columns.has_numbers(c)):
        heading = columns.heading(column)
        sums = is_sum(numbers(table, rows, [column])[:, 0], numbers(table, rows, own).T)
        if not (sums or mentions_total(heading) or rank(heading, "note")):
            products.find(table.name(0, column, "product"), table.place(0, column))
    labels = [table.text(row, period) for row in rows] if period is not None else [""] * len(rows)
    with located(f"{table.file}, {table.extent}"):
        order = time_order(labels, stated)
    volumes: dict[str, list[float]] = {}
    for column in own:
        name = products.find(columns.heading(column), "")
        if name in volumes:
            raise InputError(f"{table.place(0, column)}: product {name!r} is given twice")
        volumes[name] = [table.number(rows[index], column, "demand") for index in order]
    columns.take("product", *own)
    return Demand(columns, "a product per column", [labels[index] for index in order], volumes)


def _period_rows(
    columns: Columns, rows: list[int], period: int, products: list[int], headed: bool
) -> list[int]:
    """Without totals, and without rows such as Unit price."""
    table = columns.table
    runs = {row: family(table.text(row, period)) for row in rows}
    common = max(
        set(runs.values()),
        key=lambda run: (list(runs.values()).count(run), run or ""),
        default=None,
    )
    odd = {row for row in rows if runs[row] != common} if common else set(rows[2:][-1:])
    kept = [
        row
        for row in without_totals(table, rows, odd, products)
        if runs[row]
        or not (is_other(table.text(row, period)) or mentions_total(table.at(row, period)))
    ]
    if left_out := [repr(table.text(row, period)) for row in rows if row not in kept]:
        columns.remarks.append(f"rows not used: {listed(left_out)}")
    unclear = [row for row in kept if not common or runs[row] != common]
    if not kept:
        raise table.refuse("the table has no periods")
    if unclear and len(kept) > 1 and not headed:
        del columns.used["period"]
        cause = f"the row {table.text(unclear[0], period)!r} may be no period"
        raise columns.doubt(
            f"{cause}; leave it out by `range`, or confirm it", [{"period": period}]
        )
    return kept
