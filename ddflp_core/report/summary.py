"""A plan in a few lines of text."""

import math

import numpy as np

from ddflp_core.allocation.objective import default_wip_weight
from ddflp_core.errors import listed
from ddflp_core.model.capacity import idle, overloaded
from ddflp_core.model.cost import installation, machine_relocations
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.presence import standing
from ddflp_core.model.queueing import Queues, has_queues, peak_fleet_load
from ddflp_core.report.business_case import holding_by_period, saving_lines
from ddflp_core.report.earnings import Earnings
from ddflp_core.report.rated_pairs import closeness_lines
from ddflp_core.report.relocations import Relocation, period_names
from ddflp_core.report.rule_notes import rule_notes, two_sides_note, way_warnings
from ddflp_core.report.words import amount, money
from ddflp_core.report.work_order import Job, work_order
from ddflp_core.transfer import TRANSFERRED

PARTS = {"full_travel": "Full travel", "empty_travel": "Empty travel", "relocation": "Relocation"}
MOST_RELOCATIONS_SHOWN = 5  # in each period
MOST_EARNINGS_SHOWN, MOST_WEIGHED = 4, 30  # of each period's relocations
MOST_IDLE_SHOWN = 6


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


def idleness(plant: Plant, plan: Plan) -> list[str]:
    """Return a line that names each duplicate without work, and when that is."""
    is_idle, periods = idle(plant, plan.layouts, plan.volumes), period_names(plant, plan)
    always = (is_idle == standing(plan.layouts)).all(axis=0)
    texts = []
    for duplicate in sorted(np.flatnonzero(is_idle.any(axis=0)).tolist(), key=lambda k: ~always[k]):
        when = listed((periods[period] for period in np.flatnonzero(is_idle[:, duplicate])), 3)
        when = "any period" if always[duplicate] else when
        texts.append(f"{plant.duplicate_name(duplicate)} gets no work in {when}")
    if (rest := len(texts) - MOST_IDLE_SHOWN) > 0:
        texts[MOST_IDLE_SHOWN:] = [f"and {rest} more"]
    return [f"Idle: {'; '.join(texts)}."] if texts else []


def _wip_line(plant: Plant, plan: Plan, wip: float) -> str:
    """Return the estimated WIP, and the price at which the search or the flows weighed it."""
    line, weight = f"Estimated WIP: {amount(wip)} loads", plan.wip_weight
    if weight is None:
        return f"{line}."
    line += f", weighed at {money(plant, weight)} per load and period."
    if plant.holding_cost not in (None, weight):
        line += " That is not the holding_cost, so a new search may find a better plan."
    if plant.holding_cost is None and math.isclose(weight, default_wip_weight(Queues(plant))):
        line += " That is a default; holding_cost replaces it."
    return line


def remarks(plant: Plant, plan: Plan, simulated: bool = False) -> list[str]:
    """Return what to know beside the cost: a search cut short, WIP, overloads, rules and ways."""
    lines = [f"The plan {TRANSFERRED}."] if plan.is_transferred else []
    if plan.interrupted:
        lines.append("The search was interrupted; this is the best plan found by then.")
    if plan.method == "auto" and not plan.moves and _has_layouts_to_search(plant):
        lines.append("Warning: the time ran out before the search began; allow more --seconds.")
    if plan.estimated_wip is not None:
        lines.append(_wip_line(plant, plan, plan.estimated_wip))
    elif plan.method == "auto" and plant.products and not has_queues(plant):
        missing = "process times" if plant.period_length else "period_length"
        lines.append(f"No WIP term: the plant has no {missing}, so only cost was minimised.")
    lines += overloads(plant, plan, simulated) + idleness(plant, plan)
    lines += rule_notes(plant, plan.layouts)
    return lines + way_warnings(plant, {"this plan": plan}) + two_sides_note(plant, plan)


def _has_layouts_to_search(plant: Plant) -> bool:
    if plant.immovable and plant.existing_layout:
        return False
    return plant.duplicates > 1 and not all(department.fixed for department in plant.departments)


def summary(plant: Plant, plan: Plan) -> str:
    """Return the plan's costs, its saving, the remarks and the start of each work order."""
    lines = [plant.name] if plant.name else []
    lines += _cost_lines(plant, plan) + saving_lines(plant, plan) + closeness_lines(plant, plan)
    if plan.aisles:
        length = amount(sum(math.dist(aisle.low, aisle.high) for aisle in plan.aisles))
        lines.append(
            f"Aisles drawn: {len(plan.aisles)}, together {length} {plant.units.distance}".strip()
            + " long."
        )
    lines += remarks(plant, plan)
    lines.append(f"Machine relocations: {machine_relocations(plant, plan.layouts)}")
    earnings = None
    for period, jobs in zip(period_names(plant, plan), work_order(plant, plan), strict=True):
        if jobs:
            earnings = earnings or Earnings(plant, plan)
            lines += _job_lines(plant, period, jobs)
            lines += _earning_lines(plant, earnings, jobs) if plan.cost.travel else []
    return "\n".join(lines)


def _cost_lines(plant: Plant, plan: Plan) -> list[str]:
    """Return a line for each part of the cost. Closeness is no money, so it stands apart."""
    cost, currency = plan.cost, plant.units.currency
    rows = [(label, getattr(cost, part), currency) for part, label in PARTS.items()]
    if installed := sum(installation(plant, period) for period in range(plant.periods)):
        rows.append(("  installation", installed, currency))
    if plant.ratings:
        rows = [*rows, ("Money", cost.money, currency)] if cost.money else []
        rows.append(("Closeness", cost.closeness, "points"))
    rows.append(("Total cost", cost.total, "" if plant.ratings else currency))
    if (holding := holding_by_period(plant, plan)) is not None:
        rows.append(("Holding", holding.sum(), currency))
        rows.append(("With holding", cost.money + holding.sum(), currency))
    return [f"{label:<14}{value:>18,.2f} {unit}".rstrip() for label, value, unit in rows]


def _job_lines(plant: Plant, period: str, jobs: list[Job]) -> list[str]:
    """Return the period's first few relocations in their order, and those that must be parked."""
    texts = [_relocation_text(plant, job.relocation) for job in _shown(jobs)]
    if rest := len(jobs) - len(texts):
        texts.append(f"and {rest} more")
    lines = [f"  {period}: {', '.join(texts)}"]
    if parked := [plant.duplicate_name(job.relocation.duplicate) for job in jobs if job.is_parked]:
        until = "its new place is" if len(parked) == 1 else "their new places are"
        lines.append(f"    {len(parked)} must be parked until {until} free: {listed(parked)}")
    return lines


def _shown(jobs: list[Job]) -> list[Job]:
    """Return the first few jobs. What comes or goes is the news, so it is always among them."""
    first = sorted(jobs, key=lambda job: job.is_move)[:MOST_RELOCATIONS_SHOWN]
    return [job for job in jobs if job in first]


def _earning_lines(plant: Plant, earnings: Earnings, jobs: list[Job]) -> list[str]:
    """Return the relocations that lose money, and then those that earn most."""
    weighed = [(earnings.of(job.relocation), job.relocation) for job in jobs[:MOST_WEIGHED]]
    known = [(earned, move.duplicate) for earned, move in weighed if earned is not None]
    texts = []
    for earned, duplicate in sorted(known, key=lambda each: (each[0] >= 0, -abs(each[0]))):
        verb = "earns" if earned >= 0 else "loses"
        texts.append(f"{plant.duplicate_name(duplicate)} {verb} {amount(round(abs(earned), 6))}")
    line = f"    By moving, {', '.join(texts[:MOST_EARNINGS_SHOWN])} {plant.units.currency}"
    return [line.rstrip()] if texts else []


def _relocation_text(plant: Plant, relocation: Relocation) -> str:
    """Return the duplicate's name and its locations. A hall's rectangles would be too long."""
    name, floor = plant.duplicate_name(relocation.duplicate), plant.floor
    ends = [place for place in (relocation.source, relocation.target) if place is not None]
    if len(ends) == 1:
        name = f"install {name}" if relocation.source is None else f"remove {name}"
    return name if isinstance(floor, Hall) else f"{name} ({' -> '.join(map(floor.label, ends))})"
