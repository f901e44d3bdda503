"""Layouts that tile an empty hall, from slicing trees. They suit a floor that is nearly full."""

import math
from typing import Any

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.hall import Hall
from ddflp_core.model.shapes import Area, Footprint, Shape
from ddflp_core.search.hall.compaction import Compacted, compact
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.population import Cooling, cool
from ddflp_core.search.kernels import kernel_seed, load_kernel, padded
from ddflp_core.search.meter import BudgetMeter

# Shares of a duplicate's travel in a random layout.
HOT, COLD = 0.2, 0.012  # the first temperature and the last
PENALTY = 0.1  # the first cost of a duplicate that does not fit its cell at all
VALID_FROM = 0.2  # the progress from which the duplicates should begin to fit
TURNOVER = 0.005  # the share of the trees that is replaced at each level
MOVES_A_TREE = 45  # times the square of its leaves; more budget buys more trees
MOST_TREES = 128
MOST_RESULTS = 6  # layouts that one cooling returns

# Spare floor first goes to the duplicates' cells, and then to leaves of its own.
FOOTPRINT_ROOM = 1.25  # times its area with clearance, as a footprint seldom fills its cell
AREA_CLEARANCE_ROOM = 1.2  # times a square's clearance, as a long area needs more
LEAST_SPARE = 0.005  # of the hall, below which spare floor gets no leaves
DUPLICATES_A_SPARE_LEAF = 3

# A refinement shakes the tree and quenches it, at multiples of the last temperature and penalty.
SHAKE_TEMPERATURE, SHAKE_PENALTY = 2.0, 20
QUENCH_TEMPERATURE, QUENCH_PENALTY = 0.3, 60
SHAKES_A_LEAF = 50  # moves of each of the two
MOST_WORSENING = 1e-3  # of the travel: refining may go on from a tree that is this much worse


def applies(data: HallData) -> bool:
    """Returns whether the hall can be sliced: nothing stands in the way, and there is a cut."""
    is_empty = not (data.is_stationary.any() or len(data.hall.closed))
    return is_empty and data.plant.duplicates > 1 and (data.fill <= 1 or not data.plant.has_changes)


class SlicingSearch:
    """Anneals slicing trees under weights by [from, to], for all periods together."""

    def __init__(
        self, data: HallData, weights: Floats, meter: BudgetMeter, rng: np.random.Generator
    ) -> None:
        self.data, self.weights, self.meter, self.rng = data, weights, meter, rng
        n = data.plant.duplicates
        self.floor, self.margin = _sliced_floor(data), data.hall.wall_clearance
        self.areas = _leaf_areas(data.shapes, self.floor)
        self.needs = np.array([_need(shape) for shape in data.shapes], float)
        self.pairs = np.zeros((n, padded(n)), np.float32)
        self.pairs[:, :n] = np.tril(weights + weights.T, -1)
        self.move_cost = 10 + len(self.areas) // 2 + n * n // 200  # a fit, in the budget's moves
        self.scale = float(abs(self.pairs).sum(dtype=float)) * data.hall.mean_distance / n or 1.0

    def _random_tree(self) -> Any:
        kernel, seed = load_kernel("hall._slicing"), kernel_seed(self.rng)
        return kernel.Tree(self.needs, self.areas, self.floor, self.pairs, seed)

    def run(self) -> list[Floats]:
        """Cools random trees in the meter's stage. Returns layouts that fit, the best first."""
        count = self.meter.moves_left // self.move_cost // (MOVES_A_TREE * len(self.areas) ** 2)
        self.trees = [self._random_tree() for _ in range(min(MOST_TREES, max(1, count)))]
        cooling = Cooling(
            hot=HOT * self.scale,
            cold=COLD * self.scale,
            penalty=PENALTY * self.scale,
            move_cost=self.move_cost,
            valid_from=VALID_FROM,
            turnover=TURNOVER,
        )
        cool(self.trees, cooling, self.meter)
        by_cost = {tree.best_cost: tree for tree in self.trees if tree.best_cost < math.inf}
        layouts = (self._best_layout(by_cost[cost]) for cost in sorted(by_cost)[:MOST_RESULTS])
        return [layout for layout in layouts if layout is not None]

    def refine(self) -> Floats | None:
        """Returns the best layout near the cooled trees that is found in the meter's stage.

        With spare floor, a tree's travel says little of what is left once its rectangles are
        compacted. So trees are shaken a little, and judged after compaction.
        """
        current, trial = min(self.trees, key=lambda tree: tree.best_cost), self._random_tree()
        self._travel, best = math.inf, None
        while self.meter.used < 1:
            trial.copy_from(current)
            found = self.meter.run(self._shake, [trial])[0]
            if found and found.travel < self._travel * (1 + MOST_WORSENING * self.rng.random()):
                current.copy_from(trial)
                self._travel = found.travel
                if best is None or found.travel < best.travel:
                    best = found
        return best.layout if best else None

    def _shake(self, tree: Any) -> tuple[Compacted | None, int]:
        """Shakes and quenches the tree. Returns its compacted layout, if any, and the moves."""
        moves = SHAKES_A_LEAF * len(self.areas)
        cold, penalty = COLD * self.scale, PENALTY * self.scale
        tree.run(moves, SHAKE_TEMPERATURE * cold, SHAKE_PENALTY * penalty)
        tree.best_cost = math.inf
        tree.run(moves, QUENCH_TEMPERATURE * cold, QUENCH_PENALTY * penalty)
        found, layout = None, self._best_layout(tree)
        if layout is not None:
            none_held = np.zeros(len(layout), bool)
            found = compact(self.data, layout, self.weights, none_held, self.meter, self._travel)
        return found, 2 * moves * self.move_cost

    def _best_layout(self, tree: Any) -> Floats | None:
        """Returns the tree's best layout, with each duplicate in the middle of its cell."""
        if not tree.best_cost < math.inf:
            return None
        cells, shapes = tree.best_cells, self.data.shapes
        rooms = cells[:, 2:] - self.floor.clearance
        fitting = [shape.within(*room) for shape, room in zip(shapes, rooms.tolist(), strict=True)]
        if None in fitting:
            return None
        sizes = np.array(fitting)
        return np.hstack([self.margin + cells[:, :2] + ((rooms - sizes) / 2).clip(min=0), sizes])


def _need(shape: Shape) -> tuple[float, ...]:
    """Returns the shape as the kernel's `Need`."""
    if isinstance(shape, Area):
        return shape.area, shape.shortest, 0, 0, 0
    return shape.area, 0, shape.width, shape.depth, shape.turns


def _sliced_floor(data: HallData) -> Hall:
    """Returns the floor within the wall clearance, with the clearance of most pairs.

    A tree knows no other rule, so compaction has to mend what it breaks.
    """
    hall, clearance = data.hall, float(np.median(data.rules.clearance))
    width, depth = hall.width - 2 * hall.wall_clearance, hall.depth - 2 * hall.wall_clearance
    return Hall(width, depth, clearance, hall.metric)


def _leaf_areas(shapes: list[Shape], floor: Hall) -> Floats:
    """Returns each duplicate's share of the floor with its clearance, then shares of the rest."""
    gap = floor.clearance
    whole = (floor.width + gap) * (floor.depth + gap)
    squarest = [shape.sizes()[0] for shape in shapes]
    least = np.array([(width + gap) * (depth + gap) for width, depth in squarest])
    ample = np.array([_ample_area(*pair) for pair in zip(shapes, least, strict=True)])
    extra, spare = ample - least, whole - least.sum()
    areas = least + extra * min(1.0, max(0.0, spare) / (extra.sum() or 1))
    spare = whole - areas.sum()
    if spare <= LEAST_SPARE * whole:
        return areas
    count = max(2, len(areas) // DUPLICATES_A_SPARE_LEAF)
    return np.append(areas, np.full(count, spare / count))


def _ample_area(shape: Shape, least: float) -> float:
    """Returns the area of a cell in which the shape fits easily, given the least that could do."""
    if isinstance(shape, Footprint):
        return FOOTPRINT_ROOM * least
    return shape.area + AREA_CLEARANCE_ROOM * (least - shape.area)
