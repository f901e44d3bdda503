"""The task behind each file of a results folder, and whether the file is current."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path

from ddflp_core.errors import InputError
from ddflp_core.files.provenance import Record, is_intact, recorded
from ddflp_core.sources import source_digest
from ddflp_core.study import catalogue
from ddflp_core.study.config.levels import resolved_settings
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import SimulationCase
from ddflp_core.study.design.grid import cells, family, simulated_cells
from ddflp_core.study.design.instances import benchmark_cases
from ddflp_core.study.design.variants import GENERATED_ONLY, study_behind
from ddflp_core.study.runtime.batches import Batches
from ddflp_core.study.runtime.parts import Batch, Piece
from ddflp_core.study.runtime.tasks import Derivation, Derivations, Gathering, Rows, agree

STUDY_RESULTS = "solutions", "replications", "routing_gap", "tradeoff", "dilemma"
BENCHMARKS = "benchmark", "tuning"
Task = Batch | Gathering | Derivations


class Outputs:
    """A results folder as it stands now.

    `style` is the text of the study's matplotlibrc, and `archived` the study of result files that
    were made elsewhere. `home` is the study's folder.
    """

    def __init__(
        self,
        study: Study,
        style: str,
        folder: Path,
        scripts: Path,
        cores: float,
        archived: Study | None = None,
        home: Path = Path(),
    ) -> None:
        self._shown = archived or study
        self.study, self.style, self.folder, self.scripts = study, style, folder, scripts
        self.home, self.batches = home, Batches(folder, scripts, cores, home)
        self.gathering = cache(self._gathering)
        self._due: set[Path] = set()  # the parts that an outdated result file lacks

    @property
    def study_results(self) -> list[str]:
        """The result files that the study can have, but for those of benchmarks."""
        return [
            name for name in STUDY_RESULTS if not (self.study.plants and name in GENERATED_ONLY)
        ]

    def batch(self, name: str) -> Batch:
        """Return the job of a part, which may be asked for alone, with no result file above it."""
        file, results = self.folder / name, [*self.study_results, *BENCHMARKS]
        while not (batch := self.batches.batch(file)):
            if not results:
                raise InputError(f"{file}: is no part of this study")
            self.gathering(results.pop(0))
        return batch

    def _gathering(self, name: str) -> Gathering:
        study = study_behind(name, self.study)
        groups = list(self._rows(name, study))
        pieces = [piece for group in groups for piece in group.pieces]
        self.batches.add(_plans_of(pieces))
        self.batches.add(pieces)
        files = {piece.key: self.batches.files[piece.key] for piece in pieces}
        settings = resolved_settings(study, name)
        return Gathering(*self._code("aggregate"), name, groups, files, settings)

    def _rows(self, name: str, study: Study) -> Iterator[Rows]:
        if name in BENCHMARKS:
            cases = benchmark_cases(study, name, self._code("benchmark")[1], self.home)
            yield from (Rows([Piece(case)], {}) for case in cases)
        elif name.startswith("solutions"):
            factors, groups = [f for f in study.levels if f.affects(*study.methods)], {}
            for cell in cells(study, self.scripts, self.home):
                case = cell.case.solved
                levels = {f: cell.levels[f] if f.affects(case.method) else None for f in factors}
                groups[case.name, *levels.values()] = case, levels
            for case, levels in groups.values():
                yield Rows(self.batches.plan_pieces(study, case), levels)
        else:
            for cell in simulated_cells(cells(study, self.scripts, self.home), self.home):
                levels = {factor: cell.levels.get(factor) for factor in study.levels}
                yield Rows(self.batches.replication_pieces(study, cell.case), levels)

    def derivations(self, kind: str, names: Sequence[str], other: str = "") -> Derivations:
        """Return the job of some tables or figures, in the study's formats or in one other."""
        script, source = self._code("plot" if kind == "figures" else "tabulate")
        options = {"titles": self.study.figure_titles, "style": self.style}
        tasks = []
        for name in names:
            *products, record = catalogue.files(kind, name, self.study, other)
            inputs, used = catalogue.item(kind, name).files, options if kind == "figures" else {}
            tasks.append(Derivation(self.folder, name, inputs, products, record, used, source))
        return Derivations(script, source, tasks)

    def problem_list(self) -> Derivations:
        script, source = self._code("generate")
        *products, record = catalogue.files("tables", "problems", self.study)
        options = asdict(family(self._shown)) | {"problems": self._shown.problems}
        task = Derivation(self.folder, "problems", [], products, record, options, source)
        return Derivations(script, source, [task])

    def _code(self, stage: str) -> tuple[Path, str]:
        script = self.scripts / f"{stage}.py"
        return script, source_digest(script)

    def outdated(self, task: Task) -> list[Path]:
        """Return the files to make again for a task, even if they are there: none, if current."""
        if isinstance(task, Derivations):
            return [self.folder / each.record for each in task.tasks if not each.is_current()]
        if isinstance(task, Batch):
            return list(self._due & {self.batches.files[task.pieces[0].key]})
        if self._is_current(task):
            return []
        self._due |= (missing := self._missing(task))
        return [self.folder / f"{task.name}.parquet", *missing]

    def damaged(self, task: Gathering) -> list[Path]:
        """Return the result file if it is damaged, and such parts as may have held its pieces."""
        result = self.folder / f"{task.name}.parquet"
        parts = sorted(self.batches.damaged_beside(self._missing(task)))
        return [result, *parts] if result.exists() and not is_intact(result) else parts

    def _missing(self, task: Gathering) -> set[Path]:
        keys = (piece.key for piece in [*task.pieces, *_plans_of(task.pieces)])
        return {self.batches.files[key] for key in keys if key not in self.batches.plans}

    def _is_current(self, task: Gathering) -> bool:
        """A result file needs all of its pieces on disk or, to save the space, none."""
        record, stored = self._record(task.name), self.batches.plans
        kept = {key in stored for key in task.files}
        if record.get("fingerprint") != task.fingerprint or len(kept) > 1 or self.damaged(task):
            return False
        pieces = _plans_of(task.pieces) or task.pieces
        plans = task.plans((piece, stored[piece.key]) for piece in pieces if piece.key in stored)
        solutions = self._record("solutions")
        if solutions.get("settings", {}).get("problems") == task.settings.get("problems"):
            plans = solutions.get("plans", {}) | plans  # the last trace of deleted parts
        return agree(record["plans"], plans)

    def _record(self, result: str) -> Record:
        try:
            return recorded(self.folder / f"{result}.parquet")
        except InputError:
            return {}

    def stale_files(self, results: Sequence[str]) -> list[str]:
        """Return those of these result files that are not current, and such tables and figures."""
        found = [
            f"{name}.parquet"
            for name in results
            if (self.folder / f"{name}.parquet").exists() and self._is_stale(name)
        ]
        tasks = {task.record: task for task in self._derivations_on_disk()}.values()
        return found + [
            next(name for name in task.products if (self.folder / name).exists())
            for task in tasks
            if not task.is_current() or set(task.inputs) & set(found)
        ]

    def _is_stale(self, result: str) -> bool:
        try:
            return bool(self.outdated(self.gathering(result)))
        except InputError:  # today's settings cannot make it
            return True

    def _derivations_on_disk(self) -> Iterator[Derivation]:
        for kind in catalogue.KINDS:
            for file in sorted(self.folder.glob(f"{kind}/*.*")):
                name, suffix = f"{kind}/{file.name}", file.suffix[1:]
                if name in catalogue.files("tables", "problems", self.study):
                    yield from self.problem_list().tasks
                elif catalogue.has(kind, file.stem):
                    is_usual = name in catalogue.files(kind, file.stem, self.study)
                    if is_usual or suffix in catalogue.other_formats(kind, self.study):
                        other = "" if is_usual else suffix
                        yield from self.derivations(kind, [file.stem], other).tasks


def _plans_of(pieces: Sequence[Piece]) -> list[Piece]:
    return [piece.solved for piece in pieces if isinstance(piece.case, SimulationCase)]
