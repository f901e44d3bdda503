"""Plans as JSON. A plan is checked against its plant whenever it is loaded."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from ddflp_core.choices import CapacityRule
from ddflp_core.errors import InputError, located, suggest
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.checks import (
    check_aisles,
    check_balance,
    check_layouts,
    check_plan,
    misstated_part,
)
from ddflp_core.model.cost import Cost, evaluate
from ddflp_core.model.hall import Hall
from ddflp_core.model.identity import Origin
from ddflp_core.model.limits import LIMITS
from ddflp_core.model.numbering import packed, renumber_duplicates
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import listed_places
from ddflp_core.model.shapes import SIDES
from ddflp_core.parsing.schema import validate
from ddflp_core.parsing.text import read_text

ON_LOCATIONS, IN_HALL, EXTENDED = 1, 2, 3  # the formats
FLOORS = {ON_LOCATIONS: "a floor of locations", IN_HALL: "a hall whose plant lists any aisles"}
TOTAL_TOLERANCE = 1e-6  # relative, between a stated total and the sum of its parts
Index = Annotated[int, Field(ge=0, lt=2**31)]


class _Stored(BaseModel):
    """A part of the file. Unknown keys are ignored, so that other programs may add theirs."""

    model_config = ConfigDict(allow_inf_nan=False, defer_build=True, coerce_numbers_to_str=True)


class _Cost(_Stored):
    """A cost and its parts."""

    full_travel: float
    empty_travel: float
    relocation: float
    closeness: float = 0.0
    total: float

    def cost(self) -> Cost:
        return Cost(self.full_travel, self.empty_travel, self.relocation, self.closeness)


class _Flow(_Stored):
    """Loads on one arc. `source` and `to` count within their departments."""

    period: Index
    product: str
    step: Index
    source: Index | None = Field(None, alias="from")
    to: Index
    volume: float = Field(ge=0)


class _Plan(_Stored):
    """A plan on locations."""

    method: str = ""
    seed: int = 0
    moves: int = 0
    seconds: float = 0.0
    pooled: bool = False
    capacity: CapacityRule = "peak"
    interrupted: bool = False
    wip_weight: float | None = None
    estimated_wip: float | None = None
    made_for: str | None = None
    cost: _Cost
    initial_cost: _Cost | None = None
    layouts: list[dict[str, list[Index]]]
    flows: list[_Flow] = []


class _Rectangle(_Stored):
    """A duplicate's place in a hall."""

    x: float
    y: float
    width: float = Field(gt=0)
    depth: float = Field(gt=0)


class _HallPlan(_Plan):
    """A plan in a hall."""

    layouts: list[dict[str, list[_Rectangle]]]  # type: ignore[assignment]


class _Aisle(_Stored):
    """An aisle that the search has drawn."""

    start: tuple[float, float] = Field(alias="from")
    to: tuple[float, float]
    width: float = Field(gt=0)


class _DrawnPlan(_HallPlan):
    """A plan in a hall, with aisles of its own."""

    aisles: list[_Aisle] = Field(max_length=LIMITS["aisles"])


class ForeignPlan(NamedTuple):
    """What is kept of a plan that was made for other demand, times or products."""

    layouts: Layouts
    aisles: tuple[Aisle, ...]
    capacity: CapacityRule
    wip_weight: float | None


def _format(plant: Plant) -> int:
    """Return the format of this plant's plans."""
    if plant.draws_aisles or plant.ratings or (plant.counts != plant.counts[0]).any():
        return EXTENDED
    return IN_HALL if isinstance(plant.floor, Hall) else ON_LOCATIONS


# The keys whose values are stored just as the plan has them.
PLAIN = [name for name in _Plan.model_fields if not name.endswith(("cost", "layouts", "flows"))]


def named_layouts(plant: Plant, plan: Plan) -> list[dict[str, list[Any]]]:
    """Return for each period the places of each department's duplicates that are present."""
    spans = {d.name: plant.duplicates_of(i) for i, d in enumerate(plant.departments)}
    rows = list(map(listed_places, plan.layouts))
    if isinstance(plant.floor, Hall):
        rows = [[at and dict(zip(SIDES, at, strict=True)) for at in row] for row in rows]
    return [
        {name: [at for at in row[span] if at is not None] for name, span in spans.items()}
        for row in rows
    ]


def _flows(plant: Plant, plan: Plan) -> list[dict[str, Any]]:
    """Return a record for each period and arc that has loads."""
    network, volumes = plant.network, plan.volumes
    if plant.has_changes:
        volumes = packed(plant, plan.layouts, volumes)[1]
    periods, arcs = np.nonzero(volumes)
    within = np.arange(plant.duplicates) - plant.first_duplicate[plant.department_of]
    columns: dict[str, list[Any]] = {
        "period": periods.tolist(),
        "product": [plant.products[product].name for product in network.product[arcs]],
        "step": network.step[arcs].tolist(),
        "from": [None if source < 0 else int(within[source]) for source in network.source[arcs]],
        "to": within[network.target[arcs]].tolist(),
        "volume": volumes[periods, arcs].tolist(),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def plan_text(plant: Plant, plan: Plan) -> str:
    """Return the plan as JSON, with a line for each layout and each flow."""
    head = {"format": _format(plant), **{name: getattr(plan, name) for name in PLAIN}}
    head["cost"] = plan.cost.parts(bool(plant.ratings))
    head["initial_cost"] = plan.initial_cost and plan.initial_cost.parts(bool(plant.ratings))
    encode = json.JSONEncoder(allow_nan=False).encode
    lines = [f' "{key}": {encode(value)}' for key, value in head.items() if value is not None]
    lists: dict[str, list[Any]] = {
        "layouts": named_layouts(plant, plan),
        "flows": _flows(plant, plan),
    }
    if plan.aisles:
        lists = {"aisles": [aisle.as_keys() for aisle in plan.aisles]} | lists
    for key, rows in lists.items():
        lines.append(f' "{key}": [' + ",".join(f"\n  {encode(row)}" for row in rows) + "\n ]")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_plan(path: Path, plant: Plant) -> Plan:
    """Read a plan's file, and check the plan against the plant."""
    return parse_plan(read_text(path), plant, str(path))


def parse_plan(text: str, plant: Plant, source: str) -> Plan:
    """Return the plan in this JSON, checked against the plant. Messages name the `source`."""
    stored = _stored(text, plant, source)
    with located(source):
        try:
            return _checked(stored, plant)
        except InputError as error:
            hint = "; `ddflp evaluate PLANT PLAN --out NEW` takes it to this plant"
            if _is_foreign(stored, plant):
                raise InputError(f"{error}. The plan is for another version{hint}") from None
            raise


def foreign_plan(text: str, plant: Plant, source: str) -> ForeignPlan | None:
    """Return the plan in this JSON, if it is for another version of the plant on the same floor."""
    stored = _stored(text, plant, source)
    with located(source):
        if not _is_foreign(stored, plant):
            return None
        layouts = plant.in_all_periods(_layouts(stored, plant))
        return ForeignPlan(layouts, _aisles(stored), stored.capacity, stored.wip_weight)


def _is_foreign(stored: _Plan, plant: Plant) -> bool:
    """Return whether the plan needs new flows or costs here. Refuse one for another floor."""
    made_for, this = Origin.read(stored.made_for), Origin.of(plant)
    if made_for.plant == this.plant:
        return False
    if not made_for.floor:
        return not _holds(_checked, stored, plant) and _holds(_check_own_flows, stored, plant)
    if made_for.work == this.work and _holds(_checked, stored, plant):
        return False
    if made_for.floor != this.floor:
        raise InputError("the plan was made for another plant: its floor differs")
    return True


def _holds(check: Callable[[_Plan, Plant], object], stored: _Plan, plant: Plant) -> bool:
    try:
        check(stored, plant)
    except InputError:
        return False
    return True


def _check_own_flows(stored: _Plan, plant: Plant) -> None:
    """Raise InputError unless the plan's flows give its cost, as they do on its own floor."""
    plan = _corrected(plant, _plan(stored, plant))
    entered = [route[0].block(plan.volumes).sum(axis=(1, 2)) for route in plant.network.steps]
    check_balance(plant, plan.volumes, np.array(entered).T)
    check_aisles(plant, plan.aisles)
    check_layouts(plant := plant.with_aisles(plan.aisles), plan.layouts)
    if misstated_part(plan.cost, evaluate(plant, plan.layouts, plan.volumes)):
        raise InputError("the plan's flows do not give its cost")


def _plan(stored: _Plan, plant: Plant) -> Plan:
    if stored.pooled and (not plant.products or plant.has_changes):
        raise InputError("pooled: only a plant with routes and one layout can have a pooled plan")
    layouts, volumes = _layouts(stored, plant), _volumes(stored, plant)
    if plant.has_changes:
        layouts, volumes = renumber_duplicates(plant, layouts, volumes)
    return Plan(
        layouts,
        volumes,
        stored.cost.cost(),
        initial_cost=stored.initial_cost.cost() if stored.initial_cost else None,
        aisles=_aisles(stored),
        plant=plant,
        **{name: getattr(stored, name) for name in PLAIN},
    )


def _checked(stored: _Plan, plant: Plant) -> Plan:
    plan = _corrected(plant, _plan(stored, plant))
    check_plan(plant, plan)
    parts = stored.cost.cost()
    if abs(stored.cost.total - parts.total) > TOTAL_TOLERANCE * max(
        1, parts.money + abs(parts.closeness)
    ):
        raise InputError(f"cost.total: the parts add up to {parts.total:,.2f}")
    return plan


def _corrected(plant: Plant, plan: Plan) -> Plan:
    """Return the plan with its true cost, if it was costed before touching aisles were joined."""
    if (earlier := plant.with_aisles_apart()) is None:
        return plan
    before, now = (evaluate(each, plan.layouts, plan.volumes) for each in (earlier, plant))
    if misstated_part(plan.cost, before) or not misstated_part(plan.cost, now):
        return plan
    return replace(plan, cost=now, stored_cost=plan.cost)


def _stored(text: str, plant: Plant, source: str) -> _Plan:
    """Return the file's content, once it is sure to be a plan for this kind of floor."""
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{source}: not a plan: a value is too long or too deep") from None
    if not isinstance(content, dict) or "format" not in content:
        raise InputError(f'{source}: not a plan: it has no "format" key')
    if content["format"] not in (*FLOORS, EXTENDED):
        cause = "is not 1, 2 or 3, which this version reads; a later format needs a newer ddflp"
        raise InputError(f"{source}: format: {content['format']!r} {cause}")
    in_hall = isinstance(plant.floor, Hall)
    usual = None if plant.draws_aisles else IN_HALL if in_hall else ON_LOCATIONS
    if content["format"] not in (usual, EXTENDED):
        kind = FLOORS[content["format"]]
        raise InputError(
            f"{source}: format: {content['format']} is for {kind}, unlike this plant's"
        )
    if content["format"] == EXTENDED and "aisles" in content and not plant.draws_aisles:
        cause = "with `aisles` is for a hall with `aisles: auto`, unlike this plant's"
        raise InputError(f"{source}: format: 3 {cause}")
    if "cost" not in content:
        cause = "this key is missing; to cost a layout of your own, use `ddflp evaluate --layout`"
        raise InputError(f"{source}: cost: {cause}")
    model = _DrawnPlan if plant.draws_aisles else _HallPlan if in_hall else _Plan
    return validate(model, content, lambda _: source)


def _aisles(stored: _Plan) -> tuple[Aisle, ...]:
    """Return the plan's own aisles, if it has any."""
    aisles = []
    for index, aisle in enumerate(stored.aisles if isinstance(stored, _DrawnPlan) else ()):
        with located(f"aisles[{index}]"):
            aisles.append(Aisle.between(aisle.start, aisle.to, aisle.width))
    return tuple(aisles)


def _layouts(stored: _Plan, plant: Plant) -> Layouts:
    """Return the stored layouts by [period, duplicate]. Refuse any that do not fit the plant."""
    periods = 1 if stored.pooled else plant.periods
    if len(stored.layouts) != periods:
        raise InputError(f"layouts: the plant needs {periods}, but there are {len(stored.layouts)}")
    names, rows = plant.department_names, []
    for period, layout in enumerate(stored.layouts):
        if unknown := [name for name in layout if name not in names]:
            name = unknown[0]
            raise InputError(f"layouts[{period}]: no department {name!r}; {suggest(name, names)}")
        row: list[Any] = []
        for department, count in zip(plant.departments, plant.counts[period], strict=True):
            places: list[Any] = layout.get(department.name, [])
            if len(places) != count:
                cause = f"needs {count} location(s), but has {len(places)}"
                when = f" in {plant.period_name(period)}" * plant.has_changes
                raise InputError(f"layouts[{period}]: {department.name!r} {cause}{when}")
            if isinstance(plant.floor, Hall):
                places = [[getattr(place, side) for side in SIDES] for place in places]
            row += [*places, *[plant.nowhere] * (department.duplicates - count)]
        rows.append(row)
    return np.array(rows)


def _volumes(stored: _Plan, plant: Plant) -> Floats:
    """Return the stored flows by [period, arc]. Refuse any that the plant has no arc for."""
    routes = dict(zip((p.name for p in plant.products), plant.network.steps, strict=True))
    departments, counts = {p.name: p.route for p in plant.products}, plant.counts.tolist()
    volumes = np.zeros((len(stored.layouts), plant.network.size))
    for index, flow in enumerate(stored.flows):
        route = routes.get(flow.product)
        if route is None:
            raise InputError(f"flows[{index}]: the plant has no product {flow.product!r}")
        if flow.period >= len(volumes) or flow.step >= len(route):
            raise InputError(f"flows[{index}]: no such period, or no such step of the route")
        step, source = route[flow.step], flow.source or 0
        if (flow.source is None) != (flow.step == 0):
            raise InputError(f'flows[{index}]: "from" must be null at step 0, and only there')
        present, visited = counts[flow.period], departments[flow.product]
        sources = present[visited[flow.step - 1]] if flow.step else 1
        if source >= sources or flow.to >= present[visited[flow.step]]:
            raise InputError(f"flows[{index}]: the department has no such duplicate")
        volumes[flow.period, step.arcs.start + source * len(step.targets) + flow.to] += flow.volume
    return volumes
