"""How a simulated shop is run."""

from dataclasses import dataclass

from ddflp_core.choices import Clock, Routing


@dataclass(frozen=True)
class Rules:
    routing: Routing = "arrival"
    clock: Clock = "departures"
    wait_cost: float | None = None
