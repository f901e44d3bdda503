"""Join the shortest queue."""

from typing import Any


def choose(load: Any, candidates: list[Any]) -> Any:
    """Take the duplicate with the fewest loads for each machine, and of those the nearest."""
    return min(candidates, key=lambda c: ((c.present + c.on_the_way) / c.machines, c.distance))
