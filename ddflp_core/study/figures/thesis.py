"""The figures of chapter 5 and of Appendices D and E."""

import math

import polars as pl
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ddflp_core.study.design.columns import MOVABLE
from ddflp_core.study.figures.facets import DEMAND, LOAD, MIX, RATE, Facets, Split
from ddflp_core.study.figures.style import footnote, panels
from ddflp_core.study.results import Results

OVER_MIXES = "Averaged over the mixes."


def duplication_grids(results: Results) -> Figure:
    study, design = results.study, results.study.plant
    columns = math.ceil(math.sqrt(len(study.duplication)))
    figure, axes = panels(math.ceil(len(study.duplication) / columns), columns)
    figure.set_layout_engine("constrained", h_pad=0.12)  # fixed shapes leave labels little room
    for ax in axes.flat[len(study.duplication) :]:
        ax.set_visible(False)
    for ax, level in zip(axes.flat, study.duplication, strict=False):
        grid = study.grid(level)
        width, depth = grid.cell_width, grid.cell_depth
        for k, (x, y) in enumerate(zip(*grid.centres(), strict=True)):
            ax.add_patch(Rectangle((x, y), width, depth, facecolor="#DCEAF4", edgecolor="#0072B2"))
            if grid.columns * grid.rows <= 100:
                ax.text(x + width / 2, y + depth / 2, str(k), ha="center", va="center", size=7)
        ax.set(xlim=(0, design.columns), ylim=(design.rows, 0), aspect="equal")
        ax.set(xlabel="Width (cells)", ylabel="Depth (cells)")
        ax.set_title(f"DL{level}: {design.departments * level} duplicates of {width:g} × {depth:g}")
        ax.locator_params(integer=True)
        ax.grid(False)
    footnote(figure, "A machine takes one cell. Numbers are locations.")
    return figure


def _relocating(results: Results) -> pl.DataFrame:
    return table if len(table := results.solved.filter(MOVABLE)) else results.solved


def machine_relocations(results: Results) -> Figure:
    note = "Averaged over the demands and mixes."
    return Facets(_relocating(results), RATE).lines("machine_relocations", note=note)


def machine_relocations_detail(results: Results) -> Figure:
    return Facets(_relocating(results), RATE, DEMAND, MIX).lines("machine_relocations")


def _stacked(table: pl.DataFrame, parts: dict[str, str]) -> tuple[pl.DataFrame, Split]:
    """A row for each of several measures, whose names keep their order."""
    names = pl.Enum(list(parts.values()))
    long = pl.concat(
        table.with_columns(value=pl.col(column), part=pl.lit(name, names))
        for column, name in parts.items()
    )
    return long, Split(("part",), "{}")


def cost_components(results: Results, demand: int, mix: str) -> Figure:
    parts = {"total_cost": "Total", "empty_travel": "Empty travel"}
    parts |= {"full_travel": "Full travel", "relocation": "Relocation"}
    table, hue = _stacked(results.solved.filter(demand=demand, mix=mix), parts)
    return Facets(table, hue, columns=RATE).lines("value", "Model cost")


def transporter_utilisation(results: Results) -> Figure:
    parts = {"full_utilisation_pct": "Full", "empty_utilisation_pct": "Empty"}
    table, columns = _stacked(results.simulated, parts | {"utilisation_pct": "Total"})
    note = "Averaged over the relocation costs and mixes."
    return Facets(table, LOAD, columns=columns).lines("value", "Transporter utilisation (%)", note)


def _summary(results: Results) -> Facets:
    layout = pl.when(MOVABLE).then(pl.lit("Dynamic (finite r)")).otherwise(pl.lit("Static (r = ∞)"))
    table = results.simulated.with_columns(layout=layout)
    return Facets(table, RATE, Split(("layout",), "{}"), LOAD, share_y=False)


def _detail(results: Results) -> Facets:
    return Facets(results.simulated, RATE, MIX, LOAD, share_y=False)


def total_cost(results: Results) -> Figure:
    return _summary(results).lines("total_cost", note=OVER_MIXES)


def wip(results: Results) -> Figure:
    return _summary(results).lines("wip", note=OVER_MIXES)


def wip_vs_cost(results: Results) -> Figure:
    return _summary(results).paths("total_cost", "wip", OVER_MIXES)


def transporter_utilisation_detail(results: Results) -> Figure:
    return _detail(results).lines("utilisation_pct")


def total_cost_detail(results: Results) -> Figure:
    return _detail(results).lines("total_cost")


def wip_detail(results: Results) -> Figure:
    return _detail(results).lines("wip")


def wip_vs_cost_detail(results: Results) -> Figure:
    return _detail(results).paths("total_cost", "wip")


def wip_vs_utilisation_detail(results: Results) -> Figure:
    return _detail(results).paths("utilisation_pct", "wip")
