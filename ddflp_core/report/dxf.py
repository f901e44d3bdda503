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

UNITS = {"in": 1, "ft": 2, "feet": 2, "mm": 4, "cm": 5, "m": 6, "metres": 6, "meters": 6, "yd": 10}
WHITE, GREY, BLUE, GREEN = 7, 8, 5, 3  # CAD's colour numbers


def write_dxf(path: Path, plant: Plant, plan: Plan) -> None:
    """Only the first period's layer is switched on, since the layouts lie over each other."""
    drawing, floor = drawing_of(plant.floor), plant.floor
    if not drawing.to_scale:
        raise InputError("--dxf needs a grid, coordinates or a hall; a distance table has no map")
    document = ezdxf.new("R2010", units=UNITS.get(plant.units.distance.casefold(), 0))
    space, mirror = document.modelspace(), 2 * drawing.origin[1] + drawing.size[1]

    def layer(name: str, colour: int, shapes: list[tuple[str, Any]], shown: bool = True) -> None:
        own = document.layers.add(name, color=colour)
        if not shown:
            own.off()
        for text, (x, y, width, depth) in shapes:
            _draw(space, name, text, np.array([x, mirror - y - depth, width, depth]))

    layer("Walls", WHITE, [("", (*drawing.origin, *drawing.size))])
    if isinstance(floor, Hall):
        layer("Aisles", GREEN, [("", aisle.rectangle) for aisle in floor.aisles])
        layer("Obstacles", GREY, [(own.name, own.rectangle) for own in floor.obstacles])
    else:
        cells = drawing.rectangles(np.arange(floor.size))
        layer("Locations", GREY, [("", cell) for cell in cells])
        layer("Obstacles", WHITE, [("Blocked", cells[index]) for index in sorted(floor.blocked)])
    names = list(map(plant.duplicate_name, range(plant.duplicates)))
    if plant.existing_layout is not None:
        today = drawing.rectangles(np.array(plant.existing_layout))
        layer("Existing", GREY, list(zip(names, today, strict=True)), shown=False)
    for period, layout in enumerate(plan.layouts):
        name, own = f"Period {period + 1}", "" if plan.pooled else plant.period_name(period)
        name += "" if own in ("", name) else " " + re.sub(r"[^\w .-]", "_", own)[:60]
        layer(
            name, BLUE, list(zip(names, drawing.rectangles(layout), strict=True)), shown=not period
        )
    with replacing(path) as scratch:
        document.saveas(scratch)


def _draw(space: Any, layer: str, text: str, place: Floats) -> None:
    x, y, width, depth = place.tolist()
    corners = (x, y), (x + width, y), (x + width, y + depth), (x, y + depth)
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    if text:
        height = min(depth / 4, width / len(text))
        plain = text.replace("^", "^ ").replace("%%", "%%%%%%")  # CAD's control codes
        label = space.add_text(plain, height=height, dxfattribs={"layer": layer})
        label.set_placement((x + width / 2, y + depth / 2), align=TextEntityAlignment.MIDDLE_CENTER)
