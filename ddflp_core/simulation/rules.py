"""How a simulated shop is run."""

from dataclasses import dataclass

from ddflp_core.choices import Clock, Routing


@dataclass(frozen=True)
class Rules:
    """The routing rule, what ends a period, and for live routing the cost of waiting."""

    routing: Routing = "arrival"
    clock: Clock = "departures"
    wait_cost: float | None = None
