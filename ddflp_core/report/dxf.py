"""A plan as a CAD drawing, to scale. CAD's y runs upward, so the floor's top edge is y = depth."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import numpy as np
from ezdxf import bbox, zoom
from ezdxf.enums import InsertUnits, TextEntityAlignment

from ddflp_core.errors import InputError
from ddflp_core.files.atomic import replacing
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.plantfile.units import length_unit
from ddflp_core.report.drawing import Drawing, drawing_of, driveways_in_use

# CAD's unit for each that a plant file's tables know, and for some more.
UNITS = {
    "mm": InsertUnits.Millimeters,
    "cm": InsertUnits.Centimeters,
    "m": InsertUnits.Meters,
    "km": InsertUnits.Kilometers,
    "in": InsertUnits.Inches,
    "ft": InsertUnits.Feet,
    "yd": InsertUnits.Yards,
    "dm": InsertUnits.Decimeters,
    "mi": InsertUnits.Miles,
}
IMPERIAL = "in", "ft", "yd", "mi"
WHITE, GREY, BLUE, GREEN, CYAN, MAGENTA = 7, 8, 5, 3, 4, 6  # CAD's colour numbers
LONGEST_PERIOD_NAME = 60  # characters, within a layer's name
DECIMALS = 9  # of a corner, which is a sum and so has rounding noise
VIEW_MARGIN = 1.1  # times the extents, for the view in which the drawing opens
Shape = tuple[str, Any]  # a label, and a rectangle as x, y, width and depth


class Layer(NamedTuple):
    """A layer of the drawing. With `labels_corners`, its texts leave the middles to others."""

    name: str
    colour: int
    shapes: list[Shape]
    shown: bool = True
    labels_corners: bool = False


def write_dxf(path: Path, plant: Plant, plan: Plan) -> None:
    """Write the floor, with layers for the existing layout and for each period's.

    Only the first period's are switched on, since the layouts lie over each other.
    """
    drawing = drawing_of(plant.floor)
    if not drawing.to_scale:
        raise InputError("--dxf needs a grid, coordinates or a hall; a distance table has no map")
    unit = length_unit(plant.units.distance) or plant.units.distance.casefold()
    document = ezdxf.new("R2010", units=UNITS.get(unit, InsertUnits.Unitless))
    document.header["$MEASUREMENT"] = int(unit not in IMPERIAL)
    space, mirror = document.modelspace(), 2 * drawing.origin[1] + drawing.size[1]
    for layer in [*_floor_layers(plant.floor, drawing), *_layout_layers(plant, plan, drawing)]:
        added = document.layers.add(layer.name, color=layer.colour)
        if not layer.shown:
            added.off()
        for text, (x, y, width, depth) in layer.shapes:
            _draw(space, layer, text, np.array([x, mirror - y - depth, width, depth]))
    for aisle in plant.floor.aisles if isinstance(plant.floor, Hall) else ():
        start, end = ((x, mirror - y) for x, y in (aisle.low, aisle.high))
        space.add_line(start, end, dxfattribs={"layer": "Aisles"})
    extents = bbox.extents(space.query("LWPOLYLINE"), fast=True)
    space.reset_extents(extents.extmin, extents.extmax)
    # ezdxf copies the extents into the header only if neither corner is the origin.
    document.header["$EXTMIN"], document.header["$EXTMAX"] = extents.extmin.xyz, extents.extmax.xyz
    space.reset_limits(extents.extmin.vec2, extents.extmax.vec2)
    zoom.center(space, extents.center, VIEW_MARGIN * extents.size)
    with replacing(path) as scratch:
        document.saveas(scratch)


def _floor_layers(floor: Floor | Hall, drawing: Drawing) -> Iterator[Layer]:
    yield Layer("Walls", WHITE, [("", (*drawing.origin, *drawing.size))])
    if isinstance(floor, Hall):
        yield Layer("Aisles", GREEN, [("", aisle.rectangle) for aisle in floor.aisles])
        yield Layer("Obstacles", GREY, [(each.name, each.rectangle) for each in floor.obstacles])
        if zones := [(each.name, each.rectangle) for each in floor.zones]:
            yield Layer("Zones", MAGENTA, zones, labels_corners=True)
    else:
        cells = drawing.rectangles(np.arange(floor.size))
        yield Layer("Locations", GREY, [("", cell) for cell in cells])
        yield Layer("Obstacles", WHITE, [("Blocked", cells[k]) for k in sorted(floor.blocked)])


def _layout_layers(plant: Plant, plan: Plan, drawing: Drawing) -> Iterator[Layer]:
    floor = plant.floor

    def named(layout: Layouts) -> list[Shape]:
        places = floor.rounded(layout) if isinstance(floor, Hall) else drawing.rectangles(layout)
        return [
            (plant.duplicate_name(k), places[k]) for k in np.flatnonzero(standing(layout)).tolist()
        ]

    if plant.existing_layout is not None:
        yield Layer("Existing", GREY, named(plant.today), shown=False)
    for period, layout in enumerate(plan.layouts):
        name = _period_name(plant, plan, period)
        yield Layer(f"Period {name}", BLUE, named(layout), shown=period == 0)
        if isinstance(floor, Hall) and floor.access:
            strips = [("", strip) for strip in floor.rounded(driveways_in_use(plant, plan, period))]
            yield Layer(f"Driveways {name}", CYAN, strips, shown=period == 0)


def _period_name(plant: Plant, plan: Plan, period: int) -> str:
    """Return a number and name such as "1 2027", of characters that CAD allows in a layer's."""
    number, name = str(period + 1), plant.period_name(period)
    if plan.pooled or name in ("", f"Period {number}"):
        return number
    return number + " " + re.sub(r"[^\w .-]", "_", name)[:LONGEST_PERIOD_NAME]


def _draw(space: Any, layer: Layer, text: str, place: Floats) -> None:
    """Add a rectangle to the layer, with any text."""
    x, y, width, depth = place.tolist()
    corners = (x, y), (x + width, y), (x + width, y + depth), (x, y + depth)
    points = (np.round(corners, DECIMALS) + 0).tolist()
    space.add_lwpolyline(points, close=True, dxfattribs={"layer": layer.name})
    if not text:
        return
    height = min(depth / 4, width / len(text))
    at, align = (x + width / 2, y + depth / 2), TextEntityAlignment.MIDDLE_CENTER
    if layer.labels_corners:
        height /= 4
        at, align = (x + height / 2, y + depth - height / 2), TextEntityAlignment.TOP_LEFT
    plain = text.replace("^", "^ ").replace("%%", "%%%%%%")  # CAD's control codes
    label = space.add_text(plain, height=height, dxfattribs={"layer": layer.name})
    label.set_placement(at, align=align)
