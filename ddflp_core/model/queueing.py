"""An estimate of WIP: an M/M/c queue at each duplicate, and one for the transporters.

A steady-state queue is infinite at full load, but a period ends. So the curve is sheared, as
Kimber and Hollis (1979) do for road junctions: the load that still waits was offered but not
served. Far past full load, the queue is the period's backlog.
"""

from functools import cache

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.capacity import workloads
from ddflp_core.model.cost import empty_trips
from ddflp_core.model.plant import Plant

STEPS_TO_FULL = 256
OFFERED = np.arange(2 * STEPS_TO_FULL + 1) / STEPS_TO_FULL


@cache
def _steady_state(servers: int) -> tuple[Floats, Floats]:
    """Utilisations, dense near 1, and the mean number waiting at each."""
    slack = np.arange(1024, 0, -1) / 1024
    utilisation, blocking = 1 - slack * slack * slack, np.ones(1024)
    for count in range(1, servers + 1):  # Erlang's B recursion
        blocking *= servers * utilisation
        blocking /= count + blocking
    waits = blocking / (1 - utilisation * (1 - blocking))
    return utilisation, waits * utilisation / (1 - utilisation)


def loads_present(servers: int, throughput: float) -> Floats:
    """At each utilisation in OFFERED, for a station that can serve `throughput` loads a period."""
    utilisation, waiting = _steady_state(servers)
    offered = utilisation + waiting / min(throughput, 1e7)
    return np.interp(OFFERED, offered, servers * utilisation + waiting)


class Queues:
    """Stations are the duplicates, whose work is process time, then the fleet, whose is distance.

    `curves` has a row for each department, then one for the fleet.
    """

    def __init__(self, plant: Plant) -> None:
        assert plant.period_length
        self.plant, fleet = plant, plant.transporters
        visits = np.zeros(len(plant.departments))
        for product in plant.products:
            np.add.at(visits, list(product.route), sum(product.demand))
        times = workloads(plant).sum(axis=0) / visits.clip(min=1e-300)
        trip = (1 + plant.empty_travel) * plant.floor.mean_distance
        servers = np.array([*(d.machines for d in plant.departments), fleet.count])
        available = servers * plant.period_length * np.array([*np.ones(len(times)), fleet.speed])
        throughput = available / np.maximum([*times, trip], 1e-7 * available)
        self.curves = np.array(list(map(loads_present, servers.tolist(), throughput)))
        self.curve_of = np.append(plant.department_of, len(times))
        self.available: Floats = available[self.curve_of]

    def at_stations(self, work: Floats) -> Floats:
        position = work / self.available * STEPS_TO_FULL
        index = position.clip(0, len(OFFERED) - 2).astype(np.int64)
        below, above = self.curves[self.curve_of, index], self.curves[self.curve_of, index + 1]
        return below + (position - index) * (above - below)

    def wip(self, layouts: Ints, volumes: Floats) -> Floats:
        """By period."""
        estimates = []
        for layout, flows in zip(layouts, volumes, strict=True):
            trips, between = self.plant.network.trips(flows), self.plant.floor.between(layout)
            full, empty = (trips * between).sum(), (empty_trips(self.plant, trips) * between).sum()
            present = self.at_stations(np.append(self.plant.network.work(flows), full + empty))
            estimates.append(present.sum())  # a load whose transporter is on its way waits too
        return np.array(estimates)


def has_queues(plant: Plant) -> bool:
    return bool(plant.timed and plant.period_length)
