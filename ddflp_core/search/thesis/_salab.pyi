from collections.abc import Callable

from ddflp_core.model.arrays import Ints
from ddflp_core.search.assignment import Assignment
from ddflp_core.search.thesis.terms import Narrow, Terms

class Salab:
    on_best: Callable[[], None] | None
    cost: float
    best_cost: float
    temperature: float
    resolution: float
    moves: int
    can_sift: bool
    sifting: bool
    last_best: int
    last_uphill: int
    last_downhill: int
    sites: Ints
    best_sites: Ints
    def __init__(
        self,
        assignment: Assignment,
        sites: Ints,
        look: int,
        cooling: float,
        moves_per_level: int,
        seed: int,
    ) -> None: ...
    def use_wide(self, terms: Terms) -> None: ...
    def use_narrow(self, narrow: Narrow) -> None: ...
    def advance(self, until: int) -> bool: ...
