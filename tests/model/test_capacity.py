from dataclasses import replace

import pytest

from ddflp_core.model.capacity import capacities, workloads
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product

MILL = Department("Mill", duplicates=2, machines=3, process_time=2)
PLANT = Plant(Floor.from_grid(Grid(2, 1)), (MILL,), (Product("P", (0,), (30, 50)),))


@pytest.mark.parametrize(
    ("rule", "period_length", "pooled", "by_hand"),
    [
        ("peak", 40, False, 50 * 2 / 2),
        ("peak", 40, True, 2 * 50),
        ("machines", 40, False, 3 * 40),
        ("machines", 10, False, 50),  # overloaded, so the peak's share holds
        ("machines", None, False, 50),
    ],
)
def test_capacities_worked_by_hand(rule, period_length, pooled, by_hand):
    plant = replace(PLANT, period_length=period_length)
    assert capacities(plant, rule, pooled).tolist() == [by_hand] * 2


def test_process_time_is_per_piece_and_setup_time_per_load():
    product = Product("P", (0,), (30,), load_size=10)
    plant = replace(PLANT, departments=(replace(MILL, setup_time=7),), products=(product,))
    assert workloads(plant).item() == 30 * 2 + 3 * 7
