"""Makes aisles of a drawing's strips and centre lines."""

import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import shapely

from ddflp_core.cad.entities import Stroke
from ddflp_core.cad.outlines import GAP, closed_shapes, faces
from ddflp_core.cad.walls import DECIMALS, Frame, bounding_box, rectangles_of
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.arrays import Floats
from ddflp_core.model.shapes import Rectangle

LEAST_STRAIGHT = 0.5  # metres; a shorter piece of a centre line may be part of a bend
FILLETS = 0.15  # of a network's area, which its straight arms may leave out
WIDEST_BETWEEN_LINES = 6  # metres; two lines further apart are centre lines
WIDEST_AISLE = 8  # metres, for one whose edges are loose lines


def aisles_of(strokes: Sequence[Stroke], frame: Frame, warn: Callable[[str], None]) -> list[Aisle]:
    """Returns an aisle for each arm of a strip, and for each line that is not on a strip."""
    strokes = [Stroke(frame.points(stroke.points), stroke.width) for stroke in strokes]
    edges = [stroke for stroke in strokes if not stroke.width]
    lines = [line for stroke in strokes for line in _lines(stroke)]
    areas, aisles = _areas(edges), []
    for whole, area in zip(areas, shapely.intersection(areas, frame.outline.envelope), strict=True):
        if not area.area:
            warn(f"an aisle at {bounding_box(whole)[:2]} is outside the hall, so it is left out")
        strips = rectangles_of(area, FILLETS) if area.area else []
        if strips is None:
            strips = [bounding_box(area)]
            warn(f"an aisle at {strips[0][:2]} is not along the walls, so it is its bounding box")
        aisles += [_along(strip, lines) for strip in strips]
    covered = shapely.union_all(areas).buffer(2 * GAP)
    lines = [
        line
        for line in dict.fromkeys(lines)
        if line.width or not covered.covers(shapely.LineString([line.low, line.high]))
    ]
    return aisles + list(
        _from_lines([a for line in lines for a in _inside(line, frame, warn)], warn)
    )


def _from_lines(lines: list[Aisle], warn: Callable[[str], None]) -> Iterator[Aisle]:
    """Yields an aisle between two bare lines that are its edges, and one on each other line."""
    while lines:
        line = lines.pop(0)
        axis, across = line.axis, 1 - line.axis
        widths = {
            other: abs(other.low[across] - line.low[across])
            for other in lines
            if _are_edges(line, other)
        }
        if (
            widths
            and GAP < widths[other := min(widths, key=widths.__getitem__)] <= WIDEST_BETWEEN_LINES
        ):
            lines.remove(other)
            ends = min(line.low[axis], other.low[axis]), max(line.high[axis], other.high[axis])
            middle = (line.low[across] + other.low[across]) / 2
            line = Aisle.along(axis, middle, *ends, round(widths[other], DECIMALS))
        elif not line.width:
            warn(f"the aisle from {line.low} to {line.high} is a bare line, so it needs a `width`")
        yield line


def _are_edges(one: Aisle, other: Aisle) -> bool:
    """Returns whether two bare lines run side by side for most of their length."""
    lows, highs = (
        (one.low[one.axis], other.low[one.axis]),
        (one.high[one.axis], other.high[one.axis]),
    )
    are_alike = one.axis == other.axis and not (one.width or other.width)
    return are_alike and min(highs) - max(lows) > 0.75 * (max(highs) - min(lows))


def _areas(strokes: Sequence[Stroke]) -> np.ndarray:
    """Returns the floor that outlines enclose, without the islands between aisles."""
    closed, loose = closed_shapes(strokes), faces(strokes)
    holes = [shapely.Polygon(ring) for face in loose for ring in face.interiors]
    loose = [face for face in loose if not any(hole.covers(face) for hole in holes)]
    areas = [face for face in shapely.get_parts(shapely.union_all(loose)) if _is_strip(face)]
    for shape in closed:
        inner = shape.buffer(-GAP)
        if not any(other.buffer(-GAP).contains(shape) for other in closed):
            islands = [other for other in closed if inner.contains(other)]
            areas.append(shape.difference(shapely.union_all(islands)))
    return np.array(list(dict.fromkeys(areas)), object)


def _is_strip(face: shapely.Polygon) -> bool:
    """Returns whether loose lines are the edges of an aisle, and not centre lines round a block."""
    return bool(face.buffer(-WIDEST_AISLE / 2).is_empty)


def _with_square_bends(points: Floats) -> list[list[float]]:
    """Returns the points, with a corner in place of each rounded or cut bend."""
    steps = abs(np.diff(points, axis=0))
    straight = np.flatnonzero((steps.min(axis=1) <= GAP) & (steps.max(axis=1) > LEAST_STRAIGHT))
    corners = points.copy()
    for before, after in itertools.pairwise(straight):
        axis = steps[before].argmax()
        if steps[after].argmax() != axis:
            corners[before + 1 : after + 1] = np.where(
                np.arange(2) == axis, points[after], points[before + 1]
            )
    return list(corners.tolist())


def _lines(stroke: Stroke) -> Iterator[Aisle]:
    for start, end in itertools.pairwise(_with_square_bends(stroke.points)):
        if start != end:
            (x, y), (to_x, to_y) = sorted([start, end])
            yield Aisle((x, y), (to_x, to_y), round(stroke.width, DECIMALS))


def _along(strip: Rectangle, lines: Sequence[Aisle]) -> Aisle:
    """Returns the strip's aisle: along a centre line if one is drawn, or else its longer side."""
    x, y, width, depth = strip
    middle = round(x + width / 2, DECIMALS), round(y + depth / 2, DECIMALS)
    across = Aisle((x, middle[1]), (round(x + width, DECIMALS), middle[1]), depth)
    down = Aisle((middle[0], y), (middle[0], round(y + depth, DECIMALS)), width)
    longer, shorter = (across, down) if width >= depth else (down, across)
    ends = np.array([(*line.low, *line.high) for line in lines]).reshape(-1, 4)
    return (
        shorter if (abs(ends - (*shorter.low, *shorter.high)) <= GAP).all(axis=1).any() else longer
    )


def _inside(line: Aisle, frame: Frame, warn: Callable[[str], None]) -> list[Aisle]:
    """Returns the line as an aisle, as far as it is in the hall, if it runs along a wall."""
    ends = np.array([line.low, line.high]).clip(0, [frame.width, frame.depth])
    low, high = np.sort(ends, axis=0)
    is_level = high - low <= GAP
    if is_level.sum() != 1:
        warn(f"a line from {line.low} to {line.high} is slanted or outside, so it is no aisle")
        return []
    axis = int(is_level.argmin())
    return [Aisle.along(axis, low[1 - axis], low[axis], high[axis], line.width)]
