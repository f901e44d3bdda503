"""The size of a department in a hall. A rectangle is x, y, width and depth."""

import math
from dataclasses import dataclass

SLACK = 1e-6  # sizes hold to this share of the size, and positions of the hall's longer side
Rectangle = tuple[float, float, float, float]
SIDES = "x", "y", "width", "depth"


def figure(value: float) -> str:
    return f"{round(value, 6) + 0:.7g}"


@dataclass(frozen=True)
class Footprint:
    width: float
    depth: float
    turns: bool = True

    def __str__(self) -> str:
        return f"{figure(self.width)} × {figure(self.depth)}" + ", unturned" * (not self.turns)

    @property
    def area(self) -> float:
        return self.width * self.depth

    def sizes(self, step: float = 0) -> list[tuple[float, float]]:
        turned = [(self.depth, self.width)] * (self.turns and self.width != self.depth)
        return [(self.width, self.depth), *turned]

    def allows(self, width: float, depth: float) -> bool:
        return any(
            abs(width - w) <= SLACK * w and abs(depth - d) <= SLACK * d for w, d in self.sizes()
        )

    def within(self, width: float, depth: float) -> tuple[float, float] | None:
        """A size that fits in that room."""
        room = width * (1 + SLACK / 4), depth * (1 + SLACK / 4)
        return next(((w, d) for w, d in self.sizes() if w <= room[0] and d <= room[1]), None)


@dataclass(frozen=True)
class Area:
    area: float
    max_aspect: float = 4.0
    min_side: float = 0.0

    def __str__(self) -> str:
        aspect = f", aspect up to {self.max_aspect:g}" * (self.max_aspect < math.inf)
        return f"area {figure(self.area)}{aspect}" + f", sides from {self.min_side:g}" * bool(
            self.min_side
        )

    @property
    def shortest(self) -> float:
        return max(self.min_side, math.sqrt(self.area / self.max_aspect))

    def sizes(self, step: float = 0) -> list[tuple[float, float]]:
        """From the squarest to the longest, each both ways. One side is whole steps if possible."""
        sides, side = [], math.sqrt(self.area)
        while side > self.shortest:
            rounded = round(side / step) * step if step else side
            sides.append(rounded if self.shortest <= rounded <= self.area / self.shortest else side)
            side /= 1.08 if len(sides) < 10 else 1.5
        pairs = [(side, self.area / side) for side in (*sides, self.shortest)]
        return list(dict.fromkeys(size for w, d in pairs for size in ((d, w), (w, d))))

    def allows(self, width: float, depth: float) -> bool:
        short, long = sorted((width, depth))
        exact = abs(short * long / self.area - 1) <= SLACK
        return (
            exact
            and short >= self.min_side * (1 - SLACK)
            and long <= self.max_aspect * short * (1 + SLACK)
        )

    def within(self, width: float, depth: float) -> tuple[float, float] | None:
        """A size that fits in that room, and is as like it as may be."""
        if min(width, depth) <= 0:
            return None
        own = min(
            max(math.sqrt(self.area * width / depth), self.shortest), self.area / self.shortest
        )
        fits = own <= width * (1 + SLACK / 4) and self.area / own <= depth * (1 + SLACK / 4)
        return (own, self.area / own) if fits else None


Shape = Footprint | Area
