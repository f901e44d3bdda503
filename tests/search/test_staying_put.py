"""`auto` against the existing layout and against brute force, by its own objective."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from support import all_layouts, naive_cost, random_charts, random_routes

import ddflp_core as ddflp
from ddflp_core.model.cost import relocated
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product, Transporters
from ddflp_core.model.queueing import Queues, peak_fleet_load


def busy(plant, rng):
    """With an existing layout, on which the fleet is nearly or more than full."""
    layout = tuple(rng.permutation(plant.floor.size)[: plant.duplicates].tolist())
    rate = rng.choice([0, 1, 30, 1000]) * plant.floor.mean_distance * 10
    departments = [replace(d, relocation_cost=rate * rng.random()) for d in plant.departments]
    if rng.random() < 0.3:
        departments[0] = replace(departments[0], fixed=layout[plant.duplicates_of(0)])
    plant = replace(
        plant,
        departments=tuple(departments),
        existing_layout=layout,
        empty_travel=bool(rng.integers(2)),
    )
    today = ddflp.evaluate(plant)
    load = peak_fleet_load(plant, today.layouts, today.volumes) / rng.uniform(0.7, 1.1)
    return replace(
        plant,
        transporters=replace(plant.transporters, speed=plant.transporters.speed * (load or 1)),
    )


def line(rng, size, periods):
    departments = tuple(Department(f"D{i}", process_time=0.4) for i in range(size))
    products = tuple(
        Product(f"P{k}", tuple(rng.permutation(size).tolist()), tuple(rng.uniform(0, 400, periods)))
        for k in range(2)
    )
    fleet = Transporters(int(rng.integers(1, 4)), 1.0, str(rng.choice(["fcfs", "nearest"])))
    floor = Floor.from_grid(Grid(-(-size // 2), 2, 10, 7))
    return busy(Plant(floor, departments, products, period_length=1000, transporters=fleet), rng)


def objective(plant, plan):
    return plan.cost.total + plan.wip_weight * plan.estimated_wip * plant.periods


@pytest.mark.parametrize("seed", range(16))
def test_never_worse_than_staying_put(seed):
    rng = np.random.default_rng(seed)
    plant = busy(random_routes(seed), rng) if seed % 2 else line(rng, 10, 3)
    plan, today = ddflp.solve(plant, moves=int(10 ** rng.uniform(1, 6.5))), ddflp.evaluate(plant)
    assert plan.initial_cost == today.cost
    assert objective(plant, plan) <= objective(plant, today) * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_a_tiny_plant_with_a_busy_fleet_gets_its_optimum(seed):
    plant = line(np.random.default_rng(seed), 4, 2)
    plan, queues = ddflp.solve(plant), Queues(plant)
    best = min(
        naive_cost(plant, layouts, plan.volumes)
        + plan.wip_weight * queues.wip(np.array(layouts), plan.volumes).sum()
        for layouts in itertools.product(list(all_layouts(plant)), repeat=2)
    )
    assert objective(plant, plan) == pytest.approx(best)


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("seed", range(4))
def test_a_limit_on_relocations_against_brute_force(seed, method):
    plant = random_charts(seed, 4, 2)
    plant = replace(plant, existing_layout=(2, 0, 3, 1) if seed else None)
    plans = [np.array(p) for p in itertools.product(list(all_layouts(plant)), repeat=2)]
    known = [(relocated(plant, layouts).sum(), naive_cost(plant, layouts)) for layouts in plans]
    for limit in 0, 2, 3, 5:
        plan = ddflp.solve(plant, method, max_relocations=limit)
        assert relocated(plant, plan.layouts).sum() <= limit
        assert plan.cost.total == pytest.approx(
            min(cost for count, cost in known if count <= limit)
        )


def within(layout, sites, limit):
    """Every layout that differs in at most so many places."""
    for chosen in itertools.combinations(range(len(layout)), limit):
        free = [*(layout[i] for i in chosen), *set(range(sites)) - set(layout)]
        for places in itertools.permutations(free, limit):
            changed = np.array(layout)
            changed[list(chosen)] = places
            yield changed


@pytest.mark.parametrize("seed", range(4))
def test_a_limit_on_a_plant_too_large_to_enumerate(seed):
    rng, size = np.random.default_rng(seed), 14
    chart = rng.integers(50, size=(size, size)) * (rng.random((size, size)) < 0.3) * 1.0
    today = tuple(rng.permutation(16)[:size].tolist())
    departments = tuple(Department(str(i)) for i in range(size))
    floor = Floor.from_grid(Grid(4, 4))
    plant = Plant(floor, departments, charts=chart[None], empty_travel=False, existing_layout=today)
    for limit in 1, 3:
        best = min((chart * floor.between(layout)).sum() for layout in within(today, 16, limit))
        assert ddflp.solve(plant, max_relocations=limit, moves=3e6).cost.total == best


@pytest.mark.parametrize("seed", range(6))
def test_a_limit_holds_with_duplicates_and_on_any_number_of_threads(seed):
    plant = busy(random_routes(seed), np.random.default_rng(seed))
    one, two = (ddflp.solve(plant, max_relocations=2, moves=1e6, threads=k) for k in (1, 2))
    assert relocated(plant, one.layouts).sum() <= 2
    assert (one.layouts == two.layouts).all()


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("seed", range(5))
def test_among_equal_plans_the_fewest_moves_win(seed, method):
    today = tuple(np.random.default_rng(seed).permutation(6)[:5].tolist())
    departments, product = tuple(map(Department, "ABCDE")), Product("P", (0, 1, 2, 3), (9, 9, 9))
    plant = Plant(Floor.from_grid(Grid(3, 2)), departments, (product,), existing_layout=today)
    volumes = plant.network.even_split(plant.demand)
    best = min(
        (round(naive_cost(plant, [layout] * 3, volumes), 6), np.not_equal(layout, today).sum())
        for layout in all_layouts(plant)
    )
    plan = ddflp.solve(plant, method)
    assert (round(plan.cost.total, 6), relocated(plant, plan.layouts).sum()) == best


def test_a_given_layout_does_not_keep_its_work_in_the_wrong_corner():
    departments = tuple(
        Department(n, k, process_time=1) for n, k in zip("ABC", (3, 2, 3), strict=True)
    )
    products = (
        Product("P", (0, 1, 0, 2), (50,)),
        Product("Q", (0, 2), (200,)),
        Product("R", (0, 2, 1), (10,)),
    )
    plant = Plant(Floor.from_grid(Grid(5, 2, 10, 3)), departments, products, period_length=3000)
    plant = replace(plant, existing_layout=(6, 5, 3, 0, 8, 7, 2, 9))
    best = np.inf
    for a, b, c in itertools.product(range(3), range(3, 5), range(5, 8)):
        network, used = plant.network, [-1, a, b, c]
        on_path = np.isin(network.source, used) & np.isin(network.target, used)
        volumes = plant.demand[:, network.product] * on_path
        best = min(best, naive_cost(plant, [plant.existing_layout], volumes))
    assert ddflp.evaluate(plant, wip_weight=0).cost.total <= best * (1 + 1e-9)
