from ddflp_core.allocation.objective import Objective
from ddflp_core.model.arrays import Floats, Ints

class Rerouter:
    def __init__(self, objective: Objective, distances: Floats, slot: Ints) -> None: ...
    def improve(
        self,
        sites: Ints,
        volumes: Floats,
        multipliers: Floats,
        rounds: int,
        shifts: int,
        penalty_factor: float,
    ) -> None: ...
    def fill_weights(self, sites: Ints, volumes: Floats, weights: Floats) -> None: ...
    def repair(self, sites: Ints, volumes: Floats) -> None: ...
