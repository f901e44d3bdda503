"""All the randomness of a replication, drawn before it starts."""

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.randomness import stream
from ddflp_core.simulation._tally import pick
from ddflp_core.simulation.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Draws:
    arrival: Floats  # [load]
    product: Ints  # [load]
    effort: Floats  # [load, step]: multiples of the mean process time
    choice: Floats  # [load, step]: uniform, picks the duplicate
    not_before: Floats  # [phase]: the earliest time at which it ends


def draw(scenario: Scenario, seed: int, replication: int) -> Draws:
    """The numbers do not depend on the plan, so plans are compared on common random numbers."""
    rng = stream(seed, "replication", replication)
    shape = len(scenario.phase_of), scenario.process_time.shape[1]
    gaps = rng.standard_exponential(shape[0]) * scenario.mean_gap
    product = pick(scenario.mix, scenario.phase_of, rng.random(shape[0]))
    effort = rng.standard_exponential(shape)
    choice = rng.random(shape)
    # What only some plants need is drawn last, so that it changes none of the numbers above.
    timing = _by_calendar if scenario.by_calendar else _by_departures
    arrival, not_before = timing(scenario, gaps, rng.standard_exponential(len(scenario.closes)))
    for step in scenario.uneven_steps:
        _reshape(effort[:, step], scenario.variability[product, step], rng)
    return Draws(arrival, product, effort, choice, not_before)


def _by_departures(scenario: Scenario, gaps: Floats, _: Floats) -> tuple[Floats, Floats]:
    """A phase without loads still takes its time."""
    arrival, not_before = np.cumsum(gaps), np.zeros(len(scenario.closes))
    for phase in scenario.empty_phases:
        before = scenario.closes[phase]
        began = max(arrival[before - 1] if before else 0.0, not_before.max())
        not_before[phase] = began + scenario.period_length
        arrival[before:] += scenario.period_length
    return arrival, not_before


def _by_calendar(scenario: Scenario, gaps: Floats, last_gaps: Floats) -> tuple[Floats, Floats]:
    """Each phase's loads arrive within its dates, as a Poisson stream of that many does."""
    length, arrivals = scenario.period_length, []
    for phase, own in enumerate(np.split(gaps, scenario.closes[:-1])):
        running = np.cumsum(own)
        span = running[-1] + last_gaps[phase] * length / len(own) if len(own) else 1.0
        arrivals.append(length * (phase + running / span))
    return np.concatenate(arrivals), length * np.arange(1.0, len(arrivals) + 1)


def _reshape(effort: Floats, variability: Floats, rng: np.random.Generator) -> None:
    """In place: gamma times with a mean of 1, where they are not exponential."""
    constant = variability < 1e-9
    other = ~constant & (variability != 1)
    scale = variability[other] * variability[other]
    effort[constant], effort[other] = 1, rng.standard_gamma(1 / scale) * scale
