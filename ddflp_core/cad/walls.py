"""The hall's outline as a frame of reference, and shapes in that frame as rectangles."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ddflp_core.cad.outlines import GAP
from ddflp_core.model.arrays import Floats
from ddflp_core.model.shapes import Rectangle

DECIMALS = 6  # of a metre
MOST_CELLS = 2500  # between a shape's corners; one with more is not cut into rectangles


class Frame:
    """Turns a drawing's points into the plant's: along the walls, from the top left, y downward.

    Attributes:
        angle: Of the walls in the drawing, in degrees.
        outline: The hall, in this frame.
    """

    def __init__(self, hall: Any) -> None:
        steps = np.diff(np.array(hall.exterior.coords), axis=0)
        angles = (np.degrees(np.arctan2(steps[:, 1], steps[:, 0])) + 45) % 90 - 45
        # The direction that the greatest length of wall has.
        lengths = np.bincount(np.round(10 * (angles + 45)).astype(int), np.hypot(*steps.T))
        is_along = np.round(10 * (angles + 45)) == lengths.argmax()
        self.angle = float(angles[np.where(is_along, np.hypot(*steps.T), 0).argmax()])
        self._origin, self._corner = np.array(hall.exterior.coords[0]), np.zeros(2)
        self._corner = np.array(self.shape(hall).bounds[:2])
        self.outline = self.shape(hall)
        self.width, self.depth = self.outline.bounds[2:]

    def points(self, points: Floats) -> Floats:
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        x, y = (points - self._origin).T
        turned = np.column_stack([cos * x + sin * y, sin * x - cos * y])
        return (turned - self._corner).round(DECIMALS) + 0.0

    def shape(self, shape: Any) -> Any:
        return shapely.make_valid(shapely.transform(shape, self.points))

    def missing_parts(self) -> Iterator[Any]:
        """Yields what the outline leaves out of its bounding box, such as the corner of an L."""
        for part in shapely.get_parts(self.outline.envelope.difference(self.outline)):
            if not part.buffer(-GAP).is_empty:
                yield part


def bounding_box(shape: Any) -> Rectangle:
    x, y, right, bottom = shape.bounds
    return x, y, round(right - x, DECIMALS), round(bottom - y, DECIMALS)


def is_rectangle(shape: Any) -> bool:
    """Returns whether the shape fills its bounding box, but for a rim as thin as a line's gap."""
    return bool(shape.buffer(GAP, join_style="mitre").covers(shape.envelope))


def rectangles_of(shape: Any, loss: float = 0.0) -> list[Rectangle] | None:
    """Returns large rectangles that together are the shape, or None if it has a slanted side.

    They overlap where its arms meet. With a `loss`, so much of its area may be left out, such as
    the fillets of a junction.
    """
    if is_rectangle(shape):
        return [bounding_box(shape)]
    xs, ys = (_distinct(values) for values in shapely.get_coordinates(shape).T)
    is_convex = shape.convex_hull.area - shape.area < GAP * GAP
    if is_convex or len(xs) * len(ys) > MOST_CELLS or min(len(xs), len(ys)) < 2:
        return None
    cells = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:])
    inside, areas = (
        shapely.covers(shape.buffer(GAP, join_style="mitre"), cells),
        shapely.area(cells),
    )
    is_exact = shape.difference(shapely.union_all(cells[inside])).buffer(-GAP).is_empty
    blocks, found, left = list(_largest_blocks(inside)), [], areas * inside
    while left.any():
        block = max(blocks, key=lambda block: left[block].sum())
        if not is_exact and left[block].sum() < areas[block].sum() / 2:
            break
        left[block] = 0
        found.append(shapely.union_all(cells[block]))
    if not (is_exact or shapely.union_all(found).area > (1 - loss) * shape.area + GAP):
        return None
    return list(map(bounding_box, found))


def _distinct(values: Floats) -> Floats:
    values = np.unique(values)
    return values[np.append(True, np.diff(values) > GAP)]


def _largest_blocks(inside: np.ndarray) -> Iterator[tuple[slice, slice]]:
    """Yields each rectangle of true cells that cannot grow."""
    padded = np.pad(inside, 1)
    for first, end in itertools.combinations(range(len(inside) + 1), 2):
        changes = np.flatnonzero(np.diff(padded[first + 1 : end + 1].all(axis=0)))
        for low, high in changes.reshape(-1, 2).tolist():
            if not padded[[first, end + 1], low + 1 : high + 1].all(axis=1).any():
                yield slice(first, end), slice(low, high)
