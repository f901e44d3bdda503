"""Where each duplicate may stand in a hall, and which rules a layout breaks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.department import Department
from ddflp_core.model.hall import Hall, Region
from ddflp_core.model.presence import standing
from ddflp_core.model.rectangles import centres, gaps, margins
from ddflp_core.model.shapes import Area, figure
from ddflp_core.model.ways import Driveways, Ways, corridors, driveways


@dataclass(frozen=True, eq=False)
class HallRules:
    """A hall's rules for some duplicates. Sequences are by duplicate.

    Attributes:
        owners: Their departments.
        department_of: The index of each one's department.
        has_flow: Whether any load is carried to or from its department.
        keep_apart: The least gap that is asked for two of them, whether they stay or not.
        today: The existing layout, if there is one and it is tolerated.
        meets: Whether two of them are ever present in one period.
    """

    hall: Hall
    owners: Sequence[Department]
    department_of: Ints
    names: Sequence[str]
    has_flow: np.ndarray
    keep_apart: Floats
    today: Layouts | None
    meets: np.ndarray

    def among(self, present: np.ndarray) -> "HallRules":
        """Returns the rules for some duplicates alone, which are the first of their departments."""
        who, counts = (
            np.flatnonzero(present).tolist(),
            np.bincount(self.department_of[present]).tolist(),
        )
        owners = [(self.owners[k], counts[self.department_of[k]]) for k in who]
        return HallRules(
            self.hall,
            [replace(owner, duplicates=n, fixed=owner.fixed[:n]) for owner, n in owners],
            self.department_of[who],
            [self.names[k] for k in who],
            self.has_flow[who],
            self.keep_apart[np.ix_(who, who)],
            None if self.today is None else self.today[who],
            self.meets[np.ix_(who, who)],
        )

    @cached_property
    def strict(self) -> "HallRules":
        """The same rules, with nothing tolerated."""
        return replace(self, today=None)

    @cached_property
    def tolerates_faults(self) -> bool:
        """Whether today's layout is tolerated, and breaks a rule that a new one must keep."""
        return self.today is not None and any(self.strict.broken(self.today))

    @cached_property
    def clearance(self) -> Floats:
        """The larger of two duplicates' clearances."""
        usual = self.hall.clearance
        each = [usual if owner.clearance is None else owner.clearance for owner in self.owners]
        return np.maximum.outer(each, each).astype(float)

    @cached_property
    def wall_clearance(self) -> Floats:
        """The gap that each keeps from walls and obstacles, unless it stays."""
        return np.array([0.0 if owner.fixed else self.hall.wall_clearance for owner in self.owners])

    @cached_property
    def access(self) -> Floats:
        """The width of each one's driveway, or 0 if it needs none."""
        if self.hall.access is None:
            return np.zeros(len(self.owners))
        return np.array([owner.access or self.hall.access for owner in self.owners]) * self.has_flow

    @cached_property
    def encloses(self) -> np.ndarray:
        """Whether a duplicate may cover an obstacle, by [duplicate, obstacle]."""
        return _are_named(self.hall.obstacles, [owner.encloses for owner in self.owners])

    @cached_property
    def belongs_in(self) -> np.ndarray:
        """By [duplicate, zone]: the zones in one of which it must stand, if there are any."""
        return _are_named(self.hall.zones, [owner.zones for owner in self.owners])

    @cached_property
    def avoids(self) -> np.ndarray:
        """By [duplicate, zone]: the zones that it may not overlap."""
        return _are_named(self.hall.zones, [owner.not_in for owner in self.owners])

    @cached_property
    def walled_in(self) -> np.ndarray:
        """Whether each tolerated place of today lacks a driveway that it would need."""
        if self.today is None:
            return np.zeros(len(self.owners), bool)
        return self._lack_driveways(self.today)

    def _on_todays(self, layout: Layouts) -> np.ndarray:
        """Returns whether a rectangle is a tolerated place of its department, by [it, place]."""
        if self.today is None:
            return np.zeros((len(layout), len(self.owners)), bool)
        is_own = self.department_of[:, None] == self.department_of
        return np.asarray(self.hall.same(layout, self.today) & is_own)

    def is_excused(self, layout: Layouts) -> np.ndarray:
        """Returns whether each duplicate stays where it has no driveway today, so needs none."""
        if not self.walled_in.any():
            return np.zeros(len(layout), bool)
        return np.asarray((self._on_todays(layout) & self.walled_in).any(axis=1))

    def least_gaps(self, stays: np.ndarray) -> Floats:
        """Returns the least gap between each two duplicates, given which of them stay."""
        both_stay = stays[:, None] & stays
        least = np.maximum(np.where(both_stay, 0, self.clearance), self.keep_apart)
        if self.hall.forgives_existing and self.today is not None:
            is_broken_today = gaps(self.today, self.today) < self.keep_apart - self.hall.slack
            least[both_stay & is_broken_today] = -np.inf
        return least

    def driveways(self, layout: Layouts, slack: float | None = None) -> Driveways:
        """Returns the driveways, clear or not, of the duplicates that need one."""
        found = driveways(self.hall, layout, self.access, slack or self.hall.slack)
        return found.where(self.access[found.owners] > 0)

    def clear_driveways(self, layout: Layouts, slack: float | None = None) -> Driveways:
        """Returns those driveways in which nothing stands."""
        found = self.driveways(layout, slack)
        return found.where(found.intrusions <= (slack or self.hall.slack))

    def _lack_driveways(self, layout: Layouts) -> np.ndarray:
        is_served = np.isin(np.arange(len(layout)), self.clear_driveways(layout).owners)
        return np.asarray((self.access > 0) & standing(layout) & ~is_served)

    def ways(self, layout: Layouts) -> Ways:
        """Returns the ways to the aisles. Without a driveway, that is the nearest centre line."""
        clear = self.clear_driveways(layout)
        has_none = ~np.isin(np.arange(len(layout)), clear.owners)
        return Ways(self.hall, np.nan_to_num(layout), clear, has_none | self.is_excused(layout))

    def direct_strips(self, layout: Layouts) -> Floats:
        """Returns what a vehicle would need from each duplicate to its nearest centre line."""
        graph, middles = self.hall.graph, np.nan_to_num(centres(layout))
        points = graph.join(middles, graph.nearest(middles)).points
        return corridors(layout, points, self.access[:, None])

    def broken(self, layout: Layouts) -> Iterator[str]:
        """Yields a message for each broken rule."""
        stays = np.asarray(self._on_todays(layout).any(axis=1))
        who = np.flatnonzero(standing(layout) & ~(stays & self.hall.forgives_existing))
        yield from self.broken_alone(layout[who], who, stays[who])
        yield from self._too_close(layout, stays)
        if self.hall.access and self.hall.aisles:
            yield from self._without_driveways(layout)

    def broken_alone(self, layout: Layouts, who: Ints, stays: np.ndarray) -> Iterator[str]:
        """Yields a message for each rule that a rectangle would break even in an empty hall."""
        least = np.where(stays, 0, self.wall_clearance[who])
        yield from self._near_walls(layout, who, least)
        yield from self._wrong_sizes(layout, who)
        yield from self._on_closed_floor(layout, who, least)
        if self.hall.zones:
            yield from self._in_wrong_zones(layout, who)

    def _near_walls(self, layout: Layouts, who: Ints, least: Floats) -> Iterator[str]:
        room, slack = margins(layout, self.hall.walls)[:, 0], self.hall.slack
        for index in np.flatnonzero(~(room >= least - slack)):
            name = self.names[who[index]]
            if room[index] >= -slack:
                yield self._too_near(name, room[index], "a wall")
            else:
                yield f"{name!r} reaches {figure(-room[index])} beyond the walls"

    def _too_near(self, name: str, gap: float, what: str) -> str:
        rule = f"the wall_clearance is {self.hall.wall_clearance:g}"
        return f"{name!r} is {_length(gap)} from {what}, but {rule}"

    def _wrong_sizes(self, layout: Layouts, who: Ints) -> Iterator[str]:
        for (_, _, width, depth), duplicate in zip(layout.tolist(), who, strict=True):
            shape, name = self.owners[duplicate].shape, self.names[duplicate]
            if shape and not shape.allows(width, depth):
                fault = f"{name!r} is {figure(width)} × {figure(depth)}, but must be {shape}"
                if isinstance(shape, Area):
                    fault += " (give one side only, and the other follows)"
                yield fault

    def _on_closed_floor(self, layout: Layouts, who: Ints, least: Floats) -> Iterator[str]:
        hall = self.hall
        apart = gaps(layout, hall.obstacle_rectangles)
        for index, other in np.argwhere(
            (apart < least[:, None] - hall.slack) & ~self.encloses[who]
        ):
            name, what = self.names[who[index]], f"the obstacle {hall.obstacles[other].name!r}"
            if apart[index, other] < -hall.slack:
                yield f"{name!r} stands on {what}"
            else:
                yield self._too_near(name, apart[index, other], what)
        for index, other in np.argwhere(gaps(layout, hall.aisle_rectangles) < -hall.slack):
            yield f"{self.names[who[index]]!r} stands on aisle {other + 1}"

    def _in_wrong_zones(self, layout: Layouts, who: Ints) -> Iterator[str]:
        hall, allowed = self.hall, self.belongs_in[who]
        is_inside = margins(layout, hall.zone_rectangles) >= -hall.slack
        for duplicate in who[allowed.any(axis=1) & ~(allowed & is_inside).any(axis=1)]:
            zones = " or ".join(map(repr, self.owners[duplicate].zones))
            yield f"{self.names[duplicate]!r} is not wholly inside its zone, {zones}"
        overlaps = gaps(layout, hall.zone_rectangles) < -hall.slack
        for index, other in np.argwhere(overlaps & self.avoids[who]):
            zone = hall.zones[other].name
            yield f"{self.names[who[index]]!r} is in the zone {zone!r}, which it must avoid"

    def _too_close(self, layout: Layouts, stays: np.ndarray) -> Iterator[str]:
        apart, least, slack = gaps(layout, layout), self.least_gaps(stays), self.hall.slack
        for index, other in np.argwhere(np.triu(apart < least - slack, 1)):
            pair = f"{self.names[index]!r} and {self.names[other]!r}"
            gap, asked = apart[index, other], self.keep_apart[index, other]
            if gap < -slack:
                yield f"{pair} overlap"
            elif gap < asked - slack:
                yield f"{pair} are {_length(gap)} apart, but keep_apart asks for {asked:g}"
            else:
                clearance = least[index, other]
                yield f"{pair} are {_length(gap)} apart, but the clearance is {clearance:g}"

    def _without_driveways(self, layout: Layouts) -> Iterator[str]:
        lacking = np.flatnonzero(self._lack_driveways(layout) & ~self.is_excused(layout))
        if not len(lacking):
            return
        found = self.driveways(layout)
        for index in lacking.tolist():
            fault = f"has no driveway {self.access[index]:g} wide"
            cause = self._obstruction(found.where(found.owners == index), layout)
            yield f"{self.names[index]!r} {fault}: {cause}"

    def _obstruction(self, blocked: Driveways, layout: Layouts) -> str:
        """Returns in words what stands in the shortest of a duplicate's driveways."""
        if not len(blocked.owners):
            return "no aisle lies straight ahead of the middle of a side"
        strip = blocked.strips[[blocked.lengths.argmin()]]
        apart = np.nan_to_num(gaps(strip, np.vstack([self.hall.obstacle_rectangles, layout]))[0])
        names = [*(each.name for each in self.hall.obstacles), *self.names]
        what = repr(names[apart.argmin()]) if apart.min() < -self.hall.slack else "a wall"
        return f"{what} is in the way"


def _length(gap: float) -> str:
    return figure(max(0.0, gap))


def _are_named(regions: Sequence[Region], names: Sequence[tuple[str, ...]]) -> np.ndarray:
    """Returns whether a region's name is among a duplicate's `names`, by [duplicate, region]."""
    rows = [[region.name in some for region in regions] for some in names]
    return np.array(rows, bool).reshape(len(names), len(regions))
