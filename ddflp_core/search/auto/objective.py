"""Travel plus weighted WIP for a plant with routes, and the arrays that the router reads."""

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.capacity import workloads
from ddflp_core.model.cost import pair_weights, period_costs
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import STEPS_TO_FULL, Queues
from ddflp_core.search.assignment import Assignment

# At the default weight, 1% more WIP than evenly shared work gives is worth a share of 1% of the
# travel in a random layout. The share grows with idle time, which makes crowding more tempting.
# These values keep WIP at about DSALAB's in the study's plants.
SHARE_PER_IDLE_RATIO, SHARES = 0.3, (0.3, 1.5)


def default_wip_weight(queues: Queues) -> float:
    """In cost per load and period. A ratio of the plant's own totals, so units do not matter."""
    plant = queues.plant
    even = plant.network.even_split(plant.demand)
    travel = pair_weights(plant, even).sum() * plant.floor.mean_distance
    wip = sum(queues.at_stations(np.append(plant.network.work(x), 0)).sum() for x in even)
    if not wip > 0:
        return 0.0
    busy = workloads(plant).sum() / (plant.periods * queues.available[:-1].sum())
    return float(np.clip(SHARE_PER_IDLE_RATIO * (1 - busy) / busy, *SHARES) * travel / wip)


class Objective:
    def __init__(
        self, assignment: Assignment, capacity: Floats, queues: Queues | None, wip_weight: float
    ) -> None:
        plant: Plant = assignment.plant
        self.plant, self.assignment, self.capacity = plant, assignment, capacity
        self.queues, self.wip_weight = queues, wip_weight
        self.demand = np.ascontiguousarray(plant.demand)
        steps = [step for route in plant.network.steps for step in route]
        self.first_step = np.cumsum([0, *map(len, plant.network.steps)])
        self.first_arc = np.array([step.arcs.start for step in steps])
        self.first_target = np.array([step.targets.start for step in steps])
        self.targets = np.array([len(step.targets) for step in steps])
        self.time = np.array([step.time for step in steps], dtype=float)
        # Twice the capacity costs each visit about one mean trip.
        even, network = plant.network.even_split(plant.demand).sum(axis=0), plant.network
        visits, work = np.bincount(network.target, even, plant.duplicates), network.work(even)
        scale = np.where(work > 0, work * np.minimum(capacity, 4 * work / plant.periods), np.inf)
        self.stiffness = (assignment.distances.mean() or 1.0) * visits / scale
        stations = plant.duplicates + 1
        self.slopes = np.gradient(queues.curves, axis=1) if queues else np.zeros((1, 2))
        self.curve_of = queues.curve_of if queues else np.zeros(stations, dtype=np.int64)
        self.position_per_work = STEPS_TO_FULL / queues.available if queues else np.zeros(stations)
        self.price_per_slope = wip_weight * self.position_per_work

    def single_paths(self) -> Floats:
        """Every load through each department's first duplicate: a sparse place to start."""
        volumes = np.zeros((self.plant.periods, self.plant.network.size))
        volumes[:, self.first_arc] = self.demand[:, self.plant.network.product[self.first_arc]]
        return volumes

    def by_period(self, sites: Ints, volumes: Floats) -> Floats:
        """Without relocation."""
        layouts = self.assignment.decode(sites)
        costs = period_costs(self.plant, layouts, volumes)
        travel = np.array([cost.full_travel + cost.empty_travel for cost in costs])
        if self.queues and self.wip_weight:
            travel += self.wip_weight * self.queues.wip(layouts, volumes)
        return travel
