"""One SALAB run on given pair weights."""

from __future__ import annotations

from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.options import Progress, Schedule
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.kernels import load_kernel
from ddflp_core.search.thesis.schedule import INITIAL_TEMPERATURE
from ddflp_core.search.thesis.terms import COARSEST_ROUNDING, Narrow, Terms

if TYPE_CHECKING:
    from ddflp_core.search.thesis._salab import Salab

RESOLUTION = 1e-11  # of the first cost: a smaller gain is drift, and no new best
MOVES_BETWEEN_SIGNALS = 200_000  # Python sees Ctrl-C only between calls of the kernel


class Look(IntEnum):
    """What an accepted move goes on to try in the neighbouring periods."""

    NONE = 0
    SAME_PAIR = 1
    SAME_LOCATION = 2


class SalabRun:
    """Sets up the kernel for weights by [period, from, to], and runs it from these sites."""

    def __init__(
        self,
        assignment: Assignment,
        weights: Floats,
        sites: Ints,
        schedule: Schedule,
        seed: int,
        look: Look = Look.SAME_LOCATION,
    ) -> None:
        self.assignment, self.schedule = assignment, schedule
        self.kernel: Salab = load_kernel("thesis._salab").Salab(
            assignment, sites, look, schedule.cooling, schedule.moves_per_level, seed
        )
        distances = assignment.distances
        # The coarsest rounding of weights that is accepted; 0 keeps them in floating point.
        self._coarsest = COARSEST_ROUNDING if np.array_equal(distances, distances.T) else 0.0
        self.set_weights(weights)
        self.kernel.best_cost = self.kernel.cost
        self.kernel.temperature = INITIAL_TEMPERATURE * self.kernel.cost
        self.kernel.resolution = RESOLUTION * self.kernel.cost

    def set_weights(self, weights: Floats) -> None:
        """Adopts new weights between duplicates, and re-costs the present layouts under them."""
        wide = Terms.build(self.assignment.slot_weights(weights), self.assignment.distances)
        narrow = wide.narrow(self._coarsest) if self._coarsest else None
        self.terms: Terms | Narrow = narrow or wide
        # The first weights settle the form: the loop that called for new ones is built for it.
        if narrow:
            self._coarsest = np.inf
            self.kernel.use_narrow(narrow)
        else:
            self._coarsest = 0.0
            self.kernel.use_wide(wide)
        sites = self.kernel.sites
        self.kernel.cost = self.terms.travel(sites) + self.assignment.relocation(sites)

    def finish(self, progress: Progress | None = None) -> Ints:
        """Runs the schedule to its end, and returns the best sites seen."""
        kernel, total = self.kernel, self.schedule.moves
        while kernel.moves < total:
            if not kernel.advance(min(total, kernel.moves + MOVES_BETWEEN_SIGNALS)):
                break
            if progress:
                progress(min(1.0, kernel.moves / total))
        return kernel.best_sites
