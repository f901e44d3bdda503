"""The page in a real browser."""

import csv
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from changing_plants import changing_grid, changing_hall
from halls import random_hall, written
from playwright.sync_api import sync_playwright
from ruled_halls import ruled_hall
from support import ROOT

import ddflp_core
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.cost import evaluate
from ddflp_core.model.numbering import packed
from ddflp_core.plantfile.layouts import read_layouts
from ddflp_core.report.drawing import driveways_in_use
from ddflp_core.report.rated_pairs import rated_pairs
from ddflp_core.report.words import amount

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
FLAGS = "--disable-quic --disable-background-networking --disable-component-update --disable-sync"
ODD_NAMES = """
floor: {columns: 3, rows: 1}
period_length: 100
periods: ["</script>", "=2+2"]
relocation_cost: 0
transporters: {speed: 50}
departments:
  - {name: "<b>A&B</b>", process_time: 1}
  - {name: "=1+1", process_time: 3}
  - {name: C, process_time: 1}
products:
  - {name: "@P", route: ["<b>A&B</b>", "=1+1", C], demand: [20, 0]}
  - {name: Q, route: ["=1+1", "<b>A&B</b>", C], demand: [0, 20]}
"""
SPOTS = "Location,X,Y\n" + "".join(f"S{k},{7 * (k % 3) + k},{9 * (k // 3)}\n" for k in range(9))
APART = "".join(
    ",".join(str((3 * a + b) % 7 * (a != b)) for b in range(9)) + "\n" for a in range(9)
)
LOCATIONS = {
    "grid": {"columns": 3, "rows": 3, "cell_width": 7},
    "points": {"locations": "spots.csv", "metric": "euclidean"},
    "table": {"distances": "apart.csv"},
}


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=FLAGS.split())


@pytest.fixture
def visit(browser):
    errors, page = [], browser.new_page(viewport={"width": 1300, "height": 1000})
    page.on("pageerror", lambda error: errors.append(error))

    def opened(name="report.html"):
        page.goto(Path(name).resolve().as_uri())
        return page

    yield opened
    page.close()
    assert not errors


@pytest.fixture
def odd_page(ddflp):
    Path("plant.yaml").write_text(ODD_NAMES)
    ddflp("solve", "plant.yaml", "--out", "plan.json")
    ddflp("simulate", "plant.yaml", "plan.json", "--engine", "native", "--out", "runs.parquet")
    ddflp("report", "plant.yaml", "plan.json", "runs.parquet", "--out", "report.html")
    return Path("report.html").read_text()


def reported(kind):
    """A plant with today's layout and one duplicate each, so that flows cannot change."""
    content = random_hall(3, kind) | {"empty_travel": True}
    content["products"] = [
        product | {"demand": [40, 9 * k, 70]} for k, product in enumerate(content["products"])
    ]
    departments = [
        entry | {"duplicates": 1, "relocation_cost": 60} for entry in content["departments"]
    ]
    today = {f"M{k}": {"x": 8 + 5 * k, "y": 23, "width": 4, "depth": 3} for k in range(6)}
    content["departments"] = departments[:1] + [
        {"name": entry["name"], "process_time": 1, "relocation_cost": 60, "width": 4, "depth": 3}
        for entry in departments[1:]
    ]
    if kind in LOCATIONS:
        Path("spots.csv").write_text(SPOTS)
        Path("apart.csv").write_text(APART)
        content["floor"] = LOCATIONS[kind]
        content["departments"] = [
            {"name": entry["name"], "process_time": 1, "relocation_cost": 60}
            for entry in departments
        ]
        today = {entry["name"]: k for k, entry in enumerate(departments)}
    plant = ddflp_core.read(written(Path(), content | {"existing_layout": today}), quiet=True)
    ddflp_core.write_report("report.html", plant, plan := ddflp_core.solve(plant, moves=1e6))
    return plant, plan


def machine(page, name):
    return page.locator(f'#proposal [data-name="{name}"]')


def drag(page, name, other, shift=0):
    start, end = (machine(page, each).bounding_box() for each in (name, other))
    page.mouse.move(start["x"] + start["width"] / 2, start["y"] + start["height"] / 2)
    page.mouse.down()
    page.mouse.move(end["x"] + end["width"] / 2 + shift, end["y"] + end["height"] / 2, steps=3)
    page.mouse.up()


def shown_total(page):
    return float(page.get_attribute("#total", "data-value"))


def downloaded_total(page, plant):
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as("layout.csv")
    return ddflp_core.evaluate(plant, layout="layout.csv", quiet=True).cost.total


@pytest.mark.parametrize("kind", ["aisles", "rectilinear", "euclidean", *LOCATIONS])
def test_evaluate_gives_the_cost_that_the_page_shows(kind, visit, ddflp):
    plant, plan = reported(kind)
    page = visit()
    assert shown_total(page) == pytest.approx(plan.cost.total)
    drag(page, "M1", "M4", shift=5)
    first = shown_total(page)
    assert first != pytest.approx(plan.cost.total)
    assert downloaded_total(page, plant) == pytest.approx(first)
    assert page.is_visible(".notice.if-edited")
    if kind not in LOCATIONS:
        assert "M1 and M4 overlap" in page.inner_text("#faults")
        assert "broken" in machine(page, "M1").get_attribute("class")

    page.click("#on")
    page.check("#alone")
    machine(page, "M2").focus()
    for key in "ArrowDown", "Shift+ArrowLeft", "r", "s":
        page.keyboard.press(key)
    machine(page, "M5").focus()
    page.keyboard.press("s")
    assert shown_total(page) != pytest.approx(first)
    assert downloaded_total(page, plant) == pytest.approx(shown_total(page))

    last = shown_total(page)
    page.click("#reset")
    assert shown_total(page) == pytest.approx(plan.cost.total)
    page.keyboard.press("Control+z")
    assert shown_total(page) == last


def test_names_stay_text_on_a_phone_and_on_paper(odd_page, visit):
    page = visit()
    page.set_viewport_size({"width": 360, "height": 700})
    page.click("#on")
    assert page.inner_text("#caption") == "Proposal: =2+2"
    assert set(page.locator(".names").all_text_contents()) == {"<b>A&B</b>", "=1+1", "C"}
    assert page.locator("b").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.inner_text("strong") == "=1+1"
    drag(page, "C", "=1+1")
    assert page.is_visible(".stale")
    assert downloaded_total(page, ddflp_core.read("plant.yaml")) == pytest.approx(shown_total(page))
    assert page.pdf().startswith(b"%PDF")
    assert page.locator("#printed figcaption").all_text_contents() == ["</script>"]


def test_the_page_refers_to_nothing_outside(odd_page):
    assert re.findall(r'(?:src|href)="(?!data:)|https?:|@import', odd_page) == []


def test_exported_names_are_not_formulas(odd_page, ddflp):
    ddflp("export", "plant.yaml", "plan.json", "--moves", "moves.csv", "--flows", "flows.csv")
    for name in "moves.csv", "flows.csv":
        rows = csv.reader(Path(name).read_text(encoding="utf-8-sig").splitlines())
        cells = {cell for row in rows for cell in row}
        assert "'=1+1" in cells
        assert not any(cell.startswith(("=", "@")) for cell in cells)


def shown_layouts(page, plant):
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as("layout.csv")
    return read_layouts(Path("layout.csv"), plant, print)


@pytest.mark.parametrize("seed", range(12))
def test_a_drag_shows_the_rules_and_the_cost_that_python_gives(seed, visit, ddflp):
    plant = ddflp_core.read(written(Path(), ruled_hall(seed, Path())), quiet=True)
    ddflp_core.write_report("report.html", plant, plan := ddflp_core.solve(plant, moves=1e6))
    page, rng = visit(), np.random.default_rng(seed)
    assert shown_total(page) == pytest.approx(plan.cost.total)
    assert page.locator("#faults li").count() == 0
    strips = page.locator("#proposal .driveway").evaluate_all("all => all.map(e => e.outerHTML)")
    assert len(set(strips)) == len(driveways_in_use(plant, plan, 0))
    assert page.locator("#proposal .zones rect").count() == 3
    for _ in range(5):
        page.locator("#proposal .loose").nth(int(rng.integers(3))).hover(force=True)
        box = page.locator("#proposal .walls").bounding_box()
        page.mouse.down()
        page.mouse.move(
            box["x"] + rng.random() * box["width"], box["y"] + rng.random() * box["height"]
        )
        total, broken = shown_total(page), page.locator("#proposal .broken").count()
        shown = page.locator("#faults li").all_text_contents()  # before the button is let go
        page.mouse.up()
        layouts = shown_layouts(page, plant)
        assert total == pytest.approx(evaluate(plant, layouts, plan.volumes).total)
        faults = list(broken_rules(plant, layouts[0]))
        assert bool(broken) == bool(faults)
        for rule in "driveway", "overlap", "its zone", "must avoid", "apart", "wall.clearance":
            count = [sum(bool(re.search(rule, text)) for text in each) for each in (shown, faults)]
            assert count[0] == count[1]


def test_the_page_draws_and_costs_a_plans_own_aisles(visit, ddflp):
    plant = ddflp_core.read(ROOT / "tests/formats/new_hall_1.yaml", quiet=True)
    plan = ddflp_core.read_plan(ROOT / "tests/formats/plan_3.json", plant)
    ddflp_core.write_report("report.html", plant, plan)
    page = visit()
    assert page.locator("#proposal .aisle").count() == len(plan.aisles)
    assert shown_total(page) == pytest.approx(plan.cost.total)
    drag(page, "A", "B", shift=5)
    shown_layouts(page, plant)
    idea = ddflp_core.evaluate(plant, plan, layout="layout.csv", quiet=True)
    assert shown_total(page) == pytest.approx(idea.cost.total)
    assert idea.cost.total != pytest.approx(plan.cost.total)


def test_the_page_has_the_work_order_and_keeps_it_true(visit, ddflp):
    shutil.copy(ROOT / "tests/cli/halls/08-work-order/plant.yaml", ".")
    ddflp("solve", "plant.yaml", "--moves", "100000", "--out", "plan.json")
    ddflp("report", "plant.yaml", "plan.json", "--out", "report.html")
    page = visit()
    for _ in "planned", "edited":
        assert "1 machine must be parked" in page.inner_text("#order")
        rows = [row.split("\t") for row in page.locator("#order tbody tr").all_inner_texts()]
        assert [row[2] for row in rows] == ["1", "2", "3"]
        assert rows[0][3] == rows[2][3] != rows[1][3]
        assert rows[0][5] == "Park it until step 3"
        machine(page, "Mill").focus()
        page.keyboard.press("ArrowDown")


def test_a_machine_dragged_behind_a_wall_is_named_at_once(visit, ddflp):
    shutil.copy(ROOT / "tests/cli/halls/01-saving-through-a-wall/plant.yaml", ".")
    plant = ddflp_core.read("plant.yaml")
    ddflp_core.write_report("report.html", plant, ddflp_core.evaluate(plant))
    page = visit()
    machine(page, "Saw").focus()
    for key in ["Shift+ArrowUp"] * 2 + ["ArrowUp"] * 4:
        page.keyboard.press(key)
    assert "Saw's way to the aisle crosses Fire wall" in page.inner_text("#faults")


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 10])
def test_the_page_follows_machines_that_come_and_go_and_their_ratings(seed, visit, ddflp):
    content = changing_hall(seed, Path()) if seed % 2 else changing_grid(seed + 1)
    pairs = zip(["M1", "M2", "M2"], ["M0", "M0", "M1"], "AXE", strict=True)
    content["closeness"] = [{"from": a, "to": b, "rating": letter} for a, b, letter in pairs]
    plant = ddflp_core.read(written(Path(), content | {"holding_cost": 9}), quiet=True)
    ddflp_core.write_report("report.html", plant, plan := ddflp_core.solve(plant, moves=3e6))
    page, row = visit(), ddflp_core.compare(plant, plan, replications=1).row(-1, named=True)
    if row["relocations"]:
        time, shown = row["payback_periods"], page.inner_text("#payback")
        assert shown.startswith(
            amount(time) if time else "not within" if time is None else "at once"
        )
    assert page.locator("#summed .saved").count() == 2
    assert page.locator("#order tbody tr").count() >= len(ddflp_core.move_table(plant, plan))
    for period in range(plant.periods):
        if period:
            page.click("#on")
        assert page.locator("#proposal .machine").count() == plant.counts[period].sum()
        layouts = shown_layouts(page, plant)
        verdicts = page.locator("#rated td:last-child span").all_inner_texts()
        is_met = [pair.is_met for pair in rated_pairs(plant, layouts[period])]
        assert sorted("✓" in verdict for verdict in verdicts) == sorted(is_met)
        page.locator("#proposal .machine").last.focus()
        page.keyboard.press("ArrowLeft")
        cost = evaluate(
            plant, shown_layouts(page, plant), packed(plant, plan.layouts, plan.volumes)[1]
        )
        assert shown_total(page) == pytest.approx(cost.money)
        assert page.inner_text("#closeness") == amount(cost.closeness)
