"""The figures of the benchmark and of Appendix A."""

import math

import polars as pl

from ddflp_core.search.thesis.schedule import size_class
from ddflp_core.study.figures.facets import Split
from ddflp_core.study.figures.page import Chart, empty_chart
from ddflp_core.study.figures.style import key, look, panels, thousands
from ddflp_core.study.results import Results
from ddflp_core.study.tables.registry import make_table

SIZE = Split(
    ("departments", "periods"), lambda n, t: f"{n} departments,\n{t} period{'s' * (t != 1)}"
)


def _origin(table: pl.DataFrame) -> str:
    if table["generated"].any():
        return "Generated instances; gaps are to the best cost found in these runs."
    return "Gaps are to the best-known cost or, without one, to the best found in these runs."


def benchmark(results: Results) -> Chart:
    runs = make_table("benchmark_runs", results)
    sizes, methods = SIZE.levels(runs), runs["method"].unique().sort().to_list()
    keys = [*SIZE.columns, "method", "effort"]
    data = runs.group_by(keys).agg(pl.col("seconds", "gap_pct").mean()).sort(keys)
    figure, (axes,) = panels(1, len(sizes), 2.2)
    for ax, size in zip(axes, sizes, strict=True):
        for index, method in enumerate(methods):
            means = SIZE.part(data, size).filter(method=method)
            ax.plot(means["seconds"].clip(1e-4), means["gap_pct"], clip_on=False, **look(index))
        ax.set(title=SIZE.label(size), xscale="log", xlabel="Seconds", ylabel="Mean gap (%)")
        ax.update_datalim([(1, 0), (1, 0.01)], updatex=False)
        ax.autoscale(axis="y")
        ax.tick_params(which="minor", labelbottom=False)
        ax.set_xlim(
            10 ** math.floor(math.log10(ax.get_xlim()[0])),
            10 ** math.ceil(math.log10(ax.get_xlim()[1])),
        )
    note = f"{_origin(runs)} Each line is one method at growing move budgets."
    return Chart(figure, data, note, {"Method": key(methods)})


def tuning(results: Results, departments: int, periods: int) -> Chart:
    table = make_table("tuning", results)
    fits = [size_class(*size) == (departments, periods) for size in table[:, SIZE.columns].rows()]
    if (table := table.filter(fits)).is_empty():
        return empty_chart(table, "No instance is of this size class.")
    figure, (axes,) = panels(1, 2, 2.4)
    ratios = table["cooling"].unique().sort()
    labels = {"gap_pct": "Mean gap (%)", "last_best": "Moves until the last new best"}
    keys = ["cooling", "moves_per_level"]
    data = table.group_by(keys).agg(pl.col(*labels).mean()).sort(keys)
    for ax, (measure, label) in zip(axes, labels.items(), strict=True):
        for index, cooling in enumerate(ratios):
            means = data.filter(cooling=cooling)
            ax.plot(means["moves_per_level"], means[measure], **look(index))
        ax.set(xlabel="Moves per temperature level", ylabel=label)
        ax.locator_params(axis="x", nbins=4)
        thousands(ax.xaxis)
        thousands(ax.yaxis)
    return Chart(figure, data, _origin(table), {"Cooling ratio": key([f"{r:g}" for r in ratios])})
