"""Variability, the calendar, loads of several pieces, and the estimate that must follow them."""

from dataclasses import replace

import numpy as np
import pytest
from polars.testing import assert_frame_equal
from support import random_routes

import ddflp_core as ddflp
from ddflp_core.intervals import student
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product, Transporters


def one_machine(demand, length, **keys):
    product = Product("P", (0,), demand, load_size=keys.pop("load_size", 1))
    machine = Department("A", **keys)
    return Plant(
        Floor(np.zeros((1, 1))), (machine,), (product,), period_length=length, existing_layout=(0,)
    )


@pytest.mark.parametrize("clock", ["departures", "calendar"])
@pytest.mark.parametrize(("engine", "loads"), [("salabim", 700), ("native", 20_000)])
@pytest.mark.parametrize("variability", [0, 0.5, 1.5])
def test_pollaczek_khinchine(variability, engine, loads, clock):
    """A load of 5 takes 0.1 + 5 × 0.1, and one arrives per unit of time."""
    keys = {"process_time": 0.1, "setup_time": 0.1, "load_size": 5, "variability": variability}
    plant = one_machine((5 * loads,) * 3, loads, **keys)
    plan, theory = ddflp.evaluate(plant), 0.6 + 0.36 * (1 + variability**2) / 0.8
    runs = ddflp.simulate(plant, plan, replications=10, engine=engine, clock=clock)
    mean, half = student(runs["wip"])
    assert abs(mean - theory) < 1.5 * half < 0.25 * theory
    assert plan.estimated_wip == pytest.approx(theory, rel=0.03)


@pytest.mark.parametrize("clock", ["departures", "calendar"])
@pytest.mark.parametrize("seed", range(8))
def test_the_engines_agree_with_everything_at_once(seed, clock):
    plant, rng = (
        random_routes(seed, period_length=150.0, cost_per_distance=3.0),
        np.random.default_rng(seed),
    )
    plant = replace(
        plant,
        departments=tuple(
            replace(d, variability=rng.choice([0, 1, 2]), setup_time=1.0, relocation_cost=0.0)
            for d in plant.departments
        ),
        products=tuple(
            replace(p, demand=(*p.demand, 0, 9 * k)) for k, p in enumerate(plant.products)
        ),
    )
    plan = ddflp.solve(plant, "sa", moves=50, flow_solver="highs")
    options = {"replications": 2, "clock": clock, "routing": "layout"}
    runs = (ddflp.simulate(plant, plan, engine=e, **options) for e in ("salabim", "native"))
    assert_frame_equal(*runs, rel_tol=1e-9, abs_tol=1e-9)


def test_by_the_calendar_an_overloaded_machine_stays_busy():
    plant = one_machine((1000,) * 3, 1000, process_time=1.5)
    runs = ddflp.simulate(plant, ddflp.evaluate(plant), engine="native", clock="calendar")
    assert np.array(runs["period_realised_length"].to_list()) == pytest.approx(1000)
    assert np.array(runs["period_duplicate_utilisation_pct"].to_list()) == pytest.approx(100)
    # The backlog grows by a third of the arrivals, from the start of the period before the first.
    assert np.mean(runs["period_wip"].to_list(), axis=0) == pytest.approx(
        [500, 833, 1167], rel=0.05
    )


@pytest.mark.parametrize("clock", ["departures", "calendar"])
def test_a_period_without_demand_takes_its_time(clock):
    wip = []
    for august in 0, 1:
        plant = one_machine((500, 1300, august, 500), 1000, process_time=1)
        runs = ddflp.simulate(
            plant, ddflp.evaluate(plant), replications=200, engine="native", clock=clock
        )
        wip.append(runs["wip"].mean())
    assert wip[0] == pytest.approx(wip[1], rel=0.15)


@pytest.mark.parametrize(
    ("count", "speed", "dispatch"),
    [(1, 290, "fcfs"), (4, 72, "fcfs"), (1, 250, "nearest"), (4, 55, "nearest")],
)
def test_the_estimate_of_a_busy_fleet(count, speed, dispatch):
    departments = tuple(Department(name, process_time=0.2) for name in "ABCDEF")
    routes = (0, 3, 1, 5), (2, 4, 0), (5, 1, 4, 3, 2)
    plant = Plant(
        Floor.from_grid(Grid(3, 2, 30, 20)),
        departments,
        tuple(Product(f"P{k}", route, (330,) * 3) for k, route in enumerate(routes)),
        period_length=1000,
        transporters=Transporters(count, speed, dispatch),
        empty_travel=False,
        existing_layout=tuple(range(6)),
    )
    plan = ddflp.evaluate(plant)
    runs = ddflp.simulate(plant, plan, engine="native").mean()
    assert runs["full_utilisation_pct"][0] + runs["empty_utilisation_pct"][0] > 70
    assert plan.estimated_wip == pytest.approx(runs["wip"][0], rel=0.25)
