"""The jobs of a study, each named by the file that it writes under `parts/`.

A case has a folder and each batch a file. Batches already on disk are kept whatever their size, so
more problems, more replications or another batch size never repeat work.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

from ddflp_core.choices import Routing
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import Batches, SimulationCase, SolveCase
from ddflp_core.study.design.grid import simulation_cases

Span = tuple[int, int]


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


def span_of(text: str) -> range:
    first, last = text.split("-")
    return range(int(first), int(last) + 1)


class Parts:
    def __init__(self, study: Study) -> None:
        self.study, self.root = study, Path(study.results_dir, "parts")
        self.main = [case for method in study.methods for case in simulation_cases(study, method)]
        self.by_routing = {
            routing: simulation_cases(study, study.lead_method, routing)
            for routing in get_args(Routing)
        }
        self.by_wip_factor: dict[float | None, list[SimulationCase]] = {
            None: simulation_cases(study, "dsalab", "layout")
        }
        self.by_wip_factor |= {
            factor: simulation_cases(study, "auto", "layout", factor)
            for factor in study.tradeoff.wip_factor
        }
        groups = self.main, *self.by_routing.values(), *self.by_wip_factor.values()
        self.simulation_case = {case.name: case for group in groups for case in group}
        self.solve_case = {c.solved.name: c.solved for c in self.simulation_case.values()}
        self._problems: dict[str, list[Span]] = {}

    def batches(self, result: str) -> list[Batches]:
        """What goes into the result file of that name."""
        if result.startswith("solutions"):
            return self.plans(self.main)
        if result.startswith("replications"):
            return self.replications(self.main)
        groups: dict[Any, list[SimulationCase]] = self.by_wip_factor
        label = "wip_factor"
        if result == "routing_gap":
            groups, label = self.by_routing, "routing"
        labelled = (self.replications(cases, **{label: key}) for key, cases in groups.items())
        return [batches for group in labelled for batches in group]

    def plan_file(self, case: str, problems: str) -> str:
        return str(self.root / "plans" / case / f"p{problems}.parquet")

    def plans(self, cases: Iterable[SimulationCase]) -> list[Batches]:
        solved = {case.solved.name: case.solved for case in cases}
        return [
            Batches([self.plan_file(name, span) for span in self._problem_spans(case)], {})
            for name, case in solved.items()
        ]

    def replications(self, cases: Iterable[SimulationCase], **labels: Any) -> list[Batches]:
        study, groups = self.study, []
        for case in cases:
            folder, files = self.root / "replications" / case.name, []
            existing = _on_disk(folder)
            for problems in self._problem_spans(case.solved):
                spans = cover(
                    study.replications,
                    study.replications_per_job,
                    existing.get(f"p{problems}_n", []),
                )
                files += [f"{folder}/p{problems}_n{a}-{b}.parquet" for a, b in spans]
            groups.append(Batches(files, labels))
        return groups

    def _problem_spans(self, case: SolveCase) -> list[str]:
        if case.name not in self._problems:
            existing = _on_disk(self.root / "plans" / case.name).get("p", [])
            spans = cover(self.study.problems, self.study.problems_per_job, existing)
            self._problems[case.name] = spans
        return [f"{first}-{last}" for first, last in self._problems[case.name]]


def _on_disk(folder: Path) -> dict[str, list[Span]]:
    """The spans that end the file names, by what comes before them."""
    spans: dict[str, list[Span]] = {}
    for name in os.listdir(folder) if folder.is_dir() else []:  # noqa: PTH208
        if match := re.fullmatch(r"(.*[pn])(\d+)-(\d+)\.parquet", name):
            spans.setdefault(match[1], []).append((int(match[2]), int(match[3])))
    return spans


def files_of(groups: Iterable[Batches]) -> list[str]:
    return [file for group in groups for file in group.files]
