"""The figures of a study of the user's own plants, where they differ from the generated study's."""

from typing import Any

import polars as pl
from matplotlib.figure import Figure

from ddflp_core.study.captions import method_name
from ddflp_core.study.config.factors import BY_COLUMN, level_text
from ddflp_core.study.figures.comparisons import MEASURES, error_bars, zero_line
from ddflp_core.study.figures.facets import LABELS
from ddflp_core.study.figures.page import Chart, empty_chart
from ddflp_core.study.figures.style import intervals_note, key, label_edges, look, panels, thousands
from ddflp_core.study.results import Results
from ddflp_core.study.tables import by_plant
from ddflp_core.study.tables.paired import with_intervals
from ddflp_core.study.tables.registry import make_table

SEEDS = " A problem is one seed of the search and of the simulation."
STYLE: dict[str, Any] = {"ls": "", "capsize": 2, "elinewidth": 0.8}


def _half(table: pl.DataFrame, measure: str) -> pl.Series:
    return (table[f"{measure}_high"] - table[measure]).fill_nan(0).fill_null(0)


def _levels(table: pl.DataFrame, column: str) -> list[str]:
    return table[column].unique().sort().to_list()


def _chart(figure: Figure, table: pl.DataFrame, results: Results, note: str = "") -> Chart:
    methods = list(map(method_name, _levels(table, "method")))
    note = intervals_note(results.study.problems) + note + SEEDS
    return Chart(figure, table, note, {"Method": key(methods)})


def wip_vs_cost(results: Results) -> Chart:
    table = with_intervals(results.at_reference(results.runs), by_plant.KEYS, by_plant.MEASURES)
    figure, (axes,) = panels(1, table["plant"].n_unique(), 2.6)
    for ax, plant in zip(axes, _levels(table, "plant"), strict=True):
        for index, method in enumerate(_levels(table, "method")):
            part = table.filter(plant=plant, method=method)
            yerr, xerr = _half(part, "wip"), _half(part, "total_cost")
            ax.errorbar(part["total_cost"], part["wip"], yerr, xerr, **STYLE, **look(index))
        ax.set_title(plant)
        ax.locator_params(axis="x", nbins=3)
        thousands(ax.xaxis)
        thousands(ax.yaxis)
    label_edges(figure, "Simulated total cost", LABELS["wip"])
    return _chart(figure, table, results)


def by_factor(results: Results, column: str) -> Chart:
    table, factor = make_table(f"factor_{column}", results), BY_COLUMN[column]
    levels, methods = results.study.levels[factor], _levels(table, "method")
    figure, rows = panels(2, table["plant"].n_unique())
    for axes, measure in zip(rows, by_plant.MEASURES, strict=True):
        for ax, plant in zip(axes, _levels(table, "plant"), strict=True):
            for index, method in enumerate(methods):
                part = table.filter(plant=plant, method=method)
                x = [
                    levels.index(each) + 0.1 * (index - (len(methods) - 1) / 2)
                    for each in part[column]
                ]
                ax.errorbar(x, part[measure], _half(part, measure), **STYLE, **look(index))
            ax.set_xticks(range(len(levels)), map(level_text, levels))
            ax.set(title=plant, xlim=(-0.5, len(levels) - 0.5))
            thousands(ax.yaxis)
        axes[0].set_ylabel(MEASURES[measure])
    label_edges(figure, factor.label)
    return _chart(figure, table, results)


def factor_effects(results: Results) -> Chart:
    if (table := make_table("factor_effects", results)).is_empty():
        return empty_chart(table, "Every factor has one level, so there is no effect to show.")
    rows = table.select("plant", "factor", "baseline", "level").rows()
    names = [
        f"{plant}: {BY_COLUMN[factor].label} {old} → {new}" for plant, factor, old, new in rows
    ]
    order, methods = list(dict.fromkeys(names)), _levels(table, "method")
    placed = table.with_columns(y=pl.Series(list(map(order.index, names))))
    figure, (axes,) = panels(1, 2, 0.8 + 0.12 * len(order) * len(methods), sharey=True)
    for ax, measure in zip(axes, by_plant.MEASURES, strict=True):
        for index, method in enumerate(methods):
            part = placed.filter(measure=measure, method=method)
            y = part["y"] + 0.6 * (index - (len(methods) - 1) / 2) / len(methods)
            ax.errorbar(part["change_pct"], y, xerr=error_bars(part), **STYLE, **look(index))
        ax.set_yticks(range(len(order)), order)
        ax.set(xlabel=f"{MEASURES[measure]}, change (%)", ylim=(len(order) - 0.5, -0.5))
        zero_line(ax, vertical=True)
    return _chart(figure, table, results, " Paired by problem.")
