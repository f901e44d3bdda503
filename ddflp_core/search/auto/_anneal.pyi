from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.auto.annealing import Annealing

class Annealer:
    cost: float
    best_cost: float
    best_sites: Ints
    moves: int
    first_penalty: float
    penalty: float
    def __init__(self, annealing: Annealing) -> None: ...
    def run(self, weights: Floats, sites: Ints, temperatures: Floats, seed: int) -> Floats: ...
