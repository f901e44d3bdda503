"""Fingerprints that tell whether a plan or its runs belong to the plant at hand."""

import hashlib
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant


def _digest(*parts: ArrayLike) -> str:
    """Returns a short hash of the arrays' shapes and values."""
    total = hashlib.sha256()
    for part in parts:
        values = np.ascontiguousarray(part, dtype="<f8")
        values = np.where(np.isnan(values), np.nan, values)  # its sign differs between processors
        total.update(repr(values.shape).encode())
        total.update(values.data)
    return total.hexdigest()[:12]


def _floor_numbers(plant: Plant) -> ArrayLike:
    """Returns the numbers that distances depend on."""
    floor = plant.floor
    if isinstance(floor, Hall) and floor.access:
        return np.concatenate([floor.numbers, plant.hall_rules.access, [floor.tolerate_existing]])
    return floor.numbers


def plant_identity(plant: Plant) -> str:
    """Returns a fingerprint of every number that a cost or a queue depends on, and of no name."""
    fleet = plant.transporters
    return _digest(
        *plant.visits,
        plant.demand,
        _floor_numbers(plant),
        plant.rates,
        plant.machines,
        [] if plant.charts is None else plant.charts,
        plant.existing_layout or [],
        [[d.variability, d.capacity or 0] for d in plant.departments],
        [fleet.count, fleet.speed, fleet.dispatch == "nearest", plant.period_length or 0],
        [plant.empty_travel, plant.cost_per_distance, plant.capacity_slack],
        *_changes(plant),
        *_ratings(plant),
    )


def _changes(plant: Plant) -> list[ArrayLike]:
    prices = [department.installation_cost for department in plant.departments]
    return [plant.counts, prices] if plant.has_changes else []


def _ratings(plant: Plant) -> list[ArrayLike]:
    return [(one, other, weight) for one, other, _, weight in plant.ratings]


class Origin(NamedTuple):
    """What a plan was made for: fingerprints of the whole plant, of its floor and of its work.

    A plan's `made_for` has them with hyphens between. An older plan has only the first.
    """

    plant: str = ""
    floor: str = ""
    work: str = ""

    @classmethod
    def of(cls, plant: Plant) -> Self:
        access = plant.floor.access or 0 if isinstance(plant.floor, Hall) else 0
        charts: ArrayLike = [] if plant.charts is None else plant.charts
        work = *plant.visits, plant.demand, charts, plant.period_length or 0, *_ratings(plant)
        return cls(plant_identity(plant), _digest(plant.floor.numbers, access), _digest(*work))

    @classmethod
    def read(cls, made_for: str | None) -> Self:
        return cls(*(made_for or "").split("-", 2))

    def __str__(self) -> str:
        return "-".join(self)


def plan_identity(plan: Plan) -> str:
    """Returns a fingerprint of the plan's layouts and flows, and of any aisles."""
    used = np.flatnonzero(plan.volumes)
    aisles = (aisle.rectangle for aisle in plan.aisles)
    return _digest(plan.layouts, used, plan.volumes.ravel()[used], *aisles)
