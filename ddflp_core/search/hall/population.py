"""Population annealing: annealers cool in step, and the better take the places of the worse.

An annealer may break the hall's rules, at a penalty for each unit of violation. That penalty adapts
so that the annealers are valid for a share of the time that rises as they cool.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ddflp_core.search.meter import BudgetMeter

LEVELS = 200  # temperatures, between which the penalty adapts and annealers are replaced
LEAST_MOVES = 20  # of an annealer at one level
MOST_WORK = 20_000_000  # of all annealers at one level, in the budget's moves, so Ctrl-C is seen
QUENCH_SHARE = 0.03  # of the cooling, at whose end the temperature has fallen to zero
FINAL_VALID_SHARE = 0.7  # of the time, that the annealers should be valid at the end
PENALTY_STEP = 0.03  # by which the penalty rises or falls at each level
MOST_PENALTY_STEPS = 5  # at once, where a time limit skips levels


class Annealer(Protocol):
    """A kernel's state: its cost, how far it breaks the rules, and its best valid cost so far."""

    cost: float
    violation: float
    best_cost: float

    def run(self, moves: int, temperature: float, penalty: float) -> float:
        """Tries so many moves. Returns the share of them at which the state was valid."""

    def copy_from(self, other: Any) -> None:
        """Takes on the state of another annealer of the same kind."""


@dataclass(frozen=True, kw_only=True)
class Cooling:
    """How a population is cooled.

    Attributes:
        hot: The first temperature.
        cold: The last, before the quench.
        penalty: The first cost of a unit of violation.
        move_cost: The time of one move, in the budget's moves.
        valid_from: The progress from which the annealers should begin to be valid.
        turnover: The share of the population that is replaced at each level.
    """

    hot: float
    cold: float
    penalty: float
    move_cost: int
    valid_from: float
    turnover: float

    def temperature(self, progress: float) -> float:
        """Returns the temperature at a progress from 0 to 1."""
        # Single precision hides the last-digit differences between C libraries' powers.
        geometric = float(np.float32(self.hot * (self.cold / self.hot) ** progress))
        return geometric * min(1.0, (1 - progress) / QUENCH_SHARE)

    def valid_share(self, progress: float) -> float:
        """Returns the share of the time that should be valid. Before `valid_from` it is below 0."""
        return FINAL_VALID_SHARE * (progress - self.valid_from) / (1 - self.valid_from)


def cool(
    annealers: Sequence[Annealer],
    cooling: Cooling,
    meter: BudgetMeter,
    after_level: Callable[[float], None] | None = None,
) -> None:
    """Cools the annealers until the meter's stage is spent. `after_level` is told the progress."""
    penalty, progress, replacements = cooling.penalty, 0.0, 0.0
    while progress < 1:
        valid = _run_level(annealers, cooling, meter, progress, penalty)
        levels, progress = (meter.used - progress) * LEVELS, meter.used
        wanted = cooling.valid_share(progress)
        change = 1 + PENALTY_STEP * min(levels, MOST_PENALTY_STEPS)
        penalty = penalty * change if valid <= wanted or wanted < 0 else penalty / change
        replacements += cooling.turnover * levels * (len(annealers) - 1)
        _replace_worst(annealers, int(replacements), penalty)
        replacements %= 1
        if after_level:
            after_level(progress)


def _run_level(
    annealers: Sequence[Annealer],
    cooling: Cooling,
    meter: BudgetMeter,
    progress: float,
    penalty: float,
) -> float:
    """Runs every annealer at one temperature. Returns the share of the time that was valid."""
    levels_left = max(1.0, LEVELS * (1 - progress))
    moves = int(meter.moves_left / levels_left / len(annealers) / cooling.move_cost)
    moves = max(LEAST_MOVES, min(moves, MOST_WORK // cooling.move_cost // len(annealers)))
    temperature = cooling.temperature(progress)

    def run(group: Sequence[Annealer]) -> tuple[list[float], int]:
        shares = [annealer.run(moves, temperature, penalty) for annealer in group]
        return shares, moves * cooling.move_cost * len(group)

    threads = min(meter.budget.threads, len(annealers))
    by_thread = meter.run(run, [annealers[thread::threads] for thread in range(threads)])
    # Sorted, so that the sum does not depend on the number of threads.
    return float(np.mean(sorted(share for shares in by_thread for share in shares)))


def _replace_worst(annealers: Sequence[Annealer], count: int, penalty: float) -> None:
    """Turns the worst annealers, at most half, into copies of the best."""
    ranked = sorted(annealers, key=lambda annealer: annealer.cost + penalty * annealer.violation)
    for index in range(min(count, len(ranked) // 2)):
        ranked[-1 - index].copy_from(ranked[index])
