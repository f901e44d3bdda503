"""Numbers a department's duplicates so that one that stays in place keeps its index."""

import numpy as np

from ddflp_core.model.arrays import Floats, Ints, Layouts
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing

FAR = 1e300  # the distance from a place to none, so that places are paired first
TIE = 1e-9  # distances that differ by a smaller share are equal


def duplicate_orders(plant: Plant, layouts: Layouts) -> Ints:
    """Returns, by [period, duplicate], the index that the duplicate has in `layouts`.

    A duplicate that can keep its place does so. One that moves takes the nearest place left.
    """
    orders = np.tile(np.arange(plant.duplicates), (len(layouts), 1))
    before = layouts[0] if plant.existing_layout is None else plant.today
    for layout, order in zip(layouts, orders, strict=True):
        for index, department in enumerate(plant.departments):
            if department.duplicates > 1:
                span = plant.duplicates_of(index)
                order[span] = span.start + _match(plant, before[span], layout[span])
        before = layout[order]
    return orders


def renumber_duplicates(plant: Plant, layouts: Layouts, volumes: Floats) -> tuple[Layouts, Floats]:
    """Returns the same layouts and flows, with duplicates numbered by `duplicate_orders`."""
    return _reordered(plant, layouts, volumes, duplicate_orders(plant, layouts))


def packed(plant: Plant, layouts: Layouts, volumes: Floats) -> tuple[Layouts, Floats]:
    """Returns the same layouts and flows, with the absent duplicates last in their departments."""
    orders = (2 * plant.department_of + ~standing(layouts)).argsort(axis=1, kind="stable")
    return _reordered(plant, layouts, volumes, orders)


def _reordered(
    plant: Plant, layouts: Layouts, volumes: Floats, orders: Ints
) -> tuple[Layouts, Floats]:
    network, renumbered = plant.network, np.zeros_like(volumes)
    widths = np.diff(plant.first_duplicate)[plant.department_of]
    for order, old, new in zip(orders, volumes, renumbered, strict=True):
        shift = np.append(np.argsort(order) - np.arange(len(order)), 0)  # the entrance stays
        arcs = np.flatnonzero(old)
        source, target = network.source[arcs], network.target[arcs]
        new[arcs + shift[source] * widths[target] + shift[target]] = old[arcs]
    return layouts[np.arange(len(layouts))[:, None], orders], renumbered


def _match(plant: Plant, before: Layouts, after: Layouts) -> Ints:
    """Returns the new place of each of a department's duplicates, pairing the nearest first."""
    old_places, new_places = plant.floor.numbered(np.array([before, after]))
    distances = np.where(old_places[:, None] == new_places, -1.0, plant.floor.apart(before, after))
    distances[~standing(before)] = FAR
    distances[:, ~standing(after)] = 2 * FAR
    order = np.empty(len(before), dtype=np.int64)
    for _ in before:
        nearest = np.argwhere(distances <= distances.min() + TIE * abs(distances.min()))
        # In a tie a duplicate keeps its index, so that numbering twice changes nothing.
        old, new = nearest[np.argmax(nearest[:, 0] == nearest[:, 1])]
        order[old], distances[old], distances[:, new] = new, np.inf, np.inf
    return order
