"""What replications say about a plan: each measure as a mean with its 95% half-width."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from ddflp_core.errors import InputError
from ddflp_core.intervals import student
from ddflp_core.model.capacity import overloaded
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.queueing import peak_fleet_load
from ddflp_core.report.summary import amount

Estimate = tuple[float, float]
OVERALL = {
    "wip": "WIP (loads)",
    "flow_time": "Flow time",
    "total_cost": "Simulated total cost",
    "full_utilisation_pct": "Transporter, full (%)",
    "empty_utilisation_pct": "Transporter, empty (%)",
}


class Station(NamedTuple):
    """Its utilisation in percent: overall, and in its busiest period."""

    name: str
    mean: Estimate
    period: str
    peak: Estimate
    by_period: list[Estimate]


@dataclass(frozen=True)
class Congestion:
    replications: int
    overall: dict[str, Estimate]
    wip: list[Estimate]
    period_flow_time: list[Estimate]
    flow_time: dict[str, Estimate]
    utilisation: list[Station]  # the busiest first


def by_period(runs: pl.DataFrame, name: str, *shape: int) -> np.ndarray:
    values = np.array(runs[name].to_list() if name in runs else [], dtype=float)
    if values.shape[1:] != shape:
        raise InputError(f"the runs are not of this plant: {name} is missing or has another size")
    return values


def congestion(plant: Plant, runs: pl.DataFrame) -> Congestion:
    periods, products = plant.periods, len(plant.products)
    length = by_period(runs, "period_realised_length", periods)
    busy = by_period(runs, "period_duplicate_utilisation_pct", periods, plant.duplicates)
    fleet = sum(by_period(runs, f"period_{k}_utilisation_pct", periods) for k in ("full", "empty"))
    time = by_period(runs, "period_product_flow_time", periods, products)
    departed = by_period(runs, "period_product_departures", periods, products)
    names = [*map(plant.duplicate_name, range(plant.duplicates)), "Transporters"]
    stations = []
    for name, use in zip(names, np.dstack([busy, fleet]).transpose(2, 0, 1), strict=True):
        peak = int(np.nan_to_num(use).mean(axis=0).argmax())
        mean = np.nansum(use * length, axis=1) / length.sum(axis=1)
        stations.append(
            Station(
                name,
                student(mean),
                plant.period_name(peak),
                student(use[:, peak]),
                list(map(student, use.T)),
            )
        )
    with np.errstate(invalid="ignore"):
        flow_time = np.nansum(time * departed, axis=1) / departed.sum(axis=1)
        period_flow_time = np.nansum(time * departed, axis=2) / departed.sum(axis=2)
    return Congestion(
        len(runs),
        {label: student(runs[name].to_numpy()) for name, label in OVERALL.items()},
        [student(wip) for wip in by_period(runs, "period_wip", periods).T],
        list(map(student, period_flow_time.T)),
        {p.name: student(times) for p, times in zip(plant.products, flow_time.T, strict=True)},
        sorted(stations, key=lambda station: -station.peak[0]),
    )


def bottleneck(plant: Plant, plan: Plan, measured: Congestion) -> tuple[str, str]:
    """What limits throughput, and why. Every overloaded station is busy, so the load decides."""
    loads = {name: load for name, (load, _) in overloaded(plant, plan.volumes).items()}
    loads["Transporters"] = peak_fleet_load(plant, plan.layouts, plan.volumes)
    name = max(loads, key=loads.__getitem__)
    if loads[name] > 1:
        return name, f"with work for {loads[name]:.0%} of its time at the peak"
    busiest = measured.utilisation[0]
    return busiest.name, f"busy {busiest.peak[0]:.0f}% of the time in {busiest.period}"


def congestion_text(plant: Plant, plan: Plan, runs: pl.DataFrame) -> str:
    """Return the overall measures with their intervals, and the bottleneck, as lines of text."""
    measured = congestion(plant, runs)
    units = {OVERALL["flow_time"]: plant.units.time, OVERALL["total_cost"]: plant.units.currency}
    lines = []
    for label, (mean, half) in measured.overall.items():
        interval = f" ± {amount(half)}" if len(runs) > 1 else ""
        lines.append(f"{label:<24}{amount(mean):>12}{interval} {units.get(label, '')}".rstrip())
    name, reason = bottleneck(plant, plan, measured)
    lines.append(f"Bottleneck: {name}, {reason}.")
    return "\n".join(lines)
