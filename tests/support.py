"""Plants for tests, and a naive costing that shares no code with the product's."""

import itertools
from pathlib import Path

import numpy as np
import pytest

from ddflp_core.files.benchmark_file import chart_plant
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product, Transporters

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the folder ../shared")


def random_charts(seed, n=5, periods=3, symmetric=False):
    """Fractional flows with a diagonal, on a grid or on distances with no structure at all."""
    rng = np.random.default_rng(seed)
    distances = (
        Floor.from_grid(Grid(n, 2)).distances[:n, :n] if symmetric else rng.random((n, n)) * 9
    )
    return chart_plant(distances, rng.random((periods, n, n)) * 20, rng.random(n) * 30)


def random_routes(seed, **changes):
    rng = np.random.default_rng(seed)
    count, periods = rng.integers(2, 5), rng.integers(1, 4)
    departments = tuple(
        Department(
            f"D{i}",
            int(rng.integers(1, 4)),
            int(rng.integers(1, 3)),
            rng.uniform(1, 9),
            rng.uniform(0, 20),
        )
        for i in range(count)
    )
    products = tuple(
        Product(
            f"P{i}",
            tuple(rng.integers(count, size=rng.integers(2, 6)).tolist()),
            tuple((rng.uniform(5, 25, periods) * (rng.random(periods) > 0.3 * i)).tolist()),
        )
        for i in range(3)
    )
    fleet = Transporters(int(rng.integers(1, 4)), 3.0, ("fcfs", "nearest")[seed % 2])
    options = {"period_length": 500.0, "transporters": fleet} | changes
    return Plant(Floor.from_grid(Grid(4, 3, 2, 1)), departments, products, **options)


def naive_cost(plant, layouts, volumes=None):
    total, d, network = 0.0, plant.floor.distances, plant.network
    before = plant.existing_layout
    for t, layout in enumerate(layouts):
        trips = np.zeros((plant.duplicates,) * 2) if plant.charts is None else plant.charts[t]
        for arc in range(network.size):
            if network.source[arc] >= 0:
                trips[network.source[arc], network.target[arc]] += volumes[t][arc]
        for a, b in itertools.product(range(plant.duplicates), repeat=2):
            total += trips[a, b] * d[layout[a], layout[b]]
            if plant.empty_travel and trips.any():
                total += trips[:, a].sum() * trips[b].sum() / trips.sum() * d[layout[a], layout[b]]
        for index, department in enumerate(plant.departments if before is not None else ()):
            span = plant.duplicates_of(index)
            if left := len(set(before[span]) - set(layout[span])):
                total += left * department.relocation_cost
        before = layout
    return total


def all_layouts(plant):
    for layout in itertools.permutations(plant.floor.usable.tolist(), plant.duplicates):
        places = [
            (d.fixed, layout[plant.duplicates_of(i)]) for i, d in enumerate(plant.departments)
        ]
        if all(not fixed or fixed == taken for fixed, taken in places):
            yield layout


def brute_force(plant):
    volumes = plant.network.even_split(plant.demand)
    plans = itertools.product(list(all_layouts(plant)), repeat=plant.periods)
    return min(naive_cost(plant, layouts, volumes) for layouts in plans)
