"""Halls whose aisles the search draws."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import yaml
from halls import written
from ruled_halls import ruled_hall, stored

import ddflp_core
from ddflp_core.search.aisles.patterns import dock_driveways

QUICK = {"moves": 6_000_000}
SIZE = {"width": 4, "depth": 3, "process_time": 1}
NEW_HALL = {
    "floor": {"width": 30, "depth": 20, "clearance": 0.5, "access": 2.5, "aisles": "auto"},
    "departments": [
        {"name": "Dock", **SIZE, "fixed": {"x": 0, "y": 0}},
        *({"name": name, **SIZE} for name in "ABC"),
        {"name": "D", **SIZE, "duplicates": 2},
    ],
    "products": [{"name": "P", "route": ["Dock", *"ABCD", "Dock"], "demand": [50, 80]}],
    "period_length": 1000,
    "transporters": {"speed": 60},
}


def without_aisles(seed, folder):
    content = ruled_hall(3 * seed, folder)  # these have no existing layout
    content["floor"].pop("metric", None)
    content["floor"] |= {"aisles": "auto", "access": content["floor"].get("access", 2)}
    return content


def shortened(aisles, index, end, by):
    aisle = {key: np.array(value, float) for key, value in aisles[index].items()}
    step = aisle["to"] - aisle["from"]
    aisle[end] += (1 if end == "from" else -1) * by * step / step.sum()
    return [*aisles[:index], {k: v.tolist() for k, v in aisle.items()}, *aisles[index + 1 :]]


@pytest.mark.parametrize("seed", range(25))
def test_the_checker_accepts_the_aisles_and_none_is_of_no_use(seed, tmp_path, checker):
    plant = ddflp_core.read(written(tmp_path, without_aisles(seed, tmp_path)), quiet=True)
    document = stored(tmp_path, plant, plan := ddflp_core.solve(plant, **QUICK))
    assert document["format"] == 3
    assert checker.check(tmp_path / "plant.yaml", document) == pytest.approx(plan.cost.parts())
    assert ddflp_core.read_plan(tmp_path / "plan.json", plant).aisles == plan.aisles

    aisles = document["aisles"]
    # An aisle runs on to a dock, though a driveway would do.
    if any(department.fixed for department in plant.departments):
        assert dock_driveways(plant.with_aisles(plan.aisles)).max() <= aisles[0]["width"]
        return
    fewer = [aisles[:k] + aisles[k + 1 :] for k in range(len(aisles)) if len(aisles) > 1]
    for index, aisle in enumerate(aisles):
        if sum(aisle["to"]) - sum(aisle["from"]) > 3.5 * aisle["width"]:
            fewer += [shortened(aisles, index, end, 2 * aisle["width"]) for end in ("from", "to")]
    for others in fewer:
        try:
            total = checker.true_cost(tmp_path / "plant.yaml", document | {"aisles": others})[
                "total"
            ]
        except checker.InvalidPlanError:
            continue
        assert not total <= plan.cost.total * (1 + 1e-9)


def test_an_aisle_finds_the_only_door(tmp_path):
    walls = [
        {"name": "Wall", "x": 14, "y": y, "width": 0.4, "depth": d} for y, d in ((0, 13.3), (16, 4))
    ]
    out = {"name": "Out", **SIZE, "fixed": {"x": 26, "y": 0}}
    content = NEW_HALL | {"floor": NEW_HALL["floor"] | {"obstacles": walls}}
    content |= {"departments": [NEW_HALL["departments"][0], out]}
    content |= {"products": [{"name": "P", "route": ["Dock", "Out"], "demand": [1]}]}
    plan = ddflp_core.solve(ddflp_core.read(written(tmp_path, content), quiet=True), **QUICK)
    (through,) = [aisle for aisle in plan.aisles if aisle.low[0] < 14 < aisle.high[0]]
    assert 14.55 <= through.low[1] <= 14.75


def test_one_seed_gives_one_set_of_aisles(tmp_path, monkeypatch):
    plant = ddflp_core.read(written(tmp_path, NEW_HALL), quiet=True)
    first = ddflp_core.solve(plant, **QUICK)
    monkeypatch.setenv("DDFLP_PORTABLE", "1")
    second = ddflp_core.solve(plant, threads=2, **QUICK)
    assert (first.aisles, first.layouts.tolist()) == (second.aisles, second.layouts.tolist())


def test_every_command_works_with_the_plans_aisles(ddflp):
    written(Path(), NEW_HALL)
    assert "aisles to be drawn" in ddflp("check", "plant.yaml")
    for name, seed in ("plan", 1), ("other", 2):
        solved = ddflp(
            "solve", "plant.yaml", "--moves", 6e6, "--seed", seed, "--out", f"{name}.json"
        )
        assert "Aisles drawn" in solved
    plan = json.loads(Path("plan.json").read_text())
    total = f"{plan['cost']['total']:,.2f}"
    assert total in ddflp("evaluate", "plant.yaml", "plan.json")
    assert "WIP" in ddflp("compare", "plant.yaml", "plan.json", "other.json", "--replications", 2)
    ddflp("simulate", "plant.yaml", "plan.json", "--replications", 2, "--out", "runs.parquet")
    ddflp("report", "plant.yaml", "plan.json", "runs.parquet", "--out", "report.html")
    tables = "--layouts layouts.csv --moves m.csv --flows f.csv --routing-cards r.csv"
    ddflp(
        "export", "plant.yaml", "plan.json", "--dxf", "p.dxf", "--aisles", "a.yaml", *tables.split()
    )
    strips = ezdxf.readfile("p.dxf").modelspace().query('LWPOLYLINE[layer=="Aisles"]')
    assert len(strips) == len(plan["aisles"])
    plant = ddflp_core.read("plant.yaml")
    for plot in ddflp_core.plot_layout, ddflp_core.plot_costs:
        assert plot(plant, ddflp_core.read_plan("plan.json", plant)).patches

    assert "give the plan" in ddflp("evaluate", "plant.yaml", "--layout", "layouts.csv", status=2)
    lent = ddflp("evaluate", "plant.yaml", "plan.json", "--layout", "layouts.csv")
    text = Path("plant.yaml").read_text().replace("  aisles: auto\n", Path("a.yaml").read_text())
    Path("kept.yaml").write_text(text)
    assert yaml.safe_load(text)["floor"]["aisles"] == plan["aisles"]
    assert (
        ddflp("evaluate", "kept.yaml", "--layout", "layouts.csv").split("\n")[:4]
        == lent.split("\n")[:4]
    )
    assert "is for a hall with `aisles: auto`" in ddflp(
        "evaluate", "kept.yaml", "plan.json", status=2
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda aisles: aisles.clear(), "aisles: there are none"),
        (lambda aisles: aisles[0].update(width=2), "less than `access`"),
        (lambda aisles: aisles[0].update(to=[29, 19.5]), r"aisles\[0\]: must run along"),
        (
            lambda aisles: aisles.append({"from": [28, 20], "to": [30, 20], "width": 3}),
            "leaves the hall",
        ),
    ],
)
def test_a_plans_aisles_are_checked(spoil, message, tmp_path):
    plant = ddflp_core.read(written(tmp_path, NEW_HALL), quiet=True)
    spoil((document := stored(tmp_path, plant, ddflp_core.solve(plant, moves=1e6)))["aisles"])
    (tmp_path / "plan.json").write_text(json.dumps(document))
    with pytest.raises(ddflp_core.InputError, match=message):
        ddflp_core.read_plan(tmp_path / "plan.json", plant)


@pytest.mark.parametrize(
    ("floor", "more", "message"),
    [
        ({"access": None}, {}, "`auto` needs `access`"),
        ({"aisles": "atuo"}, {}, "a list of aisles, or `auto`"),
        ({}, {"existing_layout": {"A": {"x": 9, "y": 9}}}, "list today's aisles"),
        ({"access": 31}, {}, "found no aisles"),
    ],
)
def test_refusals(floor, more, message, tmp_path):
    content = NEW_HALL | {"floor": NEW_HALL["floor"] | floor} | more
    with pytest.raises(ddflp_core.InputError, match=message):
        ddflp_core.solve(ddflp_core.read(written(tmp_path, content), quiet=True), **QUICK)


def test_a_search_without_time_still_has_aisles(tmp_path):
    plant = ddflp_core.read(written(tmp_path, NEW_HALL), quiet=True)
    assert ddflp_core.solve(plant, seconds=0.3).aisles
