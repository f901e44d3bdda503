"""A plant as the kernels see it: a square assignment of slots to sites.

Slots are the movable duplicates, then a blank for each spare location, then the pinned duplicates.
Sites are the free locations, then the pinned ones. A kernel moves only the first `free` of each,
so it needs no other rule for spare, blocked or fixed locations.
"""

import itertools
import math

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.plant import Plant
from ddflp_core.model.sequence import NEVER


class Assignment:
    """No relocation costs less than `least_rate`, so that a search avoids pointless ones."""

    def __init__(
        self, plant: Plant, most_relocations: int | None = None, least_rate: float = 0.0
    ) -> None:
        self.plant, self.most_relocations = plant, most_relocations
        self.least_rate = least_rate
        pinned = _pinned(plant)
        usable = plant.locations.usable.tolist()
        loose = [duplicate for duplicate in range(plant.duplicates) if duplicate not in pinned]
        self.size, self.movable, self.free = len(usable), len(loose), len(usable) - len(pinned)
        taken = set(pinned.values())
        self.location = np.array([k for k in usable if k not in taken] + list(pinned.values()))
        self.slot = np.empty(plant.duplicates, dtype=np.int64)
        self.slot[loose] = np.arange(self.movable)
        self.slot[list(pinned)] = np.arange(self.free, self.size)
        self.distances = plant.floor.between(self.location)
        self.department = np.full(self.size, len(plant.departments), dtype=np.int32)
        self.department[self.slot] = plant.department_of
        rates = np.array([*(max(d.relocation_cost, least_rate) for d in plant.departments), 0.0])
        self.rate = np.minimum(rates[self.department], NEVER)
        existing = plant.existing_layout
        self.existing = None if existing is None else self.encode(np.array([existing]))[0]

    @property
    def has_immovable(self) -> bool:
        """Whether some duplicate must keep one location, which is still to be chosen."""
        return bool((self.rate[: self.movable] == NEVER).any())

    def encode(self, layouts: Ints) -> Ints:
        """Sites by [period, slot] from locations by [period, duplicate]."""
        site_of = np.zeros(self.plant.locations.size, dtype=np.int64)
        site_of[self.location] = np.arange(self.size)
        sites = np.tile(np.arange(self.size), (len(layouts), 1))
        for row, layout in zip(sites, layouts, strict=True):
            row[: self.movable] = site_of[layout[self.slot < self.movable]]
            row[self.movable : self.free] = np.setdiff1d(np.arange(self.free), row[: self.movable])
        return sites

    def decode(self, sites: Ints) -> Ints:
        return self.location[sites[:, self.slot]]

    def random_sites(self, rng: np.random.Generator, periods: int) -> Ints:
        sites = np.tile(np.arange(self.size), (periods, 1))
        for row in sites:
            rng.shuffle(row[: self.free])
        return sites

    def standing_sites(self, rng: np.random.Generator) -> Ints:
        """The existing layout, or else a random one, left as it is in every period."""
        sites = self.random_sites(rng, 1) if self.existing is None else self.existing
        return np.tile(sites, (self.plant.periods, 1))

    @property
    def layout_count(self) -> int:
        return math.perm(self.free, self.movable)

    def every_layout(self) -> Ints:
        """Duplicates of one department are in one order only."""
        free, pinned = range(self.free), range(self.free, self.size)
        twins = np.flatnonzero(np.diff(self.department[: self.movable]) == 0).tolist()
        sites = [
            [*placed, *sorted(set(free) - set(placed)), *pinned]
            for placed in itertools.permutations(free, self.movable)
            if all(placed[k] < placed[k + 1] for k in twins)
        ]
        return self.decode(np.array(sites))

    def spread(self, weights: Floats) -> Floats:
        """Weights by [period, slot, slot] from weights by duplicate."""
        square = np.zeros((len(weights), self.size, self.size))
        square[:, self.slot[:, None], self.slot] = weights
        return square

    def holders(self, sites: Ints) -> np.ndarray:
        """The department on each site, between a row for the time before and one for after."""
        rows = np.full((len(sites) + 2, self.size), -1, dtype=np.int32)
        np.put_along_axis(rows[1:-1], sites, self.department[None], axis=1)
        if self.existing is not None:
            rows[0, self.existing] = self.department
        return rows

    def relocation(self, sites: Ints) -> float:
        before = np.take_along_axis(self.holders(sites)[:-2], sites, axis=1)
        return float((self.rate * ((before != self.department) & (before >= 0))).sum())


def _pinned(plant: Plant) -> dict[int, int]:
    """Duplicates with one possible location: fixed, or immovable and already standing."""
    pinned: dict[int, int] = {}
    for index, department in enumerate(plant.departments):
        span = plant.duplicates_of(index)
        locations = department.fixed
        if plant.existing_layout is not None and (
            locations or np.isinf(department.relocation_cost)
        ):
            locations = plant.existing_layout[span]
        pinned |= dict(zip(range(span.start, span.stop), locations, strict=False))
    return pinned
