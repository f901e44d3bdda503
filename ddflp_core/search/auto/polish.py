"""A last local search, which weighs nearby layouts one by one by the true objective.

Annealing sees the queues only at the margin, and cannot tell a tiny gain from none.
"""

import itertools

import numpy as np

from ddflp_core.allocation.candidates import USUAL_ROUNDS, Candidate, Evaluator
from ddflp_core.model.arrays import Ints
from ddflp_core.model.cost import relocated
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.meter import BudgetMeter

MOVES_A_PERIOD = 40_000  # what weighing a layout takes in Python, as moves
MOST_LAYOUTS = 720  # that are weighed: all those of 6 duplicates
TINY_PLANT = 8  # duplicates, up to which polishing is not cut short by the budget
TINY_PLANT_MOVES = 100_000_000  # what it may then spend


def polish(
    evaluator: Evaluator, assignment: Assignment, pool: list[Candidate], meter: BudgetMeter
) -> Candidate:
    """Returns a candidate no worse than the pool's best. A tiny plant's every layout is tried."""
    best = evaluator.best_of(pool)
    allowed, tried = _affordable_layouts(evaluator, meter), set[bytes]()
    exhaustive = assignment.layout_count <= allowed
    previous = pool[0]
    while len(tried) < allowed and not meter.expired:
        nearby = _all_plans(assignment) if exhaustive else _neighbours(assignment, best.layouts)
        fresh = {each.tobytes(): each for each in nearby if each.tobytes() not in tried}
        found = []
        for key, layouts in itertools.islice(fresh.items(), allowed - len(tried)):
            if meter.expired:
                break
            tried.add(key)
            found.append(evaluator.with_layouts(best, layouts, USUAL_ROUNDS))
        better = evaluator.best_of([best, previous, *found])
        if not evaluator.total(better) < evaluator.total(best):
            break
        previous, best = best, better
    return best


def _affordable_layouts(evaluator: Evaluator, meter: BudgetMeter) -> int:
    """Returns how many layouts may be weighed."""
    plant, moves = evaluator.plant, meter.moves_left
    if plant.duplicates <= TINY_PLANT:
        moves = max(moves, TINY_PLANT_MOVES)
    moves_a_layout = MOVES_A_PERIOD * plant.periods
    if plant.has_flow_choice:
        moves_a_layout += 2 * USUAL_ROUNDS * evaluator.reroute_moves
    return min(moves // moves_a_layout, MOST_LAYOUTS)


def _all_plans(assignment: Assignment) -> Ints:
    """Returns layouts by [candidate, period, duplicate], among which are all of each period."""
    by_period = list(map(assignment.every_layout, range(assignment.least_periods)))
    indices = np.arange(max(map(len, by_period)))
    plans = np.stack([layouts[indices % len(layouts)] for layouts in by_period], axis=1)
    return assignment.plant.in_all_periods(plans)


def _neighbours(assignment: Assignment, layouts: Ints) -> list[Ints]:
    """Returns the layouts, then each with a relocation undone, then with two sites swapped.

    Each is kept through all periods. Where machines come or go, the whole plan is changed alike.
    """
    plant, sites = assignment.plant, assignment.encode(layouts)
    before = [sites[0] if assignment.existing is None else assignment.existing, *sites[:-1]]
    found, distinct = list(sites[:, None]), np.unique(sites, axis=0)[:, None]
    if plant.has_changes:
        found, distinct = [sites], sites[None]
    for period, duplicate in np.argwhere(relocated(plant, layouts))[:MOST_LAYOUTS]:
        now, then = (row[assignment.slot[duplicate]] for row in (sites[period], before[period]))
        rows = distinct if plant.has_changes else [sites[period][None], before[period][None]]
        found += [_swapped(row, now, then) for row in rows if then < assignment.free]
    pairs = itertools.combinations(range(assignment.free), 2)
    if assignment.free**2 * len(distinct) < 2 * MOST_LAYOUTS:
        found += [_swapped(row, p, q) for p, q in pairs for row in distinct]
    return [assignment.decode_all_periods(each) for each in found if assignment.keeps_pins(each)]


def _swapped(sites: Ints, one: int, other: int) -> Ints:
    """Returns the sites with the occupants of two of them exchanged."""
    return np.where(sites == one, other, np.where(sites == other, one, sites))
