"""A work order is followed step by step, and its parking is set against brute force."""

import itertools
from graphlib import CycleError, TopologicalSorter

import numpy as np
import pytest

import ddflp_core as ddflp
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department, Plant
from ddflp_core.model.shapes import Footprint
from ddflp_core.report.parking import LARGEST_TANGLE, fewest_parked
from ddflp_core.search.assessing import with_best_flows


def has_ring(waits_for, parked):
    graph = {
        one: {other for other in np.flatnonzero(row) if other not in parked}
        for one, row in enumerate(waits_for)
    }
    try:
        TopologicalSorter(graph).prepare()
    except CycleError:
        return True
    return False


def least_parking(waits_for):
    machines = range(len(waits_for))
    subsets = (s for count in machines for s in itertools.combinations(machines, count))
    return len(next(subset for subset in subsets if not has_ring(waits_for, subset)))


def random_graph(seed, count, degree):
    rng = np.random.default_rng(seed)
    return (rng.random((count, count)) < degree / count) & ~np.eye(count, dtype=bool)


@pytest.mark.parametrize("seed", range(40))
def test_the_fewest_are_parked(seed):
    waits_for = random_graph(seed, 11, degree=1.5 + seed / 10)
    parked = fewest_parked(waits_for, np.arange(11.0))
    assert not has_ring(waits_for, set(np.flatnonzero(parked)))
    assert parked.sum() == least_parking(waits_for)


def test_a_tangle_beyond_the_limit_still_has_an_order():
    waits_for = random_graph(0, 4 * LARGEST_TANGLE, degree=3)
    parked = fewest_parked(waits_for, np.zeros(len(waits_for)))
    assert not has_ring(waits_for, set(np.flatnonzero(parked)))


def rows_of_machines(widths, rng):
    """Two rows without gaps, in a random order."""
    layout = np.zeros((len(widths), 4))
    for row, members in enumerate(np.array_split(rng.permutation(len(widths)), 2)):
        for index, x in zip(members, np.cumsum([0, *widths[members]]), strict=False):
            layout[index] = x, 3 * row, widths[index], 3
    return layout


def overlap(one, other):
    return all(one[k] < other[k] + other[k + 2] and other[k] < one[k] + one[k + 2] for k in (0, 1))


@pytest.mark.parametrize("seed", range(15))
def test_each_place_is_free_when_its_machine_arrives(seed):
    rng = np.random.default_rng(seed)
    widths = rng.integers(2, 7, 10).astype(float)
    today, *layouts = (rows_of_machines(widths, rng) for _ in range(3))
    departments = tuple(Department(f"M{k}", shape=Footprint(w, 3)) for k, w in enumerate(widths))
    existing = tuple(map(tuple, today.tolist()))
    plant = Plant(Hall(40, 6), departments, charts=np.ones((2, 10, 10)), existing_layout=existing)
    moves = ddflp.move_table(plant, with_best_flows(plant, np.array(layouts), "peak", None))
    standing = dict(zip(plant.duplicate_names, existing, strict=True))
    for layout, table in zip(layouts, moves.partition_by("period"), strict=True):
        jobs = [(row[1], row[2:6], row[6:10], *row[-3:-1]) for row in table.rows()]
        waits_for = [[a != b and overlap(a[2], b[1]) for b in jobs] for a in jobs]
        parked = sum(lift != place for *_, lift, place in jobs)
        assert parked == least_parking(waits_for)
        for step in range(1, len(jobs) + parked + 1):
            ((name, source, target, lift, place),) = [job for job in jobs if step in job[-2:]]
            if step == lift:
                assert standing.pop(name) == source
            if step == place:
                assert not any(overlap(target, other) for other in standing.values())
                standing[name] = target
        assert standing == dict(zip(plant.duplicate_names, map(tuple, layout), strict=True))


def test_of_a_ring_on_locations_the_cheapest_to_move_is_parked():
    departments = tuple(
        Department(n, relocation_cost=c) for n, c in zip("ABCD", (5, 2, 9, 1), strict=True)
    )
    floor = Floor.from_grid(Grid(5, 1))
    plant = Plant(floor, departments, charts=np.ones((1, 4, 4)), existing_layout=(0, 1, 2, 3))
    plan = with_best_flows(plant, np.array([[1, 2, 0, 4]]), "peak", None)
    steps = ddflp.move_table(plant, plan).select("duplicate", "lift_step", "place_step").rows()
    assert steps == [("D", 1, 1), ("B", 2, 5), ("A", 3, 3), ("C", 4, 4)]
