"""A plan: a layout and a flow allocation for every period."""

from dataclasses import dataclass

from ddflp_core.choices import CapacityRule
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.cost import Cost


@dataclass(frozen=True, eq=False)
class Plan:
    """`layouts` is [period, duplicate]; `volumes` is [period, arc of the plant's network].

    A pooled plan has one period, which stands for all. `initial_cost` is that of the plant's
    existing layout left as it is or, without one, of the random layout that the search drew.
    `made_for` is the identity of the plant on which that and `estimated_wip` were computed.
    """

    layouts: Layouts
    volumes: Floats
    cost: Cost
    method: str = ""
    capacity: CapacityRule = "peak"
    pooled: bool = False
    seed: int = 0
    moves: int = 0
    seconds: float = 0.0
    initial_cost: Cost | None = None
    wip_weight: float | None = None
    estimated_wip: float | None = None
    interrupted: bool = False
    made_for: str | None = None
