"""The drawing for CAD, read back by ezdxf."""

import ezdxf
import numpy as np
import pytest
from halls import random_hall, written

import ddflp_core as ddflp
from ddflp_core.report.dxf import write_dxf

CRANE = {"name": "Crane", "x": 2, "y": 3, "width": 20, "depth": 5}


def drawn(folder, unit="m"):
    content = random_hall(3, "aisles") | {"units": {"distance": unit} if unit else {}}
    content["floor"] |= {"access": 2, "zones": [CRANE]}
    plant = ddflp.read(written(folder, content), quiet=True)
    write_dxf(folder / "hall.dxf", plant, plan := ddflp.solve(plant, moves=1e6))
    return plant, plan, ezdxf.readfile(folder / "hall.dxf")


def rectangles(drawing, layer):
    """As the plant has them, with y downward."""
    shapes = drawing.modelspace().query(f'LWPOLYLINE[layer=="{layer}"]')
    corners = [(*shape.get_points("xy")[3], *shape.get_points("xy")[1]) for shape in shapes]
    return [(x, 30 - top, right - x, top - bottom) for x, top, right, bottom in corners]


def test_the_drawing_is_to_scale(tmp_path):
    _, plan, drawing = drawn(tmp_path)
    assert not drawing.audit().has_errors
    assert rectangles(drawing, "Walls") == [(0, 0, 40, 30)]
    assert rectangles(drawing, "Zones") == [(2, 3, 20, 5)]
    assert [len(rectangles(drawing, layer)) for layer in ("Aisles", "Obstacles")] == [5, 1]
    assert np.array(rectangles(drawing, "Period 1")) == pytest.approx(plan.layouts[0], abs=1e-5)
    assert (drawing.header["$EXTMIN"], drawing.header["$EXTMAX"]) == ((0, 0, 0), (40, 30, 0))
    assert drawing.viewports.get("*Active")[0].dxf.center == (20, 15)


def test_building_on_all_but_the_drawn_driveways_lengthens_no_trip(tmp_path):
    plant, plan, drawing = drawn(tmp_path)
    strips, ways = (
        np.array(rectangles(drawing, "Driveways 1")),
        plant.hall_rules.ways(plan.layouts[0]),
    )
    is_drawn = plant.floor.same(ways.clear.strips, strips).any(axis=1)
    assert 0 < len(strips) <= is_drawn.sum() < (ways.clear.lengths > 0).sum()
    kept = ways.clear.where(is_drawn | (ways.clear.lengths == 0))
    fewer = type(ways)(plant.floor, plan.layouts[0], kept, ways.by_nearest)
    trips = plant.network.trips(plan.volumes[0])
    assert (trips * fewer.between).sum() == pytest.approx((trips * ways.between).sum())


@pytest.mark.parametrize(
    ("unit", "code", "is_metric"),
    [
        ("Meter", 6, 1),
        ("millimetres", 4, 1),
        ("dm", 14, 1),
        ("inch", 1, 0),
        ("foot", 2, 0),
        ("", 0, 1),
    ],
)
def test_the_drawing_states_its_unit(unit, code, is_metric, tmp_path):
    header = drawn(tmp_path, unit)[2].header
    assert (header["$INSUNITS"], header["$MEASUREMENT"]) == (code, is_metric)
