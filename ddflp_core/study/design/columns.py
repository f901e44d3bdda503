"""The columns that identify a row of results."""

import polars as pl

from ddflp_core.study.config.factors import BY_COLUMN
from ddflp_core.study.design.cases import Levels

TYPES = {int: pl.Int64, float: pl.Float64, str: pl.String}


def level_columns(levels: Levels) -> list[pl.Expr]:
    """Of the thesis's factors, and of the names of the method and of any plant."""
    kinds = {name: BY_COLUMN[name].kind if name in BY_COLUMN else str for name in levels}
    return [pl.lit(level, TYPES[kinds[name]]).alias(name) for name, level in levels.items()]
