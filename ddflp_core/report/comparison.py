"""The existing layout and some plans, side by side."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from ddflp_core.arguments import check_pair
from ddflp_core.errors import InputError, located
from ddflp_core.intervals import student
from ddflp_core.model.cost import relocated
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import has_queues
from ddflp_core.report.business_case import NO_ROOM, Ledger, ledger, payback, weight_warning
from ddflp_core.report.overview import aligned
from ddflp_core.report.summary import idleness, overloads
from ddflp_core.report.words import amount, unit
from ddflp_core.search.staying import baseline_for
from ddflp_core.simulation.replications import replicate
from ddflp_core.simulation.rules import Rules
from ddflp_core.transfer import TRANSFERRED, transferred

EXISTING = "existing"
SIMULATED = "wip", "flow_time", "simulated_cost"
INSTANT = 1e9  # mean trips per period, for a fleet whose trips are to take no time
LEAST_CHANGE = 1e-5  # as a share of the measure; a smaller one is printed as 0


def named_plans(
    plant: Plant,
    given: Iterable[Plan | Sequence[Plan] | Mapping[str, Plan]],
    note: Callable[[str], None],
) -> dict[str, Plan]:
    """Return the rows to compare by name, with staying put first."""
    named: dict[str, Plan] = {}
    for entry in given:
        if not isinstance(entry, Mapping):
            plans: Any = entry if isinstance(entry, list | tuple) else [entry]
            entry = {f"plan {len(named) + k}": plan for k, plan in enumerate(plans, 1)}
        for name, plan in entry.items():
            if name in named or (name == EXISTING and plant.existing_layout is not None):
                raise InputError(f"two rows would be named {name!r}; rename one")
            named[str(name)] = transferred(plan, plant, name, note)
            with located(name):
                check_pair(plant, named[str(name)])
    if baseline := baseline_for(plant, list(named.values())):
        return {EXISTING: baseline} | named
    if not named:
        lack = "no room to stay put" if plant.existing_layout else "no existing_layout"
        raise InputError(f"the plant has {lack}, and no plan is given")
    return named


def comparison(
    plant: Plant,
    plans: dict[str, Plan],
    replications: int,
    seed: int,
    rules: Rules,
    progress: Callable[[float], None] | None,
) -> pl.DataFrame:
    """Return a row for each plan, with its costs and, if it can be simulated, its congestion."""
    ledgers = {name: ledger(plant, plan) for name, plan in plans.items()}
    base, has_baseline = (
        next(iter(ledgers.values())),
        bool(plant.existing_layout) and EXISTING in plans,
    )
    rows = [
        {"name": name} | _costs(plant, plan, base, ledgers[name], has_baseline)
        for name, plan in plans.items()
    ]
    if has_queues(plant):
        simulated, runs = _without_assumed_speed(plant), []
        for row, plan in zip(rows, plans.values(), strict=True):
            table = replicate(
                simulated.with_aisles(plan.aisles),
                plan,
                range(1, replications + 1),
                seed,
                "native",
                rules,
            )
            runs.append(table.rename({"total_cost": "simulated_cost"}).select(SIMULATED))
            row |= _paired_measures(runs[-1], runs[0])
            if progress:
                progress(len(runs) / len(plans))
    schema = dict.fromkeys(rows[0], pl.Float64) | {"name": pl.String, "relocations": pl.Int64}
    return pl.DataFrame(rows, schema=schema).fill_nan(None)


def _costs(
    plant: Plant, plan: Plan, base: Ledger, own: Ledger, has_baseline: bool
) -> dict[str, Any]:
    """Return a row's costs, and its saving in money against the first row."""
    saving = (base.travel + base.relocation - (own.travel + own.relocation)).sum()
    row = {
        "total_cost": plan.cost.total,
        "travel": plan.cost.travel,
        "relocation": plan.cost.relocation,
        "relocations": int(relocated(plant, plan.layouts).sum()),
        "saving": saving,
        "payback_periods": payback(base, own) if has_baseline else None,
    }
    if base.holding is not None and own.holding is not None:
        row["holding"] = own.holding.sum()
        row["saving_with_holding"] = saving + (base.holding - own.holding).sum()
        row["payback_periods_with_holding"] = payback(base, own, True) if has_baseline else None
    return row | ({"closeness": plan.cost.closeness} if plant.ratings else {})


def _without_assumed_speed(plant: Plant) -> Plant:
    """Return the plant, with trips that take no time if it states no speed to go by."""
    if not (plant.assumed_fleet and plant.period_length):
        return plant
    speed = INSTANT * (plant.floor.mean_distance or 1) / plant.period_length
    return replace(plant, transporters=replace(plant.transporters, speed=speed))


def _paired_measures(runs: pl.DataFrame, first_runs: pl.DataFrame) -> dict[str, Any]:
    """Return each measure's mean, and its change from the first row with a 95% interval."""
    columns: dict[str, Any] = {}
    for measure in SIMULATED:
        change, half = student((runs[measure] - first_runs[measure]).to_numpy())
        columns[measure] = runs[measure].mean()
        columns[f"{measure}_change"] = change
        columns[f"{measure}_change_low"] = change - half
        columns[f"{measure}_change_high"] = change + half
    return columns


def comparison_text(plant: Plant, table: pl.DataFrame, by_queues: bool) -> str:
    """Return the table as text, with a column for each plan, since there are more measures."""
    currency, (first, *others) = unit(plant.units.currency), table.to_dicts()
    costs = {
        "total_cost": "Total cost" if plant.ratings else f"Total cost{currency}",
        "travel": "  travel" + currency * bool(plant.ratings),
        "relocation": "  relocation" + currency * bool(plant.ratings),
        "closeness": "  closeness (points)",
        "saving": f"Saving{currency}",
        "payback_periods": "Payback (periods)",
        "holding": f"Holding{currency}",
        "saving_with_holding": "  saving with it",
        "payback_periods_with_holding": "  payback with it",
    }
    lines = [["", *table["name"]]]
    has_baseline = table["payback_periods"][0] is not None
    for column, label in costs.items():
        if column in table:
            missing = (
                f"over {plant.periods}" if has_baseline and column.startswith("payback") else "–"
            )
            lines.append([label, *(_amount(value, missing) for value in table[column])])
    lines.append(["Relocations", *map(str, table["relocations"])])
    if "wip" not in table:
        return "\n".join(aligned(lines))
    simulated = {"wip": "WIP (loads)", "flow_time": f"Flow time{unit(plant.units.time)}"}
    if by_queues:
        simulated["simulated_cost"] = f"Simulated cost{currency}"
    for measure, label in simulated.items():
        lines.append([label, *map(_amount, table[measure])])
        if others:
            lines.append(["  change", "", *(_change(row, measure) for row in others)])
    changes = f"Changes are from {first['name']}, ± their 95% interval, on the same random numbers."
    notes = [changes] if others else []
    if plant.assumed_fleet:
        notes.append("The plant states no transporters.speed, so trips take no time.")
    if by_queues:
        notes.append("Go by the simulated cost: the first rows are of the planned flows.")
        notes += lost_savings(table)
    return "\n".join(aligned(lines) + notes)


def lost_savings(table: pl.DataFrame) -> list[str]:
    """Return a warning for each plan that saves by its flows, but costs more as simulated."""
    lost = table.filter(pl.col("saving") > 0, pl.col("simulated_cost_change_low") > 0)
    return [
        f"Warning: under this routing {name} saves nothing, but costs {amount(change)} more. "
        "A lower --wait-cost keeps loads nearer to the plan's ways."
        for name, change in lost["name", "simulated_cost_change"].rows()
    ]


def _amount(value: float | None, missing: str = "–") -> str:
    return missing if value is None else amount(value)


def _change(row: dict[str, Any], measure: str) -> str:
    """Return a measure's change with its sign and, if it has one, its half-width."""
    change, high = row[f"{measure}_change"], row[f"{measure}_change_high"]
    if change is None:
        return "–"
    if abs(change) < LEAST_CHANGE * row[measure]:
        return "0"
    signed = f"+{amount(change)}" if change > 0 else amount(change)
    return signed if high is None else f"{signed} ± {amount(high - change)}"


def overloads_by_plan(plant: Plant, plans: dict[str, Plan], by_queues: bool = False) -> list[str]:
    """Return each line on overload or idleness once, with its plans unless that is all.

    Loads that go by the queues also use the duplicates that the plan leaves idle.
    """
    concerned: dict[str, list[str]] = {}
    for name, plan in plans.items():
        idle = [] if by_queues else idleness(plant, plan)
        for line in overloads(plant.with_aisles(plan.aisles), plan) + idle:
            concerned.setdefault(line, []).append(name)
    return [
        line if len(names) == len(plans) else f"{line} ({', '.join(names)})"
        for line, names in concerned.items()
    ]


def caveats(plant: Plant, rows: dict[str, Plan]) -> list[str]:
    """Return what to know before the rows' savings are believed."""
    lines = [f"The plan {name!r} {TRANSFERRED}." for name in rows if rows[name].is_transferred]
    if not plant.existing_layout:
        return lines
    if EXISTING not in rows:
        return [*lines, f"Savings are against {next(iter(rows))}, since {NO_ROOM}."]
    if len({plan.wip_weight for plan in rows.values()} - {None}) > 1:
        lines.append(
            "The rows weigh WIP differently, so their flows alone make their travel differ."
        )
    for name, plan in rows.items():
        lines += [f"{line} ({name})" for line in weight_warning(plant, plan, rows[EXISTING])]
    return lines
