from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.search.auto.landscape import Landscape

class Annealer:
    cost: float
    best_cost: float
    best_sites: Ints
    moves: int
    first_toll: float
    toll: float
    def __init__(self, landscape: Landscape) -> None: ...
    def run(self, weights: Floats, sites: Ints, temperatures: Floats, seed: int) -> Floats: ...
