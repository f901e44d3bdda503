import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.hall.site import Site

class Shuffler:
    cost: float
    misfit: float
    best_cost: float
    toll: float
    layouts: Floats
    best_layouts: Floats
    def __init__(self, site: Site, layouts: Floats, seed: int) -> None: ...
    def use_weights(self, weights: np.ndarray, partners: Ints) -> None: ...
    def become(self, other: Shuffler) -> None: ...
    def run(self, moves: int, temperature: float, price: float) -> float: ...
