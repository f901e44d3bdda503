"""The figures of chapter 5 and of Appendices D and E."""

import math

import polars as pl
from matplotlib.patches import Rectangle

from ddflp_core.errors import InputError
from ddflp_core.study.figures.facets import DEMAND, LOAD, MIX, RATE, Facets, Split, stacked
from ddflp_core.study.figures.page import Chart
from ddflp_core.study.figures.style import panels
from ddflp_core.study.results import MOVABLE, Results

OVER_MIXES = "Averaged over the mixes."


def duplication_grids(results: Results) -> Chart:
    study, design = results.study, results.study.plant
    columns = min(2, len(study.duplication))
    figure, lines = panels(math.ceil(len(study.duplication) / columns), columns, 2.6)
    figure.set_layout_engine("constrained", h_pad=0.1)  # fixed shapes leave labels little room
    axes = [ax for line in lines for ax in line]
    for ax in axes[len(study.duplication) :]:
        ax.remove()
    for ax, level in zip(axes, study.duplication, strict=False):
        grid = study.grid(level)
        width, depth = grid.cell_width, grid.cell_depth
        for k, (x, y) in enumerate(zip(*grid.centres(), strict=True)):
            ax.add_patch(Rectangle((x, y), width, depth, facecolor="#DCEAF4", edgecolor="#0072B2"))
            if grid.columns * grid.rows <= 100:
                ax.text(x + width / 2, y + depth / 2, str(k), ha="center", va="center")
        ax.set(xlim=(0, design.columns), ylim=(design.rows, 0), aspect="equal")
        ax.set(xlabel="Width (cells)", ylabel="Depth (cells)")
        ax.set_title(f"DL{level}: {design.departments * level} duplicates of {width:g} × {depth:g}")
        ax.locator_params(integer=True)
        ax.grid(False)
    return Chart(figure, "A machine takes one cell. Numbers are locations.")


def _relocating(results: Results) -> pl.DataFrame:
    return table if len(table := results.solved.filter(MOVABLE)) else results.solved


def machine_relocations(results: Results) -> Chart:
    note = "Averaged over the demands and mixes."
    return Facets(_relocating(results), RATE).lines("machine_relocations", note=note)


def machine_relocations_detail(results: Results) -> Chart:
    return Facets(_relocating(results), RATE, DEMAND, MIX).lines("machine_relocations")


def cost_components(results: Results, demand: int, mix: str) -> Chart:
    parts = {"total_cost": "Total", "empty_travel": "Empty travel"}
    parts |= {"full_travel": "Full travel", "relocation": "Relocation"}
    if (solved := results.solved.filter(demand=demand, mix=mix)).is_empty():
        raise InputError(f"this study has no demand {demand} with a mix {mix}")
    table, hue = stacked(solved, parts)
    return Facets(table, hue, columns=RATE).lines("value", "Model cost")


def transporter_utilisation(results: Results) -> Chart:
    parts = {"full_utilisation_pct": "Full", "empty_utilisation_pct": "Empty"}
    table, columns = stacked(results.simulated, parts | {"utilisation_pct": "Total"})
    note = "Averaged over the relocation costs and mixes."
    return Facets(table, LOAD, columns=columns).lines("value", "Transporter utilisation (%)", note)


def _summary(results: Results) -> Facets:
    layout = pl.when(MOVABLE).then(pl.lit("Dynamic")).otherwise(pl.lit("Static"))
    table = results.simulated.with_columns(layout=layout)
    return Facets(table, RATE, Split(("layout",), "{}"), LOAD, share_y="col")


def _detail(results: Results) -> Facets:
    return Facets(results.simulated, RATE, MIX, LOAD, share_y="col")


def total_cost(results: Results) -> Chart:
    return _summary(results).lines("total_cost", note=OVER_MIXES)


def wip(results: Results) -> Chart:
    return _summary(results).lines("wip", note=OVER_MIXES)


def wip_vs_cost(results: Results) -> Chart:
    return _summary(results).paths("total_cost", "wip", OVER_MIXES)


def transporter_utilisation_detail(results: Results) -> Chart:
    return _detail(results).lines("utilisation_pct")


def total_cost_detail(results: Results) -> Chart:
    return _detail(results).lines("total_cost")


def wip_detail(results: Results) -> Chart:
    return _detail(results).lines("wip")


def wip_vs_cost_detail(results: Results) -> Chart:
    return _detail(results).paths("total_cost", "wip")


def wip_vs_utilisation_detail(results: Results) -> Chart:
    return _detail(results).paths("utilisation_pct", "wip")
