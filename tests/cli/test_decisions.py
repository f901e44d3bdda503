"""What a planner is told, on the plants in cases/."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from support import SHARED, needs_shared

import ddflp_core as ddflp
from ddflp_core.cli.main import main


@pytest.fixture
def case(tmp_path, monkeypatch, capsys):
    """Enters a copy of a case, and gives a function that runs a command there."""

    def enter(number):
        (folder,) = (Path(__file__).parent / "cases").glob(f"{number:02}-*")
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
        monkeypatch.chdir(tmp_path)
        return run

    def run(command, status=0):
        assert main(command.split()) == status
        return "".join(capsys.readouterr())

    return enter


def test_no_table_that_is_read_is_overwritten(case):
    run = case(1)
    before = Path("flows.csv").read_bytes()
    Path("link.csv").hardlink_to("layout.csv")
    run("solve plant.yaml --out plan.json")
    for command in (
        "export plant.yaml plan.json --flows flows.csv",
        "export plant.yaml plan.json --layouts link.csv",
        "solve plant.yaml --out ./flows.csv",
        "compare plant.yaml plan.json --out plan.json",
        "evaluate plant.yaml --layout layout.csv --out layout.csv",
    ):
        assert "already a file of this command" in run(command, 2)
    plant = ddflp.read("plant.yaml")
    plan = ddflp.evaluate(plant)
    with pytest.raises(ddflp.InputError, match="already a file"):
        ddflp.write_plan("flows.csv", plant, plan)
    assert Path("flows.csv").read_bytes() == before


@pytest.mark.parametrize("number", [2, 3, 5])
def test_dear_moves_are_not_advised(case, number):
    assert "Machine relocations: 0" in case(number)("solve plant.yaml --out plan.json")


def test_free_empty_trips_still_take_the_fleet(case):
    run = case(4)
    assert "Overloaded: transporters" in run("solve plant.yaml --out plan.json")
    run("simulate plant.yaml plan.json --engine native --out runs.parquet")
    assert pl.read_parquet("runs.parquet")["total_cost"].mean() == pytest.approx(60_000, rel=0.06)


def test_the_saving_is_of_the_plant_at_hand(case):
    run = case(6)
    run("solve greenfield.yaml --out g.json")
    assert "Saves 800 (22.2%)" in run("evaluate plant.yaml g.json")
    assert ddflp.read_plan("g.json", ddflp.read("plant.yaml")).initial_cost.total == pytest.approx(
        3600
    )
    run("solve plant.yaml --out plan.json")
    assert "which costs 6,467" in run("evaluate corrected.yaml plan.json")
    plan = json.loads(Path("plan.json").read_text())
    plan["initial_cost"]["full_travel"] = 1e6
    Path("plan.json").write_text(json.dumps(plan))
    run("report plant.yaml plan.json --out page.html")
    assert "Saves 800 (22.2%)" in Path("page.html").read_text()


def test_the_bottleneck_limits_throughput(case):
    run = case(7)
    run("solve plant.yaml --out plan.json")
    assert "Bottleneck: Oven" in run(
        "simulate plant.yaml plan.json --engine native --out r.parquet"
    )


def test_free_moves_are_not_made_for_nothing(case):
    case(9)
    plant = ddflp.read("plant.yaml")
    plan = ddflp.solve(plant)
    assert plan.cost.total == pytest.approx(2800)
    periods = ddflp.move_table(plant, plan)["period"].to_list()
    assert periods in (["Period 1"], ["Period 1", "Period 1"])


def test_an_idea_beside_today(case):
    run = case(10)
    Path("idea.csv").write_text(
        "Machine,Location\nSaw,1\nPack,0\nLathe,2\nLathe,5\nMill,3\nMill,4\n"
    )
    assert "existing layout, left as it is" in run("evaluate plant.yaml --out today.json")
    run("evaluate plant.yaml --layout idea.csv --out idea.json")
    run("export plant.yaml idea.json --layouts out.csv")
    run("evaluate plant.yaml --layout out.csv --out again.json")
    run("compare plant.yaml today.json idea.json again.json --replications 5 --out table.csv")
    existing, today, idea, again = pl.read_csv("table.csv").to_dicts()
    assert existing == today | {"name": "existing"}
    assert idea == again | {"name": "idea"}
    assert (idea["relocation"], idea["payback_periods"]) == (1e6, None)
    assert idea["wip_change"] == pytest.approx(idea["wip"] - existing["wip"])
    Path("idea.csv").write_text(Path("idea.csv").read_text().replace("Saw,1", "Saw,0"))
    assert "idea.csv: layouts[0]: 'Saw' and 'Pack' share" in run(
        "evaluate plant.yaml --layout idea.csv", 2
    )


def test_python_refuses_foreign_runs_and_plans(case):
    case(12)
    slow, fast = ddflp.read("slow.yaml"), ddflp.read("fast.yaml")
    runs = ddflp.simulate(slow, plan := ddflp.solve(slow), engine="native", replications=2)
    with pytest.raises(ddflp.InputError, match="another plan or plant"):
        ddflp.write_report("report.html", fast, ddflp.solve(fast), runs)
    with pytest.raises(ddflp.InputError, match="another plan or plant"):
        ddflp.plot_wip(fast, runs)
    case(2)
    for function in ddflp.move_table, ddflp.layout_table, ddflp.flow_table, ddflp.plot_costs:
        with pytest.raises(ddflp.InputError, match="another plant"):
            function(ddflp.read("plant.yaml"), plan)


SHOP = """
name: Works
units: {currency: EUR}
floor: {columns: 3, rows: 2, cell_width: 7}
cost_per_distance: 0.25
period_length: 900
relocation_cost: 40
transporters: {speed: 30}
existing_layout: {A: 0, B: [2, 5], C: 3}
departments:
  - {name: A, process_time: 0.1, setup_time: 2}
  - {name: B, process_time: 0.6, duplicates: 2, variability: 0}
  - {name: C, process_time: 0.2}
"""
PRODUCTS = """
products:
  - {name: P, route: [A, B, C], demand: [1000, 1500], load_size: 25, setup_times: [1, 3, 0]}
  - {name: Q, route: [C, B, A], demand: [400, 90], load_size: 8}
"""


@needs_shared
def test_real_quantities_against_the_independent_checker(case, monkeypatch):
    run = case(2)
    monkeypatch.syspath_prepend(SHARED / "tools")
    from check_plan import check

    Path("plant.yaml").write_text(SHOP + PRODUCTS)
    for method in "auto", "dsalab":
        assert " EUR" in run(f"solve plant.yaml --method {method} --moves 100000 --out plan.json")
        plan = json.loads(Path("plan.json").read_text())
        assert check(Path("plant.yaml"), plan)["total"] == pytest.approx(plan["cost"]["total"])


def test_real_quantities_from_tables(case):
    case(2)
    Path("plant.yaml").write_text(SHOP + "routes: r.csv\ndemand: d.csv\n")
    Path("r.csv").write_text("Part,Machine,Run time,Setup time\nP,A,0.5,3\nP,B,2,\n")
    Path("d.csv").write_text("Part,Load size,Q1,Q2\nP,20,100,50\n")
    plant = ddflp.read("plant.yaml")
    assert plant.demand.tolist() == [[5], [2.5]]
    assert plant.step_times(plant.products[0]) == (13, 40)
