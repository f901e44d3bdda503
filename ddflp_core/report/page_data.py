"""All that the page's script needs to draw a plan, and to cost a change to it."""

import math
from typing import Any

import numpy as np

from ddflp_core.model.cost import full_trips
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall, Region
from ddflp_core.model.hall_rules import HallRules
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import listed_places
from ddflp_core.model.queueing import has_queues
from ddflp_core.model.shapes import Area, Footprint
from ddflp_core.report.business_case import ledger
from ddflp_core.report.colours import FILLS
from ddflp_core.report.drawing import drawing_of
from ddflp_core.report.earnings import Earnings
from ddflp_core.report.relocations import period_names
from ddflp_core.report.work_order import Job, work_order

# Significant digits of the loads. The page costs the plan's flows, but only draws today's.
COSTED_DIGITS, DRAWN_DIGITS = 10, 4


def page_data(plant: Plant, plan: Plan) -> dict[str, Any]:
    """Return the object that data.js reads."""
    earnings = Earnings(plant, plan)
    return {
        "floor": _floor(plant.floor),
        "machines": [_machine(plant, duplicate) for duplicate in range(plant.duplicates)],
        "periods": period_names(plant, plan),
        "periodNames": list(map(plant.period_name, range(plant.periods))),
        "periodCount": plant.periods,
        "units": vars(plant.units),
        "costPerDistance": plant.cost_per_distance,
        "emptyTravel": plant.empty_travel,
        "layouts": list(map(listed_places, plan.layouts)),
        "existing": listed_places(plant.today) if plant.existing_layout else None,
        "departments": plant.department_names,
        "ratings": plant.ratings,
        "flows": _flows(plant, plan, COSTED_DIGITS),
        "loads": _utilisation(plant, plan),
        "keepApart": plant.keep_apart,
        "workOrder": [[_job(job, earnings) for job in jobs] for jobs in work_order(plant, plan)],
        "today": _today(plant, plan, plan.baseline) if plan.baseline else None,
    }


def _job(job: Job, earnings: Earnings) -> dict[str, Any]:
    move = job.relocation
    steps = {"lift": job.lift_step, "place": job.place_step, "earns": earnings.of(move)}
    return {"index": move.duplicate, "from": move.source, "to": move.target} | steps


def _today(plant: Plant, plan: Plan, today: Plan) -> dict[str, Any]:
    """Return staying put and its costs, with its flows unless the plan's serve for it."""
    has_other_flows = plant.has_flow_choice and not plan.pooled
    before, after = ledger(plant, today), ledger(plant, plan)
    holding_saved = None
    if before.holding is not None and after.holding is not None:
        holding_saved = (before.holding - after.holding).tolist()
    return {
        "layouts": list(map(listed_places, today.layouts)) if plant.has_changes else None,
        "cost": today.cost.money,
        "travel": before.travel.tolist(),
        "relocation": before.relocation.tolist(),
        "holdingSaved": holding_saved,
        "flows": _flows(plant, today, DRAWN_DIGITS) if has_other_flows else None,
    }


def _flows(plant: Plant, plan: Plan, digits: int) -> list[list[float]]:
    """Return for each period a flat list: from, to and loads, one flow after another."""
    periods = []
    for period in range(len(plan.layouts)):
        trips = full_trips(plant, plan.volumes, period)
        flat = []
        for source, target in np.argwhere(trips).tolist():
            loads = float(f"{trips[source, target]:.{digits}g}")
            flat += [source, target, int(loads) if loads.is_integer() else loads]
        periods.append(flat)
    return periods


def _utilisation(plant: Plant, plan: Plan) -> list[list[float]] | None:
    """Return by [period, duplicate] the share of its machine time that the plan asks for."""
    if not has_queues(plant):
        return None
    available = plant.machines * (plant.period_length or 1) * plant.periods / len(plan.layouts)
    return [(plant.network.work(flows) / available).round(3).tolist() for flows in plan.volumes]


def _machine(plant: Plant, duplicate: int) -> dict[str, Any]:
    """Return how a duplicate is drawn, and how it may be moved."""
    index = int(plant.department_of[duplicate])
    department = plant.departments[index]
    shape = department.shape
    return {
        "name": plant.duplicate_name(duplicate),
        "department": index,
        "fill": FILLS[index % len(FILLS)],
        "rate": None if math.isinf(department.relocation_cost) else department.relocation_cost,
        "installationCost": department.installation_cost,
        "fixed": bool(department.fixed),
        "turns": isinstance(shape, Area) or (isinstance(shape, Footprint) and shape.turns),
    } | (_rules(plant.hall_rules, duplicate) if isinstance(plant.floor, Hall) else {})


def _rules(rules: HallRules, duplicate: int) -> dict[str, Any]:
    """Return where a duplicate may stand in a hall."""
    department = rules.owners[duplicate]
    return {
        "clearance": rules.clearance[duplicate, duplicate],
        "wallClearance": rules.wall_clearance[duplicate],
        "access": rules.access[duplicate],
        "hasFlow": bool(rules.has_flow[duplicate]),
        "walledIn": bool(rules.walled_in[duplicate]),
        "zones": department.zones,
        "notIn": department.not_in,
        "encloses": department.encloses,
    }


def _regions(regions: tuple[Region, ...]) -> list[dict[str, Any]]:
    return [{"name": region.name, "box": region.rectangle} for region in regions]


def _floor(floor: Floor | Hall) -> dict[str, Any]:
    """Return how the floor is drawn, and how distances on it are measured."""
    drawing = drawing_of(floor)
    common = {"origin": drawing.origin, "size": drawing.size, "toScale": drawing.to_scale}
    if isinstance(floor, Floor):
        assert drawing.cells is not None
        return common | {
            "cells": drawing.cells.tolist(),
            "labels": list(map(floor.label, range(floor.size))),
            "blocked": sorted(floor.blocked),
            "metric": floor.metric,
            "distances": None if drawing.to_scale else floor.distances.tolist(),
        }
    return common | {
        "metric": floor.metric,
        "access": floor.access,
        "toleratesToday": floor.tolerate_existing,
        "slack": floor.slack,
        "obstacles": _regions(floor.obstacles),
        "zones": _regions(floor.zones),
        "aisles": [
            {"low": low, "high": high, "box": aisle.rectangle}
            for aisle, (low, high) in zip(floor.aisles, floor.lines.tolist(), strict=True)
        ],
        "graph": _aisle_graph(floor) if floor.metric == "aisles" else None,
    }


def _aisle_graph(hall: Hall) -> dict[str, Any]:
    return {
        "nodes": hall.graph.nodes.tolist(),
        "stretches": hall.graph.stretches.tolist(),
        "firstStretch": hall.graph.first_stretch.tolist(),
    }
