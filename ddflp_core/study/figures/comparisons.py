"""Figures that the thesis lacks: against its tables, between levels, and between rules."""

from typing import Any

import polars as pl
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ddflp_core.intervals import t_quantile
from ddflp_core.study.captions import THESIS_LOADS, method_name
from ddflp_core.study.config.factors import BY_COLUMN, SIMULATED
from ddflp_core.study.figures.facets import (
    LABELS,
    LOAD,
    Facets,
    Split,
    faint_bars,
    means_within,
    stacked,
)
from ddflp_core.study.figures.page import Chart, empty_chart
from ddflp_core.study.figures.style import (
    DASHES,
    intervals_note,
    key,
    label_edges,
    level_key,
    log_scale,
    look,
    panels,
    thousands,
)
from ddflp_core.study.results import Results
from ddflp_core.study.tables.paired import tradeoff_runs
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
STORY = {
    ("dsalab", "arrival"): "The thesis: DSALAB",
    ("auto", "layout"): "auto, following its flows",
    ("auto", "live"): "auto, with live routing",
    ("auto", "pull"): "auto, with pull routing",
}


def published_comparison(results: Results) -> Chart:
    cells = make_table("published_comparison", results).drop_nulls(["published", "ours"])
    shown = pl.any_horizontal(
        (pl.col("table") == table) & (pl.col("measure") == measure) for table, measure in COMPARED
    )
    half = t_quantile(results.study.problems - 2) * pl.col("adjusted_se")
    columns = "table", "measure", *SIMULATED, "published", "ours", "adjusted"
    if (cells := cells.filter(shown).select(*columns, adjusted_half=half)).is_empty():
        return empty_chart(cells, "The thesis ran none of this study's settings.")
    figure, (upper, lower) = panels(2, 3, 2.1)
    kinds = ["ours", "adjusted"][: 1 + bool(cells["adjusted"].count())]
    for ax, ((table, measure), title) in zip(upper + lower, COMPARED.items(), strict=True):
        part = cells.filter(table=table, measure=measure)
        for index, kind in enumerate(kinds):
            bars = part["adjusted_half"] if index else None
            style: dict[str, Any] = {
                "ls": "",
                "ms": 3,
                "elinewidth": 0.5,
                "alpha": 0.4 + 0.4 * index,
            }
            ax.errorbar(part["published"], part[kind], bars, **style, **look(index))
        ax.axline((0, 0), slope=1, color="0.3", linewidth=0.8)
        ends = 0, max(ax.get_xlim()[1], ax.get_ylim()[1])
        ax.set(title=title, xlim=ends, ylim=ends)
        ax.locator_params(nbins=3)
        thousands(ax.xaxis)
        thousands(ax.yaxis)
    label_edges(figure, "Published", "Ours")
    note = "A point per setting; the line marks equality. Bars are 95% intervals across problems."
    if len(kinds) == 1:
        note = "A point per setting; the line marks equality. Adjustment for workload would need "
        note += "three problems, and the cell of r = 1, demand 200, ML1 and DL1."
    return Chart(figure, cells, note, {"": key(["As run", "Adjusted"][: len(kinds)])})


def error_bars(changes: pl.DataFrame) -> list[pl.Series]:
    return [(changes["change_pct"] - changes[end]).abs() for end in ("low", "high")]


def zero_line(ax: Axes, vertical: bool) -> None:
    (ax.axvline if vertical else ax.axhline)(0, color="0.3", linewidth=0.8)


def _effect_name(results: Results, column: str, old: str, new: str) -> str:
    if column == "period_length":
        loads = results.study.load_cases
        lengths = float(old), float(new)
        both = [d for d in results.study.demand if all((d, length) in loads for length in lengths)]
        names = [THESIS_LOADS.get((demand, length), "") for demand in both for length in lengths]
        if len(both) == 1 and all(names):
            return " → ".join(names)
    return f"{BY_COLUMN[column].label} {old} → {'∞' if new == 'inf' else new}"


def factor_effects(results: Results) -> Chart:
    effects = make_table("factor_effects", results)
    if effects.is_empty():
        return empty_chart(effects, "Every factor has one level, so there is no effect to show.")
    figure, (axes,) = panels(1, 2, max(1.2, 0.4 + 0.11 * len(effects)), sharey=True)
    for index, (ax, measure) in enumerate(zip(axes, ("total_cost", "wip"), strict=True)):
        part = effects.filter(measure=measure)
        names = [_effect_name(results, *row) for row in part[:, :3].iter_rows()]
        rows = range(len(part))
        ax.errorbar(
            part["change_pct"], rows, xerr=error_bars(part), ls="", capsize=2, **look(index)
        )
        ax.set_yticks(rows, names)
        ax.set(xlabel=f"{MEASURES[measure]}, change (%)", ylim=(len(names) - 0.5, -0.5))
        ax.set_xscale("symlog", linthresh=10)
        zero_line(ax, vertical=True)
        _decades(ax)
        values = ax.secondary_yaxis("right")  # outside the panel, where no line can cross them
        texts = [f"{change:+,.1f}".replace("-", "−") for change in part["change_pct"].fill_null(0)]
        values.set_yticks(rows, texts)
        values.tick_params(length=0)
        values.spines["right"].set_visible(False)
    note = " Paired by problem, over the settings with both levels. Logarithmic beyond ±10%."
    return Chart(figure, effects, intervals_note(results.study.problems) + note)


def _decades(ax: Axes) -> None:
    """No more ticks than there is room for, even when two problems give a vast interval."""
    low, high = ax.get_xlim()
    high = min(high, 20_000)
    ax.set_xlim(min(low, -12), max(high, 12))
    ticks = [
        t for t in (-100, -10, 0, 10, 100, 1000, 10_000) if min(low, -10) <= t <= max(high, 10)
    ]
    ax.set_xticks(
        ticks, [f"{t // 1000}k" if t >= 1000 else f"{t}".replace("-", "−") for t in ticks]
    )


def by_factor(results: Results, column: str) -> Chart:
    factor = BY_COLUMN[column]
    measures = {name: LABELS[name] for name in ("total_cost", "wip")}
    table, _ = stacked(results.by_level(factor), measures)
    several = len(results.study.methods) > 1
    rows = Split(("method", "part"), lambda method, _: method_name(method) * several)
    facets = Facets(table, Split((column,), "{}", factor.label), rows, LOAD, share=False)
    chart = facets.lines("value")
    across = len(LOAD.levels(table))
    for index, ax in enumerate(chart.figure.axes):
        spec: Any = ax.get_subplotspec()
        ax.set_ylabel(rows.levels(table)[index // across][1] * spec.is_first_col())
    return chart


def tradeoff(results: Results) -> Chart:
    runs = tradeoff_runs(results)
    loads, levels = LOAD.levels(runs), runs["duplication"].unique().sort()
    figure, (axes,) = panels(1, len(loads), 3.6)
    styles: dict[str, Any] = {"auto": {}, "dsalab": {"mfc": "none", "ms": 8}}
    cells = [*LOAD.columns, "duplication", "method", "wip_factor"]
    data = [means_within(LOAD.part(runs, load), cells, "total_cost", "wip") for load in loads]
    for ax, load, points in zip(axes, loads, data, strict=True):
        for index, level in enumerate(levels):
            for method, style in styles.items():
                part = points.filter(duplication=level, method=method)
                faint_bars(ax, part, "total_cost", "wip", look(index)["color"])
                ax.plot(part["total_cost"], part["wip"], **look(index), **style)
            _label_weights(
                ax, points.filter(duplication=level, method="auto"), look(index)["color"]
            )
        ax.set_title(LOAD.label(load))
        ax.locator_params(axis="x", nbins=3)
        log_scale(ax, points["wip"])
        thousands(ax.xaxis)
        thousands(ax.yaxis)
    label_edges(figure, "Simulated total cost", "WIP (loads, log scale)")
    hollow = Line2D([], [], ls="", marker="o", ms=8, mfc="white", color="0.2", label="DSALAB")
    note = intervals_note(results.study.problems, within=True)
    note += " A point's label is auto's weight on WIP, as a multiple of the default."
    legend = [*key([f"auto, DL{level}" for level in levels]), hollow]
    return Chart(figure, pl.concat(data), note, {"": legend})


def _label_weights(ax: Axes, points: pl.DataFrame, colour: str) -> None:
    """Label each point of a line, on a leader where the line's points crowd together."""
    for rank, (x, y, factor) in enumerate(points["total_cost", "wip", "wip_factor"].rows()):
        offset = 9, 2 + 8 * ((len(points) - 1) / 2 - rank)
        leader = {
            "arrowstyle": "-",
            "color": colour,
            "linewidth": 0.4,
            "shrinkA": 0,
            "relpos": (0, 0.5),
        }
        text: dict[str, Any] = {"textcoords": "offset points", "va": "center", "color": colour}
        ax.annotate(f"×{factor:g}", (x, y), offset, arrowprops=leader, **text)


def dilemma(results: Results) -> Chart:
    table, levels = make_table("dilemma", results), results.study.duplication
    story = [pair for pair in STORY if pair[1] in table["routing"]]  # stored results may lack one
    table = pl.concat(table.filter(method=method, routing=routing) for method, routing in story)
    loads = LOAD.levels(table)
    figure, (axes,) = panels(1, len(loads), 3.0, sharex=True)
    for ax, load in zip(axes, loads, strict=True):
        for index, (method, routing) in enumerate(story):
            part = LOAD.part(table, load).filter(method=method, routing=routing)
            x, y, colour = part["total_cost_pct"], part["wip_pct"], look(index)["color"]
            halves = (
                (part["wip_pct_high"] - y).to_numpy(),
                (part["total_cost_pct_high"] - x).to_numpy(),
            )
            ax.errorbar(x, y, *halves, color=colour, ls=DASHES[index], elinewidth=0.6)
            for k, point in enumerate(zip(x, y, strict=True)):
                ax.plot(*point, color=colour, marker=look(k)["marker"], ms=5)
        zero_line(ax, vertical=False)
        ax.set_title(LOAD.label(load))
        thousands(ax.yaxis)
    label_edges(figure, "Simulated cost, change (%)", "WIP, change (%)")
    lines = [
        Line2D([], [], label=label, color=look(index)["color"], ls=DASHES[index])
        for index, label in enumerate(map(STORY.get, story))
    ]
    note = f"{intervals_note(results.study.problems)} Each problem is set against its own "
    note += f"DL{levels[0]} layout under DSALAB. DL is the number of duplicates of each department."
    note += f" In the key's order, the routing rules are {', '.join(rule for _, rule in story)}."
    if results.study.wait_cost is not None:
        note += f" The wait cost is {results.study.wait_cost:g}."
    return Chart(figure, table, note, {"": lines + level_key(levels)})
