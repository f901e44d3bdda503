"""A plant file's hall, its departments' sizes, and the rectangles that they stand on."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.model.aisle_faults import near_misses
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.hall import Hall, Region
from ddflp_core.model.limits import check_limit
from ddflp_core.model.rectangles import gaps
from ddflp_core.model.shapes import SLACK, Area, Footprint, Rectangle, Shape
from ddflp_core.parsing.schema import validate
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.keys import AisleKeys, DepartmentKeys, FloorKeys, ObstacleKeys, PlaceKeys

Part = TypeVar("Part")
HALL_KEYS = {"width", "depth", "clearance", "aisles", "obstacles"}
HALL_KEYS |= {"zones", "access", "wall_clearance", "tolerate_existing"}


def read_hall(keys: FloorKeys, context: Context) -> Hall:
    """The hall of the plant file's `floor`."""
    if not (keys.width and keys.depth):
        given = sorted(keys.model_fields_set & HALL_KEYS)[0]
        raise context.refuse(
            f"`{given}` is for a hall, which needs both `width` and `depth`", "floor"
        )
    _check_keys_agree(keys, context)

    def parts(key: str, build: Callable[[Any, float, float], Part]) -> tuple[Part, ...]:
        with located(context.place("floor")):
            check_limit(key, len(listed := getattr(keys, key) or []))
        built = []
        for index, given in enumerate(listed):
            with located(context.place("floor", key, index)):
                built.append(build(given, keys.width or 0, keys.depth or 0))
        return tuple(built)

    hall = Hall(
        keys.width,
        keys.depth,
        keys.clearance,
        keys.metric or ("aisles" if keys.aisles != [] else "rectilinear"),
        parts("aisles", _aisle),
        parts("obstacles", _region),
        parts("zones", _region),
        keys.access,
        keys.wall_clearance,
        keys.tolerate_existing,
        draws_aisles=keys.aisles is None,
    )
    if hall.metric == "aisles" and hall.aisles and (apart := hall.graph.cut_off()):
        cause = "does not connect with the first aisle; one must cross another, or end on its strip"
        hints = [f". Aisle {index + 1} {fault}" for index, fault in near_misses(hall)]
        raise context.refuse(cause + "".join(hints[:1]), "floor", "aisles", apart[0])
    return hall


def _check_keys_agree(keys: FloorKeys, context: Context) -> None:
    if others := sorted(keys.model_fields_set - HALL_KEYS - {"metric"}):
        raise context.refuse("is for a floor of locations, but this is a hall", "floor", others[0])
    if keys.metric == "aisles" and keys.aisles == []:
        raise context.refuse("needs `aisles`", "floor", "metric")
    if keys.access and keys.aisles == []:
        raise context.refuse("needs `aisles`, to which the driveways lead", "floor", "access")
    if keys.aisles is None and not keys.access:
        raise context.refuse("`auto` needs `access`, the width of the aisles", "floor", "aisles")
    if keys.access and keys.metric not in (None, "aisles"):
        cause = (
            f"has distance measured along driveways and aisles; leave out `metric: {keys.metric}`"
        )
        raise context.refuse(cause, "floor", "access")


def _aisle(keys: AisleKeys, width: float, depth: float) -> Aisle:
    aisle = Aisle.between(keys.start, keys.to, keys.width)
    if aisle.high[0] > width or aisle.high[1] > depth:
        raise InputError(f"leaves the hall, which is {width:g} × {depth:g}")
    return aisle


def _region(keys: ObstacleKeys, width: float, depth: float) -> Region:
    if not (-keys.width < keys.x < width and -keys.depth < keys.y < depth):
        raise InputError(f"{keys.name!r} lies outside the hall")
    return Region(keys.name, (keys.x, keys.y, keys.width, keys.depth))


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
    return inside and bool((gaps(np.array([place]), hall.closed) >= -hall.slack).all())
