from dataclasses import replace

import numpy as np
import pytest
from support import naive_cost, random_charts, random_routes

import ddflp_core as ddflp
from ddflp_core.model.cost import pair_weights
from ddflp_core.options import Schedule, SolveOptions
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.annealing import Annealing
from ddflp_core.search.thesis.salab import Look, SalabRun

WHOLE = random_charts(3, 40, 2, symmetric=True)
PLANTS = {
    "asymmetric": random_charts(1, 9, 4),
    "one period": random_charts(2, 11, 1),
    "narrow": replace(WHOLE, charts=WHOLE.charts.round()),
    "large values": replace(WHOLE, charts=(WHOLE.charts**9).round()),
    "existing": replace(random_charts(4, 6, 3), existing_layout=(5, 4, 3, 2, 1, 0)),
    "duplicates and spare locations": random_routes(4),
}


def prepared(plant):
    assignment, volumes = Assignment(plant, SolveOptions()), plant.network.even_split(plant.demand)
    sites = assignment.random_sites(np.random.default_rng(0), plant.periods)
    return assignment, volumes, pair_weights(plant, volumes), sites


@pytest.mark.parametrize("look", list(Look))
@pytest.mark.parametrize("name", PLANTS)
def test_salab_incremental_cost_equals_full_costing(name, look):
    assignment, volumes, weights, sites = prepared(plant := PLANTS[name])
    run = SalabRun(assignment, weights, sites, Schedule(0.9, 100, 10**6), 1, look)
    rounded = name in ("large values", "duplicates and spare locations")  # to 15-bit weights
    for moves in 50, 5000:
        run.kernel.advance(moves)
        true = naive_cost(plant, assignment.decode(run.kernel.sites), volumes)
        assert run.kernel.cost == pytest.approx(true, rel=1e-4 if rounded else 1e-9)
    assert (run.kernel.sites != sites).any()


@pytest.mark.parametrize("look", list(Look))
@pytest.mark.parametrize("seed", range(6))
def test_sifting_changes_no_move(seed, look):
    plant = random_routes(seed) if seed else PLANTS["narrow"]
    if seed % 2:
        fixed = replace(plant.departments[0], fixed=tuple(range(plant.departments[0].duplicates)))
        plant = replace(
            plant,
            departments=(fixed, *plant.departments[1:]),
            existing_layout=tuple(range(plant.duplicates)),
        )
    assignment, _, weights, sites = prepared(plant)
    # Duplicates with equal flows would swap freely at any temperature, and sifting never begin.
    weights = np.ceil(weights * np.random.default_rng(seed).uniform(1, 9, weights.shape))
    paths = []
    for can_sift in True, False:
        kernel = SalabRun(assignment, weights, sites, Schedule(0.9, 3000, 0), seed, look).kernel
        kernel.can_sift, path, sifted = can_sift, [], False
        for moves in range(0, 300_000, 7001):
            kernel.advance(moves)
            path.append((kernel.moves, kernel.cost, kernel.last_uphill, kernel.sites.tolist()))
            sifted |= kernel.sifting
        paths.append(path)
        assert sifted == can_sift
    assert paths[0] == paths[1]


@pytest.mark.parametrize("name", PLANTS)
def test_auto_incremental_cost_equals_full_costing(name):
    assignment, volumes, weights, sites = prepared(plant := PLANTS[name])
    annealing = Annealing(assignment, plant.periods, np.array([np.inf]), np.random.default_rng(0))
    annealer, start = annealing.annealer, sites.copy()
    annealer.run(assignment.slot_weights(weights), sites, np.full(8, weights.mean() * 5), 1)
    assert (sites != start).any()
    assert annealer.cost == pytest.approx(
        naive_cost(plant, assignment.decode(sites), volumes), rel=1e-4
    )
    best = naive_cost(plant, assignment.decode(annealer.best_sites), volumes)
    assert annealer.best_cost == pytest.approx(best, rel=1e-12)


@pytest.mark.parametrize("method", ["dsalab", "auto"])
@pytest.mark.parametrize("name", PLANTS)
def test_the_portable_path_gives_the_same_plan(name, method, monkeypatch):
    first = ddflp.solve(PLANTS[name], method, moves=200_000, flow_solver="highs")
    monkeypatch.setenv("DDFLP_PORTABLE", "1")
    second = ddflp.solve(PLANTS[name], method, moves=200_000, flow_solver="highs")
    assert (first.layouts == second.layouts).all()
    assert (first.cost, first.moves) == (second.cost, second.moves)
