"""The report as one HTML file with no outside references."""

import math
import textwrap

import jinja2
import polars as pl

from ddflp_core.model.cost import machine_relocations, period_costs
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.congestion import Estimate, bottleneck, congestion
from ddflp_core.report.drawing import MOST_FLOWS, Drawing
from ddflp_core.report.moves import period_names
from ddflp_core.report.summary import PARTS, amount, remarks, saving


def _estimate(estimate: Estimate) -> str:
    mean, half = estimate
    decimals = len(amount(mean).partition(".")[2])
    return amount(mean) + ("" if math.isnan(half) else f"\u00a0±\u00a0{half:,.{decimals}f}")


def name_lines(name: str) -> list[str]:
    return textwrap.wrap(name, 12, max_lines=2, placeholder="…") if len(name) > 12 else [name]


def render(plant: Plant, plan: Plan, runs: pl.DataFrame | None, title: str) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("ddflp_core.report", "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"amount": amount, "estimate": _estimate, "lines": name_lines}
    templates.filters["px"] = lambda length: f"{100 * length:.1f}"
    measured = None if runs is None else congestion(plant, runs)
    return templates.get_template("report.html").render(
        title=title or plant.name or "Layout plan",
        plant=plant,
        plan=plan,
        periods=period_names(plant, plan),
        drawing=Drawing(plant, plan),
        most_flows=MOST_FLOWS,
        parts=PARTS,
        costs=period_costs(plant, plan.layouts, plan.volumes),
        relocations=machine_relocations(plant, plan.layouts),
        saving=saving(plant, plan),
        remarks=remarks(plant, plan, runs is not None),
        runs=measured,
        bottleneck=measured and bottleneck(plant, plan, measured),
    )
