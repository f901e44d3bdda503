"""Comparisons paired by problem: of factor levels, routing rules and WIP weights."""

from typing import Any

import polars as pl

from ddflp_core.intervals import change_pct, mean_interval
from ddflp_core.study.config.factors import BY_COLUMN, SIMULATED, Level, level_text
from ddflp_core.study.results import MOVABLE, Results

CHANGE: dict[str, Any] = dict.fromkeys(["before", "after", "change_pct", "low", "high"], pl.Float64)
EFFECT: dict[str, Any] = (
    dict.fromkeys(["factor", "baseline", "level", "measure"], pl.String) | CHANGE
)
GAPS = ["deviation_pct_abs", "deviation_pct", "wip"]


def paired_change(pairs: pl.DataFrame, measure: str) -> dict[str, Any]:
    """`pairs` holds the measure before, and the same with the suffix _right after."""
    means = pairs.group_by("problem").agg(pl.col(measure, f"{measure}_right").mean())
    _, before, after = means.sort("problem").get_columns()
    values = before.mean(), after.mean(), *change_pct(before, after)
    return {"measure": measure, **dict(zip(CHANGE, values, strict=True))}


def effects(
    table: pl.DataFrame, column: str, levels: list[Level], keys: list[str]
) -> list[dict[str, Any]]:
    """Each level against the first, over the settings that exist with both."""
    others, rows = [key for key in (*keys, "problem") if key != column], []
    first, *later = (table.filter(pl.col(column).eq_missing(level)) for level in levels)
    for level, part in zip(levels[1:], later, strict=True):
        pairs = first.join(part, others, maintain_order="left")
        names = {"factor": column, "baseline": level_text(levels[0]), "level": level_text(level)}
        rows += [names | paired_change(pairs, m) for m in ("total_cost", "wip") if len(pairs)]
    return rows


def factor_effects(results: Results) -> pl.DataFrame:
    """Of the lead method, or of auto for its own keys. Other further factors are at reference."""
    table, study, rows = results.simulated, results.study, []
    for column in SIMULATED:
        rows += effects(table, column, table[column].unique().sort().to_list(), SIMULATED)
    for factor, levels in study.levels.items():
        method = study.lead_method if factor.affects(study.lead_method, "simulation") else "auto"
        rows += effects(
            results.by_level(factor).filter(method=method), factor.column, levels, SIMULATED
        )
    return pl.DataFrame(rows, EFFECT)


def with_intervals(table: pl.DataFrame, groups: list[str], measures: list[str]) -> pl.DataFrame:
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
    return with_intervals(results.by_level(BY_COLUMN[column]), groups, ["total_cost", "wip"])


def routing_gap(results: Results) -> pl.DataFrame:
    groups = ["demand", "period_length", "routing"]
    return with_intervals(results.by_problem("routing_gap"), groups, GAPS)


def tradeoff_runs(results: Results, name: str = "tradeoff") -> pl.DataFrame:
    """Of the finite relocation costs, if the study has any."""
    table = results.by_problem(name)
    return movable if len(movable := table.filter(MOVABLE)) else table


def tradeoff(results: Results) -> pl.DataFrame:
    groups = ["demand", "period_length", "duplication", "method", "wip_factor"]
    return with_intervals(tradeoff_runs(results), groups, ["total_cost", "wip"])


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
    return with_intervals(changes, groups, [f"{name}_pct" for name in measures])
