"""One look for every figure: one width, and one size of text at that width."""

import math
from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ddflp_core.report.colours import COLOURS
from ddflp_core.study.config import factors

WIDTH, POINTS, MOST_COLUMNS = 6.7, 8, 4  # a journal's page is about 17 cm wide
MARKERS = "osD^vPX*<>h"  # markers differ too, for print in grey
DASHES = ["-", "--", "-.", ":"]
TEXTS = "font.size axes.labelsize axes.titlesize xtick.labelsize ytick.labelsize legend.fontsize"
TEXTS += " legend.title_fontsize figure.titlesize figure.labelsize"
STYLE: Any = {
    **sns.axes_style("ticks"),
    **sns.plotting_context("paper"),
    **dict.fromkeys(TEXTS.split(), POINTS),
    "font.family": "DejaVu Sans",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "lines.markersize": 4,
    "xtick.major.size": 3,
    "ytick.major.size": 3,
    "pdf.fonttype": 42,
}
THESIS_LOADS = {(200, 4583.33): "200x2", (400, 4583.33): "400x2", (400, 6875): "400x3"}


def intervals_note(problems: int, within: bool = False) -> str:
    if problems == 1:
        return "One problem, so no intervals."
    kind = "intervals across problems."
    if within:
        kind = "within-problem intervals, for comparing the points of a panel."
    return f"Means over {problems} problems; bars are 95% {kind}"


def look(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def key(labels: list[str]) -> list[Line2D]:
    return [Line2D([], [], label=label, **look(index)) for index, label in enumerate(labels)]


def level_key(levels: list[int]) -> list[Line2D]:
    """A marker's shape gives the duplication level, so that no label stands on a line."""
    return [
        Line2D([], [], label=f"DL{level}", ls="", color="0.3", marker=look(index)["marker"])
        for index, level in enumerate(levels)
    ]


def panels(
    rows: int, columns: int, height: float = 2.0, **sharing: Any
) -> tuple[Figure, list[list[Axes]]]:
    """By [row][column]. A row that is too long for the page goes on in the line below."""
    lines = math.ceil(columns / MOST_COLUMNS)
    across = math.ceil(columns / lines)
    if lines > 1:  # a column of the page is then no column of the data
        sharing = {axis: shared is True for axis, shared in sharing.items()}
    figure = Figure(figsize=(WIDTH, height * rows * lines + 0.3), layout="constrained")
    grid = figure.subplots(rows * lines, across, squeeze=False, **sharing).reshape(rows, -1)
    for ax in grid[:, columns:].flat:
        ax.remove()
    for ax in figure.axes if lines > 1 else []:
        ax.tick_params(labelbottom=True)
    return figure, grid[:, :columns].tolist()


def label_edges(figure: Figure, x: str, y: str = "") -> None:
    for ax in figure.axes:
        spec: Any = ax.get_subplotspec()
        ax.set_xlabel(x * spec.is_last_row())
        if y:
            ax.set_ylabel(y * spec.is_first_col())


def thousands(axis: Any) -> None:
    def text(value: float, _: int) -> str:
        return (f"{value:,.6g}" if abs(value) < 1e6 else f"{value:,.0f}").replace("-", "−")

    axis.set_major_formatter(text)


def level_text(level: Any) -> str:
    return "∞" if level == np.inf else factors.level_text(level)


def load_name(demand: int, period_length: float) -> str:
    unnamed = f"Demand {demand},\nperiod {level_text(period_length)}"
    return THESIS_LOADS.get((demand, period_length), unnamed)
