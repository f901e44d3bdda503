"""Finds the outlines that strokes form, and the names that stand in them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ddflp_core.cad.entities import Label, Stroke

GAP = 0.01  # metres, by which loose lines may miss each other and still form a corner
LEAST_AREA = 1e-4  # square metres; a smaller outline is a sliver between lines


@dataclass(frozen=True)
class Outline:
    """A shapely geometry, and its name if it has one.

    Attributes:
        block: The name of its block, if `name` is only some text or attribute of that.
        is_open: Whether it is the hull of lines that do not quite close.
    """

    shape: Any
    name: str = ""
    block: str = ""
    is_open: bool = False


def is_closed(stroke: Stroke) -> bool:
    return len(stroke.points) > 3 and bool(abs(stroke.points[0] - stroke.points[-1]).max() <= GAP)


def _overshooting(points: np.ndarray) -> Any:
    """Returns the line, made a little longer at each end."""
    ends = []
    for end, inner in (points[0], points[1]), (points[-1], points[-2]):
        ends.append(end + GAP * (end - inner) / (np.hypot(*(end - inner)) or 1))
    return shapely.LineString([ends[0], *points, ends[1]])


def closed_shapes(strokes: Sequence[Stroke]) -> list[Any]:
    """Returns a polygon for each closed stroke that has an area."""
    rings = (shapely.Polygon(stroke.points) for stroke in strokes if is_closed(stroke))
    return [shape for shape in map(shapely.make_valid, rings) if shape.area >= LEAST_AREA]


def faces(strokes: Sequence[Stroke]) -> list[Any]:
    """Returns the polygons into which the open strokes cut the plane."""
    lines = [_overshooting(stroke.points) for stroke in strokes if not is_closed(stroke)]
    noded = shapely.union_all(lines, grid_size=1e-7)
    found = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return [face for face in found if face.area >= LEAST_AREA]


def filled(shapes: Sequence[Any]) -> list[Any]:
    """Returns the shapes with those that touch as one, and without holes."""
    parts = shapely.get_parts(shapely.union_all(shapes))
    return [shapely.Polygon(part.exterior) for part in parts if part.area]


class Namer:
    """Finds the largest text inside a shape, on one of the chosen layers if there is one.

    Shapes that `may_overlap` hold each other's texts, so one in the middle or the corner is first.
    """

    def __init__(
        self, labels: Sequence[Label], layers: set[str], may_overlap: bool = False
    ) -> None:
        self.labels, self.layers, self.may_overlap = labels, layers, may_overlap
        self.tree = shapely.STRtree([shapely.Point(label.point) for label in labels])

    def __call__(self, shape: Any) -> str:
        def rank(index: int) -> tuple[bool, bool, float, float]:
            label, (left, _, _, top) = self.labels[index], shape.bounds
            to_middle = shape.centroid.distance(self.tree.geometries[index])
            is_anchored = min(to_middle, math.dist(label.point, (left, top))) < label.height
            is_foreign = label.layer not in self.layers
            return is_foreign, self.may_overlap and not is_anchored, -label.height, to_middle

        inside = sorted(self.tree.query(shape, predicate="covers").tolist())
        return self.labels[min(inside, key=rank)].text if inside else ""


def outlines(strokes: Sequence[Stroke], name_in: Namer) -> list[Outline]:
    """Returns the outlines of closed strokes and of loose lines.

    Faces that touch are one outline, unless several have a name.
    """
    found, loose = (
        [Outline(shape, name_in(shape)) for shape in closed_shapes(strokes)],
        faces(strokes),
    )
    tree = shapely.STRtree(loose)
    for whole in filled(loose):
        members = sorted(tree.query(whole, predicate="covers"))
        parts = [Outline(loose[index], name_in(loose[index])) for index in members]
        are_several = sum(bool(part.name) for part in parts) > 1
        found += parts if are_several else [Outline(whole, name_in(whole))]
    return found


def strokes_outside(strokes: Sequence[Stroke], found: Sequence[Outline]) -> list[Any]:
    """Returns, as lines, the strokes that belong to none of the outlines."""
    tree = shapely.STRtree([outline.shape for outline in found])
    lines = np.array([shapely.LineString(stroke.points) for stroke in strokes], object)
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    return list(np.delete(lines, tree.query(middles, predicate="dwithin", distance=2 * GAP)[0]))
