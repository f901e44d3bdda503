"""A plan in a few lines of text."""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from ddflp_core.model.arrays import Layouts
from ddflp_core.model.capacity import overloaded
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.cost import Cost, machine_relocations, relocated
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import has_queues, peak_fleet_load
from ddflp_core.report.moves import moves, period_names

PARTS = {"full_travel": "Full travel", "empty_travel": "Empty travel", "relocation": "Relocation"}
MOST_MOVES_SHOWN, MOST_FAULTS_SHOWN = 5, 10


def amount(value: float) -> str:
    """At least three significant digits, and never an exponent."""
    if math.isnan(value):
        return "–"
    decimals = 0 if value == 0 else min(8, max(0, 2 - math.floor(math.log10(abs(value)))))
    return f"{value:,.{decimals}f}"


def unit(name: str) -> str:
    """To follow a label."""
    return f" ({name})" if name else ""


def money(plant: Plant, value: float) -> str:
    return f"{amount(value)} {plant.units.currency}".strip()


def payback(plant: Plant, before: Cost, plan: Plan) -> float | None:
    """The periods in which the mean saving in travel repays the relocations. None if never."""
    after = plan.cost
    if after.total > before.total and relocated(plant, plan.layouts)[1:].any():
        return None  # more periods would bring more moves too
    saved = (before.total - before.relocation - (after.total - after.relocation)) / plant.periods
    if not after.relocation:
        return 0.0 if saved >= -1e-9 * before.total else None
    return after.relocation / saved if saved > 1e-12 * before.total else None


def saving(plant: Plant, plan: Plan) -> str:
    if not (plan.initial_cost and plan.initial_cost.total):
        return ""
    before, after = plan.initial_cost.total, plan.cost.total
    stays = plant.existing_layout is not None and not relocated(plant, plan.layouts).any()
    if stays and math.isclose(before, after, rel_tol=5e-4):
        return "This is the existing layout, left as it is."
    baseline = "a random layout" if plant.existing_layout is None else "keeping the existing layout"
    word = "Saves" if after <= before else "Costs an extra"
    change = f"{money(plant, round(abs(before - after), 6))} ({abs(1 - after / before):.1%})"
    text = f"{word} {change} against {baseline}, which costs {money(plant, before)}."
    if plant.existing_layout and (periods := payback(plant, plan.initial_cost, plan)):
        text += f"\nAt the mean saving, the moves pay back in {amount(periods)} periods."
    if after > before and plan.method == "auto" and rule_breaks(plant):
        text += " Unlike today's layout, it keeps the hall's rules."
    elif after > before and plan.method == "auto" and plan.wip_weight:
        text += " The extra buys less WIP; --wip-weight 0 minimises cost alone."
    return text


def overloads(plant: Plant, plan: Plan, simulated: bool = False) -> list[str]:
    """A fleet that is only assumed counts in a simulation, which has to have one."""
    lines = [
        f"Overloaded: {name} has work for {load:.0%} of its machine time in {period}."
        for name, (load, period) in overloaded(plant, plan.volumes).items()
    ]
    load = peak_fleet_load(plant, plan.layouts, plan.volumes) if has_queues(plant) else 0
    if load > 1 and (simulated or not plant.assumed_fleet):
        lines.append(
            f"Overloaded: transporters have work for {load:.0%} of their time at the peak."
        )
    if simulated and plant.assumed_fleet:
        lines.append("The plant states no transporters.speed, so the simulation assumes 1.")
    return lines


def rule_breaks(plant: Plant, layouts: Iterable[Layouts] = ()) -> list[str]:
    """Of the existing layout, and of any other among these. Only a hall's can have any."""
    today = [] if plant.existing_layout is None else [np.array(plant.existing_layout)]
    others = [own for own in layouts if not any(np.array_equal(own, old) for old in today)]
    lines = []
    for whose, group in ("The existing layout", today), ("This layout", others):
        faults = list(dict.fromkeys(fault for own in group for fault in broken_rules(plant, own)))
        lines += [f"{whose} breaks a rule: {fault}." for fault in faults[:MOST_FAULTS_SHOWN]]
        rest = len(faults) - MOST_FAULTS_SHOWN
        lines += [f"{whose} breaks {rest} more."] * (rest > 0)
    return lines


def remarks(plant: Plant, plan: Plan, simulated: bool = False) -> list[str]:
    lines = ["The search was interrupted; this is the best plan found by then."] * plan.interrupted
    could_move = not (plant.immovable and plant.existing_layout) and not all(
        d.fixed for d in plant.departments
    )
    if plan.method == "auto" and not plan.moves and could_move and plant.duplicates > 1:
        lines.append("Warning: the time ran out before the search began; allow more --seconds.")
    if plan.estimated_wip is not None:
        weight = (
            ""
            if plan.wip_weight is None
            else f", weighed at {money(plant, plan.wip_weight)} per load and period"
        )
        lines.append(f"Estimated WIP: {amount(plan.estimated_wip)} loads{weight}.")
    elif plan.method == "auto" and plant.products and not has_queues(plant):
        missing = "process times" if plant.period_length else "period_length"
        lines.append(f"No WIP term: the plant has no {missing}, so only cost was minimised.")
    return lines + overloads(plant, plan, simulated) + rule_breaks(plant, plan.layouts)


def summary(plant: Plant, plan: Plan) -> str:
    parts, names = plan.cost.parts(), PARTS | {"total": "Total cost"}
    lines = [plant.name] * bool(plant.name)
    lines += [
        f"{name:<14}{parts[part]:>18,.2f} {plant.units.currency}".rstrip()
        for part, name in names.items()
    ]
    lines += [*filter(None, [saving(plant, plan)]), *remarks(plant, plan)]
    count, label = machine_relocations(plant, plan.layouts), plant.floor.label
    lines.append(f"Machine relocations: {count}")
    for period, group in itertools.groupby(moves(plant, plan), lambda move: move.period):
        texts = [
            plant.duplicate_name(m.duplicate)
            + f" ({label(m.source)} -> {label(m.target)})" * (plan.layouts.ndim == 2)
            for m in group
        ]
        rest = len(texts) - MOST_MOVES_SHOWN
        more = [f"and {rest} more"] * (rest > 0)
        lines.append(
            f"  {period_names(plant, plan)[period]}: {', '.join(texts[:MOST_MOVES_SHOWN] + more)}"
        )
    return "\n".join(lines)
