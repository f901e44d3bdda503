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

STEPS_TO_FULL = 256  # points of a queue's curve between no load and full load
OFFERED = np.arange(2 * STEPS_TO_FULL + 1) / STEPS_TO_FULL  # the utilisation at each point
LEAST_VARIABILITY = 0.01  # keeps a curve rising where nothing is random
MOST_THROUGHPUT = 1e6  # loads a period; with more, a curve would not reach past full load
LEAST_TIME = 1e-7  # of a load, as a share of the machine time in a period
PROPAGATION_ROUNDS = 12  # in which the variability of departures spreads through the plant
TINY = 1e-300  # in place of zero, as a divisor


def loads_present(servers: int, throughput: float, variability_factor: float = 1.0) -> Floats:
    """Returns the mean number of loads at a station, at each utilisation in OFFERED.

    The station can serve `throughput` loads a period. `variability_factor` multiplies the M/M/c
    queue, as in Allen and Cunneen's formula.
    """
    utilisation, _, waiting = steady_state(servers)
    waiting = waiting * max(variability_factor, LEAST_VARIABILITY)
    offered = utilisation + waiting / min(throughput, MOST_THROUGHPUT)
    return np.interp(OFFERED, offered, servers * utilisation + waiting)


def _variability_factors(plant: Plant, visits: Floats, times: Floats) -> Floats:
    """Returns, by department, the mean squared coefficient of variation of arrivals and service.

    Arrivals follow from the departures upstream, as in Whitt's (1983) network analyser.
    """
    product, department, time = plant.visits
    size, loads = len(plant.departments), plant.demand.sum(axis=0)[product]
    rows = [[d.variability, d.machines, d.duplicates] for d in plant.departments]
    variability, machines, duplicates = np.array(rows, float).T
    squares = np.bincount(department, loads * time * time, size) / visits
    service = (1 + variability * variability) * squares / (times * times).clip(min=TINY) - 1
    available = machines * plant.counts.clip(min=1) * (plant.period_length or 1)
    busy = (workloads(plant) / available).max(axis=0).clip(max=1)
    onward = np.flatnonzero(product[1:] == product[:-1])
    flows = np.bincount(department[onward] * size + department[onward + 1], loads[onward], size**2)
    flows = flows.reshape(size, size)
    # A stream that is split or merged becomes more like a Poisson stream.
    share_of_source, share_of_target = flows / visits[:, None], flows / visits
    kept = share_of_source * share_of_target / np.maximum(duplicates[:, None], duplicates)
    arrivals = np.ones(size)
    for _ in range(PROPAGATION_ROUNDS):
        smoothed = busy * busy * (service.clip(min=0) - 1) / np.sqrt(machines)
        leaving = (1 - busy * busy) * (arrivals - 1) + smoothed
        arrivals = 1 + (kept * leaving[:, None]).sum(axis=0)
    return (arrivals + service.clip(min=0)) / 2


class Queues:
    """Estimates a plant's WIP. A duplicate's work is the process time asked of it in a period.

    Attributes:
        curves: The loads present at one duplicate, by [department, utilisation in OFFERED].
        available: The machine time of each duplicate in a period.
    """

    def __init__(self, plant: Plant) -> None:
        assert plant.period_length
        self.plant = plant
        visits = department_visits(plant).clip(min=TINY)
        times = workloads(plant).sum(axis=0) / visits
        servers = np.array([d.machines for d in plant.departments])
        available = servers * plant.period_length
        throughput = available / np.maximum(times, LEAST_TIME * available)
        factors = _variability_factors(plant, visits, times)
        self.curves = np.array(list(map(loads_present, servers.tolist(), throughput, factors)))
        self.available: Floats = available[plant.department_of]

    def at_machines(self, work: Floats) -> float:
        """Returns the loads that wait or are in process at all duplicates, given their work."""
        position, curve = work / self.available * STEPS_TO_FULL, self.plant.department_of
        index = position.clip(0, len(OFFERED) - 2).astype(np.int64)
        below, above = self.curves[curve, index], self.curves[curve, index + 1]
        return float((below + (position - index) * (above - below)).sum())

    def in_period(self, period: int, trips: Floats, work: Floats, between: Floats) -> float:
        """Returns one period's WIP, at the machines and with the transporters."""
        present = self.at_machines(work)
        if self.plant.assumed_fleet:
            return present
        statistics = Trips.of(trips, between, self.plant.demand[period].sum())
        distances, with_fleet = fleet_curve(self.plant, statistics, present)
        return present + float(np.interp(statistics.distance, distances, with_fleet))

    def wip(self, layouts: Layouts, volumes: Floats) -> Floats:
        """Returns the WIP of each period."""
        network, by_period = self.plant.network, []
        for period, (layout, flows) in enumerate(zip(layouts, volumes, strict=True)):
            trips, work = network.trips(flows), network.work(flows)
            by_period.append(self.in_period(period, trips, work, self.plant.between(layout)))
        return np.array(by_period)


def has_queues(plant: Plant) -> bool:
    """Returns whether the plant has the times that an estimate of WIP needs."""
    return bool(plant.timed and plant.period_length)


def peak_fleet_load(plant: Plant, layouts: Layouts, volumes: Floats) -> float:
    """Returns the fleet's utilisation in the busiest period. A pooled period stands for all."""
    loads = [
        fleet_load(plant, Trips.of(plant.network.trips(flows), plant.between(layout), 1.0))
        for layout, flows in zip(layouts, volumes, strict=True)
    ]
    return max(loads) * len(loads) / plant.periods
