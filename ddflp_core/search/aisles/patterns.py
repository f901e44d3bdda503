"""Patterns of straight aisles: drawn at random, changed a little, and fitted to the hall."""

import math
from typing import NamedTuple

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.aisles import Aisle, AisleGraph, joined_lines
from ddflp_core.model.arrays import Floats
from ddflp_core.model.checks import broken_rules, check_room
from ddflp_core.model.limits import LIMITS
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.model.rectangles import corners, distinct
from ddflp_core.search.hall.data import HallData

DEPTHS = 1.0, 2.8  # mean sides, between which the floor between two aisles is drawn
SHORTEST_RUN = 2  # widths; a shorter piece of a line is no aisle
MOST_POSITIONS = 400  # of the lattice, across the hall
MOST_CROSS_AISLES, MOST_DOCK_AISLES = 3, 4  # in a random pattern
LONGEST_SHIFT = 0.8  # mean sides


class Line(NamedTuple):
    """A centre line along an axis. It has aisles wherever the floor between its ends is free."""

    axis: int
    across: float
    low: float = -math.inf
    high: float = math.inf


Pattern = tuple[Line, ...]


class Patterns:
    """Makes patterns for a plant. `data` is of its hall as an open floor."""

    def __init__(self, plant: Plant, data: HallData, rng: np.random.Generator) -> None:
        self.plant, self.hall, self.rng = plant, plant.hall_rules.hall, rng
        self.width = float(max(plant.hall_rules.access.max(), self.hall.access or 0))
        self.side, self.room = data.side + self.hall.clearance, self.hall.walls[0, 2:]
        self.fixed = plant.stationary[data.is_stationary]
        self.solid = np.vstack([self.hall.obstacle_rectangles, self.fixed])
        self.at_docks = [self._flush_with(self.fixed, axis) for axis in range(2)]
        self.positions = [self._positions(axis, data.step) for axis in range(2)]
        self.longest = [
            np.array(
                [max((b - a for a, b in self._runs(Line(axis, at))), default=0) for at in each]
            )
            for axis, each in enumerate(self.positions)
        ]

    def _inside(self, positions: Floats, axis: int) -> Floats:
        margin = self.width / 2 - self.hall.slack / 4
        return positions[(margin <= positions) & (positions <= self.room[1 - axis] - margin)]

    def _flush_with(self, rectangles: Floats, axis: int) -> Floats:
        """Returns where a line along the axis has its aisle touch one of the rectangles."""
        low, high = (corner[:, 1 - axis] for corner in corners(rectangles))
        return self._inside(np.append(low - self.width / 2, high + self.width / 2), axis)

    def _positions(self, axis: int, step: float) -> Floats:
        """Returns where lines along the axis may lie: on the lattice, or flush with something."""
        room = self.room[1 - axis]
        lattice = np.arange(self.width / 2, room, step * math.ceil(room / step / MOST_POSITIONS))
        inside = self._inside(np.append(lattice, room - self.width / 2), axis)
        return np.unique(np.append(inside, self._flush_with(self.solid, axis)))

    def _runs(self, line: Line) -> list[tuple[float, float]]:
        """Returns the ends of each part of the line on which an aisle would be free."""
        (low, high), half = corners(self.solid), self.width / 2 - self.hall.slack / 4
        across, axis = 1 - line.axis, line.axis
        is_hit = (low[:, across] < line.across + half) & (high[:, across] > line.across - half)
        start, last, runs = max(0, line.low), min(self.room[axis], line.high), []
        for begins, ends in [
            *sorted(zip(low[is_hit, axis], high[is_hit, axis], strict=True)),
            (last, last),
        ]:
            if min(begins, last) - start >= min(SHORTEST_RUN * self.width, self.room[axis]):
                runs.append((start, min(begins, last)))
            start = max(start, ends)
        return runs

    def _line_near(self, axis: int, across: float) -> Line:
        """Returns a line close to that position, most often one that passes the obstacles."""
        distances = abs(self.positions[axis] - across)
        is_near = distances <= distances.min() + self.width * (self.rng.random() < 0.8)
        is_near &= self.longest[axis] == self.longest[axis][is_near].max()
        return Line(
            axis, float(self.positions[axis][np.where(is_near, distances, np.inf).argmin()])
        )

    def _any_line(self, axis: int) -> Line:
        """Draws a line along a dock, or one of the longest, as through a door, or any."""
        how, positions, longest = self.rng.integers(3), self.positions[axis], self.longest[axis]
        if how == 0 and len(self.at_docks[axis]):
            return Line(axis, float(self.rng.choice(self.at_docks[axis])))
        if how == 1:
            return Line(axis, float(self.rng.choice(positions[longest == longest.max()])))
        return self._line_near(axis, self.rng.choice(positions))

    def random(self) -> Pattern:
        """Draws parallel lines at one spacing, a few that cross them, and some by the docks."""
        axes = [axis for axis in range(2) if len(self.positions[axis])]
        if not axes:
            return ()
        axis, spacing = (
            int(self.rng.choice(axes)),
            self.width + self.side * self.rng.uniform(*DEPTHS),
        )
        anchor, room = self._any_line(axis), self.room[1 - axis]
        others = np.arange(anchor.across % spacing, room, spacing)
        others = self._inside(others[abs(others - anchor.across).argsort(kind="stable")][1:], axis)
        count = max(self.rng.integers(len(others) + 1, size=2))
        lines = [anchor, *(self._line_near(axis, across) for across in others[:count])]
        crossing = self.rng.integers(count > 0, MOST_CROSS_AISLES + 1) if 1 - axis in axes else 0
        lines += [self._any_line(1 - axis) for _ in range(crossing)]
        docks = [Line(axis, at) for axis in axes for at in np.unique(self.at_docks[axis]).tolist()]
        share = self.rng.random() * min(1, MOST_DOCK_AISLES / max(1, len(docks)))
        return (*(line for line in docks if self.rng.random() < share), *lines)

    def changed(self, pattern: Pattern, layout: Floats) -> tuple[Pattern, Floats]:
        """Returns the pattern with a line dropped, added, cut short or shifted, and the layout.

        The machines beside a line shift with it.
        """
        index, how = self.rng.integers(len(pattern)), self.rng.integers(10)
        line, rest = pattern[index], pattern[:index] + pattern[index + 1 :]
        crossing = [other.across for other in rest if other.axis != line.axis]
        if how == 0:
            return rest, layout
        if how < 3 and len(self.positions[axis := int(self.rng.integers(2))]):
            return (*pattern, self._any_line(axis)), layout
        if how < 5 and crossing:
            ends = [-math.inf, math.inf]
            ends[self.rng.integers(2)] = float(self.rng.choice(crossing))
            return (*rest, Line(line.axis, line.across, *ends)), layout
        shift = self.side * self.rng.uniform(-LONGEST_SHIFT, LONGEST_SHIFT)
        across = self._line_near(line.axis, line.across + shift).across
        followers = (
            other
            if other.axis == line.axis
            else Line(*other[:2], *(across if end == line.across else end for end in other[2:]))
            for other in rest
        )
        low, high = (corner[:, 1 - line.axis] for corner in corners(layout))
        is_beside = np.maximum(low - line.across, line.across - high) <= self.width
        layout = layout.copy()
        layout[is_beside, 1 - line.axis] += across - line.across
        return (*followers, line._replace(across=across)), layout

    def fitted(self, pattern: Pattern, reaches_docks: bool) -> Plant | None:
        """Returns the plant with the pattern's longest network of aisles that can serve it."""
        aisles: list[Aisle] = []
        for index, line in enumerate(pattern):
            if all(
                other.axis != line.axis or abs(other.across - line.across) >= self.width
                for other in pattern[:index]
            ):
                aisles += [Aisle.along(*line[:2], *run, self.width) for run in self._runs(line)]
        for network in _networks(tuple(sorted(aisles, key=_ends)), self.hall.slack):
            plant = self.plant.with_aisles(network)
            if len(network) > LIMITS["aisles"] or any(
                any(broken_rules(plant, layout)) for layout in _stationary_layouts(plant)
            ):
                continue
            if reaches_docks and dock_driveways(plant).max(initial=0) > self.width:
                continue
            try:
                check_room(plant)
            except InputError:
                continue
            return plant
        return None


def dock_driveways(plant: Plant) -> Floats:
    """Returns the length of each fixed duplicate's shortest driveway, if it needs one."""
    rules, by_layout = plant.hall_rules, []
    for layout in _stationary_layouts(plant):
        found = rules.clear_driveways(layout)
        by_layout.append(np.where(standing(layout) & (rules.access > 0), np.inf, 0))
        np.minimum.at(by_layout[-1], found.owners, found.lengths)
    return np.max(by_layout, axis=0)


def _stationary_layouts(plant: Plant) -> list[Floats]:
    return distinct(plant.in_all_periods(plant.stationary))


def _ends(aisle: Aisle) -> tuple[float, ...]:
    return aisle.axis, *aisle.low[::-1]


def _networks(aisles: tuple[Aisle, ...], slack: float) -> list[tuple[Aisle, ...]]:
    """Returns the groups of aisles that connect, the longest first."""
    networks = []
    while aisles:
        apart = AisleGraph(joined_lines(aisles, slack), slack).cut_off()
        networks.append(tuple(aisle for index, aisle in enumerate(aisles) if index not in apart))
        aisles = tuple(aisles[index] for index in apart)
    return sorted(networks, key=lambda each: -sum(math.dist(a.low, a.high) for a in each))
