import itertools
from dataclasses import replace

import numpy as np
import pytest
from support import naive_cost, random_charts

from ddflp_core.model.sequence import cheapest_sequence


@pytest.mark.parametrize("limit", [None, 0, 4, 6, 7, 8, 10])
@pytest.mark.parametrize("seed", range(8))
def test_the_cheapest_sequence_of_four_periods_equals_brute_force(seed, limit):
    rng, existing = np.random.default_rng(seed), (0, 1, 2, 3)
    plant = replace(random_charts(seed, 4, 4), charts=np.zeros((4, 4, 4)), existing_layout=existing)
    layouts = np.array([existing, *(rng.permutation(4) for _ in range(3))])
    costs = rng.random((4, 4)) * 500

    def total(chosen):
        path = layouts[[0, *chosen]]
        if limit is not None and (path[1:] != path[:-1]).sum() > limit:
            return np.inf
        return costs[range(4), chosen].sum() + naive_cost(plant, path[1:])

    chosen = cheapest_sequence(plant, [layouts] * 4, list(costs), max_relocations=limit)
    assert total(chosen) == pytest.approx(min(map(total, itertools.product(range(4), repeat=4))))
