"""What an engine records: when and where each load was served and carried."""

from dataclasses import dataclass

from ddflp_core.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Trace:
    """By [load, step]. The trip is the one that brings the load to that step, so step 0 has none.

    Entries past the end of a load's route are undefined.
    """

    duplicate: Ints
    dispatched: Floats
    picked_up: Floats
    delivered: Floats
    started: Floats
    finished: Floats
