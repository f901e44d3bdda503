import itertools
from dataclasses import replace

import numpy as np
import pytest
from support import all_layouts, naive_cost, random_routes

import ddflp_core as ddflp
from ddflp_core.model.checks import check_plan
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product
from ddflp_core.model.queueing import Queues

QUICK = {"moves": 1_000_000}


def with_departments(plant, **changes):
    return replace(plant, departments=tuple(replace(d, **changes) for d in plant.departments))


@pytest.mark.parametrize("seed", range(12))
def test_plans_are_feasible_and_standing_duplicates_keep_their_index(seed):
    plant = random_routes(seed)
    plan = ddflp.solve(plant, capacity=("peak", "machines")[seed % 2], **QUICK)
    check_plan(plant, plan)
    for before, after in itertools.pairwise(plan.layouts):
        for span in map(plant.duplicates_of, range(len(plant.departments))):
            assert (before[span] == after[span]).sum() == len(set(before[span]) & set(after[span]))


@pytest.mark.parametrize("weight", [0, 10])
@pytest.mark.parametrize("seed", range(3))
def test_brute_force_bounds_the_gap(seed, weight):
    """B has two duplicates, so each product's flow is one share, which a grid can cover."""
    rng = np.random.default_rng(seed)
    departments = [
        Department(n, k, 1, rng.uniform(1, 2)) for n, k in zip("ABC", (1, 2, 1), strict=True)
    ]
    products = Product("P", (0, 1, 2), (rng.uniform(9, 20),)), Product("Q", (1, 0), (15,))
    plant = Plant(Floor.from_grid(Grid(2, 2, 3, 1)), tuple(departments), products, period_length=90)
    plant = replace(plant, transporters=replace(plant.transporters, speed=20))
    queues, (p, q) = Queues(plant), plant.demand[0]

    def objective(layouts, volumes):
        return (
            naive_cost(plant, layouts, volumes)
            + weight * queues.wip(np.array(layouts), volumes).sum()
        )

    shares = list(itertools.product(np.linspace(0, 1, 6), repeat=2))
    flows = [np.array([[p, *[a * p, p - a * p] * 2, *[b * q, q - b * q] * 2]]) for a, b in shares]
    best = min(objective([layout], x) for layout in all_layouts(plant) for x in flows)
    plan = ddflp.solve(plant, wip_weight=weight)
    assert objective(plan.layouts, plan.volumes) <= best * 1.002


def test_a_stated_capacity_holds():
    departments = Department("A", process_time=1), Department("B", 2, process_time=1, capacity=6)
    plant = Plant(Floor.from_grid(Grid(3, 1)), departments, (Product("P", (0, 1, 0), (10,)),))
    plan = ddflp.solve(replace(plant, period_length=1000), wip_weight=0)
    assert plant.network.work(plan.volumes[0])[1:].max() <= 6 + 1e-8


def test_immovable_machines_stay_while_flows_adapt():
    plant = with_departments(random_routes(4), relocation_cost=np.inf)
    plan = ddflp.solve(plant, **QUICK)
    assert len(plan.layouts) == plant.periods > 1
    assert (plan.layouts == plan.layouts[0]).all()
    check_plan(plant, plan)
    pooled = ddflp.solve(plant, "dsalab", flow_solver="highs", **QUICK)
    assert pooled.pooled
    check_plan(plant, pooled)


def test_the_default_weight_follows_the_units():
    plant = with_departments(random_routes(4), process_time=4.0, relocation_cost=8.0)
    other = with_departments(plant, process_time=4.0 * 64, relocation_cost=8.0 * 1024)
    other = replace(
        other,
        floor=Floor(plant.floor.distances * 1024),
        period_length=plant.period_length * 64,
        transporters=replace(plant.transporters, speed=plant.transporters.speed * 16),
    )
    first, second = ddflp.solve(plant, **QUICK), ddflp.solve(other, **QUICK)
    assert second.wip_weight == pytest.approx(1024 * first.wip_weight)
    assert second.cost.total == pytest.approx(1024 * first.cost.total)


def test_weight_buys_less_wip_and_the_estimate_follows_simulation():
    plant = random_routes(4, period_length=900.0)
    cheap, calm = (ddflp.solve(plant, wip_weight=weight, **QUICK) for weight in (0, 10_000))
    assert calm.estimated_wip < cheap.estimated_wip
    assert calm.cost.total > cheap.cost.total
    runs = ddflp.simulate(plant, calm, replications=200, engine="native", routing="layout")
    assert calm.estimated_wip == pytest.approx(runs["wip"].mean(), rel=0.2)
