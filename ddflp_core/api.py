"""The public functions. Each checks its arguments and raises InputError for bad ones."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from ddflp_core.choices import CapacityRule, Engine, FlowSolver, Method, Routing
from ddflp_core.errors import InputError, suggest
from ddflp_core.files import plan_file
from ddflp_core.files.atomic import write_text
from ddflp_core.files.plant.reading import read_plant
from ddflp_core.model.checks import check_plan
from ddflp_core.model.limits import LIMITS
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.parsing.schema import LARGEST_SEED, number
from ddflp_core.search.budget import Budget
from ddflp_core.search.methods import run_method
from ddflp_core.search.thesis.method import LOOKS
from ddflp_core.search.thesis.schedule import thesis_schedule

if TYPE_CHECKING:
    import polars as pl

FilePath = str | PathLike[str]
NUMBERS = {
    "seed": number(0, LARGEST_SEED, whole=True),
    "seconds": number(0, 1e7, above=True),
    "moves": number(1, whole=True),
    "threads": number(1, 256, whole=True),
    "wip_weight": number(),
    "moves_per_level": number(1, whole=True),
    "cooling": number(0, 1, above=True),
    "replications": number(1, LIMITS["replications"], whole=True),
}
TAKEN_BY = {
    "moves": {"auto", *LOOKS},
    **{option: {"auto"} for option in ("seconds", "threads", "wip_weight")},
    **{option: set(LOOKS) for option in ("moves_per_level", "cooling")},
}


def read(path: FilePath, *, quiet: bool = False) -> Plant:
    """A plant from YAML, .dflp or QAPLIB .dat. Says on stderr what each table held."""
    return read_plant(Path(path), lambda line: None if quiet else print(line, file=sys.stderr))


def solve(
    plant: Plant,
    method: Method = "auto",
    *,
    seed: int = 1,
    seconds: float | None = None,
    moves: int | None = None,
    threads: int | None = None,
    wip_weight: float | None = None,
    capacity: CapacityRule | None = None,
    moves_per_level: int | None = None,
    cooling: float | None = None,
    flow_solver: FlowSolver = "cbc",
    progress: Callable[[float], None] | None = None,
) -> Plan:
    """A layout and flows for every period. The options are those of `ddflp solve`."""
    capacity = capacity or ("machines" if method == "auto" else "peak")
    _choose(method=(method, Method), capacity=(capacity, CapacityRule))
    _choose(flow_solver=(flow_solver, FlowSolver))
    options = _numbers(seconds=seconds, moves=moves, threads=threads, wip_weight=wip_weight)
    options |= _numbers(moves_per_level=moves_per_level, cooling=cooling)
    for option in (option for option in options if method not in TAKEN_BY[option]):
        methods = ", ".join(sorted(TAKEN_BY[option]))
        raise InputError(f"{option}: does not apply to {method}, only to {methods}")
    seed = _numbers(seed=seed)["seed"]
    capacity = capacity if plant.period_length else "peak"
    schedule = None
    if method in LOOKS:
        schedule = replace(thesis_schedule(plant.duplicates, plant.periods), **options)
    return run_method(
        plant,
        method,
        seed=seed,
        capacity=capacity,
        schedule=schedule,
        flow_solver=flow_solver,
        budget=Budget(options.get("moves"), options.get("seconds"), options.get("threads", 1)),
        wip_weight=options.get("wip_weight"),
        progress=progress,
    )


def simulate(
    plant: Plant,
    plan: Plan,
    *,
    replications: int = 30,
    seed: int = 1,
    engine: Engine = "salabim",
    routing: Routing = "arrival",
    progress: Callable[[float], None] | None = None,
) -> pl.DataFrame:
    """A row per replication. Plans that share a seed meet the same arrivals and process times."""
    from ddflp_core.simulation.replications import replicate

    _choose(engine=(engine, Engine), routing=(routing, Routing))
    count, seed = _numbers(replications=replications, seed=seed).values()
    check_plan(plant, plan)
    return replicate(plant, plan, range(1, count + 1), seed, engine, routing, progress)


def read_plan(path: FilePath, plant: Plant) -> Plan:
    """A stored plan, checked against the plant."""
    return plan_file.read_plan(Path(path), plant)


def write_plan(path: FilePath, plant: Plant, plan: Plan) -> None:
    check_plan(plant, plan)
    write_text(Path(path), plan_file.plan_text(plant, plan))


def write_report(
    path: FilePath, plant: Plant, plan: Plan, runs: pl.DataFrame | None = None, *, title: str = ""
) -> None:
    """One HTML file that works offline. `runs` is what `simulate` returned."""
    from ddflp_core.report.page import render

    check_plan(plant, plan)
    write_text(Path(path), render(plant, plan, runs, title))


def _choose(**given: tuple[str, Any]) -> None:
    for option, (value, kind) in given.items():
        if value not in get_args(kind):
            raise InputError(
                f"{option}: {value!r} is unknown; {suggest(str(value), get_args(kind))}"
            )


def _numbers(**given: float | None) -> dict[str, Any]:
    checked = {}
    for option, value in given.items():
        try:
            if value is not None or option not in TAKEN_BY:
                checked[option] = NUMBERS[option](value)
        except ValueError as error:
            raise InputError(f"{option}: {error}") from None
    return checked
