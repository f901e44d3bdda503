"""A study's configuration: the keys of both files, checked. Defaults are the thesis's."""

import functools
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Self, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, PrivateAttr, model_validator

from ddflp_core.choices import Clock, Engine, FlowSolver, Method, Routing
from ddflp_core.errors import InputError, suggest
from ddflp_core.model.floor import Grid
from ddflp_core.model.limits import check_limit, check_size
from ddflp_core.parsing.schema import (
    Amount,
    Count,
    Name,
    OneOrMany,
    Positive,
    Rate,
    Section,
    Seed,
    Slack,
    Variability,
    refuse,
)
from ddflp_core.study.config.custom import FunctionKeys, OwnName
from ddflp_core.study.config.factors import (
    BUILT_IN_METHODS,
    BY_COLUMN,
    FURTHER_FACTORS,
    OF_THE_PLANT,
    ROUTING,
    Factor,
    Level,
)
from ddflp_core.study.config.sections import (
    Annealing,
    Auto,
    Benchmark,
    Distinct,
    Effort,
    FigureFormat,
    Mix,
    PlantDesign,
    StudyFleet,
    TableFormat,
    Tradeoff,
    Tuning,
    distinct,
    up_to,
)

MOST_JOBS, MOST_REPLICATIONS = 200_000, 100_000_000


def _plant_file(given: str) -> str:
    return given.strip().replace("\\", "/")


def _folder(given: Any) -> str:
    if given is None or isinstance(given, dict | list) or not str(given).strip():
        raise refuse("must be the path of a folder")
    if re.search(r"[{}<>$`\"\n]", str(given)):
        raise refuse('Snakemake gives { } < > $ ` and " a meaning, so the path must have none')
    return str(given).strip().replace("\\", "/")


DistinctOrNone = AfterValidator(lambda levels: levels and sorted(distinct(levels)))
Lengths = Annotated[list[Positive], OneOrMany, Distinct]
Runs = Annotated[int, up_to(10_000)]
START = [40.0, 30.0, 20.0, 10.0, 0.0, 0.0, 0.0, 0.0]


def _with(section: BaseModel, path: Sequence[str], value: Any) -> Any:
    if len(path) > 1:
        value = _with(getattr(section, path[0]), path[1:], value)
    return section.model_copy(update={path[0]: value})


def _check_known(names: Sequence[str], known: Sequence[str], *key: str) -> None:
    for name in (name for name in names if name not in known):
        raise refuse(f"{name!r} is unknown; {suggest(name, known)}", *key)


class Study(Section):
    """A further factor's key holds its reference level, and `levels` all of them."""

    seed: Seed = 2008
    problems: Runs = 30
    replications: Runs = 30
    methods: Annotated[list[Name], OneOrMany, Distinct] = ["dsalab"]
    flow_solver: FlowSolver = "cbc"
    engine: Engine = "salabim"
    routing: Name = "arrival"
    custom_methods: dict[OwnName, FunctionKeys] = {}
    custom_routings: dict[OwnName, FunctionKeys] = {}
    plants: dict[OwnName, Annotated[str, AfterValidator(_plant_file)]] = {}
    wait_cost: Amount | None = None
    clock: Clock = "departures"
    results_dir: Annotated[str, BeforeValidator(_folder)] = "results"
    problems_per_job: Runs = 30
    replications_per_job: Runs = 30
    search_effort: Effort = 1.0
    figure_titles: bool = True
    figure_formats: Annotated[list[FigureFormat], OneOrMany, Distinct] = ["pdf", "png"]
    table_formats: Annotated[list[TableFormat], OneOrMany, Distinct] = ["csv"]
    progress: bool | None = None
    auto: Auto = Auto()
    tradeoff: Tradeoff = Tradeoff()
    benchmark: Benchmark = Benchmark()
    tuning: Tuning = Tuning()

    relocation_cost: Annotated[list[Rate], OneOrMany, Distinct] = [1.0, 15.0, 50.0, float("inf")]
    demand: Annotated[list[Count], OneOrMany, Distinct] = [200, 400]
    mix: Annotated[list[OwnName], OneOrMany, Distinct] = [
        "ML1",
        "ML2",
    ]
    duplication: Annotated[list[Count], OneOrMany, Distinct] = [1, 2, 4, 8]
    period_length: Annotated[list[Positive], OneOrMany, DistinctOrNone] = [4583.33]
    extra_period_lengths: dict[Count, Lengths] = {400: [6875.0]}
    mixes: dict[Name, Mix] = {
        "ML1": Mix(first=START, last=START[4:] + START[:4]),
        "ML2": Mix(first=START, last=[12.5] * 8),
    }
    plant: PlantDesign = PlantDesign()
    duplicate_shapes: dict[Count, list[Count]] = {}
    transporters: StudyFleet = StudyFleet()
    capacity_slack: Slack = 1.0
    variability: Variability = 1.0
    schedules: dict[Count, Annealing] = {
        6: Annealing(cooling=0.997, moves_per_level=1_440, moves=5_000_000),
        15: Annealing(cooling=0.998, moves_per_level=7_500, moves=30_000_000),
        30: Annealing(cooling=0.998, moves_per_level=12_000, moves=60_000_000),
    }

    _levels: dict[Factor, list[Level]] = PrivateAttr(default_factory=dict)

    @model_validator(mode="after")
    def _has_lengths(self) -> "Study":
        if not (self.period_length or set(self.demand) <= set(self.extra_period_lengths)):
            raise refuse(
                "needs a level, unless extra_period_lengths has one for each demand",
                "period_length",
            )
        return self

    @property
    def levels(self) -> dict[Factor, list[Level]]:
        """The further factors that are varied, and so have a column in the results."""
        return self._levels

    @model_validator(mode="after")
    def _knows_its_names(self) -> Self:
        methods, routings = get_args(Method), get_args(Routing)
        for key, taken in (
            ("custom_methods", (*methods, "simulation")),
            ("custom_routings", routings),
        ):
            for name in (name for name in getattr(self, key) if name.casefold() in taken):
                raise refuse("is a name of ddflp's own; choose another", key, name)
        _check_known(self.methods, [*BUILT_IN_METHODS, *self.custom_methods], "methods")
        _check_known(
            self.benchmark.methods, [*methods, *self.custom_methods], "benchmark", "methods"
        )
        _check_known([self.routing], [*routings, *self.custom_routings], "routing")
        return self

    @property
    def routings(self) -> list[Level]:
        return self.levels.get(ROUTING, [self.routing])

    @property
    def benchmark_methods(self) -> list[str]:
        """Those that are stated, or else the usual ones and the study's own."""
        is_usual = sorted(self.benchmark.methods) == sorted(Benchmark().methods)
        own = [method for method in self.methods if method in self.custom_methods and is_usual]
        return [*self.benchmark.methods, *own]

    @property
    def overriding(self) -> list[Factor]:
        """The factors that replace a plant's own values: those varied, or unlike the thesis's."""
        return [
            factor
            for factor in OF_THE_PLANT
            if factor in self.levels or self.reference(factor) != _thesis_study().reference(factor)
        ]

    def idle_factors(self) -> Iterator[str]:
        """A warning for each factor that can have no effect in this study."""
        for factor in self.levels:
            if factor.needs and not self.needed_level(factor):
                column, levels = factor.needs
                yield f"{factor.key} has no effect without {column}: {' or '.join(levels)}"

    def needed_level(self, factor: Factor) -> str | None:
        """The first of the levels that the factor needs of another, among those of this study."""
        if not factor.needs:
            return None
        other, levels = BY_COLUMN[factor.needs[0]], factor.needs[1]
        present = self.levels.get(other, [self.reference(other)])
        return next((level for level in levels if level in present), None)

    def reference(self, factor: Factor) -> Any:
        return functools.reduce(getattr, factor.path, self)

    def at(self, levels: Mapping[Factor, Level]) -> "Study":
        """The study of one level of each further factor: those given, or else the reference."""
        study = self.model_copy()
        for factor, level in levels.items():
            study = _with(study, factor.path, level)
        study._levels = {}
        return study

    def varying(self, levels: Mapping[Factor, Sequence[Level]]) -> "Study":
        """The study of these further factors, with the others at their reference."""
        study = self.at({factor: listed[0] for factor, listed in levels.items()})
        study._levels = {f: list(levels[f]) for f in FURTHER_FACTORS if f in levels}
        return study

    def combinations(self, *stages: str) -> Iterator[dict[Factor, Level]]:
        """Of the levels that these stages see. The reference comes first."""
        seen = {factor: listed for factor, listed in self.levels.items() if factor.affects(*stages)}
        for levels in itertools.product(*seen.values()):
            yield dict(zip(seen, levels, strict=True))

    def seen_by(self, *stages: str) -> "Study":
        """With the default for each further factor that these stages do not see."""
        unseen = [factor for factor in FURTHER_FACTORS if not factor.affects(*stages)]
        return self.at({factor: _thesis_study().reference(factor) for factor in unseen})

    @property
    def lead_method(self) -> str:
        """The method of the thesis's tables and figures, which the others are set against."""
        return next((each for each in BUILT_IN_METHODS if each in self.methods), self.methods[0])

    @property
    def load_cases(self) -> list[tuple[int, float]]:
        """Each demand with each of its period lengths."""
        return [
            (demand, length)
            for demand in self.demand
            for length in sorted({*self.period_length, *self.extra_period_lengths.get(demand, [])})
        ]

    def grid(self, duplication: int) -> Grid:
        """The floor in cells of one duplicate: the stated shape, or the squarest that tiles it."""
        design, machines = self.plant, self.plant.machines // duplication
        shapes = [[w, machines // w] for w in range(1, machines + 1) if machines % w == 0]
        stated = self.duplicate_shapes.get(duplication)
        if stated and stated not in shapes:
            cause = f"must be a [width, depth] of {machines} cells, one of {shapes}"
            raise refuse(cause, "duplicate_shapes", str(duplication))
        shapes.sort(key=lambda s: (bool(design.columns % s[0] or design.rows % s[1]), sum(s), s[1]))
        for width, depth in [stated] if stated else shapes:
            grid = Grid(design.columns // width, design.rows // depth, width, depth)
            if grid.columns * grid.rows >= design.departments * duplication:
                return grid
        raise refuse(
            f"{design.departments * duplication} duplicates of {stated or machines} cells do not "
            f"fit on {design.columns} × {design.rows}; change the floor or the shape",
            "duplicate_shapes" if stated else "duplication",
        )

    def annealing(self, duplicates: int) -> Annealing:
        fitting = (size for size in self.schedules if size >= duplicates)
        return self.schedules[min(fitting, default=max(self.schedules))]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        machines = self.plant.machines
        for level in (level for level in self.duplication if machines % level):
            allowed = ", ".join(str(k) for k in range(1, machines + 1) if machines % k == 0)
            cause = (
                f"{level} does not divide a department's {machines} machines; allowed: {allowed}"
            )
            raise refuse(cause, "duplication")
        if not self.schedules:
            raise refuse("needs at least one schedule", "schedules")
        for name in self.mix:
            self._check_mix(name)
        self._check_limits()
        return self

    def _check_mix(self, name: str) -> None:
        if (mix := self.mixes.get(name)) is None:
            defined = ", ".join(self.mixes) or "none"
            raise refuse(f"{name!r} is not defined under `mixes`; defined: {defined}", "mix")
        periods, products = self.plant.periods, self.plant.products
        if mix.periods and len(mix.periods) != periods:
            raise refuse(f"needs a row for each of {periods} periods", "mixes", name, "periods")
        if any(len(row) != products for row in mix.periods or [mix.first or [], mix.last or []]):
            raise refuse(f"needs a share for each of {products} products", "mixes", name)

    def _check_limits(self) -> None:
        design, key = self.plant, "plant"
        most, longest = self.duplication[-1], design.route_length[1]
        problems = min(self.problems, self.problems_per_job)
        replications = min(self.replications, self.replications_per_job)
        try:
            for level in self.duplication:
                grid = self.grid(level)
                check_size(design.departments * level, grid.columns * grid.rows, design.periods)
            arcs = design.products * longest * most**2
            check_limit("flow variables over all periods", arcs * design.periods)
            key, loads = "demand", self.demand[-1] * (design.periods + 2)
            check_limit("loads × longest route in a replication", loads * longest)
            key, rows = "problems_per_job", problems * replications * design.periods
            width = design.departments * most + design.products
            check_limit("replications × periods × (duplicates + products)", rows * width)
        except InputError as error:
            raise refuse(str(error), key) from None

    def check_total(self) -> None:
        """Raises an error of `refuse` if the study is too large, with all its factors."""
        problems = min(self.problems, self.problems_per_job)
        replications = min(self.replications, self.replications_per_job)
        levels: tuple[list[Any], ...]
        levels = self.relocation_cost, self.mix, self.duplication, self.load_cases
        variants = sum(
            math.prod(len(n) for f, n in self.levels.items() if f.affects(method, "simulation"))
            for method in self.methods
        )
        settings = variants * (len(self.plants) or math.prod(len(factor) for factor in levels))
        if (total := settings * self.problems * self.replications) > MOST_REPLICATIONS:
            cause = f"too large: {total:,} replications in all; the limit is {MOST_REPLICATIONS:,}"
            remedy = "To get below it, use fewer problems, replications or levels"
            raise refuse(f"{cause}. {remedy}", "replications")
        batches = math.ceil(self.problems / problems) * math.ceil(self.replications / replications)
        if (jobs := settings * batches) > MOST_JOBS:
            cause = f"too small: it makes {jobs:,} jobs; the limit is {MOST_JOBS:,}"
            remedy = "To get below it, raise problems_per_job or replications_per_job"
            raise refuse(f"{cause}. {remedy}", "problems_per_job")


@functools.cache
def _thesis_study() -> Study:
    return Study()
