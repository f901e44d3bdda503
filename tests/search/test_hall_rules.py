"""Halls with their rules combined at random, against the independent checker."""

import itertools

import numpy as np
import pytest
from halls import written
from ruled_halls import ruled_hall, stored

import ddflp_core as ddflp
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.cost import evaluate, pair_weights, relocated
from ddflp_core.model.shapes import SIDES
from ddflp_core.options import SolveOptions
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.snapping import snapped
from ddflp_core.search.kernels import load_kernel

QUICK = {"moves": 1_500_000}


def read(seed, folder):
    content = ruled_hall(seed, folder)
    return content, ddflp.read(written(folder, content), quiet=True)


def is_valid(plant, layouts):
    return not any(any(broken_rules(plant, layout)) for layout in layouts)


def near_misses(plant, layout, rng):
    """Layouts with one duplicate shifted, and at times with some back on today's places."""
    for _ in range(20):
        changed = layout.copy()
        changed[rng.integers(len(layout)), :2] += rng.integers(-6, 7, 2) * rng.choice(
            [0, 0.1, 2], 2
        )
        if plant.existing_layout and rng.random() < 0.4:
            back = rng.random(len(layout)) < 0.6
            changed[back] = np.array(plant.existing_layout)[back]
        yield changed


@pytest.mark.parametrize("seed", range(200))
def test_the_checker_agrees_on_validity_and_cost(seed, tmp_path, checker):
    content, plant = read(seed, tmp_path)
    plan = ddflp.solve(plant, **QUICK)
    document = stored(tmp_path, plant, plan)
    assert checker.check(tmp_path / "plant.yaml", document) == pytest.approx(plan.cost.parts())

    hall = checker.read_hall(content, document)
    routes = [each["route"] for each in content["products"] if any(each["demand"])]
    departments = [content["departments"][index] for index in plant.department_of]
    owners = [d | {"has_flow": any(d["name"] in route for route in routes)} for d in departments]
    for layout in near_misses(plant, plan.layouts[0], np.random.default_rng(seed)):
        places = [dict(zip(SIDES, place, strict=True)) for place in layout.tolist()]
        if is_valid(plant, [layout]):
            assert plant.between(layout) == pytest.approx(hall.measure(places, owners))
        else:
            with pytest.raises(checker.InvalidPlanError):
                hall.measure(places, owners)


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8, 10, 11])
def test_no_plan_is_worse_than_a_valid_existing_layout(seed, tmp_path):
    content = ruled_hall(seed, tmp_path)
    content["floor"]["tolerate_existing"] = True
    plant = ddflp.read(written(tmp_path, content), quiet=True)
    today = ddflp.evaluate(plant, wip_weight=0)
    assert is_valid(plant, today.layouts)
    budgets = [QUICK | {"max_relocations": 0}, QUICK | {"max_relocations": 2}, {"seconds": 1e-6}]
    plans = [ddflp.solve(plant, wip_weight=0, **budget) for budget in budgets]
    assert plans[0].cost.total == today.cost.total
    assert max(plan.cost.total for plan in plans) <= today.cost.total
    assert relocated(plant, plans[1].layouts).sum() <= 2


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_keeps_the_rules_and_never_understates_travel(seed, tmp_path):
    _, plant = read(seed, tmp_path)
    data = HallData(plant, SolveOptions())
    data.rate = np.zeros(plant.duplicates)
    weights = pair_weights(plant, plant.network.even_split(plant.demand))
    start = np.array([data.random_layout(np.random.default_rng(seed))] * plant.periods)
    annealer = load_kernel("hall._rectangles").RectangleAnnealer(data, start, seed)
    annealer.use_weights(*data.kernel_weights(weights))
    for temperature in 300, 30, 0:
        annealer.run(30_000, temperature, 1000)
    layouts = annealer.best_layouts
    assert is_valid(plant, layouts)
    travel = sum(
        (each * plant.between(at)).sum() for each, at in zip(weights, layouts, strict=True)
    )
    # It claims two driveways at most, and a third may be shorter.
    assert (
        travel * (1 - 1e-5)
        <= annealer.best_cost
        <= travel * (1.05 if plant.floor.access else 1 + 1e-5)
    )


@pytest.mark.parametrize("seed", [*range(30), 52])
def test_a_plan_rounded_to_the_centimetre_snaps_back(seed, tmp_path):
    _, plant = read(seed, tmp_path)
    plan = ddflp.solve(plant, moves=2_000_000, wip_weight=0)
    layouts = snapped(plant, plan.layouts.round(2), 0.01)
    assert is_valid(plant, layouts)
    assert abs(layouts - plan.layouts).max() < 0.02
    assert (relocated(plant, layouts) == relocated(plant, plan.layouts)).all()
    assert evaluate(plant, layouts, plan.volumes).total == pytest.approx(plan.cost.total, rel=2e-3)


@pytest.mark.parametrize("seed", range(5))
def test_a_full_floor_rounded_to_the_centimetre_snaps_back(seed, tmp_path):
    areas = np.random.default_rng(seed).integers(30, 90, 7).tolist()
    content = {
        "floor": {"width": 25, "depth": sum(areas) / 25},
        "departments": [{"name": f"D{k}", "area": area} for k, area in enumerate(areas)],
        "products": [{"name": "P", "route": [f"D{k}" for k in range(7)], "demand": [9]}],
    }
    plant = ddflp.read(written(tmp_path, content), quiet=True)
    typed = ddflp.solve(plant, **QUICK).layouts.round(2)
    assert not is_valid(plant, typed)
    assert is_valid(plant, snapped(plant, typed, 0.01))


@pytest.mark.parametrize("seed", range(6))
def test_a_drawn_way_is_as_long_as_the_distance(seed, tmp_path):
    content = ruled_hall(seed, tmp_path)
    content["floor"] |= {"access": 2, "metric": "aisles"}
    content["floor"].setdefault("aisles", [{"from": [0, 9], "to": [30, 9], "width": 2}])
    content.pop("existing_layout", None)
    plant = ddflp.read(written(tmp_path, content), quiet=True)
    layout = ddflp.solve(plant, **QUICK).layouts[0]
    ways = plant.hall_rules.ways(layout)
    for a, b in itertools.permutations(range(plant.duplicates), 2):
        length = abs(np.diff(ways.route(a, b), axis=0)).sum()
        assert length == pytest.approx(plant.between(layout)[a, b], abs=1e-4)


def test_one_seed_gives_one_plan_with_driveways(tmp_path, monkeypatch):
    _, plant = read(1, tmp_path)
    assert plant.floor.access
    first = ddflp.solve(plant, **QUICK)
    monkeypatch.setenv("DDFLP_PORTABLE", "1")
    assert (ddflp.solve(plant, threads=2, **QUICK).layouts == first.layouts).all()


@pytest.mark.parametrize("engine", ["native", "salabim"])
def test_simulated_loads_follow_the_driveways(engine, tmp_path):
    """The wall closes B's near aisle, so each load goes round: 3 + 16 + 10 + 16 + 7."""
    lines = ((0, 5), (20, 5)), ((20, 5), (20, 15)), ((0, 15), (20, 15))
    size = {"width": 2, "depth": 2, "process_time": 1}
    content = {
        "floor": {
            "width": 21,
            "depth": 16,
            "access": 2,
            "aisles": [{"from": list(a), "to": list(b), "width": 2} for a, b in lines],
            "obstacles": [
                {"name": "Wall", "x": 0, "y": 6, "width": 19, "depth": 0.5},
                {"name": "Pit", "x": 9, "y": 6.5, "width": 1, "depth": 7},
                {"name": "Pit", "x": 9, "y": 0, "width": 1, "depth": 4},
            ],
        },
        "departments": [{"name": "A", **size}, {"name": "B", **size}],
        "products": [{"name": "P", "route": ["A", "B"], "demand": [200]}],
        "existing_layout": {"A": {"x": 3, "y": 1}, "B": {"x": 3, "y": 7}},
        "period_length": 10_000,
        "transporters": {"speed": 100},
    }
    plant = ddflp.read(written(tmp_path, content), quiet=True)
    plan = ddflp.evaluate(plant)
    assert plan.cost.full_travel == 200 * 52
    runs = ddflp.simulate(plant, plan, replications=3, engine=engine)
    assert runs["full_travel"].mean() == pytest.approx(200 * 52, rel=0.02)
