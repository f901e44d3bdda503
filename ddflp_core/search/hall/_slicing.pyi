import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.hall import Hall

class Tree:
    cost: float
    violation: float
    best_cost: float
    best_cells: Floats
    def __init__(
        self, needs: Floats, areas: Floats, hall: Hall, weights: np.ndarray, seed: int
    ) -> None: ...
    def copy_from(self, other: Tree) -> None: ...
    def run(self, moves: int, temperature: float, penalty: float) -> float: ...
