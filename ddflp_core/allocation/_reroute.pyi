from ddflp_core.allocation.objective import Objective
from ddflp_core.model.arrays import Floats, Ints

class Router:
    def __init__(self, tables: Objective, distances: Floats, slot: Ints) -> None: ...
    def improve(
        self,
        sites: Ints,
        volumes: Floats,
        multipliers: Floats,
        rounds: int,
        shifts: int,
        firmness: float,
    ) -> None: ...
    def weigh(self, sites: Ints, volumes: Floats, weights: Floats) -> None: ...
    def repair(self, sites: Ints, volumes: Floats) -> None: ...
