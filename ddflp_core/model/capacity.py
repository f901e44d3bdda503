"""How much work a duplicate may take in a period."""

import numpy as np

from ddflp_core.choices import CapacityRule
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing

IDLE = 1e-4  # of its department's loads: a duplicate with no more has only a solver's crumbs
OVERLOAD = 1 + 1e-5  # a utilisation up to this is full, and the rest is a solver's rounding


def workloads(plant: Plant) -> Floats:
    """Returns the process time that demand asks for, by [period, department]."""
    product, department, time = plant.visits
    size = len(plant.departments)
    return np.array(
        [np.bincount(department, loads[product] * time, size) for loads in plant.demand], float
    )


def even_workloads(plant: Plant) -> Floats:
    """Returns the work of one duplicate by [period, department], if those present share it."""
    return workloads(plant) / plant.counts.clip(min=1)


def department_visits(plant: Plant) -> Floats:
    """Returns how many loads visit each department, over all periods."""
    product, department, _ = plant.visits
    loads = plant.demand.sum(axis=0)[product]
    return np.bincount(department, loads, len(plant.departments)).astype(float)


def capacities(plant: Plant, rule: CapacityRule, pooled: bool = False) -> Floats:
    """Returns the capacity of each duplicate, for one period or pooled over all."""
    limits = []
    shares = (plant.capacity_slack * workloads(plant) / plant.counts.clip(min=1)).max(axis=0)
    for department, limit in zip(plant.departments, shares, strict=True):
        if rule == "machines" and plant.period_length:
            limit = max(limit, department.machines * plant.period_length)
        limits.append(limit if department.capacity is None else department.capacity)
    return np.array(limits, dtype=float)[plant.department_of] * (plant.periods if pooled else 1)


def overloaded(plant: Plant, volumes: Floats) -> dict[str, tuple[float, str]]:
    """Returns, by name, what has more work than machine time: its peak utilisation and period.

    That is a whole department, or one duplicate that a stated capacity lets take too much.
    """
    if not (plant.period_length and plant.timed):
        return {}
    available = plant.machines * plant.period_length
    by_department = even_workloads(plant) / available[plant.first_duplicate[:-1]]
    by_duplicate = np.array([plant.network.work(flows) for flows in volumes]) / available
    found = {}
    for index, department in enumerate(plant.departments):
        loads = {department.name: by_department[:, index]}
        if by_department[:, index].max() <= 1 and len(volumes) == plant.periods:
            span = plant.duplicates_of(index)
            loads = {
                plant.duplicate_name(k): by_duplicate[:, k] for k in range(span.start, span.stop)
            }
        for name, load in loads.items():
            if load.max() > OVERLOAD:
                found[name] = float(load.max()), plant.period_name(int(load.argmax()))
    return found


def idle(plant: Plant, layouts: Layouts, volumes: Floats) -> np.ndarray:
    """Returns whether a machine stands without loads, by [period, duplicate].

    A department that no route visits and that has no process time is no machine.
    """
    network, firsts = plant.network, plant.first_duplicate[:-1]
    is_machine = np.array([bool(department.process_time) for department in plant.departments])
    is_machine[plant.visits.department] = True
    loads = np.array([np.bincount(network.target, flows, plant.duplicates) for flows in volumes])
    in_department = np.add.reduceat(loads, firsts, axis=1)[:, plant.department_of]
    is_working = (loads > IDLE * in_department) | ~loads.any(axis=1, keepdims=True)
    return np.asarray(standing(layouts) & is_machine[plant.department_of] & ~is_working)
