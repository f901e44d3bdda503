"""The keys of a plant file."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from ddflp_core.model.limits import LARGEST_NUMBER, check_limit
from ddflp_core.parsing.schema import (
    Amount,
    Count,
    Fleet,
    Name,
    OneOrMany,
    Positive,
    Rate,
    Section,
    Slack,
    Variability,
    limited,
    number,
    refuse,
)
from ddflp_core.tables.reading import Reading, is_inline

FORMAT = 1
Coordinate = Annotated[float, BeforeValidator(number(-LARGEST_NUMBER))]
Locations = Annotated[list[Any], OneOrMany]
Names = Annotated[list[Name], OneOrMany]
Point = Annotated[list[Amount], Field(min_length=2, max_length=2)]


class AisleKeys(Section):
    start: Point = Field(alias="from")
    to: Point
    width: Amount = 0.0


class PlaceKeys(Section):
    """A department's own size need not be repeated."""

    x: Coordinate
    y: Coordinate
    width: Positive | None = None
    depth: Positive | None = None


class ObstacleKeys(Section):
    name: Name = "Obstacle"
    x: Coordinate
    y: Coordinate
    width: Positive
    depth: Positive


class ZoneKeys(ObstacleKeys):
    name: Name


class KeepApartKeys(Section):
    departments: Names
    gap: Amount


class FloorKeys(Section):
    columns: Count | None = None
    rows: Count | None = None
    cell_width: Positive = 1.0
    cell_depth: Positive = 1.0
    distances: Reading | None = None
    locations: Reading | None = None
    metric: Literal["rectilinear", "euclidean", "aisles"] | None = None
    width: Positive | None = None
    depth: Positive | None = None
    clearance: Amount = 0.0
    aisles: Annotated[list[AisleKeys] | None, OneOrMany] = []
    obstacles: Annotated[list[ObstacleKeys], OneOrMany] = []
    zones: Annotated[list[ZoneKeys], OneOrMany] = []
    access: Positive | None = None
    wall_clearance: Amount = 0.0
    tolerate_existing: bool = True
    blocked: Locations = []

    @field_validator("aisles", mode="wrap")
    @classmethod
    def _listed_or_auto(cls, given: Any, as_list: Callable[[Any], Any]) -> Any:
        """None stands for `auto`."""
        if isinstance(given, str) and given.strip().lower() != "auto":
            raise refuse(f"must be a list of aisles, or `auto`, not {given[:40]!r}")
        return None if isinstance(given, str) else as_list(given)


def _counts(given: Any) -> float | tuple[float, ...]:
    """Reads a number of duplicates, or one for each period, which may be 0."""
    if not isinstance(given, list | tuple):
        check_limit("duplicates", count := number(1, whole=True)(given))
        return count
    counts = tuple(map(number(whole=True), given))
    check_limit("duplicates", max(counts, default=0))
    return counts


def _tables(given: Any) -> Any:
    return given if isinstance(given, list) and not is_inline(given) else [given]


class RatingKeys(Section):
    one: Name = Field(alias="from")
    to: Name
    rating: Name


class DepartmentKeys(Section):
    shorthand = "name"
    name: Name
    duplicates: Annotated[int | tuple[int, ...], BeforeValidator(_counts)] = 1
    machines: Annotated[int, limited("machines in a duplicate")] = 1
    process_time: Amount | None = None
    relocation_cost: Rate | None = None
    installation_cost: Amount | None = None
    capacity: Positive | None = None
    fixed: Locations = []
    setup_time: Amount = 0.0
    variability: Variability | None = None
    width: Positive | None = None
    depth: Positive | None = None
    turns: bool = True
    area: Positive | None = None
    max_aspect: Annotated[float, BeforeValidator(number(1, infinite=True))] | None = None
    min_side: Positive | None = None
    clearance: Amount | None = None
    access: Positive | None = None
    zone: Names = []
    not_in: Names = []
    encloses: Names = []


class ProductKeys(Section):
    name: Name
    route: Annotated[list[Name], OneOrMany]
    demand: Annotated[list[Amount], OneOrMany]
    process_times: Annotated[list[Amount], OneOrMany] | None = None
    setup_times: Annotated[list[Amount], OneOrMany] | None = None
    load_size: Positive = 1.0


class UnitKeys(Section):
    distance: Name = ""
    time: Name = ""
    currency: Name = ""


class PlantKeys(Section):
    """`departments`, `closeness` and `existing_layout` are checked when they are read."""

    format: Count = FORMAT
    name: Name = ""
    units: UnitKeys = UnitKeys()
    floor: FloorKeys
    departments: Any = None
    products: list[ProductKeys] | None = None
    routes: Reading | None = None
    demand: Reading | None = None
    process_times: Reading | None = None
    flows: Annotated[list[Reading], BeforeValidator(_tables)] | None = None
    periods: Annotated[list[Name], OneOrMany] | None = None
    period_length: Positive | None = None
    transporters: Fleet = Fleet()
    relocation_cost: Rate | None = None
    cost_per_distance: Positive = 1.0
    holding_cost: Amount | None = None
    closeness: Any = None
    closeness_weights: dict[Name, Coordinate] = {}
    variability: Variability = 1.0
    empty_travel: bool = True
    capacity_slack: Slack = 1.0
    fixed: dict[Name, Locations] = {}
    existing_layout: Any = None
    keep_apart: Annotated[list[KeepApartKeys], OneOrMany] = []
