from dataclasses import replace

import numpy as np
import pytest
from polars.testing import assert_frame_equal
from support import random_routes

import ddflp_core as ddflp
from ddflp_core.allocation.allocator import Allocator
from ddflp_core.intervals import student
from ddflp_core.model.capacity import capacities
from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Department, Plant, Product, Transporters
from ddflp_core.simulation.draws import Draws, draw
from ddflp_core.simulation.measures import measures, observe
from ddflp_core.simulation.replications import load_engine
from ddflp_core.simulation.rules import Rules
from ddflp_core.simulation.scenario import Scenario

ENGINES = ["salabim", "native"]


def measure(scenario, draws, trace):
    columns = measures(scenario, [observe(scenario, draws, trace)], 0)
    return {name: column[0] for name, column in columns.items()}


def plan_for(plant, layouts):
    layouts = np.array(layouts)
    volumes = Allocator(plant, capacities(plant, "peak"), "highs").for_layouts(layouts)
    return Plan(layouts, volumes, evaluate(plant, layouts, volumes))


def random_case(seed):
    plant, rng = random_routes(seed), np.random.default_rng(seed)
    return plant, plan_for(plant, [rng.permutation(12)[: plant.duplicates] for _ in plant.demand])


@pytest.mark.parametrize("engine", ENGINES)
def test_event_times_worked_by_hand(engine):
    """A takes 2, B takes 3, and the trip between them takes 4 each way."""
    departments = Department("A", process_time=2), Department("B", process_time=3)
    plant = Plant(
        Floor.from_grid(Grid(2, 1, 4)), departments, (Product("P", (0, 1), (1,)),), period_length=10
    )
    scenario = Scenario.build(plant, plan_for(plant, [[0, 1]]), Rules())
    draws = Draws(
        np.array([1.0, 2, 30]),
        np.zeros(3, np.int64),
        np.ones((3, 2)),
        np.zeros((3, 2)),
        np.zeros(3),
    )
    trace = load_engine(engine)(scenario, draws)
    assert trace.visits["started"].reshape(3, 2).tolist() == [[1, 7], [3, 15], [30, 40]]
    assert trace.visits["finished"].reshape(3, 2).tolist() == [[3, 10], [5, 18], [32, 43]]
    assert trace.visits["picked_up"][1::2].tolist() == [3, 11, 36]
    # The middle period runs from 10 to 18, with the second load alone in the plant.
    found = measure(scenario, draws, trace)
    assert (found["wip"], found["flow_time"], found["realised_period_length"]) == (
        1,
        16,
        8,
    )
    assert (found["full_utilisation_pct"], found["empty_utilisation_pct"]) == (50, 12.5)


@pytest.mark.parametrize("routing", ["arrival", "layout", "live", "pull"])
@pytest.mark.parametrize("seed", range(12))
def test_the_engines_agree(seed, routing):
    plant, plan = random_case(seed)
    runs = (ddflp.simulate(plant, plan, replications=2, engine=e, routing=routing) for e in ENGINES)
    assert_frame_equal(*runs, rel_tol=1e-9, abs_tol=0)


@pytest.mark.parametrize("routing", ["layout", "pull"])
@pytest.mark.parametrize("seed", range(12))
def test_the_engines_agree_on_simultaneous_events(seed, routing):
    plant, plan = random_case(seed)
    whole = tuple(replace(d, process_time=float(i % 3)) for i, d in enumerate(plant.departments))
    plant = replace(plant, departments=whole, transporters=replace(plant.transporters, speed=1.0))
    scenario = Scenario.build(plant, plan, Rules(routing))
    draws = draw(scenario, seed, 1)
    draws = replace(
        draws, arrival=np.ceil(draws.arrival / 20) * 20, time_factor=draws.time_factor.round()
    )
    first, second = (load_engine(engine)(scenario, draws).visits for engine in ENGINES)
    assert len(np.unique(first["finished"])) < len(first)
    for name in "duplicate", "started", "finished":
        np.testing.assert_array_equal(first[name], second[name])


@pytest.mark.parametrize(("engine", "loads"), [("salabim", 800), ("native", 20_000)])
@pytest.mark.parametrize(
    ("route", "theory"),
    [
        ((0,), 1.875),  # M/M/2 at 0.6
        ((1, 0, 1), 1.875 + 1),  # Jackson: and M/M/1 at 0.5, visited twice
    ],
)
def test_queueing_theory_lies_in_the_interval(route, theory, engine, loads):
    departments = Department("A", 1, 2, 1.2), Department("B", 1, 1, 0.25)
    plant = Plant(
        Floor(np.zeros((2, 2))),
        departments,
        (Product("P", route, (loads,) * 4),),
        period_length=loads,
    )
    runs = ddflp.simulate(plant, plan_for(plant, [[0, 1]] * 4), replications=10, engine=engine)
    mean, half = student(runs["wip"])
    # A 99% interval, which is narrow enough to mean something.
    assert abs(mean - theory) < 1.5 * half < 0.15 * theory


def test_more_transporters_and_nearest_dispatch_help():
    plant, plan = random_case(4)
    means = [
        ddflp.simulate(replace(plant, transporters=fleet), plan, engine="native").mean()
        for fleet in (Transporters(1, 1), Transporters(3, 1), Transporters(1, 1, "nearest"))
    ]
    assert means[1]["transporter_wip"][0] < means[0]["transporter_wip"][0]
    assert means[2]["empty_travel"][0] < means[0]["empty_travel"][0]
