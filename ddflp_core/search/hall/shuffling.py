"""Plans from rectangles that move freely. They suit any hall with room to move in."""

import math

import numpy as np

from ddflp_core.allocation.candidates import FIRMNESS, SHIFTS, Candidate, Candidates
from ddflp_core.model.arrays import Floats
from ddflp_core.search.hall.cooling import Cooling, cool
from ddflp_core.search.hall.site import Site
from ddflp_core.search.kernels import load_kernel
from ddflp_core.search.meter import BudgetMeter

HOT, COLD, PRICE = 0.15, 0.009, 0.3  # as shares of the scale that `run` works out
VALID_FROM, TURNOVER = 0.4, 0.006
MOVES_A_DUPLICATE = 1500  # for each annealer, times the periods and the root of the duplicates
MOST_ANNEALERS, MOST_REROUTINGS, REROUTING_SHARE = 32, 100, 0.25
MOST_RESTARTS, ANNEALERS_A_RESTART = 8, 12


def _work(site: Site, periods: int) -> int:
    """The time of a move, in the budget's moves."""
    return 6 + periods * (2 + site.plant.duplicates // 10)


def _affordable(site: Site, periods: int, moves: int) -> int:
    """How many annealers the moves pay for."""
    each = MOVES_A_DUPLICATE * len(site.movable) * periods * math.isqrt(site.plant.duplicates)
    return moves // _work(site, periods) // each


def restarts(site: Site, moves: int) -> int:
    """Flows follow one layout only, so with duplicates the annealers take turns."""
    count = _affordable(site, 1, moves) // ANNEALERS_A_RESTART
    return min(MOST_RESTARTS, max(1, count)) if site.plant.has_flow_choice else 1


class Shuffling:
    """One cooling, from layouts for each period or from one that stands for all.

    With duplicates or a busy fleet, the flows and the price of distance follow the layouts.
    """

    def __init__(
        self,
        site: Site,
        candidates: Candidates,
        parent: Candidate,
        meter: BudgetMeter,
        rng: np.random.Generator,
    ) -> None:
        self.site, self.candidates, self.meter, self.rng = site, candidates, meter, rng
        self.volumes, self.multipliers = candidates.volumes(parent), parent.multipliers
        self.weights = candidates.weights(parent.layouts, self.volumes)
        self.found: list[Floats] = []

    def run(self, starts: list[Floats], heat: float) -> list[Floats]:
        """The best valid layouts, then the last ones, which may overlap. `heat` is at most 1."""
        site, plant, meter = self.site, self.site.plant, self.meter
        periods, n = len(starts[0]), plant.duplicates
        adapts = plant.has_flow_choice or self.candidates.objective.weighs_fleet
        count = _affordable(site, periods, meter.moves_left)
        count = 1 if plant.has_flow_choice else min(MOST_ANNEALERS, max(1, count))
        kernel, seeds = load_kernel("hall._shuffle"), self.rng.integers(2**62, size=count).tolist()
        self.annealers = [
            kernel.Shuffler(site, np.ascontiguousarray(starts[k % len(starts)]), seed)
            for k, seed in enumerate(seeds)
        ]
        self._use_weights(periods)
        self.rerouting_moves = 2 * self.candidates.reroute_moves + 50_000 * plant.periods
        times = min(MOST_REROUTINGS, int(REROUTING_SHARE * meter.moves_left / self.rerouting_moves))
        self.due = list(np.linspace(0.9, 0, times * adapts, endpoint=False))
        # The heaviest flows settle first, at about the gain of bringing them one side nearer.
        scale = float(self.weights.sum()) / periods / n * site.side or 1.0
        scale *= math.sqrt(site.hall.mean_distance / site.side)
        hot, cold = HOT * scale, COLD * scale
        price = PRICE * scale / (site.side * site.side)
        cooling = Cooling(
            max(heat * hot, 2 * cold),
            cold,
            price / heat,
            _work(site, periods),
            VALID_FROM * heat,
            TURNOVER,
        )
        cool(self.annealers, cooling, meter, self._reroute)
        self._keep_best()
        return [*self.found[:-4:-1], min(self.annealers, key=lambda own: own.misfit).layouts]

    def _use_weights(self, periods: int) -> None:
        weights = self.weights.sum(axis=0, keepdims=True) if periods == 1 else self.weights
        table, partners = self.site.kernel_weights(weights)
        for annealer in self.annealers:
            annealer.use_weights(table, partners)

    def _keep_best(self) -> None:
        best = min(self.annealers, key=lambda own: own.best_cost)
        self.found += [best.best_layouts] if best.best_cost < math.inf else []

    def _reroute(self, progress: float) -> None:
        if not self.due or progress < self.due[-1] or self.meter.expired:
            return
        self.due.pop()
        self._keep_best()
        plant, layouts = self.site.plant, self.annealers[0].layouts

        def reroute(_: int) -> tuple[None, int]:
            if plant.has_flow_choice:
                router, sites = self.candidates.router(layouts)
                router.improve(sites, self.volumes, self.multipliers, 2, SHIFTS, FIRMNESS)
            fresh = self.candidates.weights(layouts, self.volumes)
            self.weights = (self.weights + fresh) / 2  # the fleet's price would swing otherwise
            return None, self.rerouting_moves

        self.meter.run(reroute, [0])
        self._use_weights(len(layouts))
