"""The thesis's headline findings, recomputed with intervals across problems."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from ddflp_core.intervals import change_pct, mean_interval
from ddflp_core.model.arrays import Floats
from ddflp_core.study.config.factors import SIMULATED, SOLVED
from ddflp_core.study.results import Results
from ddflp_core.study.tables.published import published_table
from ddflp_core.study.tables.thesis import SIMULATION_COLUMNS, SOLVER_COLUMNS


@dataclass(frozen=True, eq=False)
class Finding:
    """A mean over cells: of a column or, with `level`, of its change from DL1 to that level."""

    text: str
    stated: float
    table: str
    column: str
    cells: pl.Expr
    level: int = 0
    relative: bool = True

    def estimate(self, base: Floats, changed: Floats) -> tuple[float, float, float]:
        """With its interval, from values by [problem, cell]."""
        if self.level and self.relative:
            return change_pct(base, changed)
        by_problem = (changed - base if self.level else base).mean(axis=1)
        return float(by_problem.mean()), *mean_interval(by_problem)


ALL, R = pl.col("demand") > 0, pl.col("relocation_cost")
OVERLOADED = (pl.col("demand") == 400) & (pl.col("period_length") < 6000)
MOVING, STATIC = R.is_finite() & ~OVERLOADED, R.is_infinite() & ~OVERLOADED
GAP = "deviation_pct_abs_mean"
FINDINGS = [
    Finding("Model cost, DL1 to DL8 (%)", -27, "solver", "total_cost", ALL, 8),
    Finding("Simulated cost, DL1 to DL8, finite r (%)", -23, "simulation", "total_cost", MOVING, 8),
    Finding("Simulated cost, DL1 to DL8, static (%)", -29, "simulation", "total_cost", STATIC, 8),
    Finding("WIP, DL1 to DL4 (%)", 42, "simulation", "wip_mean", MOVING, 4),
    Finding("WIP, DL1 to DL8 (%)", 112, "simulation", "wip_mean", MOVING, 8),
    Finding("Improvement on the initial layout (%)", 17, "solver", "improvement_total_pct", ALL),
    Finding("Model against simulation, 200x2 and 400x3 (%)", 3.32, "simulation", GAP, ~OVERLOADED),
    Finding("Model against simulation, 400x2 (%)", 7.48, "simulation", GAP, OVERLOADED),
    *(
        Finding(
            f"Added machine relocations, DL1 to DL8, r = {r}",
            stated,
            "solver",
            "machine_relocations_mean",
            R.eq(r),
            8,
            relative=False,
        )
        for r, stated in ((1, 207), (15, 110), (50, 43))
    ),
]


def headlines(results: Results) -> pl.DataFrame:
    """`published_same_cells` is the thesis's value over just the cells that this study has."""
    numbers = ["published", "published_same_cells", "ours", "low", "high"]
    schema = {"finding": pl.String, **dict.fromkeys(numbers, pl.Float64), "cells": pl.Int64}
    return pl.DataFrame([_row(finding, results) for finding in FINDINGS], schema)


def _row(finding: Finding, results: Results) -> dict[str, Any]:
    ours, keys, columns = results.solved, SOLVED, SOLVER_COLUMNS
    if finding.table == "simulation":
        ours, keys, columns = results.simulated, SIMULATED, SIMULATION_COLUMNS
    theirs = published_table(finding.table, results.study).filter(finding.cells)
    cells = ours.select(*keys, "problem", value=columns[finding.column][0]).join(
        theirs.select(*keys, theirs=finding.column), keys
    )
    others = [key for key in keys if key != "duplication"] if finding.level else keys
    base = cells.filter(duplication=1) if finding.level else cells
    changed = cells.filter(duplication=finding.level) if finding.level else cells
    pairs = base.join(changed, [*others, "problem"]).sort("problem", *others)
    row: dict[str, Any] = {"finding": finding.text, "published": finding.stated, "cells": 0}
    if pairs.is_empty():
        return row
    a, b, c, d = (
        pairs[name].to_numpy().astype(float).reshape(pairs["problem"].n_unique(), -1)
        for name in ("value", "value_right", "theirs", "theirs_right")
    )
    row |= {"published_same_cells": finding.estimate(c[:1], d[:1])[0], "cells": a.shape[1]}
    return row | dict(zip(("ours", "low", "high"), finding.estimate(a, b), strict=True))
