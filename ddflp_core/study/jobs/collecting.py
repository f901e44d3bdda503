"""Gathers the jobs' files into one table, a few batches at a time."""

import itertools
import sys
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from ddflp_core.errors import InputError
from ddflp_core.files.provenance import Record, lineage, mixed_versions, provenance
from ddflp_core.files.results import read_provenance, read_results
from ddflp_core.study.design.columns import TYPES
from ddflp_core.study.jobs.tasks import Gathering


def gathered_record(task: Gathering) -> Record:
    """Warns if the parts were made by different versions of a library."""
    cases = {task.folder / file: group.case for group in task.groups for file in group.files}
    made = lineage(_part_record(file, case) for file, case in cases.items())
    made["sources"]["aggregate"] = task.source
    if mixed := mixed_versions(made["parts"]):
        made["warning"] = f"its parts were made by different versions: {'; '.join(mixed)}"
        remedy = "Delete parts/ and this file to make them all with today's."
        print(f"Warning: {task.outputs[0]}: {made['warning']}. {remedy}", file=sys.stderr)
    return provenance(task.settings, fingerprint=task.fingerprint, **made)


def _part_record(file: Path, case: str) -> Record:
    record = read_provenance(file)
    if record.get("case") != case:
        raise InputError(f"{file}: holds the results of another case; delete it")
    return record


def collect(task: Gathering) -> Iterator[pl.DataFrame]:
    """In an order that batch sizes do not affect. Details are plans, and measures by period."""
    problems, replications = task.settings["problems"], task.settings.get("replications", 0)
    details = task.name.endswith("_detail")
    for group in task.groups:
        done, paths = 0, [task.folder / file for file in group.files]
        labels = [pl.lit(level, TYPES[f.kind]).alias(f.column) for f, level in group.levels.items()]
        for _, files in itertools.groupby(paths, lambda file: file.name.split("_")[0]):
            table = pl.concat(_read(file, details) for file in files)
            keys = [key for key in ("problem", "replication") if key in table]
            # A batch kept from a larger study may overlap another, or reach past the end.
            table = table.filter(pl.col("problem").is_between(done + 1, problems))
            if "replication" in keys:
                table = table.filter(pl.col("replication") <= replications).unique(keys)
            table = table.sort(keys).with_columns(labels)
            done = table["problem"][-1]
            yield table


def _read(file: Path, details: bool) -> pl.DataFrame:
    with file.open("rb") as opened:
        schema = pl.read_parquet_schema(opened)
    plain = [name for name, kind in schema.items() if name != "plan" and not kind.is_nested()]
    return read_results(file, None if details else plain)
