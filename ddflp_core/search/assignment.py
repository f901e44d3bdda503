"""A plant as the kernels see it: a square assignment of slots to sites.

Slots are the movable duplicates, then blanks, then the stationary duplicates, which have one
possible location. Sites are the free locations, then any sidings, then the locations of the
stationary duplicates. A kernel swaps only what is on the first `free` sites, so it needs no other
rule for spare, blocked or fixed locations. A duplicate that is absent waits on a siding, and while
it is present a blank does.
"""

import itertools
import math

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.cost import relocated
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import NOWHERE, only, standing
from ddflp_core.model.sequence import PROHIBITIVE_RATE
from ddflp_core.options import SolveOptions
from ddflp_core.randomness import stream


class Assignment:
    """Translates between a plant's layouts and a kernel's sites.

    Attributes:
        size: The number of slots, and of sites.
        movable: How many duplicates a kernel may move.
        free: On how many sites it may put them.
        least_periods: Of a plan: 1 if one layout can stand for all periods.
        location: Of each site.
        slot: Of each duplicate.
        distances: Between sites.
        department: Of each slot. The blanks have one of their own, after the plant's.
        rate: The cost of relocating each slot. No duplicate's is below `least_rate`, so that a
            search avoids pointless relocations.
        pin: The one site of each slot that is fixed but comes or goes, and otherwise NOWHERE.
        installations: How many new sites cost no relocation, by [period, department].
        existing: Each slot's site in the existing layout, or None.
    """

    def __init__(self, plant: Plant, options: SolveOptions, least_rate: float = 0.0) -> None:
        self.plant, self.options, self.least_rate = plant, options, least_rate
        is_fixed = np.array([bool(d.fixed) for d in plant.departments])
        is_pinned = (is_fixed & plant.changes)[plant.department_of]
        self._pinned = only(plant.stationary, is_pinned)
        self._is_movable = ~standing(plant.stationary) | is_pinned
        held = plant.stationary[~self._is_movable]
        if (is_wanted := np.isin(plant.stationary, self._pinned) & ~self._is_movable).any():
            raise _in_the_way(plant, int(is_wanted.argmax()))
        free = np.setdiff1d(plant.locations.usable, held)
        present = [*plant.present, *([standing(plant.today)] if plant.existing_layout else [])]
        sidings = max(np.count_nonzero(~each) for each in present)
        self.location = np.concatenate([free, np.full(sidings, NOWHERE), held])
        self.size, self.free = len(self.location), len(free)
        self.movable, self._open = int(self._is_movable.sum()), len(free) + sidings
        self.least_periods = plant.periods if plant.has_changes else 1
        self.slot = np.empty(plant.duplicates, dtype=np.int64)
        self.slot[self._is_movable] = np.arange(self.movable)
        self.slot[~self._is_movable] = np.arange(self._open, self.size)
        self.distances = plant.floor.between(self.location)
        self.department = np.full(self.size, len(plant.departments), dtype=np.int32)
        self.department[self.slot] = plant.department_of
        rates = np.array([*(max(d.relocation_cost, least_rate) for d in plant.departments), 0.0])
        self.rate = np.minimum(rates[self.department], PROHIBITIVE_RATE)
        self.pin = np.full(self.size, NOWHERE)
        self.pin[self.slot[is_pinned]] = free.searchsorted(self._pinned[is_pinned])
        self.installations = np.pad(plant.growth.clip(min=0), [(0, 0), (0, 1)])
        self.existing = self.encode(plant.today[None])[0] if plant.existing_layout else None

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
        site_of = np.zeros(self.plant.locations.size + 1, dtype=np.int64)
        site_of[self.location] = np.arange(self.size)
        sites = np.tile(np.arange(self.size), (len(layouts), 1))
        for row, layout in zip(sites, layouts[:, self._is_movable], strict=True):
            absent = np.flatnonzero(~standing(layout))
            row[: self.movable] = site_of[layout]
            row[absent] = self.free + np.arange(len(absent))
            row[self.movable : self._open] = np.setdiff1d(
                np.arange(self._open), row[: self.movable]
            )
        return sites

    def decode(self, sites: Ints) -> Ints:
        """Returns locations by [period, duplicate] for sites by [period, slot]."""
        return self.location[sites[:, self.slot]]

    def decode_all_periods(self, sites: Ints) -> Ints:
        """Returns a layout for every period of the plant. One row of sites stands for all."""
        return self.plant.in_all_periods(self.decode(sites))

    def random_sites(self, rng: np.random.Generator, periods: int) -> Ints:
        """Returns another random layout for each period, on a plant without changes."""
        sites = np.tile(np.arange(self.size), (periods, 1))
        for row in sites:
            rng.shuffle(row[: self.free])
        return sites

    def random_plan(self, rng: np.random.Generator, periods: int) -> Ints:
        """Returns a random layout that is kept through that many periods."""
        plant = self.plant
        if not plant.has_changes:
            return np.tile(self.random_sites(rng, 1), (periods, 1))
        first = plant.today if plant.existing_layout else plant.stationary
        return self._kept(only(first, np.isinf(plant.rates) | ~self._is_movable), rng)

    def initial_sites(self, rng: np.random.Generator) -> Ints:
        """Returns the start that the options give, the existing layout or a random one, kept."""
        if self.options.start is not None:
            return self.encode(self.options.start)
        if self.existing is None:
            return self.random_plan(rng, self.plant.periods)
        return self._kept(self.plant.today, rng)

    def _kept(self, layout: Ints, rng: np.random.Generator) -> Ints:
        """Returns each period's sites, if those stay that can and others stand at random."""
        plant, layouts, free = self.plant, [], self.location[: self.free]
        if not plant.has_changes:
            return self.encode(plant.in_all_periods(layout))
        wanted = rng.permutation(free)
        wanted = wanted[np.isin(wanted, self._pinned).argsort(kind="stable")]
        for present in plant.present:
            # Of a department that shrinks, those go first whose places another will need.
            is_in_the_way = np.isin(layout, self._pinned) | ~standing(layout)
            order = np.lexsort((is_in_the_way, plant.department_of))
            layout, pinned = only(layout[order], present), only(self._pinned, present)
            layout = np.where(
                standing(self._pinned), pinned, only(layout, ~np.isin(layout, pinned))
            )
            homeless = present & ~standing(layout)
            layout[homeless] = wanted[~np.isin(wanted, layout)][: homeless.sum()]
            layouts.append(layout)
        return self.encode(np.array(layouts))

    def keeps_pins(self, sites: Ints) -> bool:
        """Returns whether each slot that has a pin is on it, while it is present."""
        return bool(((self.pin == NOWHERE) | (sites == self.pin) | (sites >= self.free)).all())

    @property
    def layout_count(self) -> int:
        """How many layouts there are, in the period that has the most."""
        return math.perm(self.free, int(self.plant.present[:, self._is_movable].sum(axis=1).max()))

    def every_layout(self, period: int = 0) -> Ints:
        """Returns all layouts of a period, with a department's duplicates in one order only."""
        plant = self.plant
        known = only(plant.stationary, plant.present[period])
        who = np.flatnonzero(plant.present[period] & ~standing(known))
        twins = np.flatnonzero(np.diff(plant.department_of[who]) == 0).tolist()
        free = np.setdiff1d(self.location[: self.free], known).tolist()
        places = [
            placed
            for placed in itertools.permutations(free, len(who))
            if all(placed[k] < placed[k + 1] for k in twins)
        ]
        layouts = np.tile(known, (len(places), 1))
        layouts[:, who] = places
        return layouts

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
        if self.plant.has_changes:
            return float((self.rate[self.slot] * relocated(self.plant, self.decode(sites))).sum())
        before = np.take_along_axis(self.holders(sites)[:-2], sites, axis=1)
        return float((self.rate * ((before != self.department) & (before >= 0))).sum())


def refuse_forced_relocations(plant: Plant, layouts: Ints, most: int | None) -> None:
    """Raises InputError if the best layouts, to free a fixed place, move what they may not."""
    moved = relocated(plant, layouts).nonzero()[1].tolist()
    bound = [k for k in moved if np.isinf(plant.rates[k])]
    if bound or (most is not None and len(moved) > most):
        raise _in_the_way(plant, (bound or moved)[0])


def _in_the_way(plant: Plant, duplicate: int) -> InputError:
    name = plant.departments[plant.department_of[duplicate]].name
    is_bound = np.isinf(plant.rates[duplicate])
    remedy = "give it a relocation_cost" if is_bound else "raise --max-relocations"
    cause = f"{name!r} must make way for a fixed department that is to come"
    return InputError(f"found no valid plan: {cause}; {remedy}, or fix that one elsewhere")


def layout_stream(options: SolveOptions) -> np.random.Generator:
    """Returns the random numbers from which the initial layout is drawn."""
    seed = options.seed if options.layout_seed is None else options.layout_seed
    return stream(seed, "initial layout")
