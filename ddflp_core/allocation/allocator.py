"""Least-cost flows for a plant's periods, by whichever solver is asked for."""

from typing import Protocol

import numpy as np

from ddflp_core.allocation.formulation import Formulation
from ddflp_core.choices import FlowSolver
from ddflp_core.errors import SolverError
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.checks import TOLERANCE
from ddflp_core.model.plant import Plant

NOISE = 5e-8  # shares below this are the solver's rounding
LARGEST_COST = 100  # costs are scaled to this, so that a solver's tolerances hold in any units


class Backend(Protocol):
    """A solver that holds one period's LP."""

    def minimise(self, costs: Floats) -> Floats:
        """Returns the shares that minimise these costs, or raises SolverError."""


def _backend(solver: FlowSolver, lp: Formulation) -> Backend:
    """Returns the named solver, loaded with the LP."""
    # Imported on demand: most runs need one solver or none, and start-up time counts.
    if solver == "cbc":
        from ddflp_core.allocation.cbc import Cbc

        return Cbc(lp)
    from ddflp_core.allocation.highs import Highs

    return Highs(lp)


class Allocator:
    """Solves the flow LP for layouts. It keeps each period's LP, as only the costs change.

    A department's absent duplicates must be its last.
    """

    def __init__(self, plant: Plant, capacities: Floats, solver: FlowSolver) -> None:
        self.plant, self.capacities, self.solver = plant, capacities, solver
        self.solves = 0
        self._even = plant.even_split()
        self._has_choice = plant.has_flow_choice
        self._lps: dict[int, tuple[Formulation, Backend]] = {}

    def for_layouts(self, layouts: Ints) -> Floats:
        """Returns the volumes with the least full travel, by [period, arc]."""
        return np.array([self.for_layout(t, layout) for t, layout in enumerate(layouts)])

    def for_layout(self, period: int, layout: Ints) -> Floats:
        """Returns one period's volumes with the least full travel."""
        return self.cheapest(period, self.plant.network.on_arcs(self.plant.between(layout)))

    def cheapest(self, period: int, arc_costs: Floats) -> Floats:
        """Returns one period's cheapest volumes, having checked the solver's answer."""
        network, demand = self.plant.network, self.plant.demand[period]
        if not (self._has_choice and demand.any()):
            return self._even[period].copy()
        if period not in self._lps:
            lp = Formulation.build(network, demand, self.capacities, self.plant.present[period])
            self._lps[period] = lp, _backend(self.solver, lp)
        lp, backend = self._lps[period]
        costs = arc_costs[lp.arcs] * lp.demand
        shares = backend.minimise(costs * (LARGEST_COST / (abs(costs).max() or 1)))
        self.solves += 1
        shares[abs(shares) < NOISE] = 0
        if not (violation := lp.violation(shares)) <= TOLERANCE:
            raise SolverError(f"{self.solver} returned flows that are off by {violation:.2g}")
        volumes = np.zeros(network.size)
        volumes[lp.arcs] = shares.clip(min=0) * lp.demand
        return volumes
