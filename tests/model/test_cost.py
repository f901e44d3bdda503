from dataclasses import replace

import numpy as np
import pytest
from support import naive_cost, random_routes

from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product
from ddflp_core.model.queueing import OFFERED, loads_present


@pytest.mark.parametrize("seed", range(10))
def test_cost_equals_the_naive_sum(seed):
    plant, rng = random_routes(seed), np.random.default_rng(seed)
    existing, *layouts = (rng.permutation(12)[: plant.duplicates] for _ in range(plant.periods + 1))
    plant = replace(plant, existing_layout=tuple(existing) if seed % 2 else None)
    volumes = rng.random((plant.periods, plant.network.size))
    total = evaluate(plant, np.array(layouts), volumes).total
    assert total == pytest.approx(naive_cost(plant, layouts, volumes))


def test_duplicates_trade_places_for_free():
    departments = Department("A", 2, relocation_cost=7), Department("B", relocation_cost=5)
    plant = Plant(Floor.from_grid(Grid(3, 1)), departments, (Product("P", (0, 1), (1, 1, 1)),))
    layouts = np.array([[0, 1, 2], [1, 0, 2], [1, 2, 0]])
    assert evaluate(plant, layouts, plant.network.even_split(plant.demand)).relocation == 12


def test_queue_estimate_is_mmc_in_a_long_period():
    assert np.interp(0.75, OFFERED, loads_present(1, 1e9)) == pytest.approx(3, rel=1e-3)
    assert np.interp(0.5, OFFERED, loads_present(2, 1e9)) == pytest.approx(4 / 3, rel=1e-3)


def test_queue_estimate_is_the_backlog_when_overloaded():
    curve = loads_present(1, 1000)
    assert (np.diff(curve) > 0).all()
    assert np.interp(1.5, OFFERED, curve) == pytest.approx(500, rel=0.02)
