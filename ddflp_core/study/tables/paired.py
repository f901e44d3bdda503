"""Comparisons paired by problem: of factor levels, methods, routing rules and WIP weights."""

from typing import Any

import polars as pl

from ddflp_core.intervals import change_pct, mean_interval
from ddflp_core.study.config.factors import BY_COLUMN, SIMULATED, SOLVED, Level, level_text
from ddflp_core.study.results import MOVABLE, Results

CHANGE: dict[str, Any] = dict.fromkeys(["before", "after", "change_pct", "low", "high"], pl.Float64)


def _change(pairs: pl.DataFrame, measure: str) -> dict[str, Any]:
    """`pairs` holds the measure before, and the same with the suffix _right after."""
    means = pairs.group_by("problem").agg(pl.col(measure, f"{measure}_right").mean())
    _, before, after = means.sort("problem").get_columns()
    values = before.mean(), after.mean(), *change_pct(before, after)
    return {"measure": measure, **dict(zip(CHANGE, values, strict=True))}


def _effects(table: pl.DataFrame, column: str, levels: list[Level]) -> list[dict[str, Any]]:
    """Each level against the first, over the settings that exist with both."""
    others, rows = [key for key in (*SIMULATED, "problem") if key != column], []
    first, *later = (table.filter(pl.col(column).eq_missing(level)) for level in levels)
    for level, part in zip(levels[1:], later, strict=True):
        pairs = first.join(part, others, maintain_order="left")
        names = {"factor": column, "baseline": level_text(levels[0]), "level": level_text(level)}
        rows += [names | _change(pairs, m) for m in ("total_cost", "wip") if len(pairs)]
    return rows


def factor_effects(results: Results) -> pl.DataFrame:
    """Of the lead method, or of auto for its own keys. Other further factors are at reference."""
    table, study, rows = results.simulated, results.study, []
    for column in SIMULATED:
        rows += _effects(table, column, table[column].unique().sort().to_list())
    for factor, levels in study.levels.items():
        method = study.lead_method if factor.affects(study.lead_method, "simulation") else "auto"
        rows += _effects(results.by_level(factor).filter(method=method), factor.column, levels)
    texts: dict[str, Any] = dict.fromkeys(["factor", "baseline", "level", "measure"], pl.String)
    return pl.DataFrame(rows, texts | CHANGE)


def method_comparison(results: Results) -> pl.DataFrame:
    """`before` is DSALAB and `after` is auto."""
    solutions = results.at_reference(results.table("solutions"))
    runs, keys = results.at_reference(results.runs), [*SIMULATED, "problem"]
    sides = []
    for method, on in ("dsalab", [*SOLVED, "problem"]), ("auto", keys):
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


def by_factor(results: Results, column: str) -> pl.DataFrame:
    """Averaged over the relocation costs and mixes."""
    groups = ["method", "demand", "period_length", column, "duplication"]
    return _with_intervals(results.by_level(BY_COLUMN[column]), groups, ["total_cost", "wip"])


def routing_gap(results: Results) -> pl.DataFrame:
    groups = ["demand", "period_length", "routing"]
    measures = ["deviation_pct_abs", "deviation_pct", "wip"]
    return _with_intervals(results.by_problem("routing_gap"), groups, measures)


def tradeoff_runs(results: Results, name: str = "tradeoff") -> pl.DataFrame:
    """Of the finite relocation costs, if the study has any."""
    table = results.by_problem(name)
    return movable if len(movable := table.filter(MOVABLE)) else table


def tradeoff(results: Results) -> pl.DataFrame:
    groups = ["demand", "period_length", "duplication", "method", "wip_factor"]
    return _with_intervals(tradeoff_runs(results), groups, ["total_cost", "wip"])


def dilemma(results: Results) -> pl.DataFrame:
    """Each problem's change from DSALAB's least divided layout under `arrival`, then their mean."""
    runs, measures = tradeoff_runs(results, "dilemma"), ["total_cost", "wip"]
    keys = [key for key in (*SIMULATED, "problem") if key != "duplication"]
    base = runs.filter(method="dsalab", routing="arrival", duplication=results.study.duplication[0])
    changes = runs.join(base.select(*keys, *measures), keys).with_columns(
        (100 * (pl.col(name) / pl.col(f"{name}_right") - 1)).alias(f"{name}_pct")
        for name in measures
    )
    groups = ["demand", "period_length", "method", "routing", "duplication"]
    return _with_intervals(changes, groups, [f"{name}_pct" for name in measures])
