"""The measures of a replication, defined once for both engines."""

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.simulation._tally import tally
from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace

Measures = dict[str, float | Floats]


def measure(scenario: Scenario, draws: Draws, trace: Trace, relocation: float) -> Measures:
    """Measures over the middle phases, then the same by period. NaN where nothing was observed."""
    plant, closes = scenario.plant, scenario.closes[:-1]
    departures = np.sort(trace.visits["finished"][trace.first[1:] - 1])
    cleared = np.where(closes > 0, departures[closes - 1], 0.0)
    ends = np.maximum.accumulate(
        np.maximum(cleared * (not scenario.by_calendar), draws.not_before[:-1])
    )
    time, flow_time, departed = (
        rows[:, 1:-1] for rows in tally(scenario, draws, trace, np.append(ends, np.inf))
    )
    (in_plant, with_transporter, full, empty), busy = time[:4], time[4:].T
    length, has_loads = ends[1:] - ends[:-1], closes[1:] > closes[:-1]
    window, fleet = length.sum(), plant.transporters
    transition = 100 * (cleared - draws.arrival[closes - 1])[1:] / scenario.period_length
    firsts = plant.first_duplicate[:-1]
    full_travel = full.sum() * fleet.speed * plant.cost_per_distance
    empty_travel = empty.sum() * fleet.speed * plant.cost_per_distance * plant.empty_travel
    with np.errstate(invalid="ignore"):
        utilisation = 100 * busy / (length[:, None] * plant.machines)
        highest = np.maximum.reduceat(np.fmax.reduce(utilisation, axis=0), firsts)
        return {
            "wip": in_plant.sum() / window,
            "transporter_wip": with_transporter.sum() / window,
            "flow_time": flow_time.sum() / departed.sum(),
            "total_cost": full_travel + empty_travel + relocation,
            "full_travel": full_travel,
            "empty_travel": empty_travel,
            "relocation": relocation,
            "full_utilisation_pct": 100 * full.sum() / (window * fleet.count),
            "empty_utilisation_pct": 100 * empty.sum() / (window * fleet.count),
            "max_department_utilisation_pct": highest.mean(),
            "transition_pct": transition[has_loads].mean(),
            "realised_period_length": length[has_loads].mean(),
            "period_wip": in_plant / length,
            "period_transporter_wip": with_transporter / length,
            "period_full_utilisation_pct": 100 * full / (length * fleet.count),
            "period_empty_utilisation_pct": 100 * empty / (length * fleet.count),
            "period_transition_pct": np.where(has_loads, transition, np.nan),
            "period_realised_length": length,
            "period_duplicate_utilisation_pct": utilisation,
            "period_department_utilisation_pct": np.add.reduceat(utilisation, firsts, axis=1)
            / (plant.first_duplicate[1:] - firsts),
            "period_product_flow_time": (flow_time / departed).T,
            "period_product_departures": departed.T,
        }
