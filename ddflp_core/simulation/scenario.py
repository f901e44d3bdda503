"""A plant and a plan as the plain arrays that both engines run on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddflp_core.choices import Routing
from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.limits import check_limit
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.simulation.live import onward_distances, wait_price
from ddflp_core.simulation.rules import Rules


@dataclass(frozen=True, eq=False)
class Scenario:
    """A phase is a simulated period: the plant's first and last periods are each run twice."""

    plant: Plant
    routing: Routing
    by_calendar: bool
    period_length: float
    closes: Ints  # [phase]: loads up to its end
    phase_of: Ints  # [load]: the phase in which it arrives
    plan_period: Ints  # [phase]
    mean_gap: Floats  # [load]
    mix: Floats  # [phase, product], cumulative
    route_length: Ints  # [product]
    process_time: Floats  # [product, step]
    variability: Floats  # [product, step]
    first_target: Ints  # [product, step]: the department's first duplicate
    targets: Ints  # [product, step]: its number of duplicates
    first_arc: Ints  # [product, step]
    shares: Floats  # [plan period, arc], cumulative over the targets of each source
    distances: Floats  # [plan period, duplicate, duplicate]
    first_onward: Ints  # [product, step]
    onward: Floats  # [plan period, each duplicate of each step]: see live.py
    wait_price: float  # in distance per unit of time

    @classmethod
    def build(cls, plant: Plant, plan: Plan, rules: Rules) -> Scenario:
        period_length = _simulated_period_length(plant)
        periods = np.array([0, *range(plant.periods), plant.periods - 1])
        volume = plant.demand.sum(axis=1)
        longest = max(len(product.route) for product in plant.products)
        check_limit("loads × longest route in a replication", volume[periods].sum() * longest)
        # Rounding the running total keeps fractions of a load from adding up to a bias.
        counts = np.diff(np.rint(np.cumsum(volume)), prepend=0).astype(np.int64)[periods]
        if not counts.any():
            raise InputError("demand: less than one load in all, so there is nothing to simulate")
        phase_of = np.repeat(np.arange(len(periods)), counts)
        shape = (len(plant.products), longest)
        times, steps = np.zeros(shape), np.zeros((3, *shape), dtype=np.int64)
        for product, route in enumerate(plant.network.steps):
            for number, step in enumerate(route):
                times[product, number] = step.time
                steps[:, product, number] = step.targets.start, len(step.targets), step.arcs.start
        spread = np.array([department.variability for department in plant.departments])
        distances = np.array([plant.floor.between(layout) for layout in plan.layouts], float)
        is_live = rules.routing == "live"
        price = wait_price(plant, rules.wait_cost) if is_live else 0.0
        return cls(
            plant=plant,
            routing=rules.routing,
            by_calendar=rules.clock == "calendar",
            period_length=period_length,
            closes=np.cumsum(counts),
            phase_of=phase_of,
            plan_period=periods * (not plan.pooled),
            mean_gap=period_length / counts[phase_of],
            mix=np.ascontiguousarray(_cumulative(plant.demand[periods])),
            route_length=np.array([len(product.route) for product in plant.products]),
            process_time=times,
            variability=np.where(steps[1] > 0, spread[plant.department_of[steps[0]]], 1.0),
            first_target=steps[0],
            targets=steps[1],
            first_arc=steps[2],
            shares=np.zeros((1, 1)) if is_live else _routing_shares(plant, plan.volumes),
            distances=distances,
            first_onward=steps[1].cumsum().reshape(shape) - steps[1],
            onward=onward_distances(plant, plan, distances, price) if is_live else np.zeros((1, 1)),
            wait_price=price,
        )

    @cached_property
    def durations(self) -> Floats:
        return self.distances / self.plant.transporters.speed

    @cached_property
    def empty_phases(self) -> list[int]:
        return np.flatnonzero(np.diff(self.closes, prepend=0) == 0).tolist()

    @cached_property
    def uneven_steps(self) -> list[int]:
        """The positions in a route at which some time is not exponential."""
        return np.flatnonzero((self.variability != 1).any(axis=0)).tolist()

    @cached_property
    def departures_needed(self) -> Ints:
        """By phase: before it can end."""
        return self.closes * (not self.by_calendar)


def _simulated_period_length(plant: Plant) -> float:
    if plant.charts is not None:
        raise InputError("simulation needs products with routes; from-to charts do not give them")
    if not plant.timed:
        raise InputError("simulation needs a process_time for every department on a route")
    if not plant.period_length:
        raise InputError("simulation needs a period_length, in the unit of the process times")
    return plant.period_length


def _cumulative(weights: Floats) -> Floats:
    """Running shares along the last axis. They reach exactly 1 at the last positive weight."""
    running = np.where(weights.any(axis=-1, keepdims=True), weights, 1.0).cumsum(axis=-1)
    return running / running[..., -1:]


def _routing_shares(plant: Plant, volumes: Floats) -> Floats:
    shares, periods = np.empty_like(volumes), np.arange(len(volumes))
    for route in plant.network.steps:
        made = np.flatnonzero(route[0].block(volumes).any(axis=(1, 2)))
        nearest = made[abs(periods[:, None] - made).argmin(axis=1)] if len(made) else periods
        for step in route:
            block = step.block(volumes)[nearest]
            by_destination = block.sum(axis=1, keepdims=True)
            weights = np.where(block.any(axis=2, keepdims=True), block, by_destination)
            shares[:, step.arcs] = _cumulative(weights).reshape(len(volumes), -1)
    return shares
