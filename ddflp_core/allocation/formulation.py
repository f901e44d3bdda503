"""The flow allocation LP of one period (the thesis's P2), stated once for every solver."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.network import Network

# The peak period fills its capacity exactly, which rounding alone could make infeasible.
CAPACITY_MARGIN = 1e-9
# With routes of more steps, solvers start with an interior point method, which is then much faster.
# Otherwise they keep to the simplex method: it decides among equally cheap flows, and so the plan.
LONG_ROUTE = 100


class _Row(NamedTuple):
    """One constraint: lower ≤ Σ values · x[columns] ≤ upper."""

    columns: Ints
    values: Floats
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class Formulation:
    """The constraints lower ≤ A x ≤ upper and x ≥ 0, with A stored by rows.

    A variable is the share of its product's demand on one arc, and capacity rows are shares of
    capacity, so solver tolerances mean the same in any units. Products without demand are left out.
    """

    arcs: Ints
    demand: Floats
    starts: Ints
    columns: Ints
    values: Floats
    lower: Floats
    upper: Floats
    has_long_routes: bool

    @classmethod
    def build(
        cls, network: Network, demand: Floats, capacities: Floats, present: np.ndarray
    ) -> Formulation:
        """Returns the LP for one period's demand by product, and the duplicates that it has."""
        arcs = np.flatnonzero(demand[network.product] > 0)
        loads = demand[network.product[arcs]]
        rows = [
            *_route_rows(network, demand, arcs),
            *_capacity_rows(network.target[arcs], loads * network.time[arcs], capacities),
        ]
        if len(closed := np.flatnonzero(~present[network.target[arcs]])):
            rows.append(_Row(closed, np.ones(len(closed)), 0.0, 0.0))
        columns, values, lower, upper = zip(*rows, strict=True)
        return cls(
            arcs=arcs,
            demand=loads,
            starts=np.cumsum([0, *map(len, columns)]),
            columns=np.concatenate(columns).astype(np.int64),
            values=np.concatenate(values),
            lower=np.array(lower),
            upper=np.array(upper),
            has_long_routes=max(map(len, network.steps)) > LONG_ROUTE,
        )

    def violation(self, shares: Floats) -> float:
        """Returns the most by which these shares break a constraint."""
        activity = np.add.reduceat(self.values * shares[self.columns], self.starts[:-1])
        return float(np.concatenate([self.lower - activity, activity - self.upper, -shares]).max())


def _route_rows(network: Network, demand: Floats, arcs: Ints) -> Iterator[_Row]:
    """Yields the rows by which all demand enters, and all that reaches a duplicate goes on."""
    variable = np.zeros(network.size)
    variable[arcs] = np.arange(len(arcs))
    for product in np.flatnonzero(demand > 0):
        blocks = [step.block(variable).astype(np.int64) for step in network.steps[product]]
        yield _Row(blocks[0][0], np.ones(blocks[0].size), 1.0, 1.0)
        for before, after in itertools.pairwise(blocks):
            signs = np.repeat([1.0, -1.0], [len(before), after.shape[1]])
            for into, onward in zip(before.T, after, strict=True):
                yield _Row(np.concatenate([into, onward]), signs, 0.0, 0.0)


def _capacity_rows(target: Ints, work: Floats, capacities: Floats) -> Iterator[_Row]:
    """Yields a row for each duplicate that can be given work. `target` is by variable."""
    for duplicate, capacity in enumerate(capacities):
        visits = np.flatnonzero((target == duplicate) & (work > 0))
        if len(visits):
            yield _Row(visits, work[visits] / capacity, -np.inf, 1 + CAPACITY_MARGIN)
