"""The jobs of a study, each named by the file that it writes under `parts/`.

A case has a folder and each batch a file. Batches already on disk are kept whatever their size, so
more problems, more replications or another batch size never repeat work.
"""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ddflp_core.study.config.factors import Factor, Level
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import SimulationCase, SolveCase
from ddflp_core.study.design.grid import cells

Span = tuple[int, int]


@dataclass(frozen=True)
class Batches:
    """A case's files within the results folder, and the further factors' columns for its rows."""

    case: str
    files: list[str]
    levels: dict[Factor, Level]


def cover(count: int, size: int, existing: Iterable[Span]) -> list[Span]:
    """Spans from 1 to at least `count`: existing ones, and new ones of up to `size` between."""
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


class Parts:
    """`solve_cases` and `simulation_cases` have, by name, each case that has been listed."""

    def __init__(self, folder: Path, scripts: Path) -> None:
        self.folder, self.scripts = folder, scripts
        self.solve_cases: dict[str, SolveCase] = {}
        self.simulation_cases: dict[str, SimulationCase] = {}

    def plans(self, study: Study) -> list[Batches]:
        factors = [factor for factor in study.levels if factor.affects(*study.methods)]
        groups = {}
        for cell in cells(study, self.scripts):
            case = cell.case.solved
            levels = {f: cell.levels[f] if f.affects(case.method) else None for f in factors}
            if (key := (case.name, *levels.values())) not in groups:
                files = [plan_file(case.name, span) for span in self._problems(study, case)]
                groups[key] = Batches(case.name, files, levels)
        return list(groups.values())

    def replications(self, study: Study) -> list[Batches]:
        groups = []
        for cell in cells(study, self.scripts):
            self.simulation_cases[cell.case.name] = cell.case
            folder, files = f"parts/replications/{cell.case.name}", []
            existing = _on_disk(self.folder / folder)
            for problems in self._problems(study, cell.case.solved):
                done = existing.get(f"p{problems}_n", [])
                spans = cover(study.replications, study.replications_per_job, done)
                files += [f"{folder}/p{problems}_n{a}-{b}.parquet" for a, b in spans]
            levels = {factor: cell.levels.get(factor) for factor in study.levels}
            groups.append(Batches(cell.case.name, files, levels))
        return groups

    def _problems(self, study: Study, case: SolveCase) -> list[str]:
        self.solve_cases[case.name] = case
        existing = _on_disk(self.folder / "parts/plans" / case.name).get("p", [])
        return [f"{a}-{b}" for a, b in cover(study.problems, study.problems_per_job, existing)]


def plan_file(case: str, problems: str) -> str:
    return f"parts/plans/{case}/p{problems}.parquet"


def _on_disk(folder: Path) -> dict[str, list[Span]]:
    """The spans that end the file names, by what comes before them."""
    spans: dict[str, list[Span]] = {}
    for name in os.listdir(folder) if folder.is_dir() else []:  # noqa: PTH208
        if match := re.fullmatch(r"(.*[pn])(\d+)-(\d+)\.parquet", name):
            spans.setdefault(match[1], []).append((int(match[2]), int(match[3])))
    return spans


def files_of(groups: Iterable[Batches]) -> list[str]:
    return [file for group in groups for file in group.files]
