"""Takes out a plan's small shifts, each of which costs a whole relocation.

A crowded hall gets them where a machine makes way for a newcomer. Its neighbours may have to give
way too, so no single move of the annealer finds the place that would serve in both periods.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.cost import preceding
from ddflp_core.model.presence import standing
from ddflp_core.model.shapes import Footprint
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.placing import PlacingLp

SMALL = 0.3, 0.1, 0.01  # of the mean side: all shifts below each of these are tried together


def small_shifts(data: HallData, layouts: Floats) -> Iterator[np.ndarray]:
    """Yields sets of shifts to take out, as masks by [period, duplicate].

    First come all that are below each bound in SMALL, and then one at a time, the smallest first.
    """
    shifts = _shifts(data, layouts)
    turned = abs(layouts - preceding(data.plant, layouts))[..., 2] > data.hall.slack
    rigid = np.array([isinstance(shape, Footprint) for shape in data.shapes])
    shifts[(shifts <= data.hall.slack) | (turned & rigid)] = np.inf
    groups = [shifts < share * data.side for share in SMALL]
    singles = (shifts == size for size in sorted(shifts[groups[0]].tolist()))
    seen = set()
    for mask in itertools.chain(groups, singles):
        if mask.any() and mask.tobytes() not in seen:
            seen.add(mask.tobytes())
            yield mask


def without_shifts(data: HallData, layouts: Floats, unwanted: np.ndarray) -> Floats | None:
    """Returns valid layouts that lack these shifts and otherwise change least, or None."""
    relocations = ~(_shifts(data, layouts) <= data.hall.slack) & ~unwanted  # or it comes or goes
    moves_so_far = relocations.cumsum(axis=0)
    places = _numbered_stays(moves_so_far)
    held = np.zeros(places.max() + 1, bool)
    held[places[:, data.is_stationary]] = held[places[~standing(layouts)]] = True
    if data.existing is not None:
        unmoved = moves_so_far == 0
        held[places[unmoved]] = True
        layouts = np.where(unmoved[..., None], data.existing, layouts)
    if held.all():
        first = np.unique(places, return_index=True)[1]
        layouts = layouts.reshape(-1, 4)[first][places]
        return layouts if data.is_valid(layouts) else None
    lp = PlacingLp(data, layouts, places, held)
    lp.minimise_change(1.0)
    return lp.solve()


def without_noise(data: HallData, layouts: Floats) -> Floats:
    """Returns the layouts in round numbers, and with each place that is kept exactly the same."""
    for rounded in data.hall.rounded(layouts), layouts.copy():
        rounded[:, data.is_stationary] = layouts[:, data.is_stationary]
        for period, layout in enumerate(rounded):
            stays = _shifts(data, layouts)[period] <= data.hall.slack / 4
            layout[stays] = preceding(data.plant, rounded)[period, stays]
        if data.is_valid(rounded):
            return rounded
    return layouts


def _shifts(data: HallData, layouts: Floats) -> Floats:
    """Returns the largest change of x, y, width or depth, by [period, duplicate]."""
    return abs(layouts - preceding(data.plant, layouts)).max(axis=2)


def _numbered_stays(moves_so_far: Ints) -> Ints:
    """Returns a number for each stay of a duplicate in one place, by [period, duplicate]."""
    periods, duplicates = moves_so_far.shape
    keys = np.arange(duplicates) * (periods + 1) + moves_so_far
    return np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
