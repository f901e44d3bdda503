"""Anneals rectangles that move freely. This suits any hall with room to move in."""

import math
from typing import NamedTuple

import numpy as np

from ddflp_core.allocation.candidates import PENALTY_FACTOR, SEARCH_SHIFTS, Candidate, Evaluator
from ddflp_core.model.arrays import Floats
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.population import Cooling, cool
from ddflp_core.search.kernels import SEED_BOUND, load_kernel
from ddflp_core.search.meter import BudgetMeter


class Style(NamedTuple):
    """How rectangles are annealed.

    The first three are shares of what it gains to bring a duplicate's partners one side nearer.

    Attributes:
        hot: The first temperature.
        cold: The last.
        penalty: The first cost of an overlap of one side by one side.
        row_moves: Of every 100 moves, those that push and pull along a row. They need aisles.
        effort: Moves for each annealer and duplicate, times the periods and the duplicates' root.
    """

    hot: float
    cold: float
    penalty: float
    row_moves: int
    effort: int


# Rectangles pass through each other, which suits an open floor.
FREELY = Style(hot=0.15, cold=0.009, penalty=0.3, row_moves=0, effort=1500)
# Driveways make a layout rigid, so it sets at a higher temperature.
WITH_DRIVEWAYS = Style(hot=0.45, cold=0.018, penalty=0.55, row_moves=0, effort=1500)
# They push each other along the aisles, which suits rows in which none could move alone.
IN_ROWS = Style(hot=1.0, cold=0.006, penalty=1000, row_moves=75, effort=8000)

VALID_FROM = 0.4  # the progress from which overlap should begin to vanish
TURNOVER = 0.006  # the share of the annealers that is replaced at each level

MOST_ANNEALERS = 32  # in one population
ANNEALERS_A_RESTART = 12  # with duplicates, a restart gets the moves of so many annealers
MOST_RESTARTS = 8
MOST_RESULTS = 3  # valid plans that one cooling returns

REROUTING_SHARE = 0.25  # of the budget, at most
MOST_REROUTINGS = 100  # in one cooling
LAST_REROUTING = 0.9  # the progress after which the flows stay as they are
REROUTING_ROUNDS = 2  # at each time
MOVES_A_PERIOD = 50_000  # what a rerouting takes in Python, as moves


class Result(NamedTuple):
    """The best valid plans of a cooling, the latest first; and its last, which may overlap."""

    valid: list[Floats]
    last: Floats


def free_style(data: HallData) -> Style:
    """Returns the style in which this hall's rectangles pass through each other."""
    return WITH_DRIVEWAYS if data.hall.access else FREELY


def _move_cost(data: HallData, periods: int) -> int:
    """Returns the time of one move, in the budget's moves. The numbers are a fit."""
    cost = 6 + periods * (2 + data.plant.duplicates // 10)
    return 2 * cost if data.hall.access else cost


def annealer_moves(data: HallData, periods: int, style: Style) -> int:
    """Returns the moves of the budget that one annealer needs to cool well."""
    each = style.effort * len(data.movable) * periods * math.isqrt(data.plant.duplicates)
    return each * _move_cost(data, periods)


def _affordable_annealers(data: HallData, periods: int, moves: int, style: Style) -> int:
    """Returns how many annealers these moves of the budget pay for."""
    return moves // annealer_moves(data, periods, style)


def restarts(data: HallData, moves: int, style: Style) -> int:
    """Returns how many coolings from random layouts these moves should be divided among.

    Flows can follow only one layout, so with duplicates the annealers take turns.
    """
    if not data.plant.has_flow_choice:
        return 1
    count = _affordable_annealers(data, 1, moves, style) // ANNEALERS_A_RESTART
    return min(MOST_RESTARTS, max(1, count))


def cooling_for(
    data: HallData, style: Style, weights: Floats, periods: int, heat: float
) -> Cooling:
    """Returns the temperatures and the penalty, scaled to the flows and the hall."""
    side = data.length if style is IN_ROWS else data.side
    # The heaviest flows settle first, at about the gain of bringing them one side nearer.
    scale = float(abs(weights).sum()) / periods / data.plant.duplicates * side or 1.0
    scale *= math.sqrt(data.hall.mean_distance / side)
    hot, cold = style.hot * scale, style.cold * scale
    return Cooling(
        hot=max(heat * hot, 2 * cold),
        cold=cold,
        penalty=style.penalty * scale / (data.side * data.side) / heat,
        move_cost=_move_cost(data, periods),
        valid_from=VALID_FROM * heat,
        turnover=TURNOVER,
    )


class RectangleSearch:
    """One cooling, of layouts for each period or of one that stands for all.

    With duplicates or a busy fleet, the flows and the price of distance follow the layouts. They
    start as the parent's, and are kept in `volumes`, `multipliers` and `weights`.
    """

    def __init__(
        self,
        data: HallData,
        evaluator: Evaluator,
        parent: Candidate,
        meter: BudgetMeter,
        rng: np.random.Generator,
        style: Style,
    ) -> None:
        self.style = style
        self.data, self.evaluator, self.meter, self.rng = data, evaluator, meter, rng
        self.volumes, self.multipliers = evaluator.volumes(parent), parent.multipliers
        self.weights = evaluator.weights(parent.layouts, self.volumes)
        self._found: list[Floats] = []
        self._rerouting_moves = (
            REROUTING_ROUNDS * evaluator.reroute_moves + MOVES_A_PERIOD * data.plant.periods
        )

    def run(self, starts: list[Floats], heat: float) -> Result:
        """Cools from these starts in the meter's stage. `heat` is a share of the full one."""
        periods = len(starts[0])
        self._make_annealers(starts)
        self._use_weights(periods)
        self._reroutings = self._rerouting_times()
        cooling = cooling_for(self.data, self.style, self.weights, periods, heat)
        cool(self._annealers, cooling, self.meter, self._reroute_if_due)
        self._keep_best()
        last = min(self._annealers, key=lambda annealer: annealer.violation).layouts
        latest_first = self._found[::-1][:MOST_RESULTS]
        return Result([layouts for layouts in latest_first if self.data.is_valid(layouts)], last)

    def _make_annealers(self, starts: list[Floats]) -> None:
        """Makes as many annealers as the budget pays for, which take the starts in turn."""
        count = 1
        if not self.data.plant.has_flow_choice:
            affordable = _affordable_annealers(
                self.data, len(starts[0]), self.meter.moves_left, self.style
            )
            count = min(MOST_ANNEALERS, max(1, affordable))
        kernel = load_kernel("hall._rectangles")
        self._annealers = [
            kernel.RectangleAnnealer(self.data, np.ascontiguousarray(starts[k % len(starts)]), seed)
            for k, seed in enumerate(self.rng.integers(SEED_BOUND, size=count).tolist())
        ]
        for annealer in self._annealers:
            annealer.row_moves = self.style.row_moves

    def _rerouting_times(self) -> list[float]:
        """Returns the progress at which each rerouting is due, the last first."""
        if not (self.data.plant.has_flow_choice or self.evaluator.objective.weighs_fleet):
            return []
        affordable = int(REROUTING_SHARE * self.meter.moves_left / self._rerouting_moves)
        count = min(MOST_REROUTINGS, affordable)
        return list(np.linspace(LAST_REROUTING, 0, count, endpoint=False))

    def _use_weights(self, periods: int) -> None:
        """Gives the annealers the present weights, summed if one layout stands for all periods."""
        weights = self.weights.sum(axis=0, keepdims=True) if periods == 1 else self.weights
        table, partners = self.data.kernel_weights(weights)
        for annealer in self._annealers:
            annealer.use_weights(table, partners)

    def _keep_best(self) -> None:
        """Stores the best valid layouts under the present weights, if there are any."""
        best = min(self._annealers, key=lambda annealer: annealer.best_cost)
        if best.best_cost < math.inf:
            self._found.append(best.best_layouts)

    def _reroute_if_due(self, progress: float) -> None:
        """Lets the flows and the weights follow the first annealer, when the time has come."""
        if not self._reroutings or progress < self._reroutings[-1] or self.meter.expired:
            return
        self._reroutings.pop()
        self._keep_best()
        layouts = self._annealers[0].layouts
        self.weights = self.meter.run_one(lambda: (self._reroute(layouts), self._rerouting_moves))
        self._use_weights(len(layouts))

    def _reroute(self, layouts: Floats) -> Floats:
        """Improves the flows in place for these layouts. Returns the next weights."""
        if self.data.plant.has_changes:
            layouts = self.data.plant.in_all_periods(layouts)
        if self.data.plant.has_flow_choice:
            rerouter, sites = self.evaluator.rerouter(layouts)
            flows = self.volumes, self.multipliers
            rerouter.improve(sites, *flows, REROUTING_ROUNDS, SEARCH_SHIFTS, PENALTY_FACTOR)
        fresh = self.evaluator.weights(layouts, self.volumes)
        return (self.weights + fresh) / 2  # the fleet's price would swing otherwise
