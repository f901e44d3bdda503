"""Finds the ways that are costed as if they were free, though they lead through something."""

import itertools

import numpy as np

from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.hall_rules import HallRules
from ddflp_core.model.presence import standing
from ddflp_core.model.rectangles import centres, gaps, spanned

MOST_PARTNERS = 32  # without aisles, the ways of only a duplicate's heaviest flows are followed


def crossings(rules: HallRules, layout: Layouts, trips: Floats) -> dict[int, str]:
    """Returns, by duplicate, the name of an obstacle or else a duplicate that its way crosses.

    That way leads to the nearest aisle or, where distance ignores aisles, to each partner in the
    `trips`. A driveway crosses nothing; the way of one that is excused from it is as wide.
    """
    hall, middles, found = rules.hall, centres(layout), {}
    solid = np.vstack([hall.obstacle_rectangles, layout])
    names = [*(obstacle.name for obstacle in hall.obstacles), *rules.names]
    is_own = np.hstack([rules.encloses, np.eye(len(layout), dtype=bool)])
    is_own[:, : len(hall.obstacles)] &= hall.overlap(layout, hall.obstacle_rectangles)
    if hall.access:
        crossed = hall.overlap(rules.direct_strips(layout), solid) & ~is_own
        blocked = np.flatnonzero(rules.is_excused(layout) & crossed.any(axis=1)).tolist()
        return {index: names[crossed[index].argmax()] for index in blocked}
    for index in np.flatnonzero(rules.has_flow & standing(layout)):
        start = middles[[index]]
        if hall.metric == "aisles":
            ends, exempt = hall.graph.join(start, hall.graph.nearest(start)).points, is_own[index]
        else:
            loads = (trips[index] + trips[:, index]) * standing(layout)
            partners = np.argsort(-loads, kind="stable")[
                : min(MOST_PARTNERS, np.count_nonzero(loads))
            ]
            ends, exempt = middles[partners], is_own[index] | is_own[partners]
        ways = [
            _crossed(way, solid, hall.slack) & ~exempt for way in _ways(start, ends, hall.metric)
        ]
        is_blocked = np.all([way.any(axis=1) for way in ways], axis=0)
        if is_blocked.any():
            found[int(index)] = names[ways[0][is_blocked].any(axis=0).argmax()]
    return found


def _ways(start: Floats, ends: Floats, metric: str) -> list[list[Floats]]:
    """Returns the corners of the shortest ways to the ends: straight, or with either one bend."""
    starts = np.broadcast_to(start, ends.shape)
    if metric == "euclidean":
        return [[starts, ends]]
    return [[starts, np.where(first, ends, starts), ends] for first in np.eye(2, dtype=bool)]


def _crossed(corners: list[Floats], solid: Floats, slack: float) -> np.ndarray:
    """Returns whether a way passes through the inside of a rectangle, by [way, rectangle]."""
    crossed = np.zeros((len(corners[0]), len(solid)), bool)
    for start, end in itertools.pairwise(corners):
        normal = (end - start)[:, None, ::-1] * [1, -1]
        offset = abs((normal * (centres(solid) - start[:, None])).sum(axis=2))
        reach = (abs(normal) * (solid[:, 2:] / 2 - slack)).sum(axis=2)
        crossed |= (offset < reach) & (gaps(spanned(start, end), solid) < -slack)
    return crossed
