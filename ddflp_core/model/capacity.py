"""How much work a duplicate may take in a period."""

import numpy as np

from ddflp_core.choices import CapacityRule
from ddflp_core.model.arrays import Floats
from ddflp_core.model.plant import Plant

OVERLOAD = 1 + 1e-5  # a utilisation up to this is full, and the rest is a solver's rounding


def workloads(plant: Plant) -> Floats:
    """Returns the process time that demand asks for, by [period, department]."""
    product, department, time = plant.visits
    size = len(plant.departments)
    return np.array(
        [np.bincount(department, loads[product] * time, size) for loads in plant.demand], float
    )


def department_visits(plant: Plant) -> Floats:
    """Returns how many loads visit each department, over all periods."""
    product, department, _ = plant.visits
    loads = plant.demand.sum(axis=0)[product]
    return np.bincount(department, loads, len(plant.departments)).astype(float)


def capacities(plant: Plant, rule: CapacityRule, pooled: bool = False) -> Floats:
    """Returns the capacity of each duplicate, for one period or pooled over all."""
    limits = []
    for department, peak in zip(plant.departments, workloads(plant).max(axis=0), strict=True):
        limit = plant.capacity_slack * peak / department.duplicates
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
    by_department = workloads(plant) / np.add.reduceat(available, plant.first_duplicate[:-1])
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
