"""What each relocation earns: how much more the plan would cost if that machine stayed."""

import numpy as np

from ddflp_core.allocation.candidates import PENALTY_STEPS, USUAL_ROUNDS, Evaluator
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.cost import full_trips, relocated, travel
from ddflp_core.model.numbering import duplicate_orders, packed, renumber_duplicates
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.rectangles import distinct
from ddflp_core.options import SolveOptions
from ddflp_core.report.relocations import Relocation

MOST_REROUTING_MOVES = 5_000_000  # for one relocation; beyond them the flows stay as planned


class Earnings:
    """Weighs a plan's relocations one at a time. All other machines move as planned."""

    def __init__(self, plant: Plant, plan: Plan) -> None:
        self.plant, self.orders = plant, duplicate_orders(plant, plan.layouts)
        self.layouts, self.volumes = renumber_duplicates(plant, plan.layouts, plan.volumes)
        options = SolveOptions(capacity=plan.capacity, wip_weight=plan.wip_weight)
        self.evaluator = Evaluator(plant, options)
        affordable = MOST_REROUTING_MOVES // (len(PENALTY_STEPS) * self.evaluator.reroute_moves)
        self.rounds = min(USUAL_ROUNDS, affordable) if plant.has_flow_choice else 0
        self._planned: Floats | None = None

    def of(self, move: Relocation) -> float | None:
        """Return the money that a relocation earns, or None if the machine could not stay."""
        if move.source is None or move.target is None:
            return None
        index = self.orders[move.period].tolist().index(move.duplicate)
        later = self.layouts[move.period :, index]
        is_there = self.plant.floor.same(later, later[:1])[:, 0]
        periods = move.period + np.arange(np.logical_and.accumulate(is_there).sum())
        layouts = self.layouts.copy()
        layouts[periods, index] = move.source
        if not all(self._can_stay(layout, index) for layout in distinct(layouts[periods])):
            return None
        if self._planned is None:
            self._planned = self._travel(self.layouts, np.arange(len(layouts)))
        more = (self._travel(layouts, periods) - self._planned[periods]).sum()
        return float(more + self._relocation(layouts) - self._relocation(self.layouts))

    def _can_stay(self, layout: Layouts, index: int) -> bool:
        is_free = self.plant.floor.overlap(layout[[index]], layout).sum() == 1  # quick to see
        return bool(is_free) and not any(broken_rules(self.plant, layout))

    def _relocation(self, layouts: Layouts) -> float:
        return float(self.plant.rates[relocated(self.plant, layouts).nonzero()[1]].sum())

    def _travel(self, layouts: Layouts, periods: np.ndarray) -> Floats:
        """Return the travel of some periods, once the flows have followed the layouts."""
        plant, volumes = self.plant, self.volumes
        if self.rounds:
            layouts, volumes = packed(plant, layouts, volumes)
            self.evaluator.objective.fit_fleet(layouts, volumes)
            self.evaluator.converge(layouts, volumes, np.zeros(layouts.shape[:2]), self.rounds)
        return np.array(
            [
                sum(travel(plant, full_trips(plant, volumes, t), plant.between(layouts[t])))
                for t in periods
            ]
        )
