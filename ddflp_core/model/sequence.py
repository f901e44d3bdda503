"""Rosenblatt's (1986) dynamic programme: the cheapest choice of one candidate layout a period."""

from collections.abc import Sequence

import numpy as np

from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.plant import Plant

NEVER = 1e30  # stands in for an infinite rate, since 0 × inf is not 0


def _relocation(
    plant: Plant, before: Layouts, after: Layouts, rates: Floats
) -> tuple[Floats, np.ndarray]:
    """The cost and the number of relocations, by [layout after, layout before]."""
    places = plant.floor.numbered(np.concatenate([before, after]))
    holders = np.full((places.max() + 1, len(before)), -1, dtype=np.int16)
    holders[places[: len(before)], np.arange(len(before))[:, None]] = plant.department_of
    costs, counts = (
        np.zeros((len(after), len(before))),
        np.zeros((len(after), len(before)), np.int16),
    )
    for duplicate, department in enumerate(plant.department_of):
        moved = holders[places[len(before) :, duplicate]] != department
        np.add(costs, rates[duplicate], out=costs, where=moved)
        counts += moved
    return costs, counts


def cheapest_sequence(
    plant: Plant,
    candidates: Sequence[Ints],
    costs: Sequence[Floats],
    tie: float = 0.0,
    most_relocations: int | None = None,
) -> list[int]:
    """Each period has layouts by candidate, and a cost without relocation for each.

    Each relocation costs `tie` more than its rate, so that fewer of them win among equals.
    """
    rates = np.minimum(plant.rates, NEVER) + tie
    limited = most_relocations is not None and most_relocations < plant.duplicates * len(costs)
    allowances = np.arange((most_relocations or 0) * limited + 1)
    total = np.zeros((1, len(allowances)))  # by [candidate, relocations allowed so far]
    existing = None if plant.existing_layout is None else np.array([plant.existing_layout])
    steps = []
    for t, after in enumerate(candidates):
        before = candidates[t - 1] if t else existing
        if before is None:
            relocation, counts = np.zeros((len(after), 1)), np.zeros((len(after), 1), np.int64)
        elif t < 2 or not (after is before is candidates[t - 2]):
            relocation, counts = _relocation(plant, before, after, rates)
            counts = counts * limited
        came_from = np.empty((len(after), len(allowances)), dtype=np.int64)
        reached, earlier = np.empty(came_from.shape), np.arange(len(total))[:, None]
        for index, (paid, count) in enumerate(zip(relocation, counts, strict=True)):
            options = total
            if limited:
                left = allowances - count[:, None]
                options = np.where(left >= 0, total[earlier, left.clip(min=0)], np.inf)
            options = options + paid[:, None]
            came_from[index], reached[index] = options.argmin(axis=0), options.min(axis=0)
        total = reached + costs[t][:, None]
        steps.append((came_from, counts))
    chosen, allowed = [int(total[:, -1].argmin())], allowances[-1]
    for came_from, counts in reversed(steps[1:]):
        chosen.append(int(came_from[chosen[-1], allowed]))
        allowed -= counts[chosen[-2], chosen[-1]]
    return chosen[::-1]
