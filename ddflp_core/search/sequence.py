"""Rosenblatt's (1986) dynamic programme: the cheapest choice of one candidate layout a period."""

from collections.abc import Sequence

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.assignment import Assignment


def _relocation(assignment: Assignment, before: Ints, after: Ints) -> Floats:
    """By [layout after, layout before]."""
    holders, costs = assignment.holders(before)[1:-1].T.copy(), np.zeros((len(after), len(before)))
    for slot in range(assignment.movable):
        moved = holders[after[:, slot]] != assignment.department[slot]
        np.add(costs, assignment.rate[slot], out=costs, where=moved)
    return costs


def cheapest_sequence(
    assignment: Assignment, candidates: Sequence[Ints], costs: Sequence[Floats]
) -> list[int]:
    """Each period has sites by [candidate, slot], and a cost without relocation for each."""
    total, came_from = costs[0], []
    if assignment.existing is not None:
        total = total + _relocation(assignment, assignment.existing[None], candidates[0])[:, 0]
    for t in range(1, len(costs)):
        if t == 1 or not (candidates[t] is candidates[t - 1] is candidates[t - 2]):
            relocation = _relocation(assignment, candidates[t - 1], candidates[t])
        came_from.append(best := np.array([(row + total).argmin() for row in relocation]))
        total = total[best] + relocation[np.arange(len(best)), best] + costs[t]
    chosen = [int(total.argmin())]
    for best in reversed(came_from):
        chosen.append(int(best[chosen[-1]]))
    return chosen[::-1]
