import numpy as np

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.hall.data import HallData

class RectangleAnnealer:
    cost: float
    violation: float
    best_cost: float
    relocation_penalty: float
    row_moves: int
    layouts: Floats
    best_layouts: Floats
    def __init__(self, data: HallData, layouts: Floats, seed: int) -> None: ...
    def use_weights(self, weights: np.ndarray, partners: Ints) -> None: ...
    def copy_from(self, other: RectangleAnnealer) -> None: ...
    def run(self, moves: int, temperature: float, penalty: float) -> float: ...
