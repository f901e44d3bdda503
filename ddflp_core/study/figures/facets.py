"""Measures against the duplication level, in a grid of panels."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ddflp_core.intervals import mean_interval
from ddflp_core.study.figures.style import (
    footnote,
    intervals_note,
    legend,
    level_text,
    look,
    panels,
    thousands,
)

LABELS = {
    "machine_relocations": "Machine relocations",
    "utilisation_pct": "Transporter utilisation (%)",
    "total_cost": "Total cost",
    "wip": "WIP (loads)",
}


@dataclass(frozen=True)
class Split:
    """Columns that divide a table, and the pattern that words their levels."""

    columns: tuple[str, ...] = ()
    pattern: str = ""
    title: str = ""

    def levels(self, table: pl.DataFrame) -> list[tuple[Any, ...]]:
        return (
            table.select(self.columns).unique().sort(self.columns).rows() if self.columns else [()]
        )

    def part(self, table: pl.DataFrame, levels: tuple[Any, ...]) -> pl.DataFrame:
        return table.filter(True, **dict(zip(self.columns, levels, strict=True)))

    def label(self, levels: tuple[Any, ...]) -> str:
        return self.pattern.format(*map(level_text, levels))


WHOLE = Split()
RATE = Split(("relocation_cost",), "r = {}", "Relocation cost")
MIX = Split(("mix",), "Mix {}", "Product mix")
DEMAND = Split(("demand",), "Demand {}")
LOAD = Split(("demand", "period_length"), "Demand {}, period {}", "Load case")


@dataclass(frozen=True)
class Facets:
    table: pl.DataFrame
    hue: Split
    rows: Split = WHOLE
    columns: Split = WHOLE
    share_y: bool = True

    def lines(self, y: str, label: str = "", note: str = "") -> Figure:
        figure, series = self._panels(y, sharex=True)
        levels, count = self.table["duplication"].unique().sort(), len(self.hue.levels(self.table))
        for ax, index, part in series:
            offset = (index - (count - 1) / 2) * min(0.06, 0.4 / count)
            sns.lineplot(
                x=levels.search_sorted(part["duplication"]).to_numpy() + offset,
                y=part[y].to_numpy(),
                errorbar=mean_interval,
                err_style="bars",
                err_kws={"capsize": 2, "elinewidth": 0.8},
                ax=ax,
                **look(index),
            )
        for ax in figure.axes:
            ax.set_xticks(range(len(levels)), [f"DL{level}" for level in levels])
            ax.set_xlim(-0.4, len(levels) - 0.6)
            ax.update_datalim([(0, 0)])
            ax.autoscale(axis="y")
        for ax in figure.axes:
            ax.set_ylim(bottom=0)
        return self._finish(figure, "Duplication level", label or LABELS[y], note)

    def paths(self, x: str, y: str, note: str = "") -> Figure:
        figure, series = self._panels(x, y, sharex="col")
        for ax, index, part in series:
            cells = part.partition_by("duplication")
            means = np.array([[cell[x].mean(), cell[y].mean()] for cell in cells], dtype=float)
            bars = [
                abs(np.array([mean_interval(cell[name]) for cell in cells]).T - means[:, i])
                for i, name in enumerate((x, y))
            ]
            colour = look(index)["color"]
            ax.errorbar(
                means[:, 0],
                means[:, 1],
                bars[1],
                bars[0],
                fmt="none",
                ecolor=colour,
                elinewidth=0.7,
                alpha=0.35,
            )
            sns.lineplot(
                x=means[:, 0], y=means[:, 1], sort=False, estimator=None, ax=ax, **look(index)
            )
            for cell, point in zip(cells, means, strict=True) if len(ax.texts) == 0 else ():
                text = f"DL{cell['duplication'][0]}"
                ax.annotate(
                    text, point, (-3, -10), ha="right", size=7.5, textcoords="offset points"
                )
            ax.locator_params(axis="x", nbins=4)
            ax.margins(0.1)
            thousands(ax.xaxis)
        note += " Each line joins the duplication levels in order."
        return self._finish(figure, LABELS[x], LABELS[y], note)

    def _panels(
        self, *measures: str, sharex: bool | str
    ) -> tuple[Figure, list[tuple[Axes, int, pl.DataFrame]]]:
        rows, columns = self.rows.levels(self.table), self.columns.levels(self.table)
        height = 3.2 if len(rows) == len(columns) == 1 else 2.5
        sharey = self.share_y or "col"
        figure, axes = panels(len(rows), len(columns), height, sharex=sharex, sharey=sharey)
        series = []
        for ax, (row, column) in zip(axes.flat, itertools.product(rows, columns), strict=True):
            ax.set_title(
                "\n".join(filter(None, [self.rows.label(row), self.columns.label(column)]))
            )
            part = self.columns.part(self.rows.part(self.table, row), column)
            series += [(ax, index, means) for index, means in self._series(part, measures)]
        return figure, series

    def _series(
        self, panel: pl.DataFrame, measures: tuple[str, ...]
    ) -> Iterator[tuple[int, pl.DataFrame]]:
        """Factors that are not shown are averaged within a problem, the unit of sampling."""
        for index, hue in enumerate(self.hue.levels(self.table)):
            if len(part := self.hue.part(panel, hue)):
                keys = "duplication", "problem"
                yield index, part.group_by(keys).agg(pl.col(measures).mean()).sort(keys)

    def _finish(self, figure: Figure, x: str, y: str, note: str) -> Figure:
        for ax in figure.axes:
            spec: Any = ax.get_subplotspec()
            ax.set(xlabel=x * spec.is_last_row(), ylabel=y * spec.is_first_col())
            thousands(ax.yaxis)
        labels = [self.hue.label(level) for level in self.hue.levels(self.table)]
        legend(figure, self.hue.title, labels)
        footnote(figure, f"{intervals_note(self.table['problem'].n_unique())} {note.strip()}")
        return figure
