"""The columns that identify a row of results."""

import polars as pl

from ddflp_core.study.design.cases import Levels

TYPES = {int: pl.Int64, float: pl.Float64, str: pl.String}


def level_columns(levels: Levels) -> list[pl.Expr]:
    """Of the thesis's factors, among which only a period length can be None."""
    return [
        pl.lit(level, pl.Float64 if level is None else TYPES[type(level)]).alias(name)
        for name, level in levels.items()
    ]
