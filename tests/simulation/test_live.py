"""Live routing against theory."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from polars.testing import assert_frame_equal
from support import random_routes

import ddflp_core as ddflp
from ddflp_core.model.floor import Floor
from ddflp_core.model.plant import Department, Plant, Product
from ddflp_core.simulation.draws import draw
from ddflp_core.simulation.replications import load_engine
from ddflp_core.simulation.rules import Rules
from ddflp_core.simulation.scenario import Scenario


def planned(plant):
    return plant, ddflp.solve(plant, "sa", moves=100, flow_solver="highs")


def native(plant, plan, **options):
    return ddflp.simulate(plant, plan, engine="native", replications=5, **options)


def test_with_one_duplicate_nothing_changes():
    plant = random_routes(4)
    case = planned(
        replace(plant, departments=tuple(replace(d, duplicates=1) for d in plant.departments))
    )
    assert_frame_equal(native(*case, routing="live"), native(*case), check_exact=True)


def test_without_distances_wip_lies_between_one_queue_and_random_splitting():
    machines, product = Department("A", 2, process_time=1.6), Product("P", (0,), (20_000,) * 2)
    case = planned(Plant(Floor(np.zeros((2, 2))), (machines,), (product,), period_length=20_000))
    pooled, split = 2 * 0.8 / (1 - 0.8**2), 2 * 0.8 / (1 - 0.8)
    assert pooled < native(*case, routing="live")["wip"].mean() < pooled + 0.25 * (split - pooled)


@pytest.mark.parametrize("engine", ["salabim", "native"])
@pytest.mark.parametrize("seed", range(4))
def test_if_waiting_is_free_loads_take_the_shortest_way(seed, engine):
    plant = random_routes(seed, empty_travel=False)
    plant, plan = planned(
        replace(plant, products=tuple(replace(p, demand=(9,)) for p in plant.products))
    )
    scenario = Scenario.build(plant, plan, Rules("live", wait_cost=0))
    trace = load_engine(engine)(scenario, draws := draw(scenario, seed, 1))
    between, own = plant.floor.between(plan.layouts[0]), np.arange(plant.duplicates)

    def length(path):
        return sum(between[pair] for pair in itertools.pairwise(path))

    paths = np.split(trace.visits["duplicate"], trace.first[1:-1])
    for product, path in zip(draws.product, paths, strict=True):
        options = [own[plant.duplicates_of(d)] for d in plant.products[product].route]
        assert length(path) == min(map(length, itertools.product(*options)))


def test_the_default_wait_cost_follows_the_units():
    plant, plan = planned(random_routes(4, period_length=200.0))
    other = replace(
        plant,
        floor=Floor(plant.floor.distances * 1024),
        departments=tuple(replace(d, process_time=64 * d.process_time) for d in plant.departments),
        period_length=200.0 * 64,
        transporters=replace(plant.transporters, speed=plant.transporters.speed * 16),
        cost_per_distance=1 / 1024,
    )
    assert native(other, plan, routing="live")["wip"].equals(
        native(plant, plan, routing="live")["wip"]
    )


def test_a_wait_cost_needs_live_routing():
    with pytest.raises(ddflp.InputError, match="only to live"):
        native(*planned(random_routes(4)), wait_cost=1)
