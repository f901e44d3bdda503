"""The order in which a crew can make a plan's relocations, each onto a place that is free."""

import itertools
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.parking import fewest_parked
from ddflp_core.report.relocations import Relocation, relocations


class Job(NamedTuple):
    """A relocation, and the steps of its period at which the machine is lifted and is placed."""

    relocation: Relocation
    lift_step: int
    place_step: int

    @property
    def is_parked(self) -> bool:
        """Whether the machine has to wait somewhere else, until its new place is free."""
        return self.lift_step != self.place_step


def work_order(plant: Plant, plan: Plan) -> list[list[Job]]:
    """Return each period's jobs, in the order in which their machines are lifted."""
    jobs: list[list[Job]] = [[] for _ in plan.layouts]
    for period, group in itertools.groupby(relocations(plant, plan), attrgetter("period")):
        moves = list(group)
        targets, sources = (
            np.array([getattr(m, end) for m in moves]) for end in ("target", "source")
        )
        waits_for = plant.floor.overlap(targets, sources) & ~np.eye(len(moves), dtype=bool)
        parked = fewest_parked(waits_for, plant.rates[[move.duplicate for move in moves]])
        steps = (
            each.tolist() for each in _steps(waits_for, parked, _hindrances(plant, plan, moves))
        )
        jobs[period] = sorted(map(Job, moves, *steps), key=attrgetter("lift_step"))
    return jobs


def _hindrances(plant: Plant, plan: Plan, moves: list[Relocation]) -> np.ndarray:
    """Return whether a move is better made after another, by [it, the other].

    A machine needs a way of its own width between its place and the aisle, to leave and to arrive.
    """
    hall, period = plant.floor, moves[0].period
    hinders = np.zeros((len(moves), len(moves)), bool)
    if not (isinstance(hall, Hall) and hall.metric == "aisles"):
        return hinders
    who = [move.duplicate for move in moves]
    after, before = plan.layouts[period], plan.layouts[period].copy()
    before[who] = [move.source for move in moves]
    for layout in before, after:
        ways = plant.hall_rules.ways(layout).corridors()[who]
        hinders |= hall.overlap(ways, before[who]) | hall.overlap(ways, after[who]).T
    return hinders & ~np.eye(len(moves), dtype=bool)


def _steps(waits_for: np.ndarray, parked: np.ndarray, better_after: np.ndarray) -> np.ndarray:
    """Return the steps of lifting, and of placing. One is parked late, and set down early."""
    lifted, placed = steps = np.zeros((2, len(parked)), np.int64)
    for step in range(1, len(parked) + parked.sum() + 1):
        in_the_way = waits_for[:, lifted == 0].sum(axis=1)
        is_ready = (placed == 0) & (in_the_way == 0)
        if is_ready.any():
            hindered = better_after[:, placed == 0].sum(axis=1)
            index = np.lexsort((lifted == 0, hindered, ~is_ready))[0]
            lifted[index], placed[index] = lifted[index] or step, step
        else:
            frees = waits_for[in_the_way == 1].sum(axis=0)
            lifted[np.where(parked & (lifted == 0), frees, -1).argmax()] = step
    return steps
