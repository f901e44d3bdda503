"""Finds the valid layouts that were meant by ones which are rounded, as to the centimetre."""

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.plant import Plant
from ddflp_core.model.rectangles import distinct
from ddflp_core.model.shapes import Footprint
from ddflp_core.options import SolveOptions
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.placing import PlacingLp
from ddflp_core.search.hall.small_shifts import without_noise

MIDDLE_ERROR = 0.76  # steps by which rounding a corner and a size can shift the middle of a side
ROUNDS = 3  # of Newton's method for the areas; each doubles their digits


def snapped(plant: Plant, typed: Floats, step: float) -> Floats:
    """Returns valid layouts within a `step` of the typed ones, or else these as they can be costed.

    A place that rounds to one of today's, or to a fixed one, is taken to be that place.
    """
    layouts, is_known = _with_known_places(plant, typed, step / 2 + plant.hall_rules.hall.slack)
    data = HallData(plant, SolveOptions())
    is_rounded = np.nanmax(abs(typed - (typed / step).round() * step)) <= data.hall.slack
    if data.is_valid(layouts) and not (is_rounded and _lost_a_driveway(data, layouts, step)):
        return layouts
    places = _numbered_places(data, layouts)
    held = np.isin(np.arange(places.max() + 1), places[is_known])
    # A driveway that is nearly clear was most likely meant to be.
    for slack in () if held.all() else (step, None):
        if (found := _nearest_valid(data, layouts, places, held, step, slack)) is not None:
            return without_noise(data, found)
    return typed if data.is_valid(typed) and not data.is_valid(layouts) else layouts


def _lost_a_driveway(data: HallData, layouts: Floats, step: float) -> bool:
    """Returns whether a layout misses a clear driveway by no more than its rounding."""

    def clear(layout: Floats, slack: float) -> set[tuple[int, int, int]]:
        found = data.rules.clear_driveways(layout, slack)
        return set(zip(found.owners, found.sides, found.aisles, strict=True))

    return any(
        data.hall.access and clear(layout, MIDDLE_ERROR * step) - clear(layout, data.hall.slack)
        for layout in distinct(layouts)
    )


def _with_known_places(plant: Plant, typed: Floats, error: float) -> tuple[Floats, np.ndarray]:
    """Returns the layouts with exact known places and footprints, and which are known places."""
    layouts, is_known = typed.copy(), np.zeros(typed.shape[:2], bool)
    for index, department in enumerate(plant.departments):
        span = plant.duplicates_of(index)
        places = layouts[:, span]
        for size in department.shape.sizes() if isinstance(department.shape, Footprint) else ():
            places[(abs(places[..., 2:] - size) <= error).all(axis=2), 2:] = size
        for known in (*department.fixed, *(plant.existing_layout or ())[span]):
            is_meant = (abs(places - known) <= error).all(axis=2)
            places[is_meant] = known
            is_known[:, span] |= is_meant
    return layouts, is_known


def _numbered_places(data: HallData, layouts: Floats) -> Ints:
    """Returns a number for each rectangle of each department, by [period, duplicate]."""
    keys = data.hall.numbered(layouts) * len(data.plant.departments) + data.plant.department_of
    return np.unique(keys, return_inverse=True)[1].reshape(keys.shape)


def _nearest_valid(
    data: HallData,
    layouts: Floats,
    places: Ints,
    held: np.ndarray,
    step: float,
    slack: float | None,
) -> Floats | None:
    """Returns the valid layouts that differ least, or None if there are none within a step."""
    valid = None
    for _ in range(ROUNDS):
        lp = PlacingLp(data, layouts, places, held, step, slack)
        lp.minimise_change(1.0)
        if (found := lp.layouts()) is None:
            break
        layouts, valid = found, found if data.is_valid(found) else valid
    return valid
