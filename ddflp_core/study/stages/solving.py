"""A solve job: a batch of problems under one case."""

import os
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from ddflp_core.files.plan_file import plan_text
from ddflp_core.model.checks import check_plan
from ddflp_core.model.cost import machine_relocations
from ddflp_core.model.identity import plan_identity
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.options import Budget, Schedule, SolveOptions
from ddflp_core.randomness import derive_seed
from ddflp_core.search.methods import run_method
from ddflp_core.study.design.cases import AutoSearch, SolveCase
from ddflp_core.study.design.columns import level_columns
from ddflp_core.study.design.functions import Function, blamed, loaded
from ddflp_core.study.stages.custom import run_custom_method

COSTS = {part: part for part in ("relocation", "empty_travel", "full_travel")} | {
    "total_cost": "total"
}
OPTIONAL = "wip_weight", "estimated_wip", *(f"initial_{column}" for column in COSTS)


def solve_problems(
    case: SolveCase, problems: Iterable[int], home: Path = Path()
) -> tuple[pl.DataFrame, list[str]]:
    """Return a row for each problem, with its plan file's text, and each plan's fingerprint.

    `home` is the study's folder.
    """
    if isinstance(case.search, Function):
        with loaded(case.search, home) as function:
            solve = partial(_solve_custom, case, case.search, function)
            done = [_row(solve, case.setting.plant(each, home), each) for each in problems]
    else:
        solve = partial(_solve, case, case.search)
        done = [_row(solve, case.setting.plant(each, home), each) for each in problems]
    rows, plans = zip(*done, strict=True)
    table = pl.DataFrame(rows, schema_overrides=dict.fromkeys(OPTIONAL, pl.Float64))
    return table.select("problem", *level_columns(case.levels), pl.exclude("problem")), list(plans)


def solver_versions(cases: Iterable[SolveCase]) -> dict[str, str]:
    """Return the version of CBC, if it solves any of the cases. That of HiGHS is its package's."""
    if all(case.flow_solver != "cbc" for case in cases):
        return {}
    from ddflp_core.allocation.cbc import version  # PuLP is slow to import

    return {"cbc": version()}


def _cpu_seconds() -> float:
    """Return the CPU time of this process, and of those that it has run, such as CBC."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _row(
    solve: Callable[[Plant, int], Plan], plant: Plant, problem: int
) -> tuple[dict[str, Any], str]:
    began = _cpu_seconds()
    plan = solve(plant, problem)
    used = _cpu_seconds() - began
    row: dict[str, Any] = {"problem": problem}
    for prefix, cost in ("", plan.cost), ("initial_", plan.initial_cost):
        row |= {prefix + column: cost and getattr(cost, part) for column, part in COSTS.items()}
    row["machine_relocations"] = machine_relocations(plant, plan.layouts)
    row |= {key: getattr(plan, key) for key in ("wip_weight", "estimated_wip", "moves", "seconds")}
    row |= {
        "cpu_seconds": used,
        "capacity": f"pooled {plan.capacity}" if plan.pooled else plan.capacity,
    }
    return row | {"plan": plan_text(plant, plan)}, plan_identity(plan)


def _seed(case: SolveCase, problem: int) -> int:
    return derive_seed(case.setting.seed, "search", problem, *case.setting.seed_labels("search"))


def _solve_custom(
    case: SolveCase, method: Function, function: Callable[..., Any], plant: Plant, problem: int
) -> Plan:
    assert case.flow_solver
    with blamed(method, "method", f"problem {problem} of {case.setting.label}"):
        return run_custom_method(
            function, case.method, plant, _seed(case, problem), case.flow_solver
        )


def _solve(case: SolveCase, search: Schedule | AutoSearch, plant: Plant, problem: int) -> Plan:
    setting = case.setting
    options = SolveOptions(
        method=case.method,
        seed=_seed(case, problem),
        layout_seed=derive_seed(setting.seed, "layout", *setting.seed_labels("layout")),
    )
    if isinstance(search, Schedule):
        assert case.flow_solver
        options = replace(options, capacity="peak", schedule=search, flow_solver=case.flow_solver)
    else:
        options = replace(
            options,
            capacity=search.capacity,
            budget=Budget(search.moves),
            wip_weight=search.wip_weight,
            wip_factor=search.wip_factor,
        )
    plan = run_method(plant, options)
    if plan.interrupted:  # a search cut short must not be stored as the study's result
        raise KeyboardInterrupt
    check_plan(plant, plan)
    return plan
