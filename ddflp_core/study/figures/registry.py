"""The function behind each figure of the catalogue."""

import matplotlib as mpl
from matplotlib.figure import Figure

from ddflp_core.study.catalogue import Item
from ddflp_core.study.figures import benchmark, comparisons, thesis
from ddflp_core.study.figures.page import compose
from ddflp_core.study.figures.style import STYLE
from ddflp_core.study.results import Results


def make_figure(item: Item, results: Results, titles: bool = True) -> tuple[Figure, str]:
    """The figure, and its title and note as one caption."""
    draw = (vars(thesis) | vars(comparisons) | vars(benchmark))[item.kind]
    with mpl.rc_context(STYLE):
        chart = draw(results, *item.levels)
        return compose(chart, item.caption, titles), f"{item.caption}. {chart.note}".strip()
