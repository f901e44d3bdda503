"""The function behind each figure of the catalogue."""

import textwrap

import matplotlib as mpl
from matplotlib.figure import Figure

from ddflp_core.study.catalogue import Item
from ddflp_core.study.figures import benchmark, comparisons, thesis
from ddflp_core.study.figures.style import STYLE
from ddflp_core.study.results import Results


def make_figure(item: Item, results: Results) -> Figure:
    draw = (vars(thesis) | vars(comparisons) | vars(benchmark))[item.kind]
    with mpl.rc_context(STYLE):
        figure: Figure = draw(results, *item.levels)
        title = textwrap.fill(item.caption, int(10 * figure.get_figwidth()))
        figure.suptitle(title, fontweight="bold", fontsize=10.5)
    return figure
