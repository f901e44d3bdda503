"""What an engine records: when and where each load was served and carried."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Ints

TIMES = "dispatched", "picked_up", "delivered", "started", "finished"
# As in _visit.pxd. The last three fields are the native engine's own.
VISIT = np.dtype(
    [(name, "f8") for name in TIMES]
    + [(n, "i4") for n in ("duplicate", "step", "is_last", "behind")]
)


@dataclass(frozen=True, eq=False)
class Trace:
    """A record for each step of each load. `first` has each load's first, then their number.

    A visit's trip is the one that brings the load there, so a load's first has none.
    """

    first: Ints
    visits: np.ndarray

    @classmethod
    def blank(cls, route_lengths: Ints) -> Trace:
        first = np.zeros(len(route_lengths) + 1, np.int64)
        np.cumsum(route_lengths, out=first[1:])
        return cls(first, np.empty(first[-1], VISIT))
