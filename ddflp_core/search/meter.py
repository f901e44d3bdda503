"""Spends a budget on rounds of tasks, and turns Ctrl-C into an early end."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, Self, TypeVar

import numpy as np

from ddflp_core.options import Budget, Progress

Task = TypeVar("Task")
Result = TypeVar("Result")
now = partial(time.clock_gettime, time.CLOCK_MONOTONIC)  # the clock that the kernels read
ASSUMED_SPEED = 5e7  # moves a second, until some have been timed


class Stage(NamedTuple):
    """The part of the budget that one phase of a search may use."""

    first_move: int
    last_move: float
    first_second: float
    last_second: float


class BudgetMeter:
    """Runs a search's tasks on threads, and counts what they spend of the budget.

    A search divides the budget into stages. `used`, `moves_left` and `seconds_left` are of the
    present one. Within the `with` block, Ctrl-C ends the search as if its time had run out.

    Attributes:
        moves: Spent so far.
        deadline: When the time runs out, in an array that the running kernels read too.
    """

    def __init__(self, budget: Budget, progress: Progress | None = None) -> None:
        self.budget, self.progress = budget, progress
        self.began, self.moves, self.interrupted = now(), 0, False
        self.deadline = np.array([self.began + (budget.seconds or math.inf)])
        self.pool = ThreadPoolExecutor(budget.threads)
        self._timed = 0.0
        self._end = budget.moves or math.inf, budget.seconds or math.inf
        self.begin_stage(1.0)

    @contextmanager
    def within_stage(self) -> Iterator[None]:
        """Lets the block divide the present stage as if it were the whole budget."""
        outer, self._end = self._end, (self.stage.last_move, self.stage.last_second)
        yield
        self._end = outer

    def begin_stage(self, share: float) -> None:
        """Begins a stage that has this share of the budget that is left."""
        moves, seconds = self._end
        self.stage = Stage(
            first_move=self.moves,
            last_move=self.moves + max(1, share * (moves - self.moves)),
            first_second=self.seconds,
            last_second=self.seconds + max(1e-9, share * (seconds - self.seconds)),
        )

    @property
    def seconds(self) -> float:
        """The time since the search began."""
        return now() - self.began

    @property
    def expired(self) -> bool:
        """Whether the time has run out or Ctrl-C was pressed. Moves are planned ahead instead."""
        return bool(now() >= self.deadline[0])

    @property
    def used(self) -> float:
        """The share of the stage that is spent, by moves or by time, whichever is more."""
        stage = self.stage
        by_time = (self.seconds - stage.first_second) / (stage.last_second - stage.first_second)
        by_moves = (self.moves - stage.first_move) / (stage.last_move - stage.first_move)
        return 1.0 if self.expired else min(1.0, max(by_time, by_moves))

    @property
    def seconds_left(self) -> float:
        return self.stage.last_second - self.seconds

    @property
    def moves_left(self) -> int:
        """The moves that the stage still allows. For a time limit, this is a forecast."""
        left = self.stage.last_move - self.moves
        if self.budget.seconds:
            speed = self.moves / self._timed if self.moves else ASSUMED_SPEED
            left = min(left, speed * self.seconds_left)
        return 0 if self.expired else max(0, int(left))

    def run(
        self, work: Callable[[Task], tuple[Result, int]], tasks: Sequence[Task]
    ) -> list[Result]:
        """Returns the result of `work` for each task, and charges the moves that it reports.

        The tasks run on the pool. The calling thread only waits, so it sees Ctrl-C.
        """
        began, futures = now(), [self.pool.submit(work, task) for task in tasks]
        # Waiting for the last task first wakes this thread least often.
        outcomes = [future.result() for future in reversed(futures)][::-1]
        self._timed += now() - began
        self.moves += sum(moves for _, moves in outcomes)
        if self.progress:
            by_time = self.seconds / (self.budget.seconds or math.inf)
            self.progress(min(1.0, max(by_time, self.moves / (self.budget.moves or math.inf))))
        return [result for result, _ in outcomes]

    def run_one(self, work: Callable[[], tuple[Result, int]]) -> Result:
        """Returns the result of a single task, which is run as by `run`."""
        return self.run(lambda _: work(), [None])[0]

    def __enter__(self) -> Self:
        """Takes over Ctrl-C, since an exception could land where it loses the best plan."""
        on_main = threading.current_thread() is threading.main_thread()
        self._handles = on_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if self._handles:
            signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        """Stops the kernels that still run, and gives Ctrl-C back."""
        self.deadline[0] = 0
        self.pool.shutdown()
        if self._handles:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _interrupt(self, *_: object) -> None:
        self.deadline[0], self.interrupted = 0, True
