"""The files under `parts/`. Each holds a batch of pieces, and has its checksum beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddflp_core.files.atomic import write_text
from ddflp_core.files.provenance import Record, checksum, lineage, provenance
from ddflp_core.study.design.cases import settings_of

if TYPE_CHECKING:
    import polars as pl

Span = tuple[int, int]  # the first number and the last
Key = tuple[str, Span, Span]


@dataclass(frozen=True)
class Piece:
    """The rows of one case, for a span of problems and a span of replications."""

    case: Any
    problems: Span = (1, 1)
    replications: Span = (1, 1)

    @property
    def key(self) -> Key:
        return self.case.name, self.problems, self.replications

    @property
    def solved(self) -> "Piece":
        """The plans that a piece of replications simulates."""
        return Piece(self.case.solved, self.problems)


@dataclass(frozen=True)
class Batch:
    """A job's pieces. `files` has the part that holds each piece of plans that it reads.

    `home` is the study's folder, from which the paths of functions and plants lead.
    """

    script: Path
    pieces: list[Piece]
    files: dict[Key, Path] = field(default_factory=dict)
    home: Path = Path()

    @property
    def source(self) -> str:
        return str(self.pieces[0].case.source)


def numbers(span: Span) -> range:
    return range(span[0], span[1] + 1)


def entries(record: Record) -> dict[Key, Record]:
    """Return what a part's record says of each of its pieces."""
    keys = (entry["key"] for entry in record["pieces"])
    spans = ((case, tuple(problems), tuple(runs)) for case, problems, runs in keys)
    return dict(zip(spans, record["pieces"], strict=True))


def write_part(
    name: str,
    batch: Batch,
    done: Sequence[tuple["pl.DataFrame", Sequence[str]]],
    stage: str,
    solvers: Mapping[str, str] = {},
) -> None:
    """Write what is done of each piece: its rows, and the fingerprint of each problem's plan."""
    import polars as pl  # not at the top, since the process that plans the jobs needs none

    from ddflp_core.files.results import write_results

    path, pieces, first = Path(name), [], 0
    for piece, (table, plans) in zip(batch.pieces, done, strict=True):
        entry = {"key": piece.key, "settings": settings_of(piece.case), "plans": plans}
        pieces.append(entry | {"rows": [first, len(table)]})
        first += len(table)
    made = lineage(map(part_record, dict.fromkeys(batch.files.values())))
    made["sources"][stage] = batch.source
    record = provenance({}, stage=stage, pieces=pieces, **made)
    record["versions"] = {**record["versions"], **solvers}
    write_results(path, pl.concat(table for table, _ in done), record)
    write_text(path.with_suffix(".sha256"), checksum(path))


@cache
def part_record(path: Path) -> Record:
    """Return the record of a part that a job reads."""
    from ddflp_core.files.results import read_provenance

    return read_provenance(path)


def read_piece(files: Mapping[Key, Path], piece: Piece) -> tuple["pl.LazyFrame", list[str]]:
    """Return the rows of a piece, and the fingerprints of its plans."""
    import polars as pl

    path = files[piece.key]
    entry = entries(part_record(path))[piece.key]
    rows = pl.scan_parquet(path, glob=False, hive_partitioning=False).slice(*entry["rows"])
    return rows, entry["plans"]


def is_whole(part: Path) -> bool:
    """Return whether a part has the checksum that was written with it."""
    try:
        return part.with_suffix(".sha256").read_bytes().strip() == checksum(part).encode()
    except OSError:
        return False
