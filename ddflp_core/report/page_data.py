"""All that the page's script needs to draw a plan, and to cost a change to it."""

import math
from typing import Any

import numpy as np

from ddflp_core.model.cost import full_trips
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import has_queues
from ddflp_core.model.shapes import Area, Footprint
from ddflp_core.report.colours import FILLS
from ddflp_core.report.drawing import drawing_of
from ddflp_core.report.moves import period_names


def page_data(plant: Plant, plan: Plan, today: Plan | None) -> dict[str, Any]:
    return {
        "floor": _floor(plant.floor),
        "machines": [_machine(plant, duplicate) for duplicate in range(plant.duplicates)],
        "periods": period_names(plant, plan),
        "periodCount": plant.periods,
        "units": vars(plant.units),
        "costPerDistance": plant.cost_per_distance,
        "emptyTravel": plant.empty_travel,
        "layouts": plan.layouts.tolist(),
        "flows": _flows(plant, plan, 10),
        "loads": _loads(plant, plan),
        "today": today
        and {
            "layout": today.layouts[0].tolist(),
            "cost": today.cost.total,
            "flows": _flows(plant, today, 4) if plant.has_flow_choice and not plan.pooled else None,
        },
    }


def _flows(plant: Plant, plan: Plan, digits: int) -> list[list[float]]:
    """By period: from, to and loads, one flow after another."""
    periods = []
    for period in range(len(plan.layouts)):
        trips, own = full_trips(plant, plan.volumes, period), []
        for source, target in np.argwhere(trips).tolist():
            loads = float(f"{trips[source, target]:.{digits}g}")
            own += [source, target, int(loads) if loads.is_integer() else loads]
        periods.append(own)
    return periods


def _loads(plant: Plant, plan: Plan) -> list[list[float]] | None:
    """By [period, duplicate]: the share of its machine time that the plan asks for."""
    if not has_queues(plant):
        return None
    available = plant.machines * (plant.period_length or 1) * plant.periods / len(plan.layouts)
    return [(plant.network.work(flows) / available).round(3).tolist() for flows in plan.volumes]


def _machine(plant: Plant, duplicate: int) -> dict[str, Any]:
    index = int(plant.department_of[duplicate])
    own = plant.departments[index]
    return {
        "name": plant.duplicate_name(duplicate),
        "department": index,
        "fill": FILLS[index % len(FILLS)],
        "rate": None if math.isinf(own.relocation_cost) else own.relocation_cost,
        "fixed": bool(own.fixed),
        "turns": isinstance(own.shape, Area)
        or (isinstance(own.shape, Footprint) and own.shape.turns),
    }


def _floor(floor: Floor | Hall) -> dict[str, Any]:
    drawing = drawing_of(floor)
    common = {"origin": drawing.origin, "size": drawing.size, "toScale": drawing.to_scale}
    if isinstance(floor, Floor):
        assert drawing.cells is not None
        return common | {
            "cells": drawing.cells.tolist(),
            "labels": list(map(floor.label, range(floor.size))),
            "blocked": sorted(floor.blocked),
            "metric": _metric_of(floor),
            "distances": None if drawing.to_scale else floor.distances.tolist(),
        }
    graph = floor.graph if floor.metric == "aisles" else None
    return common | {
        "metric": floor.metric,
        "clearance": floor.clearance,
        "slack": floor.slack,
        "obstacles": [{"name": own.name, "box": own.rectangle} for own in floor.obstacles],
        "aisles": [
            {"low": own.low, "high": own.high, "box": own.rectangle} for own in floor.aisles
        ],
        "graph": graph
        and {
            "nodes": graph.nodes.tolist(),
            "stretches": graph.stretches.tolist(),
            "firstStretch": graph.first_stretch.tolist(),
        },
    }


def _metric_of(floor: Floor) -> str:
    if floor.points is None:
        return "rectilinear"
    straight = Floor.from_points(floor.points, "rectilinear", ()).distances
    return "rectilinear" if np.array_equal(straight, floor.distances) else "euclidean"
