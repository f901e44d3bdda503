"""A plan as a CAD drawing, to scale. CAD's y runs upward, so the floor's top edge is y = depth."""

import re
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment

from ddflp_core.errors import InputError
from ddflp_core.files.atomic import replacing
from ddflp_core.model.arrays import Floats
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.drawing import drawing_of

# CAD's code for each unit of distance. 0 is for none.
UNITS = {"in": 1, "ft": 2, "feet": 2, "mm": 4, "cm": 5, "m": 6, "metres": 6, "meters": 6, "yd": 10}
WHITE, GREY, BLUE, GREEN = 7, 8, 5, 3  # CAD's colour numbers
LONGEST_PERIOD_NAME = 60  # characters, within a layer's name
Shape = tuple[str, Any]  # a label, and a rectangle as x, y, width and depth


def write_dxf(path: Path, plant: Plant, plan: Plan) -> None:
    """Write the floor, with a layer for the existing layout and one for each period's.

    Only the first period's is switched on, since the layouts lie over each other.
    """
    drawing, floor = drawing_of(plant.floor), plant.floor
    if not drawing.to_scale:
        raise InputError("--dxf needs a grid, coordinates or a hall; a distance table has no map")
    document = ezdxf.new("R2010", units=UNITS.get(plant.units.distance.casefold(), 0))
    space, mirror = document.modelspace(), 2 * drawing.origin[1] + drawing.size[1]

    def layer(name: str, colour: int, shapes: list[Shape], shown: bool = True) -> None:
        added = document.layers.add(name, color=colour)
        if not shown:
            added.off()
        for text, (x, y, width, depth) in shapes:
            _draw(space, name, text, np.array([x, mirror - y - depth, width, depth]))

    layer("Walls", WHITE, [("", (*drawing.origin, *drawing.size))])
    if isinstance(floor, Hall):
        layer("Aisles", GREEN, [("", aisle.rectangle) for aisle in floor.aisles])
        layer("Obstacles", GREY, [(each.name, each.rectangle) for each in floor.obstacles])
    else:
        cells = drawing.rectangles(np.arange(floor.size))
        layer("Locations", GREY, [("", cell) for cell in cells])
        layer("Obstacles", WHITE, [("Blocked", cells[index]) for index in sorted(floor.blocked)])
    names = list(map(plant.duplicate_name, range(plant.duplicates)))
    if plant.existing_layout is not None:
        today = drawing.rectangles(np.array(plant.existing_layout))
        layer("Existing", GREY, list(zip(names, today, strict=True)), shown=False)
    for period, layout in enumerate(plan.layouts):
        shapes = list(zip(names, drawing.rectangles(layout), strict=True))
        layer(_layer_name(plant, plan, period), BLUE, shapes, shown=period == 0)
    with replacing(path) as scratch:
        document.saveas(scratch)


def _layer_name(plant: Plant, plan: Plan, period: int) -> str:
    """Return a name such as "Period 1 2027", of characters that CAD allows in a layer's."""
    numbered, name = f"Period {period + 1}", plant.period_name(period)
    if plan.pooled or name in ("", numbered):
        return numbered
    return numbered + " " + re.sub(r"[^\w .-]", "_", name)[:LONGEST_PERIOD_NAME]


def _draw(space: Any, layer: str, text: str, place: Floats) -> None:
    """Add a rectangle to the layer, with any text in its middle."""
    x, y, width, depth = place.tolist()
    corners = (x, y), (x + width, y), (x + width, y + depth), (x, y + depth)
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    if text:
        height = min(depth / 4, width / len(text))
        plain = text.replace("^", "^ ").replace("%%", "%%%%%%")  # CAD's control codes
        label = space.add_text(plain, height=height, dxfattribs={"layer": layer})
        label.set_placement((x + width / 2, y + depth / 2), align=TextEntityAlignment.MIDDLE_CENTER)
