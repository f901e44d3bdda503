"""The flows and the objective of `auto`, for layouts that are given."""

from dataclasses import replace

import numpy as np
import pytest
from support import random_charts, random_routes

from ddflp_core.allocation.allocator import Allocator
from ddflp_core.allocation.candidates import Evaluator
from ddflp_core.model.capacity import capacities
from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor
from ddflp_core.model.plant import Department, Plant, Product
from ddflp_core.options import SolveOptions


@pytest.mark.parametrize("seed", range(8))
def test_rerouting_comes_near_the_lp_where_only_full_travel_counts(seed):
    plant = random_routes(seed, empty_travel=False)
    layout = np.random.default_rng(seed).permutation(12)[: plant.duplicates]
    layouts = np.tile(layout, (plant.periods, 1))
    optimum = Allocator(plant, capacities(plant, "peak"), "highs").for_layouts(layouts)
    evaluator = Evaluator(plant, SolveOptions(capacity="peak", wip_weight=0))
    ours = evaluator.initial(layouts, multistart=False).costs.sum()
    assert 1 - 1e-6 <= ours / evaluate(plant, layouts, optimum).full_travel < 1.01


def test_rerouting_counts_the_empty_way_back():
    """B's first duplicate is 1 from A, but 9 back. Its second is 2 each way."""
    floor = Floor(np.array([[0, 1, 2], [9, 0, 9], [2, 9, 0.0]]))
    departments = Department("A"), Department("B", 2, capacity=10)
    plant = Plant(floor, departments, (Product("P", (0, 1), (10,)),))
    found = Evaluator(plant, SolveOptions()).initial(np.array([[0, 1, 2]]), multistart=False)
    assert found.costs.item() == pytest.approx(10 * (2 + 2))


@pytest.mark.parametrize("weight", [None, 5])
def test_the_wip_factor_multiplies_a_stated_weight_and_the_default(weight):
    options = SolveOptions(wip_weight=weight)
    plain = Evaluator(random_routes(4), options)
    tripled = Evaluator(random_routes(4), replace(options, wip_factor=3))
    assert tripled.objective.wip_weight == 3 * plain.objective.wip_weight > 0
    derived = tripled.for_plant(random_routes(5))
    assert derived.objective.wip_weight == tripled.objective.wip_weight


@pytest.mark.parametrize(("limit", "allowed"), [(1, False), (2, True)])
def test_a_candidate_over_the_limit_on_relocations_has_no_finite_total(limit, allowed):
    plant = replace(random_charts(0, 3, 1), existing_layout=(0, 1, 2))
    evaluator = Evaluator(plant, SolveOptions(max_relocations=limit))
    assert np.isfinite(evaluator.total(evaluator.initial(np.array([[1, 0, 2]])))) == allowed
