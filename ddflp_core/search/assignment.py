"""A plant as the kernels see it: a square assignment of slots to sites.

Slots are the movable duplicates, then a blank for each spare location, then the stationary
duplicates, which have one possible location. Sites are the free locations, then those of the
stationary duplicates. A kernel moves only the first `free` of each, so it needs no other rule for
spare, blocked or fixed locations.
"""

import itertools
import math

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.plant import Plant
from ddflp_core.model.sequence import PROHIBITIVE_RATE
from ddflp_core.options import SolveOptions
from ddflp_core.randomness import stream


class Assignment:
    """Translates between a plant's layouts and a kernel's sites.

    Attributes:
        size: The number of slots, and of sites.
        movable: How many duplicates a kernel may move.
        free: On how many sites it may put them.
        location: Of each site.
        slot: Of each duplicate.
        distances: Between sites.
        department: Of each slot. The blanks have one of their own, after the plant's.
        rate: The cost of relocating each slot. No duplicate's is below `least_rate`, so that a
            search avoids pointless relocations.
        existing: Each slot's site in the existing layout, or None.
    """

    def __init__(self, plant: Plant, options: SolveOptions, least_rate: float = 0.0) -> None:
        self.plant, self.options, self.least_rate = plant, options, least_rate
        stationary = plant.stationary_places()
        usable, taken = plant.locations.usable.tolist(), set(stationary.values())
        movable = [index for index in range(plant.duplicates) if index not in stationary]
        free = [location for location in usable if location not in taken]
        self.size, self.movable, self.free = len(usable), len(movable), len(free)
        self.location = np.array([*free, *stationary.values()])
        self.slot = np.empty(plant.duplicates, dtype=np.int64)
        self.slot[movable] = np.arange(self.movable)
        self.slot[list(stationary)] = np.arange(self.free, self.size)
        self.distances = plant.floor.between(self.location)
        self.department = np.full(self.size, len(plant.departments), dtype=np.int32)
        self.department[self.slot] = plant.department_of
        rates = np.array([*(max(d.relocation_cost, least_rate) for d in plant.departments), 0.0])
        self.rate = np.minimum(rates[self.department], PROHIBITIVE_RATE)
        existing = plant.existing_layout
        self.existing = None if existing is None else self.encode(np.array([existing]))[0]

    @property
    def has_choice(self) -> bool:
        """Whether there is more than one layout."""
        return self.movable > 0 and self.free > 1

    @property
    def has_immovable(self) -> bool:
        """Whether some duplicate must keep one location, which is still to be chosen."""
        return bool((self.rate[: self.movable] == PROHIBITIVE_RATE).any())

    def encode(self, layouts: Ints) -> Ints:
        """Returns sites by [period, slot] for locations by [period, duplicate]."""
        site_of = np.zeros(self.plant.locations.size, dtype=np.int64)
        site_of[self.location] = np.arange(self.size)
        sites = np.tile(np.arange(self.size), (len(layouts), 1))
        for row, layout in zip(sites, layouts, strict=True):
            row[: self.movable] = site_of[layout[self.slot < self.movable]]
            row[self.movable : self.free] = np.setdiff1d(np.arange(self.free), row[: self.movable])
        return sites

    def decode(self, sites: Ints) -> Ints:
        """Returns locations by [period, duplicate] for sites by [period, slot]."""
        return self.location[sites[:, self.slot]]

    def decode_all_periods(self, sites: Ints) -> Ints:
        """Returns a layout for every period of the plant. One row of sites stands for all."""
        return self.decode(np.tile(sites, (self.plant.periods // len(sites), 1)))

    def random_sites(self, rng: np.random.Generator, periods: int) -> Ints:
        """Returns another random layout for each period."""
        sites = np.tile(np.arange(self.size), (periods, 1))
        for row in sites:
            rng.shuffle(row[: self.free])
        return sites

    def initial_sites(self, rng: np.random.Generator) -> Ints:
        """Returns the existing layout, or else a random one, for every period."""
        sites = self.random_sites(rng, 1) if self.existing is None else self.existing
        return np.tile(sites, (self.plant.periods, 1))

    @property
    def layout_count(self) -> int:
        return math.perm(self.free, self.movable)

    def every_layout(self) -> Ints:
        """Returns all layouts, with the duplicates of a department in one order only."""
        free, stationary = range(self.free), range(self.free, self.size)
        twins = np.flatnonzero(np.diff(self.department[: self.movable]) == 0).tolist()
        sites = [
            [*placed, *sorted(set(free) - set(placed)), *stationary]
            for placed in itertools.permutations(free, self.movable)
            if all(placed[k] < placed[k + 1] for k in twins)
        ]
        return self.decode(np.array(sites))

    def slot_weights(self, weights: Floats) -> Floats:
        """Returns weights by [period, slot, slot] for weights between duplicates."""
        square = np.zeros((len(weights), self.size, self.size))
        square[:, self.slot[:, None], self.slot] = weights
        return square

    def holders(self, sites: Ints) -> np.ndarray:
        """Returns the department on each site, by [period, site], or -1 where it is unknown.

        There is one more row for the time before the first period, and one for after the last.
        """
        rows = np.full((len(sites) + 2, self.size), -1, dtype=np.int32)
        np.put_along_axis(rows[1:-1], sites, self.department[None], axis=1)
        if self.existing is not None:
            rows[0, self.existing] = self.department
        return rows

    def relocation(self, sites: Ints) -> float:
        """Returns the cost of all relocations in these sites."""
        before = np.take_along_axis(self.holders(sites)[:-2], sites, axis=1)
        return float((self.rate * ((before != self.department) & (before >= 0))).sum())


def layout_stream(options: SolveOptions) -> np.random.Generator:
    """Returns the random numbers from which the initial layout is drawn."""
    seed = options.seed if options.layout_seed is None else options.layout_seed
    return stream(seed, "initial layout")
