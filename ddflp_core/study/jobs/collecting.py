"""Gathers the jobs' files into one table, a few batches at a time."""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

import polars as pl

from ddflp_core.files.results import read_results
from ddflp_core.study.design.cases import Batches
from ddflp_core.study.design.columns import level_columns


def collect(
    groups: Iterable[Batches], problems: int, replications: int, details: bool
) -> Iterator[pl.DataFrame]:
    """In an order that batch sizes do not affect. Details are plans, and measures by period."""
    for group in groups:
        done = 0
        for _, files in itertools.groupby(map(Path, group.files), lambda f: f.name.split("_")[0]):
            table = pl.concat(_read(file, details) for file in files)
            keys = [key for key in ("problem", "replication") if key in table]
            # A batch kept from a larger study may overlap another, or reach past the end.
            table = table.filter(pl.col("problem").is_between(done + 1, problems))
            if "replication" in keys:
                table = table.filter(pl.col("replication") <= replications).unique(keys)
            table = table.sort(keys).with_columns(level_columns(group.labels))
            done = table["problem"][-1]
            yield table


def _read(file: Path, details: bool) -> pl.DataFrame:
    with file.open("rb") as opened:
        schema = pl.read_parquet_schema(opened)
    plain = [name for name, kind in schema.items() if name != "plan" and not kind.is_nested()]
    return read_results(file, None if details else plain)
