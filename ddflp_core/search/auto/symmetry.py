"""A floor's mirror images and rotations, which make one layout look like several."""

import numpy as np

from ddflp_core.model.arrays import Ints
from ddflp_core.search.assignment import Assignment

MOST_TRIES, MOST_IMAGES = 64, 8


def symmetries(assignment: Assignment) -> Ints:
    """Permutations of the sites that change no cost, the identity first. Some may be missed."""
    distances, size, free = assignment.distances, assignment.size, assignment.free
    found = [np.arange(size)]
    if assignment.existing is not None:
        return np.array(found)
    profile = np.sort(distances, axis=1)
    kind = np.unique(profile, axis=0, return_inverse=True)[1].ravel()
    waiting = [kind[:, None] == kind]  # where each site may still go
    for _ in range(MOST_TRIES):
        if not waiting or len(found) == MOST_IMAGES:
            break
        options = (allowed := waiting.pop()).sum(axis=1)
        if options.max() == options.min() == 1:
            image = allowed.argmax(axis=1)
            is_new = (image != found[0]).any() and len(set(image)) == size
            same = np.array_equal(distances[np.ix_(image, image)], distances)
            if is_new and same and (image[free:] == found[0][free:]).all():
                found.append(image)
        elif options.min():
            site = np.where(options > 1, options, size + 1).argmin()
            for target in np.flatnonzero(allowed[site])[:MOST_IMAGES]:
                narrowed = allowed & (distances[site][:, None] == distances[target])
                narrowed[site] = found[0] == target
                waiting.append(narrowed)
    return np.array(found)
