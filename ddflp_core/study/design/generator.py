"""The thesis's random problems (Figure 5.1), and the plant that a setting makes of one."""

import itertools
import string
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product, Transporters
from ddflp_core.randomness import stream

Route = tuple[int, ...]


@dataclass(frozen=True)
class Family:
    """What the problems of a study have in common."""

    seed: int
    departments: int
    products: int
    route_length: tuple[int, int]
    process_time: tuple[float, float]


@dataclass(frozen=True)
class Size:
    """What the time and the memory of a plant's jobs follow from.

    `loads` are those of one replication, and `flows` the most flow variables of a plan.
    """

    duplicates: int
    periods: int
    products: int
    longest_route: int
    loads: int
    flows: int


@dataclass(frozen=True)
class Setting:
    """A level of each factor, with all that the level means. Shares are [period][product]."""

    family: Family
    relocation_cost: float
    demand: int
    mix: str
    shares: tuple[tuple[float, ...], ...]
    duplication: int
    machines: int
    grid: Grid
    capacity_slack: float
    period_length: float | None = None
    transporters: Transporters = Transporters()  # noqa: RUF009 (frozen)
    variability: float = 1.0

    @property
    def seed(self) -> int:
        return self.family.seed

    @property
    def size(self) -> Size:
        family, periods, longest = self.family, len(self.shares), self.family.route_length[1]
        return Size(
            duplicates=family.departments * self.duplication,
            periods=periods,
            products=family.products,
            longest_route=longest,
            loads=self.demand * (periods + 2),
            flows=periods * family.products * longest * self.duplication**2,
        )

    @property
    def levels(self) -> dict[str, float | str | None]:
        factors = "relocation_cost", "demand", "mix", "duplication", "period_length"
        return {factor: getattr(self, factor) for factor in factors}

    @property
    def label(self) -> str:
        """The levels, for a file's name or a message."""
        length = f"_T{self.period_length:g}" if self.period_length else ""
        levels = f"r{self.relocation_cost:g}_d{self.demand}_{self.mix}_DL{self.duplication}"
        return (levels + length).replace("+", "")

    @property
    def group(self) -> str:
        """What the settings have in common whose jobs take about as long."""
        return f"DL{self.duplication}"

    def seed_labels(self, stage: str) -> tuple[str | float, ...]:
        """The levels on which a stage's random numbers depend. All others share them."""
        if stage == "search":
            return self.relocation_cost, self.demand, self.mix, self.duplication
        return (self.duplication if stage == "layout" else self.demand,)

    def plant(self, problem: int, home: Path) -> Plant:
        return generate_plant(self, problem)


def department_name(index: int) -> str:
    """A to Z, then AA, AB and so on."""
    rest, letter = divmod(index, 26)
    return (department_name(rest - 1) if rest else "") + string.ascii_uppercase[letter]


def generate_problem(family: Family, problem: int) -> tuple[list[Route], list[float]]:
    """The routes and the departments' process times."""
    rng, (shortest, longest) = stream(family.seed, "routes", problem), family.route_length
    routes = [
        _route(rng, int(rng.integers(shortest, longest + 1)), family.departments)
        for _ in range((family.products + 1) // 2)
    ]
    low, high = family.process_time
    shares = stream(family.seed, "process times", problem).random(family.departments)
    routes += mirrored(routes, family.departments)
    return routes[: family.products], (low + (high - low) * shares).tolist()


def _route(rng: np.random.Generator, length: int, departments: int) -> Route:
    route: list[int] = []
    while len(route) < length:
        used = {b for a, b in itertools.pairwise(route) if a == route[-1]} | set(route[-1:])
        allowed = [department for department in range(departments) if department not in used]
        route = [*route, allowed[rng.integers(len(allowed))]] if allowed else []
    return tuple(route)


def mirrored(routes: Sequence[Route], departments: int) -> list[Route]:
    """The routes with the most used department exchanged for the least used, and so on."""
    usage = Counter(itertools.chain(*routes))
    ranked = sorted(range(departments), key=lambda department: (usage[department], department))
    opposite = dict(zip(ranked, reversed(ranked), strict=True))
    return [tuple(opposite[department] for department in route) for route in routes]


def describe_problems(family: Family, problems: int) -> list[dict[str, str | float]]:
    rows: list[dict[str, str | float]] = []
    for problem in range(1, problems + 1):
        routes, times = generate_problem(family, problem)
        row: dict[str, str | float] = {"problem": problem}
        row |= {f"route_P{i}": "-".join(map(department_name, r)) for i, r in enumerate(routes, 1)}
        rows.append(row | {f"time_{department_name(i)}": time for i, time in enumerate(times)})
    return rows


def generate_plant(setting: Setting, problem: int) -> Plant:
    routes, times = generate_problem(setting.family, problem)
    rate = setting.relocation_cost * setting.machines
    departments = (
        Department(
            department_name(index),
            setting.duplication,
            setting.machines,
            time,
            rate,
            variability=setting.variability,
        )
        for index, time in enumerate(times)
    )
    products = (
        Product(f"P{i + 1}", route, tuple(setting.demand * row[i] for row in setting.shares))
        for i, route in enumerate(routes)
    )
    return Plant(
        Floor.from_grid(setting.grid),
        tuple(departments),
        tuple(products),
        period_length=setting.period_length,
        transporters=setting.transporters,
        capacity_slack=setting.capacity_slack,
    )
