"""The factor grid: a study's cases."""

import itertools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from ddflp_core.choices import QUEUE_ROUTINGS, Routing
from ddflp_core.errors import InputError, located
from ddflp_core.model.plant import Transporters
from ddflp_core.model.queueing import has_queues
from ddflp_core.options import Schedule
from ddflp_core.search.budget import default_moves, default_moves_for
from ddflp_core.search.methods import check_method
from ddflp_core.simulation.rules import Rules
from ddflp_core.sources import source_digest
from ddflp_core.study.config.factors import PERIOD_LENGTH, Factor, Level
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import AnySetting, AutoSearch, SimulationCase, SolveCase
from ddflp_core.study.design.functions import checked_function
from ddflp_core.study.design.generator import Family, Setting
from ddflp_core.study.design.plants import plant_setting


@dataclass(frozen=True)
class Cell:
    """A case, with the level of each varied factor that its method or its simulation sees."""

    case: SimulationCase
    levels: dict[Factor, Level]


def family(study: Study) -> Family:
    design = study.plant
    (shortest, longest), (low, high) = design.route_length, design.process_time
    return Family(study.seed, design.departments, design.products, (shortest, longest), (low, high))


def settings(study: Study) -> list[Setting]:
    """Each combination of the thesis's factors, with the further ones at their reference."""
    fleet = study.transporters
    levels = study.relocation_cost, study.load_cases, study.mix, study.duplication
    return [
        Setting(
            family=family(study),
            relocation_cost=relocation_cost,
            demand=demand,
            mix=mix,
            shares=study.mixes[mix].shares(study.plant.periods),
            duplication=duplication,
            machines=study.plant.machines // duplication,
            grid=study.grid(duplication),
            capacity_slack=study.capacity_slack,
            period_length=period_length,
            transporters=Transporters(fleet.count, fleet.speed, fleet.dispatch),
            variability=study.variability,
        )
        for relocation_cost, (demand, period_length), mix, duplication in itertools.product(*levels)
    ]


def _seen_settings(
    study: Study, levels: dict[Factor, Level], home: Path, *stages: str
) -> list[AnySetting]:
    """The generator's settings or the study's plants, as these stages see them at these levels."""
    seen = study.at(levels).seen_by(*stages)
    if not study.plants:
        return list(settings(seen))
    overrides = tuple((f.key, seen.reference(f)) for f in study.overriding if f.affects(*stages))
    return [
        plant_setting(home, *named, study.seed, overrides) for named in sorted(study.plants.items())
    ]


def solve_case(
    study: Study, setting: AnySetting, method: str, source: str = "", home: Path = Path()
) -> SolveCase:
    if isinstance(setting, Setting) and not PERIOD_LENGTH.affects(method):
        setting = replace(setting, period_length=None)
    if keys := study.custom_methods.get(method):
        function = checked_function(home, "custom_methods", method, keys)
        return SolveCase(setting, method, function, study.flow_solver, source)
    if isinstance(setting, Setting):
        size = setting.grid.columns * setting.grid.rows, study.plant.periods
        moves = default_moves(*size, routes=setting.duplication > 1)
    else:
        with located(f"plants.{setting.name}"):
            check_method(plant := setting.plant(1, home), method)
        moves = default_moves_for(plant)
    if method == "dsalab":
        schedule = Schedule(**study.annealing(setting.size.duplicates).model_dump())
        schedule = schedule.scaled(study.search_effort)
        return SolveCase(setting, method, schedule, study.flow_solver, source)
    search = AutoSearch(
        moves=max(1, round((study.auto.moves or moves) * study.search_effort)),
        capacity=study.auto.capacity,
        wip_weight=study.auto.wip_weight,
        wip_factor=study.auto.wip_factor,
    )
    return SolveCase(setting, method, search, None, source)


def _simulation_case(
    study: Study, setting: AnySetting, solved: SolveCase, source: str, home: Path
) -> SimulationCase:
    """Only live and pull routing see the wait cost, so its levels share the other rules' jobs."""
    if keys := study.custom_routings.get(study.routing):
        chooser = checked_function(home, "custom_routings", study.routing, keys)
        return SimulationCase(setting, solved, "salabim", Rules(clock=study.clock), source, chooser)
    wait_cost = study.wait_cost if study.routing in QUEUE_ROUTINGS else None
    rules = Rules(cast(Routing, study.routing), study.clock, wait_cost)
    return SimulationCase(setting, solved, study.engine, rules, source)


def cells(study: Study, scripts: Path, home: Path = Path()) -> list[Cell]:
    """A stage's case holds only what the stage sees, so other levels share its jobs.

    `home` is the study's folder.
    """
    found = []
    simulating = source_digest(scripts / "simulate.py")
    for method in study.methods:
        solving = source_digest(scripts / "solve.py", with_auto=method != "dsalab")
        for levels in study.combinations(method, "simulation"):
            solved = study.at(levels).seen_by(method)
            simulated = study.at(levels).seen_by(method, "simulation")
            for planned, setting in zip(
                _seen_settings(study, levels, home, method),
                _seen_settings(study, levels, home, method, "simulation"),
                strict=True,
            ):
                plans = solve_case(solved, planned, method, solving, home)
                found.append(
                    Cell(_simulation_case(simulated, setting, plans, simulating, home), levels)
                )
    return found


def simulated_cells(every_cell: list[Cell], home: Path) -> list[Cell]:
    """Those of the generator, or of such plants as have the routes and times for a simulation."""
    kept = [
        cell
        for cell in every_cell
        if isinstance(cell.case.setting, Setting) or has_queues(cell.case.setting.plant(1, home))
    ]
    if not kept:
        needs = "routes, process times and a period_length"
        raise InputError(f"plants: none has the {needs} for a simulation; run the target `solve`")
    return kept
