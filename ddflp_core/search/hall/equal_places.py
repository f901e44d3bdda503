"""Where all movable duplicates have one footprint, a hall can be searched as locations."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall
from ddflp_core.model.limits import LIMITS
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import only, standing
from ddflp_core.model.rectangles import gaps
from ddflp_core.model.shapes import Footprint
from ddflp_core.search.hall.data import HallData

MOST_PLACES_A_DUPLICATE = 1.5  # with more room, places off the grid matter
MOST_CELLS = 4 * LIMITS["locations"]  # a finer grid has too many places, and is not built


class EqualPlaces(NamedTuple):
    """A hall's plant on a floor of locations, and each location's rectangle."""

    plant: Plant
    places: Floats


def equal_places(data: HallData) -> EqualPlaces | None:
    """Returns the hall as locations, or None if its places would differ or it has much room."""
    sizes = _common_sizes(data)
    is_pinned = data.is_stationary & data.plant.changes[data.plant.department_of]
    if not (sizes and data.has_one_rule) or is_pinned.any():
        return None
    if data.existing is not None and any(data.rules.strict.broken(data.existing)):
        return None  # only those that stay may keep its faults
    known = data.plant.stationary if data.existing is None else data.existing
    held = known[standing(known)]
    places = np.vstack([held, max((_free_cells(data.hall, size, held) for size in sizes), key=len)])
    duplicates = data.plant.present.sum(axis=1).max()
    most_locations = math.sqrt(LIMITS["periods × locations²"] / data.plant.periods)
    if not duplicates <= len(places) <= min(MOST_PLACES_A_DUPLICATE * duplicates, most_locations):
        return None
    return EqualPlaces(_on_locations(data, places, standing(known)), places)


def _common_sizes(data: HallData) -> list[tuple[float, float]]:
    """Returns the ways in which the one footprint of all movable duplicates can stand, if any."""
    shapes = [data.shapes[index] for index in data.movable]
    if not all(isinstance(shape, Footprint) for shape in shapes):
        return []
    kinds = {frozenset(shape.sizes()) for shape in shapes}
    return sorted(kinds.pop()) if len(kinds) == 1 else []


def _free_cells(hall: Hall, size: tuple[float, float], held: Floats) -> Floats:
    """Returns the rectangles of a grid of that size which keep clear of all that is in the hall."""
    slack = hall.slack / 4
    counts = [
        int((room + hall.clearance + slack) / (side + hall.clearance))
        for room, side in zip((hall.width, hall.depth), size, strict=True)
    ]
    if counts[0] * counts[1] > MOST_CELLS:
        return np.zeros((MOST_CELLS, 4))
    corners = np.indices(counts).reshape(2, -1).T * (np.array(size) + hall.clearance)
    cells = np.hstack([corners, np.tile(size, (len(corners), 1))])
    free = (gaps(cells, hall.closed) >= -slack).all(axis=1)
    free &= (gaps(cells, held) >= hall.clearance - slack).all(axis=1)
    return cells[free]


def _on_locations(data: HallData, places: Floats, has_place: np.ndarray) -> Plant:
    """Returns the plant with these places as locations. The first are those already held."""
    plant, held = data.plant, only(has_place.cumsum() - 1, has_place).tolist()
    departments = [
        replace(
            department, fixed=tuple(held[plant.duplicates_of(index)]) if department.fixed else ()
        )
        for index, department in enumerate(plant.departments)
    ]
    return replace(
        plant,
        floor=Floor(data.hall.between(places)),
        departments=tuple(departments),
        existing_layout=None if data.existing is None else tuple(held),
    )
