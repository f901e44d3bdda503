"""`auto` in a hall: picks the searches that suit it, and makes a plan of their best result."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ddflp_core.allocation.candidates import Candidate, Candidates
from ddflp_core.allocation.objective import Objective
from ddflp_core.choices import CapacityRule
from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.shapes import Area
from ddflp_core.randomness import stream
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.auto.method import search_locations
from ddflp_core.search.budget import Budget
from ddflp_core.search.hall import slicing
from ddflp_core.search.hall.equal_places import equal_places
from ddflp_core.search.hall.shuffling import Shuffling, restarts
from ddflp_core.search.hall.site import Site
from ddflp_core.search.hall.steadying import exactly_still, small_shifts, without
from ddflp_core.search.hall.tightening import MOVES_A_DUPLICATE, tightened
from ddflp_core.search.meter import BudgetMeter

LEAST_RATE = 0.01  # of a duplicate's travel in a period: nothing is shifted for less
TILED = 0.6  # above this share of the floor, slicing trees are tried
REFINING, LEAST_REFINEMENTS = 0.5, 30  # a share of the slicing, if that buys so many programmes
STEADYING = 600  # programmes × duplicates
REHEAT = 0.2
FROM_TODAY, AFRESH = 0.1, 0.95  # shares of what is left of the budget


def run_in_hall(
    plant: Plant,
    budget: Budget,
    seed: int,
    capacity: CapacityRule = "machines",
    wip_weight: float | None = None,
    wip_factor: float = 1.0,
    layout_seed: int | None = None,
    most_relocations: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Plan:
    if not (budget.moves or budget.seconds):
        budget = replace(budget, moves=min(300_000_000, 1_000_000 * plant.duplicates**2))
    with BudgetMeter(budget, progress) as meter:
        objective = Objective(plant, capacity, wip_weight, wip_factor)
        search = HallSearch(Candidates(objective, most_relocations), meter, stream(seed, "hall"))
        best, start = search.best(), search.start if plant.existing_layout else None
        if start and not search.candidates.relocations(best):
            best = start
        plan = search.candidates.plan(best, start, "auto")
        return replace(
            plan, seed=seed, moves=meter.moves, seconds=meter.seconds, interrupted=meter.interrupted
        )


class HallSearch:
    """`pool` has the valid candidates. `start` is today's layout or any, valid or not."""

    def __init__(
        self, candidates: Candidates, meter: BudgetMeter, rng: np.random.Generator
    ) -> None:
        self.candidates, self.meter, self.rng = candidates, meter, rng
        self.plant = plant = candidates.plant
        self.site = site = Site(plant, candidates.most_relocations)
        self._refuse_stuck_machines()
        first = site.scattered(rng) if site.existing is None else site.existing
        self.start = candidates.standing(
            self._every_period(first), explore=site.existing is not None or not len(site.movable)
        )
        self.pool = [self.start] if site.is_valid(first[None]) else []
        site.rate = site.rate.clip(min=LEAST_RATE * candidates.scale)
        if not plant.rates.all():
            candidates.tie = LEAST_RATE * candidates.scale

    def _refuse_stuck_machines(self) -> None:
        pinned, plant = self.site.pinned, self.plant
        owners = [plant.departments[plant.department_of[k]] for k in pinned]
        layout = np.array(list(pinned.values())).reshape(-1, 4)
        for fault in self.site.hall.broken_rules(
            layout, owners, list(map(plant.duplicate_name, pinned))
        ):
            raise InputError(
                f"no valid layout: {fault}, and may not move; give it a relocation_cost"
            )

    def best(self) -> Candidate:
        if len(self.site.movable):
            self._search()
        within_limit = [own for own in self.pool if self.candidates.total(own) < np.inf]
        if not within_limit:
            raise InputError(self._failure())
        return self._steadied(self.candidates.best_of(self.pool))

    def _steadied(self, best: Candidate) -> Candidate:
        site, total = self.site, self.candidates.total
        shifts = small_shifts(site, best.layouts)
        for _ in range(max(1, STEADYING // self.plant.duplicates // (1 + 3 * self.meter.expired))):
            if (unwanted := next(shifts, None)) is None:
                break
            if (layouts := without(site, best.layouts, unwanted)) is not None:
                steadier = self.candidates.moved_to(best, layouts, 2 if self.meter.expired else 8)
                if total(steadier) < total(best):
                    best, shifts = steadier, small_shifts(site, layouts)
        return replace(best, layouts=exactly_still(site, best.layouts))

    def _search(self) -> None:
        site, plant, meter = self.site, self.plant, self.meter
        is_dynamic = plant.periods > 1 and not plant.immovable
        all_areas = all(isinstance(shape, Area) for shape in site.shapes)
        if disguised := equal_places(site):
            meter.begin_stage(1.0 if len(disguised[1]) == plant.duplicates else 0.6)
            self._on_locations(*disguised)
        elif (
            slicing.applies(site)
            and (all_areas or site.fill > TILED)
            and self.candidates.most_relocations is None
        ):
            alone = all_areas and site.fill > TILED and site.existing is None and not is_dynamic
            meter.begin_stage(0.97 if alone else 0.4)
            self._slice()
            if alone and self.pool:
                return
        if site.existing is not None:
            self._shuffle([site.from_today()[None]], REHEAT, FROM_TODAY)
        meter.begin_stage(0.6 if is_dynamic else AFRESH)
        with meter.within_stage():
            for left in range(restarts(site, meter.moves_left), 0, -1):
                self._shuffle([site.scattered(self.rng)[None] for _ in range(8)], 1.0, 1 / left)
        if not self.pool and slicing.applies(site):
            meter.begin_stage(0.5)
            self._slice()
        best = self._parent().layouts
        self._shuffle(
            [best if is_dynamic else best[:1]], REHEAT * (0.5 if is_dynamic else 0.25), 0.97
        )

    def _every_period(self, layout: Floats) -> Floats:
        return np.tile(layout, (self.plant.periods, 1, 1))

    def _parent(self) -> Candidate:
        pool = [own for own in self.pool if self.candidates.total(own) < np.inf]
        return self.candidates.best_of(self.pool) if pool else self.start

    def _add(self, layouts: Floats, shuffling: Shuffling | None = None) -> None:
        layouts = self._every_period(layouts[0]) if len(layouts) == 1 else layouts
        rounds = 1 if self.meter.expired else 8
        if shuffling:
            flows = shuffling.volumes.copy(), shuffling.multipliers.copy()
            self.pool.append(self.candidates.settled(layouts, *flows, rounds))
        else:
            self.pool.append(self.candidates.moved_to(self._parent(), layouts, rounds))

    def _on_locations(self, plant: Plant, places: Floats) -> None:
        objective, assignment = self.candidates.objective, Assignment(plant)
        own = Objective(plant, objective.rule, objective.wip_weight)
        candidates = Candidates(own, self.candidates.most_relocations)
        start = candidates.standing(
            assignment.decode(assignment.standing_sites(self.rng)), explore=False
        )
        with self.meter.within_stage():
            best = search_locations(candidates, start, self.meter, self.rng)
        self.pool.append(replace(best, layouts=places[best.layouts]))

    def _slice(self) -> None:
        """For all periods together. With duplicates, once more for the flows that result."""
        site, meter, passes = self.site, self.meter, 2 if self.plant.has_flow_choice else 1
        programmes = REFINING * meter.moves_left / (MOVES_A_DUPLICATE * self.plant.duplicates)
        refines = site.fill < 0.995 and programmes > LEAST_REFINEMENTS
        with meter.within_stage():
            for left in range(passes, 0, -1):
                meter.begin_stage((1 - REFINING * refines) / left)
                weights = self._weights(self._parent())
                trees = slicing.Slicing(site, weights, meter, self.rng)
                found = trees.cooled()
                for layout in found[:1]:
                    self._add(layout[None])
            if found and refines:
                meter.begin_stage(1.0)
                found = trees.refined() + found[:1]
                self._add(found[0][None])
        for layout in found:
            self._tighten(layout, weights)

    def _weights(self, candidate: Candidate) -> Floats:
        return self.candidates.weights(candidate.layouts, self.candidates.volumes(candidate)).sum(
            axis=0
        )

    def _shuffle(self, starts: list[Floats], heat: float, share: float) -> None:
        self.meter.begin_stage(share)
        if self.pool and (self.meter.expired or self.meter.moves_left < 1000):
            return
        if self.site.existing is not None and not self.site.may_stay.all():  # invalid shapes go
            starts = [
                own
                if self.site.is_valid(own) or heat == 1
                else np.tile(self.site.from_today(), (len(own), 1, 1))
                for own in starts
            ]
        shuffling = Shuffling(self.site, self.candidates, self._parent(), self.meter, self.rng)
        *found, last = shuffling.run(starts, heat)
        found = [layouts for layouts in found if self.site.is_valid(layouts)]
        for layouts in found[: 1 if self.plant.network.size * self.plant.periods > 100_000 else 3]:
            self._add(layouts, shuffling)
        has_areas = any(isinstance(self.site.shapes[k], Area) for k in self.site.movable)
        if len(last) == 1 and (has_areas or not found):
            for layouts in [*found[:1], last]:
                self._tighten(layouts[0], shuffling.weights.sum(axis=0))

    def _tighten(self, layout: Floats, weights: Floats) -> None:
        site, meter = self.site, self.meter
        if meter.expired and self.pool:
            return
        still = np.isin(np.arange(len(layout)), list(site.pinned))
        standing = (
            still if site.existing is None else site.hall.same(layout, site.existing).diagonal()
        )
        found = tightened(site, layout, weights, still | standing, meter)
        if found is None and not self.pool:  # all may have to give way
            found = tightened(site, layout, weights, still, meter)
        if found:
            self._add(found[1][None])

    def _failure(self) -> str:
        site, limit = self.site, self.candidates.most_relocations
        remedies = ["allow more --seconds"]
        if limit is not None and site.existing is not None:
            fault = next(broken_rules(self.plant, site.existing), "")
            remedies.append(f"raise --max-relocations, since today {fault}")
        if site.hall.clearance:
            remedies.append("lower the clearance")
        if any(isinstance(shape, Area) for shape in site.shapes):
            remedies.append("loosen max_aspect or min_side")
        if site.pinned:
            remedies.append("let a fixed department move")
        return f"found no valid layout; {', '.join(remedies)}, or make the hall larger"
