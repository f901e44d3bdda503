"""Each method's change from the lead method."""

from typing import Any

import polars as pl

from ddflp_core.errors import listed
from ddflp_core.study.captions import method_name
from ddflp_core.study.figures.by_plant import SEEDS
from ddflp_core.study.figures.comparisons import MEASURES, error_bars, zero_line
from ddflp_core.study.figures.facets import LOAD
from ddflp_core.study.figures.page import Chart, empty_chart
from ddflp_core.study.figures.style import intervals_note, key, label_edges, look, panels
from ddflp_core.study.results import Results
from ddflp_core.study.tables.registry import make_table

KINDS = {True: "finite r", False: "r = ∞"}
SPREAD = 0.3  # of the gap between two levels, over which the series of a panel are set apart


def method_comparison(results: Results) -> Chart:
    changes, study = make_table("method_comparison", results), results.study
    if changes.is_empty():
        return empty_chart(changes, "This needs two `methods` or more.")
    methods = changes["method"].unique(maintain_order=True).to_list()
    rows, series, title = _by_plant(methods) if study.plants else _arranged(changes, methods)
    column = "plant" if study.plants else "duplication"
    style: dict[str, Any] = {"capsize": 2, "elinewidth": 0.8, "ls": "" if study.plants else "-"}
    levels = changes[column].unique().sort()
    figure, axes = panels(len(rows), len(MEASURES), sharex=True, sharey=not study.plants)
    for line, (row_name, in_row) in zip(axes, rows.items(), strict=True):
        for ax, (measure, name) in zip(line, MEASURES.items(), strict=True):
            for index, in_series in enumerate(series.values()):
                part = changes.filter(in_row, in_series, measure=measure)
                offset = (index - (len(series) - 1) / 2) * SPREAD / max(3, len(series))
                x = levels.search_sorted(part[column]).to_numpy() + offset
                ax.errorbar(x, part["change_pct"], error_bars(part), **style, **look(index))
            ax.set_xticks(
                range(len(levels)), [each if study.plants else f"DL{each}" for each in levels]
            )
            ax.set(title=name + row_name, xlim=(-0.4, len(levels) - 0.6))
            ax.tick_params(axis="x", labelrotation=30 * (len("".join(map(str, levels))) > 24))
            zero_line(ax, vertical=False)
        line[0].set_ylabel(f"Change from {method_name(study.lead_method)} (%)")
    label_edges(figure, "Plant" if study.plants else "Duplication level")
    better = method_name(methods[0]) if len(methods) == 1 else "a method"
    note = f"{intervals_note(study.problems)} Paired by problem. Below zero, {better} is better."
    data = changes.drop("cpu_seconds", "baseline_cpu_seconds")
    note += SEEDS * bool(study.plants) + f" {_capacities(changes, bool(study.plants))}"
    return Chart(figure, data, note, {title: key(list(series))})


Arrangement = tuple[dict[str, pl.Expr], dict[str, pl.Expr], str]  # rows, series, the key's title


def _by_plant(methods: list[str]) -> Arrangement:
    return {"": pl.lit(True)}, _by_method(methods), "Method"


def _by_method(methods: list[str]) -> dict[str, pl.Expr]:
    return {method_name(method): pl.col("method") == method for method in methods}


def _arranged(changes: pl.DataFrame, methods: list[str]) -> Arrangement:
    """One method has a series for each load case. Several have one each, and a row a load case."""
    kinds = {
        f", {KINDS[movable]}": pl.col("movable") == movable
        for movable in changes["movable"].unique().sort(descending=True)
    }
    loads = {
        LOAD.label(load): (pl.col("demand") == load[0]) & (pl.col("period_length") == load[1])
        for load in LOAD.levels(changes)
    }
    if len(methods) == 1:
        return kinds, loads, LOAD.title
    rows = {
        f"{kind}\n{' '.join(load.split())}": is_kind & is_load
        for kind, is_kind in kinds.items()
        for load, is_load in loads.items()
    }
    return rows, _by_method(methods), "Method"


def _capacities(changes: pl.DataFrame, by_plant: bool) -> str:
    """Name each method's rule, and where it has several, the plants or the r of each."""
    where = pl.col("plant") if by_plant else pl.col("movable").replace_strict(KINDS)
    both = [
        changes.select(method=method, rule=rule, where=where)
        for method, rule in (("baseline", "baseline_capacity"), ("method", "capacity"))
    ]
    had, rules = pl.concat(both).unique(maintain_order=True), []
    for (method,), part in had.group_by("method", maintain_order=True):
        places = part.group_by("rule", maintain_order=True).agg("where").rows()
        texts = [f"{rule} ({listed(at)})" if len(places) > 1 else rule for rule, at in places]
        rules.append(f"{method_name(method)} has {' and '.join(texts)}")
    return f"Capacity rules: {'; '.join(rules)}."
