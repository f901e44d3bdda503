"""A plant and a plan as the plain arrays that both engines run on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ddflp_core.choices import QUEUE_ROUTINGS, Routing
from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.limits import check_limit
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.simulation.live import onward_distances, wait_price
from ddflp_core.simulation.presence import open_duplicates, simulated_distances
from ddflp_core.simulation.pull import detours_of, rooms
from ddflp_core.simulation.rules import Chooser, Rules


@dataclass(frozen=True, eq=False)
class Scenario:
    """What all replications of one plan share.

    A phase is a simulated period. The plant's first and last periods are each run twice, to warm
    the shop up and to keep it busy to the end, and only the phases between them are measured.
    Arrays by [product, step] are as wide as the longest route. A step's targets are the duplicates
    of its department.
    """

    plant: Plant
    routing: Routing | Chooser
    by_calendar: bool
    period_length: float
    cumulative_loads: Ints  # [phase]: how many arrive in it or before it
    phase_of: Ints  # [load]: the phase in which it arrives
    plan_period: Ints  # [phase]: the period whose layout and flows hold in it
    mean_gap: Floats  # [load]: the mean time since the arrival before
    mix: Floats  # [phase, product]: cumulative shares of the demand
    route_length: Ints  # [product]
    process_time: Floats  # [product, step]: the mean for one load
    variability: Floats  # [product, step]: the process time's coefficient of variation
    first_target: Ints  # [product, step]: the department's first duplicate
    target_count: Ints  # [product, step]: its number of duplicates
    first_arc: Ints  # [product, step]: where its columns of `shares` begin
    shares: Floats  # [plan period, arc], cumulative over the targets of each source
    distances: Floats  # [plan period, duplicate, duplicate]
    present: np.ndarray  # [plan period, duplicate]
    is_open: np.ndarray  # [plan period, duplicate]: whether loads may be sent to it
    first_onward: Ints  # [product, step]: where its columns of `onward` begin
    onward: Floats  # [plan period, each duplicate of each step]: see live.py
    detours: Floats  # [plan period, arc]: see pull.py
    room: Ints  # [plan period, duplicate]: see pull.py
    wait_price: float  # in distance per unit of time

    @classmethod
    def build(cls, plant: Plant, plan: Plan, rules: Rules) -> Scenario:
        """Return the scenario. Refuse a plant that cannot be simulated, or is too large."""
        period_length = simulated_period_length(plant)
        periods = np.array([0, *range(plant.periods), plant.periods - 1])
        route_length = np.array([len(product.route) for product in plant.products])
        loads = _loads_by_phase(plant, periods, route_length.max())
        phase_of = np.repeat(np.arange(len(periods)), loads)
        steps = _step_arrays(plant, route_length.max())
        distances, is_open = simulated_distances(plant, plan), open_duplicates(plant, plan)
        shares = onward = detours = np.zeros((1, 1))  # each rule reads only some of these
        price, room = 0.0, np.zeros((1, 1), np.int64)
        if rules.routing in QUEUE_ROUTINGS:
            price = wait_price(plant, rules.wait_cost)
            onward = onward_distances(plant, plan, distances, price)
        else:
            shares = _routing_shares(plant, plan.volumes, is_open)
        if rules.routing == "pull":
            detours, room = detours_of(plant, distances, onward), rooms(plant, plan, distances)
        return cls(
            plant=plant,
            routing=rules.routing,
            by_calendar=rules.clock == "calendar",
            period_length=period_length,
            cumulative_loads=np.cumsum(loads),
            phase_of=phase_of,
            plan_period=np.zeros_like(periods) if plan.pooled else periods,
            mean_gap=period_length / loads[phase_of],
            mix=np.ascontiguousarray(_cumulative(plant.demand[periods])),
            route_length=route_length,
            shares=shares,
            distances=distances,
            present=standing(plan.layouts),
            is_open=is_open,
            onward=onward,
            detours=detours,
            room=room,
            wait_price=price,
            **steps,
        )

    @cached_property
    def durations(self) -> Floats:
        """The time of each trip, by [plan period, duplicate, duplicate]."""
        return self.distances / self.plant.transporters.speed

    @cached_property
    def empty_phases(self) -> list[int]:
        """The phases in which no load arrives."""
        return np.flatnonzero(np.diff(self.cumulative_loads, prepend=0) == 0).tolist()

    @cached_property
    def non_exponential_steps(self) -> list[int]:
        """The positions in a route at which some time is not exponential."""
        return np.flatnonzero((self.variability != 1).any(axis=0)).tolist()

    @cached_property
    def departures_needed(self) -> Ints:
        """By phase: how many loads must have left the plant before it can end."""
        if self.by_calendar:
            return np.zeros_like(self.cumulative_loads)
        return self.cumulative_loads


def simulated_period_length(plant: Plant) -> float:
    """Return the period length, or say what the plant lacks for a simulation."""
    if not plant.products:
        given = "closeness ratings" if plant.charts is None else "from-to charts"
        raise InputError(f"simulation needs products with routes; {given} do not give them")
    if not plant.timed:
        raise InputError("simulation needs a process_time for every department on a route")
    if not plant.period_length:
        raise InputError("simulation needs a period_length, in the unit of the process times")
    return plant.period_length


def _loads_by_phase(plant: Plant, periods: Ints, longest_route: int) -> Ints:
    """Return the whole number of loads that arrive in each of these periods."""
    demand = plant.demand.sum(axis=1)
    check_limit("loads × longest route in a replication", demand[periods].sum() * longest_route)
    # Rounding the running total keeps fractions of a load from adding up to a bias.
    loads = np.diff(np.rint(np.cumsum(demand)), prepend=0).astype(np.int64)[periods]
    if not loads.any():
        raise InputError("demand: less than one load in all, so there is nothing to simulate")
    return loads


def _step_arrays(plant: Plant, longest_route: int) -> dict[str, Any]:
    """Return a scenario's arrays by [product, step], under the names of their fields."""
    shape = len(plant.products), longest_route
    process_time, variability = np.zeros(shape), np.ones(shape)
    first_target, target_count, first_arc = np.zeros((3, *shape), np.int64)
    for index, product in enumerate(plant.products):
        for number, step in enumerate(plant.network.steps[index]):
            process_time[index, number] = step.time
            variability[index, number] = plant.departments[product.route[number]].variability
            first_target[index, number] = step.targets.start
            target_count[index, number] = len(step.targets)
            first_arc[index, number] = step.arcs.start
    return {
        "process_time": process_time,
        "variability": variability,
        "first_target": first_target,
        "target_count": target_count,
        "first_arc": first_arc,
        "first_onward": target_count.cumsum().reshape(shape) - target_count,
    }


def _cumulative(weights: Floats) -> Floats:
    """Return running shares along the last axis, which are equal where all weights are 0.

    They reach exactly 1 at the last positive weight.
    """
    running = np.where(weights.any(axis=-1, keepdims=True), weights, 1.0).cumsum(axis=-1)
    return running / running[..., -1:]


def _routing_shares(plant: Plant, volumes: Floats, is_open: np.ndarray) -> Floats:
    """Return by [period, arc] the cumulative shares in which each source feeds its targets.

    A load may outlast its period, and so stand where the plan has no flow. A product that is not
    made in a period then follows the nearest period in which it is, and a source that sends nothing
    follows the step's overall shares. Only open duplicates have a share.
    """
    shares, periods = np.empty_like(volumes), np.arange(len(volumes))
    for route in plant.network.steps:
        made = np.flatnonzero(route[0].block(volumes).any(axis=(1, 2)))
        nearest = made[abs(periods[:, None] - made).argmin(axis=1)] if len(made) else periods
        for step in route:
            targets = is_open[:, None, step.targets.start : step.targets.stop]
            block = step.block(volumes)[nearest] * targets
            by_destination = block.sum(axis=1, keepdims=True)
            by_destination = np.where(
                by_destination.any(axis=2, keepdims=True), by_destination, targets
            )
            weights = np.where(block.any(axis=2, keepdims=True), block, by_destination)
            shares[:, step.arcs] = _cumulative(weights).reshape(len(volumes), -1)
    return shares
