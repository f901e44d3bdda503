"""The factor grid: a study's cases."""

import itertools
from dataclasses import dataclass, replace
from pathlib import Path

from ddflp_core.model.plant import Transporters
from ddflp_core.options import Schedule
from ddflp_core.search.budget import default_moves
from ddflp_core.simulation.rules import Rules
from ddflp_core.sources import source_digest
from ddflp_core.study.config.factors import PERIOD_LENGTH, Factor, Level
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import AutoSearch, SimulationCase, SolveCase
from ddflp_core.study.design.generator import Family, Setting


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


def solve_case(study: Study, setting: Setting, method: str, source: str = "") -> SolveCase:
    if not PERIOD_LENGTH.affects(method):
        setting = replace(setting, period_length=None)
    if method == "dsalab":
        schedule = Schedule(**study.annealing(setting.duplication).model_dump())
        schedule = schedule.scaled(study.search_effort)
        return SolveCase(setting, method, schedule, study.flow_solver, source)
    size, auto = (setting.grid.columns * setting.grid.rows, study.plant.periods), study.auto
    moves = auto.moves or default_moves(*size, routes=setting.duplication > 1)
    search = AutoSearch(
        moves=max(1, round(moves * study.search_effort)),
        capacity=auto.capacity,
        wip_weight=auto.wip_weight,
        wip_factor=auto.wip_factor,
    )
    return SolveCase(setting, method, search, None, source)


def _rules(study: Study) -> Rules:
    """Only live routing sees the wait cost, so its levels share the other rules' jobs."""
    return Rules(study.routing, study.clock, study.wait_cost if study.routing == "live" else None)


def cells(study: Study, scripts: Path) -> list[Cell]:
    """A stage's case holds only what the stage sees, so other levels share its jobs."""
    found = []
    simulating = source_digest(scripts / "simulate.py")
    for method in study.methods:
        solving = source_digest(scripts / "solve.py", with_auto=method == "auto")
        for levels in study.combinations(method, "simulation"):
            solved = study.at(levels).seen_by(method)
            simulated = study.at(levels).seen_by(method, "simulation")
            for planned, setting in zip(settings(solved), settings(simulated), strict=True):
                case = SimulationCase(
                    setting=setting,
                    solved=solve_case(solved, planned, method, solving),
                    engine=simulated.engine,
                    rules=_rules(simulated),
                    source=simulating,
                )
                found.append(Cell(case, levels))
    return found
