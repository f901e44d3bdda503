"""Layouts that tile an empty hall, from slicing trees. They suit a floor that is nearly full."""

import math

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.shapes import Area, Footprint
from ddflp_core.search.clock import Clock
from ddflp_core.search.hall.cooling import Cooling, cool
from ddflp_core.search.hall.site import Site, padded
from ddflp_core.search.kernels import load_kernel

# Temperatures and the first price are shares of a duplicate's travel in a random layout.
HOT, COLD, PRICE = 0.2, 0.012, 0.1
VALID_FROM, TURNOVER = 0.2, 0.005
MOVES_A_TREE = 45  # times the square of its leaves; more budget buys more trees
DUPLICATES_A_SPARE_LEAF = 3
MOST_TREES = 128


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


def sliced(site: Site, weights: Floats, clock: Clock, rng: np.random.Generator) -> list[Floats]:
    """Valid layouts for these weights by [from, to], the best first."""
    n, hall, cells = site.plant.duplicates, site.hall, _cells(site)
    needs = np.array(
        [
            (own.area, own.shortest, 0, 0, 0)
            if isinstance(own, Area)
            else (own.area, 0, own.width, own.depth, own.turns)
            for own in site.shapes
        ],
        float,
    )
    pairs = np.zeros((n, padded(n)), np.float32)
    pairs[:, :n] = np.tril(weights + weights.T, -1)
    work = 10 + len(cells) // 2 + n * n // 200
    count = min(MOST_TREES, max(1, clock.moves_left // work // (MOVES_A_TREE * len(cells) ** 2)))
    seeds = rng.integers(2**62, size=count).tolist()
    trees = [load_kernel("hall._slicing").Tree(needs, cells, hall, pairs, seed) for seed in seeds]
    scale = float(pairs.sum(dtype=float)) * hall.mean_distance / n or 1.0
    cool(
        trees, Cooling(HOT * scale, COLD * scale, PRICE * scale, work, VALID_FROM, TURNOVER), clock
    )
    best = {tree.best_cost: tree for tree in trees if tree.best_cost < math.inf}
    layouts = (_placed(site, best[cost].best_cells) for cost in sorted(best)[:6])
    return [layout for layout in layouts if layout is not None]


def _placed(site: Site, cells: Floats) -> Floats | None:
    """Each duplicate in the middle of its cell."""
    rooms = cells[:, 2:] - site.hall.clearance
    sizes = [shape.within(*room) for shape, room in zip(site.shapes, rooms.tolist(), strict=True)]
    if None in sizes:
        return None
    return np.hstack([cells[:, :2] + ((rooms - np.array(sizes)) / 2).clip(min=0), np.array(sizes)])
