"""The plant in salabim. Machines and transporters are components; loads are plain numbers.

A component is woken for the moment its task ends, so there are three kinds of event: an arrival,
the end of a service and a delivery. Simultaneous ones run in the order they were scheduled.
_native.pyx keeps that order; a change here needs the same change there.
"""

from __future__ import annotations

import random
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from ddflp_core.simulation.draws import Draws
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
    def setup(self, shop: Shop, duplicate: int = 0) -> None:
        self.shop, self.duplicate, self.load = shop, duplicate, -1
        self.status: Status = Status(self.status.value)

    def set_mode(self, value: str | None = None) -> None:
        """Modes are not used, and salabim would otherwise look at one at every event."""


class Source(Actor):
    def process(self) -> Iterator[None]:
        for load, time in enumerate(self.shop.draws.arrival.tolist()):
            yield self.hold(till=time)
            self.shop.update_layout()
            self.shop.route(load)
            self.shop.enter(load)


class Machine(Actor):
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
        shop, now = self.shop, self.env.now()
        self.load, step = load, shop.step[load]
        end = now + shop.work[load, step]
        shop.trace.started[load, step], shop.trace.finished[load, step] = now, end
        return end


class Transporter(Actor):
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
        shop = self.shop
        if not shop.nearest:
            return shop.requests.popleft()
        load = min(shop.requests, key=lambda load: shop.distance(self.duplicate, shop.at[load]))
        shop.requests.remove(load)
        return load

    def carry(self, load: int) -> float:
        shop, now = self.shop, self.env.now()
        pickup = shop.at[load]
        picked_up = now + shop.distance(self.duplicate, pickup) / shop.speed
        self.load, self.duplicate = load, shop.route(load)
        delivered = picked_up + shop.distance(pickup, self.duplicate) / shop.speed
        trace, visit = shop.trace, (load, shop.step[load])
        trace.dispatched[visit], trace.picked_up[visit] = now, picked_up
        trace.delivered[visit] = delivered
        return delivered


class Shop:
    """The queues, the layout in force, and where each load is."""

    def __init__(self, scenario: Scenario, draws: Draws, now: Callable[[], float]) -> None:
        plant, loads, shape = scenario.plant, len(draws.arrival), draws.effort.shape
        self.scenario, self.draws, self.now = scenario, draws, now
        self.speed = plant.transporters.speed
        self.nearest = plant.transporters.dispatch == "nearest"
        self.trace = Trace(np.zeros(shape, dtype=np.int64), *np.zeros((5, *shape)))
        self.work = (draws.effort * scenario.process_time[draws.product]).data
        self.product = draws.product.tolist()
        steps = np.dstack([scenario.first_target, scenario.targets, scenario.first_arc])
        self.steps, self.choice = steps.tolist(), draws.choice.data
        self.route_length = scenario.route_length[draws.product].tolist()
        self.arrival_period = scenario.plan_period[scenario.phase_of].tolist()
        self.shares = [memoryview(shares) for shares in scenario.shares]
        self.step, self.at = [-1] * loads, [-1] * loads
        self.queues: list[deque[int]] = [deque() for _ in range(plant.duplicates)]
        self.idle_machines: list[list[Machine]] = [[] for _ in range(plant.duplicates)]
        self.requests: deque[int] = deque()
        self.idle_transporters: list[Transporter] = []
        self.departed = 0
        self.closes = scenario.departures_needed[:-1].tolist()
        self.dates = np.maximum.accumulate(draws.not_before[:-1]).tolist()
        self.plan_period = scenario.plan_period.tolist()
        self.update_layout()

    def update_layout(self) -> None:
        cleared = bisect_right(self.closes, self.departed)
        self.period = self.plan_period[min(cleared, bisect_right(self.dates, self.now()))]

    def distance(self, origin: int, to: int) -> float:
        return self.scenario.distances.item(self.period, origin, to)

    def route(self, load: int) -> int:
        """Move the load on to its next step, and choose the duplicate for it."""
        steps = self.steps[self.product[load]]
        step = self.step[load] = self.step[load] + 1
        shares = self.shares[self.period if self.scenario.by_layout else self.arrival_period[load]]
        first, width, row = steps[step]
        row += (self.at[load] - steps[step - 1][0]) * width if step else 0
        target: int = (
            first + bisect_right(shares, self.choice[load, step], row, row + width - 1) - row
        )
        self.at[load] = self.trace.duplicate[load, step] = target
        return target

    def enter(self, load: int) -> None:
        self.update_layout()
        if idle := self.idle_machines[self.at[load]]:
            machine = idle.pop()
            machine.activate(at=machine.serve(load))
        else:
            self.queues[self.at[load]].append(load)

    def leave(self, load: int) -> None:
        is_done = self.step[load] + 1 == self.route_length[load]
        self.departed += is_done
        self.update_layout()
        if is_done:
            return
        if idle := self.idle_transporters:
            chosen = idle[0]
            if self.nearest:
                chosen = min(idle, key=lambda cart: self.distance(cart.duplicate, self.at[load]))
            idle.remove(chosen)
            chosen.activate(at=chosen.carry(load))
        else:
            self.requests.append(load)


class Environment(salabim.Environment):
    def an_modelname(self) -> None:
        """salabim draws its logo in the default environment, and fails if there is none."""


def run(scenario: Scenario, draws: Draws) -> Trace:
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
