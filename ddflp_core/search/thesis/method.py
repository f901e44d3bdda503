"""The thesis's methods (chapters 3 and 4), all on the SALAB kernel."""

import time
from dataclasses import dataclass

import numpy as np

from ddflp_core.allocation.allocator import Allocator
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.capacity import capacities
from ddflp_core.model.cost import evaluate, pair_weights
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.options import Schedule, SolveOptions
from ddflp_core.randomness import derive_seed
from ddflp_core.search.assignment import Assignment, layout_stream
from ddflp_core.search.thesis.salab import Look, SalabRun
from ddflp_core.search.thesis.schedule import thesis_schedule

ALL_PERIODS = -1  # names the random stream of a static layout, where others have their period
LOOKS = {  # the thesis's methods, and what each tries after an accepted move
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


def run_thesis_method(plant: Plant, options: SolveOptions) -> tuple[Plan, Statistics]:
    """Returns the plan of one of the thesis's methods, and the statistics of its run.

    Only DSALAB revises the flows; the others keep those of their initial layout.
    """
    began = time.perf_counter()
    schedule = options.schedule or thesis_schedule(plant.duplicates, plant.periods)
    pooled = plant.immovable and plant.charts is None
    limits = capacities(plant, options.capacity, pooled)
    if pooled:
        plant, schedule = plant.pooled(), schedule.divided(plant.periods)
    assignment = Assignment(plant, options)
    allocator = Allocator(plant, limits, options.flow_solver)
    initial = _initial_sites(assignment)
    volumes = allocator.for_layouts(assignment.decode(initial))
    initial_cost = evaluate(plant, assignment.decode(initial), volumes)

    weights = pair_weights(plant, volumes)
    start = _starting_sites(assignment, weights, initial, schedule)
    start_cost = evaluate(plant, assignment.decode(start), volumes).total
    start_seconds = time.perf_counter() - began

    seed, look = derive_seed(options.seed, "moves"), LOOKS[options.method]
    run = SalabRun(assignment, weights, start, schedule, seed, look)
    kernel, flows = run.kernel, _Reallocation(run, allocator, volumes, initial)
    if options.method == "dsalab" and plant.has_flow_choice:
        kernel.on_best = flows.revise
    try:
        layouts = assignment.decode(run.finish(options.progress))
    finally:
        kernel.on_best = None  # breaks the cycle that would keep the LPs in memory
    plan = Plan(
        layouts,
        flows.best,
        evaluate(plant, layouts, flows.best),
        method=options.method,
        capacity=options.capacity,
        pooled=pooled,
        seed=options.seed,
        moves=kernel.moves,
        seconds=time.perf_counter() - began,
        initial_cost=initial_cost,
    )
    last = kernel.last_best, kernel.last_uphill, kernel.last_downhill
    return plan, Statistics(start_cost, *last, start_seconds, allocator.solves)


def _initial_sites(assignment: Assignment) -> Ints:
    """Returns the existing layout for every period, or else a random one for each."""
    sites = assignment.random_sites(layout_stream(assignment.options), assignment.plant.periods)
    if assignment.existing is not None:
        sites[:] = assignment.existing
    elif assignment.has_immovable:
        sites[:] = sites[0]
    return sites


def _starting_sites(
    assignment: Assignment, weights: Floats, initial: Ints, schedule: Schedule
) -> Ints:
    """Returns where the main run starts: at the initial sites, or at static layouts from them."""
    method, periods = assignment.options.method, assignment.plant.periods
    # A move in one period can never shift an immovable machine, so those are placed first.
    if method == "salab-1" or (assignment.has_immovable and periods > 1):
        static = _static_sites(assignment, weights.sum(axis=0), initial[0], schedule, ALL_PERIODS)
        return np.tile(static, (periods, 1))
    if method == "salab-2":
        return np.array(
            [_static_sites(assignment, weights[t], initial[t], schedule, t) for t in range(periods)]
        )
    return initial


def _static_sites(
    assignment: Assignment, weights: Floats, sites: Ints, schedule: Schedule, period: int
) -> Ints:
    """Returns the sites that SA* finds for one period's weights, with its share of the moves."""
    share = schedule.divided(assignment.plant.periods)
    seed = derive_seed(assignment.options.seed, "start", period)
    return SalabRun(assignment, weights[None], sites[None], share, seed, Look.NONE).finish()[0]


class _Reallocation:
    """DSALAB's step at each new best: solve P2 and adopt its flows, better or not."""

    def __init__(self, run: SalabRun, allocator: Allocator, volumes: Floats, sites: Ints) -> None:
        self.run, self.allocator = run, allocator
        self.best = self.current = volumes
        self.solved_for = run.assignment.decode(sites)

    def revise(self) -> None:
        """Solves the LP for each period whose layout has changed, and re-costs the run."""
        kernel = self.run.kernel
        layouts = self.run.assignment.decode(kernel.sites)
        self.best, self.current = self.current, self.current.copy()
        for period in np.flatnonzero((layouts != self.solved_for).any(axis=1)).tolist():
            self.current[period] = self.allocator.for_layout(period, layouts[period])
        self.solved_for = layouts
        self.run.set_weights(pair_weights(self.allocator.plant, self.current))
        if kernel.cost < kernel.best_cost:
            kernel.best_cost, self.best = kernel.cost, self.current
