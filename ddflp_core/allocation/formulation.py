"""The flow allocation LP of one period (the thesis's P2), stated once for every solver."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.network import Network

# The peak period fills its capacity exactly, which rounding alone could make infeasible.
CAPACITY_MARGIN = 1e-9


@dataclass(frozen=True, eq=False)
class Formulation:
    """lower ≤ A x ≤ upper and x ≥ 0, with A stored by rows.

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

    @classmethod
    def build(cls, network: Network, demand: Floats, capacities: Floats) -> Formulation:
        arcs = np.flatnonzero(demand[network.product] > 0)
        variable = np.zeros(network.size)
        variable[arcs] = np.arange(len(arcs))
        rows: list[tuple[Floats, Floats, float, float]] = []
        for product in np.flatnonzero(demand > 0):
            blocks = [step.block(variable) for step in network.steps[product]]
            rows.append((blocks[0][0], np.ones(blocks[0].size), 1.0, 1.0))
            for before, after in zip(blocks, blocks[1:], strict=False):  # noqa: RUF007
                signs = np.repeat([1.0, -1.0], [len(before), after.shape[1]])
                for into, onward in zip(before.T, after, strict=True):
                    rows.append((np.concatenate([into, onward]), signs, 0.0, 0.0))
        loads = demand[network.product[arcs]]
        work, target = loads * network.time[arcs], network.target[arcs]
        for duplicate, capacity in enumerate(capacities):
            if len(visits := np.flatnonzero((target == duplicate) & (work > 0))):
                rows.append(
                    (visits.astype(float), work[visits] / capacity, -np.inf, 1 + CAPACITY_MARGIN)
                )
        columns, values, lower, upper = zip(*rows, strict=True)
        starts = np.cumsum([0, *map(len, columns)])
        indices = np.concatenate(columns).astype(np.int64)
        return cls(
            arcs, loads, starts, indices, np.concatenate(values), np.array(lower), np.array(upper)
        )

    def violation(self, shares: Floats) -> float:
        activity = np.add.reduceat(self.values * shares[self.columns], self.starts[:-1])
        return float(np.concatenate([self.lower - activity, activity - self.upper, -shares]).max())
