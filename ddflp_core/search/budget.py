"""How long a search may run. A move is one swap weighed in one period."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    """Whichever runs out first. With neither, `default_moves` applies."""

    moves: int | None = None
    seconds: float | None = None
    threads: int = 1


def default_moves(locations: int, periods: int, routes: bool) -> int:
    """A few seconds' worth, and less for a small plant. Moves cost more on a large floor."""
    ample = 300 * locations**3 * periods * (30 if routes else 12)
    affordable = 4e9 / (9 + locations**2 / 1000)
    return max(100_000, int(min(ample, affordable)))
