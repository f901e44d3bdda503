"""Anneals layouts on different patterns of aisles in step. The better replace the worse.

A copy is often given a changed pattern, so aisles and machines settle together. A short search of
each pattern in turn would not do: its noise is as large as the differences between patterns.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats
from ddflp_core.model.plant import Plant
from ddflp_core.search.aisles.patterns import Pattern, Patterns
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.population import LEVELS, cool
from ddflp_core.search.hall.rectangles import WITH_DRIVEWAYS, annealer_moves, cooling_for
from ddflp_core.search.kernels import kernel_seed, load_kernel
from ddflp_core.search.meter import BudgetMeter

AISLE_COST = 0.005  # of the travel, which an aisle must save to be drawn
LEAST_ANNEALERS, MOST_ANNEALERS = 6, 56
TURNOVER = 0.12  # the share of the annealers that is replaced at each level
COPYING_SHARE = 0.35  # of the budget, at most, that those copies may take the time of
MOVES_A_COPY, MOVES_A_COPIED_DUPLICATE = 150_000, 5000
CHANGED_SHARE = 0.8  # of the copies, whose pattern is changed
LAST_CHANGE = 0.8  # the progress after which the layouts are too cold to follow a change
MOST_DRAWS = 300  # for one pattern that can serve the hall
SETTING_UP = 0.3  # of the time, after which no more annealers are made


class Found(NamedTuple):
    """A layout on the plant's aisles. It is valid if its cost is finite."""

    cost: float
    violation: float
    plant: Plant
    layout: Floats


class PatternSearch:
    """Searches aisles with one layout for all periods. `data` is of the hall as an open floor."""

    def __init__(
        self, plant: Plant, data: HallData, weights: Floats, rng: np.random.Generator
    ) -> None:
        self.data, self.weights, self.rng = data, weights, rng
        self.patterns, self.reaches_docks = Patterns(plant, data, rng), True
        self.progress = 0.0
        self.best: Found | None = None

    def run(self, meter: BudgetMeter) -> Found:
        """Returns the best of the meter's stage, or raises InputError if no aisles fit."""
        first = self._random()
        if first is None:  # no aisle seems able to reach each dock, so long driveways must do
            self.reaches_docks = False
            first = self._random()
        if first is None:
            raise InputError(
                "found no aisles that reach every fixed department and leave room for the others; "
                "check that each door is as wide as `access`, or list the aisles yourself"
            )
        count = meter.moves_left // (annealer_moves(first.data, 1, WITH_DRIVEWAYS) + 1)
        annealers = [first]
        while len(annealers) < min(MOST_ANNEALERS, max(LEAST_ANNEALERS, count)):
            if meter.used > SETTING_UP or (annealer := self._random()) is None:
                break
            annealers.append(annealer)
        cooling = cooling_for(first.data, WITH_DRIVEWAYS, self.weights, 1, heat=1)
        copy = MOVES_A_COPY + MOVES_A_COPIED_DUPLICATE * self.data.plant.duplicates
        affordable = COPYING_SHARE * meter.moves_left / copy / (LEVELS * len(annealers))
        cooling = replace(cooling, turnover=min(TURNOVER, affordable))
        cool(annealers, cooling, meter, self._set_progress)
        for annealer in annealers:
            self.keep(annealer.found())
        assert self.best
        return self.best

    def _set_progress(self, progress: float) -> None:
        self.progress = progress

    def keep(self, found: Found) -> None:
        """Keeps a result if it is the best so far or, until one is valid, the nearest to that."""
        if self.best is None or found[:2] < self.best[:2]:
            self.best = found

    def _random(self) -> "PatternAnnealer | None":
        """Returns an annealer of a random layout on a random pattern, if one fits."""
        for _ in range(MOST_DRAWS):
            if data := self._fitted(pattern := self.patterns.random()):
                return PatternAnnealer(self, pattern, data, data.random_layout(self.rng))
        return None

    def _fitted(self, pattern: Pattern) -> HallData | None:
        plant = self.patterns.fitted(pattern, self.reaches_docks)
        return HallData(plant, self.data.options) if plant else None

    def offspring(self, parent: "PatternAnnealer") -> tuple[Pattern, HallData, Floats]:
        """Returns the state for a copy of the annealer, often with a changed pattern."""
        if self.progress < LAST_CHANGE and self.rng.random() < CHANGED_SHARE:
            pattern, layout = self.patterns.changed(parent.pattern, parent.layout)
            if data := self._fitted(pattern):
                return pattern, data, layout
        return parent.pattern, parent.data, parent.layout


class PatternAnnealer:
    """An annealer of rectangles on aisles of its own, each of which adds to its cost."""

    def __init__(
        self, search: PatternSearch, pattern: Pattern, data: HallData, layout: Floats
    ) -> None:
        self.search = search
        self._begin(pattern, data, layout)

    def _begin(self, pattern: Pattern, data: HallData, layout: Floats) -> None:
        self.pattern, self.data = pattern, data
        self.factor = 1 + AISLE_COST * len(data.hall.aisles)
        kernel, seed = load_kernel("hall._rectangles"), kernel_seed(self.search.rng)
        self.kernel = kernel.RectangleAnnealer(data, layout[None], seed)
        self.kernel.use_weights(*data.kernel_weights(self.search.weights))
        self._read_kernel()

    def _read_kernel(self) -> None:
        costs = self.kernel.cost, self.kernel.best_cost  # closeness can make them negative
        self.cost, self.best_cost = (max(cost * self.factor, cost / self.factor) for cost in costs)
        self.violation = self.kernel.violation

    @property
    def layout(self) -> Floats:
        return np.asarray(self.kernel.layouts[0])

    def run(self, moves: int, temperature: float, penalty: float) -> float:
        """Tries so many moves. Returns the share of them at which the layout was valid."""
        valid = self.kernel.run(moves, temperature, penalty) if len(self.data.movable) else 1.0
        self._read_kernel()
        return float(valid)

    def copy_from(self, other: "PatternAnnealer") -> None:
        """Hands in its best layout, and takes on the other's state, or a change of it."""
        self.search.keep(self.found())
        self._begin(*self.search.offspring(other))

    def found(self) -> Found:
        """Returns its best valid layout, or else the present one."""
        if self.best_cost < math.inf:
            return Found(self.best_cost, 0, self.data.plant, self.kernel.best_layouts[0])
        return Found(math.inf, self.kernel.violation, self.data.plant, self.layout)
