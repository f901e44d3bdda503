"""A plan's floor in one period, on matplotlib axes."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from ddflp_core.model.arrays import Floats
from ddflp_core.model.cost import full_trips
from ddflp_core.model.hall import Hall, centres
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.colours import FILLS
from ddflp_core.report.drawing import Drawing, drawing_of
from ddflp_core.report.moves import moves
from ddflp_core.report.summary import unit

MOST_FLOWS, INK, MOVED = 60, "#222233", "#8B1A00"


def draw_floor(ax: Axes, plant: Plant, plan: Plan, period: int) -> None:
    drawing = drawing_of(plant.floor)
    (left, top), (width, depth) = drawing.origin, drawing.size
    ax.set(xlim=(left, left + width), ylim=(top + depth, top), aspect="equal")
    box = ax.get_position(original=True).transformed(ax.figure.transFigure)
    points = 72 / ax.figure.dpi * min(box.width / width, box.height / depth)  # per unit of length
    _draw_ground(ax, plant, drawing, points)
    rectangles = drawing.rectangles(plan.layouts[period])
    arrived = {move.duplicate for move in moves(plant, plan) if move.period == period}
    for duplicate, place in enumerate(rectangles):
        patch = _patch(ax, place, FILLS[plant.department_of[duplicate] % len(FILLS)])
        if duplicate in arrived:
            patch.set(edgecolor=MOVED, linewidth=1.5, linestyle="--", zorder=1.5)
        _write(ax, place, plant.duplicate_name(duplicate), points)
    _draw_flows(ax, plant, full_trips(plant, plan.volumes, period), centres(rectangles))
    if drawing.to_scale:
        ax.set(xlabel="x" + unit(plant.units.distance), ylabel="y" + unit(plant.units.distance))
        ax.xaxis.label.set_parse_math(False)
        ax.yaxis.label.set_parse_math(False)
    else:
        ax.set_axis_off()


def _patch(ax: Axes, place: Floats, fill: str, edge: str = "0.5") -> Rectangle:
    x, y, width, depth = place
    ax.add_patch(patch := Rectangle((x, y), width, depth, fc=fill, ec=edge, linewidth=0.6))
    return patch


def _write(ax: Axes, place: Floats, name: str, points: float) -> None:
    lines = textwrap.wrap(name, 10, max_lines=2, placeholder="…", break_long_words=False) or [name]
    upright, (x, y) = place[3] < 1.5 * place[2], centres(place)
    along, across = place[2:] if upright else place[:1:-1]
    size = min(9, points * along / 0.68 / max(map(len, lines)), points * across / 1.3 / len(lines))
    style = {"ha": "center", "va": "center", "rotation": 0 if upright else 90, "zorder": 4}
    ax.text(x, y, "\n".join(lines), size=max(size, 2), parse_math=False, **style)  # type: ignore[arg-type]


def _draw_ground(ax: Axes, plant: Plant, drawing: Drawing, points: float) -> None:
    floor = plant.floor
    if isinstance(floor, Hall):
        for aisle in floor.aisles:
            _patch(ax, np.array(aisle.rectangle), "#E8EAEE", "none")
        for obstacle in floor.obstacles:
            _patch(ax, place := np.array(obstacle.rectangle), "#BBBBBB")
            if points * place[2:].max() > 25:
                _write(ax, place, obstacle.name, points)
        return
    for location, cell in enumerate(drawing.rectangles(np.arange(floor.size))):
        _patch(ax, cell, "#BBBBBB" if location in floor.blocked else "white")
        size, (x, y) = min(6, points * cell[2:].min() / 5), cell[:2] + 0.04 * cell[2:]
        ax.text(x, y, floor.label(location), va="top", size=size, parse_math=False)


def _draw_flows(ax: Axes, plant: Plant, trips: Floats, middles: Floats) -> None:
    trips, floor = trips * (1 - np.eye(len(trips))), plant.floor
    for index in np.argsort(-trips, axis=None, kind="stable")[:MOST_FLOWS]:
        source, target = divmod(int(index), len(trips))
        if not trips[source, target] > 1e-4 * trips.max():
            break
        width = 0.3 + 4 * trips[source, target] / trips.max()
        if isinstance(floor, Hall) and floor.metric == "aisles":
            way = floor.graph.route(middles[source], middles[target])
            ax.plot(*way.T, color=INK, alpha=0.22, linewidth=width, solid_capstyle="butt")
        else:  # the bow keeps the two directions apart
            ends = tuple(middles[source]), tuple(middles[target])
            arrow = FancyArrowPatch(
                *ends, arrowstyle="-|>", connectionstyle="arc3,rad=0.15", shrinkA=9, shrinkB=9
            )
            ax.add_patch(arrow).set(
                color=INK, alpha=0.4, linewidth=width, mutation_scale=7, zorder=2
            )
