"""A plan as tables, with names in place of indices."""

import numpy as np
import polars as pl

from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.moves import moves, period_names


def _schema(*texts: str) -> dict[str, type[pl.DataType]]:
    return dict.fromkeys(texts, pl.String)


def layout_table(plant: Plant, plan: Plan) -> pl.DataFrame:
    """Where each duplicate stands in each period."""
    rows = [
        (period, plant.duplicate_name(duplicate), plant.floor.label(location))
        for period, layout in zip(period_names(plant, plan), plan.layouts.tolist(), strict=True)
        for duplicate, location in enumerate(layout)
    ]
    return pl.DataFrame(rows, _schema("period", "duplicate", "location"), orient="row")


def move_table(plant: Plant, plan: Plan) -> pl.DataFrame:
    """A row per relocation, made at the start of its period."""
    periods, label, rows = period_names(plant, plan), plant.floor.label, []
    for move in moves(plant, plan):
        department = plant.departments[plant.department_of[move.duplicate]]
        names = periods[move.period], plant.duplicate_name(move.duplicate)
        ends = label(move.source), label(move.target)
        rows.append((*names, *ends, department.machines, department.relocation_cost))
    schema = _schema("period", "duplicate", "from", "to") | {
        "machines": pl.Int64,
        "cost": pl.Float64,
    }
    return pl.DataFrame(rows, schema, orient="row")


def flow_table(plant: Plant, plan: Plan) -> pl.DataFrame:
    """Loads by period, product and step, counted from 1. The first step comes from nowhere."""
    periods, network = period_names(plant, plan), plant.network
    names = [*map(plant.duplicate_name, range(plant.duplicates)), None]
    rows: list[tuple[object, ...]] = [
        (
            periods[period],
            plant.products[network.product[arc]].name,
            int(network.step[arc]) + 1,
            names[network.source[arc]],
            names[network.target[arc]],
            float(plan.volumes[period, arc]),
        )
        for period, arc in np.argwhere(plan.volumes).tolist()
    ]
    if (charts := plant.charts) is not None:
        pairs = np.argwhere(charts).tolist()
        rows = [(periods[t], None, None, names[a], names[b], charts[t, a, b]) for t, a, b in pairs]
    schema = _schema("period", "product") | {"step": pl.Int64} | _schema("from", "to")
    return pl.DataFrame(rows, schema | {"volume": pl.Float64}, orient="row")
