"""What tells the thesis's methods apart."""

from dataclasses import replace

import numpy as np
import pytest
from support import all_layouts, naive_cost, random_charts, random_routes

from ddflp_core.files.benchmark_file import chart_plant
from ddflp_core.options import Schedule, SolveOptions
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.thesis.method import LOOKS, run_thesis_method
from ddflp_core.search.thesis.salab import SalabRun
from ddflp_core.search.thesis.schedule import size_class

QUICK = SolveOptions(capacity="peak", schedule=Schedule(0.9, 900, 90_000), flow_solver="highs")


def kernel_at(plant, sites, method, seed):
    schedule = Schedule(0.5, 100, 10**6)
    return SalabRun(
        Assignment(plant, QUICK), plant.charts, sites, schedule, seed, LOOKS[method]
    ).kernel


def first_move(method, seed):
    """Returns random sites in three periods, and what one move makes of them if all is accepted."""
    plant = random_charts(0, 9, 3)
    before = Assignment(plant, QUICK).random_sites(np.random.default_rng(seed), 3)
    kernel = kernel_at(plant, before, method, seed)
    kernel.temperature = 1e30
    kernel.advance(1)
    return before, kernel.sites


@pytest.mark.parametrize("seed", range(4))
def test_each_look_repeats_a_move_in_its_way(seed):
    before, after = first_move("sa", seed)
    assert sorted((before != after).sum(axis=1)) == [0, 0, 2]
    before, after = first_move("sa2", seed)
    swapped = before != after
    assert swapped.sum(axis=0).tolist().count(3) == 2 == swapped.any(axis=0).sum()
    before, after = first_move("salab", seed)
    assert ((after == after[0]).all(axis=0) & (before != after).any(axis=0)).any()


def test_the_look_turns_back_when_a_period_ahead_refuses():
    """Two departments that may swap for free, except in the last of three periods."""
    charts = np.zeros((3, 2, 2))
    charts[2, 0, 1] = 1
    plant = chart_plant(np.array([[0, 1], [5, 0.0]]), charts, np.zeros(2))
    outcomes = set()
    for seed in range(20):
        kernel = kernel_at(plant, np.tile([0, 1], (3, 1)), "salab", seed)
        kernel.temperature = 0
        kernel.advance(1)
        outcomes.add(tuple(kernel.sites[:, 0]))
    assert outcomes == {(0, 0, 0), (1, 1, 0)}


def test_the_temperature_falls_once_a_level():
    kernel = kernel_at(random_charts(0, 5, 1), np.arange(5)[None], "sa", 1)
    assert np.exp(-0.1 * kernel.cost / kernel.temperature) == pytest.approx(1 / 4)
    first = kernel.temperature
    kernel.advance(350)
    assert kernel.temperature == first / 8


def test_salab_1_starts_from_the_best_layout_and_salab_2_from_the_best_of_each_period():
    plant = random_charts(1, 5, 3)
    plant = chart_plant(plant.floor.distances, plant.charts, np.zeros(5))
    periods = [replace(plant, charts=chart[None]) for chart in plant.charts]
    costs = np.array([[naive_cost(p, [layout]) for p in periods] for layout in all_layouts(plant)])
    optima = {"salab-1": costs.sum(axis=1).min(), "salab-2": costs.min(axis=0).sum()}
    for method, optimum in optima.items():
        _, statistics = run_thesis_method(plant, replace(QUICK, method=method))
        assert statistics.start_cost == pytest.approx(optimum)


def test_only_dsalab_revises_the_flows():
    plant = random_routes(4)
    salab, kept = run_thesis_method(plant, replace(QUICK, method="salab"))
    dsalab, revised = run_thesis_method(plant, replace(QUICK, method="dsalab"))
    assert kept.flow_solves == plant.periods < revised.flow_solves
    assert dsalab.cost.total < salab.cost.total


def test_runs_that_share_a_layout_seed_share_their_start():
    def start(**seeds):
        options = replace(QUICK, method="sa", **seeds)
        return run_thesis_method(random_charts(0, 8), options)[0].initial_cost

    assert start(seed=1, layout_seed=7) == start(seed=2, layout_seed=7) != start(seed=2)


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        ((2, 1), (6, 5)),
        ((6, 6), (6, 10)),
        ((7, 5), (15, 5)),
        ((16, 10), (30, 10)),
        ((99, 3), (30, 5)),
        ((15, 99), (15, 10)),
    ],
)
def test_a_problem_gets_the_smallest_class_that_holds_it(size, expected):
    assert size_class(*size) == expected
