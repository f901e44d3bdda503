"""Full travel, empty travel and relocation.

Sums avoid BLAS, whose rounding depends on the processor and would steer the search.
"""

from dataclasses import asdict, dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.plant import Plant


@dataclass(frozen=True)
class Cost:
    """The cost of a plan or of one period, in its three parts."""

    full_travel: float
    empty_travel: float
    relocation: float

    @property
    def total(self) -> float:
        return self.full_travel + self.empty_travel + self.relocation

    def parts(self) -> dict[str, float]:
        """Returns the parts and the total, by name."""
        return asdict(self) | {"total": self.total}


def full_trips(plant: Plant, volumes: Floats, period: int) -> Floats:
    """Returns the loads carried in one period, by [from, to]."""
    return plant.network.trips(volumes[period]) if plant.charts is None else plant.charts[period]


def empty_trips(plant: Plant, full: Floats) -> Floats:
    """Returns the expected trips from each drop-off to the next pickup, by [from, to]."""
    total = full.sum()
    if not plant.empty_travel or total <= 0:
        return np.zeros_like(full)
    return np.outer(full.sum(axis=0), full.sum(axis=1) / total)


def pair_weights(plant: Plant, volumes: Floats) -> Floats:
    """Returns the cost per distance of full and empty trips together, by [period, from, to]."""
    trips = (full_trips(plant, volumes, period) for period in range(len(volumes)))
    return np.array([(full + empty_trips(plant, full)) * plant.cost_per_distance for full in trips])


def period_costs(plant: Plant, layouts: Layouts, volumes: Floats) -> list[Cost]:
    """Returns each period's travel, with the relocation that is paid on entering it."""
    costs = []
    for period, moved in enumerate(relocated(plant, layouts)):
        full, between = full_trips(plant, volumes, period), plant.between(layouts[period])
        costs.append(Cost(*travel(plant, full, between), float(plant.rates[moved].sum())))
    return costs


def travel(plant: Plant, full: Floats, between: Floats) -> tuple[float, float]:
    """Returns the cost of one period's full trips, and that of its empty ones."""
    loaded, empty = (full * between).sum(), (empty_trips(plant, full) * between).sum()
    return float(loaded * plant.cost_per_distance), float(empty * plant.cost_per_distance)


def evaluate(plant: Plant, layouts: Layouts, volumes: Floats) -> Cost:
    """Returns the cost of these layouts and flows over all periods."""
    costs = period_costs(plant, layouts, volumes)
    return Cost(
        sum(cost.full_travel for cost in costs),
        sum(cost.empty_travel for cost in costs),
        sum(cost.relocation for cost in costs),
    )


def relocated(plant: Plant, layouts: Layouts) -> np.ndarray:
    """Returns whether each [period, duplicate] stands where its department did not before."""
    before = layouts[0] if plant.existing_layout is None else np.array(plant.existing_layout)
    moved = np.zeros(layouts.shape[:2], dtype=bool)
    for period, layout in enumerate(layouts):
        moved[period] = plant.floor.moved(before, layout, plant.department_of)
        before = layout
    return moved


def machine_relocations(plant: Plant, layouts: Layouts) -> int:
    """Returns how many machines are moved, over all periods."""
    return int((relocated(plant, layouts) * plant.machines).sum())
