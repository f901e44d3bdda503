"""A floor as rectangles, which the web page, matplotlib and DXF all draw."""

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.cost import empty_trips, full_trips
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import only, standing

SKETCH_CELL = 1.5, 1.0  # a location's width and depth, wide enough for a name
SKETCH_SPARE = 1.2  # cells per location, so that the sketch can leave gaps
LEAST_SKETCH_SPAN = 0.2  # of the whole, so that points on a line are not stretched across it


@dataclass(frozen=True, eq=False)
class Drawing:
    """A floor's extent, and its locations' rectangles unless it is a hall.

    Without `to_scale`, positions are only a sketch.
    """

    origin: tuple[float, float]
    size: tuple[float, float]
    cells: Floats | None = None
    to_scale: bool = True

    def rectangles(self, layout: Layouts) -> Floats:
        """Return x, y, width and depth for each place of a layout."""
        return layout if self.cells is None else only(self.cells[layout], standing(layout))


def drawing_of(floor: Floor | Hall) -> Drawing:
    """Return the drawing of any floor. Points become the largest squares that do not overlap."""
    if isinstance(floor, Hall):
        return Drawing((0, 0), (floor.width, floor.depth))
    if grid := floor.grid:
        size = np.array([grid.cell_width, grid.cell_depth], float)
        corners = np.column_stack(grid.centres())
    elif floor.points is not None:
        apart = abs(floor.points[:, None] - floor.points).max(axis=2)
        size = np.full(2, apart[apart > 0].min() if floor.size > 1 else 1.0)
        corners = floor.points - size / 2
    else:
        size, corners = np.array(SKETCH_CELL), _sketch(floor) * SKETCH_CELL
    low, high = corners.min(axis=0), corners.max(axis=0) + size
    cells = np.hstack([corners, np.tile(size, (floor.size, 1))])
    to_scale = bool(floor.grid) or floor.points is not None
    return Drawing(tuple(low.tolist()), tuple((high - low).tolist()), cells, to_scale)


def driveways_in_use(plant: Plant, plan: Plan, period: int) -> Floats:
    """Return the strips that must stay free in a period, for its trips to be as long as costed."""
    if not (isinstance(plant.floor, Hall) and plant.floor.access):
        return np.zeros((0, 4))
    full = full_trips(plant, plan.volumes, period)
    return plant.hall_rules.ways(plan.layouts[period]).strips(full + empty_trips(plant, full))


def _sketch(floor: Floor) -> Floats:
    """Return a column and a row for each location of a distance table.

    Multidimensional scaling gives points, which are snapped to a grid so that nothing overlaps.
    """
    from scipy.optimize import linear_sum_assignment  # slow to import

    squares = (floor.distances + floor.distances.T) ** 2 * (1 - np.eye(floor.size))
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred)
    points = np.zeros((floor.size, 2))
    points[:, : floor.size] = (vectors * np.sqrt(values.clip(min=0)))[:, :-3:-1]  # two largest
    spans = np.ptp(points, axis=0).clip(min=1e-9 + LEAST_SKETCH_SPAN * np.ptp(points))
    points = (points - points.min(axis=0)) / spans
    columns = int(np.ceil(np.sqrt(SKETCH_SPARE * floor.size)))
    rows = int(np.ceil(floor.size / columns))
    cells = np.array([(x, y) for y in range(rows) for x in range(columns)], dtype=float)
    gaps = ((points[:, None] * [columns - 1, rows - 1] - cells) ** 2).sum(axis=2)
    return np.asarray(cells[linear_sum_assignment(gaps)[1]])
