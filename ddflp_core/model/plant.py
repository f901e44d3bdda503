"""A plant: its floor, its departments, and the material that moves between them."""

from __future__ import annotations

import itertools
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ddflp_core.choices import Dispatch
from ddflp_core.errors import InputError
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.closeness import Rating
from ddflp_core.model.department import Department
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall
from ddflp_core.model.hall_rules import HallRules
from ddflp_core.model.network import Network
from ddflp_core.model.presence import NO_RECTANGLE, NOWHERE, only, standing


@dataclass(frozen=True)
class Product:
    """What is made: a route through departments, by their indices, and a demand by period.

    Demand and process times are per piece, and set-up times per load. Times are by step, and
    replace those of the departments.
    """

    name: str
    route: tuple[int, ...]
    demand: tuple[float, ...]
    process_times: tuple[float, ...] | None = None
    setup_times: tuple[float, ...] | None = None
    load_size: float = 1.0


@dataclass(frozen=True)
class Units:
    """The names of the plant's units. They are labels only: no number is converted."""

    distance: str = ""
    time: str = ""
    currency: str = ""


@dataclass(frozen=True)
class Transporters:
    """The fleet that carries the loads, one at a time."""

    count: int = 1
    speed: float = 1.0
    dispatch: Dispatch = "fcfs"


class KeepApart(NamedTuple):
    """The least gap between the duplicates of two departments, which are given by index."""

    one: int
    other: int
    gap: float


class Visits(NamedTuple):
    """Every step of every route: its product, its department, and the time of one load."""

    product: Ints
    department: Ints
    time: Floats


@dataclass(frozen=True, eq=False)
class Plant:
    """A floor, the departments to place on it, and the material that moves between them.

    Duplicates are numbered through all departments, in department order.

    Attributes:
        floor: Locations, or a hall.
        departments: What is to be placed.
        products: Routes and demand, from which flows are allocated.
        charts: In place of products, fixed flows by [period, from, to].
        period_length: The time that each machine has in a period.
        transporters: The fleet.
        empty_travel: Whether the transporters' empty runs cost anything.
        capacity_slack: Multiplies the capacity that the peak rule gives.
        existing_layout: Each duplicate's location or rectangle before the first period.
            Those that are there come first in their department.
        period_names: For output.
        name: For output.
        units: For output.
        cost_per_distance: The cost of one trip over one unit of distance.
        assumed_fleet: Whether the plant states no speed for its transporters. Their queue must
            then not steer a plan.
        files: Those that the plant was read from.
        keep_apart: In a hall.
        ratings: Of closeness.
        holding_cost: Of one load in process for one period, if the planner states it.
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
    keep_apart: tuple[KeepApart, ...] = ()
    ratings: tuple[Rating, ...] = ()
    holding_cost: float | None = None

    @property
    def periods(self) -> int:
        """How many periods are planned."""
        if self.charts is not None:
            return len(self.charts)
        return len(self.products[0].demand) if self.products else len(self.period_names) or 1

    @property
    def department_names(self) -> list[str]:
        """The names of the departments, in the order of `flow_matrices`."""
        return [department.name for department in self.departments]

    def flow_matrices(self) -> Floats:
        """Returns the loads that are carried, by [period, from department, to department]."""
        if self.charts is not None:
            return self.charts.copy()
        flows = np.zeros((self.periods, len(self.departments), len(self.departments)))
        for product, loads in zip(self.products, self.demand.T, strict=True):
            for source, target in itertools.pairwise(product.route):
                flows[:, source, target] += loads
        return flows

    def distance_matrix(self) -> Floats:
        """Returns the distances by [from location, to location]. Raises InputError in a hall."""
        if isinstance(self.floor, Hall):
            raise InputError("a hall has no locations, and so no distance matrix")
        return self.floor.distances.copy()

    def to_dict(self) -> dict[str, Any]:
        """Returns the keys of a plant file, with all data inline, as `make_plant` takes them."""
        from ddflp_core.plantfile.content import plant_keys  # which builds on this module

        return plant_keys(self)

    @property
    def today(self) -> Layouts:
        """The existing layout as an array, for code that needs there to be one."""
        assert self.existing_layout is not None
        return np.array(self.existing_layout, float if isinstance(self.floor, Hall) else np.int64)

    @property
    def nowhere(self) -> Any:
        """The place of a duplicate that is absent."""
        return NO_RECTANGLE if isinstance(self.floor, Hall) else NOWHERE

    @cached_property
    def counts(self) -> Ints:
        """How many duplicates there are, by [period, department]."""
        return np.array([d.counts or (d.duplicates,) * self.periods for d in self.departments]).T

    @cached_property
    def present(self) -> np.ndarray:
        """By [period, duplicate]: those that a search places, which are a department's first.

        A finished plan numbers them otherwise, so that one that stays keeps its index.
        """
        rank = np.arange(self.duplicates) - self.first_duplicate[self.department_of]
        return np.ascontiguousarray(rank < self.counts[:, self.department_of])

    @cached_property
    def growth(self) -> Ints:
        """How many duplicates are gained as a period starts, by [period, department]."""
        before = self.counts[0]
        if self.existing_layout is not None:
            before = np.add.reduceat(standing(self.today), self.first_duplicate[:-1])
        return np.diff(self.counts, axis=0, prepend=before[None])

    @cached_property
    def changes(self) -> np.ndarray:
        """Whether each department lacks a duplicate at some time."""
        is_short = (self.counts < np.diff(self.first_duplicate)).any(axis=0)
        return np.asarray(is_short | self.growth.any(axis=0))

    @cached_property
    def has_changes(self) -> bool:
        """Whether machines come or go."""
        return bool(self.changes.any())

    def in_all_periods(self, layouts: Layouts) -> Layouts:
        """Returns each period's layout of those present, given that many or one for all."""
        return only(layouts, self.present)

    @cached_property
    def department_of(self) -> Ints:
        """The index of each duplicate's department."""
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
        """Returns the range of the department's duplicates."""
        return slice(*self.first_duplicate[department : department + 2].tolist())

    @cached_property
    def duplicate_names(self) -> tuple[str, ...]:
        """A name for each duplicate, unlike any other: "Saw", "Mill #1", "Mill #2".

        Where a department is itself called "Mill #1", Mill's are "Mill ##1" and "Mill ##2".
        """
        taken = {_folded(department.name) for department in self.departments}
        names: list[str] = []
        for department in self.departments:
            if department.duplicates == 1:
                names.append(department.name)
            else:
                numbered = _numbered_names(department, taken)
                names += numbered
                taken.update(map(_folded, numbered))
        return tuple(names)

    def duplicate_name(self, duplicate: int) -> str:
        return self.duplicate_names[duplicate]

    @property
    def locations(self) -> Floor:
        """The floor, for code that needs it to be one of locations."""
        assert isinstance(self.floor, Floor)
        return self.floor

    @cached_property
    def hall_rules(self) -> HallRules:
        """The rules for each duplicate, for code that needs the floor to be a hall."""
        assert isinstance(self.floor, Hall)
        index, apart = self.department_of, np.zeros((len(self.departments),) * 2)
        for one, other, gap in self.keep_apart:
            apart[one, other] = apart[other, one] = max(gap, apart[one, other])
        is_tolerated = self.existing_layout is not None and self.floor.tolerate_existing
        meets = (self.present.T.astype(float) @ self.present > 0) | np.eye(len(index), dtype=bool)
        return HallRules(
            self.floor,
            owners=[self.departments[each] for each in index],
            department_of=index,
            names=self.duplicate_names,
            has_flow=self._has_flow()[index],
            keep_apart=apart[np.ix_(index, index)],
            today=self.today if is_tolerated else None,
            meets=meets,
        )

    def _has_flow(self) -> np.ndarray:
        """Returns whether any load is carried to or from each department."""
        if self.charts is not None:
            return np.asarray(self.charts.any(axis=(0, 1)) | self.charts.any(axis=(0, 2)))
        routes = [p.route for p in self.products if len(p.route) > 1 and any(p.demand)]
        return np.isin(np.arange(len(self.departments)), [k for route in routes for k in route])

    def between(self, layout: Layouts) -> Floats:
        """Returns the distances between the duplicates of a layout.

        Those of an absent duplicate are finite, and mean nothing.
        """
        if isinstance(self.floor, Hall) and self.floor.access:
            return self.hall_rules.ways(layout).between
        return self.floor.between(layout)

    def period_name(self, period: int) -> str:
        return self.period_names[period] if self.period_names else f"Period {period + 1}"

    @cached_property
    def machines(self) -> Ints:
        """Machines in each duplicate."""
        counts = np.array([department.machines for department in self.departments])
        return counts[self.department_of]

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
        """Returns the time of one load at each step of the product's route.

        Without process times each piece counts as 1, which is enough to share capacity.
        """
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
        """Every step of every route, as arrays."""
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
        """Whether one layout has to serve all periods."""
        is_bound = all(np.isinf(d.relocation_cost) or d.fixed for d in self.departments)
        return is_bound and not self.has_changes

    @cached_property
    def stationary(self) -> Layouts:
        """The layout of those duplicates that have one possible place, whenever they are present.

        They are fixed, or immovable and already standing. Where an immovable department shrinks,
        it is still to be chosen which of its duplicates goes.
        """
        places = [self.nowhere] * self.duplicates
        for index, department in enumerate(self.departments):
            span = self.duplicates_of(index)
            is_bound = np.isinf(department.relocation_cost) and self.growth[:, index].min() >= 0
            if department.fixed and (self.existing_layout is None or self.changes[index]):
                places[span] = department.fixed
            elif self.existing_layout is not None and (department.fixed or is_bound):
                places[span] = self.existing_layout[span]
        return np.array(places, float if isinstance(self.floor, Hall) else np.int64)

    def even_split(self) -> Floats:
        """Returns volumes by [period, arc] that share each step equally, so keep to capacity."""
        return self.network.even_split(self.demand, self.present if self.has_changes else None)

    @cached_property
    def has_flow_choice(self) -> bool:
        """Whether some route visits a department with several duplicates."""
        return any(self.departments[i].duplicates > 1 for p in self.products for i in p.route)

    @cached_property
    def network(self) -> Network:
        """The arcs on which flow can be allocated."""
        routes = [product.route for product in self.products]
        times = [self.step_times(product) for product in self.products]
        return Network.build(routes, times, self.first_duplicate)

    def with_aisles(self, aisles: tuple[Aisle, ...]) -> Plant:
        """Returns the plant with a plan's aisles, if it leaves the aisles to its plans."""
        floor = self.floor
        if isinstance(floor, Hall) and floor.draws_aisles and floor.aisles != aisles:
            return replace(self, floor=replace(floor, aisles=aisles))
        return self

    @property
    def draws_aisles(self) -> bool:
        """Whether each plan has aisles of its own."""
        return isinstance(self.floor, Hall) and self.floor.draws_aisles

    def with_aisles_apart(self) -> Plant | None:
        """Returns the plant with its touching aisles not joined, if that is another plant."""
        if not isinstance(self.floor, Hall) or self.floor.access:
            return None
        hall = replace(self.floor, joins_aisles=False)
        if np.array_equal(hall.lines, self.floor.lines) or hall.graph.cut_off():
            return None
        return replace(self, floor=hall)

    def pooled(self) -> Plant:
        """Returns the plant with one period, which has the demand of all."""
        products = tuple(replace(p, demand=(sum(p.demand),)) for p in self.products)
        return replace(self, products=products, period_names=("All periods",))


def _folded(name: str) -> str:
    """Returns the name without the case and spacing that a table of layouts may change."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _numbered_names(department: Department, taken: set[str]) -> list[str]:
    """Returns names for the department's duplicates, with as many # as keep them from `taken`."""
    prefix = f"{department.name} #"
    while True:
        names = [f"{prefix}{number}" for number in range(1, department.duplicates + 1)]
        if taken.isdisjoint(map(_folded, names)):
            return names
        prefix += "#"
