import numpy as np
import pytest

from ddflp_core.model.aisles import Aisle
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.department import Department
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant
from ddflp_core.model.shapes import Area


@pytest.mark.parametrize(("gap", "faults"), [(1, 0), (0.99, 1), (-0.5, 1)])
def test_the_whole_clearance_is_needed(gap, faults):
    layout = np.array([(0, 0, 2, 2), (2 + gap, 0, 2, 2)], float)
    plant = Plant(Hall(9, 9, clearance=1), (Department("A", 2),))
    assert len(list(broken_rules(plant, layout))) == faults


@pytest.mark.parametrize(("departments", "moved"), [((0, 0), False), ((0, 1), True)])
def test_only_duplicates_of_one_department_trade_rectangles_for_free(departments, moved):
    before = np.array([(0, 0, 2, 2), (5, 0, 2, 2)], float)
    assert Hall(9, 9).moved(before, before[::-1], np.array(departments)).tolist() == [moved] * 2


def test_distance_along_aisles_is_both_stubs_and_the_way_between():
    hall = Hall(20, 20, metric="aisles", aisles=(Aisle((0, 5), (15, 5)), Aisle((15, 5), (15, 20))))
    layout = np.array([(1, 1, 2, 2), (16, 11, 2, 2)], float)  # centres (2, 2) and (17, 12)
    assert hall.between(layout).tolist() == [[0, 3 + 13 + 7 + 2], [25, 0]]


@pytest.mark.parametrize(
    ("shape", "size", "allowed"),
    [
        (Area(16), (8, 2), True),
        (Area(16), (4, 5), False),
        (Area(16, max_aspect=3), (8, 2), False),
        (Area(16, min_side=3), (2, 8), False),
    ],
)
def test_an_area_keeps_its_size_and_its_limits(shape, size, allowed):
    assert shape.allows(*size) == allowed
