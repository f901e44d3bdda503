"""One look for every figure."""

import textwrap
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ddflp_core.files.atomic import replacing
from ddflp_core.report.colours import COLOURS

MARKERS = "osD^vPX*<>h"  # markers differ too, for print in grey
STYLE: Any = {
    **sns.axes_style("ticks"),
    **sns.plotting_context("paper"),
    "font.family": "DejaVu Sans",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


def intervals_note(problems: int) -> str:
    if problems == 1:
        return "One problem, so no intervals."
    return f"Means over {problems} problems; bars are 95% bootstrap intervals across problems."


def look(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def panels(rows: int, columns: int, height: float = 2.5, **sharing: Any) -> tuple[Figure, Any]:
    size = max(5.6, 2.7 * columns + 1.5), height * rows + 1.0
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def legend(figure: Figure, title: str, labels: list[str], *extra: Line2D) -> None:
    handles = [Line2D([], [], label=label, **look(i)) for i, label in enumerate(labels)]
    figure.legend(handles=[*handles, *extra], title=title, loc="outside right center")


def footnote(figure: Figure, text: str) -> None:
    wrapped = textwrap.fill(text, int(16 * figure.get_figwidth()))
    figure.supxlabel(wrapped, fontsize=7.5, color="0.3")


def thousands(axis: Any) -> None:
    axis.set_major_formatter(
        lambda value, _: f"{value:,.6g}" if abs(value) < 1e6 else f"{value:,.0f}"
    )


def level_text(level: Any) -> str:
    return "∞" if level == np.inf else f"{level:g}" if isinstance(level, float) else str(level)


def empty_figure(reason: str) -> Figure:
    figure = Figure(figsize=(6, 2), layout="constrained")
    figure.text(0.5, 0.45, textwrap.fill(reason, 70), ha="center", va="center")
    return figure


def save(figure: Figure, *paths: Path) -> None:
    with mpl.rc_context(STYLE):
        for path in paths:
            undated = {"CreationDate": None} if path.suffix == ".pdf" else None
            with replacing(path) as scratch:
                figure.savefig(scratch, format=path.suffix[1:], dpi=200, metadata=undated)
