"""The files of a results folder, and the task behind each. Names are relative to the folder."""

from collections.abc import Container
from dataclasses import asdict
from functools import cache
from pathlib import Path

from ddflp_core.sources import source_digest
from ddflp_core.study import catalogue
from ddflp_core.study.config.levels import resolved_settings
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import SimulationCase, SolveCase
from ddflp_core.study.design.grid import family
from ddflp_core.study.design.variants import study_behind
from ddflp_core.study.jobs.benchmark_jobs import BenchmarkCase, benchmark_cases
from ddflp_core.study.jobs.parts import Batches, Parts
from ddflp_core.study.jobs.tasks import Derivation, Gathering

STUDY_RESULTS = "solutions", "replications", "routing_gap", "tradeoff", "dilemma"


class Outputs:
    def __init__(self, study: Study, folder: Path, scripts: Path) -> None:
        self.study, self.folder, self.scripts = study, folder, scripts
        self._parts = Parts(folder, scripts)
        # Kept for the whole run, so that the parts that it writes do not change its batches.
        self.gathering = cache(self._gathering)
        self.benchmark_cases = cache(self._benchmark_cases)

    def solve_case(self, name: str) -> SolveCase:
        self._list_until(name, self._parts.solve_cases)
        return self._parts.solve_cases[name]

    def simulation_case(self, name: str) -> SimulationCase:
        self._list_until(name, self._parts.simulation_cases)
        return self._parts.simulation_cases[name]

    def _list_until(self, name: str, cases: Container[str]) -> None:
        """A cluster's job is asked for a part alone, with no result file above it."""
        for result in STUDY_RESULTS:
            if name not in cases:
                self.gathering(result)

    def _benchmark_cases(self, target: str) -> dict[str, BenchmarkCase]:
        cases = benchmark_cases(self.study, target, self._source("benchmark"))
        return {case.name: case for case in cases}

    def _gathering(self, name: str) -> Gathering:
        study, source = study_behind(name, self.study), self._source("aggregate")
        if name in {"benchmark", "tuning"}:
            cases, source = self.benchmark_cases(name), self._source("aggregate_benchmark")
            groups = [Batches(case, [f"parts/{name}/{case}.parquet"], {}) for case in cases]
        elif name.startswith("solutions"):
            groups = self._parts.plans(study)
        else:
            groups = self._parts.replications(study)
        return Gathering(self.folder, name, groups, resolved_settings(study, name), source)

    def problem_list(self) -> Derivation:
        options = asdict(family(self.study)) | {"problems": self.study.problems}
        products = ["tables/problems.csv"]
        return Derivation(self.folder, "problems", [], products, options, self._source("generate"))

    def table(self, name: str) -> Derivation:
        inputs = catalogue.table(name).files
        products = [f"tables/{name}.csv"]
        return Derivation(self.folder, name, inputs, products, {}, self._source("tabulate"))

    def figure(self, name: str) -> Derivation:
        inputs, options = catalogue.figure(name).files, {"titles": self.study.figure_titles}
        products = [f"figures/{name}.{kind}" for kind in ("png", "pdf")]
        return Derivation(self.folder, name, inputs, products, options, self._source("plot"))

    def left_over(self, study: Study, check_results: bool) -> list[str]:
        """The study's files that are of other settings, or of levels that it no longer has."""
        results = [name for name in STUDY_RESULTS if (self.folder / f"{name}.parquet").exists()]
        found = [
            f"{n}.parquet" for n in results if check_results and not self.gathering(n).is_current()
        ]
        for kind, suffix, wanted, task in (
            ("tables", "csv", catalogue.study_tables(study), self.table),
            ("figures", "png", catalogue.study_figures(study), self.figure),
        ):
            for file in sorted(self.folder.glob(f"{kind}/*.{suffix}")):
                if file.stem in wanted:
                    writer = task(file.stem)
                    is_stale = not writer.is_current() or not set(writer.inputs).isdisjoint(found)
                else:
                    is_stale = catalogue.depends_on_levels(file.stem)
                found += [f"{kind}/{file.name}"] * is_stale
        return found

    def _source(self, stage: str) -> str:
        return source_digest(self.scripts / f"{stage}.py")
