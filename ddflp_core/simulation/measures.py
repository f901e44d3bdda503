"""The measures of a replication, defined once for both engines."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.simulation._tally import tally
from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace


class Observed(NamedTuple):
    """What is kept of a trace. Rows are by period, which are the middle phases."""

    time: Floats  # as from `tally`
    flow_time: Floats
    departed: Floats
    length: Floats
    overrun: Floats  # from the last arrival to the closing departure
    mean_flow_time: float


def observe(scenario: Scenario, draws: Draws, trace: Trace) -> Observed:
    closes = scenario.closes[:-1]
    departures = np.sort(trace.visits["finished"][trace.first[1:] - 1])
    cleared = np.where(closes > 0, departures[closes - 1], 0.0)
    ends = np.maximum.accumulate(
        np.maximum(cleared * (not scenario.by_calendar), draws.not_before[:-1])
    )
    time, flow_time, departed = (
        rows[:, 1:-1] for rows in tally(scenario, draws, trace, np.append(ends, np.inf))
    )
    overrun, count = (cleared - draws.arrival[closes - 1])[1:], departed.sum()
    mean = flow_time.sum() / count if count else np.nan
    return Observed(time, flow_time, departed, ends[1:] - ends[:-1], overrun, mean)


def measures(
    scenario: Scenario, observed: Sequence[Observed], relocation: float
) -> dict[str, Floats]:
    """By replication: measures over all periods, then the same by period. NaN if unobserved.

    All replications are worked out at once, since each alone is mostly the cost of calling NumPy.
    """
    plant, fleet = scenario.plant, scenario.plant.transporters
    time, flow_time, departed, length, overrun, mean_flow_time = map(
        np.array, zip(*observed, strict=True)
    )
    in_plant, with_transporter, full, empty = time[:, :4].swapaxes(0, 1)
    busy, window = time[:, 4:].swapaxes(1, 2), length.sum(axis=1)
    has_loads = np.diff(scenario.closes[:-1]) > 0
    transition = 100 * overrun / scenario.period_length
    firsts = plant.first_duplicate[:-1]
    full_travel = full.sum(axis=1) * fleet.speed * plant.cost_per_distance
    empty_travel = empty.sum(axis=1) * fleet.speed * plant.cost_per_distance * plant.empty_travel

    def mean(values: Floats) -> Floats:
        return np.ascontiguousarray(values).mean(axis=1)  # so each row is summed as if alone

    with np.errstate(invalid="ignore"):
        utilisation = 100 * busy / (length[:, :, None] * plant.machines)
        highest = np.maximum.reduceat(np.fmax.reduce(utilisation, axis=1), firsts, axis=1)
        return {
            "wip": in_plant.sum(axis=1) / window,
            "transporter_wip": with_transporter.sum(axis=1) / window,
            "flow_time": mean_flow_time,
            "total_cost": full_travel + empty_travel + relocation,
            "full_travel": full_travel,
            "empty_travel": empty_travel,
            "relocation": np.full(len(window), relocation, float),
            "full_utilisation_pct": 100 * full.sum(axis=1) / (window * fleet.count),
            "empty_utilisation_pct": 100 * empty.sum(axis=1) / (window * fleet.count),
            "max_department_utilisation_pct": mean(highest),
            "transition_pct": mean(transition[:, has_loads]),
            "realised_period_length": mean(length[:, has_loads]),
            "period_wip": in_plant / length,
            "period_transporter_wip": with_transporter / length,
            "period_full_utilisation_pct": 100 * full / (length * fleet.count),
            "period_empty_utilisation_pct": 100 * empty / (length * fleet.count),
            "period_transition_pct": np.where(has_loads, transition, np.nan),
            "period_realised_length": length,
            "period_duplicate_utilisation_pct": utilisation,
            "period_department_utilisation_pct": np.add.reduceat(utilisation, firsts, axis=2)
            / (plant.first_duplicate[1:] - firsts),
            "period_product_flow_time": (flow_time / departed).swapaxes(1, 2),
            "period_product_departures": departed.swapaxes(1, 2),
        }
