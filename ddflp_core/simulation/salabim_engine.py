"""The plant in salabim. Machines and transporters are components; loads are plain numbers.

A component is woken for the moment its task ends, so there are three kinds of event: an arrival,
the end of a service and a delivery. Simultaneous ones run in the order they were scheduled.
_native.pyx keeps that order; a change here needs the same change there.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.routers import router_for
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace

# Importing salabim reseeds the global generators, which belong to the caller.
_python_state, _numpy_state = random.getstate(), np.random.get_state()  # noqa: NPY002
import salabim  # noqa: E402

random.setstate(_python_state)
np.random.set_state(_numpy_state)  # noqa: NPY002

NONE = -1  # in place of a load, a step or a duplicate


class Status:
    """Stands in for a component's status monitor, which is slow even when switched off."""

    __slots__ = ("value",)

    def __init__(self, value: str) -> None:
        self.value = value


Status._value = Status.value  # type: ignore[attr-defined, misc]  # salabim sets it by this name


class Actor(salabim.Component):
    """A component that stands at a duplicate, and has at most one load in hand."""

    def setup(self, shop: Shop, duplicate: int = 0) -> None:
        self.shop, self.duplicate, self.load = shop, duplicate, NONE
        self.status: Status = Status(self.status.value)

    def set_mode(self, value: str | None = None) -> None:
        """Do nothing. Modes are not used, and salabim would look at one at every event."""


class Source(Actor):
    """Lets each load into the plant at its arrival time."""

    def process(self) -> Iterator[None]:
        for load, time in enumerate(self.shop.draws.arrival.tolist()):
            yield self.hold(till=time)
            self.shop.check_date(time)
            self.shop.route(load)
            self.shop.enter(load)


class Machine(Actor):
    """Serves its duplicate's queue in order, and sleeps while that is empty."""

    def process(self) -> Iterator[None]:
        shop, queue = self.shop, self.shop.queues[self.duplicate]
        while True:
            shop.idle_machines[self.duplicate].append(self)
            yield self.passivate()
            shop.leave(self.load)
            while queue:
                yield self.hold(till=self.serve(queue.popleft()))
                shop.leave(self.load)

    def serve(self, load: int) -> float:
        """Start work on the load, and return the time at which it ends."""
        shop, now = self.shop, self.env.now()
        self.load, step = load, shop.step[load]
        end = now + shop.work[load, step]
        visit = shop.first_visit[load] + step
        shop.started[visit], shop.finished[visit] = now, end
        return end


class Transporter(Actor):
    """Carries one load at a time, and waits where it dropped the last."""

    def process(self) -> Iterator[None]:
        shop = self.shop
        while True:
            shop.idle_transporters.append(self)
            yield self.passivate()
            shop.enter(self.load)
            while shop.requests:
                yield self.hold(till=self.carry(self.next_request()))
                shop.enter(self.load)

    def next_request(self) -> int:
        """Take the oldest waiting load or, under nearest dispatch, the oldest of the nearest."""
        shop = self.shop
        if not shop.nearest:
            return shop.requests.popleft()
        load = min(shop.requests, key=lambda load: shop.distance(self.duplicate, shop.at[load]))
        shop.requests.remove(load)
        return load

    def carry(self, load: int) -> float:
        """Set out to fetch the load for its next step, and return the time of its delivery."""
        shop, now = self.shop, self.env.now()
        pickup = shop.at[load]
        picked_up = now + shop.distance(self.duplicate, pickup) / shop.speed
        self.load, self.duplicate = load, shop.route(load)
        delivered = picked_up + shop.distance(pickup, self.duplicate) / shop.speed
        visit = shop.first_visit[load] + shop.step[load]
        shop.dispatched[visit], shop.picked_up[visit] = now, picked_up
        shop.delivered[visit] = delivered
        return delivered


class Shop:
    """The queues, the layout in force, and where each load is."""

    def __init__(self, scenario: Scenario, draws: Draws, now: Callable[[], float]) -> None:
        plant, loads = scenario.plant, len(draws.arrival)
        self.scenario, self.draws, self.now = scenario, draws, now
        self.speed = plant.transporters.speed
        self.nearest = plant.transporters.dispatch == "nearest"
        self.router = router_for(scenario, draws, now)

        # What is recorded, by visit.
        self.trace = Trace.blank(scenario.route_length[draws.product])
        self.first_visit, visits = self.trace.first.tolist(), self.trace.visits
        self.dispatched, self.picked_up = visits["dispatched"], visits["picked_up"]
        self.delivered, self.duplicate = visits["delivered"], visits["duplicate"]
        self.started, self.finished = visits["started"], visits["finished"]

        # What is given, as lists and memory views, whose items are faster to get than an array's.
        self.work = (draws.time_factor * scenario.process_time[draws.product]).data
        self.route_length = scenario.route_length[draws.product].tolist()
        self.departures_needed = scenario.departures_needed[:-1].tolist()
        self.dates = np.maximum.accumulate(draws.earliest_end[:-1]).tolist()
        self.plan_period = scenario.plan_period.tolist()

        # What changes. A load is `at` the duplicate of its `step` once it is sent there.
        self.step, self.at = [NONE] * loads, [NONE] * loads
        self.queues: list[deque[int]] = [deque() for _ in range(plant.duplicates)]
        self.idle_machines: list[list[Machine]] = [[] for _ in range(plant.duplicates)]
        self.requests: deque[int] = deque()
        self.idle_transporters: list[Transporter] = []
        self.departed = 0
        self.update_layout()

    def update_layout(self) -> None:
        """Put in force the layout of the first phase that lacks departures or time to end."""
        cleared = bisect_right(self.departures_needed, self.departed)
        passed = bisect_right(self.dates, self.now())
        self.period = self.plan_period[min(cleared, passed)]
        self.next_date = self.dates[passed] if passed < cleared else math.inf

    def check_date(self, now: float) -> None:
        """Change the layout if a phase was waiting only for this time to come."""
        if now >= self.next_date:
            self.update_layout()

    def distance(self, origin: int, to: int) -> float:
        """Return the distance between two duplicates in the layout in force."""
        return self.scenario.distances.item(self.period, origin, to)

    def route(self, load: int) -> int:
        """Move the load on to its next step, and return the duplicate chosen for it."""
        step = self.step[load] = self.step[load] + 1
        target = self.router.send(load, step, self.at[load], self.period)
        self.at[load] = self.duplicate[self.first_visit[load] + step] = target
        return target

    def enter(self, load: int) -> None:
        """Give a load that has reached its duplicate to an idle machine, or queue it."""
        if self.next_date < math.inf:
            self.check_date(self.now())
        self.router.arrive(self.at[load])
        if idle := self.idle_machines[self.at[load]]:
            machine = idle.pop()
            machine.activate(at=machine.serve(load))
        else:
            self.queues[self.at[load]].append(load)

    def leave(self, load: int) -> None:
        """Let a load whose service has ended depart, or call a transporter for it."""
        if self.next_date < math.inf:
            self.check_date(self.now())
        self.router.release(load, self.step[load], self.at[load])
        if self.step[load] + 1 == self.route_length[load]:
            self.departed += 1
            self.update_layout()
        elif idle := self.idle_transporters:
            chosen = idle[0]
            if self.nearest:
                pickup = self.at[load]
                chosen = min(idle, key=lambda other: self.distance(other.duplicate, pickup))
            idle.remove(chosen)
            chosen.activate(at=chosen.carry(load))
        else:
            self.requests.append(load)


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
    shop = Shop(scenario, draws, env.now)
    for duplicate, machines in enumerate(scenario.plant.machines.tolist()):
        for _ in range(machines):
            Machine(env=env, shop=shop, duplicate=duplicate)
    for _ in range(scenario.plant.transporters.count):
        Transporter(env=env, shop=shop)
    Source(env=env, shop=shop)
    env.run()
    return shop.trace
