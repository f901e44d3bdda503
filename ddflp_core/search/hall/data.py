"""A hall and its plant as the searches see them."""

import math
from dataclasses import replace

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.crowding import FreeFloor, bounds
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import filled, standing
from ddflp_core.model.rectangles import distinct, margins
from ddflp_core.model.sequence import PROHIBITIVE_RATE
from ddflp_core.model.shapes import Area, Shape
from ddflp_core.options import SolveOptions
from ddflp_core.search.hall.arrays import NO_WAY, KernelArrays, closed_floor, least_gaps

PARTNERS = 16  # draws from a duplicate's flows, among which the kernel picks a neighbour for it
STEPS_A_SMALLEST_SIDE = 2.5  # of the lattice, at least, unless that makes it finer than the next
STEPS_A_MEDIAN_SIDE = 8  # of the lattice, before it is rounded to a round length


class HallData:
    """What all searches of a hall need to know. Sequences are by duplicate.

    Kernels need a rectangle even for an absent duplicate, which `with_all` gives it. One such
    layout can stand for all periods: those that are never present together may overlap in it.

    Attributes:
        shapes: What each may stand as.
        existing: The existing layout, or None.
        is_stationary: Whether each has one possible place.
        movable: The other duplicates.
        rate: The cost of relocating each.
        side: The mean of the roots of their areas, which is the search's unit of length.
        length: The mean of their longer sides, which takes its place in rows.
        fill: The share of the hall that they cover.
        step: The spacing of the lattice on which new places lie.
        sizes: The widths and depths to try, for one duplicate after another.
        first_size: Where each duplicate's sizes begin.
        bounds: The rectangles in one of which each must stand, unless it stays.
        may_stay: Whether the existing rectangle has an allowed shape, and is within bounds.
        closed: What duplicates must keep off.
        gaps: The least gaps of those that do not stay, by [duplicate, duplicate or closed].
    """

    def __init__(self, plant: Plant, options: SolveOptions) -> None:
        self.plant, self.rules, self.options = plant, plant.hall_rules, options
        self.hall, owners = self.rules.hall, self.rules.owners
        shapes = [plant.departments[index].shape for index in plant.department_of]
        self.shapes = [shape for shape in shapes if shape]
        self.existing = None if plant.existing_layout is None else plant.today
        self.is_stationary = standing(plant.stationary)
        self.movable = np.flatnonzero(~self.is_stationary)
        self.rate = plant.rates.clip(0, PROHIBITIVE_RATE)
        self.side = float(np.mean([math.sqrt(shape.area) for shape in self.shapes]))
        self.length = float(np.mean([max(shape.sizes()[0]) for shape in self.shapes]))
        self.fill = sum(shape.area for shape in self.shapes) / (self.hall.width * self.hall.depth)
        self.step = _lattice_step(self.shapes)
        rooms = map(FreeFloor(self.hall).rooms, owners)
        sizes = [self._sizes_that_fit(*pair) for pair in zip(self.shapes, rooms, strict=True)]
        self.first_size = np.cumsum([0, *map(len, sizes)])
        self.sizes = np.array([size for options in sizes for size in options], float)
        alike = {owner.zones: owner for owner in owners}
        by_zones = {zones: bounds(self.hall, owner) for zones, owner in alike.items()}
        self.bounds = [
            plant.stationary[[index]] if self.is_stationary[index] else by_zones[owner.zones]
            for index, owner in enumerate(owners)
        ]
        self.may_stay, self.closed = self._may_stay(), closed_floor(self.rules)
        self.gaps = least_gaps(self.rules, np.zeros(plant.duplicates, bool))
        self.arrays = KernelArrays(plant, self.bounds, self.may_stay)

    @property
    def has_one_rule(self) -> bool:
        """Whether all that binds the duplicates is one clearance, and the closed floor."""
        rules = self.rules
        is_even = (np.maximum(rules.clearance, rules.keep_apart) == self.hall.clearance).all()
        others = rules.access, rules.wall_clearance, rules.belongs_in, rules.avoids, rules.encloses
        return bool(is_even) and not any(rule.any() for rule in others)

    @property
    def only_areas(self) -> bool:
        """Whether no duplicate has a rigid footprint."""
        return all(isinstance(shape, Area) for shape in self.shapes)

    def _sizes_that_fit(
        self, shape: Shape, rooms: list[tuple[float, float]]
    ) -> list[tuple[float, float]]:
        """Returns the shape's sizes that fit in some free rectangle, or the nearest there are."""
        sizes, slack = shape.sizes(self.step), self.hall.slack / 4
        fitting = [
            (width, depth)
            for width, depth in sizes
            if any(width <= room[0] + slack and depth <= room[1] + slack for room in rooms)
        ]
        return fitting or [size for room in rooms if (size := shape.within(*room))] or sizes

    def _may_stay(self) -> np.ndarray:
        """Returns whether each existing rectangle has an allowed shape, and is within bounds."""
        if self.existing is None:
            return np.zeros(self.plant.duplicates, bool)
        if self.hall.forgives_existing:
            return standing(self.existing)
        hall = replace(self.hall, wall_clearance=0) if self.hall.tolerate_existing else self.hall
        places = zip(self.existing, self.rules.owners, self.shapes, strict=True)
        return np.array(
            [
                shape.allows(*place[2:])
                and (
                    self.is_stationary[index]
                    or margins(place[None], bounds(hall, owner)).max() >= -hall.slack
                )
                for index, (place, owner, shape) in enumerate(places)
            ]
        )

    def claimed_sides(self, layout: Floats) -> Ints:
        """Returns for each duplicate the sides of its two shortest clear driveways, or NO_WAY."""
        sides = np.full((len(layout), 2), NO_WAY)
        if self.hall.access:
            clear = self.rules.ways(layout).clear
            clear = clear.where(clear.lengths.argsort(kind="stable"))
            for owner in np.unique(clear.owners):
                found = list(dict.fromkeys(clear.sides[clear.owners == owner]))[:2]
                sides[owner, : len(found)] = found
        return sides

    def kernel_weights(self, weights: Floats) -> tuple[np.ndarray, Ints]:
        """Returns symmetric padded weights, and partners that are drawn in proportion to them."""
        both = (weights + weights.transpose(0, 2, 1)) * (1 - np.eye(self.plant.duplicates))
        running = (both.sum(axis=0).clip(min=0) + 1e-300).cumsum(
            axis=1
        )  # without flows, all are partners
        shares = (np.arange(PARTNERS) + 0.5) / PARTNERS
        partners = np.array([row.searchsorted(shares * row[-1]) for row in running])
        return self.arrays.padded(both), partners

    def random_layout(self, rng: np.random.Generator) -> Floats:
        """Returns a layout with each movable duplicate at a random place, whatever it overlaps."""
        sizes = self.sizes[self.first_size[:-1]]
        room = (np.array([self.hall.width, self.hall.depth]) - sizes).clip(min=0)
        corners = np.floor(rng.random(sizes.shape) * room / self.step) * self.step
        layout, known = np.hstack([corners, sizes]), self.plant.stationary
        if self.existing is not None:
            is_bound = np.isinf(self.plant.rates) & ~self.is_stationary
            known = np.where(is_bound[:, None], self.existing, known)
        return np.where(np.isnan(known), layout, known)

    def with_all(self, layouts: Floats) -> Floats:
        """Returns the layouts with a rectangle for each absent duplicate: its last or first."""
        layouts = filled(layouts)
        never = np.hstack([np.zeros((len(self.shapes), 2)), self.sizes[self.first_size[:-1]]])
        return np.where(np.isnan(layouts), never, layouts)

    def presence(self, periods: int) -> np.ndarray:
        """Returns who is present today, then in a kernel's periods. One may stand for all."""
        present = self.plant.present
        rows = present if periods == len(present) else np.array([present.any(axis=0)])
        return np.vstack([rows[0] if self.existing is None else standing(self.existing), rows])

    def repaired(self, layouts: Floats) -> Floats:
        """Returns the layouts, with a shape inside the walls for each place that may not stay."""
        assert self.existing is not None
        layouts, walls = self.with_all(layouts), np.array([self.hall.width, self.hall.depth])
        for index in np.flatnonzero(~self.may_stay & standing(self.existing)):
            old, sizes = (
                self.existing[index],
                self.sizes[self.first_size[index] : self.first_size[index + 1]],
            )
            size = sizes[abs(sizes - old[2:]).sum(axis=1).argmin()]
            layouts[(layouts == old).all(axis=2)] = *old[:2].clip(0, walls - size), *size
        return layouts

    def is_valid(self, layouts: Floats) -> bool:
        """Returns whether no layout breaks a rule of the hall. One may stand for all periods."""
        layouts = self.plant.in_all_periods(layouts)
        return not any(any(self.rules.broken(layout)) for layout in distinct(layouts))


def _lattice_step(shapes: list[Shape]) -> float:
    """Returns a round length of about a third of the smallest side, and no finer than need be."""
    sides = [min(shape.sizes()[0]) for shape in shapes]
    wanted = max(min(sides) / STEPS_A_SMALLEST_SIDE, float(np.median(sides)) / STEPS_A_MEDIAN_SIDE)
    power = float(f"1e{math.floor(math.log10(wanted))}")
    return max(step * power for step in (1, 2, 5) if step * power <= wanted * 1.0001)
