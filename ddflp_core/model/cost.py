"""Full travel, empty travel, relocation and closeness.

Sums avoid BLAS, whose rounding depends on the processor and would steer the search.
"""

from dataclasses import asdict, dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.closeness import closeness_weights
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing


@dataclass(frozen=True)
class Cost:
    """The cost of a plan or of one period. Relocation includes installation.

    Closeness is in points, and the other parts are money.
    """

    full_travel: float
    empty_travel: float
    relocation: float
    closeness: float = 0.0

    @property
    def travel(self) -> float:
        return self.full_travel + self.empty_travel

    @property
    def money(self) -> float:
        return self.travel + self.relocation

    @property
    def total(self) -> float:
        return self.money + self.closeness

    def parts(self, with_closeness: bool = False) -> dict[str, float]:
        """Returns the parts and the total, by name."""
        parts = asdict(self) | {"total": self.total}
        if not (with_closeness or self.closeness):
            del parts["closeness"]
        return parts


def full_trips(plant: Plant, volumes: Floats, period: int) -> Floats:
    """Returns the loads carried in one period, by [from, to]."""
    return plant.network.trips(volumes[period]) if plant.charts is None else plant.charts[period]


def empty_trips(plant: Plant, full: Floats) -> Floats:
    """Returns the expected trips from each drop-off to the next pickup, by [from, to]."""
    total = full.sum()
    if not plant.empty_travel or total <= 0:
        return np.zeros_like(full)
    return np.outer(full.sum(axis=0), full.sum(axis=1) / total)


def trip_weights(plant: Plant, volumes: Floats) -> Floats:
    """Returns the cost per distance of full and empty trips together, by [period, from, to]."""
    trips = (full_trips(plant, volumes, period) for period in range(len(volumes)))
    return np.array([(full + empty_trips(plant, full)) * plant.cost_per_distance for full in trips])


def rating_weights(plant: Plant) -> Floats:
    """Returns the cost per distance of closeness by [period, from, to], for `Plant.present`."""
    if not plant.ratings:
        return np.zeros((1, plant.duplicates, plant.duplicates))
    return np.array(
        [closeness_weights(plant.ratings, plant.department_of, each) for each in plant.present]
    )


def pair_weights(plant: Plant, volumes: Floats) -> Floats:
    """Returns the cost per distance of trips and closeness together, by [period, from, to]."""
    return trip_weights(plant, volumes) + rating_weights(plant)


def closeness(plant: Plant, layout: Layouts, between: Floats) -> float:
    """Returns the cost of closeness of one layout, given its distances."""
    if not plant.ratings:
        return 0.0
    weights = closeness_weights(plant.ratings, plant.department_of, standing(layout))
    return float((weights * between).sum())


def period_costs(plant: Plant, layouts: Layouts, volumes: Floats) -> list[Cost]:
    """Returns each period's costs, with the relocation that is paid on entering it."""
    costs = []
    for period, moved in enumerate(relocated(plant, layouts)):
        full, between = full_trips(plant, volumes, period), plant.between(layouts[period])
        paid = float(plant.rates[moved].sum()) + installation(plant, period)
        costs.append(
            Cost(*travel(plant, full, between), paid, closeness(plant, layouts[period], between))
        )
    return costs


def installation(plant: Plant, period: int) -> float:
    """Returns the cost of the duplicates that are gained as a period starts."""
    prices = [department.installation_cost for department in plant.departments]
    return float((plant.growth[period].clip(min=0) * prices).sum())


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
        sum(cost.closeness for cost in costs),
    )


def preceding(plant: Plant, layouts: Layouts) -> Layouts:
    """Returns the layout before each period. Without an existing one, the first is its own."""
    first = layouts[0] if plant.existing_layout is None else plant.today
    return np.concatenate([first[None], layouts[:-1]])


def relocated(plant: Plant, layouts: Layouts) -> np.ndarray:
    """Returns whether each [period, duplicate] stands where its department did not before.

    As many of those as the department has grown by are installed, and not relocated.
    """
    before, moved = preceding(plant, layouts), np.zeros(layouts.shape[:2], dtype=bool)
    for period, layout in enumerate(layouts):
        moved[period] = plant.floor.moved(before[period], layout, plant.department_of)
    for period, department in np.argwhere(plant.growth[: len(layouts)] > 0):
        new = np.flatnonzero(moved[period] & (plant.department_of == department))
        newcomers_first = new[standing(before[period, new]).argsort(kind="stable")]
        moved[period, newcomers_first[: plant.growth[period, department]]] = False
    return moved


def machine_relocations(plant: Plant, layouts: Layouts) -> int:
    """Returns how many machines are moved, over all periods."""
    return int((relocated(plant, layouts) * plant.machines).sum())
