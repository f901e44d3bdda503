"""Pull routing against theory, and against its rules as they show in a trace."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from changing_plants import changing_grid
from halls import written
from polars.testing import assert_frame_equal
from support import random_routes

import ddflp_core as ddflp
from ddflp_core.intervals import student
from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Department, Plant, Product, Transporters
from ddflp_core.report.comparison import lost_savings
from ddflp_core.report.listings import distance_table, routing_cards
from ddflp_core.simulation.draws import Draws, draw
from ddflp_core.simulation.replications import load_engine
from ddflp_core.simulation.rules import Rules
from ddflp_core.simulation.scenario import Scenario

ENGINES = ["salabim", "native"]


def planned(plant):
    return plant, ddflp.solve(plant, "sa", moves=100, flow_solver="highs")


def placed(plant, layout):
    layouts, volumes = np.array([layout] * plant.periods), plant.even_split()
    return plant, Plan(layouts, volumes, evaluate(plant, layouts, volumes))


def native(plant, plan, routing="pull", **options):
    return ddflp.simulate(plant, plan, engine="native", replications=10, routing=routing, **options)


def mmc_wip(servers, load):
    waiting = load**servers / math.factorial(servers) / (1 - load / servers)
    chance = waiting / (waiting + sum(load**k / math.factorial(k) for k in range(servers)))
    return load + chance * load / (servers - load)


@pytest.mark.parametrize(("duplicates", "machines"), [(2, 1), (5, 1), (3, 2)])
def test_without_travel_time_duplicates_have_the_wip_of_one_queue(duplicates, machines):
    load = 0.8 * duplicates * machines
    mills, product = Department("A", duplicates, machines, load), Product("P", (0,), (30_000,) * 2)
    plant = Plant(Floor.from_grid(Grid(5, 1)), (mills,), (product,), period_length=30_000)
    mean, half = student(native(*planned(plant))["wip"])
    assert abs(mean - mmc_wip(duplicates * machines, load)) < 1.5 * half < 0.06 * mean


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("floor", "wait_cost"), [(Floor(np.zeros((6, 6))), None), (Floor.from_grid(Grid(3, 2)), 1e9)]
)
def test_without_travel_time_a_network_has_the_undivided_layouts_wip(floor, wait_cost, engine):
    def wip(first, second, **options):
        departments = Department("A", *first, 1.2), Department("B", *second, 3.2)
        products, fleet = (Product("P", (0, 1, 0), (1500,)),), Transporters(2, 1e12)
        plant = Plant(floor, departments, products, period_length=1500, transporters=fleet)
        return ddflp.simulate(*planned(plant), replications=3, engine=engine, **options)["wip"]

    divided = wip((3, 1), (2, 2), routing="pull", wait_cost=wait_cost)
    assert divided.to_list() == pytest.approx(wip((1, 3), (1, 4)).to_list(), rel=1e-6)


def test_with_one_duplicate_nothing_changes():
    plant = random_routes(4)
    case = planned(
        replace(plant, departments=tuple(replace(d, duplicates=1) for d in plant.departments))
    )
    assert_frame_equal(native(*case), native(*case, "arrival"), check_exact=True)


def line(**changes):
    """A saw at 0 that takes no time, and mills of 10 minutes at 1 and 31."""
    departments = Department("Saw", process_time=0), Department("Mill", 2, process_time=10)
    options = {"period_length": 100, "transporters": Transporters(1, 1e9), "empty_travel": False}
    products = (Product("P", (0, 1), (1,)),)
    plant = Plant(Floor.from_grid(Grid(32, 1)), departments, products, **options | changes)
    return placed(plant, [0, 1, 31])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("wait_cost", "mills", "starts"),
    [
        (2, [1, 2, 2], [0, 1, 11]),  # two turns are worth 40, so the detour of 30 is taken at once
        (1, [1, 2, 2], [0, 3, 13]),  # with one ahead, the third accepts it, and is called first
        (0, [1, 1, 1], [0, 50, 60]),
    ],
)
def test_calls_worked_by_hand(engine, wait_cost, mills, starts):
    """The first load keeps the near mill for 50 minutes."""
    scenario = Scenario.build(*line(), Rules("pull", wait_cost=wait_cost))
    factors = np.array([[1.0, 5], [1, 1], [1, 1]])
    draws = Draws(np.array([0.0, 1, 3]), np.zeros(3, int), factors, factors * 0, np.zeros(3))
    visits = load_engine(engine)(scenario, draws).visits[1::2]
    assert visits["duplicate"].tolist() == mills
    assert sorted(visits["started"]) == pytest.approx(starts, abs=1e-6)


def check_trace(scenario, draws, trace):
    """Every load does every step in order, and no duplicate without spare places has a queue."""
    visits, later = trace.visits, np.ones(len(trace.visits), bool)
    later[trace.first[:-1]] = False
    times = [np.roll(visits["finished"], 1)] + [
        visits[name] for name in ("requested", "dispatched", "picked_up", "delivered", "started")
    ]
    assert (np.diff(np.array(times)[:, later], axis=0) >= 0).all()
    assert (visits["started"][~later] >= draws.arrival).all()
    work = trace.by_visit(draws.time_factor * scenario.process_time[draws.product])
    np.testing.assert_allclose(visits["finished"], visits["started"] + work)
    routes = [scenario.plant.products[product].route for product in draws.product]
    assert (scenario.plant.department_of[visits["duplicate"]] == np.concatenate(routes)).all()
    called = np.where(later, visits["requested"], visits["started"])
    for duplicate, room in enumerate(scenario.room.max(axis=0)):
        if room > scenario.plant.machines[duplicate]:
            continue
        here = visits["duplicate"] == duplicate
        begun, ended = np.sort(called[here]), np.sort(visits["finished"][here])
        assert (np.arange(len(begun)) - np.searchsorted(ended, begun, "right") < room).all()


@pytest.mark.parametrize("wait_cost", [None, 0, 50])
@pytest.mark.parametrize("seed", range(16))
def test_every_load_gets_through_and_the_engines_agree(seed, wait_cost, tmp_path):
    """Routes return to departments, fleets vary, machines come and go, and some are overloaded."""
    if seed % 2:
        plant = ddflp.read(written(tmp_path, changing_grid(seed)), quiet=True)
        plan = ddflp.solve(plant, moves=1e5)
    else:
        plant, plan = planned(random_routes(seed // 2, period_length=(500.0, 20.0)[seed % 3 == 0]))
    if seed % 4 < 2:
        plant = replace(plant, transporters=replace(plant.transporters, speed=1e6))
    scenario = Scenario.build(plant, plan, Rules("pull", wait_cost=wait_cost))
    draws = draw(scenario, seed, 1)
    traces = [load_engine(engine)(scenario, draws) for engine in ENGINES]
    for trace in traces:
        check_trace(scenario, draws, trace)
    for name in "duplicate", "started", "finished":
        np.testing.assert_array_equal(traces[0].visits[name], traces[1].visits[name])


@pytest.mark.parametrize("wait_cost", [None, 0])
def test_a_far_load_does_not_starve_at_a_department_that_is_always_busy(wait_cost):
    """Near loads alone overload the mills, and the transporter is always nearer to them."""
    departments = (
        Department("Near", process_time=0),
        Department("Far", process_time=0),
        Department("Mill", 2, process_time=2.4),
    )
    products = Product("N", (0, 2), (2000,)), Product("F", (1, 2), (40,))
    floor, fleet = Floor.from_grid(Grid(40, 1)), Transporters(1, 1e6)
    plant = Plant(floor, departments, products, period_length=2000, transporters=fleet)
    scenario = Scenario.build(*placed(plant, [1, 39, 0, 2]), Rules("pull", wait_cost=wait_cost))
    draws = draw(scenario, 1, 1)
    starts = load_engine("native")(scenario, draws).visits["started"][1::2]
    overtaken = [(starts[load:] < starts[load]).sum() for load in np.flatnonzero(draws.product)]
    assert max(overtaken) < 32


def test_slow_deliveries_do_not_cost_a_busy_department_its_capacity():
    """A delivery takes as long as a load's work, so mills that called when empty would drown."""
    departments = Department("Saw", process_time=0), Department("Mill", 2, process_time=1.7)
    products, fleet = (Product("P", (0, 1), (20_000,)),), Transporters(6, 1.2)
    plant = Plant(
        Floor.from_grid(Grid(3, 1)), departments, products, period_length=20_000, transporters=fleet
    )
    case = placed(plant, [1, 0, 2])
    assert native(*case)["wip"].mean() < 1.1 * native(*case, "live")["wip"].mean()


def test_waiting_for_room_is_wip_but_not_the_transporters():
    plant, plan = line(period_length=12)
    plant = replace(plant, products=(Product("P", (0, 1), (500,)),), period_length=6000)
    runs = native(*placed(plant, plan.layouts[0]), wait_cost=0)
    assert runs["wip"].mean() > 3
    assert runs["transporter_wip"].max() < 1e-6


def test_the_cards_have_each_duplicates_room_and_what_a_turn_is_worth():
    cards = routing_cards(*line(), wait_cost=1.5, by_pull=True)
    assert cards.select("duplicate", "room", "distance_per_turn").rows() == [
        ("Mill #1", 1, 15),
        ("Mill #2", 1, 15),
    ]
    slow = routing_cards(*line(transporters=Transporters(1, 1)), wait_cost=1.5, by_pull=True)
    assert slow["room"].min() > 1
    with pytest.raises(ddflp.InputError, match=r"needs transporters\.speed"):
        routing_cards(*line(assumed_fleet=True), wait_cost=None, by_pull=True)


def test_the_distances_are_listed_for_every_pair():
    table = distance_table(*line())
    assert len(table) == 6
    assert table.filter(pl.col("from") == "Saw")["to", "distance"].rows() == [
        ("Mill #1", 1),
        ("Mill #2", 31),
    ]


@pytest.mark.parametrize(("change", "is_said"), [(5.0, True), (-5.0, False), (0.5, False)])
def test_a_saving_that_the_rule_loses_is_pointed_out(change, is_said):
    table = pl.DataFrame(
        {
            "name": ["existing", "idea"],
            "saving": [0.0, 100],
            "simulated_cost_change": [0.0, change],
            "simulated_cost_change_low": [0.0, change - 1],
        }
    )
    assert any("idea saves nothing" in line for line in lost_savings(table)) == is_said


def test_the_commands_simulate_compare_and_export_it(ddflp):
    plant = "examples/routes/plant.yaml"
    ddflp("solve", plant, "--moves", 10**5, "--out", "plan.json")
    ddflp("export", plant, "plan.json", "--routing-cards", "cards.csv", "--routing", "pull")
    ddflp("export", plant, "plan.json", "--distances", "ways.csv")
    assert set(pl.read_csv("cards.csv")["duplicate"]) < set(pl.read_csv("ways.csv")["to"])
    assert pl.read_csv("cards.csv")["room"].min() >= 1
    options = "--routing", "pull", "--replications", 2, "--clock", "calendar"
    printed = ddflp("compare", plant, "plan.json", *options, "--out", "c.csv")
    assert "Go by the simulated" in printed
    assert "Idle" not in printed and "change" not in printed
    printed = ddflp("simulate", plant, "plan.json", *options, "--out", "runs")
    ddflp("report", plant, "plan.json", "runs", "--out", "page.html")
    assert "under pull routing" in Path("page.html").read_text()
    assert "pulled, with the default --wait-cost" in printed
    simulated = pl.read_parquet("runs")["total_cost"].mean()
    assert pl.read_csv("c.csv")["simulated_cost"][-1] == pytest.approx(simulated)


@pytest.mark.parametrize(("far_loads", "far"), [(240, 200), (16, 2000)])
def test_rare_long_trips_do_not_starve_a_busy_department(far_loads, far):
    """The presses run dry while the only forklift is away, unless they have called enough."""
    departments = (
        Department("Store", process_time=0),
        Department("Press", 2, process_time=9),
        Department("Yard", process_time=0),
    )
    products = Product("P", (0, 1), (4000,)), Product("Y", (0, 2), (far_loads,))
    places = np.array([1.0, 0, 2, far])
    floor, fleet = Floor(abs(places[:, None] - places)), Transporters(1, 10)
    plant = Plant(floor, departments, products, period_length=20_000, transporters=fleet)
    case = placed(plant, [0, 1, 2, 3])
    assert native(*case)["wip"].mean() < 1.25 * native(*case, "live")["wip"].mean()


def test_loads_that_queue_at_the_near_duplicate_make_the_far_one_acceptable():
    """Slow deliveries give the near mill so much room that few loads stay on the list."""
    plant, plan = line(transporters=Transporters(40, 0.05))
    plant = replace(plant, products=(Product("P", (0, 1), (2000,)),), period_length=21_000)
    runs = [
        native(*placed(plant, plan.layouts[0]), rule, wait_cost=0.6) for rule in ("pull", "live")
    ]
    pulled, live = ((each["wip"] - each["transporter_wip"]).mean() for each in runs)
    assert pulled < 1.25 * live
