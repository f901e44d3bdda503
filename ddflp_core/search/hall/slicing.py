"""Layouts that tile an empty hall, from slicing trees. They suit a floor that is nearly full."""

import math
from typing import Any

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.shapes import Area, Footprint
from ddflp_core.search.hall.cooling import Cooling, cool
from ddflp_core.search.hall.site import Site, padded
from ddflp_core.search.hall.tightening import tightened
from ddflp_core.search.kernels import load_kernel
from ddflp_core.search.meter import BudgetMeter

# Temperatures and the first price are shares of a duplicate's travel in a random layout.
HOT, COLD, PRICE = 0.2, 0.012, 0.1
VALID_FROM, TURNOVER = 0.2, 0.005
MOVES_A_TREE = 45  # times the square of its leaves; more budget buys more trees
DUPLICATES_A_SPARE_LEAF = 3
MOST_TREES = 128
SHAKE, QUENCH, SHAKES_A_LEAF = 2.0, 0.3, 50  # the first two are multiples of the last temperature
WANDER = 5e-4  # a refinement goes on from a tree whose travel is about this share higher


def applies(site: Site) -> bool:
    return not (site.pinned or len(site.hall.closed)) and site.plant.duplicates > 1


def _cells(site: Site) -> Floats:
    """Each duplicate's share of the floor with its clearance, then shares of what is spare."""
    hall, gap = site.hall, site.hall.clearance
    whole = (hall.width + gap) * (hall.depth + gap)
    least = np.array([(w + gap) * (d + gap) for w, d in (own.sizes()[0] for own in site.shapes)])
    # A footprint seldom fills its cell, and a long area needs more clearance than a square one.
    roomy = [
        1.25 * need if isinstance(own, Footprint) else own.area + 1.2 * (need - own.area)
        for own, need in zip(site.shapes, least, strict=True)
    ]
    extra, spare = np.array(roomy) - least, whole - least.sum()
    cells = least + extra * min(1.0, max(0.0, spare) / (extra.sum() or 1))
    spare = whole - cells.sum()
    count = max(2, len(cells) // DUPLICATES_A_SPARE_LEAF) if spare > 0.005 * whole else 0
    return np.append(cells, np.full(count, spare / max(count, 1)))


class Slicing:
    """Trees for these weights, by [from, to]."""

    def __init__(
        self, site: Site, weights: Floats, meter: BudgetMeter, rng: np.random.Generator
    ) -> None:
        self.site, self.weights, self.meter, self.rng = site, weights, meter, rng
        n, self.cells = site.plant.duplicates, _cells(site)
        self.needs = np.array(
            [
                (own.area, own.shortest, 0, 0, 0)
                if isinstance(own, Area)
                else (own.area, 0, own.width, own.depth, own.turns)
                for own in site.shapes
            ],
            float,
        )
        self.pairs = np.zeros((n, padded(n)), np.float32)
        self.pairs[:, :n] = np.tril(weights + weights.T, -1)
        self.work = 10 + len(self.cells) // 2 + n * n // 200
        self.scale = float(self.pairs.sum(dtype=float)) * site.hall.mean_distance / n or 1.0

    def _tree(self) -> Any:
        kernel, seed = load_kernel("hall._slicing"), int(self.rng.integers(2**62))
        return kernel.Tree(self.needs, self.cells, self.site.hall, self.pairs, seed)

    def cooled(self) -> list[Floats]:
        """Valid layouts, the best first."""
        count = self.meter.moves_left // self.work // (MOVES_A_TREE * len(self.cells) ** 2)
        self.trees = [self._tree() for _ in range(min(MOST_TREES, max(1, count)))]
        hot, cold, price = (share * self.scale for share in (HOT, COLD, PRICE))
        cool(self.trees, Cooling(hot, cold, price, self.work, VALID_FROM, TURNOVER), self.meter)
        best = {tree.best_cost: tree for tree in self.trees if tree.best_cost < math.inf}
        layouts = (_placed(self.site, best[cost].best_cells) for cost in sorted(best)[:6])
        return [layout for layout in layouts if layout is not None]

    def refined(self) -> list[Floats]:
        """The best layout near the cooled trees, if any, until the meter's stage is used up.

        With spare floor, a tree's own travel says little of what is left once its rectangles are
        drawn together. So trees are shaken a little, and judged by that.
        """
        kept, trial = min(self.trees, key=lambda tree: tree.best_cost), self._tree()
        moves, cold, price = SHAKES_A_LEAF * len(self.cells), COLD * self.scale, PRICE * self.scale
        still, travel, best = np.zeros(len(self.needs), bool), math.inf, (math.inf, self.cells)

        def shaken(_: int) -> tuple[tuple[float, Floats] | None, int]:
            trial.become(kept)
            trial.run(moves, SHAKE * cold, 20 * price)
            trial.best_cost = math.inf
            trial.run(moves, QUENCH * cold, 60 * price)
            layout = _placed(self.site, trial.best_cells) if trial.best_cost < math.inf else None
            if layout is None:
                return None, 2 * moves * self.work
            found = tightened(self.site, layout, self.weights, still, self.meter, travel)
            return found, 2 * moves * self.work

        while self.meter.used < 1:
            found = self.meter.run(shaken, [0])[0]
            if found and found[0] < travel * (1 + 2 * WANDER * self.rng.random()):
                kept.become(trial)
                travel, best = found[0], min(best, found, key=lambda own: own[0])
        return [best[1]] if best[0] < math.inf else []


def _placed(site: Site, cells: Floats) -> Floats | None:
    """Each duplicate in the middle of its cell."""
    rooms = cells[:, 2:] - site.hall.clearance
    sizes = [shape.within(*room) for shape, room in zip(site.shapes, rooms.tolist(), strict=True)]
    if None in sizes:
        return None
    return np.hstack([cells[:, :2] + ((rooms - np.array(sizes)) / 2).clip(min=0), np.array(sizes)])
