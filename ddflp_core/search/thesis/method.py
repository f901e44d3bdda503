"""The thesis's methods (chapters 3 and 4), all on the SALAB kernel."""

import time
from dataclasses import dataclass

import numpy as np

from ddflp_core.allocation.allocator import Allocator
from ddflp_core.choices import CapacityRule, FlowSolver
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.capacity import capacities
from ddflp_core.model.cost import evaluate, pair_weights
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.randomness import derive_seed, stream
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.thesis.salab import Look, Progress, SalabRun
from ddflp_core.search.thesis.schedule import Schedule

LOOKS = {
    "sa": Look.NONE,
    "sa2": Look.SAME_PAIR,
    "salab": Look.SAME_LOCATION,
    "salab-1": Look.SAME_LOCATION,
    "salab-2": Look.SAME_LOCATION,
    "dsalab": Look.SAME_LOCATION,
}


@dataclass(frozen=True)
class Statistics:
    """The columns of Table 3.2. The `last_` ones are move counts."""

    start_cost: float
    last_best: int
    last_uphill: int
    last_downhill: int
    start_seconds: float
    flow_solves: int


def run_thesis_method(
    plant: Plant,
    method: str,
    schedule: Schedule,
    seed: int,
    capacity: CapacityRule = "peak",
    flow_solver: FlowSolver = "cbc",
    layout_seed: int | None = None,
    progress: Progress | None = None,
) -> tuple[Plan, Statistics]:
    """Only DSALAB revises the flows; the others keep those of their initial layout."""
    began = time.perf_counter()
    periods, pooled = plant.periods, plant.immovable and plant.charts is None
    limits = capacities(plant, capacity, pooled)
    if pooled:
        plant, schedule = plant.pooled(), schedule.divided(periods)
    assignment, allocator = Assignment(plant), Allocator(plant, limits, flow_solver)
    rng = stream(seed if layout_seed is None else layout_seed, "initial layout")
    sites = assignment.random_sites(rng, plant.periods)
    if assignment.existing is not None:
        sites[:] = assignment.existing
    elif assignment.has_immovable:
        sites[:] = sites[0]
    volumes = allocator.for_layouts(assignment.decode(sites))
    initial_cost = evaluate(plant, assignment.decode(sites), volumes)

    weights, flows_for = pair_weights(plant, volumes), sites
    # A move in one period can never shift an immovable machine, so those are placed first.
    if method == "salab-1" or (assignment.has_immovable and plant.periods > 1):
        static = _static(assignment, weights.sum(axis=0), sites[0], schedule, seed, -1)
        sites = np.tile(static, (plant.periods, 1))
    elif method == "salab-2":
        starts = enumerate(zip(weights, sites, strict=True))
        sites = np.array([_static(assignment, w, at, schedule, seed, t) for t, (w, at) in starts])
    start_cost = evaluate(plant, assignment.decode(sites), volumes).total
    start_seconds = time.perf_counter() - began

    run = SalabRun(assignment, weights, sites, schedule, derive_seed(seed, "moves"), LOOKS[method])
    flows = _Reallocation(run, allocator, volumes, flows_for)
    if method == "dsalab" and plant.has_flow_choice:
        run.kernel.on_best = flows.revise
    try:
        layouts = assignment.decode(run.finish(progress))
    finally:
        run.kernel.on_best = None  # breaks the cycle that would keep the LPs in memory
    kernel = run.kernel
    plan = Plan(
        layouts,
        flows.best,
        evaluate(plant, layouts, flows.best),
        method=method,
        capacity=capacity,
        pooled=pooled,
        seed=seed,
        moves=kernel.moves,
        seconds=time.perf_counter() - began,
        initial_cost=initial_cost,
    )
    last = kernel.last_best, kernel.last_uphill, kernel.last_downhill
    return plan, Statistics(start_cost, *last, start_seconds, allocator.solves)


def _static(
    assignment: Assignment, weights: Floats, sites: Ints, schedule: Schedule, seed: int, period: int
) -> Ints:
    """SA* on one period's weights, with that period's share of the moves."""
    share, own_seed = schedule.divided(assignment.plant.periods), derive_seed(seed, "start", period)
    return SalabRun(assignment, weights[None], sites[None], share, own_seed, Look.NONE).finish()[0]


class _Reallocation:
    """DSALAB's step at each new best: solve P2 and adopt its flows, better or not."""

    def __init__(self, run: SalabRun, allocator: Allocator, volumes: Floats, sites: Ints) -> None:
        self.run, self.allocator = run, allocator
        self.best = self.current = volumes
        self.solved_for = run.assignment.decode(sites)

    def revise(self) -> None:
        kernel = self.run.kernel
        layouts = self.run.assignment.decode(kernel.sites)
        self.best, self.current = self.current, self.current.copy()
        for period in np.flatnonzero((layouts != self.solved_for).any(axis=1)).tolist():
            self.current[period] = self.allocator.for_layout(period, layouts[period])
        self.solved_for = layouts
        self.run.set_weights(pair_weights(self.allocator.plant, self.current))
        if kernel.cost < kernel.best_cost:
            kernel.best_cost, self.best = kernel.cost, self.current
