from pathlib import Path

import pytest

import ddflp_core as ddflp
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("duplicates", "names"),
    [
        ({"Saw": 1, "Mill": 2}, ["Saw", "Mill #1", "Mill #2"]),
        ({"Mill": 2, "Mill #3": 1}, ["Mill #1", "Mill #2", "Mill #3"]),
        ({"Mill": 2, "Mill #1": 1}, ["Mill ##1", "Mill ##2", "Mill #1"]),
        ({"MILL  #2": 1, "Mill": 2}, ["MILL  #2", "Mill ##1", "Mill ##2"]),
        ({"M": 2, "M #1": 1, "M ##2": 1}, ["M ###1", "M ###2", "M #1", "M ##2"]),
        ({"M": 2, "M #1": 2}, ["M ##1", "M ##2", "M #1 #1", "M #1 #2"]),
    ],
)
def test_a_duplicate_is_named_unlike_any_other_and_any_department(duplicates, names):
    departments = tuple(Department(name, count) for name, count in duplicates.items())
    plant = Plant(Floor.from_grid(Grid(3, 2)), departments)
    assert [plant.duplicate_name(index) for index in range(plant.duplicates)] == names


def test_a_plant_with_a_department_named_like_a_duplicate_is_solved():
    plant = ddflp.read(CASES / "09-name-like-a-duplicate/plant.yaml")
    assert len(set(plant.duplicate_names)) == 4
    assert ddflp.solve(plant).cost.total == pytest.approx(10 * 2)
