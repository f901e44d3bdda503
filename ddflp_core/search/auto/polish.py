"""The last word goes to the true objective: nearby layouts are weighed by it, one by one.

Annealing sees the queues only at the margin, and cannot tell a tiny gain from none.
"""

import itertools

import numpy as np

from ddflp_core.allocation.candidates import Candidate, Candidates
from ddflp_core.model.arrays import Ints
from ddflp_core.model.cost import relocated
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.meter import BudgetMeter

MOVES_A_PERIOD = 40_000  # what weighing a layout takes in Python, as moves
MOST_LAYOUTS, ROUNDS = 720, 8
ENOUGH_FOR_A_SMALL_PLANT = 100_000_000


def polish(
    candidates: Candidates, assignment: Assignment, pool: list[Candidate], meter: BudgetMeter
) -> Candidate:
    """Never worse than the best of the pool. A small plant's every layout is tried."""
    plant, best = assignment.plant, candidates.best_of(pool)
    price = (
        MOVES_A_PERIOD * plant.periods
        + 2 * ROUNDS * candidates.reroute_moves * plant.has_flow_choice
    )
    allowed = max(meter.moves_left, ENOUGH_FOR_A_SMALL_PLANT * (plant.duplicates <= 8)) // price
    allowed, tried = min(allowed, MOST_LAYOUTS), set[bytes]()
    exhaustive = assignment.layout_count <= allowed
    while len(tried) < allowed and not meter.expired:
        options = assignment.every_layout() if exhaustive else _neighbours(assignment, best.layouts)
        fresh = {layout.tobytes(): layout for layout in options if layout.tobytes() not in tried}
        found = []
        for name, layout in itertools.islice(fresh.items(), allowed - len(tried)):
            if not meter.expired:
                tried.add(name)
                found.append(candidates.moved_to(best, np.tile(layout, (plant.periods, 1)), ROUNDS))
        pool = [best, pool[0], *found]
        better = candidates.best_of(pool)
        if not candidates.total(better) < candidates.total(best):
            break
        best = better
    return best


def _neighbours(assignment: Assignment, layouts: Ints) -> Ints:
    """Each period's layout, then with a relocation taken back, then with any two sites swapped."""
    plant, sites = assignment.plant, assignment.encode(layouts)
    before = [sites[0] if assignment.existing is None else assignment.existing, *sites[:-1]]
    found, distinct = list(sites), np.unique(sites, axis=0)
    for period, duplicate in np.argwhere(relocated(plant, layouts))[:MOST_LAYOUTS]:
        slot = assignment.slot[duplicate]
        for row in sites[period], before[period]:
            found.append(_swapped(row, sites[period][slot], before[period][slot]))
    pairs = itertools.combinations(range(assignment.free), 2)
    if assignment.free**2 * len(distinct) < 2 * MOST_LAYOUTS:
        found += [_swapped(row, p, q) for p, q in pairs for row in distinct]
    return assignment.decode(np.array(found))


def _swapped(sites: Ints, one: int, other: int) -> Ints:
    return np.where(sites == one, other, np.where(sites == other, one, sites))
