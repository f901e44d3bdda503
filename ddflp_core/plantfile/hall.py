"""A plant file's hall, its departments' sizes, and the rectangles that they stand on."""

import math
from typing import Any

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.hall import Hall, Obstacle, gaps
from ddflp_core.model.limits import check_limit
from ddflp_core.model.shapes import SLACK, Area, Footprint, Rectangle, Shape
from ddflp_core.parsing.schema import validate
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.keys import AisleKeys, DepartmentKeys, FloorKeys, ObstacleKeys, PlaceKeys

HALL_KEYS = {"width", "depth", "clearance", "aisles", "obstacles"}


def read_hall(keys: FloorKeys, context: Context) -> Hall:
    if not (keys.width and keys.depth):
        raise context.refuse("a hall needs both `width` and `depth`", "floor")
    if others := sorted(keys.model_fields_set - HALL_KEYS - {"metric"}):
        raise context.refuse("is for a floor of locations, but this is a hall", "floor", others[0])
    if keys.metric == "aisles" and not keys.aisles:
        raise context.refuse("needs `aisles`", "floor", "metric")
    with located(context.place("floor")):
        check_limit("aisles", len(keys.aisles))
        check_limit("obstacles", len(keys.obstacles))
    aisles = []
    for index, aisle in enumerate(keys.aisles):
        with located(context.place("floor", "aisles", index)):
            aisles.append(_aisle(aisle, keys.width, keys.depth))
    obstacles = []
    for index, obstacle in enumerate(keys.obstacles):
        with located(context.place("floor", "obstacles", index)):
            obstacles.append(_obstacle(obstacle, keys.width, keys.depth))
    hall = Hall(
        keys.width,
        keys.depth,
        keys.clearance,
        keys.metric or ("aisles" if aisles else "rectilinear"),
        tuple(aisles),
        tuple(obstacles),
    )
    if hall.metric == "aisles" and (apart := hall.graph.cut_off()):
        cause = "does not connect with the first aisle; aisles meet where their centre lines do"
        raise context.refuse(cause, "floor", "aisles", apart[0])
    _warn_of_blocked_aisles(hall, context)
    return hall


def _warn_of_blocked_aisles(hall: Hall, context: Context) -> None:
    for index, aisle in enumerate(hall.aisles if hall.metric == "aisles" else ()):
        line = np.array([(*aisle.low, *np.subtract(aisle.high, aisle.low))])
        apart = gaps(line, hall.closed[: len(hall.obstacles)])[0].max(axis=1)
        if len(crossed := np.flatnonzero(apart < -hall.slack)):
            name = hall.obstacles[crossed[0]].name
            warning = f"its centre line runs through {name!r}, as its travel will"
            context.warn(
                context.place("floor", "aisles", index), f"{warning}; end it there if it is blocked"
            )


def _aisle(keys: AisleKeys, width: float, depth: float) -> Aisle:
    (x, y), (right, bottom) = sorted([keys.start, keys.to])
    if (x == right) == (y == bottom):
        raise InputError("must run along x or along y, between two different points")
    if right > width or bottom > depth:
        raise InputError(f"leaves the hall, which is {width:g} × {depth:g}")
    return Aisle((x, y), (right, bottom), keys.width)


def _obstacle(keys: ObstacleKeys, width: float, depth: float) -> Obstacle:
    if not (-keys.width < keys.x < width and -keys.depth < keys.y < depth):
        raise InputError(f"{keys.name!r} lies outside the hall")
    return Obstacle(keys.name, (keys.x, keys.y, keys.width, keys.depth))


def shape_of(keys: DepartmentKeys, place: str) -> Shape:
    """The department's footprint, or its area and the limits of its shape."""
    name = f"{place}: {keys.name!r}"
    if keys.width and keys.depth:
        if keys.area and abs(keys.width * keys.depth / keys.area - 1) > 0.01:
            raise InputError(
                f"{name} has an area that is not its width × depth; give one or the other"
            )
        if keys.max_aspect or keys.min_side:
            raise InputError(f"{name} has a width and depth, so it takes no limit of shape")
        return Footprint(keys.width, keys.depth, keys.turns)
    if not keys.area or keys.width or keys.depth:
        raise InputError(
            f"{name} needs a size in a hall: `width` and `depth`, or `area`. "
            "In a table, name a heading that was not used, as in `columns: {depth: Height}`"
        )
    if (keys.min_side or 0) ** 2 > keys.area * (1 + SLACK):
        raise InputError(
            f"{name} cannot have sides of {keys.min_side:g} with an area of {keys.area:g}"
        )
    aspect = keys.max_aspect or (math.inf if keys.min_side else 4.0)
    if aspect == math.inf and not keys.min_side:
        raise InputError(f"{name} needs a `min_side` if its aspect has no limit")
    return Area(keys.area, aspect, keys.min_side or 0.0)


def rectangle(shape: Shape | None, given: Any, place: str, hall: Hall | None = None) -> Rectangle:
    """The rectangle that a plant file gives.

    With `hall`, an area that is given only a corner takes the squarest shape that fits there.
    """
    keys = validate(PlaceKeys, given, lambda _: place)
    if keys.width and keys.depth:
        return keys.x, keys.y, keys.width, keys.depth
    if isinstance(shape, Area) and (keys.width or keys.depth):
        width = keys.width or shape.area / (keys.depth or 1)
        return keys.x, keys.y, width, keys.depth or shape.area / width
    if shape is None or (isinstance(shape, Area) and not hall):
        raise InputError(f"{place}: needs a `width` or `depth` too, since its shape may vary")
    options = [
        (keys.x, keys.y, width, depth)
        for width, depth in shape.sizes()
        if keys.width in (None, width) and keys.depth in (None, depth)
    ]
    if not options:
        raise InputError(f"{place}: is not a side of {shape}")
    return next((option for option in options if hall and _is_free(hall, option)), options[0])


def _is_free(hall: Hall, place: Rectangle) -> bool:
    x, y, width, depth = place
    inside = x + width <= hall.width + hall.slack and y + depth <= hall.depth + hall.slack
    return inside and bool((gaps(np.array([place]), hall.closed).max(axis=2) >= -hall.slack).all())
