"""The fewest machines to park so that no ring of them waits for each other's places.

That is a minimum feedback vertex set. Levy and Low's (1988) reductions settle most of it, and an
integer programme the rest.
"""

import numpy as np

from ddflp_core.model.arrays import Floats, Ints

LARGEST_TANGLE = 60  # machines, after the reductions; a larger one is first cut down greedily


def fewest_parked(waits_for: np.ndarray, rates: Floats) -> np.ndarray:
    """Return which machines to park. `waits_for` is by [machine, one that stands on its place].

    The reductions spare those that are dearest to move, where they have the choice.
    """
    graph, parked = waits_for.copy(), np.zeros(len(rates), bool)
    dearest_first = np.argsort(-rates, kind="stable")
    while len(left := _reduce(graph, parked, dearest_first)) > LARGEST_TANGLE:
        busiest = (graph.sum(axis=0) * graph.sum(axis=1)).argmax()
        graph[busiest, busiest] = True  # so the reductions park it
    if len(left):
        parked[left] = _cover_rings(graph[np.ix_(left, left)])
    return parked


def _reduce(graph: np.ndarray, parked: np.ndarray, order: Ints) -> Ints:
    """Take out each machine that surely is parked, or need not be. Return the rest."""
    left, count = order.tolist(), -1
    while count != len(left):
        count = len(left)
        for machine in left.copy():
            before, after = np.flatnonzero(graph[:, machine]), np.flatnonzero(graph[machine])
            if graph[machine, machine]:
                parked[machine] = True
            elif min(len(before), len(after)) <= 1:  # each ring through it has that neighbour too
                graph[np.ix_(before, after)] = True
            else:
                continue
            graph[machine] = graph[:, machine] = False
            left.remove(machine)
    return np.array(left, np.int64)


def _cover_rings(graph: np.ndarray) -> np.ndarray:
    """Return the fewest machines that break every ring. Rings are added as they are missed."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import

    parked, rings = np.zeros(len(graph), bool), []
    while missed := _short_rings(graph & ~parked & ~parked[:, None]):
        rings += missed
        each, broken = np.ones(len(graph)), LinearConstraint(np.unique(rings, axis=0), lb=1)
        parked = milp(each, integrality=each, bounds=Bounds(0, 1), constraints=broken).x > 0.5
    return parked


def _short_rings(graph: np.ndarray) -> list[Floats]:
    """Return the shortest ring through each edge, if any, as a 1 for each of its machines."""
    from scipy.sparse.csgraph import shortest_path

    lengths, before = shortest_path(graph, unweighted=True, return_predecessors=True)
    rings = []
    for last, first in np.argwhere(graph & np.isfinite(lengths.T)):
        ring, machine = np.zeros(len(graph)), last
        while machine >= 0:  # the first has no predecessor
            ring[machine], machine = 1, before[first, machine]
        rings.append(ring)
    return rings
