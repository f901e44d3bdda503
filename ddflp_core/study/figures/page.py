"""Sets a title above a figure's panels, and its legend and note below them."""

import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ddflp_core.files.atomic import replacing
from ddflp_core.study.figures.style import STYLE, WIDTH

GAP = 0.06  # inches


@dataclass(frozen=True)
class Chart:
    """Panels, with what is to stand around them. `legends` are by their titles."""

    figure: Figure
    note: str = ""
    legends: dict[str, list[Line2D]] = field(default_factory=dict)


def empty_chart(reason: str) -> Chart:
    figure = Figure(figsize=(WIDTH, 1), layout="constrained")
    figure.text(0.5, 0.45, reason, ha="center", va="center")
    return Chart(figure)


def compose(chart: Chart, title: str, titles: bool) -> Figure:
    """The figure grows by what is added, so that its panels keep their size."""
    figure, top, bottom = chart.figure, 0.0, GAP
    FigureCanvasAgg(figure)
    inches = figure.dpi_scale_trans

    def height(artist: Any) -> float:
        artist.set_in_layout(False)
        return float(artist.get_window_extent().height / figure.dpi) + GAP

    if titles and chart.note:
        note = textwrap.fill(chart.note, 112)
        style: dict[str, Any] = {"ha": "center", "va": "bottom", "color": "0.3"}
        bottom += height(figure.text(WIDTH / 2, bottom, note, transform=inches, **style))
    for name, handles in reversed(chart.legends.items()):
        bottom += height(_widest_legend(figure, name, handles, bottom))
    if titles:
        heading = figure.suptitle(textwrap.fill(title, 96), fontweight="bold")
        top = height(heading)
        heading.set_in_layout(True)
    total = figure.get_figheight() + top + bottom
    figure.set_figheight(total)
    engine: Any = figure.get_layout_engine()
    engine.set(rect=(0, bottom / total, 1, 1 - bottom / total))
    return figure


def _widest_legend(figure: Figure, title: str, handles: list[Line2D], bottom: float) -> Any:
    for columns in range(min(len(handles), 8), 0, -1):
        legend = figure.legend(
            handles=handles,
            title=title,
            ncols=columns,
            loc="lower center",
            bbox_to_anchor=(WIDTH / 2, bottom),
            bbox_transform=figure.dpi_scale_trans,
            borderaxespad=0,
            borderpad=0,
        )
        if columns == 1 or legend.get_window_extent().width < 0.98 * figure.bbox.width:
            break
        legend.remove()
    return legend


def save(figure: Figure, *paths: Path) -> None:
    with mpl.rc_context(STYLE):
        for path in paths:
            undated = {"CreationDate": None} if path.suffix == ".pdf" else None
            with replacing(path) as scratch:
                figure.savefig(scratch, format=path.suffix[1:], dpi=200, metadata=undated)
            figure.set_layout_engine("none")  # the next format keeps this layout
