"""Moves that push and pull along the aisles."""

import itertools

import numpy as np
import pytest
from halls import written
from ruled_halls import ruled_hall
from scipy.optimize import linprog

import ddflp_core as ddflp
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.cost import pair_weights
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department, Plant
from ddflp_core.model.shapes import Footprint
from ddflp_core.options import SolveOptions
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.kernels import load_kernel


def along_one_aisle(lengths, flows, rows, room):
    hall = Hall(room, rows, metric="aisles", aisles=(Aisle((0, 1), (room, 1)),))
    shapes = (Footprint(float(length), 1, turns=False) for length in lengths)
    departments = tuple(Department(f"M{k}", shape=shape) for k, shape in enumerate(shapes))
    return Plant(hall, departments, charts=flows[None], empty_travel=False)


def random_rows(seed, count):
    rng = np.random.default_rng(seed)
    return rng.integers(2, 30, count), np.triu(rng.integers(0, 9, (count, count)), 1).astype(float)


@pytest.mark.parametrize("seed", range(4))
def test_a_row_without_any_gap_gets_its_best_order(seed):
    lengths, flows = random_rows(seed, 8)
    orders = np.array(list(itertools.permutations(range(8))))
    middles = lengths[orders].cumsum(axis=1) - lengths[orders] / 2
    middles = np.take_along_axis(middles, orders.argsort(axis=1), axis=1)
    best = (abs(middles[:, :, None] - middles[:, None]) * flows).sum(axis=(1, 2)).min()
    plan = ddflp.solve(along_one_aisle(lengths, flows, 1, float(lengths.sum())), moves=2e7)
    assert plan.cost.total == pytest.approx(best + flows.sum())


def least_travel(rows, lengths, flows):
    """By an LP over the middles and the distances, for these two rows."""
    count, pairs = len(lengths), list(zip(*np.nonzero(flows), strict=True))
    unit, terms, most = np.eye(count + len(pairs)), [], []
    for a, b in itertools.chain(*map(itertools.pairwise, rows)):
        terms.append(unit[a] - unit[b])
        most.append(-(lengths[a] + lengths[b]) / 2)
    for (k, (a, b)), sign in itertools.product(enumerate(pairs), (1, -1)):
        terms.append(sign * (unit[a] - unit[b]) - unit[count + k])
        most.append(0)
    return linprog([0] * count + [flows[pair] for pair in pairs], terms, most).fun


@pytest.mark.parametrize("seed", range(2))
def test_two_rows_reach_the_optimum_of_brute_force(seed):
    lengths, flows = random_rows(seed, 5)
    splits = itertools.product(itertools.permutations(range(5)), range(3))
    best = min(least_travel((order[:k], order[k:]), lengths, flows) for order, k in splits)
    plan = ddflp.solve(along_one_aisle(lengths, flows, 2, float(lengths.sum())), moves=2e7)
    assert plan.cost.total == pytest.approx(best + flows.sum())


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 8, 10, 11, 13])
def test_moves_in_rows_keep_the_rules_and_a_true_account(seed, tmp_path):
    content = ruled_hall(seed, tmp_path)
    content["floor"] |= {"metric": "aisles"}
    content["floor"].setdefault("aisles", [{"from": [0, 0], "to": [30, 0]}])
    content["departments"] = [each | {"relocation_cost": 7} for each in content["departments"]]
    plant = ddflp.read(written(tmp_path, content), quiet=True)
    data, start = HallData(plant, SolveOptions()), ddflp.solve(plant, moves=1e6)
    annealer = load_kernel("hall._rectangles").RectangleAnnealer(data, start.layouts, seed)
    annealer.use_weights(*data.kernel_weights(weights := pair_weights(plant, start.volumes)))
    annealer.row_moves = 100
    assert annealer.run(20_000, 1e9, 1e9) == 1
    layouts = annealer.layouts
    assert (layouts != start.layouts).any()
    assert data.is_valid(layouts)
    travel = sum(
        (each * plant.between(at)).sum() for each, at in zip(weights, layouts, strict=True)
    )
    assert annealer.cost >= travel * (1 - 1e-5)
