"""Comparisons paired by problem: of factor levels, methods, routing rules and WIP weights."""

from typing import Any

import polars as pl

from ddflp_core.intervals import change_pct, mean_interval
from ddflp_core.study.design.columns import FACTORS, MOVABLE, SIMULATED
from ddflp_core.study.results import Results

CHANGE: dict[str, Any] = dict.fromkeys(["before", "after", "change_pct", "low", "high"], pl.Float64)


def _change(pairs: pl.DataFrame, measure: str) -> dict[str, Any]:
    """`pairs` holds the measure before, and the same with the suffix _right after."""
    means = pairs.group_by("problem").agg(pl.col(measure, f"{measure}_right").mean())
    _, before, after = means.sort("problem").get_columns()
    values = before.mean(), after.mean(), *change_pct(before, after)
    return {"measure": measure, **dict(zip(CHANGE, values, strict=True))}


def _label(level: Any) -> str:
    return f"{level:g}" if isinstance(level, float) else str(level)


def factor_effects(results: Results) -> pl.DataFrame:
    """Each level against the factor's first, over the settings that exist with both."""
    table, rows = results.simulated, []
    for factor in SIMULATED:
        first, *levels = table[factor].unique().sort()
        others = [key for key in (*SIMULATED, "problem") if key != factor]
        for level in levels:
            pairs = table.filter(**{factor: first}).join(
                table.filter(**{factor: level}), others, maintain_order="left"
            )
            names = {"factor": factor, "baseline": _label(first), "level": _label(level)}
            rows += [names | _change(pairs, m) for m in ("total_cost", "wip") if len(pairs)]
    texts: dict[str, Any] = dict.fromkeys(["factor", "baseline", "level", "measure"], pl.String)
    return pl.DataFrame(rows, texts | CHANGE)


def method_comparison(results: Results) -> pl.DataFrame:
    """`before` is DSALAB and `after` is auto."""
    solutions, keys = results.table("solutions"), [*SIMULATED, "problem"]
    runs = results.by_problem("replications")
    sides = []
    for method, on in ("dsalab", [*FACTORS, "problem"]), ("auto", keys):
        model = solutions.filter(method=method).select(*on, model_cost="total_cost")
        sides.append(runs.filter(method=method).join(model, on, maintain_order="left"))
    pairs = sides[0].join(sides[1], keys, maintain_order="left").with_columns(movable=MOVABLE)
    groups = ["movable", "demand", "period_length", "duplication"]
    rows = [
        dict(zip(groups, levels, strict=True)) | _change(cell, measure)
        for levels, cell in pairs.sort(groups, maintain_order=True).group_by(
            groups, maintain_order=True
        )
        for measure in ("model_cost", "total_cost", "wip")
    ]
    return pl.DataFrame(rows, {**pairs.select(groups).schema, "measure": pl.String, **CHANGE})


def _with_intervals(table: pl.DataFrame, groups: list[str], measures: list[str]) -> pl.DataFrame:
    means = table.group_by(*groups, "problem").agg(pl.col(measures).mean()).sort(*groups, "problem")
    rows = []
    for levels, cell in means.group_by(groups, maintain_order=True):
        row: dict[str, Any] = dict(zip(groups, levels, strict=True))
        for name in measures:
            low, high = mean_interval(cell[name])
            row |= {name: cell[name].mean(), f"{name}_low": low, f"{name}_high": high}
        rows.append(row)
    return pl.DataFrame(rows, infer_schema_length=None)


def routing_gap(results: Results) -> pl.DataFrame:
    groups = ["demand", "period_length", "routing"]
    measures = ["deviation_pct_abs", "deviation_pct", "wip"]
    return _with_intervals(results.by_problem("routing_gap"), groups, measures)


def tradeoff(results: Results) -> pl.DataFrame:
    """Over the finite relocation costs, if the study has any."""
    table = results.by_problem("tradeoff")
    table = movable if len(movable := table.filter(MOVABLE)) else table
    groups = ["demand", "period_length", "duplication", "method", "wip_factor"]
    return _with_intervals(table, groups, ["total_cost", "wip"])
