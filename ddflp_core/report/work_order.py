"""The order in which a crew can make a plan's relocations, each onto a place that is free."""

import itertools
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Layouts
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import only, standing
from ddflp_core.report.parking import fewest_parked
from ddflp_core.report.relocations import Relocation, relocations


class Job(NamedTuple):
    """A relocation, and the steps of its period at which the machine is lifted and is placed.

    One that is installed is not lifted, and one that is removed is not placed.
    """

    relocation: Relocation
    lift_step: int | None
    place_step: int | None

    @property
    def is_move(self) -> bool:
        return self.lift_step is not None and self.place_step is not None

    @property
    def is_parked(self) -> bool:
        """Whether the machine has to wait somewhere else, until its new place is free."""
        return self.is_move and self.lift_step != self.place_step


def work_order(plant: Plant, plan: Plan) -> list[list[Job]]:
    """Return each period's jobs, in the order in which their machines are lifted."""
    jobs: list[list[Job]] = [[] for _ in plan.layouts]
    for period, group in itertools.groupby(relocations(plant, plan), attrgetter("period")):
        moves = list(group)
        sources, targets = (_places(plant, moves, end) for end in ("source", "target"))
        waits_for = plant.floor.overlap(targets, sources) & ~np.eye(len(moves), dtype=bool)
        parked = fewest_parked(waits_for, plant.rates[[move.duplicate for move in moves]])
        lifted, placed = _steps(waits_for, parked, _hindrances(plant, plan, moves)).tolist()
        for index in np.argsort(lifted):
            lift = None if moves[index].source is None else lifted[index]
            place = None if moves[index].target is None else placed[index]
            jobs[period].append(Job(moves[index], lift, place))
    return jobs


def _places(plant: Plant, moves: list[Relocation], end: str) -> Layouts:
    """Return the moves' sources or targets."""
    places = (getattr(move, end) for move in moves)
    return np.array([plant.nowhere if place is None else place for place in places])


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
    before[who] = _places(plant, moves, "source")
    for layout in before, after:
        ways = only(plant.hall_rules.ways(layout).corridors(), standing(layout))[who]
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
