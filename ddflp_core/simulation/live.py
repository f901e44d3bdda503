"""What live and pull routing know beforehand: the way on, and the price of waiting."""

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.capacity import department_visits, workloads
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.simulation.presence import open_duplicates

# Chosen on 12 of the study's problems, of a seed that no published figure uses.
TRIPS_PER_WAIT = 0.38  # by default, waiting one process time is as bad as this many mean trips
LONGEST_DETOUR = 3  # process times' worth: rather than go further round a busy machine, loads wait
# An oven with hundreds of places has long times but short waits. So where a duplicate has more
# machines than this, its times count for less in the default price of waiting.
MOST_MACHINES_COUNTED = 8
# Loads that avoid queues spread out, so this share of the plan's empty travel is left out.
EMPTY_TRAVEL_DISCOUNT = 0.5
HIGHEST_CHANCE_OF_WAITING = 0.95  # even an overloaded duplicate is sometimes free


def wait_price(plant: Plant, wait_cost: float | None) -> float:
    """Return the distance that is as bad as one unit of time spent waiting.

    Without a `wait_cost`, it follows from the mean process time of the steps that have a choice.
    """
    if wait_cost is not None:
        return wait_cost / plant.cost_per_distance
    has_choice = np.diff(plant.first_duplicate) > 1
    share = (MOST_MACHINES_COUNTED / plant.machines[plant.first_duplicate[:-1]]).clip(max=1)
    visits = department_visits(plant)[has_choice].sum()
    work = (workloads(plant) * share)[:, has_choice].sum()
    legs = 2 if plant.empty_travel else 1
    trip = legs * plant.floor.mean_distance or 1.0
    return float(TRIPS_PER_WAIT * trip * visits / work) if work else 0.0


def layout_duration(plant: Plant, plan: Plan) -> float:
    """Return the time for which each of the plan's layouts holds."""
    return (plant.period_length or 1) * (plant.periods if plan.pooled else 1)


def onward_distances(plant: Plant, plan: Plan, distances: Floats, price: float) -> Floats:
    """Return the way on: the empty travel that a visit causes, plus the rest of the route.

    Rows are periods, and columns are ordered by product, step and duplicate. If waiting is free,
    the rest of the route is the shortest way. It is infinite at a duplicate that takes no loads.
    """
    after_drop, before_pickup = _empty_travel(plant, plan, distances, price)
    busy, is_open = _chances_of_waiting(plant, plan), open_duplicates(plant, plan)
    columns: list[Floats] = []
    for product in plant.products:
        targets = [plant.duplicates_of(department) for department in product.route]
        times = plant.step_times(product)
        backward: list[Floats] = []  # from the last step to the first
        for step, here in reversed(list(enumerate(targets))):
            # No transporter brings a load to its first step.
            onward = after_drop[:, here] if step else np.zeros_like(after_drop[:, here])
            if step + 1 < len(targets):
                there = targets[step + 1]
                ways = distances[:, here, there] + backward[-1][:, None, :]
                detour = LONGEST_DETOUR * price * times[step + 1] / plant.machines[there.start]
                onward = onward + before_pickup[:, here] + _likely_way(ways, busy[:, there], detour)
            backward.append(np.where(is_open[:, here], onward, np.inf))
        columns += reversed(backward)
    return np.ascontiguousarray(np.concatenate(columns, axis=1))


def _empty_travel(
    plant: Plant, plan: Plan, distances: Floats, price: float
) -> tuple[Floats, Floats]:
    """Return by [period, duplicate] the mean empty trip after a drop, and before a pickup."""
    if not plant.empty_travel:
        return np.zeros(distances.shape[:2]), np.zeros(distances.shape[:2])
    trips = np.array([plant.network.trips(volumes) for volumes in plan.volumes])
    shares = trips / trips.sum(axis=(1, 2), keepdims=True).clip(min=1e-300)
    shares *= 1 - EMPTY_TRAVEL_DISCOUNT * min(1.0, price / (wait_price(plant, None) or 1))
    pickups, drops = shares.sum(axis=2), shares.sum(axis=1)
    after_drop = (distances * pickups[:, None, :]).sum(axis=2)
    before_pickup = (distances * drops[:, :, None]).sum(axis=1)
    return after_drop, before_pickup


def _chances_of_waiting(plant: Plant, plan: Plan) -> Floats:
    """Return by [period, duplicate] the rough chance that all its machines are busy, as planned."""
    length = layout_duration(plant, plan)
    work = np.array([plant.network.work(volumes) for volumes in plan.volumes])
    utilisation = (work / plant.machines / length).clip(max=1)
    all_busy = np.ones(work.shape)
    for count in range(plant.machines.max()):  # a power would round differently between processors
        all_busy *= np.where(count < plant.machines, utilisation, 1)
    return all_busy.clip(max=HIGHEST_CHANCE_OF_WAITING)


def _likely_way(ways: Floats, busy: Floats, longest_detour: float) -> Floats:
    """Return by [period, from] the expected length of the way that a load takes.

    Of `ways` by [period, from, to], it takes the shortest whose duplicate is free. Going round
    busy duplicates counts for no more than `longest_detour`.
    """
    order = ways.argsort(axis=2, kind="stable")
    longest = ways.max(axis=2, keepdims=True, where=ways < np.inf, initial=0)
    ways = np.take_along_axis(ways, order, axis=2).clip(max=longest)
    all_busy = np.take_along_axis(busy[:, None, :], order, axis=2).cumprod(axis=2)
    further = np.diff(np.minimum(ways, ways[..., :1] + longest_detour), axis=2)
    return ways[..., 0] + (further * all_busy[..., :-1]).sum(axis=2)
