"""Machines that come and go, in both engines."""

import numpy as np
import pytest
from changing_plants import changing_grid, changing_hall
from halls import written
from polars.testing import assert_frame_equal

import ddflp_core as ddflp
from ddflp_core.simulation.draws import draw
from ddflp_core.simulation.replications import load_engine
from ddflp_core.simulation.rules import Rules
from ddflp_core.simulation.scenario import Scenario

ROUTINGS = "arrival", "layout", "live", "pull"


def mills(folder, counts, demand, time):
    content = {
        "floor": {"columns": 4, "rows": 1},
        "period_length": 1000,
        "transporters": {"speed": 1e9},
        "departments": [
            {"name": "Saw", "process_time": 0},
            {"name": "Mill", "duplicates": counts, "process_time": time},
        ],
        "products": [{"name": "P", "route": ["Saw", "Mill"], "demand": demand}],
    }
    plant = ddflp.read(written(folder, content), quiet=True)
    return plant, ddflp.solve(plant, capacity="peak", moves=100_000)


@pytest.mark.parametrize("seed", range(8))
def test_the_engines_agree(seed, tmp_path):
    content = changing_hall(seed, tmp_path) if seed % 4 == 3 else changing_grid(seed)
    plant = ddflp.read(written(tmp_path, content), quiet=True)
    plan = ddflp.solve(plant, moves=2e6)
    for routing in ROUTINGS:
        options = {
            "routing": routing,
            "replications": 2,
            "clock": ("calendar", "departures")[seed % 2],
        }
        runs = [
            ddflp.simulate(plant, plan, engine=each, **options) for each in ("salabim", "native")
        ]
        assert_frame_equal(*runs, check_exact=True)
        assert (
            runs[0]
            .select("wip", "total_cost", "max_department_utilisation_pct")
            .null_count()
            .sum_horizontal()
            .item()
            == 0
        )


@pytest.mark.parametrize("engine", ["salabim", "native"])
@pytest.mark.parametrize("routing", ROUTINGS)
def test_one_that_goes_takes_no_more_loads_and_finishes_its_own(routing, engine, tmp_path):
    plant, plan = mills(tmp_path, [2, 1], [300, 20], time=9)
    scenario = Scenario.build(plant, plan, Rules(routing, "calendar"))
    trace = load_engine(engine)(scenario, draw(scenario, 1, 1))
    at_mills = trace.visits[trace.first[:-1] + 1]
    gone = at_mills[at_mills["duplicate"] == list(plan.layouts[1]).index(-1)]
    assert (
        gone["dispatched"].max() < 2000 < gone["finished"].max()
    )  # after the warm-up and a period


def test_queues_follow_a_purchase_as_theory_has_it(tmp_path):
    """One M/M/1 queue at 60%, and then two at 30% each."""
    plant, plan = mills(tmp_path, [1, 2], [20_000, 20_000], time=0.03)
    ddflp.layout_table(plant, plan).write_csv(tmp_path / "layout.csv")
    plan = ddflp.evaluate(plant, layout=tmp_path / "layout.csv", wip_weight=1e9, quiet=True)
    runs = ddflp.simulate(plant, plan, engine="native", clock="calendar", replications=10)
    theory = [0.6 / 0.4, 2 * 0.3 / 0.7]
    assert np.mean(runs["period_wip"].to_list(), axis=0) == pytest.approx(theory, rel=0.03)
    assert plan.estimated_wip == pytest.approx(np.mean(theory), rel=0.01)
    assert runs["period_duplicate_utilisation_pct"][0][0][2] is None
    by_department = np.mean(runs["period_department_utilisation_pct"].to_list(), axis=0)
    assert by_department[:, 1] == pytest.approx([60, 30], rel=0.02)
