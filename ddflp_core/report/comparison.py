"""The existing layout and some plans, side by side."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from ddflp_core.allocation.assessing import staying_put
from ddflp_core.arguments import check_pair
from ddflp_core.errors import InputError, located
from ddflp_core.intervals import student
from ddflp_core.model.cost import relocated
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import has_queues
from ddflp_core.report.overview import aligned
from ddflp_core.report.summary import amount, overloads, payback, unit
from ddflp_core.simulation.replications import replicate
from ddflp_core.simulation.rules import Rules

EXISTING = "existing"
SIMULATED = "wip", "flow_time", "simulated_cost"


def named_plans(
    plant: Plant, given: Iterable[Plan | Sequence[Plan] | Mapping[str, Plan]]
) -> dict[str, Plan]:
    """The existing layout first. Its flows follow the plans' rules, if those are all alike."""
    named: dict[str, Plan] = {}
    for entry in given:
        if not isinstance(entry, Mapping):
            plans: Any = entry if isinstance(entry, list | tuple) else [entry]
            entry = {f"plan {len(named) + k}": plan for k, plan in enumerate(plans, 1)}
        for name, plan in entry.items():
            if name in named or (name == EXISTING and plant.existing_layout is not None):
                raise InputError(f"two rows would be named {name!r}; rename one")
            with located(name):
                check_pair(plant, plan)
            named[str(name)] = plan
    if plant.existing_layout is None:
        if not named:
            raise InputError("the plant has no existing_layout, and no plan is given")
        return named
    rules = {(plan.capacity, plan.wip_weight) for plan in named.values()}
    today = staying_put(plant, *(rules.pop() if len(rules) == 1 else ("machines", None)))
    return {EXISTING: today} | named


def comparison(
    plant: Plant,
    plans: dict[str, Plan],
    replications: int,
    seed: int,
    rules: Rules,
    progress: Callable[[float], None] | None,
) -> pl.DataFrame:
    base = next(iter(plans.values())).cost
    rows: list[dict[str, Any]] = [
        {
            "name": name,
            "total_cost": plan.cost.total,
            "travel": plan.cost.full_travel + plan.cost.empty_travel,
            "relocation": plan.cost.relocation,
            "relocations": int(relocated(plant, plan.layouts).sum()),
            "saving": base.total - plan.cost.total,
            "payback_periods": payback(plant, base, plan) if plant.existing_layout else None,
        }
        for name, plan in plans.items()
    ]
    runs = []
    if plant.assumed_fleet and plant.period_length:  # no speed to go by, so trips take no time
        speed = 1e9 * (plant.floor.mean_distance or 1) / plant.period_length
        plant = replace(plant, transporters=replace(plant.transporters, speed=speed))
    for index, plan in enumerate(plans.values() if has_queues(plant) else ()):
        own = replicate(plant, plan, range(1, replications + 1), seed, "native", rules)
        own = own.rename({"total_cost": "simulated_cost"})
        runs.append(own.select(SIMULATED))
        for measure in SIMULATED:
            change, half = student((own[measure] - runs[0][measure]).to_numpy())
            rows[index][measure] = own[measure].mean()
            for suffix, value in ("", change), ("_low", change - half), ("_high", change + half):
                rows[index][f"{measure}_change{suffix}"] = value
        if progress:
            progress((index + 1) / len(plans))
    schema = dict.fromkeys(rows[0], pl.Float64) | {"name": pl.String, "relocations": pl.Int64}
    return pl.DataFrame(rows, schema=schema).fill_nan(None)


def comparison_text(plant: Plant, table: pl.DataFrame, live: bool) -> str:
    """A column for each plan, since there are more measures than plans."""
    money, rows = unit(plant.units.currency), table.to_dicts()
    lines = [["", *table["name"]]]
    for label, column in (
        (f"Total cost{money}", "total_cost"),
        ("  travel", "travel"),
        ("  relocation", "relocation"),
        (f"Saving{money}", "saving"),
        ("Payback (periods)", "payback_periods"),
    ):
        lines.append(
            [label, *("–" if row[column] is None else amount(row[column]) for row in rows)]
        )
    lines.append(["Relocations", *map(str, table["relocations"])])
    labels = "WIP (loads)", f"Flow time{unit(plant.units.time)}", f"Simulated cost{money}" * live
    for label, measure in zip(labels, SIMULATED, strict=True):
        if label and measure in table:
            lines.append([label, *("–" if v is None else amount(v) for v in table[measure])])
            lines.append(["  change", "", *(_change(row, measure) for row in rows[1:])])
    note = f"Changes are from {rows[0]['name']}, ± their 95% interval, on the same random numbers."
    note += "\nThe plant states no transporters.speed, so trips take no time." * plant.assumed_fleet
    if live:
        note += "\nGo by the simulated cost: the first rows are of the planned flows."
    return "\n".join(aligned(lines) + [note] * ("wip" in table))


def _change(row: dict[str, Any], measure: str) -> str:
    change, high = row[f"{measure}_change"], row[f"{measure}_change_high"]
    if change is None:
        return "–"
    if abs(change) < 1e-5 * row[measure]:
        return "0"
    return (
        "+" * (change > 0)
        + amount(change)
        + ("" if high is None else f" ± {amount(high - change)}")
    )


def overloads_by_plan(plant: Plant, plans: dict[str, Plan]) -> list[str]:
    """Return each warning of overload once, with the plans that it concerns unless that is all."""
    concerned: dict[str, list[str]] = {}
    for name, plan in plans.items():
        for line in overloads(plant, plan):
            concerned.setdefault(line, []).append(name)
    return [
        line if len(names) == len(plans) else f"{line} ({', '.join(names)})"
        for line, names in concerned.items()
    ]
