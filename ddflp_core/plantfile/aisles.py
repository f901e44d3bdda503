"""Finds the aisles that are drawn in a way that a vehicle could not follow."""

from collections.abc import Iterator

import numpy as np

from ddflp_core.model.hall import Hall
from ddflp_core.model.rectangles import corners, gaps, spanned
from ddflp_core.model.shapes import figure
from ddflp_core.plantfile.context import Context

JUST_SHORT = 0.02  # of the hall's longer side; a gap below this or an aisle's width may be a slip


def check_aisles(hall: Hall, context: Context) -> None:
    """Refuse aisles that do not connect, and warn of those that are blocked, narrow or short."""
    near_misses = dict(_near_misses(hall))
    if apart := hall.graph.cut_off():
        cause = "does not connect with the first aisle; one must cross another, or end on its strip"
        hints = [f". Aisle {index + 1} {text}" for index, text in near_misses.items()]
        raise context.refuse(cause + "".join(hints[:1]), "floor", "aisles", apart[0])
    for index, warning in sorted([*near_misses.items(), *_bottlenecks(hall)]):
        context.warn(context.place("floor", "aisles", index), warning)


def _near_misses(hall: Hall) -> Iterator[tuple[int, str]]:
    """Each aisle that touches another or ends just short of it, and yet does not lead there."""
    graph, strips = hall.graph, hall.aisle_rectangles
    widths = np.array([aisle.width for aisle in hall.aisles])
    for index, aisle in enumerate(hall.aisles):
        reach = np.maximum(widths, max(aisle.width, JUST_SHORT * max(hall.width, hall.depth)))
        for end, sign in zip(hall.lines[index], (-1, 1), strict=True):
            across = np.roll([0, aisle.width / 2], aisle.axis)
            onward = np.roll([sign * reach.max(), 0], aisle.axis)
            short = gaps(spanned(end - across, end + across)[None], strips)[0]
            is_ahead = gaps(spanned(end - across, end + across + onward)[None], strips)[0]
            near = np.flatnonzero((is_ahead <= hall.slack) & (short < reach - hall.slack))
            joins = graph.join(np.tile(end, (len(near) + 1, 1)), np.append(index, near))
            # Along the aisles and back to the end, against there and back in a straight line.
            detours = graph.between(joins)[0, 1:] - 2 * joins.stubs[1:]
            for other in near[detours > 2 * reach[near]]:
                where = f"at ({figure(end[0])}, {figure(end[1])})"
                if short[other] > hall.slack:
                    fault = f"ends {figure(short[other])} short of aisle {other + 1}, {where}"
                else:
                    fault = f"touches aisle {other + 1} {where}, but does not cross it"
                yield index, f"{fault}, so no load passes there; let their centre lines meet"


def _bottlenecks(hall: Hall) -> Iterator[tuple[int, str]]:
    """Each aisle that runs through an obstacle, or is narrower than the driveways."""
    for index, aisle in enumerate(hall.aisles):
        line = spanned(*hall.lines[index])[None]
        crossed = np.flatnonzero(gaps(line, hall.obstacle_rectangles)[0] < -hall.slack)
        if len(crossed):
            warning = f"its centre line runs through {hall.obstacles[crossed[0]].name!r}"
            yield index, f"{warning}, as its travel will; end it there if it is blocked"
        elif hall.access and (width := _clear_width(hall, index)) < hall.access - hall.slack:
            beside = "" if width == aisle.width else " beside a wall or an obstacle"
            warning = f"is {figure(width)} wide{beside}, but `access` is {hall.access:g}"
            yield index, f"{warning}; a vehicle that needs such driveways cannot use this aisle"


def _clear_width(hall: Hall, index: int) -> float:
    """The aisle's width where the walls and any one obstacle leave least of it."""
    strip, across = hall.aisle_rectangles[index], 1 - hall.aisles[index].axis
    low, high = (corner[across].clip(0, hall.walls[0, 2 + across]) for corner in corners(strip))
    inside = hall.obstacle_rectangles[gaps(strip[None], hall.obstacle_rectangles)[0] < -hall.slack]
    starts, ends = (corner[:, across] for corner in corners(inside))
    width = np.maximum(starts - low, high - ends).min(initial=high - low)
    return hall.aisles[index].width if width >= strip[2 + across] - hall.slack else float(width)
