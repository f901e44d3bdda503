"""A plan: a layout and a flow allocation for every period."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from ddflp_core.choices import CapacityRule
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.cost import Cost
from ddflp_core.model.plant import Plant


@dataclass(frozen=True, eq=False)
class Plan:
    """A layout and a flow allocation for every period, with their cost and their origin.

    Attributes:
        layouts: By [period, duplicate].
        volumes: Loads by [period, arc of the plant's network].
        cost: Over all periods.
        method: The search method, or "existing" or "given" for a layout that was only evaluated.
        capacity: The rule that the flows keep to.
        pooled: Whether the plan has one period, which stands for all.
        seed: Of the search.
        moves: How many the search weighed. For auto, 0 means that the time ran out first.
        seconds: How long the search took.
        initial_cost: Of staying put or, without an existing layout, of the random layout that the
            search drew.
        wip_weight: The cost of one load in process for one period, in auto's objective.
        estimated_wip: The mean over the periods, by the queueing estimate.
        interrupted: Whether Ctrl-C ended the search.
        made_for: The fingerprint of the plant on which `initial_cost` and `estimated_wip` hold.
        aisles: Those that the search drew, under `aisles: auto`.
        stored_cost: The cost in the plan's file, if that had to be corrected.
        baseline: The plan of staying put, of which `initial_cost` is the cost, if it is at hand.
        plant: That which the plan was last solved, evaluated or read for, if it is known.
        is_transferred: Whether the layouts come from a plan for other demand, times or products.
    """

    layouts: Layouts
    volumes: Floats
    cost: Cost
    method: str = ""
    capacity: CapacityRule = "peak"
    pooled: bool = False
    seed: int = 0
    moves: int = 0
    seconds: float = 0.0
    initial_cost: Cost | None = None
    wip_weight: float | None = None
    estimated_wip: float | None = None
    interrupted: bool = False
    made_for: str | None = None
    aisles: tuple[Aisle, ...] = ()
    stored_cost: Cost | None = None
    baseline: Plan | None = field(default=None, repr=False)
    plant: Plant | None = field(default=None, repr=False)
    is_transferred: bool = False

    def to_dict(self) -> dict[str, Any]:
        """Returns what the plan's file holds."""
        from ddflp_core.files.plan_file import plan_text  # which builds on this module

        assert self.plant, "a plan from solve, evaluate or read_plan knows its plant"
        return dict(json.loads(plan_text(self.plant, self)))
