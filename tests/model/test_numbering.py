import numpy as np
import pytest
from support import random_routes

from ddflp_core.model.numbering import duplicate_orders, renumber_duplicates


@pytest.mark.parametrize("seed", range(60))
def test_numbered_duplicates_keep_their_numbers(seed):
    """A grid has many equal distances, which must not be settled differently a second time."""
    plant, rng = random_routes(seed), np.random.default_rng(seed)
    layouts = np.array([rng.permutation(12)[: plant.duplicates] for _ in plant.demand])
    numbered, _ = renumber_duplicates(plant, layouts, plant.even_split())
    assert (duplicate_orders(plant, numbered) == np.arange(plant.duplicates)).all()
