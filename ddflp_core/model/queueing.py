"""An estimate of WIP: a queue at each duplicate, and one for the transporters.

A steady-state queue is infinite at full load, but a period ends. So the curve is sheared, as
Kimber and Hollis (1979) do for road junctions: the load that still waits was offered but not
served. Far past full load, the queue is the period's backlog.
"""

import numpy as np

from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.capacity import department_visits, workloads
from ddflp_core.model.fleet import Trips, fleet_curve, fleet_load
from ddflp_core.model.plant import Plant
from ddflp_core.model.waiting import steady_state

STEPS_TO_FULL = 256
OFFERED = np.arange(2 * STEPS_TO_FULL + 1) / STEPS_TO_FULL


def loads_present(servers: int, throughput: float, unevenness: float = 1.0) -> Floats:
    """At each utilisation in OFFERED, for a station that can serve `throughput` loads a period.

    `unevenness` multiplies the M/M/c queue, as in Allen and Cunneen's formula.
    """
    utilisation, _, waiting = steady_state(servers)
    waiting = waiting * max(unevenness, 0.01)
    offered = utilisation + waiting / min(throughput, 1e6)
    return np.interp(OFFERED, offered, servers * utilisation + waiting)


def _unevenness(plant: Plant, visits: Floats, times: Floats) -> Floats:
    """By department: the mean of the squared coefficients of variation of arrivals and service.

    Arrivals follow from the departures upstream, as in Whitt's (1983) network analyser.
    """
    product, department, time = plant.visits
    size, loads = len(plant.departments), plant.demand.sum(axis=0)[product]
    own = np.array([[d.variability, d.machines, d.duplicates] for d in plant.departments], float)
    variability, machines, duplicates = own.T
    squares = np.bincount(department, loads * time * time, size) / visits
    service = (1 + variability * variability) * squares / (times * times).clip(min=1e-300) - 1
    busy = workloads(plant).max(axis=0) / (machines * duplicates * (plant.period_length or 1))
    busy = busy.clip(max=1)
    onward = np.flatnonzero(product[1:] == product[:-1])
    flows = np.bincount(department[onward] * size + department[onward + 1], loads[onward], size**2)
    flows = flows.reshape(size, size)
    # A stream that is split or merged becomes more like a Poisson stream.
    kept = (
        (flows / visits[:, None]) * (flows / visits) / np.maximum(duplicates[:, None], duplicates)
    )
    arrivals = np.ones(size)
    for _ in range(12):
        smoothed = busy * busy * (service.clip(min=0) - 1) / np.sqrt(machines)
        leaving = (1 - busy * busy) * (arrivals - 1) + smoothed
        arrivals = 1 + (kept * leaving[:, None]).sum(axis=0)
    return (arrivals + service.clip(min=0)) / 2


class Queues:
    """`curves` has a row for each department. A duplicate's work is process time."""

    def __init__(self, plant: Plant) -> None:
        assert plant.period_length
        self.plant = plant
        visits = department_visits(plant).clip(min=1e-300)
        times = workloads(plant).sum(axis=0) / visits
        servers = np.array([d.machines for d in plant.departments])
        available = servers * plant.period_length
        throughput = available / np.maximum(times, 1e-7 * available)
        unevenness = _unevenness(plant, visits, times)
        self.curves = np.array(list(map(loads_present, servers.tolist(), throughput, unevenness)))
        self.available: Floats = available[plant.department_of]

    def at_machines(self, work: Floats) -> float:
        position, curve = work / self.available * STEPS_TO_FULL, self.plant.department_of
        index = position.clip(0, len(OFFERED) - 2).astype(np.int64)
        below, above = self.curves[curve, index], self.curves[curve, index + 1]
        return float((below + (position - index) * (above - below)).sum())

    def in_period(self, period: int, trips: Floats, work: Floats, between: Floats) -> float:
        present = self.at_machines(work)
        if self.plant.assumed_fleet:
            return present
        own = Trips.of(trips, between, self.plant.demand[period].sum())
        return present + float(np.interp(own.distance, *fleet_curve(self.plant, own, present)))

    def wip(self, layouts: Layouts, volumes: Floats) -> Floats:
        """By period."""
        network, between = self.plant.network, self.plant.floor.between
        periods = enumerate(zip(layouts, volumes, strict=True))
        return np.array(
            [
                self.in_period(t, network.trips(x), network.work(x), between(at))
                for t, (at, x) in periods
            ]
        )


def has_queues(plant: Plant) -> bool:
    return bool(plant.timed and plant.period_length)


def peak_fleet_load(plant: Plant, layouts: Layouts, volumes: Floats) -> float:
    """In the busiest period. A pooled plan's one period stands for all."""
    loads = [
        fleet_load(plant, Trips.of(plant.network.trips(flows), plant.floor.between(layout), 1.0))
        for layout, flows in zip(layouts, volumes, strict=True)
    ]
    return max(loads) * len(loads) / plant.periods
