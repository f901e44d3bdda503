"""Geometry of rectangles, each of which is x, y, width and depth from the top left corner."""

from collections.abc import Iterable

import numpy as np

from ddflp_core.model.arrays import Floats


def centres(rectangles: Floats) -> Floats:
    """Returns the x and y of each rectangle's centre."""
    return rectangles[..., :2] + rectangles[..., 2:] / 2


def corners(rectangles: Floats) -> tuple[Floats, Floats]:
    """Returns each rectangle's top left corner, and its bottom right one."""
    return rectangles[..., :2], rectangles[..., :2] + rectangles[..., 2:]


def spanned(these: Floats, those: Floats) -> Floats:
    """Returns the rectangles that have these points and those as opposite corners."""
    return np.concatenate([np.minimum(these, those), abs(these - those)], axis=-1)


def grown(rectangles: Floats, by: Floats | float) -> Floats:
    """Returns the rectangles with each edge moved outward, by one length or by one each."""
    return rectangles + np.reshape(by, (-1, 1)) * [-1, -1, 2, 2]


def _gaps_along(these: Floats, those: Floats, axis: int) -> Floats:
    low, size = these[:, None, axis], these[:, None, axis + 2]
    return np.maximum(low - those[:, axis] - those[:, axis + 2], those[:, axis] - (low + size))


def gaps_by_axis(these: Floats, those: Floats) -> Floats:
    """Returns the gaps between rectangles, by [one of these, one of those, axis]."""
    return np.stack([_gaps_along(these, those, axis) for axis in range(2)], axis=2)


def gaps(these: Floats, those: Floats) -> Floats:
    """Returns the larger of the gaps along x and y, by [one of these, one of those].

    It is negative where two rectangles overlap.
    """
    return np.maximum(_gaps_along(these, those, 0), _gaps_along(these, those, 1))


def margins(inner: Floats, outer: Floats) -> Floats:
    """Returns how far inside one rectangle is, by [inner, outer]. Below 0, it sticks out."""
    (low, high), (outer_low, outer_high) = corners(inner[:, None]), corners(outer)
    return np.minimum(low - outer_low, outer_high - high).min(axis=2)


def distinct(layouts: Iterable[Floats]) -> list[Floats]:
    """Returns each different layout once, in their order."""
    return list({layout.tobytes(): layout for layout in layouts}.values())
