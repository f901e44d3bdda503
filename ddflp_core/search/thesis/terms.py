"""Pair weights and distances in the forms that make a swap cheap to evaluate."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints

NARROW_SIZE = 128  # the most sites for which the kernel has integer rows
NARROW_DISTANCE = 127  # the most steps in a distance, so that it fits a signed byte
NARROW_WEIGHT_BITS = 15  # so that a weight fits two signed bytes
COARSEST_ROUNDING = 1 / 16  # of the median weight; if integers would be coarser, they are not used


@dataclass(frozen=True, eq=False)
class Terms:
    """Weights by [term, period, slot, slot] and distances by [term, site, site], as floats.

    What one slot pays for its site is a sum over the terms and over the other slots. If either
    matrix is symmetric, one term covers both directions; otherwise there is one for each. The
    diagonals are kept apart, in `self_weight` and `self_distance`.
    """

    weight: Floats
    distance: Floats
    self_weight: Floats
    self_distance: Floats

    @classmethod
    def build(cls, weights: Floats, distances: Floats) -> Terms:
        """Returns the terms of weights by [period, slot, slot] and distances between sites."""
        reverse = weights.transpose(0, 2, 1)
        if np.array_equal(distances, distances.T):
            weight, distance = (weights + reverse)[None], np.array([distances])
        elif np.array_equal(weights, reverse):
            weight, distance = np.array([weights]), (distances + distances.T)[None]
        else:
            weight, distance = np.array([weights, reverse]), np.array([distances, distances.T])
        i = np.arange(len(distances))
        weight[..., i, i] = distance[..., i, i] = 0
        diagonals = weights[:, i, i], distances[i, i]
        return cls(*map(np.ascontiguousarray, (weight, distance, *diagonals)))

    def travel(self, sites: Ints) -> float:
        """Returns the travel cost of sites by [period, slot]."""
        total = (self.self_weight * self.self_distance[sites]).sum()
        for weight, at in zip(self.weight[0], sites, strict=True):
            total += (weight * self.distance[0][np.ix_(at, at)]).sum() * len(self.weight) / 2
        return float(total)

    def narrow(self, coarsest: float = COARSEST_ROUNDING) -> Narrow | None:
        """Returns the same in small integers, or None if they do not fit or round too coarsely."""
        if len(self.weight) > 1 or len(self.self_distance) > NARROW_SIZE:
            return None
        if self.self_weight.any() and self.self_distance.any():
            return None
        weight, step = self.weight[0], _common_step(self.distance[0])
        if step is None:
            return None
        # A power of two keeps whole-number weights exact.
        quantum = np.ldexp(1.0, np.frexp(weight.max(axis=(1, 2)))[1] - NARROW_WEIGHT_BITS)
        scaled = weight / quantum[:, None, None]
        rounded = np.rint(scaled).clip(max=2**NARROW_WEIGHT_BITS - 1)
        if (rounded != scaled).any() and np.median(scaled[scaled > 0]) * coarsest < 1:
            return None
        return Narrow(rounded, np.rint(self.distance[0] / step), quantum * step)


@dataclass(frozen=True, eq=False)
class Narrow:
    """One symmetric term in whole numbers. `unit` is the cost of their product, by period."""

    weight: Floats
    distance: Floats
    unit: Floats

    def travel(self, sites: Ints) -> float:
        """Returns the travel cost of sites by [period, slot], under the rounded weights."""
        between = self.distance[sites[:, :, None], sites[:, None, :]]
        return float(((self.weight * between).sum(axis=(1, 2)) * self.unit).sum() / 2)


def _common_step(distances: Floats) -> float | None:
    """Returns a length of which every distance is a small whole multiple, or None."""
    if not distances.any():
        return 1.0
    shortest = distances[distances > 0].min()
    for parts in range(1, int(NARROW_DISTANCE * shortest / distances.max() + 1e-9) + 1):
        steps = distances * (parts / shortest)
        if abs(steps - np.rint(steps)).max() < 1e-9:
            return float(shortest / parts)
    return None
