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
from ddflp_core.report.words import amount

Estimate = tuple[float, float]  # a mean, and the half-width of its interval
FLEET = "Transporters"  # its name among the stations
OVERALL = {
    "wip": "WIP (loads)",
    "flow_time": "Flow time",
    "total_cost": "Simulated total cost",
    "full_utilisation_pct": "Transporter, full (%)",
    "empty_utilisation_pct": "Transporter, empty (%)",
}


class Station(NamedTuple):
    """A duplicate or the fleet, with its utilisation in percent. `period` is that of its peak."""

    name: str
    mean: Estimate
    period: str
    peak: Estimate
    by_period: list[Estimate]


@dataclass(frozen=True)
class Congestion:
    """The estimates that the page and the commands show."""

    replications: int
    overall: dict[str, Estimate]  # by label
    wip: list[Estimate]  # by period
    period_flow_time: list[Estimate]
    flow_time: dict[str, Estimate]  # by product
    utilisation: list[Station]  # the busiest first


def by_period(runs: pl.DataFrame, name: str, *shape: int) -> np.ndarray:
    """Return a column of lists as an array, if each replication's has the given shape."""
    values = np.array(runs[name].to_list() if name in runs else [], dtype=float)
    if values.shape[1:] != shape:
        raise InputError(f"the runs are not of this plant: {name} is missing or has another size")
    return values


def congestion(plant: Plant, runs: pl.DataFrame) -> Congestion:
    """Return the means and intervals of the plant's runs."""
    periods, products = plant.periods, len(plant.products)
    stations = _stations(plant, runs)
    time = by_period(runs, "period_product_flow_time", periods, products)
    departed = by_period(runs, "period_product_departures", periods, products)
    with np.errstate(invalid="ignore"):
        flow_time = np.nansum(time * departed, axis=1) / departed.sum(axis=1)
        period_flow_time = np.nansum(time * departed, axis=2) / departed.sum(axis=2)
    names = [product.name for product in plant.products]
    return Congestion(
        replications=len(runs),
        overall={label: student(runs[name].to_numpy()) for name, label in OVERALL.items()},
        wip=_estimates(by_period(runs, "period_wip", periods)),
        period_flow_time=_estimates(period_flow_time),
        flow_time=dict(zip(names, _estimates(flow_time), strict=True)),
        utilisation=sorted(stations, key=lambda station: -station.peak[0]),
    )


def _estimates(values: np.ndarray) -> list[Estimate]:
    """Return an estimate for each column of values by [replication, column]."""
    return [student(column) for column in values.T]


def _stations(plant: Plant, runs: pl.DataFrame) -> list[Station]:
    """Return the utilisation of each duplicate, and then of the fleet."""
    periods = plant.periods
    length = by_period(runs, "period_realised_length", periods)
    busy = by_period(runs, "period_duplicate_utilisation_pct", periods, plant.duplicates)
    full = by_period(runs, "period_full_utilisation_pct", periods)
    empty = by_period(runs, "period_empty_utilisation_pct", periods)
    names = [*map(plant.duplicate_name, range(plant.duplicates)), FLEET]
    stations = []
    for name, utilisation in zip(names, [*np.moveaxis(busy, 2, 0), full + empty], strict=True):
        observed = (length * ~np.isnan(utilisation)).sum(axis=1)  # while it is present
        if not observed.any():
            continue
        peak = int(np.nan_to_num(utilisation).mean(axis=0).argmax())
        mean = student(np.nansum(utilisation * length, axis=1) / observed)
        estimates = _estimates(utilisation)
        stations.append(Station(name, mean, plant.period_name(peak), estimates[peak], estimates))
    return stations


def bottleneck(plant: Plant, plan: Plan, measured: Congestion) -> tuple[str, str]:
    """Return the name of what limits throughput, and why.

    All overloaded stations are always busy, so among them the planned work decides.
    """
    work = {name: share for name, (share, _) in overloaded(plant, plan.volumes).items()}
    work[FLEET] = peak_fleet_load(plant, plan.layouts, plan.volumes)
    name = max(work, key=work.__getitem__)
    if work[name] > 1:
        return name, f"with work for {work[name]:.0%} of its time at the peak"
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
