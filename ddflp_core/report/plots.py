"""Plots of one plan. Each draws on the axes that it is given, or on new ones, and returns them."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from ddflp_core.arguments import check_pair
from ddflp_core.errors import InputError
from ddflp_core.model.cost import period_costs
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.colours import COLOURS
from ddflp_core.report.congestion import congestion
from ddflp_core.report.floor_plot import draw_floor
from ddflp_core.report.relocations import period_names
from ddflp_core.report.summary import PARTS
from ddflp_core.report.words import unit
from ddflp_core.simulation.replications import check_runs


def _axes(ax: Axes | None) -> Axes:
    """Return the given axes, or those of a new figure."""
    import matplotlib.pyplot as plt  # picks a backend, which a caller with axes has done

    return ax or plt.subplots(layout="constrained")[1]


def plot_layout(plant: Plant, plan: Plan, period: int = 0, *, ax: Axes | None = None) -> Axes:
    """Draw the floor in one period, to scale, with its moves and its largest flows.

    Args:
        plant: The plan's plant.
        plan: From `solve`, `evaluate` or `read_plan`.
        period: Counted from 0.
        ax: The matplotlib axes to draw on. The default is a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The plan does not fit the plant, or there is no such period.
    """
    plant = check_pair(plant, plan, lenient=True)
    if not 0 <= period < plant.periods:
        raise InputError(f"period: must be from 0 to {plant.periods - 1}, not {period}")
    ax, period = _axes(ax), 0 if plan.pooled else period
    draw_floor(ax, plant, plan, period)
    ax.set_title(period_names(plant, plan)[period], parse_math=False)
    return ax


def plot_costs(plant: Plant, plan: Plan, *, ax: Axes | None = None) -> Axes:
    """Draw full travel, empty travel and relocation, stacked by period.

    Args:
        plant: The plan's plant.
        plan: From `solve`, `evaluate` or `read_plan`.
        ax: The matplotlib axes to draw on. The default is a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The plan does not fit the plant.
    """
    plant = check_pair(plant, plan)
    ax, costs = _axes(ax), period_costs(plant, plan.layouts, plan.volumes)
    bottom = np.zeros(len(costs))
    for (part, label), colour in zip(PARTS.items(), COLOURS, strict=False):
        heights = [getattr(cost, part) for cost in costs]
        ax.bar(range(len(costs)), heights, bottom=bottom, label=label, color=colour)
        bottom = bottom + heights
    ax.set_xticks(range(len(costs)), period_names(plant, plan), parse_math=False)
    ax.set(ylabel="Cost" + unit(plant.units.currency), ylim=(0, 1.2 * bottom.max() or 1))
    ax.legend(ncols=3, frameon=False, loc="upper center", fontsize="small")
    return ax


def plot_wip(plant: Plant, runs: pl.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw simulated WIP by period, with 95% intervals.

    Args:
        plant: The plant that was simulated.
        runs: What `simulate` returned.
        ax: The matplotlib axes to draw on. The default is a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The runs are of another plant.
    """
    check_runs(runs, plant)
    ax, (mean, half) = _axes(ax), np.array(congestion(plant, runs).wip).T
    periods = range(plant.periods)
    ax.errorbar(periods, mean, half, marker="o", capsize=3, color=COLOURS[0])
    ax.set_xticks(periods, [plant.period_name(period) for period in periods], parse_math=False)
    ax.set(ylabel="WIP (loads)", ylim=(0, None))
    return ax
