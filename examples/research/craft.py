"""Pairwise exchange, as in CRAFT (Armour and Buffa, 1963): one layout for all periods."""

import itertools

import numpy as np

from ddflp_core import Plant


def solve(plant: Plant, seed: int, restarts: int = 5) -> dict[str, list[int]]:
    """From random layouts, make the swap of two locations that gains most, until none gains."""
    keys, distances, rng = plant.to_dict(), plant.distance_matrix(), np.random.default_rng(seed)
    if keys["floor"].get("blocked") or any("fixed" in each for each in keys["departments"]):
        raise ValueError("this example knows no blocked location and no fixed department")

    # A department's flows are shared among its duplicates. Spare locations get blanks.
    counts = np.array([department["duplicates"] for department in keys["departments"]])
    owner = np.repeat(np.arange(len(counts)), counts)
    flows = plant.flow_matrices().sum(axis=0) / np.outer(counts, counts)
    weights = np.pad(flows[np.ix_(owner, owner)], (0, len(distances) - len(owner)))

    def travel(layout: np.ndarray) -> float:
        return float((weights * distances[np.ix_(layout, layout)]).sum())

    def swapped(layout: np.ndarray, one: int, other: int) -> np.ndarray:
        changed = layout.copy()
        changed[[one, other]] = layout[[other, one]]
        return changed

    def descend(layout: np.ndarray) -> np.ndarray:
        pairs = list(itertools.combinations(range(len(layout)), 2))
        while True:
            best = min((swapped(layout, *pair) for pair in pairs), key=travel)
            if travel(best) >= travel(layout):
                return layout
            layout = best

    layout = min((descend(rng.permutation(len(distances))) for _ in range(restarts)), key=travel)
    places = layout[: len(owner)]
    return {name: places[owner == k].tolist() for k, name in enumerate(plant.department_names)}
