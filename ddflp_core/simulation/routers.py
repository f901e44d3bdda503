"""The routing rules of the salabim engine. _native.pyx has twins of the built-in ones."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.scenario import Scenario


class Load(NamedTuple):
    """A load that a routing rule is asked about.

    Attributes:
        product: Its name.
        step: Of its route, for which a duplicate is sought. The first is 0.
        time: Of the simulation, which begins with a period of warming up.
        random: The replication's generator for the rule. No other draw depends on it.
    """

    product: str
    step: int
    time: float
    random: np.random.Generator


@dataclass(frozen=True, slots=True)
class Candidate:
    """A duplicate to which a load may be sent.

    Attributes:
        index: Within its department, from 0.
        distance: From where the load stands, or 0 as it enters the plant.
        machines: That it has.
        present: The loads that wait or are in service there.
        on_the_way: The loads that have been sent there, and have not arrived.
        planned_share: Of such loads, in the flows of the layout in force.
    """

    index: int
    distance: float
    machines: int
    present: int
    on_the_way: int
    planned_share: float


class Router:
    """Chooses the duplicate for each step of each load, in one replication."""

    def __init__(self, scenario: Scenario, draws: Draws, now: Callable[[], float]) -> None:
        # Lists and memory views, whose items are faster to get than an array's.
        self.scenario, self.now, self.product = scenario, now, draws.product.tolist()
        self.first_target, self.target_count = (
            scenario.first_target.data,
            scenario.target_count.data,
        )
        self.first_arc, self.choice = scenario.first_arc.data, draws.choice.data
        self.shares = [memoryview(shares) for shares in scenario.shares]
        self.is_open, self.machines = scenario.is_open.data, scenario.plant.machines.tolist()

    def send(self, load: int, step: int, at: int, period: int) -> int:
        """Return the duplicate for a load that stands `at` another, under the period's layout."""
        raise NotImplementedError

    def arrive(self, duplicate: int) -> None:
        """Take note that a load has reached its duplicate."""

    def release(self, load: int, step: int, duplicate: int) -> None:
        """Take note that a load's service has ended."""

    def first_share(self, product: int, step: int, at: int) -> int:
        """Return where the cumulative shares for a load that stands `at` a duplicate begin."""
        first: int = self.first_arc[product, step]
        if step:
            first += (at - self.first_target[product, step - 1]) * self.target_count[product, step]
        return first


class ByLayout(Router):
    """Follows the flows of the layout in force."""

    def send(self, load: int, step: int, at: int, period: int) -> int:
        product = self.product[load]
        first = self.first_share(product, step, at)
        last = first + self.target_count[product, step] - 1
        arc = bisect_right(self.shares[period], self.choice[load, step], first, last)
        return self.first_target[product, step] + arc - first


class ByArrival(ByLayout):
    """Follows the flows of the period in which the load arrived, unless its duplicate is absent."""

    def __init__(self, scenario: Scenario, draws: Draws, now: Callable[[], float]) -> None:
        super().__init__(scenario, draws, now)
        self.arrival_period = scenario.plan_period[scenario.phase_of].tolist()

    def send(self, load: int, step: int, at: int, period: int) -> int:
        target = super().send(load, step, at, self.arrival_period[load])
        return target if self.is_open[period, target] else super().send(load, step, at, period)


class Live(Router):
    """Goes by the loads at each duplicate or on their way to it, and their mean work."""

    def __init__(self, scenario: Scenario, draws: Draws, now: Callable[[], float]) -> None:
        super().__init__(scenario, draws, now)
        self.loads, self.work = [0] * len(self.machines), [0.0] * len(self.machines)

    def wait(self, duplicate: int) -> float:
        """Return the wait that one more load can expect at the duplicate."""
        loads, machines = self.loads[duplicate], self.machines[duplicate]
        ahead: int = loads - machines + 1
        return ahead * self.work[duplicate] / (loads * machines) if ahead > 0 else 0.0

    def send(self, load: int, step: int, at: int, period: int) -> int:
        scenario, product = self.scenario, self.product[load]
        first, width = self.first_target[product, step], self.target_count[product, step]
        start = scenario.first_onward.item(product, step)
        ways = scenario.onward[period, start : start + width]
        if step:
            ways = ways + scenario.distances[period, at, first : first + width]
        costs = [
            way + scenario.wait_price * self.wait(duplicate)
            for duplicate, way in enumerate(ways.tolist(), first)
        ]
        target: int = first + costs.index(min(costs))
        self.loads[target] += 1
        self.work[target] += scenario.process_time.item(product, step)
        return target

    def release(self, load: int, step: int, duplicate: int) -> None:
        self.loads[duplicate] -= 1
        self.work[duplicate] -= self.scenario.process_time.item(self.product[load], step)


class Custom(Router):
    """Asks the user's function, wherever a load has more than one duplicate to go to."""

    def __init__(self, scenario: Scenario, draws: Draws, now: Callable[[], float]) -> None:
        super().__init__(scenario, draws, now)
        self.random = np.random.default_rng(draws.routing_seed)
        self.present, self.on_the_way = [0] * len(self.machines), [0] * len(self.machines)

    def send(self, load: int, step: int, at: int, period: int) -> int:
        product, choose = self.product[load], self.scenario.routing
        assert callable(choose)
        candidates = self._candidates(product, step, at, period)
        chosen = candidates[0]
        if len(candidates) > 1:
            name = self.scenario.plant.products[product].name
            chosen = choose(Load(name, step, self.now(), self.random), list(candidates))
        if not (isinstance(chosen, Candidate) and chosen in candidates):
            raise InputError(
                f"the routing rule must return one of its candidates, not {chosen!r:.60}"
            )
        target: int = self.first_target[product, step] + chosen.index
        self.on_the_way[target] += 1
        return target

    def _candidates(self, product: int, step: int, at: int, period: int) -> list[Candidate]:
        first, start = self.first_target[product, step], self.first_share(product, step, at)
        cumulative = [0.0, *self.shares[period][start : start + self.target_count[product, step]]]
        return [
            Candidate(
                index,
                self.scenario.distances.item(period, at, duplicate) if step else 0.0,
                self.machines[duplicate],
                self.present[duplicate],
                self.on_the_way[duplicate],
                cumulative[index + 1] - cumulative[index],
            )
            for index, duplicate in enumerate(range(first, first + len(cumulative) - 1))
            if self.is_open[period, duplicate]
        ]

    def arrive(self, duplicate: int) -> None:
        self.on_the_way[duplicate] -= 1
        self.present[duplicate] += 1

    def release(self, load: int, step: int, duplicate: int) -> None:
        self.present[duplicate] -= 1


BUILT_IN: dict[object, type[Router]] = {"arrival": ByArrival, "layout": ByLayout, "live": Live}


def router_for(scenario: Scenario, draws: Draws, now: Callable[[], float]) -> Router:
    """Return the scenario's rule, ready for one replication."""
    kind = Custom if callable(scenario.routing) else BUILT_IN[scenario.routing]
    return kind(scenario, draws, now)
