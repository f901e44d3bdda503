"""`auto` in a hall: picks the searches that suit it, and makes a plan of their best result."""

import math
from dataclasses import replace

import numpy as np

from ddflp_core.allocation.candidates import LEAST_ROUNDS, USUAL_ROUNDS, Candidate, Evaluator
from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.model.shapes import Area
from ddflp_core.options import SolveOptions
from ddflp_core.randomness import stream
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.method import final_plan, search_locations
from ddflp_core.search.budget import default_moves_for
from ddflp_core.search.hall import compaction, slicing
from ddflp_core.search.hall.data import HallData
from ddflp_core.search.hall.equal_places import EqualPlaces, equal_places
from ddflp_core.search.hall.rectangles import IN_ROWS, RectangleSearch, Style, free_style, restarts
from ddflp_core.search.hall.refusals import check_stationary, failure
from ddflp_core.search.hall.reinsertion import Reinsertion
from ddflp_core.search.hall.small_shifts import small_shifts, without_noise, without_shifts
from ddflp_core.search.meter import BudgetMeter

LEAST_RATE = 0.01  # of a duplicate's travel in a period: nothing is shifted for less
CROWDED = 0.6  # above this share of the floor, slicing trees are tried
FULL = 0.995  # from this share of the floor, compaction has nothing to gain

# Each search's share of the budget that is left when it begins, in the order in which they run.
LOCATIONS_SHARE = 0.6  # for equal places, if some of them are spare
SLICING_SHARE = 0.4  # for slicing trees, if rectangles follow
FROM_EXISTING_SHARE = 0.1  # for rectangles that start from the existing layout
FROM_RANDOM_SHARE = 0.95  # for rectangles that start at random
FROM_RANDOM_DYNAMIC_SHARE = 0.6  # the same, if the periods are freed afterwards
TRIAL_SHARE = 0.04  # of either, for a trial of each style where there are aisles
LONG_TRIAL_SHARE = 0.5  # if neither finds anything valid
ROWS_LEAD = 0.01  # that rows must have in that trial, since they settle sooner
CHANGES_SHARE = 0.5  # for rectangles with the periods free to differ, where machines come or go
RESCUE_SHARE = 0.5  # for slicing trees, if nothing valid has been found
LAST_SHARE = 0.97  # for the last search
REFINING_SHARE = 0.75  # of the slicing, for layouts that are judged after compaction
SHAKING_SHARE = 0.05  # of that, for trees; the rest is for reinserting areas
LEAST_REFINEMENTS = 30  # that this must pay for, or there are none
LEAST_MOVES = 1000  # with fewer, a search of rectangles is skipped

# The first temperature of rectangles, as a share of the full heat.
FULL_HEAT = 1.0  # for random layouts
EXISTING_HEAT = 0.2
LAST_DYNAMIC_HEAT, LAST_STATIC_HEAT = 0.1, 0.05  # for the best so far

RANDOM_STARTS = 8  # layouts that the annealers of one population start from
MANY_ARCS = 100_000  # over all periods; with more, only a search's best result is given flows
SHIFT_TRIALS = 600  # LPs × duplicates, for taking out small shifts
LATE_SHIFT_TRIALS = 150  # the same, once the time has run out


def run_in_hall(plant: Plant, options: SolveOptions) -> Plan:
    """Returns the best valid plan found within the budget, or raises InputError if none is."""
    budget = options.budget.or_moves(default_moves_for(plant))
    with BudgetMeter(budget, options.progress) as meter:
        evaluator = Evaluator(plant, options)
        search = HallSearch(evaluator, meter, stream(options.seed, "hall"))
        best = search.run()
        start = search.start if plant.existing_layout else None
        return final_plan(evaluator, best, start, meter, len(search.data.movable) > 0)


class HallSearch:
    """Runs the searches of a hall in turn, and collects what they find.

    Attributes:
        start: The existing layout or else a random one, whether it is valid or not.
        pool: The valid candidates so far.
        style: How rectangles are annealed.
        misses: Layouts that searches ended on without having found a valid one.
    """

    def __init__(self, evaluator: Evaluator, meter: BudgetMeter, rng: np.random.Generator) -> None:
        self.evaluator, self.meter, self.rng = evaluator, meter, rng
        self.plant = plant = evaluator.plant
        self.data = data = HallData(plant, evaluator.options)
        self.is_dynamic = plant.periods > 1 and not plant.immovable
        check_stationary(data)
        first = self._first_layouts()
        may_be_kept = data.existing is not None or not len(data.movable)
        self.start = evaluator.initial(first, multistart=may_be_kept)
        self.pool = [self.start] if data.is_valid(first) else []
        self.style = free_style(data)
        self.misses: list[Floats] = []
        data.rate = data.rate.clip(min=LEAST_RATE * evaluator.scale)
        if not plant.rates.all():
            evaluator.least_gain = LEAST_RATE * evaluator.scale

    def _first_layouts(self) -> Floats:
        """Returns those of the options, or else today's places and random ones for the others."""
        data = self.data
        if data.options.start is not None:
            return data.options.start
        layout = self.plant.stationary
        if data.existing is not None:
            layout = np.where(data.is_stationary[:, None], layout, data.existing)
        if data.existing is None or not standing(layout).all():
            layout = np.where(np.isnan(layout), data.random_layout(self.rng), layout)
        return self.plant.in_all_periods(layout)

    def run(self) -> Candidate:
        """Returns the best candidate that is found, or raises InputError if none is valid."""
        if len(self.data.movable):
            self._search()
        if not self._has_result():
            raise InputError(failure(self.data, self.misses))
        return self._remove_small_shifts(self.evaluator.best_of(self.pool))

    def improve(self, best: Candidate) -> Candidate:
        """Returns the best candidate near a valid one from a hall that is nearly the same."""
        self.pool.append(self.evaluator.with_layouts(best, best.layouts, self._rounds()))
        if len(self.data.movable):
            self._reheat_best()
        return self._remove_small_shifts(self.evaluator.best_of(self.pool))

    def _search(self) -> None:
        """Fills the pool: first by the search that the hall is special for, then by rectangles."""
        data, plant = self.data, self.plant
        is_crowded = data.fill > CROWDED
        may_slice = slicing.applies(data) and data.options.max_relocations is None
        if as_locations := equal_places(data):
            has_spare = len(as_locations.places) > plant.duplicates
            self._search_locations(as_locations, LOCATIONS_SHARE if has_spare else 1.0)
        elif may_slice and (data.only_areas or is_crowded):
            is_static = data.existing is None and not self.is_dynamic
            suffices = data.only_areas and is_crowded and is_static and data.has_one_rule
            self._search_trees(LAST_SHARE if suffices else SLICING_SHARE)
            if suffices and self.pool:
                return
        if data.existing is not None:
            repaired = data.repaired(self.start.layouts)[
                : plant.periods if plant.has_changes else 1
            ]
            self._search_rectangles([repaired], EXISTING_HEAT, FROM_EXISTING_SHARE)
        self._search_from_random_layouts()
        if plant.has_changes and self.is_dynamic:  # no one layout may serve all periods
            start = data.with_all(self._best_so_far().layouts)
            start = data.repaired(start) if data.existing is not None else start
            self._search_rectangles([start], FULL_HEAT, CHANGES_SHARE)
        if not self.pool and slicing.applies(data):
            self._search_trees(RESCUE_SHARE)
        self._reheat_best()

    def _search_locations(self, as_locations: EqualPlaces, share: float) -> None:
        """Adds the best plan on the hall's equal places."""
        self.meter.begin_stage(share)
        evaluator = self.evaluator.for_plant(as_locations.plant)
        assignment = Assignment(as_locations.plant, evaluator.options)
        layouts = assignment.decode(assignment.initial_sites(self.rng))
        start = evaluator.initial(layouts, multistart=False)
        with self.meter.within_stage():
            best = search_locations(evaluator, start, self.meter, self.rng)
        layouts = self.plant.in_all_periods(as_locations.places[best.layouts])
        self.pool.append(replace(best, layouts=layouts))

    def _search_trees(self, share: float) -> None:
        """Adds layouts from slicing trees. With duplicates, a second pass uses the new flows."""
        meter, passes = self.meter, 2 if self.plant.has_flow_choice else 1
        meter.begin_stage(share)
        moves_an_lp = compaction.MOVES_A_DUPLICATE * self.plant.duplicates
        refinements = REFINING_SHARE * meter.moves_left / moves_an_lp
        refines = self.data.fill < FULL and refinements > LEAST_REFINEMENTS
        cooling_share = 1 - REFINING_SHARE if refines else 1.0
        with meter.within_stage():
            for passes_left in range(passes, 0, -1):
                meter.begin_stage(cooling_share / passes_left)
                parent = self._best_so_far()
                volumes = self.evaluator.volumes(parent)
                weights = self.evaluator.weights(parent.layouts, volumes).sum(axis=0)
                trees = slicing.SlicingSearch(self.data, weights, meter, self.rng)
                if found := trees.run():
                    self.add(found[0])
            if found and refines:
                found = self._refined(trees, found[0])
                self.add(found[0])
        for layout in found:
            self._add_compacted(layout, weights)

    def _refined(self, trees: slicing.SlicingSearch, layout: Floats) -> list[Floats]:
        """Returns layouts near the cooled trees' best, on the rest of the stage."""
        reinsertion = Reinsertion(self.data, trees.weights, self.meter, self.rng)
        self.meter.begin_stage(SHAKING_SHARE if len(reinsertion.areas) else 1.0)
        if (refined := trees.refine()) is None:
            return [layout]
        if len(reinsertion.areas):
            self.meter.begin_stage(1.0)
            refined = reinsertion.run(refined)
        return [refined, layout]

    def _search_from_random_layouts(self) -> None:
        """Adds layouts for all periods together, from rectangles that are scattered at random."""
        self.meter.begin_stage(FROM_RANDOM_DYNAMIC_SHARE if self.is_dynamic else FROM_RANDOM_SHARE)
        with self.meter.within_stage():
            if self.data.hall.metric == "aisles":
                self._choose_style()
            count = restarts(self.data, self.meter.moves_left, self.style)
            for restarts_left in range(count, 0, -1):
                self._search_rectangles(self._starts(), FULL_HEAT, 1 / restarts_left)

    def _choose_style(self) -> None:
        """Tries both styles, and keeps the better."""
        usual = self.style
        freely, in_rows = self._trial(usual, TRIAL_SHARE), self._trial(IN_ROWS, TRIAL_SHARE)
        if self.pool:
            self.style = IN_ROWS if in_rows < (1 - ROWS_LEAD) * freely else usual
            return
        # Rows that are nearly full need a valid layout to start from, so any gain is a lead.
        freely, in_rows = self._trial(usual, LONG_TRIAL_SHARE), self._trial(IN_ROWS, TRIAL_SHARE)
        self.style = IN_ROWS if in_rows < freely else usual

    def _trial(self, style: Style, share: float) -> float:
        """Runs a short search in that style. Returns the least objective so far."""
        self.style = style
        self._search_rectangles(self._starts(), FULL_HEAT, share)
        return min(map(self.evaluator.total, self.pool), default=math.inf)

    def _starts(self) -> list[Floats]:
        """Returns random layouts or, for rows, a valid one: in a full row no other can move."""
        if self.style is IN_ROWS and self._has_result():
            return [self.data.with_all(self._best_so_far().layouts)[:1]]
        return [self.data.random_layout(self.rng)[None] for _ in range(RANDOM_STARTS)]

    def _reheat_best(self) -> None:
        """Adds plans near the best so far, with the periods free to differ."""
        data, layouts = self.data, self._best_so_far().layouts
        start = data.with_all(layouts)
        if data.existing is not None and not data.is_valid(layouts):
            start = data.repaired(layouts)  # the kernel would keep a shape that is not allowed
        heat = LAST_DYNAMIC_HEAT if self.is_dynamic else LAST_STATIC_HEAT
        self._search_rectangles([start if self.is_dynamic else start[:1]], heat, LAST_SHARE)

    def _search_rectangles(self, starts: list[Floats], heat: float, share: float) -> None:
        """Adds the results of one cooling of rectangles, on a share of the budget that is left."""
        data, meter = self.data, self.meter
        meter.begin_stage(share)
        if self.pool and (meter.expired or meter.moves_left < LEAST_MOVES):
            return
        search = RectangleSearch(
            data, self.evaluator, self._best_so_far(), meter, self.rng, self.style
        )
        valid, last = search.run(starts, heat)
        if not valid:
            self.misses.append(last)
        is_large = self.plant.network.size * self.plant.periods > MANY_ARCS
        for layouts in valid[:1] if is_large else valid:
            flows = search.volumes.copy(), search.multipliers.copy()
            every_period = self.plant.in_all_periods(layouts)
            self.pool.append(self.evaluator.converge(every_period, *flows, self._rounds()))
        has_areas = any(isinstance(data.shapes[index], Area) for index in data.movable)
        if len(last) == 1 and (has_areas or not valid):
            for layouts in [*valid[:1], last]:
                self._add_compacted(layouts[0], search.weights.sum(axis=0))

    def add(self, layout: Floats) -> None:
        """Adds a layout for all periods if it is valid, with flows that start from the best."""
        if not self.data.is_valid(layout[None]):
            return
        layouts, parent = self.plant.in_all_periods(layout[None]), self._best_so_far()
        self.pool.append(self.evaluator.with_layouts(parent, layouts, self._rounds()))

    def _add_compacted(self, layout: Floats, weights: Floats) -> None:
        """Compacts a layout, moving only what has moved already, and adds it if it is valid."""
        data, meter = self.data, self.meter
        if meter.expired and self.pool:
            return
        held = stationary = data.is_stationary
        if data.existing is not None:
            held = stationary | data.hall.same(layout, data.existing).diagonal()
        found = compaction.compact(data, layout, weights, held, meter)
        if found is None and not self.pool:  # all may have to give way
            found = compaction.compact(data, layout, weights, stationary, meter)
        if found:
            self.add(found.layout)

    def _remove_small_shifts(self, best: Candidate) -> Candidate:
        """Returns the candidate without those small shifts that cost more than they gain."""
        data, evaluator = self.data, self.evaluator
        trials = LATE_SHIFT_TRIALS if self.meter.expired else SHIFT_TRIALS
        shifts = small_shifts(data, best.layouts)
        for _ in range(max(1, trials // self.plant.duplicates)):
            if (unwanted := next(shifts, None)) is None:
                break
            if (layouts := without_shifts(data, best.layouts, unwanted)) is not None:
                rounds = LEAST_ROUNDS if self.meter.expired else USUAL_ROUNDS
                trial = evaluator.with_layouts(best, layouts, rounds)
                if evaluator.total(trial) < evaluator.total(best):
                    best, shifts = trial, small_shifts(data, layouts)
        return replace(best, layouts=without_noise(data, best.layouts))

    def _has_result(self) -> bool:
        """Returns whether some valid candidate keeps to the limit on relocations."""
        return any(self.evaluator.total(candidate) < np.inf for candidate in self.pool)

    def _best_so_far(self) -> Candidate:
        """Returns the best that can be made of the pool, or else the start."""
        return self.evaluator.best_of(self.pool) if self._has_result() else self.start

    def _rounds(self) -> int:
        """Returns the rounds of rerouting that a new candidate gets."""
        return 1 if self.meter.expired else USUAL_ROUNDS
