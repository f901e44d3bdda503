"""The M/M/c queue, on which every estimate of waiting is built.

Only sums, products and roots are used, since they round alike on every processor.
"""

from functools import cache

import numpy as np

from ddflp_core.model.arrays import Floats

POINTS = 1024  # utilisations at which the queue is tabulated


@cache
def steady_state(servers: int) -> tuple[Floats, Floats, Floats]:
    """Returns utilisations, and at each the chance of waiting and the mean number waiting.

    The utilisations are dense near 1, where the queue grows fastest.
    """
    slack = np.arange(POINTS, 0, -1) / POINTS
    utilisation, blocking = 1 - slack * slack * slack, np.ones(POINTS)
    for count in range(1, servers + 1):  # Erlang's B recursion
        blocking *= servers * utilisation
        blocking /= count + blocking
    waits = blocking / (1 - utilisation * (1 - blocking))
    return utilisation, waits, waits * utilisation / (1 - utilisation)
