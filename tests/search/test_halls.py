import itertools
import json
from contextlib import nullcontext

import numpy as np
import pytest
from halls import AISLES, random_hall, written
from support import SHARED, needs_shared

import ddflp_core as ddflp
from ddflp_core.model.cost import pair_weights, relocated
from ddflp_core.options import SolveOptions
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.small_shifts import small_shifts, without_shifts
from ddflp_core.search.kernels import load_kernel

QUICK = {"moves": 1_500_000}


def read(folder, content):
    return ddflp.read(written(folder, content), quiet=True)


def stored(folder, plant, plan):
    ddflp.write_plan(folder / "plan.json", plant, plan)
    return json.loads((folder / "plan.json").read_text())


def with_today(folder, content):
    """Today's layout is a valid one, but made for other flows."""
    other = content | {"products": [p | {"route": p["route"][:2]} for p in content["products"]]}
    plant = read(folder, other)
    return content | {
        "existing_layout": stored(folder, plant, ddflp.solve(plant, **QUICK))["layouts"][0]
    }


def chart(folder, floor, departments, flows, **more):
    (folder / "f.csv").write_text("From,To,Volume\n" + flows)
    return read(
        folder,
        {"floor": floor, "departments": departments, "flows": ["f.csv"], "empty_travel": False}
        | more,
    )


@needs_shared
@pytest.mark.parametrize("seed", range(12))
def test_the_independent_checker_accepts_every_plan(seed, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "tools")
    from check_plan import check

    content = with_today(tmp_path, random_hall(seed)) if seed % 2 else random_hall(seed)
    plant = read(tmp_path, content)
    plan = ddflp.solve(plant, **QUICK)
    true = check(tmp_path / "plant.yaml", stored(tmp_path, plant, plan))
    assert true == pytest.approx(plan.cost.parts())
    assert ddflp.read_plan(tmp_path / "plan.json", plant).layouts.tolist() == plan.layouts.tolist()


@pytest.mark.parametrize("seed", range(6))
def test_never_worse_than_today_and_within_a_limit(seed, tmp_path):
    plant = read(tmp_path, with_today(tmp_path, random_hall(seed)))
    plans = [ddflp.solve(plant, max_relocations=k, **QUICK) for k in (0, 2, None)]
    totals = [
        p.cost.total + p.wip_weight * p.estimated_wip * plant.periods
        for p in (ddflp.evaluate(plant), *plans)
    ]
    assert totals[0] == totals[1] > max(totals[2:])
    moved = relocated(plant, plans[1].layouts)
    assert 0 < moved.sum() <= 2
    assert (plans[1].layouts[0][~moved[0]] == np.array(plant.existing_layout)[~moved[0]]).all()
    compared = ddflp.compare(plant, plans, replications=2)
    assert compared["total_cost"][1:].to_list() == pytest.approx([p.cost.total for p in plans])
    assert compared["wip"][0] == compared["wip"][1] != compared["wip"][3]  # 0 and 1 stay put


@pytest.mark.parametrize("seed", range(6))
def test_the_kernel_keeps_a_true_account(seed, tmp_path):
    content = random_hall(seed)
    content["departments"] = [each | {"relocation_cost": 7} for each in content["departments"]]
    plant = read(tmp_path, content)
    data, weights = (
        HallData(plant, SolveOptions()),
        pair_weights(plant, plant.network.even_split(plant.demand)),
    )
    start = np.array([data.random_layout(np.random.default_rng(seed))] * plant.periods)
    annealer = load_kernel("hall._rectangles").RectangleAnnealer(data, start, seed)
    annealer.use_weights(*data.kernel_weights(weights))
    annealer.run(20_000, 50, 100)
    layouts = annealer.best_layouts
    assert data.is_valid(layouts)
    travel = sum(
        (each * plant.floor.between(at)).sum() for each, at in zip(weights, layouts, strict=True)
    )
    shifts = (layouts[1:] != layouts[:-1]).any(axis=2).sum()
    assert annealer.best_cost == pytest.approx(travel + 7 * shifts, rel=1e-5)


def test_a_way_along_the_aisles_is_as_long_as_the_distance(tmp_path):
    plant = read(tmp_path, random_hall(0))
    layout = HallData(plant, SolveOptions()).random_layout(np.random.default_rng(0))
    for a, b in itertools.permutations(range(plant.duplicates), 2):
        way = plant.hall_rules.ways(layout).route(a, b)
        assert abs(np.diff(way, axis=0)).sum() == pytest.approx(plant.floor.between(layout)[a, b])


@pytest.mark.parametrize("kind", ["mixed", "areas"])
def test_one_seed_gives_one_plan(kind, tmp_path, monkeypatch):
    areas = [
        {"name": name, "area": area} for name, area in zip("ABCDE", (9, 4, 6, 3, 5), strict=True)
    ]
    plant = chart(
        tmp_path,
        {"width": 6, "depth": 5, "metric": "euclidean"},
        areas,
        "A,B,5\nB,C,3\nD,E,4\nA,E,1\n",
    )
    plant = plant if kind == "areas" else read(tmp_path, random_hall(3))
    first = ddflp.solve(plant, **QUICK)
    monkeypatch.setenv("DDFLP_PORTABLE", "1")
    assert (ddflp.solve(plant, threads=2, **QUICK).layouts == first.layouts).all()


def test_optima_that_can_be_worked_by_hand(tmp_path):
    """Three strips side by side; and two footprints that turn to lie long side to long side."""
    strips = [{"name": name, "area": 4, "max_aspect": 4} for name in "ABC"]
    full = chart(tmp_path, {"width": 4, "depth": 3}, strips, "A,C,5\nC,B,2\n")
    assert ddflp.solve(full, **QUICK).cost.total == pytest.approx(7)
    machines = [{"name": "A", "width": 6, "depth": 2}, {"name": "B", "width": 1, "depth": 4}]
    roomy = chart(tmp_path, {"width": 20, "depth": 20, "clearance": 0.7}, machines, "A,B,10\n")
    assert ddflp.solve(roomy, **QUICK).cost.total == pytest.approx(10 * (1 + 0.7 + 0.5))


def test_equal_squares_are_a_grid(tmp_path):
    rng, names = np.random.default_rng(0), "ABCDEF"
    flows = "".join(f"{a},{b},{rng.integers(20)}\n" for a, b in itertools.permutations(names, 2))
    hall = chart(
        tmp_path,
        {"width": 3, "depth": 2},
        [{"name": n, "width": 1, "depth": 1} for n in names],
        flows,
    )
    grid = chart(tmp_path, {"columns": 3, "rows": 2}, list(names), flows)
    assert ddflp.solve(hall).cost.total == ddflp.solve(grid, "exact").cost.total
    with pytest.raises(ddflp.InputError, match="needs a floor of locations"):
        ddflp.solve(hall, "dsalab")


BOX = {"width": 4, "depth": 4}


@pytest.mark.parametrize(
    ("floor", "size", "message"),
    [
        ({"width": 5, "depth": 5}, BOX, "need an area of 32, but the hall has 25"),
        ({"width": 8, "depth": 4, "clearance": 1}, BOX, "with a clearance of 1"),
        ({"width": 30, "depth": 3}, BOX, "'A' .* fits nowhere"),
        ({"width": 40, "depth": 30, "aisles": AISLES}, {"width": 12, "depth": 30}, "fits nowhere"),
        ({"width": 9, "depth": 9}, BOX | {"fixed": {"x": 1, "y": 1}}, "fixed: 'A' and 'B' overlap"),
        ({"width": 40, "depth": 30, "aisles": AISLES[:2]}, BOX, r"aisles\[1\]: does not connect"),
        ({"width": 9, "depth": 9, "aisles": [{"from": [0, 0], "to": [3, 3]}]}, BOX, "along x or"),
        ({"width": 9, "depth": 9}, {}, "'A' needs a size"),
        ({"columns": 2, "rows": 2}, BOX, "needs a hall"),
        ({"width": 7, "depth": 7}, BOX, "found no valid layout; .* make the hall larger"),
    ],
)
def test_refusals(floor, size, message, tmp_path):
    with pytest.raises(ddflp.InputError, match=message):
        ddflp.solve(chart(tmp_path, floor, [{"name": n, **size} for n in "AB"], "A,B,1\n"), **QUICK)


def test_a_broken_clearance_is_costed_named_and_mended(tmp_path, ddflp):
    today = {"A": {"x": 0, "y": 0}, "B": {"x": 4.5, "y": 0}}
    machines = [{"name": name, **BOX, "relocation_cost": 1000} for name in "AB"]
    chart(
        tmp_path,
        {"width": 20, "depth": 9, "clearance": 1, "tolerate_existing": False},
        machines,
        "A,B,10\n",
        existing_layout=today,
    )
    printed = ddflp("evaluate", str(tmp_path / "plant.yaml"))
    assert "45.00" in printed
    assert "'A' and 'B' are 0.5 apart, but the clearance is 1" in printed
    assert "1,050.00" in ddflp("solve", str(tmp_path / "plant.yaml"), "--out", "plan.json")


def test_a_small_shift_gives_way_to_one_place_for_both_periods(tmp_path):
    """B and C shift by 5 mm to let D in, and neither could take its later place alone."""
    machines = [{"name": name, **BOX, "relocation_cost": 9} for name in "BCD"]
    plant = chart(tmp_path, {"width": 13, "depth": 9}, machines, "B,C,1\n")
    corners = [[(3.995, 0), (7.995, 0), (0, 5)], [(4, 0), (8, 0), (0, 0)]]
    data, layouts = (
        HallData(plant, SolveOptions()),
        np.array([[(*at, 4, 4) for at in each] for each in corners]),
    )
    steady = without_shifts(data, layouts, next(small_shifts(data, layouts)))
    assert data.is_valid(steady)
    assert (steady[0] != steady[1]).any(axis=1).tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Machine,X (ft),Y (ft)\nA,0,0\nB,9,0\n", r"another unit \(ft\) than the plant's"),
        ("Machine,X,Y,Width [cm]\nA,0,0,4\nB,9,0,4\n", "another unit"),
        ("Machine,X,Y,Rotation\nA,0,0,90\nB,9,0,0\n", "rotation: null"),
        ("Machine,X (centre),Y (centre)\nA,2,2\nB,9,2\n", "top left corner"),
        ("Machine,X,Y\nA,0,0\n", "still to come"),
        ("Machine,X (m),Y (m),Rotation\nA,0,0,0\nB,9,0,\n", None),
    ],
)
def test_a_table_of_positions_is_not_misread(table, message, tmp_path):
    (tmp_path / "today.csv").write_text(table)
    machines = [{"name": name, **BOX} for name in "AB"]
    more = {"existing_layout": "today.csv", "units": {"distance": "metres"}}
    with pytest.raises(ddflp.InputError, match=message) if message else nullcontext():
        plant = chart(tmp_path, {"width": 20, "depth": 9}, machines, "A,B,1\n", **more)
        assert ddflp.evaluate(plant).cost.total == 9


def test_an_aisle_through_a_wall_is_named(tmp_path):
    wall = {"name": "Wall", "x": 10, "y": 0, "width": 1, "depth": 30}
    floor = {"width": 40, "depth": 30, "aisles": AISLES[:1], "obstacles": [wall]}
    chart(tmp_path, floor, [{"name": name, **BOX} for name in "AB"], "A,B,1\n")
    with pytest.warns(ddflp.InputWarning, match="runs through 'Wall'"):
        ddflp.read(tmp_path / "plant.yaml")


def test_a_blank_row_does_not_end_a_table_with_optional_columns(tmp_path):
    (tmp_path / "m.csv").write_text("Machine,Duplicates,Width,Depth,Area\nA,1,4,4,\n\nB,1,,,9\n")
    plant = chart(tmp_path, {"width": 9, "depth": 9}, "m.csv", "A,B,1\n")
    assert [each.shape.area for each in plant.departments] == [16, 9]
