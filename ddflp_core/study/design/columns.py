"""The columns that identify a row of results."""

import polars as pl

from ddflp_core.study.design.cases import Levels

FACTORS = ["relocation_cost", "demand", "mix", "duplication"]
SIMULATED = [*FACTORS, "period_length"]
MOVABLE = pl.col("relocation_cost").is_finite()
TYPES = {"demand": pl.Int64, "duplication": pl.Int64}
TEXT = {"mix", "method", "routing"}


def level_columns(levels: Levels) -> list[pl.Expr]:
    return [
        pl.lit(level, pl.String if name in TEXT else TYPES.get(name, pl.Float64)).alias(name)
        for name, level in levels.items()
    ]
