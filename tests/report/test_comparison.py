"""Comparisons and summaries of plans whose costs can be worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import ddflp_core as ddflp
from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Department, Plant, Product, Transporters
from ddflp_core.report.comparison import overloads_by_plan
from ddflp_core.report.summary import overloads, summary


def shop(rate=30, **changes):
    """Return two periods in which 10 loads go from A to B, which stand 4 apart today."""
    departments = tuple(Department(name, process_time=2, relocation_cost=rate) for name in "AB")
    keys = {"period_length": 100, "empty_travel": False, "existing_layout": (0, 4)} | changes
    return Plant(
        Floor.from_grid(Grid(5, 1)), departments, (Product("P", (0, 1), (10, 10)),), **keys
    )


def moving_b_to(plant, *locations):
    layouts = np.array([[0, location] for location in locations])
    volumes = plant.network.even_split(plant.demand)
    return Plan(layouts, volumes, evaluate(plant, layouts, volumes))


@pytest.mark.parametrize(
    ("rate", "locations", "saving", "payback"),
    [
        (30, (1, 1), 80 - 20 - 30, 30 / 30),
        (90, (1, 1), 80 - 20 - 90, None),  # that would be after the horizon
        (10, (2, 1), 80 - 30 - 20, 10 / 20),  # the first period's saving pays for the second move
        (15, (2, 1), 80 - 30 - 30, 1 + 10 / 30),  # it is ahead after 0.75, but falls behind again
        (90, (2, 1), 80 - 30 - 180, None),  # it loses, and goes on moving
        (30, (4, 4), 0, 0),
    ],
)
def test_saving_and_payback(rate, locations, saving, payback):
    plant = shop(rate)
    row = ddflp.compare(plant, moving_b_to(plant, *locations), replications=1).row(1, named=True)
    assert (row["saving"], row["payback_periods"]) == (saving, payback)


@pytest.mark.parametrize(
    ("rate", "sentence"), [(30, "Saves 30.0 (37.5%)"), (90, "Costs an extra 30.0 (37.5%)")]
)
def test_the_summary_tells_a_saving_from_a_loss(rate, sentence):
    plant = shop(rate)
    text = summary(plant, ddflp.evaluate(plant, moving_b_to(plant, 1, 1)))
    assert f"{sentence} against keeping the existing layout, which costs 80.0." in text
    assert "Period 1: B (4 -> 1)" in text


def test_a_change_has_the_paired_students_interval():
    plant = shop()
    today, plan = moving_b_to(plant, 4, 4), moving_b_to(plant, 1, 1)
    options = {"replications": 8, "clock": "calendar"}
    before, after = (ddflp.simulate(plant, p, engine="native", **options) for p in (today, plan))
    row = ddflp.compare(plant, plan, **options).row(1, named=True)
    for measure in "wip", "flow_time":
        interval = stats.ttest_rel(after[measure], before[measure]).confidence_interval()
        found = row[f"{measure}_change_low"], row[f"{measure}_change_high"]
        assert found == pytest.approx(tuple(interval))


def test_without_a_stated_speed_the_layout_changes_no_wip():
    plant = shop(assumed_fleet=True)
    today, plan = ddflp.compare(plant, moving_b_to(plant, 1, 1), replications=3)["wip"]
    assert plan == pytest.approx(today, rel=1e-6)


@pytest.mark.parametrize(("capacity", "travel"), [("peak", 5 * 1 + 5 * 4), ("machines", 10 * 1)])
def test_the_existing_layout_follows_the_plans_capacity_rule(capacity, travel):
    """B's duplicates are 1 and 4 from A. Under the peak rule each takes half of the loads."""
    a, b = shop().departments
    plant = replace(shop(), departments=(a, replace(b, duplicates=2)), existing_layout=(0, 1, 4))
    plan = ddflp.evaluate(plant, capacity=capacity, wip_weight=0)
    table = ddflp.compare(plant, plan, replications=1)
    assert table["travel"][0] == pytest.approx(2 * travel, rel=1e-3)


def test_an_overloaded_fleet_is_named_only_if_it_is_stated_or_simulated():
    """10 round trips of 8 take 160 at this speed, and those of 2 take 40."""
    plant = shop(transporters=Transporters(speed=0.5))
    far, near = moving_b_to(plant, 4, 4), moving_b_to(plant, 1, 1)
    warning = "Overloaded: transporters have work for 160% of their time at the peak."
    assert overloads_by_plan(plant, {"far": far, "near": near}) == [f"{warning} (far)"]
    assumed = replace(plant, assumed_fleet=True)
    assert overloads(assumed, far) == []
    assert warning in overloads(assumed, far, simulated=True)
