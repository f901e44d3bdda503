"""The function behind each table of the catalogue."""

from typing import Any

import polars as pl

from ddflp_core.study import catalogue
from ddflp_core.study.config.factors import BY_COLUMN
from ddflp_core.study.results import Results
from ddflp_core.study.tables.benchmark import (
    benchmark_best,
    benchmark_instances,
    benchmark_runs,
    benchmark_statistics,
    tuning,
)
from ddflp_core.study.tables.headlines import headlines
from ddflp_core.study.tables.paired import (
    by_factor,
    dilemma,
    factor_effects,
    method_comparison,
    routing_gap,
    tradeoff,
)
from ddflp_core.study.tables.published import published_comparison, published_errors
from ddflp_core.study.tables.thesis import simulation_results, solver_results

FUNCTIONS = (
    *(solver_results, simulation_results, published_comparison, published_errors, headlines),
    *(by_factor, factor_effects, method_comparison, routing_gap, tradeoff, dilemma),
    *(benchmark_runs, benchmark_instances, benchmark_statistics, benchmark_best, tuning),
)
LEVELS = [*BY_COLUMN, "cooling"]


def make_table(name: str, results: Results) -> pl.DataFrame:
    item = catalogue.table(name)
    functions: dict[str, Any] = {function.__name__: function for function in FUNCTIONS}
    table: pl.DataFrame = functions[item.kind](results, *item.levels)
    return table.with_columns(pl.col(pl.Float64).exclude(LEVELS).fill_nan(None).round(4))
