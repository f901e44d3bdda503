"""The transporters' queue in one period.

A trip is an empty run to the pickup, whether or not that costs anything, and then a full one.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.plant import Plant
from ddflp_core.model.waiting import steady_state

# The first two are fitted to simulations of generated plants.
CHOICE_GAIN = 2.5  # how fast a choice among requests or idle transporters shortens the empty run
DECOUPLING_LOADS = 1.0  # loads at the machines that it takes to make a load's trips independent
FITTING_ROUNDS = 6  # of proportional fitting, which spreads the empty runs that imbalance forces
NEAR = 0.1  # of the mean distance: runs shorter than this are about equally attractive
BALANCED = 1e-9  # a share of the trips by which drop-offs and pickups may differ from rounding
LEAST_SHARE = 1e-3  # keeps divisors above zero


@dataclass(frozen=True)
class Trips:
    """The statistics of one period's trips.

    Attributes:
        count: The number of full trips.
        per_load: Trips for each load.
        full: The mean distance of a full run.
        empty: The mean distance from a drop-off to a pickup at random.
        least_empty: The empty run that is left when a transporter can always choose, because some
            duplicates receive more loads than they send.
        variance: Of a trip's distance, empty and full together.
    """

    count: float
    per_load: float
    full: float
    empty: float
    least_empty: float
    variance: float

    @classmethod
    def of(cls, trips: Floats, between: Floats, loads: float) -> Trips:
        """Returns the statistics of trips by [from, to], which that many loads make."""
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
        """The distance of all trips, if empty runs are to a pickup at random."""
        return self.count * (self.full + self.empty)


def _balancing_distance(surplus: Floats, between: Floats) -> float:
    """Returns the mean empty run that the imbalance of drop-offs and pickups forces.

    Runs go from a surplus of drop-offs to a shortage, and prefer the nearer places.
    """
    spare, short = surplus > BALANCED, surplus < -BALANCED
    distances = between[spare][:, short]
    if not distances.any():
        return 0.0
    runs = distances / distances.mean() + NEAR
    runs = 1 / (runs * runs * runs)
    for _ in range(FITTING_ROUNDS):
        runs *= (surplus[spare] / runs.sum(axis=1))[:, None]
        runs *= -surplus[short] / runs.sum(axis=0)
    return float((runs * distances).sum())


def _distance_capacity(plant: Plant) -> float:
    """Returns how far the fleet can travel in a period."""
    return plant.transporters.count * plant.transporters.speed * (plant.period_length or 0)


def fleet_load(plant: Plant, trips: Trips) -> float:
    """Returns the share of the fleet's time that is needed when requests are always waiting."""
    empty = trips.least_empty if plant.transporters.dispatch == "nearest" else trips.empty
    return trips.count * (trips.full + empty) / _distance_capacity(plant)


def fleet_curve(plant: Plant, trips: Trips, at_machines: float) -> tuple[Floats, Floats]:
    """Returns a curve: values of `Trips.distance`, and the loads that then wait or ride.

    The curve is for trips that are all stretched alike. `at_machines` is the WIP at the machines.
    """
    fleet, mean = plant.transporters, trips.full + trips.empty
    if mean <= 0:
        return np.array([0.0, _distance_capacity(plant)]), np.zeros(2)
    busy, waits, waiting = steady_state(fleet.count)
    # A load that comes straight back for its next trip queues as if trips were exponential.
    first = 1 / trips.per_load
    independent = first + (1 - first) * at_machines / (
        at_machines + DECOUPLING_LOADS * waiting + 1e-12
    )
    waiting = waiting * (1 - independent * (1 - trips.variance / (mean * mean)) / 2)
    # An idle transporter may be called by the very load that it dropped.
    random_share = 1 - (1 - waits) * (1 - 1 / trips.per_load) / (fleet.count + at_machines)
    if fleet.dispatch == "nearest":
        others = waiting + (fleet.count - 1) * (1 - busy)
        random_share = random_share / np.sqrt(1 + CHOICE_GAIN * others)
    trip = trips.full + trips.least_empty + (trips.empty - trips.least_empty) * random_share
    served = np.maximum(1 - waiting / (2 * trips.count), LEAST_SHARE)  # a backlog is not carried
    offered = busy * mean / np.maximum(trip, LEAST_SHARE * mean) / served
    return offered * _distance_capacity(plant), fleet.count * busy + waiting
