"""The named options, apart from the code behind them, so that checking one imports nothing."""

from typing import Literal

Method = Literal["auto", "exact", "dsalab", "salab", "salab-1", "salab-2", "sa", "sa2"]
CapacityRule = Literal["peak", "machines"]
FlowSolver = Literal["cbc", "highs"]
Engine = Literal["salabim", "native"]
Routing = Literal["arrival", "layout", "live", "pull"]
QUEUE_ROUTINGS = "live", "pull"  # they go by the queues, at a `wait_cost`, and not by the flows
Clock = Literal["departures", "calendar"]
Dispatch = Literal["fcfs", "nearest"]
