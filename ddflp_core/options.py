"""The options of a search, as one record that travels from `solve` down to the kernels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from ddflp_core.choices import CapacityRule, FlowSolver
from ddflp_core.model.arrays import Layouts

Progress = Callable[[float], None]  # is called now and then with the share done, from 0 to 1


@dataclass(frozen=True)
class Budget:
    """How long auto may search: until either the moves or the seconds run out.

    A move is one swap weighed in one period. Other work is charged as the moves that take as long.
    With neither limit, the search chooses a number of moves that suits the plant.
    """

    moves: int | None = None
    seconds: float | None = None
    threads: int = 1

    def or_moves(self, moves: int) -> Budget:
        """Returns this budget or, if it has no limit, one of that many moves."""
        return self if self.moves or self.seconds else replace(self, moves=moves)


@dataclass(frozen=True)
class Schedule:
    """A cooling schedule of the thesis's methods.

    The temperature is multiplied by `cooling` after every `moves_per_level`, for `moves` in all.
    """

    cooling: float
    moves_per_level: int
    moves: int

    def divided(self, periods: int) -> Schedule:
        """Returns the schedule for a single period that stands for one or all of `periods`."""
        return replace(
            self,
            moves_per_level=max(1, self.moves_per_level // periods),
            moves=max(1, self.moves // periods),
        )

    def scaled(self, effort: float) -> Schedule:
        """Returns the same temperatures, with a multiple of the moves at each."""
        return replace(
            self,
            moves_per_level=max(1, round(self.moves_per_level * effort)),
            moves=max(1, round(self.moves * effort)),
        )


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """Everything that a search is told besides the plant. The values have been checked.

    Attributes:
        method: One of `choices.Method`.
        seed: Of all the search's random numbers.
        layout_seed: Draws the random initial layout instead, so that several runs can share it.
        capacity: The rule for how much work a duplicate may take.
        budget: For auto.
        wip_weight: For auto: the cost of one load in process for one period. None takes the
            plant's holding cost, or else a weight that follows its scale.
        wip_factor: For auto: multiplies that weight, whether it is stated or not.
        max_relocations: For auto and exact: the most duplicates to relocate, over all periods.
        schedule: For the thesis's methods. None takes the thesis's for the plant's size.
        flow_solver: For the thesis's methods: what solves the flow LP.
        progress: Is told the share done.
        start: For auto: the layouts of staying put, where machines come or go.
    """

    method: str = "auto"
    seed: int = 1
    layout_seed: int | None = None
    capacity: CapacityRule = "machines"
    budget: Budget = Budget()
    wip_weight: float | None = None
    wip_factor: float = 1.0
    max_relocations: int | None = None
    schedule: Schedule | None = None
    flow_solver: FlowSolver = "cbc"
    progress: Progress | None = None
    start: Layouts | None = None

    def with_wip_weight(self, weight: float) -> SolveOptions:
        """Returns these options with exactly that weight, for a plant derived from this one."""
        return replace(self, wip_weight=weight, wip_factor=1.0, start=None)
