"""The parts of the search of a hall, whose faults its other parts would hide."""

from types import SimpleNamespace

import numpy as np
import pytest

from ddflp_core.allocation.candidates import Evaluator
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department, Plant
from ddflp_core.model.shapes import Area, Footprint
from ddflp_core.options import Budget, SolveOptions
from ddflp_core.search.hall.compaction import compact
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.method import HallSearch
from ddflp_core.search.hall.population import Cooling, cool
from ddflp_core.search.hall.reinsertion import Reinsertion
from ddflp_core.search.hall.slicing import SlicingSearch
from ddflp_core.search.kernels import load_kernel
from ddflp_core.search.meter import BudgetMeter

A_TO_B = np.array([[0, 10], [0, 0.0]])


def pair(hall, shape, periods=1, rate=0.0, existing=None):
    """Two machines of one shape, with 10 loads from A to B in each period."""
    departments = tuple(Department(name, relocation_cost=rate, shape=shape) for name in "AB")
    charts = np.tile(A_TO_B, (periods, 1, 1))
    return Plant(hall, departments, charts=charts, empty_travel=False, existing_layout=existing)


def test_compaction_draws_machines_together_up_to_the_clearance():
    data = HallData(pair(Hall(20, 9, clearance=1.5), Footprint(2, 2)), SolveOptions())
    layout = np.array([(0, 0, 2, 2), (15, 4, 2, 2)], float)
    with BudgetMeter(Budget()) as meter:
        found = compact(data, layout, A_TO_B, np.array([True, False]), meter)
    assert found.layout == pytest.approx(np.array([(0, 0, 2, 2), (3.5, 0, 2, 2)]))
    assert found.travel == pytest.approx(35)


@pytest.mark.parametrize("turns", [True, False])
def test_a_slicing_tree_turns_only_a_footprint_that_may_turn(turns):
    data = HallData(pair(Hall(2, 4), Footprint(4, 1, turns)), SolveOptions())
    with BudgetMeter(Budget(moves=100_000)) as meter:
        found = SlicingSearch(data, A_TO_B, meter, np.random.default_rng(0)).run()
    assert [layout[:, 2:].tolist() for layout in found] == ([[[1, 4], [1, 4]]] if turns else [])


@pytest.mark.parametrize(("rate", "moved"), [(1, 1), (1e6, 0)])
def test_the_annealer_of_rectangles_relocates_only_where_that_pays(rate, moved):
    existing = (0, 0, 2, 2), (15, 4, 2, 2)
    plant = pair(Hall(20, 9), Footprint(2, 2), rate=rate, existing=existing)
    data = HallData(plant, SolveOptions())
    annealer = load_kernel("hall._rectangles").RectangleAnnealer(data, data.existing[None], 1)
    annealer.use_weights(*data.kernel_weights(plant.charts))
    annealer.run(200, 0, 1e9)
    assert min(1, (annealer.layouts[0] != existing).any(axis=1).sum()) == moved


def test_better_annealers_take_the_places_of_worse_ones():
    def standing_still(cost):
        state = SimpleNamespace(cost=cost, violation=0, run=lambda *_: 1.0)
        state.copy_from = lambda other: setattr(state, "cost", other.cost)
        return state

    annealers = [standing_still(cost) for cost in (3, 1, 4, 2)]
    cooling = Cooling(hot=2, cold=1, penalty=1, move_cost=1, valid_from=0, turnover=0.01)
    with BudgetMeter(Budget(moves=100_000)) as meter:
        cool(annealers, cooling, meter)
    assert [annealer.cost for annealer in annealers] == [1] * 4


def test_a_plan_loses_a_shift_that_gains_less_than_it_costs(monkeypatch):
    plant = pair(Hall(20, 9), Footprint(2, 2), periods=2, rate=5)
    layouts = np.array([[(0, 0, 2, 2), (x, 0, 2, 2)] for x in (2.01, 2)], float)
    with BudgetMeter(Budget(moves=1)) as meter:
        search = HallSearch(Evaluator(plant, SolveOptions()), meter, np.random.default_rng(0))
        search.pool = [search.evaluator.with_layouts(search.start, layouts, 0)]
        monkeypatch.setattr(search, "_search", lambda: None)
        best = search.run()
    assert (best.layouts[0] == best.layouts[1]).all()


def test_reinsertion_changes_the_order_that_compaction_keeps():
    """Three strips fill the floor, and the two with flows begin at its far ends."""
    departments = tuple(Department(name, shape=Area(4, min_side=1)) for name in "ABC")
    flows = np.array([[0, 0, 10], [0, 0, 0], [0, 0, 0.0]])
    data = HallData(Plant(Hall(3.05, 4), departments, charts=flows[None]), SolveOptions())
    layout = np.array([(x, 0, 1, 4) for x in range(3)], float)
    with BudgetMeter(Budget(moves=5_000_000)) as meter:
        assert compact(data, layout, flows, np.zeros(3, bool), meter).travel == pytest.approx(20)
        found = Reinsertion(data, flows, meter, np.random.default_rng(0)).run(layout)
    assert data.is_valid(found[None])
    assert data.plant.between(found)[0, 2] == pytest.approx(1)
