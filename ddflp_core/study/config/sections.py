"""The nested sections of a study's configuration. Defaults are the thesis's."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from ddflp_core.choices import CapacityRule
from ddflp_core.model.limits import LIMITS
from ddflp_core.parsing.schema import (
    Amount,
    Count,
    Fleet,
    Name,
    OneOrMany,
    Positive,
    Section,
    number,
    refuse,
)
from ddflp_core.study.config.factors import level_text

MOST_LEVELS = 100


def distinct(levels: list[Any]) -> list[Any]:
    if not 1 <= len(levels) <= MOST_LEVELS:
        raise refuse(f"needs 1 to {MOST_LEVELS} levels, not {len(levels)}")
    for index, level in enumerate(levels):
        if level in levels[:index]:
            raise refuse(f"{level_text(level)} is given twice; each level may stand once", index)
    return levels


def _span(bounds: list[float]) -> list[float]:
    if len(bounds) != 2 or bounds[0] > bounds[1]:
        raise refuse("must be [lowest, highest]")
    return bounds


def _percentages(shares: list[float]) -> list[float]:
    if abs(sum(shares) - 100) > 0.11:  # leaves room for 33.3 three times
        raise refuse(f"the shares must add up to 100, not {sum(shares):g}")
    return shares


def up_to(most: int, least: int = 1) -> BeforeValidator:
    return BeforeValidator(number(least, most, whole=True))


# Sorted, so that the order in the file decides nothing.
Distinct = AfterValidator(lambda levels: sorted(distinct(levels)))
Shares = Annotated[list[Amount], AfterValidator(_percentages)]
Cooling = Annotated[float, BeforeValidator(number(0, 1, above=True))]
Effort = Annotated[float, BeforeValidator(number(0, 1000, above=True))]
Seeds = Annotated[int, up_to(1000)]


class Mix(Section):
    """Percentages by product: a straight line from `first` to `last`, or a row for each period."""

    first: Shares | None = None
    last: Shares | None = None
    periods: list[Shares] | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if not (self.first and self.last) and not self.periods:
            raise refuse("needs `first` and `last`, or `periods`")
        return self

    def shares(self, periods: int) -> tuple[tuple[float, ...], ...]:
        ends, steps = (
            list(zip(self.first or [], self.last or [], strict=False)),
            max(1, periods - 1),
        )
        line = [[(a * (steps - t) + b * t) / steps for a, b in ends] for t in range(periods)]
        return tuple(tuple(x / math.fsum(row) for x in row) for row in self.periods or line)


class PlantDesign(Section):
    departments: Annotated[int, up_to(LIMITS["duplicates"], 2)] = 6
    machines: Annotated[int, up_to(LIMITS["machines in a duplicate"])] = 8
    columns: Annotated[int, up_to(1000)] = 8
    rows: Annotated[int, up_to(1000)] = 6
    products: Annotated[int, up_to(LIMITS["products"])] = 8
    periods: Annotated[int, up_to(LIMITS["periods"])] = 8
    route_length: Annotated[
        list[Annotated[int, up_to(LIMITS["steps in a route"], 2)]], AfterValidator(_span)
    ] = [2, 8]
    process_time: Annotated[list[Positive], AfterValidator(_span)] = [10.0, 100.0]

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if (machines := self.departments * self.machines) > self.columns * self.rows:
            raise refuse(f"{machines} machines need more than {self.columns} × {self.rows} cells")
        if self.route_length[1] > (longest := self.departments * (self.departments - 1) + 1):
            cause = f"at most {longest} with {self.departments} departments, as no pair repeats"
            raise refuse(cause, "route_length")
        return self


class Annealing(Section):
    cooling: Cooling
    moves_per_level: Count
    moves: Count


class Auto(Section):
    moves: Count | None = None
    capacity: CapacityRule = "machines"
    wip_weight: Amount | None = None
    wip_factor: Amount = 1.0


class StudyFleet(Fleet):
    speed: Annotated[Positive, BeforeValidator(lambda given: 4 if given is None else given)] = 4.0


class Tradeoff(Section):
    wip_factor: Annotated[list[Amount], OneOrMany, Distinct] = [0.0, 0.25, 1.0, 4.0]


class Instances(Section):
    instances: str | None = None
    best_known: str | None = None
    generated: Annotated[int, up_to(100)] = 1
    seeds: Seeds = 5


class Benchmark(Instances):
    methods: Annotated[list[Name], OneOrMany, Distinct] = [
        "auto",
        "sa",
        "sa2",
        "salab",
        "salab-1",
        "salab-2",
    ]


class Tuning(Instances):
    seeds: Seeds = 3
    cooling: Annotated[list[Cooling], OneOrMany, Distinct] | None = None
    moves_per_level: Annotated[list[Count], OneOrMany, Distinct] | None = None


FigureFormat = Literal["png", "pdf", "svg"]
TableFormat = Literal["csv", "tex"]
