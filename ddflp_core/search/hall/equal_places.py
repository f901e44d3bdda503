"""Where all movable duplicates have one footprint, a hall is a floor of locations in disguise."""

from dataclasses import replace

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import gaps
from ddflp_core.model.limits import LIMITS
from ddflp_core.model.plant import Plant
from ddflp_core.model.shapes import Footprint
from ddflp_core.search.hall.site import Site

MOST_SPARE = 1.5  # places per duplicate; with more room, places off the grid matter


def equal_places(site: Site) -> tuple[Plant, Floats] | None:
    """The plant on locations, and each location's rectangle. None for any other hall."""
    hall, plant = site.hall, site.plant
    sizes = {
        frozenset(site.shapes[k].sizes())
        for k in site.movable
        if isinstance(site.shapes[k], Footprint)
    }
    if len(sizes) != 1 or not all(isinstance(site.shapes[k], Footprint) for k in site.movable):
        return None
    if site.existing is not None and not site.is_valid(site.existing[None]):
        return None
    held = (
        site.existing
        if site.existing is not None
        else np.array(list(site.pinned.values())).reshape(-1, 4)
    )
    grids = [_grid(site, size, held) for size in sorted(sizes.pop())]
    places = np.vstack([held, max(grids, key=len)])
    too_many = min(
        MOST_SPARE * plant.duplicates, (LIMITS["periods × locations²"] / plant.periods) ** 0.5
    )
    if not plant.duplicates <= len(places) <= too_many:
        return None
    location = {k: k if site.existing is not None else n for n, k in enumerate(site.pinned)}
    departments = tuple(
        replace(
            own,
            fixed=tuple(
                location[k]
                for k in range(plant.duplicates)[plant.duplicates_of(index)]
                if own.fixed
            ),
        )
        for index, own in enumerate(plant.departments)
    )
    today = None if site.existing is None else tuple(range(plant.duplicates))
    floor = Floor(hall.between(places))
    return replace(plant, floor=floor, departments=departments, existing_layout=today), places


def _grid(site: Site, size: tuple[float, float], held: Floats) -> Floats:
    hall = site.hall
    counts = [
        int((room + hall.clearance + hall.slack / 4) / (side + hall.clearance))
        for room, side in zip((hall.width, hall.depth), size, strict=True)
    ]
    if counts[0] * counts[1] > 4 * LIMITS["locations"]:
        return np.zeros((4 * LIMITS["locations"], 4))
    corners = np.indices(counts).reshape(2, -1).T * (np.array(size) + hall.clearance)
    places = np.hstack([corners, np.tile(size, (len(corners), 1))])
    free = (gaps(places, hall.closed).max(axis=2) >= -hall.slack / 4).all(axis=1)
    free &= (gaps(places, held).max(axis=2) >= hall.clearance - hall.slack / 4).all(axis=1)
    return places[free]
