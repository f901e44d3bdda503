"""A plan's floor in one period, on matplotlib axes."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from ddflp_core.model.arrays import Floats
from ddflp_core.model.cost import full_trips
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.model.rectangles import centres
from ddflp_core.report.colours import FILLS
from ddflp_core.report.drawing import Drawing, drawing_of, driveways_in_use
from ddflp_core.report.relocations import relocations
from ddflp_core.report.words import unit

INK, MOVED, AISLE, CLOSED = "#222233", "#8B1A00", "#E8EAEE", "#BBBBBB"
DRIVEWAY, ZONE = "#D3EBD0", "#7A4FB0"
MOST_FLOWS = 60
LEAST_FLOW = 1e-4  # that is drawn, as a share of the largest
POINTS_PER_INCH = 72
SMALLEST_FONT, LARGEST_FONT = 2, 9  # in points
LETTER_WIDTH, LINE_HEIGHT = 0.68, 1.3  # as multiples of the font's size
LETTERS_IN_A_LINE = 10
TALL = 1.5  # depth over width, from which a name is turned
SMALLEST_NAMED_OBSTACLE = 25  # in points


def draw_floor(ax: Axes, plant: Plant, plan: Plan, period: int) -> None:
    """Draw the period's duplicates and flows, and outline the duplicates that have just moved."""
    drawing = drawing_of(plant.floor)
    (left, top), (width, depth) = drawing.origin, drawing.size
    ax.set(xlim=(left, left + width), ylim=(top + depth, top), aspect="equal")
    box = ax.get_position(original=True).transformed(ax.figure.transFigure)
    scale = POINTS_PER_INCH / ax.figure.dpi * min(box.width / width, box.height / depth)
    _draw_ground(ax, plant, drawing, scale)
    for strip in driveways_in_use(plant, plan, period):
        _patch(ax, strip, DRIVEWAY, "none")
    rectangles = drawing.rectangles(plan.layouts[period])
    arrived = {
        relocation.duplicate
        for relocation in relocations(plant, plan)
        if relocation.period == period
    }
    for duplicate in np.flatnonzero(standing(rectangles)).tolist():
        place = rectangles[duplicate]
        patch = _patch(ax, place, FILLS[plant.department_of[duplicate] % len(FILLS)])
        if duplicate in arrived:
            patch.set(edgecolor=MOVED, linewidth=1.5, linestyle="--", zorder=1.5)
        _write(ax, place, plant.duplicate_name(duplicate), scale)
    _draw_flows(ax, plant, full_trips(plant, plan.volumes, period), rectangles)
    if drawing.to_scale:
        ax.set(xlabel="x" + unit(plant.units.distance), ylabel="y" + unit(plant.units.distance))
        ax.xaxis.label.set_parse_math(False)
        ax.yaxis.label.set_parse_math(False)
    else:
        ax.set_axis_off()


def _patch(ax: Axes, place: Floats, fill: str, edge: str = "0.5") -> Rectangle:
    """Draw a rectangle, and return it."""
    x, y, width, depth = place
    ax.add_patch(patch := Rectangle((x, y), width, depth, fc=fill, ec=edge, linewidth=0.6))
    return patch


def _write(ax: Axes, place: Floats, name: str, scale: float) -> None:
    """Write a name as large as its rectangle allows. `scale` is in points per unit of length."""
    lines = textwrap.wrap(
        name, LETTERS_IN_A_LINE, max_lines=2, placeholder="…", break_long_words=False
    ) or [name]
    width, depth = place[2:]
    upright = depth < TALL * width
    along, across = (width, depth) if upright else (depth, width)
    fits_along = scale * along / LETTER_WIDTH / max(map(len, lines))
    fits_across = scale * across / LINE_HEIGHT / len(lines)
    x, y = centres(place)
    ax.text(
        x,
        y,
        "\n".join(lines),
        size=max(min(LARGEST_FONT, fits_along, fits_across), SMALLEST_FONT),
        ha="center",
        va="center",
        rotation=0 if upright else 90,
        zorder=4,
        parse_math=False,
    )


def _draw_ground(ax: Axes, plant: Plant, drawing: Drawing, scale: float) -> None:
    """Draw a hall's aisles, obstacles and zones, or a floor's locations with their labels."""
    floor = plant.floor
    if isinstance(floor, Hall):
        for aisle in floor.aisles:
            _patch(ax, np.array(aisle.rectangle), AISLE, "none")
        for obstacle in floor.obstacles:
            place = np.array(obstacle.rectangle)
            _patch(ax, place, CLOSED).set_zorder(1.6)  # above a store that encloses it
            if scale * place[2:].max() > SMALLEST_NAMED_OBSTACLE:
                _write(ax, place, obstacle.name, scale)
        for zone in floor.zones:
            _patch(ax, np.array(zone.rectangle), "none", ZONE).set(
                linestyle="-.", linewidth=1, zorder=3
            )
            ax.annotate(
                zone.name,
                (max(0, zone.rectangle[0]), max(0, zone.rectangle[1])),
                (2, -2),
                textcoords="offset points",
                va="top",
                size=6,
                color=ZONE,
                parse_math=False,
            )
        return
    for location, cell in enumerate(drawing.rectangles(np.arange(floor.size))):
        _patch(ax, cell, CLOSED if location in floor.blocked else "white")
        size, (x, y) = min(6, scale * cell[2:].min() / 5), cell[:2] + 0.04 * cell[2:]
        ax.text(x, y, floor.label(location), va="top", size=size, parse_math=False)


def _draw_flows(ax: Axes, plant: Plant, trips: Floats, rectangles: Floats) -> None:
    """Draw the largest flows, as wide as their loads: along the aisles, or as arrows."""
    trips, middles = trips * (1 - np.eye(len(trips))), centres(rectangles)
    along_aisles = isinstance(plant.floor, Hall) and plant.floor.metric == "aisles"
    ways = plant.hall_rules.ways(rectangles) if along_aisles else None
    for index in np.argsort(-trips, axis=None, kind="stable")[:MOST_FLOWS]:
        source, target = divmod(int(index), len(trips))
        if not trips[source, target] > LEAST_FLOW * trips.max():
            break
        width = 0.3 + 4 * trips[source, target] / trips.max()
        if ways:
            way = ways.route(source, target)
            ax.plot(*way.T, color=INK, alpha=0.22, linewidth=width, solid_capstyle="butt")
        else:  # the bow keeps the two directions apart
            ends = tuple(middles[source]), tuple(middles[target])
            arrow = FancyArrowPatch(
                *ends, arrowstyle="-|>", connectionstyle="arc3,rad=0.15", shrinkA=9, shrinkB=9
            )
            ax.add_patch(arrow).set(
                color=INK, alpha=0.4, linewidth=width, mutation_scale=7, zorder=2
            )
