"""The size of a department in a hall. A rectangle is x, y, width and depth."""

import math
from dataclasses import dataclass

SLACK = 1e-6  # sizes hold to this share of the size, and positions of the hall's longer side
Rectangle = tuple[float, float, float, float]
SIDES = "x", "y", "width", "depth"
# The search tries an area in shapes whose short sides shrink by a ratio: small steps, then large.
SMALL_STEP, SMALL_STEPS, LARGE_STEP = 1.08, 10, 1.5


def figure(value: float) -> str:
    """Returns a length as text, without rounding noise or a negative zero."""
    return f"{round(value, 6) + 0:.7g}"


@dataclass(frozen=True)
class Footprint:
    """A rigid rectangle, such as a machine's. If it `turns`, it may stand turned a quarter."""

    width: float
    depth: float
    turns: bool = True

    def __str__(self) -> str:
        size = f"{figure(self.width)} × {figure(self.depth)}"
        return size if self.turns else f"{size}, unturned"

    @property
    def area(self) -> float:
        return self.width * self.depth

    def sizes(self, step: float = 0) -> list[tuple[float, float]]:
        """Returns each width and depth in which the footprint can stand."""
        if self.turns and self.width != self.depth:
            return [(self.width, self.depth), (self.depth, self.width)]
        return [(self.width, self.depth)]

    def allows(self, width: float, depth: float) -> bool:
        """Returns whether a rectangle of that size is this footprint."""
        return any(
            abs(width - w) <= SLACK * w and abs(depth - d) <= SLACK * d for w, d in self.sizes()
        )

    def within(self, width: float, depth: float) -> tuple[float, float] | None:
        """Returns a size that fits in a room of that width and depth, or None."""
        room = width * (1 + SLACK / 4), depth * (1 + SLACK / 4)
        return next(((w, d) for w, d in self.sizes() if w <= room[0] and d <= room[1]), None)


@dataclass(frozen=True)
class Area:
    """An area, such as a store's, whose sides the search chooses within limits."""

    area: float
    max_aspect: float = 4.0
    min_side: float = 0.0

    def __str__(self) -> str:
        text = f"area {figure(self.area)}"
        if self.max_aspect < math.inf:
            text += f", aspect up to {self.max_aspect:g}"
        if self.min_side:
            text += f", sides from {self.min_side:g}"
        return text

    @property
    def shortest(self) -> float:
        """The least length of a side."""
        return max(self.min_side, math.sqrt(self.area / self.max_aspect))

    def sizes(self, step: float = 0) -> list[tuple[float, float]]:
        """Returns sizes to try, from the squarest to the longest, each both ways.

        One side is a whole number of steps where that is allowed.
        """
        sides, side = [], math.sqrt(self.area)
        while side > self.shortest:
            rounded = round(side / step) * step if step else side
            sides.append(rounded if self.shortest <= rounded <= self.area / self.shortest else side)
            side /= SMALL_STEP if len(sides) < SMALL_STEPS else LARGE_STEP
        pairs = [(side, self.area / side) for side in (*sides, self.shortest)]
        return list(dict.fromkeys(size for w, d in pairs for size in ((d, w), (w, d))))

    def allows(self, width: float, depth: float) -> bool:
        """Returns whether a rectangle of that size has the area and keeps to the limits."""
        short, long = sorted((width, depth))
        exact = abs(short * long / self.area - 1) <= SLACK
        return (
            exact
            and short >= self.min_side * (1 - SLACK)
            and long <= self.max_aspect * short * (1 + SLACK)
        )

    def like(self, width: float, depth: float) -> tuple[float, float]:
        """Returns the allowed size whose aspect is nearest to that of this width and depth."""
        side = math.sqrt(self.area * width / depth)
        side = min(max(side, self.shortest), self.area / self.shortest)
        return side, self.area / side

    def within(self, width: float, depth: float) -> tuple[float, float] | None:
        """Returns the allowed size whose aspect is nearest to the room's, or None if none fits."""
        if min(width, depth) <= 0:
            return None
        size = self.like(width, depth)
        fits = size[0] <= width * (1 + SLACK / 4) and size[1] <= depth * (1 + SLACK / 4)
        return size if fits else None


Shape = Footprint | Area
