"""A plant: its floor, its departments, and the material that moves between them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ddflp_core.choices import Dispatch
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.department import Department
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall
from ddflp_core.model.network import Network


@dataclass(frozen=True)
class Product:
    """The route holds department indices. Times by step replace the departments' own.

    Demand and process times are per piece, and set-up times per load.
    """

    name: str
    route: tuple[int, ...]
    demand: tuple[float, ...]
    process_times: tuple[float, ...] | None = None
    setup_times: tuple[float, ...] | None = None
    load_size: float = 1.0


@dataclass(frozen=True)
class Units:
    """Labels only: no number is converted."""

    distance: str = ""
    time: str = ""
    currency: str = ""


@dataclass(frozen=True)
class Transporters:
    count: int = 1
    speed: float = 1.0
    dispatch: Dispatch = "fcfs"


class Visits(NamedTuple):
    """An entry for each step of each route."""

    product: Ints
    department: Ints
    time: Floats


@dataclass(frozen=True, eq=False)
class Plant:
    """Flows come from products with routes, or from fixed charts as [period, from, to].

    Duplicates are numbered through all departments, in department order. With `assumed_fleet`, the
    plant states no speed for its transporters, so their queue must not steer a plan. `files` are
    those that it was read from.
    """

    floor: Floor | Hall
    departments: tuple[Department, ...]
    products: tuple[Product, ...] = ()
    charts: Floats | None = None
    period_length: float | None = None
    transporters: Transporters = Transporters()
    empty_travel: bool = True
    capacity_slack: float = 1.0
    existing_layout: tuple[Any, ...] | None = None
    period_names: tuple[str, ...] = ()
    name: str = ""
    units: Units = Units()
    cost_per_distance: float = 1.0
    assumed_fleet: bool = False
    files: tuple[Path, ...] = ()

    @property
    def periods(self) -> int:
        return len(self.products[0].demand if self.charts is None else self.charts)

    @cached_property
    def department_of(self) -> Ints:
        counts = [department.duplicates for department in self.departments]
        return np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def first_duplicate(self) -> Ints:
        """Each department's first duplicate, then the number of duplicates."""
        return np.cumsum([0, *(department.duplicates for department in self.departments)])

    @property
    def duplicates(self) -> int:
        return len(self.department_of)

    def duplicates_of(self, department: int) -> slice:
        return slice(*self.first_duplicate[department : department + 2].tolist())

    def duplicate_name(self, duplicate: int) -> str:
        index = self.department_of[duplicate]
        department = self.departments[index]
        number = duplicate - self.first_duplicate[index] + 1
        return department.name if department.duplicates == 1 else f"{department.name} #{number}"

    @property
    def locations(self) -> Floor:
        """For the methods that need them."""
        assert isinstance(self.floor, Floor)
        return self.floor

    def period_name(self, period: int) -> str:
        return self.period_names[period] if self.period_names else f"Period {period + 1}"

    @cached_property
    def machines(self) -> Ints:
        """Machines in each duplicate."""
        return np.array([department.machines for department in self.departments])[
            self.department_of
        ]

    @cached_property
    def demand(self) -> Floats:
        """Loads by [period, product]."""
        volumes = np.array([product.demand for product in self.products], dtype=float)
        sizes = [product.load_size for product in self.products]
        return volumes.T.reshape(self.periods, len(self.products)) / sizes

    @cached_property
    def timed(self) -> bool:
        """Whether every step of every route has a process time."""
        return bool(self.products) and all(
            product.process_times is not None
            or all(self.departments[i].process_time is not None for i in product.route)
            for product in self.products
        )

    def step_times(self, product: Product) -> tuple[float, ...]:
        """Per load. Without times each piece counts as 1, which is enough to share capacity."""
        visited = [self.departments[index] for index in product.route]
        times = product.process_times or (
            1.0 if d.process_time is None else d.process_time for d in visited
        )
        setups = product.setup_times or (department.setup_time for department in visited)
        return tuple(
            setup + product.load_size * time for setup, time in zip(setups, times, strict=True)
        )

    @cached_property
    def visits(self) -> Visits:
        return Visits(
            np.repeat(np.arange(len(self.products)), [len(p.route) for p in self.products]),
            np.array([index for product in self.products for index in product.route], np.int64),
            np.array([time for product in self.products for time in self.step_times(product)]),
        )

    @cached_property
    def rates(self) -> Floats:
        """The cost of relocating each duplicate."""
        return np.array([d.relocation_cost for d in self.departments], float)[self.department_of]

    @property
    def immovable(self) -> bool:
        return all(np.isinf(d.relocation_cost) or d.fixed for d in self.departments)

    @cached_property
    def has_flow_choice(self) -> bool:
        return any(self.departments[i].duplicates > 1 for p in self.products for i in p.route)

    @cached_property
    def network(self) -> Network:
        routes = [product.route for product in self.products]
        times = [self.step_times(product) for product in self.products]
        return Network.build(routes, times, self.first_duplicate)

    def pooled(self) -> Plant:
        """One period with the demand of all."""
        products = tuple(replace(p, demand=(sum(p.demand),)) for p in self.products)
        return replace(self, products=products, period_names=("All periods",))
