"""Which of the pairs that are rated A or X have ended near each other, and which far apart."""

from typing import NamedTuple

import numpy as np

from ddflp_core.errors import listed
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.model.rectangles import centres, distinct
from ddflp_core.report.words import amount

MOST_PAIRS_SHOWN = 5
ROUNDING = 1e-9


class RatedPair(NamedTuple):
    """Two departments, their letter, and whether a layout has them as that asks."""

    names: str
    letter: str
    is_met: bool


def rated_pairs(plant: Plant, layout: Layouts) -> list[RatedPair]:
    """Return the A and X pairs that are present. The twin of closeness.js.

    Near is no further than the mean distance between departments. Noise and sparks take no aisle,
    so an X pair in a hall is judged by the straight line between its nearest duplicates.
    """
    stands, found = standing(layout), []
    index = plant.department_of[stands]
    ways = straight = _both_ways(plant.between(layout))[np.ix_(stands, stands)]
    if isinstance(plant.floor, Hall):
        straight = np.linalg.norm(
            centres(layout[stands])[:, None] - centres(layout[stands]), axis=2
        )
    for one, other, letter, _ in plant.ratings:
        if letter in "AX" and (pair := np.outer(index == one, index == other)).any():
            distances = ways if letter == "A" else straight
            distance = distances[pair].mean() if letter == "A" else distances[pair].min()
            excess = distance / (distances[index[:, None] != index].mean() or 1) - 1
            names = f"{plant.departments[one].name} and {plant.departments[other].name}"
            found.append(RatedPair(names, letter, (excess <= ROUNDING) == (letter == "A")))
    return found


def _both_ways(distances: Floats) -> Floats:
    return (distances + distances.T) / 2


def closeness_lines(plant: Plant, plan: Plan) -> list[str]:
    """Return the closeness against today's, and the A and X pairs that some layout fails."""
    if not plant.ratings:
        return []
    lines = []
    if (
        plant.existing_layout
        and plan.initial_cost
        and plan.initial_cost.closeness != plan.cost.closeness
    ):
        before, after = (amount(cost.closeness) for cost in (plan.initial_cost, plan.cost))
        lines.append(f"Closeness goes from {before} to {after} points; lower is better.")
    pairs = [pair for layout in distinct(plan.layouts) for pair in rated_pairs(plant, layout)]
    for letter, verdict in ("A", "far apart"), ("X", "near"):
        if unmet := dict.fromkeys(p.names for p in pairs if p.letter == letter and not p.is_met):
            lines.append(f"Rated {letter}, but {verdict}: {listed(unmet, MOST_PAIRS_SHOWN)}.")
    return lines
