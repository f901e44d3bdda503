"""Travel plus weighted WIP, and the arrays that the router reads."""

import numpy as np

from ddflp_core.choices import CapacityRule
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.capacity import capacities, department_visits, workloads
from ddflp_core.model.cost import full_trips, travel
from ddflp_core.model.fleet import Trips, fleet_curve
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import OFFERED, STEPS_TO_FULL, Queues, has_queues

# At the default weight, 1% more WIP than evenly shared work gives is worth a share of 1% of the
# travel in a random layout. The share grows with idle time, which makes crowding more tempting.
# These values keep WIP at about DSALAB's in the study's plants.
SHARE_PER_IDLE_RATIO, SHARES = 0.225, (0.225, 1.125)


def _even_work(plant: Plant) -> Floats:
    """By [period, duplicate]."""
    return (workloads(plant) / np.diff(plant.first_duplicate))[:, plant.department_of]


def default_wip_weight(queues: Queues) -> float:
    """In cost per load and period. A ratio of the plant's own totals, so units do not matter."""
    plant = queues.plant
    trips = (plant.demand * [len(product.route) - 1 for product in plant.products]).sum()
    cost = trips * (1 + plant.empty_travel) * plant.floor.mean_distance * plant.cost_per_distance
    wip = sum(map(queues.at_machines, _even_work(plant)))
    if not wip > 0:
        return 0.0
    busy = workloads(plant).sum() / (plant.periods * queues.available.sum())
    return float(np.clip(SHARE_PER_IDLE_RATIO * (1 - busy) / busy, *SHARES) * cost / wip)


class Objective:
    """Without `wip_weight` the default applies. Either is multiplied by `wip_factor`."""

    def __init__(
        self,
        plant: Plant,
        capacity: CapacityRule,
        wip_weight: float | None = None,
        wip_factor: float = 1.0,
    ) -> None:
        self.plant, self.rule = plant, capacity
        self.queues, self.wip_weight = None, 0.0
        if has_queues(plant):
            self.queues = Queues(plant)
            stated = default_wip_weight(self.queues) if wip_weight is None else wip_weight
            self.wip_weight = wip_factor * stated
        self.weighs_fleet = bool(self.wip_weight) and not plant.assumed_fleet
        if plant.products:
            self._describe_routes()
            self._describe_queues()

    def _describe_routes(self) -> None:
        plant = self.plant
        self.capacity = capacities(plant, self.rule)
        self.demand = np.ascontiguousarray(plant.demand)
        steps = [step for route in plant.network.steps for step in route]
        self.first_step = np.cumsum([0, *map(len, plant.network.steps)])
        self.first_arc = np.array([step.arcs.start for step in steps])
        self.first_target = np.array([step.targets.start for step in steps])
        self.targets = np.array([len(step.targets) for step in steps])
        self.time = np.array([step.time for step in steps], dtype=float)
        # Twice the capacity costs each visit about one mean trip.
        visits = (department_visits(plant) / np.diff(plant.first_duplicate))[plant.department_of]
        work = _even_work(plant).sum(axis=0)
        scale = np.where(
            work > 0, work * np.minimum(self.capacity, 4 * work / plant.periods), np.inf
        )
        trip = (plant.floor.mean_distance or 1.0) * plant.cost_per_distance
        self.stiffness = trip * visits / scale

    def _describe_queues(self) -> None:
        """Stations are the duplicates, then the fleet, whose work is distance."""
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
        return self.wip_weight * self.position_per_work

    def fit_fleet(self, layouts: Layouts, volumes: Floats) -> None:
        """Gives the router the fleet's queue as it is in this plan's busiest period."""
        if not (self.queues and self.weighs_fleet):
            return
        plant = self.plant
        periods = [
            Trips.of(plant.network.trips(flows), plant.floor.between(layout), loads.sum())
            for layout, flows, loads in zip(layouts, volumes, plant.demand, strict=True)
        ]
        busiest = int(np.argmax([trips.distance for trips in periods]))
        at_machines = self.queues.at_machines(plant.network.work(volumes[busiest]))
        trips = periods[busiest]
        distance, present = fleet_curve(plant, trips, at_machines)
        full_load = distance[len(distance) * 3 // 4]
        self.slopes[-1] = np.gradient(np.interp(OFFERED * full_load, distance, present))
        self.position_per_work[-1] = STEPS_TO_FULL / full_load
        if plant.transporters.dispatch == "nearest" and trips.empty:
            self.empty_share = (1 + trips.least_empty / trips.empty) / 2

    def in_period(self, period: int, trips: Floats, work: Floats, between: Floats) -> float:
        cost = sum(travel(self.plant, trips, between))
        if self.queues and self.wip_weight:
            cost += self.wip_weight * self.queues.in_period(period, trips, work, between)
        return cost

    def by_period(self, layouts: Layouts, volumes: Floats) -> Floats:
        """Without relocation."""
        plant, costs = self.plant, []
        for period, layout in enumerate(layouts):
            trips, work = full_trips(plant, volumes, period), plant.network.work(volumes[period])
            costs.append(self.in_period(period, trips, work, plant.floor.between(layout)))
        return np.array(costs)
