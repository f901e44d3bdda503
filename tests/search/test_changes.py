"""Machines that come and go, and closeness: against brute force and the independent checker."""

import itertools
import math

import numpy as np
import pytest
from changing_plants import changing_grid, changing_hall, least_cost
from halls import written
from ruled_halls import stored

import ddflp_core as ddflp

HALL = {"width": 30, "depth": 8, "aisles": [{"from": [0, 6], "to": [30, 6], "width": 4}]}


def read(folder, content):
    return ddflp.read(written(folder, content), quiet=True)


def rated(content, seed):
    rng, names = np.random.default_rng(seed), [d["name"] for d in content["departments"]]
    pairs = [
        {"from": a, "to": b, "rating": str(rng.choice(list("AEIOUXX")))}
        for a, b in itertools.combinations(names, 2)
    ]
    return content | {"closeness": pairs, "closeness_weights": {"X": -30, "A": 20}}


def small_grid(seed):
    """Every other one has ratings, and every third a newcomer whose place is fixed."""
    content = changing_grid(seed, most=1)
    today = content.get("existing_layout", {})
    for department in content["departments"][2:] if seed % 3 == 0 else ():
        if not today.get(department["name"]):
            department["fixed"] = 1
            break
    return rated(content, seed) if seed % 2 else content


@pytest.mark.parametrize("seed", range(24))
def test_auto_and_exact_find_the_optimum_and_the_cheapest_way_to_stay_put(seed, tmp_path):
    content = small_grid(seed)
    plant, best = read(tmp_path, content), least_cost(content)
    for method, options in ("auto", {"wip_weight": 0, "moves": 500_000}), ("exact", {}):
        if best == math.inf:
            with pytest.raises(ddflp.InputError, match="must make way for a fixed department"):
                ddflp.solve(plant, method, **options)
            return
        assert ddflp.solve(plant, method, **options).cost.total == pytest.approx(best, abs=0.1)
    staying = least_cost(content | {"closeness": []}, may_relocate=False)
    if "existing_layout" in content and staying < math.inf:
        assert ddflp.evaluate(plant, wip_weight=0).cost.money == pytest.approx(staying)


def check_everywhere(folder, content, checker, **options):
    plant = read(folder, content)
    plan = ddflp.solve(plant, **options)
    document = stored(folder, plant, plan)
    assert checker.check(folder / "plant.yaml", document) == pytest.approx(plan.cost.parts())
    again = ddflp.evaluate(plant, ddflp.read_plan(folder / "plan.json", plant))
    assert stored(folder, plant, again)["layouts"] == document["layouts"]
    moves = ddflp.move_table(plant, again)
    assert moves["cost"].sum() == pytest.approx(plan.cost.relocation)
    if plant.existing_layout and plan.initial_cost:
        assert again.initial_cost.total == pytest.approx(plan.initial_cost.total)
        if moves.drop_nulls(["lift_step", "place_step"]).is_empty():
            assert plan.cost.total == pytest.approx(plan.initial_cost.total)
    ddflp.layout_table(plant, plan).write_csv(folder / "layout.csv")
    typed = ddflp.evaluate(plant, layout=folder / "layout.csv", quiet=True)
    assert typed.cost.relocation == pytest.approx(plan.cost.relocation)
    return plant, plan


@pytest.mark.parametrize("seed", range(12))
def test_the_checker_accepts_plans_on_locations(seed, tmp_path, checker):
    limit = {"max_relocations": 1} if seed % 3 == 0 else {}
    capacity = ("peak", "machines")[seed % 2]
    check_everywhere(tmp_path, changing_grid(seed), checker, moves=1e6, capacity=capacity, **limit)


@pytest.mark.parametrize("seed", [*range(12), 13, 28, 49])
def test_the_checker_accepts_plans_in_halls(seed, tmp_path, checker):
    check_everywhere(tmp_path, changing_hall(seed, tmp_path), checker, moves=4e6)


def row(*departments, products, today, **keys):
    """A hall with one row of places, whose Dock stands at the left end."""
    dock = {"name": "Dock", "width": 6, "depth": 4, "fixed": {"x": 0, "y": 0}}
    return {
        "floor": HALL,
        "empty_travel": False,
        "departments": [dock, *({"depth": 4, "turns": False} | each for each in departments)],
        "products": [
            {"name": name, "route": ["Dock", name], "demand": demand}
            for name, demand in products.items()
        ],
        "existing_layout": today,
    } | keys


def xs(plant, plan, name):
    return [x for _, each, x, *_ in ddflp.layout_table(plant, plan).rows() if each.startswith(name)]


def test_a_place_is_kept_for_what_is_to_come(tmp_path):
    content = row(
        {"name": "Saw", "width": 6},
        {"name": "Laser", "width": 6, "duplicates": [0, 1]},
        products={"Saw": [100, 100], "Laser": [0, 900]},
        today={"Saw": {"x": 24, "y": 0}},
        relocation_cost=1000,
    )
    plan = ddflp.solve(plant := read(tmp_path, content))
    assert (xs(plant, plan, "Saw"), xs(plant, plan, "Laser")) == ([12, 12], [6])


@pytest.mark.parametrize("fixed", [{}, {"fixed": {"x": 6, "y": 0}}])
def test_a_full_hall_reuses_the_place_of_what_has_gone(fixed, tmp_path):
    content = row(
        {"name": "Old", "width": 10, "duplicates": [1, 0]},
        {"name": "New", "width": 9, "duplicates": [0, 1], "installation_cost": 7} | fixed,
        {"name": "Oven", "width": 14},
        products={"Old": [10, 0], "New": [0, 10], "Oven": [1, 1]},
        today={"Old": {"x": 6, "y": 0}, "Oven": {"x": 16, "y": 0}},
        relocation_cost=math.inf,
    )
    plan = ddflp.solve(plant := read(tmp_path, content))
    assert (xs(plant, plan, "New"), plan.cost.relocation) == ([6], 7)
    moves = ddflp.move_table(plant, plan).select("duplicate", "lift_step", "place_step", "cost")
    assert moves.rows() == [("Old", 1, None, 0), ("New", None, 2, 7)]


@pytest.mark.parametrize("places", [(6, 24), (24, 6)])
def test_the_worse_placed_duplicate_goes_and_the_other_keeps_its_name(places, tmp_path):
    content = row(
        {"name": "Mill", "width": 5, "duplicates": [2, 1]},
        products={"Mill": [10, 10]},
        today={"Mill": [{"x": x, "y": 0} for x in places]},
        relocation_cost=1e6,
    )
    plant = read(tmp_path, content)
    for plan in ddflp.solve(plant), ddflp.evaluate(plant):
        last = ddflp.layout_table(plant, plan).row(-1)
        assert (*last[1:3], plan.cost.relocation) == (f"Mill #{places.index(6) + 1}", 6, 0)


def test_no_saving_is_stated_where_staying_put_has_no_room(tmp_path):
    content = row(
        {"name": "Saw", "width": 6},
        {"name": "Laser", "width": 16, "duplicates": [0, 1]},
        products={"Saw": [100, 100], "Laser": [0, 900]},
        today={"Saw": {"x": 15, "y": 0}},
        relocation_cost=1000,
    )
    plan = ddflp.solve(plant := read(tmp_path, content))
    assert (plan.initial_cost, plan.cost.relocation) == (None, 1000)
    assert ddflp.compare(plant, plan)["name"].to_list() == ["plan 1"]
    with pytest.raises(ddflp.InputError, match="no room for what is to come"):
        ddflp.evaluate(plant)


def test_staying_put_keeps_a_fault_of_today_that_a_plan_must_mend(tmp_path):
    content = row(
        {"name": "Saw", "width": 6},
        {"name": "Laser", "width": 6, "duplicates": [0, 1]},
        products={"Saw": [100, 100], "Laser": [0, 900]},
        today={"Saw": {"x": 5, "y": 0}},
        relocation_cost=1e6,
    )
    plant = read(tmp_path, content)
    assert xs(plant, ddflp.solve(plant), "Laser") == [6]
    assert ddflp.evaluate(plant).cost.total == 200 * (4 + 5 + 4) + 900 * (4 + 11 + 4)


def test_drawn_aisles_serve_machines_that_come_and_go(tmp_path, checker):
    content = changing_hall(3, tmp_path)
    content["floor"] |= {"aisles": "auto", "access": 2, "metric": "aisles"}
    plant = read(tmp_path, content)
    plan = ddflp.solve(plant, moves=2e7)
    assert checker.check(tmp_path / "plant.yaml", stored(tmp_path, plant, plan))


@pytest.mark.parametrize("seed", range(4))
def test_closeness_in_a_hall_is_the_mean_distance_of_the_duplicates(seed, tmp_path):
    content = rated(changing_hall(seed, tmp_path), seed)
    content["floor"] |= {"metric": "rectilinear"}
    for keys in content["floor"], *content["departments"]:
        keys.pop("access", None)
    plant = read(tmp_path, content)
    document, total = stored(tmp_path, plant, ddflp.solve(plant, moves=3e6)), 0
    weights = {"A": 20, "E": 3, "I": 2, "O": 1, "U": 0, "X": -30}
    for layout, pair in itertools.product(document["layouts"], content["closeness"]):
        distances = [
            sum(
                abs(a[at] + a[side] / 2 - b[at] - b[side] / 2)
                for at, side in [("x", "width"), ("y", "depth")]
            )
            for a, b in itertools.product(layout[pair["from"]], layout[pair["to"]])
        ]
        total += weights[pair["rating"]] * np.mean(distances or 0)
    cost = document["cost"]
    assert (document["format"], cost["closeness"]) == (3, pytest.approx(total))
    assert cost.pop("total") == pytest.approx(sum(cost.values()))


@pytest.mark.parametrize("floor", [{"width": 30, "depth": 4}, {"columns": 6, "rows": 1}])
def test_closeness_alone_draws_a_together_and_x_apart(floor, tmp_path):
    size = {"width": 4, "depth": 4} if "width" in floor else {}
    pairs = [
        {"from": "Weld", "to": "Paint", "rating": "x"},
        {"from": "Weld", "to": "Saw", "rating": "A/1,2"},
    ]
    departments = [{"name": name} | size for name in ("Weld", "Paint", "Saw")]
    plant = read(tmp_path, {"floor": floor, "departments": departments, "closeness": pairs})
    cost = ddflp.solve(plant).cost
    assert cost.total == cost.closeness == (4 * 4 - 26 if size else 4 * 1 - 5)


@pytest.mark.parametrize(
    ("seed", "named"), [(2, "`duplicates` that change"), (1, "`closeness` ratings")]
)
def test_the_thesis_refuses_by_name_what_it_cannot_do(seed, named, tmp_path):
    content = small_grid(2)
    if seed == 1:
        content = {
            "floor": {"columns": 3, "rows": 1},
            "closeness": [{"from": "a", "to": "b", "rating": "A"}],
        }
    with pytest.raises(ddflp.InputError, match=f"dsalab cannot .* {named}"):
        ddflp.solve(read(tmp_path, content), "dsalab")
