"""Refuses, before any search, a hall in which the departments plainly cannot all stand."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ddflp_core.errors import InputError, listed
from ddflp_core.model.arrays import Floats
from ddflp_core.model.department import Department
from ddflp_core.model.hall import Hall
from ddflp_core.model.hall_rules import HallRules
from ddflp_core.model.rectangles import corners, gaps, grown, spanned
from ddflp_core.model.shapes import SLACK, figure

Size = tuple[float, float]
NOTHING = np.zeros((0, 4))
MOST_NAMES_TRIED = 8  # of obstacles, to tell a department which of them to enclose


def bounds(hall: Hall, department: Department) -> Floats:
    """Returns the rectangles in one of which a department must stand, unless it stays."""
    inner = grown(hall.walls, -hall.wall_clearance)
    zones = hall.zone_rectangles[[zone.name in department.zones for zone in hall.zones]]
    low, high = corners(inner[0])
    if not len(zones):
        return spanned(low, np.maximum(low, high))[None]
    return spanned(*(corner.clip(low, high) for corner in corners(zones)))


class FreeFloor:
    """Finds the free rectangles that departments may stand in. Those with like rules share them."""

    def __init__(self, hall: Hall) -> None:
        self.hall = hall
        self._known: dict[tuple[object, ...], list[Size]] = {}

    def rooms(self, department: Department, taken: Floats = NOTHING) -> list[Size]:
        """Returns the sizes of the largest free rectangles, beside any that are `taken`."""
        key = department.zones, department.not_in, department.encloses, taken.tobytes()
        if key not in self._known:
            hall = self.hall
            solid = [obstacle.name not in department.encloses for obstacle in hall.obstacles]
            avoided = [zone.name in department.not_in for zone in hall.zones]
            obstacles = grown(hall.obstacle_rectangles[solid], hall.wall_clearance)
            parts = obstacles, hall.aisle_rectangles, hall.zone_rectangles[avoided], taken
            found = (_largest_rooms(outer, np.vstack(parts)) for outer in bounds(hall, department))
            self._known[key] = [room for rooms in found for room in rooms]
        return self._known[key]


def _free_cells(outer: Floats, closed: Floats) -> tuple[Floats, Floats, np.ndarray]:
    """Cuts a rectangle along the closed ones' edges. Returns the cuts, and the uncovered cells."""
    first, last = corners(outer)
    low, high = (corner.clip(first, last) for corner in corners(closed))
    xs, ys = (np.unique([first[k], last[k], *low[:, k], *high[:, k]]) for k in range(2))
    free = np.ones((len(xs) - 1, len(ys) - 1), bool)
    for (x, y), (right, bottom) in zip(low, high, strict=True):
        free[slice(*xs.searchsorted([x, right])), slice(*ys.searchsorted([y, bottom]))] = False
    return xs, ys, free


def _free_area(outer: Floats, closed: Floats) -> float:
    xs, ys, free = _free_cells(outer, closed)
    return float((np.diff(xs)[:, None] * np.diff(ys))[free].sum())


def _largest_rooms(outer: Floats, closed: Floats) -> list[Size]:
    """Returns the sizes of the largest free rectangles, from the widest to the deepest."""
    xs, ys, free = _free_cells(outer, closed)
    deepest: dict[float, float] = {}
    for first in range(len(free) if free.size else 0):
        spans = np.logical_and.accumulate(free[first:], axis=0)
        starts = np.maximum.accumulate(np.where(spans, ys[0], ys[1:]), axis=1)
        widths, depths = xs[first + 1 :] - xs[first], (ys[1:] - starts).max(axis=1)
        for width, depth in zip(widths, depths, strict=True):
            deepest[width] = max(depth, deepest.get(width, 0))
    rooms = [(np.inf, 0.0)]
    for width in sorted(deepest, reverse=True):
        if deepest[width] > rooms[-1][1]:
            rooms.append((width, deepest[width]))
    return rooms[1:]


def refuse_crowding(rules: HallRules) -> None:
    """Raises InputError if it is plain that the duplicates cannot all keep the rules."""
    _check_area(rules)
    _check_area_with_clearance(rules)
    _check_each_fits(rules)
    _check_zone_areas(rules)
    _check_room_to_keep_apart(rules)


def _areas(rules: HallRules) -> Floats:
    return np.array([owner.shape.area for owner in rules.owners if owner.shape])


def _closed_to_all(rules: HallRules) -> Floats:
    """Returns the aisles, and the obstacles that no department encloses."""
    hall = rules.hall
    return np.vstack([hall.obstacle_rectangles[~rules.encloses.any(axis=0)], hall.aisle_rectangles])


def _check_area(rules: HallRules) -> None:
    need, area = _areas(rules).sum(), _free_area(rules.hall.walls[0], _closed_to_all(rules))
    if need > area * (1 + SLACK / 4):
        beside = " beside its aisles and obstacles" if len(rules.hall.closed) else ""
        raise InputError(
            f"floor: too small: the departments need an area of {figure(need)}, "
            f"but the hall has {figure(area)}{beside}"
        )


def _check_area_with_clearance(rules: HallRules) -> None:
    if rules.today is not None:  # those that stay need no clearance
        return
    hall, gap, margin = rules.hall, rules.clearance.min(), rules.wall_clearance.min()
    sizes = np.array([owner.shape.sizes()[0] for owner in rules.owners if owner.shape])
    inner = (np.array([hall.width, hall.depth]) + gap - 2 * margin).clip(min=0)
    if (sizes + gap).prod(axis=1).sum() > inner.prod() * (1 + SLACK):
        asked = {"clearance": gap, "wall_clearance": margin}
        causes = " and ".join(f"a {key} of {value:g}" for key, value in asked.items() if value)
        raise InputError(f"floor: too small for the departments with {causes}")


def _check_each_fits(rules: HallRules) -> None:
    """Raises InputError if a department fits in no free rectangle, even on its own."""
    floor = FreeFloor(rules.hall)
    fixed = [index for index, owner in enumerate(rules.owners) if owner.fixed]
    firsts = np.unique(rules.department_of, return_index=True)[1]
    places = np.array([at for first in firsts for at in rules.owners[first].fixed]).reshape(-1, 4)
    for first in firsts:
        department = rules.owners[first]
        if department.fixed or _may_stay(rules, first):
            continue
        taken = grown(
            places, np.maximum(rules.clearance[first, fixed], rules.keep_apart[first, fixed])
        )
        if not _fits(department, floor.rooms(department, taken)):
            remedies = " or ".join(_remedies(rules.hall, department, taken))
            raise InputError(
                f"department {department.name!r} ({department.shape}) fits nowhere in the hall; "
                + (f"it would if you {remedies}" if remedies else _general_remedy(department))
            )


def _may_stay(rules: HallRules, duplicate: int) -> bool:
    """Returns whether a tolerated place of its department breaks no rule on its own."""
    if rules.today is None:
        return False
    twins = np.flatnonzero(rules.department_of == rules.department_of[duplicate])
    return any(
        not any(rules.broken_alone(rules.today[twin], twin, np.array([True])))
        for twin in twins[:, None]
    )


def _fits(department: Department, rooms: list[Size]) -> bool:
    return any(department.shape and department.shape.within(*room) for room in rooms)


def _remedies(hall: Hall, department: Department, taken: Floats) -> Iterator[str]:
    """Yields each change to one rule after which the department would fit."""
    floor = FreeFloor(hall)
    trials = {}
    if department.zones:
        zones = _listed_once(department.zones)
        trials[f"enlarge or drop its `zone` ({zones})"] = replace(department, zones=())
    if department.not_in:
        zones = _listed_once(department.not_in)
        trials[f"drop its `not_in` ({zones})"] = replace(department, not_in=())
    areas = hall.obstacle_rectangles[:, 2:].prod(axis=1)
    by_size = [hall.obstacles[index].name for index in areas.argsort(kind="stable")]
    for name in list(dict.fromkeys(by_size))[:MOST_NAMES_TRIED]:
        built_around = replace(department, encloses=(*department.encloses, name))
        trials[f"build it around the obstacles named {name!r}, with `encloses: {name}`"] = (
            built_around
        )
    for remedy, relaxed in trials.items():
        if _fits(relaxed, floor.rooms(relaxed, taken)):
            yield remedy
    if _fits(department, FreeFloor(replace(hall, wall_clearance=0)).rooms(department, taken)):
        yield "lower the `wall_clearance`"
    if _fits(department, floor.rooms(department)):
        yield "lower its `clearance` or `keep_apart` from the fixed departments, or let those move"


def _general_remedy(department: Department) -> str:
    rules = "its zones, " if department.zones or department.not_in else ""
    return f"check its size against {rules}the walls, the aisles and the obstacles"


def _check_zone_areas(rules: HallRules) -> None:
    """Raises InputError if the departments that are bound to some zones need more than those."""
    hall, closed = rules.hall, _closed_to_all(rules)
    for zones in np.unique(rules.belongs_in[rules.belongs_in.any(axis=1)], axis=0):
        bound = rules.belongs_in.any(axis=1) & ~rules.belongs_in[:, ~zones].any(axis=1)
        outside = _free_area(hall.walls[0], np.vstack([closed, hall.zone_rectangles[zones]]))
        need, area = _areas(rules)[bound].sum(), _free_area(hall.walls[0], closed) - outside
        if need > area * (1 + SLACK):
            names = _listed_once(hall.zones[index].name for index in np.flatnonzero(zones))
            who = _listed_once(rules.owners[index].name for index in np.flatnonzero(bound).tolist())
            raise InputError(
                f"floor.zones: {names} has a free area of {figure(area)}, but {who} need "
                f"{figure(need)} there; enlarge it, or drop a department's `zone`"
            )


def _listed_once(names: Iterable[str]) -> str:
    return listed(map(repr, dict.fromkeys(names)))


def _check_room_to_keep_apart(rules: HallRules) -> None:
    """Raises InputError if two departments are too near even in opposite corners."""
    firsts = np.unique(rules.department_of, return_index=True)[1]
    asked = np.triu(rules.keep_apart[np.ix_(firsts, firsts)])
    for one, other in firsts[np.argwhere(asked)]:
        if one == other and rules.owners[one].duplicates == 1:
            continue
        most = gaps(_extremes(rules, one), _extremes(rules, other)).max()
        if most < rules.keep_apart[one, other] - rules.hall.slack:
            pair = f"{rules.owners[one].name!r} and {rules.owners[other].name!r}"
            raise InputError(
                f"keep_apart: {pair} can be at most {figure(max(0, most))} apart where they may "
                f"stand, not {rules.keep_apart[one, other]:g}; lower the `gap`"
            )


def _extremes(rules: HallRules, duplicate: int) -> Floats:
    """Returns squares of its shortest side, in the corners of where a duplicate may stand."""
    owner, hall = rules.owners[duplicate], rules.hall
    if owner.fixed or owner.shape is None:
        return np.array(owner.fixed, float)
    side = min(min(size) for size in owner.shape.sizes())
    low, high = corners(
        bounds(hall if rules.today is None else replace(hall, wall_clearance=0), owner)
    )
    return np.vstack([spanned(low, low + side), spanned(high - side, high)])
