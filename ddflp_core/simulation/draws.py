"""All the randomness of a replication, drawn before it starts."""

from dataclasses import dataclass

import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.randomness import stream
from ddflp_core.simulation.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Draws:
    arrival: Floats  # [load]
    product: Ints  # [load]
    effort: Floats  # [load, step]: multiples of the mean process time
    choice: Floats  # [load, step]: uniform, picks the duplicate


def draw(scenario: Scenario, seed: int, replication: int) -> Draws:
    """The numbers do not depend on the plan, so plans are compared on common random numbers."""
    rng = stream(seed, "replication", replication)
    shape = len(scenario.phase_of), scenario.process_time.shape[1]
    arrival = np.cumsum(rng.standard_exponential(shape[0]) * scenario.mean_gap)
    picks = np.split(rng.random(shape[0]), scenario.closes[:-1])
    products = [mix.searchsorted(u, "right") for mix, u in zip(scenario.mix, picks, strict=True)]
    effort = rng.standard_exponential(shape)
    return Draws(arrival, np.concatenate(products), effort, rng.random(shape))
