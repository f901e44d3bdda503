"""Layouts in which some duplicates are absent, because they are still to come or have gone.

An absent duplicate keeps its index. Its location is NOWHERE, and its rectangle is all NaN.
"""

from typing import Any

import numpy as np

from ddflp_core.model.arrays import Layouts

NOWHERE = -1
NO_RECTANGLE = (np.nan,) * 4


def standing(layouts: Layouts) -> np.ndarray:
    """Returns whether each duplicate has a place, in one layout or in several."""
    return layouts != NOWHERE if layouts.dtype.kind == "i" else ~np.isnan(layouts[..., 0])


def only(layouts: Layouts, kept: np.ndarray) -> Layouts:
    """Returns the layouts with all but the `kept` duplicates absent. The two are broadcast."""
    if layouts.dtype.kind == "i":
        return np.where(kept, layouts, NOWHERE)
    return np.where(kept[..., None], layouts, np.nan)


def filled(layouts: Layouts) -> Layouts:
    """Returns the layouts with each absent duplicate where it last stood, or else first will."""
    stands = standing(layouts)
    periods = np.where(stands, np.arange(len(layouts))[:, None], stands.argmax(axis=0))
    return layouts[np.maximum.accumulate(periods), np.arange(layouts.shape[1])]


def listed_places(layout: Layouts) -> list[Any]:
    """Returns each duplicate's place as plain numbers, or None if it is absent."""
    places = zip(layout.tolist(), standing(layout), strict=True)
    return [place if stands else None for place, stands in places]
