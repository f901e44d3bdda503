import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import ezdxf
import polars as pl
import pytest
import yaml
from support import ROOT, SHARED, needs_shared

import ddflp_core

CHARTS, ROUTES = "examples/charts/plant.yaml", "examples/routes/plant.yaml"


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)


def commands(page):
    return [shlex.split(line) for line in "".join(blocks(page, "sh")).splitlines()]


def shown(page, language="text"):
    return set("".join(blocks(page, language)).splitlines()) - {"…"}


def edited(file, edits):
    """Returns a plant file's keys after the changes that these blocks of the tutorial show."""
    keys = yaml.safe_load(Path(file).read_text())
    for edit in map(yaml.safe_load, edits):
        if isinstance(edit, list):
            changed = {each["name"]: each for each in edit}
            keys["departments"] = [changed.get(each["name"], each) for each in keys["departments"]]
        else:
            keys |= edit | {"floor": keys["floor"] | edit.get("floor", {})}
    return keys


def test_the_tutorial_prints_what_it_shows(ddflp, monkeypatch):
    printed, edits = [], blocks("tutorial.md", "yaml")
    for program, *arguments in commands("tutorial.md"):
        if program == "cd":
            monkeypatch.chdir(*arguments)
        elif program == "cp":  # stands for the edits by hand
            assert edited("plant.yaml", edits[:3]) == edited("finished.yaml", [])
            shutil.copyfile(*arguments)
        else:
            printed += ddflp(*arguments).splitlines()
    assert len(shown("tutorial.md")) > 20
    assert shown("tutorial.md") - set(printed) == set()
    assert edited("plant.yaml", edits[3:]) == edited("purchase.yaml", [])
    tables = Path("routes.csv").read_text() + Path("demand.csv").read_text()
    assert shown("tutorial.md", "csv") <= set(tables.splitlines())
    assert "The bottleneck is" in Path("report.html").read_text()
    moves = pl.read_csv("moves.csv")
    relocation = json.loads(Path("best.json").read_text())["cost"]["relocation"]
    assert moves["cost"].sum() == pytest.approx(relocation)
    first = moves.select("period", "duplicate", "from_x", "from_y", "to_x", "to_y").row(0)
    assert first == (2027, "Deburr", 54, 12, 16, 11.5)  # which the tutorial reads out
    assert "Period 1 2027" in ezdxf.readfile("best.dxf").layers


def printed_by(ddflp, lines):
    return {line for _, *arguments in lines for line in ddflp(*arguments).splitlines()}


def test_the_plants_of_the_manual(ddflp):
    joinery, shop = blocks("plants.md", "yaml")
    assert joinery in Path(CHARTS).read_text()
    assert shown("plants.md") <= printed_by(ddflp, commands("plants.md"))
    Path("shop.yaml").write_text(shop)
    assert "Estimated WIP" in ddflp("solve", "shop.yaml", "--out", "shop.json")


def test_the_hall_of_the_manual(ddflp):
    Path("plant.yaml").write_text(blocks("halls.md", "yaml")[0])
    solve, _, _, idea = commands("halls.md")
    assert shown("halls.md") <= printed_by(ddflp, [solve, idea])


def test_the_drawn_aisles_of_the_manual(ddflp):
    hall, floor, _ = blocks("halls.md", "yaml")
    text = floor + hall[hall.index("departments:") : hall.index("existing_layout:")]
    Path("plant.yaml").write_text(text)
    ddflp("solve", "plant.yaml", "--moves", 10**6, "--out", "plan.json")
    _, export, evaluate, _ = commands("halls.md")
    ddflp(*export[1:])
    pasted = text.replace("  aisles: auto\n", Path("aisles.yaml").read_text())
    Path("edited.yaml").write_text(pasted)
    ddflp(*evaluate[1:])
    ddflp("evaluate", "plant.yaml", "plan.json", "--layout", "layout.csv")


def test_the_drawings_of_the_manual(ddflp):
    ddflp("evaluate", "examples/tutorial/finished.yaml", "--out", "plan.json")
    ddflp("export", "examples/tutorial/finished.yaml", "plan.json", "--dxf", "plan.dxf")
    assert shown("drawings.md") <= printed_by(ddflp, commands("drawings.md"))


def test_the_purchase_of_the_manual(ddflp):
    [plant] = blocks("business_case.md", "yaml")
    Path("plant.yaml").write_text(plant)
    Path("more.yaml").write_text(plant.replace("[0, 700, 900]", "[0, 1400, 1800]"))
    assert shown("business_case.md") <= printed_by(ddflp, commands("business_case.md"))


def test_the_ratings_of_the_manual(ddflp):
    Path("ratings.csv").write_text(blocks("closeness.md", "csv")[0])
    Path("plant.yaml").write_text(blocks("closeness.md", "yaml")[0])
    assert shown("closeness.md") <= printed_by(ddflp, commands("closeness.md"))


def test_the_tables_of_the_manual(ddflp):
    (flows, chart), (plant, _, pinned) = blocks("tables.md", "csv"), blocks("tables.md", "yaml")
    Path("plant.yaml").write_text(plant)
    Path("flows.csv").write_text(flows)
    printed = printed_by(ddflp, commands("tables.md"))
    assert Path("pinned.yaml").read_text() == pinned
    Path("flows.csv").write_text(flows.replace("Distance (m)", "Pallets"))
    printed |= set(ddflp("check", "plant.yaml", status=2).splitlines())
    assert shown("tables.md") <= printed
    Path("flows.csv").write_text(chart)
    assert "540 loads, a chart" in ddflp("check", "plant.yaml")


def test_the_python_page(ddflp):
    exec("".join(blocks("python.md", "python")), names := {})
    assert names["plan"].cost.total < names["plan"].initial_cost.total
    heights = [bar.get_height() for bar in names["costs"].patches]
    assert sum(heights) == pytest.approx(names["plan"].cost.total)
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")
    text = (ROOT / "docs/python.md").read_text()
    for name in ddflp_core.__all__:
        assert getattr(ddflp_core, name).__name__ == name
        assert re.search(f"`{name}[`(]", text)


@needs_shared
@pytest.mark.parametrize("rate", ["15", "inf"])
@pytest.mark.parametrize(
    "options",
    [
        "--method dsalab --moves-per-level 100 --flow-solver highs",
        "--capacity peak --wip-weight 0",
        "--method auto",
    ],
)
def test_plans_pass_the_independent_checker(ddflp, rate, options):
    ddflp("generate", "--demand", 400, "--relocation-cost", rate, "--out", "plant.yaml")
    ddflp("solve", "plant.yaml", "--moves", 300_000, *options.split(), "--out", "plan.json")
    command = sys.executable, SHARED / "tools/check_plan.py", "plant.yaml", "plan.json"
    checked = subprocess.run(command, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout + checked.stderr


@needs_shared
def test_a_plan_from_another_program_opens(ddflp):
    plant = SHARED / "instances/plants/four_duplicates.yaml"
    plan = plant.with_suffix(".plan.json")
    assert f"{json.loads(plan.read_text())['cost']['total']:,.2f}" in ddflp("evaluate", plant, plan)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve missing.yaml", "missing.yaml: cannot be read"),
        (f"solve {CHARTS} --seconds -1", "seconds: must be a number above 0"),
        (f"solve {CHARTS} --method salab --seconds 1", "does not apply to salab"),
        (f"solve {ROUTES} --method exact", "exact needs fixed flows"),
        (f"simulate {ROUTES} {ROUTES}", "not valid JSON"),
        ("generate --duplication 3", "allowed: 1, 2, 4, 8"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(ddflp, command, message):
    assert message in ddflp(*command.split(), "--out", "out", status=2)
    assert not Path("out").exists()


def test_nothing_of_the_users_is_overwritten(ddflp):
    assert "already a file" in ddflp("solve", CHARTS, "--out", CHARTS, status=2)
    assert "not empty" in ddflp("init", "examples", status=2)


def test_runs_of_another_plan_are_refused(ddflp):
    for weight in 0, 9000:
        ddflp("solve", ROUTES, "--moves", 10**5, "--wip-weight", weight, "--out", f"{weight}.json")
    ddflp("simulate", ROUTES, "0.json", "--engine", "native", "--replications", 1, "--out", "runs")
    assert len(pl.read_parquet("runs")) == 1
    ddflp("report", ROUTES, "0.json", "runs", "--out", "page.html")
    assert "another plan" in ddflp("report", ROUTES, "9000.json", "runs", "--out", "x", status=2)


def test_the_output_says_when_there_is_no_wip_term(ddflp):
    Path(ROUTES).write_text(Path(ROUTES).read_text().replace("period_length", "#"))
    assert "No WIP term" in ddflp("solve", ROUTES, "--moves", 10**5, "--out", "plan.json")


def test_update_renews_the_workflow_and_loses_nothing(ddflp):
    ddflp("init", "study")
    Path("study/workflow/rules/common.smk").write_text("my edit")
    Path("study/config/config.yaml").write_text("seed: 5")
    ddflp("init", "--update", "study")
    assert Path("study/old-workflow-1/workflow/rules/common.smk").read_text() == "my edit"
    assert "STUDY = " in Path("study/workflow/rules/common.smk").read_text()
    assert Path("study/config/config.yaml").read_text() == "seed: 5"
    assert "not a study folder" in ddflp("init", "--update", "examples", status=2)
