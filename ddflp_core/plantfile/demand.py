"""A demand table: a product per row, a product per column, or a list by product and period."""

from dataclasses import dataclass, field

import numpy as np

from ddflp_core.detect.draft import Clues
from ddflp_core.plantfile.periods import row_periods
from ddflp_core.plantfile.routes import load_sizes, name_at
from ddflp_core.tables.table import Table


@dataclass(frozen=True)
class Demand:
    """Volumes are by product, and then by period."""

    description: str
    periods: list[str]
    volumes: dict[str, list[float]]
    load_sizes: dict[str, float] = field(default_factory=dict)


def build_demand(table: Table, clues: Clues) -> Demand:
    if table.fields.get("products"):
        demand = _product_per_column(table, clues)
    else:
        column = table.required("product")
        names = {row: name_at(table, row, column, clues.products) for row in table.rows}
        demand = (_listed if table.fields.get("period") else _product_per_row)(table, names, clues)
    if missing := [name for name in clues.products.names if name not in demand.volumes]:
        raise table.refuse(f"no demand for product {missing[0]!r}")
    return demand


def _product_per_row(table: Table, names: dict[int, str], clues: Clues) -> Demand:
    """With `period: null`, a product's rows add up."""
    columns = table.fields.get("periods") or [table.required("volume")]
    volumes: dict[str, list[float]] = {}
    for row, name in names.items():
        if name in volumes and "period" not in table.fields:
            raise table.refuse_cell(row, table.required("product"), f"{name!r} is given twice")
        values = [table.number(row, column, "demand") for column in columns]
        volumes[name] = np.add(volumes.get(name, 0.0), values).tolist()
    periods = list(map(table.heading, columns))
    return Demand("a product per row", periods, volumes, load_sizes(table, names))


def _listed(table: Table, names: dict[int, str], clues: Clues) -> Demand:
    periods, indices = row_periods(table, clues.stated)
    volumes = {name: [0.0] * len(periods) for name in names.values()}
    seen = set()
    for (row, name), index in zip(names.items(), indices, strict=True):
        if (name, index) in seen:
            cause = f"{name!r} is given twice in {periods[index]}"
            raise table.refuse_cell(row, table.required("period"), cause)
        seen.add((name, index))
        volumes[name][index] = table.number(row, table.required("volume"), "demand")
    return Demand("a list", periods, volumes, load_sizes(table, names))


def _product_per_column(table: Table, clues: Clues) -> Demand:
    """Each row is a period."""
    rows, periods = list(table.rows), table.period_labels() or [""] * len(table.rows)
    if not rows:
        raise table.refuse("the table has no periods")
    if clues.stated.period_order and table.fields.get("period"):
        periods, indices = row_periods(table, clues.stated)
        rows = [row for _, row in sorted(zip(indices, rows, strict=True))]
        if len(rows) > len(periods):
            raise table.refuse("two rows name the same period")
    volumes: dict[str, list[float]] = {}
    for column in table.fields["products"]:
        name = clues.products.find(table.heading(column), table.grid.place(table.top, column))
        if name in volumes:
            raise table.refuse_cell(table.top, column, f"product {name!r} is given twice")
        volumes[name] = [table.number(row, column, "demand") for row in rows]
    return Demand("a product per column", periods, volumes)
