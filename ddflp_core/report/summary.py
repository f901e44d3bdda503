"""A plan in a few lines of text."""

import itertools
import math

from ddflp_core.model.capacity import overloaded
from ddflp_core.model.cost import machine_relocations
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import has_queues
from ddflp_core.report.moves import moves, period_names

PARTS = {"full_travel": "Full travel", "empty_travel": "Empty travel", "relocation": "Relocation"}
MOST_MOVES_SHOWN = 5


def amount(value: float) -> str:
    """At least three significant digits, and never an exponent."""
    if math.isnan(value):
        return "–"
    decimals = 0 if value == 0 else min(8, max(0, 2 - math.floor(math.log10(abs(value)))))
    return f"{value:,.{decimals}f}"


def saving(plant: Plant, plan: Plan) -> str:
    if not (plan.initial_cost and plan.initial_cost.total):
        return ""
    before, after = plan.initial_cost.total, plan.cost.total
    baseline = "a random layout" if plant.existing_layout is None else "keeping the existing layout"
    word = "Saves" if after <= before else "Costs an extra"
    change = f"{amount(round(abs(before - after), 6))} ({abs(1 - after / before):.1%})"
    return f"{word} {change} against {baseline}, which costs {amount(before)}."


def remarks(plant: Plant, plan: Plan) -> list[str]:
    lines = ["The search was interrupted; this is the best plan found by then."] * plan.interrupted
    if plan.estimated_wip is not None and plan.wip_weight is not None:
        weight = f"weighed at {amount(plan.wip_weight)} per load and period"
        lines.append(f"Estimated WIP: {amount(plan.estimated_wip)} loads, {weight}.")
    elif plan.method == "auto" and plant.products and not has_queues(plant):
        missing = "process times" if plant.period_length else "period_length"
        lines.append(f"No WIP term: the plant has no {missing}, so only cost was minimised.")
    for name, load in overloaded(plant).items():
        lines.append(f"Overloaded: {name} has work for {load:.0%} of its machine time at the peak.")
    return lines


def summary(plant: Plant, plan: Plan) -> str:
    parts, names = plan.cost.parts(), PARTS | {"total": "Total cost"}
    lines = [f"{name:<14}{parts[part]:>18,.2f}" for part, name in names.items()]
    lines += [*filter(None, [saving(plant, plan)]), *remarks(plant, plan)]
    count, label = machine_relocations(plant, plan.layouts), plant.floor.label
    lines.append(f"Machine relocations: {count}")
    for period, group in itertools.groupby(moves(plant, plan), lambda move: move.period):
        texts = [
            f"{plant.duplicate_name(m.duplicate)} ({label(m.source)} -> {label(m.target)})"
            for m in group
        ]
        rest = len(texts) - MOST_MOVES_SHOWN
        more = [f"and {rest} more"] * (rest > 0)
        lines.append(
            f"  {period_names(plant, plan)[period]}: {', '.join(texts[:MOST_MOVES_SHOWN] + more)}"
        )
    return "\n".join(lines)
