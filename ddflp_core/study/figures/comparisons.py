"""Figures that the thesis lacks: against its tables, between levels, and between methods."""

from typing import Any

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from ddflp_core.study.figures.facets import LOAD
from ddflp_core.study.figures.style import (
    empty_figure,
    footnote,
    intervals_note,
    legend,
    look,
    panels,
    thousands,
)
from ddflp_core.study.results import Results
from ddflp_core.study.tables.registry import make_table

COMPARED = {
    ("solver", "total_cost"): "Model total cost",
    ("simulation", "total_cost"): "Simulated total cost",
    ("solver", "machine_relocations_mean"): "Machine relocations",
    ("simulation", "full_utilisation_pct_mean"): "Transporter use, full (%)",
    ("simulation", "empty_utilisation_pct_mean"): "Transporter use, empty (%)",
    ("simulation", "wip_mean"): "WIP (loads)",
}
MEASURES = {"model_cost": "Model cost", "total_cost": "Simulated cost", "wip": "Simulated WIP"}
FACTORS = {"relocation_cost": "r", "duplication": "DL", "period_length": "Period"}


def published_comparison(results: Results) -> Figure:
    cells = make_table("published_comparison", results).drop_nulls(["published", "ours"])
    if cells.is_empty():
        return empty_figure("The thesis ran none of this study's settings.")
    figure, axes = panels(2, 3, 2.8)
    kinds = ["ours", "adjusted"][: 1 + bool(cells["adjusted"].count())]
    for ax, ((table, measure), title) in zip(axes.flat, COMPARED.items(), strict=True):
        part = cells.filter(table=table, measure=measure).fill_null(0)
        for index, kind in enumerate(kinds):
            bars = 1.96 * part["adjusted_se"].to_numpy() if kind == "adjusted" else None
            style = {"ls": "", "ms": 3, "elinewidth": 0.5, "alpha": 0.8 if index else 0.4}
            ax.errorbar(part["published"], part[kind], bars, **style, **look(index))
        ax.axline((0, 0), slope=1, color="0.3", linewidth=0.8)
        ax.set(title=title, xlabel="Published", ylabel="Ours")
        ax.locator_params(nbins=4)
        thousands(ax.xaxis)
        thousands(ax.yaxis)
    legend(figure, "", ["As run", "Adjusted"][: len(kinds)])
    note = "A point per setting; the line marks equality. Adjustment for workload needs the "
    footnote(figure, note + "reference cell and three problems. Its bars are 95% intervals.")
    return figure


def _bars(table: pl.DataFrame, value: str, prefix: str = "") -> list[pl.Series]:
    return [(table[value] - table[f"{prefix}{end}"]).abs() for end in ("low", "high")]


def _zero_line(ax: Axes, vertical: bool) -> None:
    (ax.axvline if vertical else ax.axhline)(0, color="0.3", linewidth=0.8)


def factor_effects(results: Results) -> Figure:
    effects = make_table("factor_effects", results)
    if effects.is_empty():
        return empty_figure("Every factor has one level, so there is no effect to show.")
    figure, axes = panels(1, 2, max(1.5, 0.17 * len(effects)), sharey=True)
    for index, (ax, measure) in enumerate(zip(axes.flat, ("total_cost", "wip"), strict=True)):
        part = effects.filter(measure=measure)
        names = [
            f"{FACTORS.get(factor, factor.title())} {old} → {'∞' if new == 'inf' else new}"
            for factor, old, new in part.select("factor", "baseline", "level").iter_rows()
        ]
        bars = _bars(part, "change_pct")
        ax.errorbar(part["change_pct"], names, xerr=bars, ls="", capsize=2, **look(index))
        ax.set(xlabel=f"{MEASURES[measure]}, change (%)", ylim=(len(names) - 0.5, -0.7))
        ax.set_xscale("symlog", linthresh=10)
        thousands(ax.xaxis)
        ax.margins(x=0.12)
        for row, change in enumerate(part["change_pct"].fill_null(0)):
            above: dict[str, Any] = {"xytext": (0, 5), "textcoords": "offset points"}
            ax.annotate(f"{change:+,.1f}", (change, row), ha="center", size=7, **above)
        _zero_line(ax, vertical=True)
    note = " Paired by problem, over the settings with both levels. Logarithmic beyond ±10%."
    footnote(figure, intervals_note(results.study.problems) + note)
    return figure


def method_comparison(results: Results) -> Figure:
    changes = make_table("method_comparison", results)
    if changes.is_empty():
        return empty_figure("This needs methods: [dsalab, auto].")
    kinds, loads = changes["movable"].unique().sort(descending=True), LOAD.levels(changes)
    levels = changes["duplication"].unique().sort()
    figure, axes = panels(len(kinds), 3, sharex=True, sharey=True)
    for row, movable in zip(axes, kinds, strict=True):
        for ax, (measure, name) in zip(row, MEASURES.items(), strict=True):
            for index, load in enumerate(loads):
                part = LOAD.part(changes, load).filter(movable=movable, measure=measure)
                x = [i + 0.06 * (index - (len(loads) - 1) / 2) for i in range(len(levels))]
                bars = _bars(part, "change_pct")
                ax.errorbar(x, part["change_pct"], bars, capsize=2, elinewidth=0.8, **look(index))
            ax.set_xticks(range(len(levels)), [f"DL{level}" for level in levels])
            ax.set_title(f"{name}, {'finite r' if movable else 'r = ∞'}")
            _zero_line(ax, vertical=False)
        row[0].set_ylabel("Change from DSALAB (%)")
    for ax in axes[-1]:
        ax.set_xlabel("Duplication level")
    legend(figure, LOAD.title, [LOAD.label(load).replace(", ", ",\n") for load in loads])
    footnote(figure, intervals_note(results.study.problems) + " Below zero, auto is better.")
    return figure


def tradeoff(results: Results) -> Figure:
    points = make_table("tradeoff", results)
    loads, levels = LOAD.levels(points), points["duplication"].unique().sort()
    figure, axes = panels(1, len(loads), 3.4)
    for ax, load in zip(axes.flat, loads, strict=True):
        for index, level in enumerate(levels):
            for method, style in ("auto", {}), ("dsalab", {"mfc": "none", "ms": 9}):
                part = LOAD.part(points, load).filter(duplication=level, method=method)
                x, y, own = part["total_cost"], part["wip"], look(index)
                bars = _bars(part, "wip", "wip_"), _bars(part, "total_cost", "total_cost_")
                ax.errorbar(
                    x, y, *bars, fmt="none", ecolor=own["color"], elinewidth=0.6, alpha=0.25
                )
                ax.plot(x, y, **own, **style)
        ax.set(
            title=LOAD.label(load), xlabel="Simulated total cost", ylabel="WIP (loads, log scale)"
        )
        ax.locator_params(axis="x", nbins=5)
        ax.set_yscale("log")
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.tick_params(which="minor", labelleft=False)
        thousands(ax.xaxis)
        thousands(ax.yaxis)
    hollow = Line2D([], [], ls="", marker="o", ms=8, mfc="white", color="0.2", label="DSALAB")
    legend(figure, "", [f"auto, DL{level}" for level in levels], hollow)
    factors = ", ".join(f"{factor:g}" for factor in results.study.tradeoff.wip_factor)
    note = f" Along each line the weight on WIP is {factors} times the default."
    footnote(figure, intervals_note(results.study.problems) + note)
    return figure
