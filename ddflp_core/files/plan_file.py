"""Plans as JSON. A plan is checked against its plant whenever it is loaded."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from ddflp_core.choices import CapacityRule
from ddflp_core.errors import InputError, located, suggest
from ddflp_core.model.aisles import Aisle
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.checks import check_plan, misstated_part
from ddflp_core.model.cost import Cost, evaluate
from ddflp_core.model.hall import Hall
from ddflp_core.model.limits import LIMITS
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.shapes import SIDES
from ddflp_core.parsing.schema import validate
from ddflp_core.parsing.text import read_text

ON_LOCATIONS, IN_HALL, WITH_AISLES = 1, 2, 3  # the formats
FLOORS = {
    ON_LOCATIONS: "a floor of locations",
    IN_HALL: "a hall whose plant lists any aisles",
    WITH_AISLES: "a hall with `aisles: auto`",
}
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
    total: float

    def cost(self) -> Cost:
        return Cost(self.full_travel, self.empty_travel, self.relocation)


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


MODELS: dict[int, type[_Plan]] = {ON_LOCATIONS: _Plan, IN_HALL: _HallPlan, WITH_AISLES: _DrawnPlan}


def _format(plant: Plant) -> int:
    """Return the format of this plant's plans."""
    if plant.draws_aisles:
        return WITH_AISLES
    return IN_HALL if isinstance(plant.floor, Hall) else ON_LOCATIONS


# The keys whose values are stored just as the plan has them.
PLAIN = [name for name in _Plan.model_fields if not name.endswith(("cost", "layouts", "flows"))]


def named_layouts(plant: Plant, plan: Plan) -> list[dict[str, list[Any]]]:
    """Return for each period the places of each department, by its name."""
    spans = {d.name: plant.duplicates_of(i) for i, d in enumerate(plant.departments)}
    rows = plan.layouts.tolist()
    if isinstance(plant.floor, Hall):
        rows = [[dict(zip(SIDES, place, strict=True)) for place in row] for row in rows]
    return [{name: row[span] for name, span in spans.items()} for row in rows]


def _flows(plant: Plant, plan: Plan) -> list[dict[str, Any]]:
    """Return a record for each period and arc that has loads."""
    network = plant.network
    periods, arcs = np.nonzero(plan.volumes)
    within = np.arange(plant.duplicates) - plant.first_duplicate[plant.department_of]
    columns: dict[str, list[Any]] = {
        "period": periods.tolist(),
        "product": [plant.products[product].name for product in network.product[arcs]],
        "step": network.step[arcs].tolist(),
        "from": [None if source < 0 else int(within[source]) for source in network.source[arcs]],
        "to": within[network.target[arcs]].tolist(),
        "volume": plan.volumes[periods, arcs].tolist(),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def plan_text(plant: Plant, plan: Plan) -> str:
    """Return the plan as JSON, with a line for each layout and each flow."""
    head = {"format": _format(plant), **{name: getattr(plan, name) for name in PLAIN}}
    head["cost"] = plan.cost.parts()
    head["initial_cost"] = plan.initial_cost and plan.initial_cost.parts()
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
    content = _content(text, plant, source)
    stored = validate(MODELS[_format(plant)], content, lambda _: source)
    with located(source):
        if stored.pooled and plant.charts is not None:
            raise InputError("pooled: only a plant with routes can have a pooled plan")
        plan = Plan(
            _layouts(stored, plant),
            _volumes(stored, plant),
            stored.cost.cost(),
            initial_cost=stored.initial_cost.cost() if stored.initial_cost else None,
            aisles=_aisles(stored),
            **{name: getattr(stored, name) for name in PLAIN},
        )
        corrected = _corrected(plant, plan)
        check_plan(plant, corrected)
        if abs(stored.cost.total - plan.cost.total) > TOTAL_TOLERANCE * max(1, plan.cost.total):
            raise InputError(f"cost.total: the parts add up to {plan.cost.total:,.2f}")
    return corrected


def _corrected(plant: Plant, plan: Plan) -> Plan:
    """Return the plan with its true cost, if it was costed before touching aisles were joined."""
    if (earlier := plant.with_aisles_apart()) is None:
        return plan
    before, now = (evaluate(each, plan.layouts, plan.volumes) for each in (earlier, plant))
    if misstated_part(plan.cost, before) or not misstated_part(plan.cost, now):
        return plan
    return replace(plan, cost=now, stored_cost=plan.cost)


def _content(text: str, plant: Plant, source: str) -> dict[str, Any]:
    """Return the JSON object, once it is sure to be a plan in the format for this plant."""
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{source}: not a plan: a value is too long or too deep") from None
    if not isinstance(content, dict) or "format" not in content:
        raise InputError(f'{source}: not a plan: it has no "format" key')
    if content["format"] not in tuple(FLOORS):
        cause = "is not 1, 2 or 3, which this version reads; a later format needs a newer ddflp"
        raise InputError(f"{source}: format: {content['format']!r} {cause}")
    if content["format"] != _format(plant):
        kind = FLOORS[content["format"]]
        raise InputError(
            f"{source}: format: {content['format']} is for {kind}, unlike this plant's"
        )
    if "cost" not in content:
        cause = "this key is missing; to cost a layout of your own, use `ddflp evaluate --layout`"
        raise InputError(f"{source}: cost: {cause}")
    return content


def _aisles(stored: _Plan) -> tuple[Aisle, ...]:
    """Return the plan's own aisles, if it has any."""
    aisles = []
    for index, aisle in enumerate(stored.aisles if isinstance(stored, _DrawnPlan) else ()):
        with located(f"aisles[{index}]"):
            aisles.append(Aisle.between(aisle.start, aisle.to, aisle.width))
    return tuple(aisles)


def _layouts(stored: _Plan, plant: Plant) -> Ints:
    """Return the stored layouts by [period, duplicate]. Refuse any that do not fit the plant."""
    periods = 1 if stored.pooled else plant.periods
    if len(stored.layouts) != periods:
        raise InputError(f"layouts: the plant needs {periods}, but there are {len(stored.layouts)}")
    counts = {department.name: department.duplicates for department in plant.departments}
    for period, layout in enumerate(stored.layouts):
        if unknown := [name for name in layout if name not in counts]:
            name = unknown[0]
            raise InputError(f"layouts[{period}]: no department {name!r}; {suggest(name, counts)}")
        for name, count in counts.items():
            if (found := len(layout.get(name, []))) != count:
                raise InputError(
                    f"layouts[{period}]: {name!r} needs {count} location(s), but has {found}"
                )
    rows: Any = [[place for name in counts for place in layout[name]] for layout in stored.layouts]
    if isinstance(plant.floor, Hall):
        rows = [[[getattr(place, side) for side in SIDES] for place in row] for row in rows]
    return np.array(rows)


def _volumes(stored: _Plan, plant: Plant) -> Floats:
    """Return the stored flows by [period, arc]. Refuse any that the plant has no arc for."""
    routes = dict(zip((p.name for p in plant.products), plant.network.steps, strict=True))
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
        if source >= len(step.sources) or flow.to >= len(step.targets):
            raise InputError(f"flows[{index}]: the department has no such duplicate")
        volumes[flow.period, step.arcs.start + source * len(step.targets) + flow.to] += flow.volume
    return volumes
