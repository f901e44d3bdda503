"""All that a job's results depend on. A case's name changes whenever any of it does."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from ddflp_core.choices import CapacityRule, Engine, FlowSolver
from ddflp_core.options import Schedule
from ddflp_core.simulation.rules import Rules
from ddflp_core.study.design.generator import Setting

Levels = dict[str, float | str | None]


@dataclass(frozen=True)
class AutoSearch:
    """The WIP weight is `wip_factor` × `wip_weight`, or × the default where that is None."""

    moves: int
    capacity: CapacityRule
    wip_weight: float | None
    wip_factor: float = 1.0


@dataclass(frozen=True)
class SolveCase:
    setting: Setting
    method: str
    search: Schedule | AutoSearch
    flow_solver: FlowSolver | None  # auto needs none
    source: str

    @cached_property
    def name(self) -> str:
        return _name(self, self.method, self.setting)

    @property
    def levels(self) -> Levels:
        return _levels(self.method, self.setting)


@dataclass(frozen=True)
class SimulationCase:
    setting: Setting
    solved: SolveCase
    engine: Engine
    rules: Rules
    source: str

    @cached_property
    def name(self) -> str:
        return _name(self, self.solved.method, self.setting)

    @property
    def levels(self) -> Levels:
        return _levels(self.solved.method, self.setting)


def settings_of(case: SolveCase | SimulationCase) -> dict[str, Any]:
    """The case in strict JSON, which has no infinity."""
    settings = json.loads(json.dumps(asdict(case)), parse_constant=str)
    return {"seed": case.setting.family.seed, **settings}


def fingerprint(case: object) -> str:
    return hashlib.sha256(repr(case).encode()).hexdigest()[:12]


def _levels(method: str, setting: Setting) -> Levels:
    factors = "relocation_cost", "demand", "mix", "duplication"
    levels = {factor: getattr(setting, factor) for factor in factors}
    return levels | {"method": method, "period_length": setting.period_length}


def _name(case: object, method: str, s: Setting) -> str:
    length = f"_T{s.period_length:g}" if s.period_length else ""
    levels = f"r{s.relocation_cost:g}_d{s.demand}_{s.mix}_DL{s.duplication}{length}"
    return f"{method}_{levels.replace('+', '')}_{fingerprint(case)}"
