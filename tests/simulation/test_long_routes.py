"""Routes of 1,000 steps, as in a chip plant."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest
import yaml
from polars.testing import assert_frame_equal

import ddflp_core

STEPS = 1000


def chip_plant(loads, duplicates=1):
    """Write and read a plant whose wafers go round five tools in a row, 1 apart."""
    names = [f"T{k}" for k in range(5)]
    content = {
        "floor": {"columns": 5, "rows": duplicates},
        "period_length": 1000 * loads,
        "transporters": {"count": 2, "speed": 100},
        "departments": [
            {"name": name, "duplicates": duplicates, "process_time": 1} for name in names
        ],
        "existing_layout": {
            name: list(range(k, 5 * duplicates, 5)) for k, name in enumerate(names)
        },
        "products": [{"name": "Wafer", "route": names * (STEPS // 5), "demand": [loads]}],
    }
    Path("plant.yaml").write_text(yaml.safe_dump(content))
    return ddflp_core.read("plant.yaml", quiet=True)


@pytest.mark.parametrize("routing", ["arrival", "layout", "live", "pull"])
def test_the_engines_agree(ddflp, routing):
    plant = chip_plant(loads=4, duplicates=2)
    plan = ddflp_core.evaluate(plant)
    runs = (
        ddflp_core.simulate(plant, plan, replications=1, engine=engine, routing=routing)
        for engine in ("salabim", "native")
    )
    assert_frame_equal(*runs, rel_tol=1e-9, abs_tol=0)


def test_travel_and_wip_are_those_of_theory(ddflp):
    """Each tool is an M/M/1 queue at 0.2. A round is 8 long, and the last lacks its way back."""
    plant = chip_plant(loads=500)
    plan = ddflp_core.evaluate(plant)
    runs = ddflp_core.simulate(plant, plan, replications=3, clock="calendar").mean()
    way = 8 * STEPS / 5 - 4
    assert runs["full_travel"][0] == pytest.approx(500 * way, rel=0.01)
    assert runs["wip"][0] - runs["transporter_wip"][0] == pytest.approx(5 * 0.2 / 0.8, rel=0.05)


def test_the_commands_stay_readable(ddflp):
    chip_plant(loads=4, duplicates=2)
    printed = ddflp("check", "plant.yaml")
    assert "T0 > T1 > T2 > T3 > … > T1 > T2 > T3 > T4 (1,000 steps)" in printed
    printed += ddflp("evaluate", "plant.yaml", "--out", "plan.json")
    printed += ddflp("compare", "plant.yaml", "plan.json", "--replications", 2)
    printed += ddflp("simulate", "plant.yaml", "plan.json", "--engine", "native", "--out", "runs")
    assert max(map(len, printed.splitlines())) < 120
    ddflp("report", "plant.yaml", "plan.json", "runs", "--out", "page.html")
    assert Path("page.html").stat().st_size < 100_000
    ddflp("export", "plant.yaml", "plan.json", "--flows", "f.csv", "--routing-cards", "c.csv")
    by_step = pl.read_csv("f.csv").group_by("step").agg(pl.col("volume").sum())
    assert by_step["volume"].to_numpy() == pytest.approx(np.full(STEPS, 4))
    assert len(pl.read_csv("c.csv")) == 2 * STEPS


def test_too_many_visits_are_refused_with_a_remedy(ddflp):
    plant = chip_plant(loads=8000)
    with pytest.raises(ddflp_core.InputError, match=r"24,000,000 loads.*simulate a sample"):
        ddflp_core.simulate(plant, ddflp_core.evaluate(plant))
