from dataclasses import replace

import numpy as np
import pytest
from support import naive_cost, random_routes

from ddflp_core.model.cost import evaluate, machine_relocations
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.numbering import duplicate_orders
from ddflp_core.model.plant import Department, Plant, Product, Transporters
from ddflp_core.model.queueing import OFFERED, Queues, loads_present, peak_fleet_load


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


def test_machine_relocations_count_each_machine_of_a_duplicate():
    departments = Department("A", machines=3), Department("B", machines=5)
    plant = Plant(Floor.from_grid(Grid(3, 1)), departments, charts=np.zeros((2, 2, 2)))
    assert machine_relocations(plant, np.array([[0, 1], [2, 1]])) == 3


def test_both_kinds_of_travel_are_priced_by_distance():
    departments, product = (Department("A"), Department("B")), Product("P", (0, 1), (10,))
    plant = Plant(Floor.from_grid(Grid(2, 1, 20)), departments, (product,), cost_per_distance=3)
    cost = evaluate(plant, np.array([[0, 1]]), plant.network.even_split(plant.demand))
    assert (cost.full_travel, cost.empty_travel) == (600, 600)


def test_a_duplicate_that_moves_takes_the_nearest_place_left():
    plant = Plant(Floor.from_grid(Grid(9, 1)), (Department("A", 3),), existing_layout=(0, 4, 8))
    layout = np.array([7, 1, 4])
    assert layout[duplicate_orders(plant, layout[None])[0]].tolist() == [1, 4, 7]


@pytest.mark.parametrize("variability", [0, 0.5, 2])
def test_queue_estimate_is_pollaczek_and_khinchines_for_one_machine(variability):
    mill = Department("Mill", process_time=0.6, variability=variability)
    product = Product("P", (0,), (1e6,))
    plant = Plant(Floor.from_grid(Grid(1, 1)), (mill,), (product,), period_length=1e6)
    expected = 0.6 + 0.6**2 * (1 + variability**2) / (2 * (1 - 0.6))
    assert Queues(plant).at_machines(np.array([0.6e6])) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("dispatch", "distance"), [("fcfs", 10 + 5), ("nearest", 10)])
def test_only_nearest_dispatch_saves_the_empty_runs_of_a_balanced_shuttle(dispatch, distance):
    """20 trips of 10 each. A pickup at random is at the other end half of the time."""
    departments, product = (Department("A"), Department("B")), Product("P", (0, 1, 0), (10,))
    fleet, floor = Transporters(2, 5, dispatch), Floor.from_grid(Grid(2, 1, 10))
    plant = Plant(floor, departments, (product,), period_length=100, transporters=fleet)
    load = peak_fleet_load(plant, np.array([[0, 1]]), plant.network.even_split(plant.demand))
    assert load == pytest.approx(20 * distance / (2 * 5 * 100))


def test_empty_trips_go_from_the_drop_off_back_to_the_pickup():
    departments, product = (Department("A"), Department("B")), Product("P", (0, 1), (10,))
    one_way = Plant(Floor(np.array([[0, 1], [7, 0.0]])), departments, (product,))
    cost = evaluate(one_way, np.array([[0, 1]]), one_way.network.even_split(one_way.demand))
    assert (cost.full_travel, cost.empty_travel) == (10, 70)
