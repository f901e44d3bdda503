"""When loads arrive, what they are and where they go, against the rules in docs/model.md."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Department, Plant, Product, Transporters
from ddflp_core.simulation.draws import draw
from ddflp_core.simulation.replications import load_engine
from ddflp_core.simulation.rules import Rules
from ddflp_core.simulation.scenario import Scenario

both_engines = pytest.mark.parametrize("engine", ["salabim", "native"])


def line(demands, duplicates=(1, 1)):
    """Return a plant in one row, whose products all go from A to B in periods of 100."""
    departments = tuple(
        Department(name, count, process_time=0.01)
        for name, count in zip("AB", duplicates, strict=True)
    )
    products = tuple(Product(f"P{k}", (0, 1), demand) for k, demand in enumerate(demands))
    fleet = Transporters(count=5, speed=1000)
    floor = Floor.from_grid(Grid(20, 1))
    return Plant(floor, departments, products, period_length=100, transporters=fleet)


def scenario_of(plant, volumes=None, layouts=None, **rules):
    layouts = np.array(layouts or [range(plant.duplicates)] * plant.periods)
    volumes = (
        plant.network.even_split(plant.demand) if volumes is None else np.array(volumes, float)
    )
    plan = Plan(layouts, volumes, evaluate(plant, layouts, volumes))
    return Scenario.build(plant, plan, Rules(**rules))


def visits_of(engine, scenario, draws):
    """Return the visits by [load, step]."""
    return load_engine(engine)(scenario, draws).visits.reshape(-1, 2)


def test_each_replication_and_seed_has_its_own_numbers():
    scenario = scenario_of(line([(5,)]))
    firsts = [draw(scenario, seed, number).arrival[0] for seed in (1, 2) for number in range(1, 31)]
    assert len(set(firsts)) == 60
    assert draw(scenario, 1, 1).arrival[0] == firsts[0]


def test_fractions_of_a_load_add_up():
    arrival = draw(scenario_of(line([(2.4,) * 10]), clock="calendar"), 1, 1).arrival
    assert ((arrival > 100) & (arrival < 1100)).sum() == 24


def test_by_the_calendar_arrivals_are_uniform_within_their_period():
    scenario = scenario_of(line([(3,)]), clock="calendar")
    measured = np.concatenate([draw(scenario, 1, number).arrival[3:6] for number in range(400)])
    assert stats.kstest(measured, stats.uniform(100, 100).cdf).pvalue > 0.01


def test_nothing_arrives_in_a_period_without_demand():
    arrival = draw(scenario_of(line([(50, 0, 50)])), 1, 1).arrival
    assert 100 < arrival[100] - arrival[99] < 120


def test_a_load_takes_its_product_from_the_mix_of_its_period():
    product = draw(scenario_of(line([(3000, 0), (1000, 2000), (0, 2000)])), 1, 1).product
    counts = [np.bincount(phase, minlength=3) for phase in product.reshape(4, 4000)]
    expected = [[3000, 1000, 0]] * 2 + [[0, 2000, 2000]] * 2
    np.testing.assert_allclose(counts, expected, rtol=0.1)


@both_engines
def test_loads_split_as_the_plans_flows_do(engine):
    """With evenly spaced draws in place of random ones, the counts are exact."""
    flows = [3, 1, 0, 7, 2, 5, 4, 0, 6, 1, 9, 2]
    scenario = scenario_of(line([(40,)], (1, 12)), [[40, *flows]])
    spaced = np.tile((np.arange(40) + 0.5) / 40, 3)
    draws = replace(draw(scenario, 1, 1), choice=np.column_stack([spaced, spaced]))
    chosen = visits_of(engine, scenario, draws)["duplicate"][:, 1] - 1
    assert np.bincount(chosen).tolist() == [3 * flow for flow in flows]


@both_engines
@pytest.mark.parametrize(
    ("demand", "second_period", "expected"),
    [
        ((1, 1), [0, 1, 0, 0, 0, 0, 0, 1], "B #3"),  # A #1 sends nothing: the overall shares
        ((1, 0), [0] * 8, "B #2"),  # the product is not made: the nearest period's
    ],
)
def test_a_load_that_outlasts_its_period(engine, demand, second_period, expected):
    """Arcs are from the entrance to A #1 and #2, and then from each of those to B #1 to #3."""
    plant = line([demand], (2, 3))
    volumes = [[1, 0, 0, 1, 0, 0, 0, 0], second_period]
    scenario = scenario_of(plant, volumes, routing="layout", clock="calendar")
    draws = draw(scenario, 1, 1)
    draws.choice[:] = 0.1
    draws.time_factor[1, 0] = 15_000  # it arrives in period 1, and is at A for 150
    late = visits_of(engine, scenario, draws)[1]
    assert [plant.duplicate_name(k) for k in late["duplicate"]] == ["A #1", expected]


@both_engines
@pytest.mark.parametrize("clock", ["departures", "calendar"])
def test_a_trip_is_as_long_as_in_the_layout_in_force(engine, clock):
    scenario = scenario_of(line([(30, 30)]), layouts=[[0, 1], [0, 7]], clock=clock)
    last = visits_of(engine, scenario, draw(scenario, 1, 1))[:, 1]
    change = 200 if clock == "calendar" else np.sort(last["finished"])[59]
    distance = 1000 * (last["delivered"] - last["picked_up"])
    assert distance == pytest.approx(np.where(last["dispatched"] < change, 1, 7))
