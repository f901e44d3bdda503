"""The warning that the time ran out before the search began is given then, and only then."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ddflp_core as ddflp
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department, Plant
from ddflp_core.model.shapes import Footprint
from ddflp_core.report.summary import summary

CASES = Path(__file__).parent / "cases"
WARNING = "the time ran out"
NO_TIME = {"seconds": 1e-9}
LINE = Floor.from_grid(Grid(3, 1))
SQUARES = [(x, 0, 1, 1) for x in range(3)]


def three(floor, a=None, b=None, existing=None):
    """A, B and C on that floor. `a` and `b` are further options of the first two."""
    options = zip("ABC", (a or {}, b or {}, {}), strict=True)
    departments = tuple(Department(name, shape=Footprint(1, 1), **more) for name, more in options)
    return Plant(floor, departments, charts=np.ones((1, 3, 3)), existing_layout=existing)


def warns(plant, **options):
    return WARNING in summary(plant, ddflp.solve(plant, **options))


def test_the_only_layout_is_given_without_a_warning(ddflp):
    plant = CASES / "17-false-time-warning/plant.yaml"
    solved = ddflp("solve", plant, "--seconds", 1, "--out", "plan.json")
    assert "120.00" in solved
    assert WARNING not in solved + ddflp("evaluate", plant, "plan.json")


@pytest.mark.parametrize("budget", [{}, {"moves": 10}, NO_TIME])
@pytest.mark.parametrize(
    "plant",
    [
        three(LINE, {"fixed": (0,)}, {"fixed": (1,)}),
        three(LINE, {"fixed": (0,)}, {"relocation_cost": np.inf}, existing=(0, 1, 2)),
        three(
            replace(Floor.from_grid(Grid(2, 2)), blocked=frozenset({3})),
            {"fixed": (0,)},
            {"fixed": (1,)},
        ),
    ],
    ids=["fixed", "immovable", "blocked"],
)
def test_no_warning_if_one_location_is_left(plant, budget):
    assert not warns(plant, **budget)


@pytest.mark.parametrize("moves", [1, 999])
def test_no_warning_in_a_hall_under_a_small_budget_of_moves(moves):
    assert not warns(three(Hall(9, 9), existing=tuple(SQUARES)), moves=moves)


@pytest.mark.parametrize("budget", [{}, {"moves": 10}])
def test_no_warning_if_one_place_is_left_in_a_hall(budget):
    fixed = [{"fixed": (square,)} for square in SQUARES[:2]]
    assert not warns(three(Hall(3, 1), *fixed, existing=tuple(SQUARES)), **budget)


@pytest.mark.parametrize("plant", [three(LINE), three(Hall(9, 9), existing=tuple(SQUARES))])
def test_a_warning_if_the_time_did_run_out(plant):
    assert warns(plant, **NO_TIME)
