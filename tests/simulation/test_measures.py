"""Each measure against its definition in docs/model.md, applied to a trace one visit at a time."""

from dataclasses import replace

import numpy as np
import pytest
from support import random_routes

import ddflp_core as ddflp
from ddflp_core.report.congestion import congestion
from ddflp_core.simulation.draws import draw
from ddflp_core.simulation.replications import load_engine
from ddflp_core.simulation.rules import Rules
from ddflp_core.simulation.scenario import Scenario

DEMAND = [(12, 30, 5), (9, 4, 20), (3, 8, 6)]  # by product and period
LOADS = np.cumsum([24, 24, 42, 31])  # up to the end of the warm-up, and of each period
LENGTH = 300.0


def simulated(seed, clock):
    """Return a plant, its plan, one replication's row, and that replication's loads."""
    plant = random_routes(seed, period_length=LENGTH, cost_per_distance=3.0)
    products = (replace(p, demand=d) for p, d in zip(plant.products, DEMAND, strict=True))
    plant = replace(plant, products=tuple(products))
    plan = ddflp.solve(plant, "sa", moves=100, flow_solver="highs")
    runs = ddflp.simulate(plant, plan, replications=1, seed=seed, engine="native", clock=clock)
    scenario = Scenario.build(plant, plan, Rules(clock=clock))
    draws = draw(scenario, seed, 1)
    trace = load_engine("native")(scenario, draws)
    visits = np.split(trace.visits, trace.first[1:-1])
    return plant, plan, runs, list(zip(draws.arrival, draws.product, visits, strict=True))


def period_sums(plant, loads, begin, end):
    """Return the times, flow times and departures between two moments."""

    def overlap(start, stop):
        return max(0.0, min(stop, end) - max(start, begin))

    sums = dict.fromkeys(["wip", "carried", "full", "empty"], 0.0)
    sums["busy"] = np.zeros(plant.duplicates)
    sums["flow"], sums["departed"] = np.zeros((2, len(plant.products)))
    for arrival, product, visits in loads:
        departure = visits[-1]["finished"]
        sums["wip"] += overlap(arrival, departure)
        if begin < departure <= end:
            sums["flow"][product] += departure - arrival
            sums["departed"][product] += 1
        for step, visit in enumerate(visits):
            sums["busy"][visit["duplicate"]] += overlap(visit["started"], visit["finished"])
            if step:
                sums["carried"] += overlap(visits[step - 1]["finished"], visit["delivered"])
                sums["empty"] += overlap(visit["dispatched"], visit["picked_up"])
                sums["full"] += overlap(visit["picked_up"], visit["delivered"])
    return sums


def naive_measures(plant, plan, loads, clock):
    closing = np.sort([visits[-1]["finished"] for _, _, visits in loads])[LOADS - 1]
    ends = closing if clock == "departures" else LENGTH * np.arange(1, 5)
    periods = [period_sums(plant, loads, ends[k], ends[k + 1]) for k in range(3)]
    sums = {name: np.array([period[name] for period in periods]) for name in periods[0]}
    length, fleet = np.diff(ends), plant.transporters
    last_arrivals = np.array([loads[count - 1][0] for count in LOADS])
    transition = 100 * (closing - last_arrivals)[1:] / LENGTH
    busy = 100 * sums["busy"] / plant.machines / length[:, None]
    departments = [busy[:, plant.duplicates_of(k)] for k in range(len(plant.departments))]
    full, empty = (sums[leg].sum() * fleet.speed * 3 for leg in ("full", "empty"))
    rates = {
        "wip": sums["wip"] / length,
        "transporter_wip": sums["carried"] / length,
        "full_utilisation_pct": 100 * sums["full"] / length / fleet.count,
        "empty_utilisation_pct": 100 * sums["empty"] / length / fleet.count,
    }
    with np.errstate(invalid="ignore"):
        flow_times = sums["flow"] / sums["departed"]
    return {
        **{name: np.average(rate, weights=length) for name, rate in rates.items()},
        **{f"period_{name}": rate for name, rate in rates.items()},
        "flow_time": sums["flow"].sum() / sums["departed"].sum(),
        "full_travel": full,
        "empty_travel": empty,
        "relocation": plan.cost.relocation,
        "total_cost": full + empty + plan.cost.relocation,
        "max_department_utilisation_pct": np.mean([block.max() for block in departments]),
        "transition_pct": transition.mean(),
        "realised_period_length": length.mean(),
        "period_transition_pct": transition,
        "period_realised_length": length,
        "period_duplicate_utilisation_pct": busy,
        "period_department_utilisation_pct": np.array([d.mean(axis=1) for d in departments]).T,
        "period_product_flow_time": flow_times,
        "period_product_departures": sums["departed"],
    }


@pytest.mark.parametrize("clock", ["departures", "calendar"])
@pytest.mark.parametrize("seed", range(4))
def test_every_measure_follows_its_definition(seed, clock):
    plant, plan, runs, loads = simulated(seed, clock)
    expected = naive_measures(plant, plan, loads, clock)
    (row,) = runs.drop("replication", "plant_id", "plan_id").to_dicts()
    assert row.keys() == expected.keys()
    for name, value in row.items():
        np.testing.assert_allclose(np.array(value, float), expected[name], 1e-9, err_msg=name)


def test_a_stations_mean_utilisation_is_over_all_the_measured_time():
    plant, _, runs, loads = simulated(1, "departures")
    departures = np.sort([visits[-1]["finished"] for _, _, visits in loads])
    begin, end = departures[LOADS[[0, -1]] - 1]
    busy = period_sums(plant, loads, begin, end)["busy"] / plant.machines / (end - begin)
    means = {station.name: station.mean[0] for station in congestion(plant, runs).utilisation}
    names = map(plant.duplicate_name, range(plant.duplicates))
    assert [means[name] for name in names] == pytest.approx(100 * busy)
