"""Savings, payback, holding, other demand, and what each move earns."""

import json
import shutil
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import yaml
from changing_plants import changing_grid
from halls import written
from support import ROOT

import ddflp_core
from ddflp_core.report.business_case import Ledger, payback


@pytest.fixture
def case(ddflp):
    """Copies a case into the folder, with some keys changed. Returns its content."""

    def copy(number, **keys):
        shutil.copytree(
            next((ROOT / "tests/cli/halls").glob(f"{number:02}-*")), ".", dirs_exist_ok=True
        )
        written(Path(), content := yaml.safe_load(Path("plant.yaml").read_text()) | keys)
        return content

    return copy


SOLVE = "solve", "plant.yaml", "--out", "plan.json"


def test_a_purchase_alone_saves_nothing(case, ddflp):
    content = case(6)
    content["departments"][2] |= {"duplicates": [0, 1], "installation_cost": 5000}
    content["existing_layout"]["Laser"] = []
    written(Path(), content)
    printed, plan = ddflp(*SOLVE), json.loads(Path("plan.json").read_text())
    assert "there is no saving" in printed
    assert "2028: install Laser" in printed
    assert plan["cost"] == plan["initial_cost"]
    assert (plan["format"], plan["cost"]["total"], plan["layouts"][0]["Laser"]) == (3, 55_000, [])


def test_payback_waits_for_the_year_that_saves(case, ddflp):
    case(7)
    assert "pay back in 3.12 periods, during 2030" in ddflp(*SOLVE)


@pytest.mark.parametrize("seed", range(40))
def test_payback_is_where_a_fine_running_sum_last_crosses_zero(seed):
    rng, steps = np.random.default_rng(seed), 1000
    savings, outlays = rng.uniform(-3, 9, 5), rng.uniform(0, 9, 5) * (rng.random(5) < 0.5)
    sums = np.repeat(savings / steps, steps).cumsum() - np.repeat(outlays.cumsum(), steps)
    behind = np.flatnonzero(sums < 0)
    time = payback(Ledger(np.full(5, 10.0), np.zeros(5), None), Ledger(10 - savings, outlays, None))
    assert time == (
        None if sums[-1] < 0 else pytest.approx(behind.max(initial=0) / steps, abs=0.003)
    )


def test_an_idle_duplicate_and_a_default_weight_are_named(case, ddflp):
    case(10)
    printed = ddflp(*SOLVE)
    assert "Mill #2 gets no work in any period" in printed
    assert "That is a default; holding_cost replaces it" in printed
    assert "Mill #2 gets no work" in ddflp("compare", "plant.yaml", "plan.json")
    case(10, holding_cost=3)
    assert "default" not in ddflp(*SOLVE)


def test_overload_is_of_the_duplicates_that_are_present(case, ddflp):
    content = case(10, period_length=5000)
    content["departments"][1]["duplicates"] = [2, 1]
    written(Path(), content)
    assert "Overloaded: Mill has work for 140% of its machine time in Period 2" in ddflp(*SOLVE)


def test_a_losing_move_states_the_holding_cost_from_which_it_pays(case, ddflp):
    """The transporter is an M/D/1 queue at 94.7%, in which about 9 loads wait; 374 / 9 is 41.6."""
    case(12)
    printed = ddflp(*SOLVE)
    assert "does not pay back within its one period" in printed
    assert "above a holding_cost of 41.5 EUR" in printed
    case(12, holding_cost=41)
    assert "Machine relocations: 0" in ddflp(*SOLVE)
    case(12, holding_cost=100)
    assert "With holding, it saves 526 EUR" in ddflp(*SOLVE)
    plan = json.loads(Path("plan.json").read_text())
    assert (plan["format"], plan["cost"]["total"], plan["wip_weight"]) == (2, 5110, 100)
    ddflp("compare", "plant.yaml", "plan.json", "--out", "table.csv")
    today, moved = pl.read_csv("table.csv").to_dicts()
    assert moved["holding"] == pytest.approx(100 * plan["estimated_wip"])
    running = today["travel"] + today["holding"] - moved["travel"] - moved["holding"]
    assert moved["saving_with_holding"] == pytest.approx(running - 4000)
    assert moved["payback_periods"] is None
    assert moved["payback_periods_with_holding"] == pytest.approx(4000 / running)


@pytest.mark.parametrize("is_old", [False, True])
def test_a_plan_is_taken_to_other_demand(is_old, case, ddflp, checker):
    case(11)
    ddflp(*SOLVE)
    plan = json.loads(Path("plan.json").read_text())
    Path("plan.json").write_text(
        json.dumps(plan | {"made_for": plan["made_for"][: 12 if is_old else None]})
    )
    assert "flows are allocated anew" in ddflp(
        "evaluate", "more.yaml", "plan.json", "--out", "new.json"
    )
    assert "flows are allocated anew" in ddflp("compare", "more.yaml", "plan.json")
    new = json.loads(Path("new.json").read_text())
    assert checker.check(Path("more.yaml"), new)["total"] == pytest.approx(46_800)
    assert new["layouts"] == plan["layouts"]
    assert "anew" not in ddflp("evaluate", "more.yaml", "new.json")
    assert "takes it to this plant" in ddflp(
        "simulate", "more.yaml", "plan.json", "--out", "x.parquet", status=2
    )
    Path("more.yaml").write_text(Path("more.yaml").read_text().replace("10], ", "11], "))
    assert "plan.json" in ddflp("evaluate", "more.yaml", "plan.json", status=2)


def test_python_takes_a_plan_to_other_products_but_not_to_other_machines(tmp_path, capsys):
    def read(content):
        return ddflp_core.read(written(tmp_path, content), quiet=True)

    content = changing_grid(1)
    plan = ddflp_core.solve(plant := read(content), moves=1e6)
    product = {"name": "New", "route": ["M1", "M0", "M1"], "demand": [5] * plant.periods}
    other = content | {"products": [product], "departments": content["departments"][::-1]}
    taken = ddflp_core.evaluate(new := read(other), plan)
    assert "flows are allocated anew" in capsys.readouterr().err
    tables = ddflp_core.layout_table(plant, plan), ddflp_core.layout_table(new, taken)
    assert sorted(tables[0].rows()) == sorted(tables[1].rows())
    assert ddflp_core.compare(new, plan, replications=1)["total_cost"][1] == taken.cost.total
    with pytest.raises(ddflp_core.InputError, match="its floor differs"):
        ddflp_core.evaluate(read(other | {"floor": content["floor"] | {"cell_depth": 3}}), plan)
    renamed = yaml.safe_load(yaml.safe_dump(other).replace("M4", "Kiln"))
    with pytest.raises(ddflp_core.InputError, match="no department 'M4'"):
        ddflp_core.evaluate(read(renamed), plan)


def test_a_move_earns_what_the_plan_would_cost_more_without_it(tmp_path):
    weighed = blocked = 0
    for seed in (each for each in range(30) if each % 4):
        content = changing_grid(seed, most=1)
        content["floor"] |= {"rows": 4}
        for places in content["existing_layout"].values():  # far apart, so that places stay free
            places[:] = [2 * place for place in places]
        content["floor"]["blocked"] = []
        plant = ddflp_core.read(written(tmp_path, content), quiet=True)
        plan = ddflp_core.solve(plant, moves=100_000)
        for move in ddflp_core.move_table(plant, plan).drop_nulls(["from", "to"]).to_dicts():
            table = ddflp_core.layout_table(plant, plan)
            rows, period = {row[:2]: row[2] for row in table.rows()}, int(move["period"][-1])
            while rows.get(key := (f"Period {period}", move["duplicate"])) == move["to"]:
                rows[key], period = move["from"], period + 1
            table.with_columns(location=pl.Series(list(rows.values()))).write_csv(
                tmp_path / "x.csv"
            )
            if move["earns"] is None:
                blocked += 1
                with pytest.raises(ddflp_core.InputError, match="share location"):
                    ddflp_core.evaluate(plant, layout=tmp_path / "x.csv", quiet=True)
            else:
                weighed += 1
                stayed = ddflp_core.evaluate(plant, layout=tmp_path / "x.csv", quiet=True)
                assert move["earns"] == pytest.approx(stayed.cost.total - plan.cost.total, abs=1e-6)
    assert min(weighed, blocked) > 3


def test_a_saving_that_only_the_weight_on_wip_makes_is_not_believed(case, ddflp):
    """The near mill could do all the work, at 90%. The weight sends some to the far one."""
    content = case(10, period_length=7800, relocation_cost=5000)
    assert "rests on the weight of WIP" in (printed := ddflp(*SOLVE))
    assert "the plan loses 5,000" in printed
    ddflp("solve", "plant.yaml", "--wip-weight", 0, "--out", "free.json")
    ddflp("compare", "plant.yaml", "free.json", "plan.json", "--out", "table.csv")
    assert pl.read_csv("table.csv")["saving"].max() == 0
    written(Path(), content | {"holding_cost": 1})
    assert "against keeping the existing layout, which costs 39,000." in ddflp(
        "evaluate", "plant.yaml", "plan.json"
    )


def test_ratings_do_not_make_staying_put_dearer(case, ddflp):
    content = case(
        6,
        closeness=[{"from": "Laser", "to": "Stores", "rating": "X"}],
        closeness_weights={"X": -1e5},
    )
    content["departments"][2] |= {"duplicates": [0, 1], "installation_cost": 5000}
    content["existing_layout"]["Laser"] = []
    written(Path(), content)
    assert "against staying put, which costs 55,000" in ddflp(*SOLVE, "--max-relocations", 0)


def test_a_plan_is_costed_anew_at_other_prices(case, ddflp):
    case(7)
    ddflp(*SOLVE)
    case(7, relocation_cost=200_000)
    assert "does not pay back within its 4 periods" in ddflp("evaluate", "plant.yaml", "plan.json")
