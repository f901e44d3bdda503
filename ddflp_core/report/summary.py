"""A plan in a few lines of text."""

import math

import numpy as np

from ddflp_core.errors import listed
from ddflp_core.model.capacity import overloaded
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.cost import Cost, machine_relocations, relocated
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import has_queues, peak_fleet_load
from ddflp_core.report.relocations import Relocation, period_names
from ddflp_core.report.rule_notes import rule_notes, two_sides_note, way_warnings
from ddflp_core.report.work_order import Job, work_order

PARTS = {"full_travel": "Full travel", "empty_travel": "Empty travel", "relocation": "Relocation"}
MOST_RELOCATIONS_SHOWN = 5  # in each period
MOST_DECIMALS = 8
SAME_COST = 5e-4  # a smaller relative change would be printed as 0.0%
# Shares of the cost within which a loss or a saving in travel is only rounding, as in costs.js.
LEAST_LOSS, LEAST_SAVING = 1e-9, 1e-12


def amount(value: float) -> str:
    """Return a number with at least three significant digits, and never an exponent."""
    if math.isnan(value):
        return "–"
    decimals = (
        0 if value == 0 else min(MOST_DECIMALS, max(0, 2 - math.floor(math.log10(abs(value)))))
    )
    return f"{value:,.{decimals}f}"


def unit(name: str) -> str:
    """Return a unit in brackets, to follow a label, or nothing if the plant names none."""
    return f" ({name})" if name else ""


def money(plant: Plant, value: float) -> str:
    """Return an amount with the plant's currency."""
    return f"{amount(value)} {plant.units.currency}".strip()


def payback(plant: Plant, before: Cost, plan: Plan) -> float | None:
    """Return the periods in which the mean saving in travel repays the moves, or None if never."""
    after = plan.cost
    if after.total > before.total and relocated(plant, plan.layouts)[1:].any():
        return None  # more periods would bring more moves too
    saved = (before.total - before.relocation - (after.total - after.relocation)) / plant.periods
    if not after.relocation:
        return 0.0 if saved >= -LEAST_LOSS * before.total else None
    return after.relocation / saved if saved > LEAST_SAVING * before.total else None


def saving(plant: Plant, plan: Plan) -> str:
    """Return what the plan saves against its initial cost, in words. Empty if it has none."""
    if not (plan.initial_cost and plan.initial_cost.total):
        return ""
    before, after = plan.initial_cost.total, plan.cost.total
    stays = plant.existing_layout is not None and not relocated(plant, plan.layouts).any()
    if stays and math.isclose(before, after, rel_tol=SAME_COST):
        return "This is the existing layout, left as it is."
    baseline = "a random layout" if plant.existing_layout is None else "keeping the existing layout"
    word = "Saves" if after <= before else "Costs an extra"
    change = f"{money(plant, round(abs(before - after), 6))} ({abs(1 - after / before):.1%})"
    text = f"{word} {change} against {baseline}, which costs {money(plant, before)}."
    if plant.existing_layout and (periods := payback(plant, plan.initial_cost, plan)):
        text += f"\nAt the mean saving, the moves pay back in {amount(periods)} periods."
    if after > before and plan.method == "auto" and _breaks_a_rule_today(plant):
        text += " Unlike today's layout, it keeps the hall's rules."
    elif after > before and plan.method == "auto" and plan.wip_weight:
        text += " The extra buys less WIP; --wip-weight 0 minimises cost alone."
    return text


def _breaks_a_rule_today(plant: Plant) -> bool:
    today = plant.existing_layout
    return today is not None and any(broken_rules(plant, np.array(today)))


def overloads(plant: Plant, plan: Plan, simulated: bool = False) -> list[str]:
    """Return a warning for each department, and for a fleet, that has more work than time.

    A fleet that is only assumed counts only if `simulated`, since a simulation has to have one.
    """
    lines = [
        f"Overloaded: {name} has work for {share:.0%} of its machine time in {period}."
        for name, (share, period) in overloaded(plant, plan.volumes).items()
    ]
    share = peak_fleet_load(plant, plan.layouts, plan.volumes) if has_queues(plant) else 0
    if share > 1 and (simulated or not plant.assumed_fleet):
        lines.append(
            f"Overloaded: transporters have work for {share:.0%} of their time at the peak."
        )
    if simulated and plant.assumed_fleet:
        lines.append("The plant states no transporters.speed, so the simulation assumes 1.")
    return lines


def remarks(plant: Plant, plan: Plan, simulated: bool = False) -> list[str]:
    """Return what to know beside the cost: a search cut short, WIP, overloads, rules and ways."""
    lines = []
    if plan.interrupted:
        lines.append("The search was interrupted; this is the best plan found by then.")
    if plan.method == "auto" and not plan.moves and _has_layouts_to_search(plant):
        lines.append("Warning: the time ran out before the search began; allow more --seconds.")
    if plan.estimated_wip is not None:
        weight = ""
        if plan.wip_weight is not None:
            weight = f", weighed at {money(plant, plan.wip_weight)} per load and period"
        lines.append(f"Estimated WIP: {amount(plan.estimated_wip)} loads{weight}.")
    elif plan.method == "auto" and plant.products and not has_queues(plant):
        missing = "process times" if plant.period_length else "period_length"
        lines.append(f"No WIP term: the plant has no {missing}, so only cost was minimised.")
    lines += overloads(plant, plan, simulated) + rule_notes(plant, plan.layouts)
    return lines + way_warnings(plant, {"this plan": plan}) + two_sides_note(plant, plan)


def _has_layouts_to_search(plant: Plant) -> bool:
    if plant.immovable and plant.existing_layout:
        return False
    return plant.duplicates > 1 and not all(department.fixed for department in plant.departments)


def summary(plant: Plant, plan: Plan) -> str:
    """Return the plan's costs, its saving, the remarks and the start of each work order."""
    lines = [plant.name] if plant.name else []
    costs = plan.cost.parts()
    for part, label in (PARTS | {"total": "Total cost"}).items():
        lines.append(f"{label:<14}{costs[part]:>18,.2f} {plant.units.currency}".rstrip())
    if text := saving(plant, plan):
        lines.append(text)
    if plan.aisles:
        length = amount(sum(math.dist(aisle.low, aisle.high) for aisle in plan.aisles))
        lines.append(
            f"Aisles drawn: {len(plan.aisles)}, together {length} {plant.units.distance}".strip()
            + " long."
        )
    lines += remarks(plant, plan)
    lines.append(f"Machine relocations: {machine_relocations(plant, plan.layouts)}")
    for period, jobs in zip(period_names(plant, plan), work_order(plant, plan), strict=True):
        if jobs:
            lines += _job_lines(plant, period, jobs)
    return "\n".join(lines)


def _job_lines(plant: Plant, period: str, jobs: list[Job]) -> list[str]:
    """Return the period's first few relocations in their order, and those that must be parked."""
    texts = [_relocation_text(plant, job.relocation) for job in jobs]
    if (rest := len(texts) - MOST_RELOCATIONS_SHOWN) > 0:
        texts = [*texts[:MOST_RELOCATIONS_SHOWN], f"and {rest} more"]
    lines = [f"  {period}: {', '.join(texts)}"]
    if parked := [plant.duplicate_name(job.relocation.duplicate) for job in jobs if job.is_parked]:
        until = "its new place is" if len(parked) == 1 else "their new places are"
        lines.append(f"    {len(parked)} must be parked until {until} free: {listed(parked)}")
    return lines


def _relocation_text(plant: Plant, relocation: Relocation) -> str:
    """Return the duplicate's name and its two locations. A hall's rectangles would be too long."""
    name, floor = plant.duplicate_name(relocation.duplicate), plant.floor
    if isinstance(floor, Hall):
        return name
    return f"{name} ({floor.label(relocation.source)} -> {floor.label(relocation.target)})"
