import highspy
import numpy as np
import pytest
from support import random_routes

from ddflp_core.allocation.allocator import Allocator
from ddflp_core.errors import SolverError
from ddflp_core.model.capacity import capacities
from ddflp_core.model.cost import evaluate
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plant import Department, Plant, Product


def full_travel(plant, layouts, solver, rule="peak"):
    volumes = Allocator(plant, capacities(plant, rule), solver).for_layouts(layouts)
    return evaluate(plant, layouts, volumes).full_travel


def line(route, **options):
    """A on location 0 of a line, and B's two duplicates 1 and 4 away."""
    departments = Department("A", process_time=1), Department("B", 2, process_time=1)
    return Plant(Floor.from_grid(Grid(5, 1)), departments, (Product("P", route, (10,)),), **options)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize(
    ("plant", "rule", "by_hand"),
    [
        (line((0, 1)), "peak", 5 * 1 + 5 * 4),
        (line((1, 0)), "peak", 5 * 1 + 5 * 4),  # the first visit uses capacity too
        (line((0, 1), period_length=8), "machines", 8 * 1 + 2 * 4),
        (line((0, 1), capacity_slack=1.4), "peak", 7 * 1 + 3 * 4),
        (line((0, 1, 0, 1)), "peak", 10 * 2 * 1 + 10 * 4),  # the far one takes the last visit
    ],
)
def test_optima_worked_by_hand(plant, rule, by_hand, solver):
    assert full_travel(plant, np.array([[0, 1, 4]]), solver, rule) == pytest.approx(by_hand)


@pytest.mark.parametrize("seed", range(8))
def test_warm_highs_equals_cbc(seed):
    plant, rng = random_routes(seed), np.random.default_rng(seed)
    warm = Allocator(plant, capacities(plant, "peak"), "highs")
    for _ in range(3):
        layouts = np.array([rng.permutation(12)[: plant.duplicates] for _ in range(plant.periods)])
        ours = evaluate(plant, layouts, warm.for_layouts(layouts)).full_travel
        assert ours == pytest.approx(full_travel(plant, layouts, "cbc"), rel=1e-6)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_an_infeasible_lp_is_an_error(solver):
    with pytest.raises(SolverError):
        Allocator(line((0, 1)), np.array([10, 1, 1.0]), solver).for_layout(0, np.array([0, 1, 4]))


def test_highs_shares_a_process_with_a_caller_of_any_thread_count():
    def callers_solve(threads):
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", threads)
        highs.addVar(0, 1)
        return highs.run()

    plant, layouts = line((0, 1)), np.array([[0, 1, 4]])
    alone = full_travel(plant, layouts, "highs")
    try:
        for _ in range(2):
            assert callers_solve(2) == highspy.HighsStatus.kOk
            assert full_travel(plant, layouts, "highs") == alone
    finally:
        highspy.Highs.resetGlobalScheduler(True)
