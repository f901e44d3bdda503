"""The thesis's cooling schedules."""

from __future__ import annotations

from dataclasses import dataclass, replace

# A move that adds 10% to the initial cost is first accepted one time in four: 0.1 / ln 4.
INITIAL_TEMPERATURE = 0.07213475204444818


@dataclass(frozen=True)
class Schedule:
    cooling: float
    moves_per_level: int
    moves: int

    def divided(self, periods: int) -> Schedule:
        """The schedule for a single period that stands for one or all of `periods`."""
        return replace(
            self,
            moves_per_level=max(1, self.moves_per_level // periods),
            moves=max(1, self.moves // periods),
        )

    def scaled(self, effort: float) -> Schedule:
        """The same temperatures, with a multiple of the moves at each."""
        lengths = (max(1, round(moves * effort)) for moves in (self.moves_per_level, self.moves))
        return Schedule(self.cooling, *lengths)


# Table 3.1, by (departments, periods).
SIZE_CLASSES = {
    (6, 5): Schedule(0.997, 720, 3_000_000),
    (6, 10): Schedule(0.997, 1_440, 5_000_000),
    (15, 5): Schedule(0.998, 2_000, 10_000_000),
    (15, 10): Schedule(0.998, 7_500, 30_000_000),
    (30, 5): Schedule(0.998, 10_000, 50_000_000),
    (30, 10): Schedule(0.998, 12_000, 60_000_000),
}


def size_class(duplicates: int, periods: int) -> tuple[int, int]:
    """The smallest class that holds the problem, or else the largest."""
    return (6 if duplicates <= 6 else 15 if duplicates <= 15 else 30, 5 if periods <= 5 else 10)


def thesis_schedule(duplicates: int, periods: int) -> Schedule:
    return SIZE_CLASSES[size_class(duplicates, periods)]
