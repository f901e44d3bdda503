"""The parts of `auto`, whose faults its other parts would hide on a small plant."""

from dataclasses import replace

import numpy as np
import pytest
from support import random_charts

import ddflp_core as ddflp
from ddflp_core.allocation.candidates import Evaluator
from ddflp_core.model.checks import check_plan
from ddflp_core.model.cost import relocated
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product
from ddflp_core.options import Budget, SolveOptions
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.annealing import Annealing
from ddflp_core.search.auto.joint import MANY_ARCS, JointSearch
from ddflp_core.search.auto.memetic import Individual, MemeticSearch, _crossover
from ddflp_core.search.meter import BudgetMeter


def annealer(plant, **options):
    assignment, rng = Assignment(plant, SolveOptions(**options)), np.random.default_rng(0)
    return Annealing(assignment, plant.periods, np.array([np.inf]), rng).annealer


def test_the_meter_counts_the_moves_of_all_tasks_against_the_stage():
    with BudgetMeter(Budget(moves=1000, threads=2)) as meter:
        meter.begin_stage(0.5)
        assert meter.run(lambda moves: (-moves, moves), [100, 20, 5]) == [-100, -20, -5]
        assert (meter.moves, meter.moves_left, meter.used) == (125, 375, 0.25)


@pytest.mark.parametrize("periods", [1, 3])
def test_annealing_goes_uphill_only_when_warm(periods):
    plant = random_charts(0, 10, periods)
    rises = {}
    for temperature in 0.0, 1e4:
        sites = np.tile(np.arange(10), (periods, 1))
        costs = annealer(plant).run(plant.charts, sites, np.full(20, temperature), 1)
        rises[temperature] = bool((np.diff(costs) > 1e-3).any())
    assert rises == {0.0: False, 1e4: True}


def test_the_annealer_keeps_only_plans_within_the_limit():
    plant = replace(random_charts(0, 10, 2), existing_layout=tuple(range(10)))
    limited, sites = annealer(plant, max_relocations=4), np.tile(np.arange(10), (2, 1))
    limited.run(plant.charts, sites, np.linspace(50, 0, 300), 1)
    assert 0 < relocated(plant, limited.best_sites).sum() <= 4


@pytest.mark.parametrize("seed", range(4))
def test_a_child_has_the_donors_sites_in_the_region_and_the_parents_elsewhere(seed):
    rng = np.random.default_rng(seed)
    parent, donor, region = rng.permutation(20), rng.permutation(20), np.arange(20) < 6
    child = _crossover(parent, donor, region)
    assert sorted(child) == list(range(20))
    assert (child == donor)[region[donor]].all()
    assert (child == parent)[~region[donor] & ~region[parent]].all()


def test_the_best_survives_and_its_near_twin_gives_way_to_a_worse_stranger():
    plant, best = random_charts(0, 10, 1), np.arange(10)[None]
    twin, stranger = best[:, [1, 0, *range(2, 10)]], np.roll(best, 1)
    population = [Individual(3, stranger), Individual(1, best), Individual(2, twin)]
    with BudgetMeter(Budget(moves=1000)) as meter:
        assignment, rng = Assignment(plant, SolveOptions()), np.random.default_rng(0)
        survivors = MemeticSearch(assignment, plant.charts, meter, rng)._survivors(population, 2)
    assert [survivor.cost for survivor in survivors] == [1, 3]


def test_the_joint_search_gives_each_period_its_layout():
    """Each period has one route through all departments, which can be laid out as a snake."""
    rng, periods = np.random.default_rng(0), 6
    departments = (*map(Department, "ABCDEFGH"), Department("I", duplicates=2))
    products = tuple(
        Product(f"P{t}", tuple(rng.permutation(9).tolist()), tuple(np.eye(periods)[t]))
        for t in range(periods)
    )
    plant = Plant(Floor.from_grid(Grid(4, 3)), departments, products, empty_travel=False)
    evaluator = Evaluator(plant, SolveOptions())
    start = evaluator.initial(np.tile(np.arange(10), (periods, 1)))
    with BudgetMeter(Budget(moves=10_000_000)) as meter:
        pool = JointSearch(evaluator, Assignment(plant, SolveOptions()), meter, rng).search(start)
    assert evaluator.best_of(pool).costs.sum() <= 1.05 * 8 * periods


def test_a_plant_that_is_searched_by_its_mean_period_meets_each_periods_demand():
    rng = np.random.default_rng(0)
    departments = tuple(Department(name, 8) for name in "ABCD")
    products = tuple(
        Product(f"P{k}", tuple(rng.integers(4, size=9).tolist()), tuple(rng.uniform(0, 9, 2)))
        for k in range(40)
    )
    plant = Plant(Floor.from_grid(Grid(8, 4)), departments, products)
    assert plant.network.size > MANY_ARCS
    plan = ddflp.solve(plant, moves=10_000_000)
    check_plan(plant, plan)
    assert plan.cost.total < plan.initial_cost.total
