"""Cools a population of annealers in step, and lets the better take the places of the worse."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ddflp_core.search.meter import BudgetMeter

STAGES = 200
VALID_SHARE = 0.7
GROWTH = 0.03  # of the price at each stage, while too little of the time is valid


class Annealer(Protocol):
    cost: float
    misfit: float
    best_cost: float

    def run(self, moves: int, temperature: float, price: float) -> float: ...
    def become(self, other: Any) -> None: ...


@dataclass(frozen=True)
class Cooling:
    """`work` is the time of a move, in the budget's moves.

    The price of a misfit starts at `price`, and follows the share of the time in which there is
    none: that should rise from 0, at the progress `valid_from`, to VALID_SHARE at the end.
    """

    hot: float
    cold: float
    price: float
    work: int
    valid_from: float
    turnover: float  # the share of the population that is replaced at each stage


def cool(
    annealers: Sequence[Annealer],
    cooling: Cooling,
    meter: BudgetMeter,
    between: Callable[[float], None] = lambda _: None,
) -> None:
    """Until the meter's stage is used up. `between` is called with the progress, now and then."""
    price, progress, due = cooling.price, 0.0, 0.0
    while progress < 1:
        stages_left = max(1.0, STAGES * (1 - progress))
        moves = int(meter.moves_left / stages_left / len(annealers) / cooling.work)
        moves = max(20, min(moves, 20_000_000 // cooling.work // len(annealers)))  # Ctrl-C is seen
        temperature = float(np.float32(cooling.hot * (cooling.cold / cooling.hot) ** progress))
        temperature *= min(1.0, (1 - progress) / 0.03)

        def stage(
            own: Sequence[Annealer], settings: Any = (moves, temperature, price)
        ) -> tuple[list[float], int]:
            return [each.run(*settings) for each in own], settings[0] * cooling.work * len(own)

        threads = min(meter.budget.threads, len(annealers))
        shares = meter.run(stage, [annealers[k::threads] for k in range(threads)])
        valid = float(np.mean(sorted(share for own in shares for share in own)))
        advance, progress = (meter.used - progress) * STAGES, meter.used
        wanted = VALID_SHARE * (progress - cooling.valid_from) / (1 - cooling.valid_from)
        change = 1 + GROWTH * min(advance, 5)
        price = price * change if valid <= wanted or wanted < 0 else price / change
        ranked = sorted(annealers, key=lambda each: each.cost + price * each.misfit)
        due += cooling.turnover * advance * (len(annealers) - 1)
        for index in range(min(int(due), len(ranked) // 2)):
            ranked[-1 - index].become(ranked[index])
        due %= 1
        between(progress)
