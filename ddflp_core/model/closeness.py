"""How near two departments should be, as rated in Muther's systematic layout planning."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats, Ints

USUAL_WEIGHTS = {"A": 4.0, "E": 3.0, "I": 2.0, "O": 1.0, "U": 0.0, "X": -1.0}


class Rating(NamedTuple):
    """The letter for two departments, given by index, and the weight of their distance."""

    one: int
    other: int
    letter: str
    weight: float


def closeness_weights(ratings: Sequence[Rating], department_of: Ints, stands: np.ndarray) -> Floats:
    """Returns the weight of distance by [from, to], for the duplicates that stand in a period.

    A pair's weight is shared among all its duplicates, and between the two directions.
    """
    counts = np.bincount(department_of, stands)
    weights = np.zeros((len(counts), len(counts)))
    for one, other, _, weight in ratings:
        weights[one, other] = weights[other, one] = weight / 2
    share = stands / counts.clip(min=1)[department_of]
    return weights[np.ix_(department_of, department_of)] * share[:, None] * share
