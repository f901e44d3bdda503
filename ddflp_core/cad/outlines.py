"""Finds the outlines that strokes form, and the names that stand in them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ddflp_core.cad.entities import Group, Label, Stroke

GAP = 0.01  # metres, by which loose lines may miss each other and still form a corner
LEAST_AREA = 1e-4  # square metres; a smaller outline is a sliver between lines


@dataclass(frozen=True)
class Outline:
    """A shapely geometry, and its name if it has one."""

    shape: Any
    name: str = ""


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
    """Finds the text inside a shape: on one of the chosen layers if there is one, the largest."""

    def __init__(self, labels: Sequence[Label], layers: set[str]) -> None:
        self.labels, self.layers = labels, layers
        self.tree = shapely.STRtree([shapely.Point(label.point) for label in labels])

    def __call__(self, shape: Any) -> str:
        def rank(index: int) -> tuple[bool, float, float, int]:
            label, distance = (
                self.labels[index],
                shape.centroid.distance(self.tree.geometries[index]),
            )
            return label.layer not in self.layers, distance > GAP, -label.height, distance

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


def without_details(found: Sequence[Outline]) -> tuple[list[Outline], int]:
    """Returns the outlines that no other covers, and how many frames were left out.

    A frame is drawn round several outlines that have different names or the same as it has none.
    """
    shapes = np.array([outline.shape for outline in found], object)
    tree, is_taken = shapely.STRtree(shapes), np.zeros(len(found), bool)
    kept, frames = [], 0
    for index in np.argsort(-shapely.area(shapes), kind="stable"):
        if is_taken[index]:
            continue
        inner = tree.query(shapes[index].buffer(GAP, join_style="mitre"), predicate="covers")
        smaller = [found[k] for k in inner if shapes[k].area < shapes[index].area / 2]
        named = [each for each in smaller if each.name]
        if len(filled([each.shape.buffer(-GAP) for each in named])) > 1 and found[index].name in (
            each.name for each in named
        ):
            frames += 1
            continue
        is_taken[inner] = True
        kept.append(index)
    return [found[index] for index in sorted(kept)], frames


def strokes_outside(strokes: Sequence[Stroke], found: Sequence[Outline]) -> int:
    """Returns how many strokes belong to none of the outlines."""
    tree = shapely.STRtree([outline.shape for outline in found])
    lines = np.array([shapely.LineString(stroke.points) for stroke in strokes], object)
    inside = [line.interpolate(0.5, normalized=True) for line in lines]
    near = tree.query(np.array(inside, object), predicate="dwithin", distance=2 * GAP)
    return len(strokes) - len(set(near[0]))


def machines(group: Group, layers: set[str], outer: Sequence[Label] = ()) -> Iterator[Outline]:
    """Yields the outlines in a group. A block is one machine, unless it holds several."""
    labels = [*outer, *group.labels]
    name_in = Namer(labels, layers)
    for outline in outlines(group.strokes, name_in):
        yield replace(
            outline, name=group.attribute or outline.name or group.other_attribute or group.block
        )
    for block in group.groups:
        if _holds_several(block, layers):
            yield from machines(block, layers, labels)
        elif strokes := block.all_strokes():
            shape = shapely.MultiPoint(np.vstack([stroke.points for stroke in strokes])).convex_hull
            inner_text = Namer(block.all_labels(), layers)(shape)
            names = block.attribute, name_in(shape), block.other_attribute, inner_text, block.block
            yield Outline(shape, next(filter(None, names), ""))


def _holds_several(block: Group, layers: set[str]) -> bool:
    """Returns whether a block is a cell or a whole layout: it has named parts that stand apart."""
    if block.attribute:
        return False
    if not block.is_chosen and any(inner.is_chosen for inner in block.groups):
        return True
    parts = without_details(list(machines(replace(block, block="", other_attribute=""), layers)))[0]
    named = [part.shape for part in parts if part.name]
    if block.strokes:
        return len(parts) == len(named) > 1 or (
            len(filled([p.shape for p in parts])) > 1 and not block.is_chosen
        )
    return len(filled(named)) > 1 or (len(block.groups) == 1 and not block.block)
