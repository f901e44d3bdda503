import os
import signal
from dataclasses import replace

import numpy as np
import pytest
from support import SHARED, brute_force, needs_shared, random_charts, random_routes

import ddflp_core as ddflp
from ddflp_core.model.checks import check_plan
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.options import SolveOptions
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.symmetry import symmetries

THESIS = ["sa", "sa2", "salab", "salab-1", "salab-2", "dsalab"]
OPTIMA = {"rosenblatt": 71_187, "bc05": 105_628, "bc07": 106_439}


def constrained(seed):
    """Four departments on a floor with a spare and a blocked cell; one is fixed, one immovable."""
    plant = random_charts(seed, 4, 2)
    a, b, *rest = plant.departments
    return replace(
        plant,
        floor=replace(Floor.from_grid(Grid(3, 2)), blocked=frozenset({4})),
        departments=(replace(a, fixed=(2,)), replace(b, relocation_cost=np.inf), *rest),
        existing_layout=(2, 0, 1, 5) if seed % 2 else None,
        empty_travel=True,
    )


@pytest.mark.parametrize(
    "plant", [random_charts(0, 4, 2), random_charts(1, 3, 4), *map(constrained, range(4))]
)
def test_exact_and_auto_equal_brute_force(plant):
    optimum = brute_force(plant)
    for method in "exact", "auto":
        assert ddflp.solve(plant, method).cost.total == pytest.approx(optimum)


@pytest.mark.parametrize("method", THESIS)
def test_thesis_methods_keep_the_constraints_and_near_the_optimum(method):
    for plant in constrained(1), random_charts(2, 6, 10):
        plan = ddflp.solve(plant, method, moves=600_000, moves_per_level=300)
        check_plan(plant, plan)
        assert 1 - 1e-9 <= plan.cost.total / ddflp.solve(plant, "exact").cost.total < 1.02


def test_exact_refuses_what_it_cannot_do():
    with pytest.raises(ddflp.InputError, match="5,040 layouts"):
        ddflp.solve(random_charts(0, 8), "exact")


@needs_shared
@pytest.mark.parametrize("method", ["salab", "exact", "auto"])
@pytest.mark.parametrize("name", OPTIMA)
def test_known_optima(name, method):
    plant = ddflp.read(SHARED / f"instances/dflp/{name}.dflp")
    assert ddflp.solve(plant, method).cost.total == OPTIMA[name]


@pytest.mark.parametrize("plant", [random_charts(0, 14, 3), random_routes(4)])
def test_threads_do_not_change_the_plan(plant):
    one, three = (ddflp.solve(plant, moves=3_000_000, threads=threads) for threads in (1, 3))
    assert (one.layouts == three.layouts).all()
    assert (one.volumes == three.volumes).all()


def interrupt(_):
    os.kill(os.getpid(), signal.SIGINT)


@pytest.mark.parametrize("plant", [random_charts(0, 14, 3), random_routes(4)])
def test_ctrl_c_returns_the_best_so_far(plant):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        plan = ddflp.solve(plant, seconds=10_000, progress=interrupt)
        with pytest.raises(KeyboardInterrupt):
            ddflp.solve(plant, "salab", moves=10**14, progress=interrupt)
    finally:
        signal.signal(signal.SIGINT, previous)
    check_plan(plant, plan)
    assert plan.interrupted


@pytest.mark.parametrize(("columns", "rows", "count"), [(3, 2, 4), (3, 3, 8), (6, 5, 4)])
def test_a_grid_has_its_mirror_images(columns, rows, count):
    plant = replace(random_charts(0, 4), floor=Floor.from_grid(Grid(columns, rows)))
    assert len(symmetries(Assignment(plant, SolveOptions()))) == count
