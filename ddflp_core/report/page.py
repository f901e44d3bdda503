"""The report as one HTML file with no outside references."""

import math
import re
from pathlib import Path

import jinja2
import polars as pl

from ddflp_core.choices import QUEUE_ROUTINGS
from ddflp_core.model.aisle_faults import aisle_faults
from ddflp_core.model.cost import installation, period_costs, relocated
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.business_case import holding_by_period, ledger, payback, saving_lines
from ddflp_core.report.congestion import Estimate, bottleneck, congestion
from ddflp_core.report.page_data import page_data
from ddflp_core.report.relocations import period_names
from ddflp_core.report.summary import PARTS, remarks
from ddflp_core.report.words import amount, money, unit
from ddflp_core.simulation.replications import earlier_plant_of

SCRIPTS = Path(__file__).with_name("assets") / "script"
IMPORT = re.compile(r'^import [^;]* from "\./([\w.]+)";\n', re.M)


def _estimate(estimate: Estimate) -> str:
    """Return a mean and its half-width, with the same decimals."""
    mean, half = estimate
    decimals = len(amount(mean).partition(".")[2])
    if math.isnan(half):
        return amount(mean)
    while 0 < half < 10**-decimals and decimals < 3:  # an interval should not round to nothing
        decimals += 1
    return f"{mean:,.{decimals}f}\u00a0±\u00a0{half:,.{decimals}f}"


def _script() -> str:
    """Return the modules as one, each after those that it imports. Top-level names must differ."""
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        text = (SCRIPTS / name).read_text(encoding="utf-8")
        for needed in IMPORT.findall(text):
            include(needed)
        sources.setdefault(name, re.sub(r"^export ", "", IMPORT.sub("", text), flags=re.M))

    include("main.js")
    return "".join(sources.values())


def render(
    plant: Plant, plan: Plan, runs: pl.DataFrame | None, title: str, routing: str | None = None
) -> str:
    """Return the page's HTML, for an assessed plan. `routing` is that of the runs, if known."""
    today, saving = plan.baseline, saving_lines(plant, plan)
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("ddflp_core.report", "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.filters |= {"amount": amount, "estimate": _estimate, "unit": unit}
    templates.filters["money"] = lambda value: money(plant, value)
    measured = None if runs is None else congestion(plant, runs)
    notes = remarks(plant, plan, runs is not None)
    if routing in QUEUE_ROUTINGS:
        notes.append(f"Congestion is simulated under {routing} routing, not on the flows shown.")
    if isinstance(plant.floor, Hall):
        notes += [f"Warning: aisle {k + 1} {fault}." for k, fault in aisle_faults(plant.hall_rules)]
    if runs is not None and earlier_plant_of(runs, plant):
        notes.append("The runs were simulated before touching aisles were joined; simulate again.")
    return templates.get_template("report.html").render(
        title=title or plant.name or "Layout plan",
        plant=plant,
        plan=plan,
        today=today,
        periods=period_names(plant, plan),
        plant_periods=list(map(plant.period_name, range(plant.periods))),
        parts=PARTS,
        costs=period_costs(plant, plan.layouts, plan.volumes),
        relocations=int(relocated(plant, plan.layouts).sum()),
        payback=payback(ledger(plant, today), ledger(plant, plan)) if today else None,
        saving=saving,
        doubts=[line for line in saving if line.startswith("Warning")],
        installation=sum(installation(plant, period) for period in range(plant.periods)),
        holding=holding_by_period(plant, plan),
        remarks=notes,
        runs=measured,
        bottleneck=measured and bottleneck(plant, plan, measured),
        data=page_data(plant, plan),
        script=_script(),
    )
