"""The function behind each figure of the catalogue."""

from ddflp_core.study import catalogue
from ddflp_core.study.captions import caveats, heading
from ddflp_core.study.figures import benchmark, by_plant, comparisons, methods, thesis
from ddflp_core.study.figures.page import Chart, compose
from ddflp_core.study.results import Results

MODULES = thesis, comparisons, methods, benchmark


def make_figure(name: str, results: Results, titles: bool = True) -> tuple[Chart, str]:
    """Return the finished chart, and its title and note as one caption."""
    item = catalogue.item("figures", name)
    catalogue.check_applies("figures", name, results.study)
    modules = (*MODULES, by_plant) if results.study.plants else MODULES
    functions = {key: value for module in modules for key, value in vars(module).items()}
    chart, title = (
        functions[item.function or name](results, *item.levels),
        heading("figures", name, results.study),
    )
    note = f"{chart.note} {caveats('figures', name, results.study)}".strip()
    compose(chart, title if titles else "", note if titles else "")
    return chart, f"{title}. {note}".strip()
