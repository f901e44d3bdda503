"""What `auto` minimises: travel, closeness and weighted WIP. Also the rerouter's arrays."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.capacity import capacities, department_visits, even_workloads, workloads
from ddflp_core.model.cost import closeness, full_trips, travel
from ddflp_core.model.fleet import Trips, fleet_curve
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import OFFERED, STEPS_TO_FULL, Queues, has_queues
from ddflp_core.options import SolveOptions

# At the default weight, 1% more WIP than evenly shared work gives is worth a share of 1% of the
# travel in a random layout. The share grows with idle time, which makes crowding more tempting.
# These values keep WIP at about DSALAB's in the study's plants.
SHARE_PER_IDLE_RATIO = 0.225
LEAST_SHARE, MOST_SHARE = 0.225, 1.125
MOST_HEADROOM = 4  # times the mean work: more capacity than this does not soften its penalty


class Traffic(NamedTuple):
    """All that the objective needs of one period's flows: trips by [from, to], and work."""

    trips: Floats
    work: Floats


def _even_work(plant: Plant) -> Floats:
    """Returns the work by [period, duplicate] if each department shares its work equally."""
    return even_workloads(plant)[:, plant.department_of] * plant.present


def default_wip_weight(queues: Queues) -> float:
    """Returns a cost per load and period. It is a ratio of the plant's totals, so has its units."""
    plant = queues.plant
    trips = (plant.demand * [len(product.route) - 1 for product in plant.products]).sum()
    runs = 2 * trips if plant.empty_travel else trips
    cost = runs * plant.floor.mean_distance * plant.cost_per_distance
    wip = sum(map(queues.at_machines, _even_work(plant)))
    if not wip > 0:
        return 0.0
    available = (plant.present.mean(axis=0) * queues.available).sum()
    busy = workloads(plant).sum() / (plant.periods * available)
    share = np.clip(SHARE_PER_IDLE_RATIO * (1 - busy) / busy, LEAST_SHARE, MOST_SHARE)
    return float(share * cost / wip)


class Objective:
    """Gives a period's travel plus weighted WIP. Relocation is added by the `Evaluator`.

    Attributes:
        queues: The estimate of WIP, if the plant has the times for one.
        wip_weight: The cost of one load in process for one period; 0 without queues.
        weighs_fleet: Whether the transporters' queue counts.
    """

    def __init__(self, plant: Plant, options: SolveOptions) -> None:
        self.plant, self.options = plant, options
        self.queues, self.wip_weight = None, 0.0
        if has_queues(plant):
            self.queues = Queues(plant)
            weight = plant.holding_cost if options.wip_weight is None else options.wip_weight
            if weight is None:
                weight = default_wip_weight(self.queues)
            self.wip_weight = options.wip_factor * weight
        self.weighs_fleet = bool(self.wip_weight) and not plant.assumed_fleet
        if plant.products:
            self._describe_routes()
            self._describe_capacities()
            self._describe_queues()

    def _describe_routes(self) -> None:
        """Sets the rerouter's arrays by step. `first_step` says where each product's begin."""
        network = self.plant.network
        steps = [step for route in network.steps for step in route]
        self.demand = np.ascontiguousarray(self.plant.demand)
        self.first_step = np.cumsum([0, *map(len, network.steps)])
        self.first_arc = np.array([step.arcs.start for step in steps])
        self.first_target = np.array([step.targets.start for step in steps])
        self.targets = np.array([len(step.targets) for step in steps])
        self.time = np.array([step.time for step in steps], dtype=float)

    def _describe_capacities(self) -> None:
        """Sets each duplicate's capacity, and the scale of the penalty for going over it.

        At that scale, twice the capacity costs each visit about one mean trip.
        """
        plant = self.plant
        self.capacity = capacities(plant, self.options.capacity)
        visits = (department_visits(plant) / np.diff(plant.first_duplicate))[plant.department_of]
        work = even_workloads(plant).sum(axis=0)[plant.department_of]
        capacity = np.minimum(self.capacity, MOST_HEADROOM * work / plant.periods)
        trip = (plant.floor.mean_distance or 1.0) * plant.cost_per_distance
        self.penalty_scale = trip * visits / np.where(work > 0, work * capacity, np.inf)

    def _describe_queues(self) -> None:
        """Sets the slope of each station's queue, against its work.

        Stations are the duplicates, then the fleet, whose work is distance.
        """
        plant, queues = self.plant, self.queues
        self.curve_of = np.append(plant.department_of, len(plant.departments))
        self.slopes = np.zeros((len(plant.departments) + 1, len(OFFERED)))
        self.position_per_work = np.zeros(plant.duplicates + 1)
        self.empty_share = 1.0
        if queues:
            self.slopes[:-1] = np.gradient(queues.curves, axis=1)
            self.position_per_work[:-1] = STEPS_TO_FULL / queues.available

    @property
    def price_per_slope(self) -> Floats:
        """By station: what turns the slope of its queue into the cost of one more unit of work."""
        return self.wip_weight * self.position_per_work

    def fit_fleet(self, layouts: Layouts, volumes: Floats) -> None:
        """Gives the rerouter the fleet's queue as it is in this plan's busiest period."""
        if not (self.queues and self.weighs_fleet):
            return
        plant = self.plant
        periods = [
            Trips.of(plant.network.trips(flows), plant.between(layout), loads.sum())
            for layout, flows, loads in zip(layouts, volumes, plant.demand, strict=True)
        ]
        busiest = int(np.argmax([trips.distance for trips in periods]))
        at_machines = self.queues.at_machines(plant.network.work(volumes[busiest]))
        trips = periods[busiest]
        distance, present = fleet_curve(plant, trips, at_machines)
        full_load = distance[len(distance) * 3 // 4]  # the fleet is 98% busy at this point
        self.slopes[-1] = np.gradient(np.interp(OFFERED * full_load, distance, present))
        self.position_per_work[-1] = STEPS_TO_FULL / full_load
        if plant.transporters.dispatch == "nearest" and trips.empty:
            self.empty_share = (1 + trips.least_empty / trips.empty) / 2

    def traffic(self, volumes: Floats) -> Iterator[Traffic]:
        """Yields the traffic of each period of these volumes."""
        for period, flows in enumerate(volumes):
            yield Traffic(full_trips(self.plant, volumes, period), self.plant.network.work(flows))

    def by_period(self, layouts: Layouts, traffic: Iterable[Traffic]) -> Floats:
        """Returns each period's travel, closeness and weighted WIP together."""
        costs = []
        for period, (layout, (trips, work)) in enumerate(zip(layouts, traffic, strict=True)):
            between = self.plant.between(layout)
            cost = sum(travel(self.plant, trips, between)) + closeness(self.plant, layout, between)
            if self.queues and self.wip_weight:
                cost += self.wip_weight * self.queues.in_period(period, trips, work, between)
            costs.append(cost)
        return np.array(costs)
