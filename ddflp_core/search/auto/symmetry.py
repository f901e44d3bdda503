"""A floor's mirror images and rotations, which make one layout look like several."""

from collections.abc import Iterator

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.assignment import Assignment

MOST_SYMMETRIES = 8  # as a square has
MOST_TRIES = 64  # steps of the depth-first search for them


def symmetries(assignment: Assignment) -> Ints:
    """Returns permutations of the sites that change no cost, the identity first.

    Some may be missed, which only makes a population a little less diverse.
    """
    distances, size = assignment.distances, assignment.size
    found = [np.arange(size)]
    if assignment.existing is not None or assignment.plant.has_changes:
        return np.array(found)
    kind = np.unique(np.sort(distances, axis=1), axis=0, return_inverse=True)[1].ravel()
    waiting = [kind[:, None] == kind]  # masks by [site, where it may still go]
    for _ in range(MOST_TRIES):
        if not waiting or len(found) == MOST_SYMMETRIES:
            break
        allowed = waiting.pop()
        choices = allowed.sum(axis=1)
        if choices.max() == choices.min() == 1:
            image = allowed.argmax(axis=1)
            if _is_symmetry(assignment, image):
                found.append(image)
        elif choices.min():
            waiting += _branches(allowed, distances)
    return np.array(found)


def _is_symmetry(assignment: Assignment, image: Ints) -> bool:
    """Returns whether this moves some free sites, and no others, and keeps all distances."""
    moved = image != np.arange(assignment.size)
    if not moved.any() or moved[assignment.free :].any() or len(set(image)) < assignment.size:
        return False
    return np.array_equal(assignment.distances[np.ix_(image, image)], assignment.distances)


def _branches(allowed: np.ndarray, distances: Floats) -> Iterator[np.ndarray]:
    """Yields a narrower mask for each place to which the most constrained open site may go."""
    choices, size = allowed.sum(axis=1), len(allowed)
    site = np.where(choices > 1, choices, size + 1).argmin()
    for target in np.flatnonzero(allowed[site])[:MOST_SYMMETRIES]:
        narrowed = allowed & (distances[site][:, None] == distances[target])
        narrowed[site] = np.arange(size) == target
        yield narrowed
