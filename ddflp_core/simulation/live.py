"""What live routing knows beforehand: the way on from each duplicate, and the price of waiting."""

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.capacity import department_visits, workloads
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant

# Chosen on 12 of the study's problems, of a seed that no published figure uses.
TRIPS_A_WAIT = 0.38  # by default, waiting one process time is as bad as this many mean trips
LONGEST_DETOUR = 3  # process times' worth: rather than go further round a busy machine, loads wait
MOST_SHARING = 8  # an oven with hundreds of places has long times, but its waits are short
SPREADING = 0.5  # of the plan's differences in empty travel, once loads have spread out


def wait_price(plant: Plant, wait_cost: float | None) -> float:
    """In distance per unit of time."""
    if wait_cost is not None:
        return wait_cost / plant.cost_per_distance
    has_choice = np.diff(plant.first_duplicate) > 1
    share = (MOST_SHARING / plant.machines[plant.first_duplicate[:-1]]).clip(max=1)
    visits = department_visits(plant)[has_choice].sum()
    work = (workloads(plant) * share)[:, has_choice].sum()
    trip = (1 + plant.empty_travel) * plant.floor.mean_distance or 1.0
    return float(TRIPS_A_WAIT * trip * visits / work) if work else 0.0


def onward_distances(plant: Plant, plan: Plan, distances: Floats, price: float) -> Floats:
    """The empty travel that a visit causes, plus the way on through the rest of the route.

    By period, then by product, step and duplicate. If waiting is free, that is the shortest way.
    """
    trips = np.array([plant.network.trips(volumes) for volumes in plan.volumes])
    shares = trips / trips.sum(axis=(1, 2), keepdims=True).clip(min=1e-300) * plant.empty_travel
    shares *= 1 - SPREADING * min(1.0, price / (wait_price(plant, None) or 1))
    after_drop = (distances * shares.sum(axis=2)[:, None, :]).sum(axis=2)
    before_pickup = (distances * shares.sum(axis=1)[:, :, None]).sum(axis=1)
    busy, columns = _chances_of_waiting(plant, plan), list[Floats]()
    for product in plant.products:
        spans = [plant.duplicates_of(department) for department in product.route]
        times, backward = plant.step_times(product), list[Floats]()
        for step in reversed(range(len(spans))):
            here = spans[step]
            onward = after_drop[:, here] * (step > 0)
            if backward:
                there = spans[step + 1]
                ways = distances[:, here, there] + backward[-1][:, None, :]
                detour = LONGEST_DETOUR * price * times[step + 1] / plant.machines[there.start]
                onward = onward + before_pickup[:, here] + _likely_way(ways, busy[:, there], detour)
            backward.append(onward)
        columns += reversed(backward)
    return np.ascontiguousarray(np.concatenate(columns, axis=1))


def _chances_of_waiting(plant: Plant, plan: Plan) -> Floats:
    """By [period, duplicate]: roughly, that all its machines are busy under the plan's flows."""
    length = (plant.period_length or 1) * (plant.periods if plan.pooled else 1)
    work = np.array([plant.network.work(volumes) for volumes in plan.volumes])
    each, every = (work / plant.machines / length).clip(max=1), np.ones(work.shape)
    for count in range(plant.machines.max()):
        every *= np.where(count < plant.machines, each, 1)
    return every.clip(max=0.95)


def _likely_way(ways: Floats, busy: Floats, longest_detour: float) -> Floats:
    """Of ways by [period, from, to], a load takes the shortest whose duplicate is free."""
    order = ways.argsort(axis=2, kind="stable")
    ways = np.take_along_axis(ways, order, axis=2)
    all_busy = np.take_along_axis(busy[:, None, :], order, axis=2).cumprod(axis=2)
    further = np.diff(np.minimum(ways, ways[..., :1] + longest_detour), axis=2)
    return ways[..., 0] + (further * all_busy[..., :-1]).sum(axis=2)
