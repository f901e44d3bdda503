"""All that a job's results depend on. A case's name changes whenever any of it does."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from ddflp_core.choices import CapacityRule, Engine, FlowSolver
from ddflp_core.options import Schedule
from ddflp_core.simulation.rules import Rules
from ddflp_core.study.design.functions import Function
from ddflp_core.study.design.generator import Setting
from ddflp_core.study.design.plants import PlantSetting

Levels = dict[str, float | str | None]
AnySetting = Setting | PlantSetting


@dataclass(frozen=True)
class AutoSearch:
    """The WIP weight is `wip_factor` × `wip_weight`, or × the default where that is None."""

    moves: int
    capacity: CapacityRule
    wip_weight: float | None
    wip_factor: float = 1.0


@dataclass(frozen=True)
class SolveCase:
    setting: AnySetting
    method: str
    search: Schedule | AutoSearch | Function
    flow_solver: FlowSolver | None  # auto needs none
    source: str

    @cached_property
    def name(self) -> str:
        return _name(self, self.method, self.setting)

    @property
    def folder(self) -> str:
        """Where under `parts/` its rows go, with those of like cases of the same code."""
        return f"plans/{self.method}_{self.setting.group}_{self.source}"

    @property
    def levels(self) -> Levels:
        return _levels(self.method, self.setting)


@dataclass(frozen=True)
class SimulationCase:
    """A `chooser` takes the place of the routing in `rules`."""

    setting: AnySetting
    solved: SolveCase
    engine: Engine
    rules: Rules
    source: str
    chooser: Function | None = None

    @cached_property
    def name(self) -> str:
        return _name(self, self.solved.method, self.setting)

    @property
    def folder(self) -> str:
        code = fingerprint((self.solved.source, self.source))
        rule = f"_{self.chooser.name}" if self.chooser else ""  # so that its failure costs no other
        return f"replications/{self.solved.method}_{self.setting.group}{rule}_{code}"

    @property
    def levels(self) -> Levels:
        return _levels(self.solved.method, self.setting)


@dataclass(frozen=True)
class Instance:
    """Generated, unless it has a path."""

    name: str
    departments: int
    periods: int
    path: str = ""
    content: str = ""
    best_known: float | None = None


@dataclass(frozen=True)
class BenchmarkCase:
    """With `cooling`, a sweep over `moves_per_level`; without, the method at growing budgets."""

    instance: Instance
    method: str
    seed: int
    seeds: int
    effort: float
    source: str
    cooling: float | None = None
    moves_per_level: tuple[int, ...] = ()
    function: Function | None = None

    @cached_property
    def name(self) -> str:
        stem = re.sub(r"[^A-Za-z0-9]+", "_", self.instance.name)[:40]
        return f"{self.method}_{stem}_{fingerprint(settings_of(self))}"

    @property
    def folder(self) -> str:
        return f"benchmark/{self.method}_{self.source}"


def settings_of(case: SolveCase | SimulationCase | BenchmarkCase) -> dict[str, Any]:
    """Return the case in strict JSON, which has no infinity, and with 4.0 written as 4."""

    def plain(text: str) -> float:
        return int(number) if (number := float(text)).is_integer() else number

    return dict(json.loads(json.dumps(asdict(case)), parse_constant=str, parse_float=plain))


def fingerprint(case: object) -> str:
    return hashlib.sha256(repr(case).encode()).hexdigest()[:12]


def _levels(method: str, setting: AnySetting) -> Levels:
    levels = setting.levels
    length = levels.pop("period_length")
    return levels | {"method": method, "period_length": length}


def _name(case: SolveCase | SimulationCase, method: str, setting: AnySetting) -> str:
    return f"{method}_{setting.label}_{fingerprint(settings_of(case))}"
