"""Rosenblatt's (1986) dynamic programme: the cheapest choice of one candidate layout a period."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing

PROHIBITIVE_RATE = 1e30  # stands in for an infinite relocation cost, since 0 × inf is not 0


class _Transition(NamedTuple):
    """The cost and the number of relocations, by [layout after, layout before]."""

    costs: Floats
    counts: np.ndarray


def cheapest_sequence(
    plant: Plant,
    candidates: Sequence[Layouts],
    costs: Sequence[Floats],
    least_gain: float = 0.0,
    max_relocations: int | None = None,
) -> list[int]:
    """Returns the index of a candidate for each period, so that the total cost is least.

    Args:
        plant: Gives the relocation costs and the existing layout.
        candidates: For each period, the layouts to choose from.
        costs: For each period, the cost of each of those, without relocation.
        least_gain: Added to the cost of each relocation, so that fewer of them win among equals.
        max_relocations: The most relocations over all periods.
    """
    if max_relocations is not None and max_relocations >= plant.duplicates * len(costs):
        max_relocations = None
    limited, allowed = max_relocations is not None, max_relocations or 0
    rates = np.minimum(plant.rates, PROHIBITIVE_RATE) + least_gain
    totals = np.zeros((1, allowed + 1))  # by [candidate, relocations allowed so far]
    history = []
    for transition, cost in zip(_transitions(plant, candidates, rates), costs, strict=True):
        predecessors, totals = _advance(totals, transition, limited)
        totals += cost[:, None]
        history.append((predecessors, transition.counts))
    chosen = [int(totals[:, -1].argmin())]
    for predecessors, counts in reversed(history[1:]):
        after = chosen[-1]
        before = int(predecessors[after, allowed])
        chosen.append(before)
        if limited:
            allowed -= int(counts[after, before])
    return chosen[::-1]


def _advance(totals: Floats, transition: _Transition, limited: bool) -> tuple[Ints, Floats]:
    """Returns the best predecessor of each next candidate, and the total by way of it.

    Both are by [candidate, relocations allowed so far], as `totals` is.
    """
    earlier, allowances = np.arange(len(totals))[:, None], np.arange(totals.shape[1])
    predecessors = np.empty((len(transition.costs), len(allowances)), dtype=np.int64)
    reached = np.empty(predecessors.shape)
    for index, (costs, counts) in enumerate(zip(*transition, strict=True)):
        options = totals
        if limited:
            left = allowances - counts[:, None]
            options = np.where(left >= 0, totals[earlier, left.clip(min=0)], np.inf)
        options = options + costs[:, None]
        predecessors[index], reached[index] = options.argmin(axis=0), options.min(axis=0)
    return predecessors, reached


def _transitions(
    plant: Plant, candidates: Sequence[Layouts], rates: Floats
) -> Iterator[_Transition]:
    """Yields the transition into each period. Without an existing layout, the first is free."""
    if plant.existing_layout is None:
        shape = len(candidates[0]), 1
        yield _Transition(np.zeros(shape), np.zeros(shape, np.int64))
    else:
        yield _transition(plant, plant.today[None], candidates[0], rates)
    for period in range(1, len(candidates)):
        before, after = candidates[period - 1], candidates[period]
        is_repeat = period > 1 and after is before is candidates[period - 2]
        if not is_repeat:
            transition = _transition(plant, before, after, rates)
        yield transition


def _transition(plant: Plant, before: Layouts, after: Layouts, rates: Floats) -> _Transition:
    """Returns the relocations between every layout of `before` and every one of `after`."""
    places = plant.floor.numbered(np.concatenate([before, after]))
    stood, stands = standing(before[0]), standing(after[0])
    holders = np.full((places.max() + 1, len(before)), -1, dtype=np.int16)
    held = places[: len(before), stood]
    holders[held, np.arange(len(before))[:, None]] = plant.department_of[stood]
    costs = np.zeros((len(after), len(before)))
    counts = np.zeros(costs.shape, np.int16)
    for department in range(len(plant.departments)):
        span = plant.duplicates_of(department)
        installed = max(0, stands[span].sum() - stood[span].sum())
        moved = np.full(costs.shape, -installed, np.int16)
        for place in places[len(before) :, span].T[stands[span]]:
            moved += holders[place] != department
        costs += rates[span.start] * moved
        counts += moved
    return _Transition(costs, counts)
