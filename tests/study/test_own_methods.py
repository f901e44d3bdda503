"""What the study does with a method's result, and the worked example against brute force."""

import runpy
from dataclasses import replace

import numpy as np
import pytest
from changing_plants import changing_grid
from halls import written
from ruled_halls import stored
from support import ROOT, random_routes

import ddflp_core as ddflp
from ddflp_core.study.stages.custom import run_custom_method

craft = runpy.run_path(ROOT / "examples/research/craft.py")["solve"]


def run(method, plant, solver="highs"):
    return run_custom_method(method, "mine", plant, 5, solver)


@pytest.mark.parametrize("seed", range(4))
def test_pairwise_exchange_finds_the_optimum_of_a_small_plant(seed):
    flows = np.random.default_rng(seed).integers(0, 30, (5, 5)) * (1 - np.eye(5))
    keys = {"floor": {"columns": 3, "rows": 2}, "departments": list("ABCDE"), "empty_travel": False}
    plant = ddflp.make_plant(flows=flows, **keys)
    assert run(craft, plant).cost.total == pytest.approx(ddflp.solve(plant, "exact").cost.total)


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize("seed", range(5))
def test_layouts_in_which_machines_come_and_go_get_the_cheapest_flows(
    seed, solver, tmp_path, checker
):
    file = written(tmp_path, changing_grid(seed) | {"empty_travel": False})
    plant = ddflp.read(file, quiet=True)
    ours = ddflp.solve(plant, moves=50_000, capacity="peak", wip_weight=0)
    plan = run(lambda plant, seed: ours.to_dict()["layouts"], plant, solver)
    assert checker.check(file, stored(tmp_path, plant, plan)) == pytest.approx(plan.cost.parts())
    assert plan.cost.total == pytest.approx(ours.cost.total, rel=1e-5)
    assert plan.capacity == "peak"


def test_a_plan_keeps_its_flows_and_its_capacity_rule():
    plant = random_routes(0)
    ours = ddflp.solve(plant, moves=20_000)
    plan = run(lambda plant, seed: ours, plant)
    assert (plan.method, plan.capacity, plan.cost) == ("mine", "machines", ours.cost)


def test_a_plan_of_an_easier_plant_is_refused():
    def with_free_moves(plant, seed):
        departments = tuple(replace(d, relocation_cost=0.0) for d in plant.departments)
        return ddflp.solve(replace(plant, departments=departments), moves=20_000)

    def with_less_demand(plant, seed):
        keys = plant.to_dict()
        keys["products"][0]["demand"] = [1] * plant.periods
        return ddflp.solve(ddflp.make_plant(**keys), moves=20_000)

    for method in with_free_moves, with_less_demand:
        with pytest.raises(ddflp.InputError):
            run(method, random_routes(0))


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_a_static_layout_is_pooled_as_dsalabs_is(seed):
    plant = random_routes(seed)
    departments = [replace(d, relocation_cost=np.inf) for d in plant.departments]
    plant = replace(plant, departments=tuple(departments))
    ours = ddflp.solve(plant, "dsalab", moves=20_000, capacity="peak")
    plan = run(lambda plant, seed: ours.to_dict()["layouts"][0], plant)
    assert plan.pooled and ours.pooled
    assert plan.cost.full_travel == pytest.approx(ours.cost.full_travel)
