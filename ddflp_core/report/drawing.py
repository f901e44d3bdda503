"""The floor in one period, as shapes that both the web page and matplotlib draw."""

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.cost import full_trips
from ddflp_core.model.floor import Floor
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.colours import FILLS
from ddflp_core.report.moves import Move, moves

MOST_FLOWS = 60


@dataclass(frozen=True)
class Cell:
    x: float
    y: float
    location: str
    name: str
    fill: str
    note: str
    moved: bool


@dataclass(frozen=True)
class Flow:
    """`share` is of the plan's largest flow, so widths compare between periods."""

    source: Cell
    target: Cell
    volume: float
    share: float


def _floor_points(floor: Floor) -> tuple[np.ndarray, float, float]:
    """Cell centres and the cell size. A distance table is drawn by multidimensional scaling."""
    if grid := floor.grid:
        return np.column_stack(grid.centres()), grid.cell_width, grid.cell_depth
    from scipy.optimize import linear_sum_assignment  # slow to import

    squares = (floor.distances + floor.distances.T) ** 2 * (1 - np.eye(floor.size))
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred)
    points = np.zeros((floor.size, 2))
    points[:, : floor.size] = (vectors * np.sqrt(values.clip(min=0)))[:, :-3:-1]
    points = (points - points.min(axis=0)) / np.ptp(points, axis=0).clip(
        min=1e-9 + 0.2 * np.ptp(points)
    )
    # Snapped to a grid, so that no two locations overlap.
    columns = int(np.ceil(np.sqrt(1.2 * floor.size)))
    rows = -(-floor.size // columns)
    cells = np.array([(x, y) for y in range(rows) for x in range(columns)], dtype=float)
    gaps = ((points[:, None] * [columns - 1, rows - 1] - cells) ** 2).sum(axis=2)
    return cells[linear_sum_assignment(gaps)[1]] * [1.5, 1], 1.5, 1.0


class Drawing:
    def __init__(self, plant: Plant, plan: Plan) -> None:
        self.plant, self.plan, self.moves = plant, plan, moves(plant, plan)
        points, width, depth = _floor_points(plant.floor)
        # A cell is 1 wide. Very flat or very deep cells are drawn nearer square, to hold a name.
        self.depth = min(1.5, max(0.6, depth / width))
        self.points = (points - points.min(axis=0)) / [width, depth] * [1, self.depth]
        self.size = self.points.max(axis=0) + np.array([1, self.depth])
        self.trips = [full_trips(plant, plan.volumes, t) for t in range(len(plan.layouts))]
        self.largest = max(trips.max() for trips in self.trips)

    def moves_in(self, period: int) -> list[Move]:
        return [move for move in self.moves if move.period == period]

    def cells(self, period: int) -> list[Cell]:
        plant, floor, cells = self.plant, self.plant.floor, []
        standing = {k: duplicate for duplicate, k in enumerate(self.plan.layouts[period].tolist())}
        came_from = {move.target: floor.label(move.source) for move in self.moves_in(period)}
        for k, (x, y) in enumerate(self.points.tolist()):
            name, (fill, note) = (
                "",
                ("#BBBBBB", "blocked") if k in floor.blocked else ("#FFFFFF", ""),
            )
            if k in standing:
                index = plant.department_of[standing[k]]
                name, fill = plant.duplicate_name(standing[k]), FILLS[index % len(FILLS)]
                note = "fixed" * bool(plant.departments[index].fixed)
                note = f"from {came_from[k]}" if k in came_from else note
            centre = x + 0.5, y + self.depth / 2
            cells.append(Cell(*centre, floor.label(k), name, fill, note, k in came_from))
        return cells

    def flows(self, period: int) -> list[Flow]:
        """The largest, largest first."""
        trips = self.trips[period] * (1 - np.eye(self.plant.duplicates))
        cells, layout = self.cells(period), self.plan.layouts[period]
        pairs = (
            divmod(int(i), len(trips)) for i in np.argsort(-trips, None, "stable")[:MOST_FLOWS]
        )
        return [
            Flow(cells[layout[a]], cells[layout[b]], trips[a, b], trips[a, b] / self.largest)
            for a, b in pairs
            if trips[a, b] > 1e-4 * self.largest
        ]

    def curve(self, flow: Flow) -> np.ndarray:
        """Start, control point and end. The bow keeps the two directions apart, and off names."""
        a, b = (np.array([cell.x, cell.y]) for cell in (flow.source, flow.target))
        along = (b - a) / (length := np.hypot(*(b - a)))
        side, reach = np.array([-along[1], along[0]]), np.array([1, self.depth])
        ends = [p + (sign * 0.3 * along + 0.12 * side) * reach for p, sign in ((a, 1), (b, -1))]
        return np.array([ends[0], (a + b) / 2 + side * min(0.5, 0.17 * length), ends[1]])
