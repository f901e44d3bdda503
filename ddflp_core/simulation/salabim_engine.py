"""The plant in salabim. Machines and transporters are components; visits are plain numbers.

A component is woken for the moment its task ends, so there are three kinds of event: an arrival,
the end of a service and a delivery. Simultaneous ones run in the order they were scheduled.
_native.pyx keeps that order; a change here needs the same change there.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.routers import NONE, router_for
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace

# Importing salabim reseeds the global generators, which belong to the caller.
_python_state, _numpy_state = random.getstate(), np.random.get_state()  # noqa: NPY002
import salabim  # noqa: E402

random.setstate(_python_state)
np.random.set_state(_numpy_state)  # noqa: NPY002


class Status:
    """Stands in for a component's status monitor, which is slow even when switched off."""

    __slots__ = ("value",)

    def __init__(self, value: str) -> None:
        self.value = value


Status._value = Status.value  # type: ignore[attr-defined, misc]  # salabim sets it by this name


class Actor(salabim.Component):
    """The source of loads, a machine or a transporter, by the process that it is given.

    They are of one class, since Python runs salabim's event loop much faster on a single type.
    """

    def setup(self, shop: Shop, duplicate: int = 0) -> None:
        self.shop, self.duplicate = shop, duplicate  # a transporter's is that of its last drop
        self.visit, self.until = NONE, 0.0  # its task, and when that ends
        self.status: Status = Status(self.status.value)

    def set_mode(self, value: str | None = None) -> None:
        """Do nothing. Modes are not used, and salabim would look at one at every event."""

    def as_source(self) -> Iterator[None]:
        """Let each load into the plant at its arrival time."""
        shop = self.shop
        for visit, time in zip(shop.trace.first[:-1].data, shop.draws.arrival.data, strict=True):
            yield self.hold(till=time)
            shop.admit(visit, time)

    def as_machine(self) -> Iterator[None]:
        """Serve the duplicate's queue in order, and sleep while that is empty."""
        shop = self.shop
        queue, idle = shop.queues[self.duplicate], shop.idle_machines[self.duplicate]
        while True:
            if queue:
                shop.serve(self, queue.popleft(), self.until)
                yield  # to the hold that has just begun
            else:
                idle.append(self)
                yield self.passivate()
            shop.leave(self.visit, self.until)

    def as_transporter(self) -> Iterator[None]:
        """Carry one load at a time, and wait where the last was dropped."""
        shop = self.shop
        while True:
            if shop.requests:
                visit = shop.nearest_request(self) if shop.nearest else shop.requests.popleft()
                shop.carry(self, visit, self.until)
                yield  # to the hold that has just begun
            else:
                shop.idle_transporters.append(self)
                yield self.passivate()
            shop.enter(self.visit, self.until)


class Shop:
    """The queues, the layout in force, and where each load is."""

    def __init__(self, scenario: Scenario, draws: Draws) -> None:
        plant = scenario.plant
        self.scenario, self.draws = scenario, draws
        self.nearest = plant.transporters.dispatch == "nearest"
        self.trace = _prepared_trace(scenario, draws)
        self.router = router_for(scenario, draws, self.trace)

        # By visit, as memory views, whose items are faster to get and set than an array's.
        visits: Any = self.trace.visits
        self.duplicate, self.is_last = visits["duplicate"].data, visits["is_last"].data
        self.requested, self.dispatched = visits["requested"].data, visits["dispatched"].data
        self.picked_up, self.delivered = visits["picked_up"].data, visits["delivered"].data
        self.started, self.finished = visits["started"].data, visits["finished"].data
        work = draws.time_factor * scenario.process_time[draws.product]
        self.work = self.trace.by_visit(work).data

        self.departures_needed = scenario.departures_needed[:-1].tolist()
        self.dates = np.maximum.accumulate(draws.earliest_end[:-1]).tolist()
        self.queues: list[deque[int]] = [deque() for _ in range(plant.duplicates)]
        self.idle_machines: list[list[Actor]] = [[] for _ in range(plant.duplicates)]
        self.requests: deque[int] = deque()
        self.idle_transporters: list[Actor] = []
        self.departed = 0
        self.update_layout(0.0)

    def update_layout(self, now: float) -> None:
        """Put in force the layout of the first phase that lacks departures or time to end."""
        cleared = bisect_right(self.departures_needed, self.departed)
        passed = bisect_right(self.dates, now)
        self.period = self.scenario.plan_period.item(min(cleared, passed))
        self.distances = self.scenario.distances[self.period].data
        self.durations = self.scenario.durations[self.period].data
        self.next_date = self.dates[passed] if passed < cleared else math.inf
        self.next_count = min(self.departures_needed[cleared:], default=math.inf)

    def admit(self, visit: int, now: float) -> None:
        """Take a load that has arrived at the plant to its first duplicate."""
        if now >= self.next_date:
            self.update_layout(now)
        if self.router.holds_loads:
            self.router.hold(visit, NONE, now)
            self.pull(visit, now)
            return
        if self.duplicate[visit] == NONE:
            self.duplicate[visit] = self.router.send(visit, NONE, self.period, now)
        self.enter(visit, now)

    def enter(self, visit: int, now: float) -> None:
        """Give a load that has reached its duplicate to an idle machine, or queue it."""
        if now >= self.next_date:
            self.update_layout(now)
        at = self.duplicate[visit]
        if self.router.counts_loads:
            self.router.arrive(at)
        if idle := self.idle_machines[at]:
            self.serve(idle.pop(), visit, now)
        else:
            self.queues[at].append(visit)

    def serve(self, machine: Actor, visit: int, now: float) -> None:
        """Start the visit's service, and have the machine woken at its end."""
        self.started[visit] = now
        self.finished[visit] = machine.until = now + self.work[visit]
        machine.visit = visit
        machine.hold(till=machine.until)

    def leave(self, visit: int, now: float) -> None:
        """Let a load whose service has ended depart, or go on."""
        if now >= self.next_date:
            self.update_layout(now)
        router, is_last = self.router, self.is_last[visit]
        if router.counts_loads:
            router.release(visit, self.duplicate[visit])
        if is_last:
            self.departed += 1
            if self.departed >= self.next_count:
                self.update_layout(now)
        if router.holds_loads:
            if not is_last:
                router.hold(visit + 1, self.duplicate[visit], now)
            # The freed duplicate calls first: its transporter can then take this load away.
            self.pull(visit, now)
            if not is_last:
                self.pull(visit + 1, now)
        elif not is_last:
            self.request(visit + 1, now)

    def pull(self, visit: int, now: float) -> None:
        """Set off the held loads that the duplicates of the visit's department now call."""
        for called, at, target in self.router.calls(visit, self.period, now):
            self.duplicate[called] = target
            if at == NONE:
                self.enter(called, now)
            else:
                self.request(called, now)

    def request(self, visit: int, now: float) -> None:
        """Send the longest idle transporter for a load or, under nearest dispatch, the nearest."""
        self.requested[visit] = now
        if not (idle := self.idle_transporters):
            self.requests.append(visit)
        else:
            self.carry(idle.pop(self.nearest_idle(visit) if self.nearest else 0), visit, now)

    def nearest_idle(self, visit: int) -> int:
        """Return the place, among the idle transporters, of the first that is nearest to a load."""
        pickup = self.duplicate[visit - 1]
        ways = [self.distances[each.duplicate, pickup] for each in self.idle_transporters]
        return ways.index(min(ways))

    def nearest_request(self, transporter: Actor) -> int:
        """Take the oldest of the requests that are nearest to the transporter."""
        at = transporter.duplicate
        visit = min(self.requests, key=lambda each: self.distances[at, self.duplicate[each - 1]])
        self.requests.remove(visit)
        return visit

    def carry(self, transporter: Actor, visit: int, now: float) -> None:
        """Send the transporter to fetch the load for this visit, and have it woken on delivery."""
        pickup, target = self.duplicate[visit - 1], self.duplicate[visit]
        if target == NONE:
            target = self.duplicate[visit] = self.router.send(visit, pickup, self.period, now)
        self.dispatched[visit] = now
        self.picked_up[visit] = picked_up = now + self.durations[transporter.duplicate, pickup]
        self.delivered[visit] = transporter.until = picked_up + self.durations[pickup, target]
        transporter.visit, transporter.duplicate = visit, target
        transporter.hold(till=transporter.until)


def _prepared_trace(scenario: Scenario, draws: Draws) -> Trace:
    """Return a trace that has each visit's step and whether it is the last, but no duplicate."""
    trace = Trace.blank(scenario.route_length[draws.product])
    steps = np.arange(scenario.process_time.size).reshape(scenario.process_time.shape)
    trace.visits["step"] = trace.by_visit(steps[draws.product])
    trace.visits["duplicate"], trace.visits["is_last"] = NONE, False
    trace.visits["is_last"][trace.first[1:] - 1] = True
    return trace


class Environment(salabim.Environment):
    """A salabim environment that need not be the default one."""

    def an_modelname(self) -> None:
        """Draw no logo. salabim draws it in the default environment, and fails without one."""


def run(scenario: Scenario, draws: Draws) -> Trace:
    """Simulate one replication until the last load has left, and return its trace."""
    # These options leave the caller's random generators and default environment alone.
    env = Environment(
        yieldless=False, isdefault_env=False, random_seed="", set_numpy_random_seed=False
    )
    shop = Shop(scenario, draws)
    for duplicate, machines in enumerate(scenario.plant.machines.tolist()):
        for _ in range(machines):
            Actor(env=env, process="as_machine", shop=shop, duplicate=duplicate)
    for _ in range(scenario.plant.transporters.count):
        Actor(env=env, process="as_transporter", shop=shop)
    Actor(env=env, process="as_source", shop=shop)
    env.run()
    return shop.trace
