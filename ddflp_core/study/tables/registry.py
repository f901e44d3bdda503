"""The function behind each table of the catalogue."""

import polars as pl

from ddflp_core.study.results import Results
from ddflp_core.study.tables.benchmark import (
    benchmark_best,
    benchmark_instances,
    benchmark_runs,
    benchmark_statistics,
    tuning,
)
from ddflp_core.study.tables.headlines import headlines
from ddflp_core.study.tables.paired import factor_effects, method_comparison, routing_gap, tradeoff
from ddflp_core.study.tables.published import published_comparison, published_errors
from ddflp_core.study.tables.thesis import simulation_results, solver_results

FUNCTIONS = (
    *(solver_results, simulation_results, published_comparison, published_errors, headlines),
    *(factor_effects, method_comparison, routing_gap, tradeoff),
    *(benchmark_runs, benchmark_instances, benchmark_statistics, benchmark_best, tuning),
)
LEVELS = ["relocation_cost", "period_length", "wip_factor", "cooling"]


def make_table(name: str, results: Results) -> pl.DataFrame:
    table = {function.__name__: function for function in FUNCTIONS}[name](results)
    return table.with_columns(pl.col(pl.Float64).exclude(LEVELS).fill_nan(None).round(4))
