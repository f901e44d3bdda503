"""How a simulated shop is run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ddflp_core.choices import Clock, Engine, Routing

Chooser = Callable[[Any, list[Any]], Any]  # picks one of the candidates for a load; see routers.py


@dataclass(frozen=True)
class Rules:
    """The routing rule, what ends a period, and for live and pull routing the cost of waiting."""

    routing: Routing | Chooser = "arrival"
    clock: Clock = "departures"
    wait_cost: float | None = None

    def engine(self, wanted: Engine) -> Engine:
        """Return that engine, or salabim if only that can ask the routing rule."""
        return "salabim" if callable(self.routing) else wanted
