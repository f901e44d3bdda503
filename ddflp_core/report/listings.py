"""A plan as tables, with names in place of indices."""

import itertools
from typing import Any

import numpy as np
import polars as pl

from ddflp_core.arguments import check_pair
from ddflp_core.errors import InputError
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import listed_places, standing
from ddflp_core.model.shapes import SIDES
from ddflp_core.report.earnings import Earnings
from ddflp_core.report.relocations import period_names
from ddflp_core.report.work_order import work_order
from ddflp_core.simulation.live import onward_distances, wait_price
from ddflp_core.simulation.presence import simulated_distances
from ddflp_core.simulation.pull import UNLIMITED, rooms


def _schema(*texts: str) -> dict[str, type[pl.DataType]]:
    """Return the schema of these columns of text."""
    return dict.fromkeys(texts, pl.String)


def _place_schema(plant: Plant, name: str) -> dict[str, type[pl.DataType]]:
    """Return the columns for a place: one for a location, or four for a rectangle."""
    prefix = "" if name == "location" else f"{name}_"
    sides: dict[str, type[pl.DataType]] = {prefix + side: pl.Float64 for side in SIDES}
    return sides if isinstance(plant.floor, Hall) else _schema(name)


def _cells(plant: Plant, place: Any) -> list[Any]:
    """Return a place's values for the columns of `_place_schema`."""
    floor = plant.floor
    if place is None:
        return [None] * len(_place_schema(plant, "location"))
    return (
        floor.rounded(np.array(place)).tolist() if isinstance(floor, Hall) else [floor.label(place)]
    )


def layout_table(plant: Plant, plan: Plan) -> pl.DataFrame:
    """List where each duplicate stands in each period in which it is present.

    Args:
        plant: The plan's plant.
        plan: From `solve`, `evaluate` or `read_plan`.

    Returns:
        The columns `period`, `duplicate` and `location`; in a hall, `x`, `y`, `width` and `depth`
        in place of the last. `evaluate` reads it back, once saved.

    Raises:
        InputError: The plan does not fit the plant.
    """
    plant = check_pair(plant, plan)
    rows = [
        (period, plant.duplicate_name(duplicate), *_cells(plant, place))
        for period, layout in zip(period_names(plant, plan), plan.layouts, strict=True)
        for duplicate, place in enumerate(listed_places(layout))
        if place is not None
    ]
    return pl.DataFrame(
        rows, _schema("period", "duplicate") | _place_schema(plant, "location"), orient="row"
    )


def move_table(plant: Plant, plan: Plan) -> pl.DataFrame:
    """List the relocations, in the order in which they can be made at the start of each period.

    Args:
        plant: The plan's plant.
        plan: From `solve`, `evaluate` or `read_plan`.

    Returns:
        The columns `period`, `duplicate`, `from`, `to`, `machines`, `cost`, `lift_step`,
        `place_step` and `earns`. In a hall, `from` and `to` are four columns each, from `from_x` to
        `to_depth`. Steps count from 1 in each period, and differ where a machine must be parked.
        An installation has no `from` and no `lift_step`, and a removal no `to` and no
        `place_step`. `earns` is how much more the plan would cost if the machine stayed, where
        it can.

    Raises:
        InputError: The plan does not fit the plant.
    """
    plant = check_pair(plant, plan)
    periods, earnings, rows = period_names(plant, plan), Earnings(plant, plan), []
    for relocation, *steps in itertools.chain(*work_order(plant, plan)):
        department = plant.departments[plant.department_of[relocation.duplicate]]
        names = periods[relocation.period], plant.duplicate_name(relocation.duplicate)
        ends = _cells(plant, relocation.source) + _cells(plant, relocation.target)
        rows.append(
            (
                *names,
                *ends,
                department.machines,
                relocation.cost(plant),
                *steps,
                earnings.of(relocation),
            )
        )
    schema = (
        _schema("period", "duplicate") | _place_schema(plant, "from") | _place_schema(plant, "to")
    )
    schema |= {
        "machines": pl.Int64,
        "cost": pl.Float64,
        "lift_step": pl.Int64,
        "place_step": pl.Int64,
        "earns": pl.Float64,
    }
    return pl.DataFrame(rows, schema, orient="row")


def flow_table(plant: Plant, plan: Plan) -> pl.DataFrame:
    """List the loads that go from duplicate to duplicate.

    Args:
        plant: The plan's plant.
        plan: From `solve`, `evaluate` or `read_plan`.

    Returns:
        The columns `period`, `product`, `step`, `from`, `to` and `volume`. Steps count from 1, and
        the first comes from nowhere.

    Raises:
        InputError: The plan does not fit the plant.
    """
    plant = check_pair(plant, plan)
    periods, network = period_names(plant, plan), plant.network
    names = [*map(plant.duplicate_name, range(plant.duplicates)), None]  # the entrance is -1
    rows: list[tuple[object, ...]] = [
        (
            periods[period],
            plant.products[network.product[arc]].name,
            int(network.step[arc]) + 1,
            names[network.source[arc]],
            names[network.target[arc]],
            float(plan.volumes[period, arc]),
        )
        for period, arc in np.argwhere(plan.volumes).tolist()
    ]
    if (charts := plant.charts) is not None:
        pairs = np.argwhere(charts).tolist()
        rows = [(periods[t], None, None, names[a], names[b], charts[t, a, b]) for t, a, b in pairs]
    schema = _schema("period", "product") | {"step": pl.Int64} | _schema("from", "to")
    return pl.DataFrame(rows, schema | {"volume": pl.Float64}, orient="row")


def distance_table(plant: Plant, plan: Plan) -> pl.DataFrame:
    """List the distance from each duplicate to each other one, in each period."""
    names, tables = np.array(plant.duplicate_names, object), []
    for period, layout in zip(period_names(plant, plan), plan.layouts, strict=True):
        stands = standing(layout[None])[0]
        source, target = np.nonzero(stands[:, None] & stands & ~np.eye(len(names), dtype=bool))
        columns = {"period": [period] * len(source), "from": names[source].tolist()}
        columns |= {
            "to": names[target].tolist(),
            "distance": plant.between(layout)[source, target].tolist(),
        }
        tables.append(
            pl.DataFrame(columns, _schema("period", "from", "to") | {"distance": pl.Float64})
        )
    return pl.concat(tables)


def routing_cards(
    plant: Plant, plan: Plan, wait_cost: float | None, by_pull: bool = False
) -> pl.DataFrame:
    """List what a shop needs to route live or by pull, for each step that has a choice."""
    if plant.charts is not None or not (plant.timed and plant.period_length):
        raise InputError("--routing-cards needs routes, process times and a period_length")
    if by_pull and plant.assumed_fleet:
        raise InputError("--routing pull needs transporters.speed, which decides each card's room")
    price, distances = wait_price(plant, wait_cost), simulated_distances(plant, plan)
    onward, room = onward_distances(plant, plan, distances, price), rooms(plant, plan, distances)
    stops = [  # one for each column of `onward`
        (product.name, step, duplicate, time, plant.departments[department])
        for product in plant.products
        for step, (department, time) in enumerate(
            zip(product.route, plant.step_times(product), strict=True), 1
        )
        for duplicate in range(plant.duplicates)[plant.duplicates_of(department)]
    ]
    rows = [
        (
            *(period, product, step, plant.duplicate_name(duplicate), way, price),
            department.machines,
            None if places[duplicate] == UNLIMITED else places[duplicate],
            price * time / department.machines,
        )
        for period, ways, places, stands in zip(
            period_names(plant, plan),
            onward.tolist(),
            room.tolist(),
            standing(plan.layouts),
            strict=True,
        )
        for (product, step, duplicate, time, department), way in zip(stops, ways, strict=True)
        if department.duplicates > 1 and stands[duplicate]
    ]
    schema = _schema("period", "product") | {"step": pl.Int64} | _schema("duplicate")
    schema |= {"way_on": pl.Float64, "distance_per_wait": pl.Float64}
    for_pull = {"machines": pl.Int64, "room": pl.Int64, "distance_per_turn": pl.Float64}
    cards = pl.DataFrame(rows, schema | for_pull, orient="row")
    return cards if by_pull else cards.drop(*for_pull)
