"""A plan that breaks one constraint is refused for that constraint."""

from dataclasses import replace

import numpy as np
import pytest

from ddflp_core.errors import InputError
from ddflp_core.model.checks import check_plan
from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.identity import plant_identity
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Department, Plant, Product, Transporters

A, B = Department("A", process_time=1), Department("B", 2, process_time=1)
PLANT = Plant(Floor.from_grid(Grid(4, 1)), (A, B), (Product("P", (0, 1, 0), (10,)),))
EVEN = [10, 5, 5, 5, 5]  # into A, from A to each B, and from each B back


def check(plant, volumes, layout=(0, 1, 2)):
    layouts, volumes = np.array([layout]), np.array([volumes], float)
    check_plan(plant, Plan(layouts, volumes, evaluate(plant, layouts, volumes)))


@pytest.mark.parametrize(
    ("volumes", "message"),
    [
        ([8, 4, 4, 4, 4], "demand is not met"),
        ([10, 5, 4, 5, 4], "not conserved at step 1"),
        ([10, 5, 5, 6, 4], "not conserved at step 2"),
        ([10, 4.9, 5.1, 4.9, 5.1], "'B #2' is over capacity"),
    ],
)
def test_infeasible_flows_are_refused(volumes, message):
    check(PLANT, EVEN)
    with pytest.raises(InputError, match=message):
        check(PLANT, volumes)


def test_an_immovable_department_may_not_move():
    departments = replace(A, relocation_cost=np.inf), B
    plant = replace(PLANT, departments=departments, existing_layout=(0, 1, 2))
    check(plant, EVEN, layout=(0, 3, 2))
    with pytest.raises(InputError, match="'A' cannot move"):
        check(plant, EVEN, layout=(3, 1, 2))


@pytest.mark.parametrize(
    "change",
    [
        {"departments": (replace(A, **{key: 2}), B)}
        for key in ("relocation_cost", "machines", "process_time", "capacity", "variability")
    ]
    + [
        {"floor": Floor.from_grid(Grid(2, 2))},
        {"products": (Product("P", (0, 1, 0), (11,)),)},
        {"transporters": Transporters(speed=2)},
        {"existing_layout": (0, 1, 2)},
        {"period_length": 99},
        {"empty_travel": False},
        {"cost_per_distance": 2},
    ],
)
def test_the_fingerprint_follows_every_number_and_no_name(change):
    renamed = replace(PLANT, name="Other", departments=(replace(A, name="Saw"), B))
    assert plant_identity(renamed) == plant_identity(PLANT)
    assert plant_identity(replace(PLANT, **change)) != plant_identity(PLANT)
