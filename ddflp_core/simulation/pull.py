"""What pull routing knows beforehand: each way's detour, and each duplicate's room."""

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.capacity import department_visits, workloads
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.simulation.live import layout_duration
from ddflp_core.simulation.presence import open_duplicates

# Chosen on 24 of the study's problems, of a seed that no published figure uses.
HEAD_START = 2  # a load reckons with this many turns of waiting, besides one for each load ahead
LOST_SHARE = 0.25  # of a department's spare time, which it may spend waiting for deliveries

LOADS_IN_VIEW = 32  # the oldest on a department's list. The others wait their turn.
LEAST_SPARE = 0.05  # an overloaded department or fleet counts as having this much spare time
LEAST_DETOUR = 1e-9  # of the mean distance; a smaller one is rounding
MOST_SPARE_PLACES = 10_000
UNLIMITED = np.iinfo(np.int64).max


def counts_fetching(plant: Plant, price: float) -> bool:
    """Return whether the transporter's way to a load is weighed.

    If waiting is free, it is not: nothing would ever make up for it, and a far load would starve.
    """
    return plant.empty_travel and price > 0


def detours_of(plant: Plant, distances: Floats, onward: Floats) -> Floats:
    """Return by [period, arc] how much longer it is than its source's best, with the way on."""
    detours, column = np.empty((len(distances), plant.network.size)), 0
    for route in plant.network.steps:
        sources = None
        for step in route:
            targets = slice(step.targets.start, step.targets.stop)
            ways = onward[:, None, column : column + len(step.targets)]
            if sources:
                ways = ways + distances[:, sources, targets]
            detours[:, step.arcs] = (ways - ways.min(axis=2, keepdims=True)).reshape(len(ways), -1)
            sources, column = targets, column + len(step.targets)
    detours[detours < LEAST_DETOUR * plant.floor.mean_distance] = 0
    return detours


def rooms(plant: Plant, plan: Plan, distances: Floats) -> Ints:
    """Return by [period, duplicate] how many loads it may have, with those on their way.

    That is one for each machine, and as many more as keep it from waiting long for deliveries. A
    department's only duplicate takes any number, since there is no choice to put off. This is
    only an estimate, so the engines add places while a department's list is long.
    """
    is_open, firsts = open_duplicates(plant, plan), plant.first_duplicate[:-1]
    length = layout_duration(plant, plan)
    mean_time = workloads(plant).sum(axis=0) / department_visits(plant).clip(min=1e-300)
    room = np.zeros(is_open.shape, np.int64)
    for period, volumes in enumerate(plan.volumes):
        delay = _delivery_time(plant, plant.network.trips(volumes), distances[period], length)
        work = np.add.reduceat(plant.network.work(volumes), firsts)
        for department, count in enumerate(np.add.reduceat(is_open[period], firsts, dtype=int)):
            span, places = plant.duplicates_of(department), UNLIMITED
            if count > 1 and mean_time[department]:
                machines = plant.machines.item(span.start)
                spare = max(1 - work[department] / (count * machines * length), LEAST_SPARE)
                finished = float(machines * delay / mean_time[department])
                places = machines + _spare_places(finished, LOST_SHARE * spare)
            room[period, span] = places * is_open[period, span]
    return room


def _delivery_time(plant: Plant, trips: Floats, distances: Floats, length: float) -> float:
    """Return a cautious time from a call to the load's delivery, given a period's trips.

    A call is more likely to find a transporter on a long trip, so trips are weighed by their time.
    """
    count, times = trips.sum(), distances / plant.transporters.speed
    empty_trips = trips.sum(axis=0)[:, None] * trips.sum(axis=1) / (count or 1)
    full, empty = (trips * times).sum(), (empty_trips * times).sum()
    if not (driving := full + empty):
        return 0.0
    squares = ((trips + empty_trips) * times * times).sum() + 2 * full * empty / count
    spare = max(1 - driving / (plant.transporters.count * length), LEAST_SPARE)
    return float(squares / driving / spare)


def _spare_places(finished_meanwhile: float, most_lost: float) -> int:
    """Return the places beyond its machines that keep a duplicate's idle share under `most_lost`.

    It finishes that many loads in the time of a delivery. The share is Erlang's loss formula.
    """
    lost = 1.0
    for places in range(MOST_SPARE_PLACES):
        lost = finished_meanwhile * lost / (places + 1 + finished_meanwhile * lost)
        if lost <= most_lost:
            return places
    return MOST_SPARE_PLACES
