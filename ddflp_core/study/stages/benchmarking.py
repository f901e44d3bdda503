"""A benchmark job: the runs of one method on one instance."""

import math
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from ddflp_core.errors import InputError
from ddflp_core.files.benchmark_file import chart_plant, read_benchmark
from ddflp_core.files.provenance import checksum
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Plant
from ddflp_core.options import Budget, SolveOptions
from ddflp_core.randomness import derive_seed, stream
from ddflp_core.search.auto.method import run_auto
from ddflp_core.search.budget import default_moves
from ddflp_core.search.exact import MOST_LAYOUTS, run_exact
from ddflp_core.search.thesis.method import run_thesis_method
from ddflp_core.search.thesis.schedule import thesis_schedule
from ddflp_core.study.design.cases import BenchmarkCase
from ddflp_core.study.design.functions import Function, blamed, loaded
from ddflp_core.study.stages.custom import run_custom_method

EFFORTS = 1 / 64, 1 / 8, 1.0
COLUMNS: dict[str, Any] = {
    **{"instance": pl.String, "generated": pl.Boolean, "method": pl.String},
    **dict.fromkeys(["departments", "periods", "seed", "moves", "moves_per_level"], pl.Int64),
    **dict.fromkeys(["last_best", "last_uphill", "last_downhill"], pl.Int64),
    **dict.fromkeys(["effort", "cooling", "best_known", "cost", "start_cost"], pl.Float64),
    **dict.fromkeys(["seconds", "start_seconds"], pl.Float64),
}


def generate_instance(departments: int, periods: int, rng: np.random.Generator) -> Plant:
    """In the manner of Balakrishnan and Cheng (2000): dense flows, and a few busy departments."""
    rows = max(k for k in range(1, math.isqrt(departments) + 1) if departments % k == 0)
    charts = rng.random((periods, departments, departments)) * (1 - np.eye(departments))
    for chart in charts:
        chart[rng.choice(departments, rng.integers(1, 4), replace=False)] *= 5
        chart *= 1200 * departments / chart.sum()
    distances = Floor.from_grid(Grid(departments // rows, rows)).distances
    return chart_plant(distances, charts.round(), rng.uniform(500, 1000, departments).round())


def run_case(case: BenchmarkCase, home: Path = Path()) -> pl.DataFrame:
    instance, rows = case.instance, []
    if instance.path:
        plant = read_benchmark(Path(instance.path))
        if checksum(Path(instance.path)) != instance.content:
            raise InputError(f"{instance.path}: was edited during the run; start it again")
    else:
        rng = stream(case.seed, "instance", instance.name)
        plant = generate_instance(instance.departments, instance.periods, rng)
    variants: list[dict[str, Any]] = [{"effort": effort} for effort in EFFORTS]
    if case.cooling:
        variants = [
            {"effort": 1.0, "cooling": case.cooling, "moves_per_level": n}
            for n in case.moves_per_level
        ]
    elif case.function:
        variants = variants[-1:]  # it has no budget to vary
    elif case.method == "exact":
        variants = variants[-1:] if math.factorial(instance.departments) <= MOST_LAYOUTS else []
    fixed = asdict(instance) | {"instance": instance.name, "generated": not instance.path}
    for variant in variants:
        for number in range(1, case.seeds + 1):
            seed = derive_seed(case.seed, "benchmark", instance.name, number)
            if case.function:
                found = _run_custom(
                    plant, case.function, seed, f"seed {number} of {instance.name}", home
                )
            else:
                found = _run(plant, case, seed, **variant)
            rows.append(fixed | variant | {"seed": number} | found)
    return pl.DataFrame(rows, COLUMNS)


def _run_custom(
    plant: Plant, method: Function, seed: int, where: str, home: Path
) -> dict[str, Any]:
    with loaded(method, home) as solve, blamed(method, "method", where):
        plan = run_custom_method(solve, method.name, plant, seed, "highs")
    return {"method": method.name, "cost": plan.cost.total, "seconds": plan.seconds}


def _run(
    plant: Plant, case: BenchmarkCase, seed: int, effort: float, **changes: Any
) -> dict[str, Any]:
    effort, row = effort * case.effort, {}
    options = SolveOptions(method=case.method, seed=seed, capacity="peak")
    if case.method == "auto":
        moves = default_moves(plant.duplicates, plant.periods, routes=False)
        plan = run_auto(plant, replace(options, budget=Budget(max(1, round(effort * moves)))))
    elif case.method == "exact":
        plan = run_exact(plant, options)
    else:
        schedule = replace(thesis_schedule(plant.duplicates, plant.periods), **changes)
        options = replace(options, schedule=schedule.scaled(effort))
        plan, statistics = run_thesis_method(plant, options)
        row = asdict(statistics)
    if plan.interrupted:
        raise KeyboardInterrupt
    assert plan.initial_cost
    costs = {"cost": plan.cost.total, "start_cost": plan.initial_cost.total}
    return costs | {"method": case.method, "moves": plan.moves, "seconds": plan.seconds} | row
