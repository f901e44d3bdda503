"""Gathers pieces into a result file, with one batch of problems in memory at a time."""

import itertools
import sys
from collections.abc import Iterator

import polars as pl

from ddflp_core.files.provenance import Record, lineage, mixed_versions, provenance
from ddflp_core.study.design.cases import SimulationCase
from ddflp_core.study.design.columns import TYPES
from ddflp_core.study.design.functions import Function
from ddflp_core.study.design.plants import PlantSetting
from ddflp_core.study.runtime.parts import Piece, part_record, read_piece
from ddflp_core.study.runtime.tasks import Gathering


def gathered_record(task: Gathering) -> Record:
    """Return the file's record. Warn if its parts were made by different versions of a library."""
    made = lineage(map(part_record, dict.fromkeys(task.files.values())))
    made["sources"]["aggregate"] = task.source
    made["sources"] |= _own_sources(task)
    made["plans"] = task.plans((p, read_piece(task.files, p)[1]) for p in task.pieces)
    if mixed := mixed_versions(made["parts"]):
        made["warning"] = f"its parts were made by different versions: {'; '.join(mixed)}"
        remedy = "Delete parts/ and this file to make them all with today's."
        print(f"Warning: {task.name}.parquet: {made['warning']}. {remedy}", file=sys.stderr)
    record = provenance(task.settings, fingerprint=task.fingerprint, **made)
    if solvers := {maker["versions"].get("cbc") for maker in made["parts"]} - {None}:
        record["versions"] = record["versions"] | {"cbc": " and ".join(sorted(solvers))}
    return record


def _own_sources(task: Gathering) -> dict[str, str]:
    """Return the fingerprint of each of the user's functions and plants that the file rests on."""
    cases = [group.pieces[0].case for group in task.groups]
    cases += [case.solved for case in cases if isinstance(case, SimulationCase)]
    parts = [part for case in cases for part in vars(case).values()]
    sources = {f"function {p.name}": p.code for p in parts if isinstance(p, Function)}
    return sources | {f"plant {p.name}": p.content for p in parts if isinstance(p, PlantSetting)}


def gathered_rows(task: Gathering) -> Iterator[pl.DataFrame]:
    """Yield the rows in an order that batch sizes do not affect."""
    for group in task.groups:
        labels = [pl.lit(level, TYPES[f.kind]).alias(f.column) for f, level in group.levels.items()]
        done = 0
        for (_, last), pieces in itertools.groupby(group.pieces, lambda piece: piece.problems):
            table = pl.concat(_read(task, piece) for piece in pieces)
            # A piece that is kept from a larger study may overlap another, or reach past the end.
            if "problem" in table:
                keys = [key for key in ("problem", "replication") if key in table]
                within = [pl.col(key) <= task.settings[f"{key}s"] for key in keys]
                table = table.filter(pl.col("problem") > done, *within).unique(keys).sort(keys)
            done = last
            yield table.with_columns(labels)


def _read(task: Gathering, piece: Piece) -> pl.DataFrame:
    """Return a piece's rows. Only the detailed files get the plans and the measures by period."""
    rows = read_piece(task.files, piece)[0]
    details = [name for name, kind in rows.collect_schema().items() if kind.is_nested()]
    if not task.name.endswith("_detail"):
        rows = rows.drop("plan", *details, strict=False)
    return rows.collect()
