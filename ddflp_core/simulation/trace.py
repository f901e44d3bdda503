"""What an engine records: when and where each load was served and carried."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Ints

TIMES = "requested", "dispatched", "picked_up", "delivered", "started", "finished"
# The record of _visit.pxd. The last three fields are the engines' own.
VISIT = np.dtype(
    [(name, "f8") for name in TIMES]
    + [(name, "i4") for name in ("duplicate", "step", "is_last", "behind")]
)


@dataclass(frozen=True, eq=False)
class Trace:
    """A record of each visit, which is one step of one load.

    `first` has the index of each load's first visit, and then the number of visits. A visit's trip
    is the one that brings the load there, so a load's first visit has none.
    """

    first: Ints
    visits: np.ndarray

    @classmethod
    def blank(cls, route_lengths: Ints) -> Trace:
        """Return an unfilled trace for loads whose routes have these lengths."""
        first = np.zeros(len(route_lengths) + 1, np.int64)
        np.cumsum(route_lengths, out=first[1:])
        return cls(first, np.empty(first[-1], VISIT))

    def by_visit(self, values: np.ndarray) -> np.ndarray:
        """Return values by [load, step] in the order of the visits."""
        return values[np.arange(values.shape[1]) < np.diff(self.first)[:, None]]
