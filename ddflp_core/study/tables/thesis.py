"""The tables of Appendices D and E."""

import polars as pl

from ddflp_core.study.config.factors import SIMULATED, SOLVED
from ddflp_core.study.results import Results

# A table's column, as a per-problem measure and the statistic taken over problems.
Columns = dict[str, tuple[str, str]]


def _means(*measures: str) -> Columns:
    return {measure: (measure, "mean") for measure in measures}


def _both(*measures: str) -> Columns:
    return {f"{m}_{stat}": (m, stat) for m in measures for stat in ("mean", "max")}


SOLVER_COLUMNS = (
    _means(*(f"improvement_{part}_pct" for part in ("relocation", "empty", "full", "total")))
    | _means("relocation", "empty_travel", "full_travel", "total_cost")
    | _both("machine_relocations")
    | _means("cpu_minutes")
)
SIMULATION_COLUMNS = (
    _both("transition_pct", "max_department_utilisation_pct")
    | _both("full_utilisation_pct", "empty_utilisation_pct", "wip")
    | {"deviation_pct_abs_mean": ("deviation_pct_abs", "mean")}
    | {f"deviation_pct_{stat}": ("deviation_pct", stat) for stat in ("min", "max")}
    | _means("total_cost", "realised_period_length")
)


def summarise(table: pl.DataFrame, keys: list[str], columns: Columns) -> pl.DataFrame:
    statistics = {name: getattr(pl.col(m), stat)() for name, (m, stat) in columns.items()}
    return table.group_by(keys).agg(**statistics).sort(keys)


def solver_results(results: Results) -> pl.DataFrame:
    return summarise(results.solved, SOLVED, SOLVER_COLUMNS)


def simulation_results(results: Results) -> pl.DataFrame:
    return summarise(results.simulated, SIMULATED, SIMULATION_COLUMNS)
