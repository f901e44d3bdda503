"""Pair weights and distances in the forms that make a swap cheap to evaluate."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints

NARROW_SIZE, NARROW_DISTANCE, NARROW_WEIGHT_BITS = 128, 127, 15
COARSEST_ROUNDING = 1 / 16  # of the median weight


@dataclass(frozen=True, eq=False)
class Terms:
    """What one slot pays for its site: a sum over terms and over the other slots.

    If either matrix is symmetric, one term covers both directions; otherwise there is one for
    each. Diagonals are kept apart.
    """

    weight: Floats
    distance: Floats
    own_weight: Floats
    own_distance: Floats

    @classmethod
    def build(cls, weights: Floats, distances: Floats) -> Terms:
        reverse = weights.transpose(0, 2, 1)
        if np.array_equal(distances, distances.T):
            weight, distance = (weights + reverse)[None], np.array([distances])
        elif np.array_equal(weights, reverse):
            weight, distance = np.array([weights]), (distances + distances.T)[None]
        else:
            weight, distance = np.array([weights, reverse]), np.array([distances, distances.T])
        i = np.arange(len(distances))
        weight[..., i, i] = distance[..., i, i] = 0
        own = weights[:, i, i], distances[i, i]
        return cls(*map(np.ascontiguousarray, (weight, distance, *own)))

    def travel(self, sites: Ints) -> float:
        total = (self.own_weight * self.own_distance[sites]).sum()
        for weight, at in zip(self.weight[0], sites, strict=True):
            total += (weight * self.distance[0][np.ix_(at, at)]).sum() * len(self.weight) / 2
        return float(total)

    def narrow(self, coarsest: float = COARSEST_ROUNDING) -> Narrow | None:
        """The same in small integers, if they fit and the rounding is fine enough."""
        if len(self.weight) > 1 or len(self.own_distance) > NARROW_SIZE:
            return None
        if self.own_weight.any() and self.own_distance.any():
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
    weight: Floats
    distance: Floats
    unit: Floats

    def travel(self, sites: Ints) -> float:
        between = self.distance[sites[:, :, None], sites[:, None, :]]
        return float(((self.weight * between).sum(axis=(1, 2)) * self.unit).sum() / 2)


def _common_step(distances: Floats) -> float | None:
    """A length of which every distance is a small whole multiple."""
    if not distances.any():
        return 1.0
    shortest = distances[distances > 0].min()
    for parts in range(1, int(NARROW_DISTANCE * shortest / distances.max() + 1e-9) + 1):
        steps = distances * (parts / shortest)
        if abs(steps - np.rint(steps)).max() < 1e-9:
            return float(shortest / parts)
    return None
