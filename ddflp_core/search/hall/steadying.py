"""Takes out a plan's small shifts, each of which costs a whole relocation.

A crowded hall gets them where a machine makes way for a newcomer. Its neighbours may have to give
way too, so no single move of the annealer finds the place that would serve in both periods.
"""

from collections.abc import Iterator

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.shapes import Footprint
from ddflp_core.search.hall.site import Site
from ddflp_core.search.hall.tightening import Programme

SMALL = 0.3, 0.1, 0.01  # of the mean side


def _with_today(site: Site, layouts: Floats) -> Floats:
    """By [period, duplicate], where it stood just before."""
    today = layouts[0] if site.existing is None else site.existing
    return np.concatenate([today[None], layouts[:-1]])


def _shifts(site: Site, layouts: Floats) -> Floats:
    return abs(layouts - _with_today(site, layouts)).max(axis=2)


def small_shifts(site: Site, layouts: Floats) -> Iterator[np.ndarray]:
    """Masks by [period, duplicate]: all that are below each bound, then one at a time."""
    shifts = _shifts(site, layouts)
    turned = abs(layouts - _with_today(site, layouts))[..., 2] > site.hall.slack
    rigid = np.array([isinstance(shape, Footprint) for shape in site.shapes])
    shifts[(shifts <= site.hall.slack) | (turned & rigid)] = np.inf
    bounds = [share * site.side for share in SMALL]
    bounds += sorted(shifts[shifts < bounds[0]].tolist())
    seen = {np.zeros(shifts.shape, bool).tobytes()}
    for number, bound in enumerate(bounds):
        mask = shifts < bound if number < len(SMALL) else shifts == bound
        if mask.tobytes() not in seen:
            seen.add(mask.tobytes())
            yield mask


def without(site: Site, layouts: Floats, unwanted: np.ndarray) -> Floats | None:
    """Valid layouts that lack these shifts and are otherwise as like as may be, or None."""
    moves = (_shifts(site, layouts) > site.hall.slack) & ~unwanted
    stay = moves.cumsum(axis=0)
    numbers = np.arange(layouts.shape[1]) * (len(layouts) + 1) + stay
    places = np.unique(numbers, return_inverse=True)[1].reshape(stay.shape)
    still = np.zeros(places.max() + 1, bool)
    still[places[:, list(site.pinned)]] = True
    if site.existing is not None:
        still[places[stay == 0]] = True
        layouts = np.where((stay == 0)[..., None], site.existing, layouts)
    if still.all():
        layouts = layouts.reshape(-1, 4)[np.unique(places, return_index=True)[1]][places]
        return layouts if site.is_valid(layouts) else None
    programme = Programme(site, layouts, places, still)
    programme.hold(1.0)
    return programme.layouts()


def exactly_still(site: Site, layouts: Floats) -> Floats:
    """Without the differences in the last digits that a programme leaves between periods."""
    exact = layouts.copy()
    for period, layout in enumerate(exact):
        stays = _shifts(site, exact)[period] <= site.hall.slack / 4
        layout[stays] = _with_today(site, exact)[period, stays]
    return exact if site.is_valid(exact) else layouts
