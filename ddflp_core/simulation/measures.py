"""The measures of a replication, defined once for both engines."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.simulation._tally import tally
from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace

IN_PLANT, WITH_TRANSPORTER, FULL, EMPTY, BUSY = range(5)  # the rows of `tally`'s times


class Observed(NamedTuple):
    """What is kept of a trace: sums for each period, without the first and the last phase."""

    time: Floats  # [row of `tally`, period]
    flow_time: Floats  # [product, period]: the sum over the loads that departed in it
    departed: Floats  # [product, period]
    length: Floats  # [period]
    transition: Floats  # [period]: the time from its last arrival to its closing departure
    mean_flow_time: float


def observe(scenario: Scenario, draws: Draws, trace: Trace) -> Observed:
    """Find when each period ended, and add up the trace between those times."""
    loads = scenario.cumulative_loads[:-1]
    departures = np.sort(trace.visits["finished"][trace.first[1:] - 1])
    closing_departure = np.where(loads > 0, departures[loads - 1], 0.0)
    ends = draws.earliest_end[:-1]
    if not scenario.by_calendar:
        ends = np.maximum.accumulate(np.maximum(closing_departure, ends))
    by_phase = tally(scenario, draws, trace, np.append(ends, np.inf))
    time, flow_time, departed = (sums[:, 1:-1] for sums in by_phase)
    transition = (closing_departure - draws.arrival[loads - 1])[1:]
    count = departed.sum()
    mean_flow_time = flow_time.sum() / count if count else np.nan
    return Observed(time, flow_time, departed, np.diff(ends), transition, mean_flow_time)


def measures(
    scenario: Scenario, observed: Sequence[Observed], relocation: float
) -> dict[str, Floats]:
    """Return each measure by replication: over all periods, then by period. NaN is unobserved.

    All replications are worked out at once, since each alone is mostly the cost of calling NumPy.
    """
    plant, fleet = scenario.plant, scenario.plant.transporters
    stacked = map(np.array, zip(*observed, strict=True))
    time, flow_time, departed, length, transition_time, mean_flow_time = stacked
    in_plant, with_transporter = time[:, IN_PLANT], time[:, WITH_TRANSPORTER]
    full, empty = time[:, FULL], time[:, EMPTY]
    busy = time[:, BUSY:].swapaxes(1, 2)  # [replication, period, duplicate]
    horizon = length.sum(axis=1)
    has_loads = np.diff(scenario.cumulative_loads[:-1]) > 0
    transition = 100 * transition_time / scenario.period_length
    firsts = plant.first_duplicate[:-1]
    full_travel = full.sum(axis=1) * fleet.speed * plant.cost_per_distance
    empty_travel = np.zeros(len(observed))
    if plant.empty_travel:
        empty_travel = empty.sum(axis=1) * fleet.speed * plant.cost_per_distance
    with np.errstate(invalid="ignore"):
        utilisation = 100 * busy / (length[:, :, None] * plant.machines)
        department_sum = np.add.reduceat(utilisation * scenario.present, firsts, axis=2)
        utilisation = np.where(scenario.present, utilisation, np.nan)
        duplicate_peak = np.fmax.reduce(utilisation, axis=1)
        department_peak = np.fmax.reduceat(duplicate_peak, firsts, axis=1)[
            :, plant.counts.any(axis=0)
        ]
        return {
            "wip": in_plant.sum(axis=1) / horizon,
            "transporter_wip": with_transporter.sum(axis=1) / horizon,
            "flow_time": mean_flow_time,
            "total_cost": full_travel + empty_travel + relocation,
            "full_travel": full_travel,
            "empty_travel": empty_travel,
            "relocation": np.full(len(horizon), relocation, float),
            "full_utilisation_pct": 100 * full.sum(axis=1) / (horizon * fleet.count),
            "empty_utilisation_pct": 100 * empty.sum(axis=1) / (horizon * fleet.count),
            "max_department_utilisation_pct": _row_means(department_peak),
            "transition_pct": _row_means(transition[:, has_loads]),
            "realised_period_length": _row_means(length[:, has_loads]),
            "period_wip": in_plant / length,
            "period_transporter_wip": with_transporter / length,
            "period_full_utilisation_pct": 100 * full / (length * fleet.count),
            "period_empty_utilisation_pct": 100 * empty / (length * fleet.count),
            "period_transition_pct": np.where(has_loads, transition, np.nan),
            "period_realised_length": length,
            "period_duplicate_utilisation_pct": utilisation,
            "period_department_utilisation_pct": department_sum / plant.counts,
            "period_product_flow_time": (flow_time / departed).swapaxes(1, 2),
            "period_product_departures": departed.swapaxes(1, 2),
        }


def _row_means(values: Floats) -> Floats:
    """Return each row's mean, summed in the same order however many rows there are."""
    return np.ascontiguousarray(values).mean(axis=1)
