"""Live routing against theory."""

import itertools
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from support import random_routes

import ddflp_core as ddflp
from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Department, Plant, Product, Transporters
from ddflp_core.report.listings import routing_cards
from ddflp_core.simulation.draws import draw
from ddflp_core.simulation.replications import load_engine
from ddflp_core.simulation.rules import Rules
from ddflp_core.simulation.scenario import Scenario


def planned(plant):
    return plant, ddflp.solve(plant, "sa", moves=100, flow_solver="highs")


def native(plant, plan, **options):
    return ddflp.simulate(plant, plan, engine="native", replications=5, **options)


def test_with_one_duplicate_nothing_changes():
    plant = random_routes(4)
    case = planned(
        replace(plant, departments=tuple(replace(d, duplicates=1) for d in plant.departments))
    )
    assert_frame_equal(native(*case, routing="live"), native(*case), check_exact=True)


def test_without_distances_wip_lies_between_one_queue_and_random_splitting():
    machines, product = Department("A", 2, process_time=1.6), Product("P", (0,), (20_000,) * 2)
    case = planned(Plant(Floor(np.zeros((2, 2))), (machines,), (product,), period_length=20_000))
    pooled, split = 2 * 0.8 / (1 - 0.8**2), 2 * 0.8 / (1 - 0.8)
    assert pooled < native(*case, routing="live")["wip"].mean() < pooled + 0.25 * (split - pooled)


@pytest.mark.parametrize("engine", ["salabim", "native"])
@pytest.mark.parametrize("seed", range(4))
def test_if_waiting_is_free_loads_take_the_shortest_way(seed, engine):
    plant = random_routes(seed, empty_travel=False)
    plant, plan = planned(
        replace(plant, products=tuple(replace(p, demand=(9,)) for p in plant.products))
    )
    scenario = Scenario.build(plant, plan, Rules("live", wait_cost=0))
    trace = load_engine(engine)(scenario, draws := draw(scenario, seed, 1))
    between, duplicates = plant.floor.between(plan.layouts[0]), np.arange(plant.duplicates)

    def length(path):
        return sum(between[pair] for pair in itertools.pairwise(path))

    paths = np.split(trace.visits["duplicate"], trace.first[1:-1])
    for product, path in zip(draws.product, paths, strict=True):
        options = [duplicates[plant.duplicates_of(d)] for d in plant.products[product].route]
        assert length(path) == min(map(length, itertools.product(*options)))


def test_the_default_wait_cost_follows_the_units():
    plant, plan = planned(random_routes(4, period_length=200.0))
    other = replace(
        plant,
        floor=Floor(plant.floor.distances * 1024),
        departments=tuple(replace(d, process_time=64 * d.process_time) for d in plant.departments),
        period_length=200.0 * 64,
        transporters=replace(plant.transporters, speed=plant.transporters.speed * 16),
        cost_per_distance=1 / 1024,
    )
    assert native(other, plan, routing="live")["wip"].equals(
        native(plant, plan, routing="live")["wip"]
    )


def test_a_wait_cost_needs_live_routing():
    with pytest.raises(ddflp.InputError, match="only to live"):
        native(*planned(random_routes(4)), wait_cost=1)


@pytest.mark.parametrize("ovens", [1, 2])
def test_a_long_step_without_a_queue_leaves_the_default_alone(ovens):
    mill, oven = (
        Department("M", 2, process_time=1.6),
        Department("O", ovens, machines=500, process_time=400.0),
    )
    floor = Floor(np.array([[abs(a - b) for a in range(5)] for b in range(5)], float))
    product = Product("P", (0, 1), (20_000,))
    fleet = Transporters(speed=100)
    case = planned(Plant(floor, (mill, oven), (product,), period_length=20_000, transporters=fleet))
    assert native(*case, routing="live")["wip"].mean() < native(*case)["wip"].mean()


def test_the_cards_and_the_cost_are_those_of_the_simulated_rule(ddflp):
    plant = "examples/routes/plant.yaml"
    ddflp("solve", plant, "--moves", 10**5, "--out", "plan.json")
    ddflp("export", plant, "plan.json", "--routing-cards", "cards.csv", "--wait-cost", 0)
    cards = pl.read_csv("cards.csv")
    assert set(cards["distance_per_wait"]) == {0}
    assert cards["duplicate"].str.contains("#").all()
    options = "--routing", "live", "--replications", 2, "--clock", "calendar"
    assert "Go by the simulated" in ddflp("compare", plant, "plan.json", *options, "--out", "c.csv")
    printed = ddflp("simulate", plant, "plan.json", *options, "--engine", "native", "--out", "runs")
    assert "default --wait-cost" in printed
    simulated = pl.read_parquet("runs")["total_cost"].mean()
    assert pl.read_csv("c.csv")["simulated_cost"][-1] == pytest.approx(simulated)


def cards_of_a_line(wait_cost, **changes):
    """Return the routing cards of A #1, A #2, B #1 and B #2, which stand at 0, 1, 3 and 7.

    All 10 loads go from A #1 to B #1, which they keep busy for half of the period.
    """
    departments = Department("A", 2, process_time=3), Department("B", 2, process_time=5)
    floor, products = Floor.from_grid(Grid(8, 1)), (Product("P", (0, 1), (10,)),)
    plant = Plant(floor, departments, products, period_length=100, **changes)
    layouts, volumes = np.array([[0, 1, 3, 7]]), np.array([[10.0, 0, 10, 0, 0, 0]])
    return routing_cards(
        plant, Plan(layouts, volumes, evaluate(plant, layouts, volumes)), wait_cost
    )


def test_the_way_on_counts_the_empty_trips_before_and_after():
    """A transporter comes from B #1 for a pickup at A, and goes back to A #1 after a drop."""
    after_drop = [3, 7]
    to_b, before_pickup = np.array([3, 2]), np.array([3, 2])
    expected = [*(before_pickup + to_b + after_drop[0]), *after_drop]
    assert cards_of_a_line(0)["way_on"].to_list() == expected


@pytest.mark.parametrize(("wait_cost", "detour"), [(4, 4), (0.4, 3 * 5 * 0.2)])
def test_the_way_on_counts_the_likely_detour(wait_cost, detour):
    """B #2 is 4 further, and a detour counts for at most the price of three process times."""
    cards = cards_of_a_line(wait_cost, empty_travel=False, cost_per_distance=2)
    assert set(cards["distance_per_wait"]) == {wait_cost / 2}
    assert cards["way_on"].to_list() == pytest.approx([3 + detour / 2, 2 + detour / 2, 0, 0])


@pytest.mark.parametrize(("empty_travel", "legs"), [(True, 2), (False, 1)])
def test_by_default_a_mean_process_time_is_worth_038_trips(empty_travel, legs):
    mean_distance = np.mean([abs(a - b) for a, b in itertools.product(range(8), repeat=2)])
    price = cards_of_a_line(None, empty_travel=empty_travel)["distance_per_wait"][0]
    assert price * (3 + 5) / 2 == pytest.approx(0.38 * legs * mean_distance)
