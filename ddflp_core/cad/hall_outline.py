"""Finds the hall's outline among the strokes of its layer, across any doors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ddflp_core.cad.entities import Stroke
from ddflp_core.cad.outlines import GAP, closed_shapes, faces, filled

INNER_FACE = 0.6  # of the outer outline's area, from which rooms show the thickness of its walls
LEAST_FILL = 0.3  # of the rectangle round all strokes, which the hall's outline must cover
DOORS = 1.3, 3.1, 6.1, 12.1  # metres: gaps up to each width are bridged in turn
THICKEST_WALL = 1.0  # metres


def extent(strokes: Sequence[Stroke]) -> Any:
    """Returns the smallest rectangle round the strokes, at whatever angle."""
    return shapely.MultiPoint(np.vstack([stroke.points for stroke in strokes])).oriented_envelope


def hall_outline(strokes: Sequence[Stroke]) -> tuple[Any | None, float]:
    """Returns the outline, or None if there is none; and how wide a gap had to be bridged.

    That is the largest outline or, of double walls, the inner one.
    """
    least = LEAST_FILL * extent(strokes).area
    closed, loose = closed_shapes(strokes), faces(strokes)
    outer = max(filled(closed) + filled(loose), key=shapely.area, default=None)
    if outer is not None and outer.area >= least:
        inside = outer.buffer(-GAP)
        return _inner_face(outer, [shape for shape in closed + loose if inside.covers(shape)]), 0
    lines = [shapely.LineString(stroke.points) for stroke in strokes]
    for door in DOORS:
        walls = _resized(
            shapely.union_all([_resized(line, door / 2) for line in lines]), GAP - door / 2
        )
        outer = max(filled([walls]), key=shapely.area, default=None)
        if outer is not None and outer.area >= least and walls.area < outer.area / 2:
            rooms = [_resized(room, GAP) for room in shapely.get_parts(outer.difference(walls))]
            return _inner_face(_resized(outer, -GAP), rooms), door
    return None, 0


def _resized(shape: Any, by: float) -> Any:
    """Returns the shape grown or shrunk, with its corners kept square."""
    with np.errstate(divide="ignore"):  # a line that doubles back has no mitre
        return shape.buffer(by, cap_style="square", join_style="mitre")


def _inner_face(outer: Any, rooms: list[Any]) -> Any:
    """Returns the outline within the walls, if the rooms show that those are drawn double."""
    grown = shapely.union_all([_resized(room, THICKEST_WALL / 2) for room in rooms])
    inner = max(filled([_resized(grown, -THICKEST_WALL / 2)]), key=shapely.area, default=outer)
    if inner.covers(_resized(outer, -THICKEST_WALL)):
        return inner
    thickness = inner.exterior.distance(outer.exterior)
    if inner.area < INNER_FACE * outer.area or thickness > THICKEST_WALL:
        return outer
    return max(filled([_resized(outer, -thickness)]), key=shapely.area, default=outer)
