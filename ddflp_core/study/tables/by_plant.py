"""The tables of a study of the user's own plants, where they differ from the generated study's."""

import polars as pl

from ddflp_core.study.config.factors import BY_COLUMN
from ddflp_core.study.results import Results, with_improvements
from ddflp_core.study.tables import anova as variance
from ddflp_core.study.tables import paired, thesis

KEYS = ["plant", "method"]
MEASURES = ["total_cost", "wip"]


def solver_results(results: Results) -> pl.DataFrame:
    solutions = with_improvements(results.at_reference(results.table("solutions")))
    return thesis.summarise(solutions, KEYS, thesis.SOLVER_COLUMNS)


def simulation_results(results: Results) -> pl.DataFrame:
    return thesis.summarise(results.at_reference(results.runs), KEYS, thesis.SIMULATION_COLUMNS)


def factor_effects(results: Results) -> pl.DataFrame:
    rows = []
    for factor, levels in results.study.levels.items():
        runs = results.by_level(factor).sort(KEYS, maintain_order=True)
        for key, part in runs.group_by(KEYS, maintain_order=True):
            effects = paired.effects(part, factor.column, levels, ["plant"])
            rows += [dict(zip(KEYS, key, strict=True)) | effect for effect in effects]
    return pl.DataFrame(rows, dict.fromkeys(KEYS, pl.String) | paired.EFFECT)


def anova(results: Results) -> pl.DataFrame:
    """Of the lead method, for each plant."""
    runs, tables = results.runs.filter(method=results.study.lead_method), []
    factors = [f.column for f in results.study.levels if runs[f.column].n_unique() > 1]
    for (plant,), part in runs.sort("plant").group_by("plant", maintain_order=True):
        found = pl.concat(variance.blocked_anova(part, measure, factors) for measure in MEASURES)
        tables.append(found.select(pl.lit(plant).alias("plant"), pl.all()))
    return pl.concat(tables)


def by_factor(results: Results, column: str) -> pl.DataFrame:
    return paired.with_intervals(results.by_level(BY_COLUMN[column]), [*KEYS, column], MEASURES)


def routing_gap(results: Results) -> pl.DataFrame:
    return paired.with_intervals(
        results.by_problem("routing_gap"), ["plant", "routing"], paired.GAPS
    )
