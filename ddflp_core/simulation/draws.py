"""All the randomness of a replication, drawn before it starts."""

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.randomness import derive_seed, stream
from ddflp_core.simulation._tally import pick
from ddflp_core.simulation.scenario import Scenario

LEAST_VARIABILITY = 1e-9  # below it, a process time is constant


@dataclass(frozen=True, eq=False)
class Draws:
    """The random numbers of one replication. Loads are numbered in order of arrival."""

    arrival: Floats  # [load]: the time at which it enters the plant
    product: Ints  # [load]
    time_factor: Floats  # [load, step]: its process time, as a multiple of the mean
    choice: Floats  # [load, step]: uniform, picks the duplicate
    earliest_end: Floats  # [phase]: the earliest time at which it ends
    routing_seed: int = 0  # for a routing rule of the user's own


def draw(scenario: Scenario, seed: int, replication: int) -> Draws:
    """Return the draws of one replication.

    They do not depend on the plan, so plans are compared on common random numbers.
    """
    rng = stream(seed, "replication", replication)
    loads, steps = len(scenario.phase_of), scenario.process_time.shape[1]
    gaps = rng.standard_exponential(loads) * scenario.mean_gap
    product = pick(scenario.mix, scenario.phase_of, rng.random(loads))
    time_factor = rng.standard_exponential((loads, steps))
    choice = rng.random((loads, steps))
    # What only some plants need is drawn last, so that it changes none of the numbers above.
    last_gaps = rng.standard_exponential(len(scenario.cumulative_loads))
    if scenario.by_calendar:
        arrival, earliest_end = _by_calendar(scenario, gaps, last_gaps)
    else:
        arrival, earliest_end = _by_departures(scenario, gaps)
    for step in scenario.non_exponential_steps:
        _apply_variability(time_factor[:, step], scenario.variability[product, step], rng)
    return Draws(
        arrival,
        product,
        time_factor,
        choice,
        earliest_end,
        derive_seed(seed, "routing", replication),
    )


def _by_departures(scenario: Scenario, gaps: Floats) -> tuple[Floats, Floats]:
    """Return the arrival times and each phase's earliest end, under the departures clock.

    A phase without loads still lasts one period length, which delays all later arrivals.
    """
    arrival, earliest_end = np.cumsum(gaps), np.zeros(len(scenario.cumulative_loads))
    for phase in scenario.empty_phases:
        before = scenario.cumulative_loads[phase]
        began = max(arrival[before - 1] if before else 0.0, earliest_end.max())
        earliest_end[phase] = began + scenario.period_length
        arrival[before:] += scenario.period_length
    return arrival, earliest_end


def _by_calendar(scenario: Scenario, gaps: Floats, last_gaps: Floats) -> tuple[Floats, Floats]:
    """Return the arrival times and each phase's end, under the calendar clock.

    A phase's gaps, with one more from its last arrival to its end, are scaled to fill it. That
    gives a Poisson stream with just the phase's number of loads.
    """
    length, arrivals = scenario.period_length, []
    for phase, phase_gaps in enumerate(np.split(gaps, scenario.cumulative_loads[:-1])):
        if len(phase_gaps):
            running = np.cumsum(phase_gaps)
            span = running[-1] + last_gaps[phase] * length / len(phase_gaps)
            arrivals.append(length * (phase + running / span))
    return np.concatenate(arrivals), length * np.arange(1.0, len(last_gaps) + 1)


def _apply_variability(time_factor: Floats, variability: Floats, rng: np.random.Generator) -> None:
    """Redraw the factors whose variability is not 1, from a gamma distribution with mean 1."""
    constant = variability < LEAST_VARIABILITY
    gamma = ~constant & (variability != 1)
    scale = variability[gamma] * variability[gamma]
    time_factor[constant] = 1
    time_factor[gamma] = rng.standard_gamma(1 / scale) * scale
