"""Routes of hundreds of steps, as in a chip factory."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import ddflp_core as ddflp
from ddflp_core.model.checks import check_plan, check_plant
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department, Plant, Product
from ddflp_core.model.shapes import Footprint

CASES = Path(__file__).parent / "cases"
THESIS = ["sa", "sa2", "salab", "salab-1", "salab-2", "dsalab"]


def shuttle(floor, **options):
    """10 loads make 999 trips between A and B, each of which has two duplicates."""
    departments = tuple(Department(name, 2, process_time=1, **options) for name in "AB")
    product = Product("Wafer", (0, 1) * 500, (10,))
    plant = Plant(floor, departments, (product,), period_length=9000, empty_travel=False)
    check_plant(plant)
    return plant


@pytest.mark.parametrize("method", ["auto", "exact", *THESIS])
def test_a_route_of_600_steps_gets_its_optimum(method):
    """Five departments in a ring on a grid: one trip of the five is 2 long, the least made one."""
    plant = ddflp.read(CASES / "11-long-route/plant.yaml", quiet=True)
    plan = ddflp.solve(plant, method)
    assert plant.network.trips(plan.volumes[0]).sum() == 10 * 599
    assert plan.cost.total == 10 * (599 + 119)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("method", THESIS)
def test_the_flow_lp_takes_1000_steps(method, solver):
    plant = shuttle(Floor.from_grid(Grid(2, 2)))
    plan = ddflp.solve(plant, method, moves=2000, flow_solver=solver)
    check_plan(plant, plan)
    assert plan.cost.total == pytest.approx(10 * 999)


@pytest.mark.parametrize("floor", [Floor.from_grid(Grid(4, 1)), Hall(5, 3)])
def test_auto_allocates_1000_steps_within_capacity(floor):
    plant = shuttle(floor, shape=Footprint(1, 1), capacity=2600)
    plan = ddflp.solve(plant, moves=5_000_000, wip_weight=0)
    check_plan(plant, plan)
    assert np.max(plant.network.work(plan.volumes[0])) <= 2600 + 1e-6
    assert plan.cost.total == pytest.approx(10 * 999, rel=0.01)


def test_the_layouts_that_auto_weighs_do_not_each_hold_a_copy_of_fixed_flows():
    """Polishing weighs 120 layouts here, and the flows of one take 0.3 MB."""
    departments = tuple(map(Department, "ABCDE"))
    products = tuple(Product(f"P{k}", (0, 1, 2, 3, 4) * 200, (1,)) for k in range(20))
    plant = Plant(
        Floor.from_grid(Grid(5, 1)), departments, products, existing_layout=(0, 2, 4, 1, 3)
    )
    ddflp.evaluate(plant)  # builds the plant's network, which is not what is measured
    tracemalloc.start()
    try:
        ddflp.solve(plant, moves=100_000)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 20e6
