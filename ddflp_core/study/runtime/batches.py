"""Finds the pieces that `parts/` already holds, and packs the others into batches.

Pieces on disk are kept whatever their size, so that more problems, more replications or another
batch size repeat no work. A piece of replications counts only if its plans are those on disk.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from pydantic import TypeAdapter

from ddflp_core.files.provenance import recorded
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import BenchmarkCase, SimulationCase, SolveCase, fingerprint
from ddflp_core.study.runtime.effort import seconds_of
from ddflp_core.study.runtime.parts import Batch, Key, Piece, Span, entries, is_whole

SECONDS_A_JOB = 20  # some thirty times what a job takes to start
# On few cores jobs are longer, yet short enough to end together, and for a crash to lose little.
JOBS_A_CORE, MOST_SECONDS_A_JOB = 8, 120
STAGES = {SolveCase: "solve", SimulationCase: "simulate", BenchmarkCase: "benchmark"}


def cover(count: int, size: int, existing: Iterable[Span]) -> list[Span]:
    """Return spans from 1 to at least `count`: existing ones, and new ones of up to `size`."""
    waiting, spans, start = sorted(existing, reverse=True), [], 1
    while start <= count:
        reached = []
        while waiting and waiting[-1][0] <= start:
            reached.append(waiting.pop())
        span = max(reached, key=lambda span: span[1], default=(0, 0))
        if span[1] < start:
            span = start, min(start + size - 1, count, waiting[-1][0] - 1 if waiting else count)
        spans.append(span)
        start = span[1] + 1
    return spans


def packed(pieces: Iterable[Piece], seconds: float) -> Iterator[list[Piece]]:
    """Yield the pieces in order, as many at a time as take about these seconds, or else one."""
    batch: list[Piece] = []
    taken = 0.0
    for piece in pieces:
        if batch and taken + seconds_of([piece]) > seconds:
            yield batch
            batch, taken = [], 0.0
        batch.append(piece)
        taken += seconds_of([piece])
    yield batch


class Batches:
    """The parts that a run reads or writes.

    `files` has the part of each piece, and `plans` the fingerprints of each piece that is on disk.
    """

    def __init__(self, results: Path, scripts: Path, cores: float, home: Path) -> None:
        self.results, self.scripts, self.cores, self.home = results, scripts, cores, home
        self.files: dict[Key, Path] = {}
        self.plans: dict[Key, list[str]] = {}
        self._pieces: dict[Path, list[Piece]] = defaultdict(list)
        self._spans: dict[tuple[str, Span | None], set[Span]] = defaultdict(set)
        self._damaged: dict[Path, list[Path]] = {}

    def plan_pieces(self, study: Study, case: SolveCase) -> list[Piece]:
        """Return pieces that cover the study's problems."""
        self._read_folder(case)
        spans = cover(study.problems, study.problems_per_job, self._spans[case.name, None])
        return [Piece(case, span) for span in spans]

    def replication_pieces(self, study: Study, case: SimulationCase) -> list[Piece]:
        """Return pieces that cover the study's problems and replications."""
        pieces = []
        for plans in self.plan_pieces(study, case.solved):
            self._read_folder(case)
            done = self._spans[case.name, plans.problems]
            spans = cover(study.replications, study.replications_per_job, done)
            pieces += [Piece(case, plans.problems, span) for span in spans]
        return pieces

    def add(self, pieces: Iterable[Piece]) -> None:
        """Give a batch to each piece that no part holds yet."""
        alike: dict[tuple[Path, Span, Span], dict[Key, Piece]] = defaultdict(dict)
        for piece in pieces:
            folder = self._read_folder(piece.case)
            if piece.key not in self.files:
                alike[folder, piece.problems, piece.replications][piece.key] = piece
        share = sum(seconds_of(each.values()) for each in alike.values()) / JOBS_A_CORE / self.cores
        seconds = max(SECONDS_A_JOB, min(share, MOST_SECONDS_A_JOB))
        for (folder, (first, last), _), missing in alike.items():
            for batch in packed(missing.values(), seconds):
                name = f"p{first}-{last}_{fingerprint([piece.key for piece in batch])}.parquet"
                for piece in batch:
                    self._place(piece, folder / name)

    def batch(self, file: Path) -> Batch | None:
        """Return the job that writes this part, if the run has a use for it."""
        if not (pieces := self._pieces.get(file)):
            return None
        read = [piece.solved.key for piece in pieces if isinstance(piece.case, SimulationCase)]
        script = self.scripts / f"{STAGES[type(pieces[0].case)]}.py"
        return Batch(script, pieces, {key: self.files[key] for key in read}, self.home)

    def damaged_beside(self, files: Iterable[Path]) -> list[Path]:
        """Return the damaged parts in the folders of these parts."""
        return [
            part for folder in {file.parent for file in files} for part in self._damaged[folder]
        ]

    def _place(self, piece: Piece, file: Path) -> None:
        self.files[piece.key] = file
        self._pieces[file].append(piece)
        self._spans[piece.case.name, None].add(piece.problems)
        self._spans[piece.case.name, piece.problems].add(piece.replications)

    def _read_folder(self, case: SolveCase | SimulationCase | BenchmarkCase) -> Path:
        """Return the folder of a case's parts, having taken note of those that are in it."""
        folder = self.results / "parts" / case.folder
        if folder not in self._damaged:
            parts = sorted(folder.glob("[!.]*.parquet"))
            self._damaged[folder] = [part for part in parts if not is_whole(part)]
            reader, cases = TypeAdapter(type(case)), {}
            for part in (part for part in parts if part not in self._damaged[folder]):
                for (name, *spans), entry in entries(recorded(part)).items():
                    if name not in cases:
                        cases[name] = reader.validate_python(entry["settings"])
                    self._note(Piece(cases[name], *spans), part, entry["plans"])
        return folder

    def _note(self, piece: Piece, part: Path, plans: list[str]) -> None:
        is_simulated = isinstance(piece.case, SimulationCase)
        is_stale = is_simulated and self.plans.get(piece.solved.key) != plans
        if piece.key not in self.files and not is_stale:
            self._place(piece, part)
            self.plans[piece.key] = plans
