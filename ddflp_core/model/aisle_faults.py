"""Finds the aisles that are drawn in a way that a vehicle could not follow."""

from collections.abc import Iterator

import numpy as np

from ddflp_core.model.hall import Hall
from ddflp_core.model.hall_rules import HallRules
from ddflp_core.model.rectangles import corners, gaps, margins, spanned
from ddflp_core.model.shapes import figure

JUST_SHORT = 0.02  # of the hall's longer side; a gap below this or an aisle's width may be a slip


def aisle_faults(rules: HallRules) -> list[tuple[int, str]]:
    """Returns each aisle that is blocked, too narrow or too short, with the fault in words."""
    if rules.hall.metric != "aisles" or not rules.hall.aisles:
        return []
    return sorted([*near_misses(rules.hall), *_bottlenecks(rules)])


def broken_by_drawn_aisles(hall: Hall) -> Iterator[str]:
    """Yields a message for each rule that the aisles of a plan break."""
    if not hall.aisles:
        yield "there are none"
        return
    strips = hall.aisle_rectangles
    is_inside = margins(strips, hall.walls)[:, 0] >= -hall.slack
    is_free = is_inside & ~hall.overlap(strips, hall.obstacle_rectangles).any(axis=1)
    for index, aisle in enumerate(hall.aisles):
        if aisle.width < (hall.access or 0) - hall.slack:
            yield f"aisle {index + 1} is {figure(aisle.width)} wide, which is less than `access`"
        if not is_free[index]:
            yield f"aisle {index + 1} leaves the hall, or is on an obstacle"
    for index in hall.graph.cut_off():
        yield f"aisle {index + 1} does not connect with the first"


def near_misses(hall: Hall) -> Iterator[tuple[int, str]]:
    """Yields each aisle that touches another or ends just short of it, but does not lead there."""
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
            between = spanned(joins.points[1:], end)
            is_open = ~hall.overlap(between, hall.obstacle_rectangles).any(axis=1)
            for other in near[is_open & (detours > 2 * reach[near])]:
                where = f"at ({figure(end[0])}, {figure(end[1])})"
                if short[other] > hall.slack:
                    fault = f"ends {figure(short[other])} short of aisle {other + 1}, {where}"
                else:
                    fault = f"touches aisle {other + 1} {where}, but does not cross it"
                yield index, f"{fault}, so no load passes there; let their centre lines meet"


def _bottlenecks(rules: HallRules) -> Iterator[tuple[int, str]]:
    """Yields each aisle that runs through an obstacle, or is narrower than a driveway."""
    hall, widest = rules.hall, rules.owners[int(rules.access.argmax())]
    access = rules.access.max()
    rule = f"the `access` of {widest.name!r}" if widest.access else "`access`"
    for index, aisle in enumerate(hall.aisles):
        crossed = hall.overlap(spanned(*hall.lines[index])[None], hall.obstacle_rectangles)[0]
        if crossed.any():
            warning = f"runs through {hall.obstacles[crossed.argmax()].name!r}"
            yield index, f"{warning}, as its travel will; end it there if it is blocked"
        elif (width := _clear_width(hall, index)) < access - hall.slack:
            beside = "" if width >= aisle.width - hall.slack else " between walls or obstacles"
            warning = f"is {figure(width)} wide{beside}, but {rule} is {access:g}"
            yield index, f"{warning}; a vehicle that needs such driveways cannot use this aisle"


def _clear_width(hall: Hall, index: int) -> float:
    """Returns the aisle's narrowest opening: of each cross-section, its widest free part."""
    strip, along, across = (
        hall.aisle_rectangles[index],
        hall.aisles[index].axis,
        1 - hall.aisles[index].axis,
    )
    low, high = (corner[across].clip(0, hall.walls[0, 2 + across]) for corner in corners(strip))
    inside = hall.obstacle_rectangles[hall.overlap(strip[None], hall.obstacle_rectangles)[0]]
    starts, ends = corners(inside[inside[:, across].argsort()])
    width = high - low
    for section in starts[:, along].clip(min=strip[along]):
        cut = (starts[:, along] <= section) & (section < ends[:, along])
        covered = np.maximum.accumulate([low, *ends[cut, across]])
        width = min(width, (np.append(starts[cut, across], high) - covered).max())
    return float(width)
