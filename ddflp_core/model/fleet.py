"""The transporters' queue in one period.

A trip is an empty run to the pickup, whether or not that costs anything, and then a full one.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.plant import Plant
from ddflp_core.model.waiting import steady_state

# Fitted to simulations of generated plants. The first says how fast a choice among requests or
# idle transporters shortens the empty run. The second says how many loads at the machines it takes
# to break the link between a load's trips.
CHOICE, BUFFER = 2.5, 1.0


@dataclass(frozen=True)
class Trips:
    """Their number, and distances per trip.

    `empty` is from a drop-off to a pickup at random. `least_empty` is left when a transporter can
    always choose: some duplicates receive more loads than they send.
    """

    count: float
    per_load: float
    full: float
    empty: float
    least_empty: float
    variance: float

    @classmethod
    def of(cls, trips: Floats, between: Floats, loads: float) -> Trips:
        count = float(trips.sum())
        if count <= 0:
            return cls(0, 1, 0, 0, 0, 0)
        drops, pickups = trips.sum(axis=0) / count, trips.sum(axis=1) / count
        reach = drops[:, None] * between
        empty_to, carried = reach.sum(axis=0), trips * between / count
        full, empty = carried.sum(), (empty_to * pickups).sum()
        square = (carried * between).sum() + ((reach * between).sum(axis=0) * pickups).sum()
        square += 2 * (empty_to * carried.sum(axis=1)).sum()
        least = _balancing_distance(drops - pickups, between)
        variance = max(0.0, square - (full + empty) * (full + empty))
        return cls(count, max(1.0, count / loads), full, empty, min(least, empty), variance)

    @property
    def distance(self) -> float:
        """In all, if empty runs are to a pickup at random."""
        return self.count * (self.full + self.empty)


def _balancing_distance(surplus: Floats, between: Floats) -> float:
    """From where more is dropped than picked up to where less is, preferring the nearer places."""
    spare, short = surplus > 1e-9, surplus < -1e-9
    distances = between[spare][:, short]
    if not distances.any():
        return 0.0
    runs = distances / distances.mean() + 0.1
    runs = 1 / (runs * runs * runs)
    for _ in range(6):  # proportional fitting, to both sets of totals
        runs *= (surplus[spare] / runs.sum(axis=1))[:, None]
        runs *= -surplus[short] / runs.sum(axis=0)
    return float((runs * distances).sum())


def _reach(plant: Plant) -> float:
    """How far the fleet can travel in a period."""
    return plant.transporters.count * plant.transporters.speed * (plant.period_length or 0)


def fleet_load(plant: Plant, trips: Trips) -> float:
    """The share of the fleet's time that is needed when requests are always waiting."""
    empty = trips.least_empty if plant.transporters.dispatch == "nearest" else trips.empty
    return trips.count * (trips.full + empty) / _reach(plant)


def fleet_curve(plant: Plant, trips: Trips, at_machines: float) -> tuple[Floats, Floats]:
    """The loads that wait for a transporter or ride on one, against `Trips.distance`.

    The curve is for trips that are all stretched alike.
    """
    fleet, mean = plant.transporters, trips.full + trips.empty
    if mean <= 0:
        return np.array([0.0, _reach(plant)]), np.zeros(2)
    busy, waits, waiting = steady_state(fleet.count)
    # A load that comes straight back for its next trip queues as if trips were exponential.
    first = 1 / trips.per_load
    fresh = first + (1 - first) * at_machines / (at_machines + BUFFER * waiting + 1e-12)
    waiting = waiting * (1 - fresh * (1 - trips.variance / (mean * mean)) / 2)
    # An idle transporter may be called by the very load that it dropped.
    random_share = 1 - (1 - waits) * (1 - 1 / trips.per_load) / (fleet.count + at_machines)
    if fleet.dispatch == "nearest":
        others = waiting + (fleet.count - 1) * (1 - busy)
        random_share = random_share / np.sqrt(1 + CHOICE * others)
    trip = trips.full + trips.least_empty + (trips.empty - trips.least_empty) * random_share
    served = np.maximum(1 - waiting / (2 * trips.count), 1e-3)  # a backlog is not carried
    offered = busy * mean / np.maximum(trip, 1e-3 * mean) / served
    return offered * _reach(plant), fleet.count * busy + waiting
