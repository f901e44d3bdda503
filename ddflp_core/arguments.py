"""Checks of the public functions' arguments."""

from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from ddflp_core.choices import QUEUE_ROUTINGS, CapacityRule, Clock, FlowSolver, Method, Routing
from ddflp_core.errors import InputError, located, suggest
from ddflp_core.model.checks import check_plan
from ddflp_core.model.limits import check_limit
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.options import Budget, Progress, SolveOptions
from ddflp_core.parsing.schema import LARGEST_SEED, number
from ddflp_core.search.thesis.method import LOOKS
from ddflp_core.search.thesis.schedule import thesis_schedule
from ddflp_core.simulation.rules import Chooser, Rules

LONGEST_SEARCH = 1e7  # seconds
MOST_THREADS = 256
NUMBERS = {  # how each numeric option is checked
    "seed": number(0, LARGEST_SEED, whole=True),
    "seconds": number(0, LONGEST_SEARCH, above=True),
    "moves": number(1, whole=True),
    "threads": number(1, MOST_THREADS, whole=True),
    "wip_weight": number(),
    "wait_cost": number(),
    "max_relocations": number(whole=True),
    "moves_per_level": number(1, whole=True),
    "cooling": number(0, 1, above=True),
    "replications": number(1, whole=True),
}
REQUIRED = {"seed", "replications"}  # for these, None is a mistake and not "the default"
THESIS_METHODS = set(LOOKS)
TAKEN_BY = {  # the methods to which each option applies
    "seconds": {"auto"},
    "moves": {"auto", *THESIS_METHODS},
    "threads": {"auto"},
    "wip_weight": {"auto"},
    "max_relocations": {"auto", "exact"},
    "moves_per_level": THESIS_METHODS,
    "cooling": THESIS_METHODS,
}


def choose(**given: tuple[str, Any]) -> None:
    """Raises InputError for an unknown choice. Each argument is a value and its Literal type."""
    for option, (value, kind) in given.items():
        if value not in get_args(kind):
            cause = f"{value!r} is unknown; {suggest(str(value), get_args(kind))}"
            raise InputError(f"{option}: {cause}")


def numbers(**given: float | None) -> dict[str, Any]:
    """Returns the numeric options that are not None, or raises InputError for one out of range."""
    checked = {}
    for option, value in given.items():
        try:
            if value is not None or option in REQUIRED:
                checked[option] = NUMBERS[option](value)
        except ValueError as error:
            raise InputError(f"{option}: {error}") from None
    with located("replications"):
        check_limit("replications", checked.get("replications", 0))
    return checked


def checked_options(
    plant: Plant,
    method: Method,
    *,
    seed: int,
    capacity: CapacityRule | None,
    flow_solver: FlowSolver,
    progress: Progress | None,
    **given: float | None,
) -> SolveOptions:
    """Returns the arguments of `solve` as one record. `given` has the options in TAKEN_BY."""
    capacity = capacity or ("machines" if method == "auto" else "peak")
    choose(method=(method, Method), capacity=(capacity, CapacityRule))
    choose(flow_solver=(flow_solver, FlowSolver))
    stated = numbers(**given)
    for option in stated:
        if method not in TAKEN_BY[option]:
            methods = ", ".join(sorted(TAKEN_BY[option]))
            raise InputError(f"{option}: does not apply to {method}, only to {methods}")
    schedule = None
    if method in THESIS_METHODS:
        schedule = replace(thesis_schedule(plant.duplicates, plant.periods), **stated)
    return SolveOptions(
        method=method,
        seed=numbers(seed=seed)["seed"],
        capacity=capacity if plant.period_length else "peak",
        budget=Budget(stated.get("moves"), stated.get("seconds"), stated.get("threads", 1)),
        wip_weight=stated.get("wip_weight"),
        max_relocations=stated.get("max_relocations"),
        schedule=schedule,
        flow_solver=flow_solver,
        progress=progress,
    )


def checked_rules(routing: Routing | Chooser, clock: Clock, wait_cost: float | None) -> Rules:
    """Returns the rules of a simulation, or raises InputError if they are unknown or conflict."""
    choose(clock=(clock, Clock))
    if not callable(routing):
        choose(routing=(routing, Routing))
    if wait_cost is not None and routing not in QUEUE_ROUTINGS:
        name = "your own" if callable(routing) else routing
        raise InputError(f"wait_cost: does not apply to {name} routing, only to live and pull")
    return Rules(routing, clock, numbers(wait_cost=wait_cost).get("wait_cost"))


def check_pair(plant: Plant, plan: Plan, lenient: bool = False) -> Plant:
    """Returns the plant with any aisles of the plan. Raises InputError unless that fits it."""
    if not isinstance(plan, Plan):
        raise InputError(f"plan: must come from solve, evaluate or read_plan, not be {plan!r:.60}")
    check_plan(plant, plan, lenient)
    return plant.with_aisles(plan.aisles)


def refuse_overwriting(path: Path, *others: Path | None) -> None:
    """Raises InputError if the path is one of the others, under whatever name."""
    for other in filter(None, others):
        linked = path.is_file() and other.is_file() and path.samefile(other)
        if linked or other.resolve() == path.resolve():
            raise InputError(f"{path}: is already a file of this command; write to another")
