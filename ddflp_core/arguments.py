"""Checks of the public functions' arguments."""

from pathlib import Path
from typing import Any, get_args

from ddflp_core.choices import Clock, Routing
from ddflp_core.errors import InputError, suggest
from ddflp_core.model.checks import check_plan
from ddflp_core.model.limits import LIMITS
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.parsing.schema import LARGEST_SEED, number
from ddflp_core.simulation.rules import Rules

NUMBERS = {
    "seed": number(0, LARGEST_SEED, whole=True),
    "seconds": number(0, 1e7, above=True),
    "moves": number(1, whole=True),
    "threads": number(1, 256, whole=True),
    "wip_weight": number(),
    "wait_cost": number(),
    "max_relocations": number(whole=True),
    "moves_per_level": number(1, whole=True),
    "cooling": number(0, 1, above=True),
    "replications": number(1, LIMITS["replications"], whole=True),
}
REQUIRED = {"seed", "replications"}


def choose(**given: tuple[str, Any]) -> None:
    """Each is a value, and the Literal that it must be in."""
    for option, (value, kind) in given.items():
        if value not in get_args(kind):
            cause = f"{value!r} is unknown; {suggest(str(value), get_args(kind))}"
            raise InputError(f"{option}: {cause}")


def numbers(**given: float | None) -> dict[str, Any]:
    """Those that are stated."""
    checked = {}
    for option, value in given.items():
        try:
            if value is not None or option in REQUIRED:
                checked[option] = NUMBERS[option](value)
        except ValueError as error:
            raise InputError(f"{option}: {error}") from None
    return checked


def checked_rules(routing: Routing, clock: Clock, wait_cost: float | None) -> Rules:
    choose(routing=(routing, Routing), clock=(clock, Clock))
    if wait_cost is not None and routing != "live":
        raise InputError(f"wait_cost: does not apply to {routing} routing, only to live")
    return Rules(routing, clock, numbers(wait_cost=wait_cost).get("wait_cost"))


def check_pair(plant: Plant, plan: Plan, lenient: bool = False) -> None:
    if not isinstance(plan, Plan):
        raise InputError(f"plan: must come from solve, evaluate or read_plan, not be {plan!r:.60}")
    check_plan(plant, plan, lenient)


def refuse_overwriting(path: Path, *others: Path | None) -> None:
    for other in filter(None, others):
        linked = path.is_file() and other.is_file() and path.samefile(other)
        if linked or other.resolve() == path.resolve():
            raise InputError(f"{path}: is already a file of this command; write to another")
