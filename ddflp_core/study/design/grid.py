"""The factor grid: a study's cases."""

import itertools
from dataclasses import replace

from ddflp_core.choices import Routing
from ddflp_core.model.plant import Transporters
from ddflp_core.search.budget import default_moves
from ddflp_core.search.thesis.schedule import Schedule
from ddflp_core.sources import source_digest
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import AutoSearch, SimulationCase, SolveCase
from ddflp_core.study.design.generator import Family, Setting


def family(study: Study) -> Family:
    design = study.plant
    (shortest, longest), (low, high) = design.route_length, design.process_time
    return Family(study.seed, design.departments, design.products, (shortest, longest), (low, high))


def settings(study: Study) -> list[Setting]:
    """Every simulated setting."""
    fleet = study.transporters
    levels = study.relocation_cost, study.load_cases, study.mix, study.duplication
    return [
        Setting(
            family(study),
            relocation_cost,
            demand,
            mix,
            study.mixes[mix].shares(study.plant.periods),
            duplication,
            study.plant.machines // duplication,
            study.grid(duplication),
            study.capacity_slack,
            period_length,
            Transporters(fleet.count, fleet.speed or 4.0, fleet.dispatch),
        )
        for relocation_cost, (demand, period_length), mix, duplication in itertools.product(*levels)
    ]


def solve_case(study: Study, setting: Setting, method: str, wip_factor: float = 1.0) -> SolveCase:
    if method == "auto":
        size = setting.grid.columns * setting.grid.rows, study.plant.periods
        moves = study.auto.moves or default_moves(*size, routes=setting.duplication > 1)
        moves = max(1, round(moves * study.search_effort))
        search = AutoSearch(moves, study.auto.capacity, study.auto.wip_weight, wip_factor)
        return SolveCase(setting, method, search, None, source_digest("study.jobs.solving"))
    # DSALAB knows nothing of time, so one plan serves every period length and fleet.
    timeless = replace(setting, period_length=None, transporters=Transporters())
    schedule = Schedule(**study.annealing(setting.duplication).model_dump())
    source = source_digest("study.jobs.solving", without="search.auto")
    return SolveCase(
        timeless, method, schedule.scaled(study.search_effort), study.flow_solver, source
    )


def simulation_cases(
    study: Study, method: str, routing: Routing | None = None, wip_factor: float = 1.0
) -> list[SimulationCase]:
    source = source_digest("study.jobs.simulating")
    return [
        SimulationCase(
            setting,
            solve_case(study, setting, method, wip_factor),
            study.engine,
            routing or study.routing,
            source,
        )
        for setting in settings(study)
    ]
