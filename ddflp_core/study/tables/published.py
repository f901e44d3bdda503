"""Our results beside the thesis's, adjusted for the workload of our own random problems.

Each measure is regressed on the per-problem cost in one reference cell, and the line is read at
the published cost of that cell. See docs/results.md.
"""

from functools import cache
from typing import Any

import numpy as np
import polars as pl

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.randomness import stream
from ddflp_core.sources import PACKAGE
from ddflp_core.study.config.factors import SIMULATED, SOLVED
from ddflp_core.study.config.study import Study
from ddflp_core.study.results import Results
from ddflp_core.study.tables.thesis import SIMULATION_COLUMNS, SOLVER_COLUMNS

REFERENCE = {"relocation_cost": 1.0, "demand": 200, "mix": "ML1", "duplication": 1}
VALUES = ["published", "ours", "ours_se", "adjusted", "adjusted_se", "adjusted_for_congestion"]
OVERLOAD = REFERENCE | {"demand": 400, "period_length": 4583.33}


def published_table(name: str, study: Study) -> pl.DataFrame:
    """The published rows that mean the same in this study."""
    path = PACKAGE / "study" / "published" / f"{name}_results.csv"
    table = pl.read_csv(path.read_bytes(), schema_overrides={"relocation_cost": pl.Float64})
    thesis = Study()
    keys = ["plant", "capacity_slack", "lead_method"]
    if name == "simulation":
        keys += ["transporters", "variability", "clock"]
    has_other_rule = name == "simulation" and study.routing not in ("arrival", "layout")
    if has_other_rule or any(getattr(study, key) != getattr(thesis, key) for key in keys):
        return table.clear()
    mixes = [mix for mix, shares in thesis.mixes.items() if study.mixes.get(mix) == shares]
    levels = [k for k in study.duplication if study.grid(k) == thesis.grid(k)]
    return table.filter(pl.col("mix").is_in(mixes), pl.col("duplication").is_in(levels))


@cache
def resamples(count: int) -> Ints:
    """Problem indices by [resample, draw], for the standard error of a largest value."""
    return stream(0, "bootstrap", count).integers(count, size=(2000, count))


def adjust(x: Floats, y: Floats, at: float, statistic: str) -> tuple[float, float]:
    """The statistic of y had x averaged `at`, and its standard error."""
    spread = ((x - x.mean()) ** 2).sum()
    slope = ((x - x.mean()) * y).sum() / spread
    shifted = y + slope * (at - x.mean())
    if statistic == "mean":
        variance = ((y - y.mean() - slope * (x - x.mean())) ** 2).sum() / (len(x) - 2)
        return shifted.mean(), np.sqrt(variance * (1 / len(x) + (at - x.mean()) ** 2 / spread))
    xs, ys = x[resamples(len(x))], y[resamples(len(x))]
    centred = xs - xs.mean(axis=1, keepdims=True)
    slopes = (centred * ys).sum(axis=1) / (centred**2).sum(axis=1).clip(min=1e-9 * spread)
    extreme = getattr(np, statistic)
    return extreme(shifted), (extreme(ys, axis=1) + slopes * (at - xs.mean(axis=1))).std()


def _cell(x: Floats | None, y: Floats, at: float, statistic: str) -> dict[str, float]:
    reduce = getattr(np, statistic)
    row = {"ours": reduce(y)}
    if len(y) > 1:
        spread = y.std(ddof=1) / np.sqrt(len(y))
        row["ours_se"] = spread if statistic == "mean" else reduce(y[resamples(len(y))], 1).std()
    if x is not None and len(x) > 2 and np.ptp(x) > 0:
        row["adjusted"], row["adjusted_se"] = adjust(x, y, at, statistic)
    return row


def _congestion_weights(results: Results, workload: Floats) -> Floats | None:
    """Weights by problem that also match the published WIP of one overloaded cell."""
    ours = results.simulated.filter(**OVERLOAD).sort("problem")["wip"].to_numpy()
    theirs = published_table("simulation", results.study).filter(**OVERLOAD)["wip_mean"]
    if len(ours) != len(workload) or len(ours) < 4 or theirs.is_empty():
        return None
    return np.linalg.pinv(np.column_stack([np.ones(len(ours)), workload, ours - theirs[0]]))[0]


def published_comparison(results: Results) -> pl.DataFrame:
    ours = results.solved.filter(**REFERENCE).sort("problem")["total_cost"]
    theirs = published_table("solver", results.study).filter(**REFERENCE)["total_cost"]
    x, at = (ours.to_numpy(), theirs[0]) if len(ours) and len(theirs) else (None, np.nan)
    weights = None if x is None else _congestion_weights(results, x - at)
    rows: list[dict[str, Any]] = []
    for name, table, keys, columns in (
        ("solver", results.solved, SOLVED, SOLVER_COLUMNS),
        ("simulation", results.simulated, SIMULATED, SIMULATION_COLUMNS),
    ):
        known = published_table(name, results.study).rows_by_key(keys, named=True, unique=True)
        for levels, cell in table.sort(*keys, "problem").group_by(keys, maintain_order=True):
            for column, (measure, statistic) in columns.items():
                row = {"table": name, **dict(zip(keys, levels, strict=True)), "measure": column}
                row["published"] = known.get(levels, {}).get(column)
                y = cell[measure].cast(pl.Float64).to_numpy()
                if not np.isnan(y).any():
                    usable = column != "cpu_minutes" and x is not None and len(x) == len(y)
                    row |= _cell(x if usable else None, y, at, statistic)
                    if usable and weights is not None and statistic == "mean":
                        row["adjusted_for_congestion"] = (weights * y).sum()
                rows.append(row)
    schema: dict[str, Any] = {"table": pl.String, **results.simulated.select(SIMULATED).schema}
    schema |= {"measure": pl.String} | dict.fromkeys(VALUES, pl.Float64)
    error = 100 * (pl.col("adjusted") - pl.col("published")) / pl.col("published").abs()
    is_reference = [pl.col(key) == level for key, level in REFERENCE.items()]
    return pl.DataFrame(rows, schema).with_columns(
        error_pct=pl.when(pl.col("published") != 0).then(error),
        reference=pl.all_horizontal(
            *is_reference, pl.col("table") == "solver", pl.col("measure") == "total_cost"
        ),
    )


def published_errors(results: Results) -> pl.DataFrame:
    cells = published_comparison(results).drop_nulls("error_pct")
    by_demand = cells.with_columns(pl.col("demand").cast(pl.String))
    size = pl.col("error_pct").abs()
    congestion = (100 * (pl.col("adjusted_for_congestion") / pl.col("published") - 1)).abs()
    return (
        pl.concat([cells.with_columns(demand=pl.lit("all")), by_demand])
        .group_by("table", "measure", "demand", maintain_order=True)
        .agg(
            cells=pl.len(),
            median_error_pct=size.median(),
            largest_error_pct=size.max(),
            largest_after_congestion_pct=congestion.max(),
        )
    )
