"""Which machines move when, and how a location is named to a reader."""

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.floor import Floor
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.search.auto.labels import keep_indices


@dataclass(frozen=True)
class Move:
    period: int
    duplicate: int
    source: int
    target: int


def moves(plant: Plant, plan: Plan) -> list[Move]:
    """Duplicates of one department that only trade places do not move."""
    layouts = keep_indices(plant, plan.layouts, plan.volumes)[0]
    before = layouts[0] if plant.existing_layout is None else np.array(plant.existing_layout)
    found = []
    for period, layout in enumerate(layouts):
        named = dict(zip(plan.layouts[period].tolist(), range(plant.duplicates), strict=True))
        for source, target in zip(before.tolist(), layout.tolist(), strict=True):
            if source != target:
                found.append(Move(period, named[target], source, target))
        before = layout
    return found


def period_names(plant: Plant, plan: Plan) -> list[str]:
    return ["All periods"] if plan.pooled else list(map(plant.period_name, range(plant.periods)))


def floor_points(floor: Floor) -> tuple[np.ndarray, float, float]:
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
