"""The factors of a study. The grid, fingerprints, tables and figures all read this list."""

from dataclasses import dataclass

from ddflp_core.choices import QUEUE_ROUTINGS

Level = float | str | None
BUILT_IN_METHODS = "dsalab", "auto"
SOLVING = frozenset({*BUILT_IN_METHODS, "custom"})


@dataclass(frozen=True)
class Factor:
    """`stages` are those that see the level: a built-in method, "custom" or "simulation".

    `needs` is the column of another factor, and those of its levels at which this one acts.
    """

    key: str
    label: str
    kind: type
    stages: frozenset[str]
    named: str = ""
    needs: tuple[str, tuple[str, ...]] | None = None

    @property
    def path(self) -> tuple[str, ...]:
        return tuple(self.key.split("."))

    @property
    def column(self) -> str:
        return self.named or self.key.replace(".", "_")

    def affects(self, *stages: str) -> bool:
        """A stage is a method's name, or "simulation"."""
        known = *BUILT_IN_METHODS, "simulation"
        return any((stage if stage in known else "custom") in self.stages for stage in stages)


AUTO, SIMULATION = frozenset({"auto"}), frozenset({"simulation"})
# DSALAB knows nothing of time, so one plan serves every level.
TIMED = AUTO | SIMULATION | {"custom"}

# Always a list, and always a column.
PERIOD_LENGTH = Factor("period_length", "Period", float, TIMED)
THESIS_FACTORS = (
    Factor("relocation_cost", "r", float, SOLVING | SIMULATION),
    Factor("demand", "Demand", int, SOLVING | SIMULATION),
    Factor("mix", "Mix", str, SOLVING | SIMULATION),
    Factor("duplication", "DL", int, SOLVING | SIMULATION),
    PERIOD_LENGTH,
)

# One value, or a list whose first level is the reference.
ROUTING = Factor("routing", "Routing", str, SIMULATION)
WIP_FACTOR = Factor("auto.wip_factor", "WIP weight ×", float, AUTO, named="wip_factor")
FURTHER_FACTORS = (
    Factor("transporters.count", "Transporters", int, TIMED),
    Factor("transporters.speed", "Speed", float, TIMED),
    Factor("transporters.dispatch", "Dispatch", str, TIMED),
    Factor("capacity_slack", "Capacity slack", float, SOLVING),
    ROUTING,
    Factor("wait_cost", "Wait cost", float, SIMULATION, needs=("routing", QUEUE_ROUTINGS)),
    Factor("variability", "Variability", float, TIMED),
    Factor("clock", "Clock", str, SIMULATION),
    Factor("auto.capacity", "Capacity rule", str, AUTO),
    Factor("auto.wip_weight", "WIP weight", float, AUTO),
    WIP_FACTOR,
)

# What a plant file states too.
OF_THE_PLANT = [
    f for f in FURTHER_FACTORS if f.path[0] in ("transporters", "capacity_slack", "variability")
]
BY_COLUMN = {factor.column: factor for factor in THESIS_FACTORS + FURTHER_FACTORS}
SOLVED = [factor.column for factor in THESIS_FACTORS if factor.affects("dsalab")]
SIMULATED = [factor.column for factor in THESIS_FACTORS]


def level_text(level: Level) -> str:
    if level is None:
        return "default"
    return f"{level:.10g}" if isinstance(level, float) else str(level)
