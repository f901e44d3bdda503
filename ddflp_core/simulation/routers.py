"""The routing rules of the salabim engine. _native.pyx has twins of the built-in ones."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.simulation._tally import follow_shares
from ddflp_core.simulation.draws import Draws
from ddflp_core.simulation.pull import HEAD_START, LOADS_IN_VIEW, counts_fetching
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace

NONE = -1  # in place of a visit or a duplicate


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
    """Chooses the duplicate for each visit, in one replication.

    A rule may fill in the trace's duplicates beforehand. For the others, `send` is asked as the
    load sets off. Steps are numbered through all products, as in a flat array by [product, step].
    """

    counts_loads = False  # whether it is told of each `arrive` and `release`
    holds_loads = False  # whether it is given each load to `hold`, until it `calls` it

    def __init__(self, scenario: Scenario, draws: Draws, trace: Trace) -> None:
        # Lists and memory views, whose items are faster to get than an array's.
        self.scenario, self.step = scenario, trace.visits["step"].data
        self.first_target = scenario.first_target.ravel().data
        self.target_count = scenario.target_count.ravel().data
        self.first_arc, self.is_open = scenario.first_arc.ravel().data, scenario.is_open.data
        self.shares = [memoryview(shares) for shares in scenario.shares]
        self.process_time = scenario.process_time.ravel().data
        self.machines = scenario.plant.machines.tolist()

    def send(self, visit: int, at: int, period: int, now: float) -> int:
        """Return the duplicate for a load that stands `at` another, or at NONE as it enters."""
        raise NotImplementedError

    def arrive(self, duplicate: int) -> None:
        """Take note that a load has reached its duplicate."""

    def release(self, visit: int, duplicate: int) -> None:
        """Take note that a visit's service has ended."""

    def hold(self, visit: int, at: int, now: float) -> None:
        """Keep a load where it is, until it is called for this visit."""
        raise NotImplementedError

    def calls(self, visit: int, period: int, now: float) -> Iterator[tuple[int, int, int]]:
        """Yield each held visit to this one's department that may set off, from and to where."""
        raise NotImplementedError

    def arcs_from(self, step: int, at: int) -> int:
        """Return the first of the arcs by which a load that stands `at` a duplicate may go on."""
        first: int = self.first_arc[step]
        if at != NONE:
            first += (at - self.first_target[step - 1]) * self.target_count[step]
        return first


class ByLayout(Router):
    """Follows the flows of the layout in force."""

    def __init__(self, scenario: Scenario, draws: Draws, trace: Trace) -> None:
        super().__init__(scenario, draws, trace)
        self.choice = trace.by_visit(draws.choice).data

    def send(self, visit: int, at: int, period: int, now: float) -> int:
        step = self.step[visit]
        first = self.arcs_from(step, at)
        last = first + self.target_count[step] - 1
        arc = bisect_right(self.shares[period], self.choice[visit], first, last)
        return self.first_target[step] + arc - first


class ByArrival(ByLayout):
    """Follows the flows of the period in which the load arrived, unless its duplicate is absent."""

    def __init__(self, scenario: Scenario, draws: Draws, trace: Trace) -> None:
        super().__init__(scenario, draws, trace)
        periods = scenario.plan_period[scenario.phase_of]
        self.arrival_period = np.repeat(periods, np.diff(trace.first)).data
        if not scenario.plant.has_changes:  # then no event can change a route
            follow_shares(scenario, draws, trace)

    def send(self, visit: int, at: int, period: int, now: float) -> int:
        target = super().send(visit, at, self.arrival_period[visit], now)
        return target if self.is_open[period, target] else super().send(visit, at, period, now)


class Live(Router):
    """Goes by the loads at each duplicate or on their way to it, and their mean work."""

    counts_loads = True

    def __init__(self, scenario: Scenario, draws: Draws, trace: Trace) -> None:
        super().__init__(scenario, draws, trace)
        self.loads, self.work = [0] * len(self.machines), [0.0] * len(self.machines)

    def wait(self, duplicate: int) -> float:
        """Return the wait that one more load can expect at the duplicate."""
        loads, machines = self.loads[duplicate], self.machines[duplicate]
        ahead: int = loads - machines + 1
        return ahead * self.work[duplicate] / (loads * machines) if ahead > 0 else 0.0

    def send(self, visit: int, at: int, period: int, now: float) -> int:
        scenario, step = self.scenario, self.step[visit]
        first, width = self.first_target[step], self.target_count[step]
        start = scenario.first_onward.item(step)
        ways = scenario.onward[period, start : start + width]
        if at != NONE:
            ways = ways + scenario.distances[period, at, first : first + width]
        costs = [
            way + scenario.wait_price * self.wait(duplicate)
            for duplicate, way in enumerate(ways.tolist(), first)
        ]
        target: int = first + costs.index(min(costs))
        self.loads[target] += 1
        self.work[target] += self.process_time[step]
        return target

    def release(self, visit: int, duplicate: int) -> None:
        self.loads[duplicate] -= 1
        self.work[duplicate] -= self.process_time[self.step[visit]]


class Held(NamedTuple):
    """A load that waits to be called for a visit: where it stands, and since when."""

    visit: int
    at: int
    since: float


class Pull(Router):
    """Holds each load until a duplicate that is not too far out of its way has room for it."""

    counts_loads = holds_loads = True

    def __init__(self, scenario: Scenario, draws: Draws, trace: Trace) -> None:
        super().__init__(scenario, draws, trace)
        self.detours, self.room = scenario.detours.data, scenario.room.data
        self.distances = scenario.distances.data
        self.counts_fetching = counts_fetching(scenario.plant, scenario.wait_price)
        self.loads = [0] * len(self.machines)  # that each duplicate has, or has called
        self.held: dict[int, deque[Held]] = defaultdict(deque)  # by a department's first duplicate
        transporters = scenario.plant.transporters.count
        self.drops = deque([0] * transporters, transporters)  # where the last calls end

    def hold(self, visit: int, at: int, now: float) -> None:
        self.held[self.first_target[self.step[visit]]].append(Held(visit, at, now))

    def release(self, visit: int, duplicate: int) -> None:
        self.loads[duplicate] -= 1

    def calls(self, visit: int, period: int, now: float) -> Iterator[tuple[int, int, int]]:
        first, width = self.first_target[self.step[visit]], self.target_count[self.step[visit]]
        held = self.held[first]
        while held and (offers := list(self._offers(first, width, period, now))):
            _, ahead, target = min(offers)
            called, at, _ = held[ahead]
            del held[ahead]
            self.loads[target] += 1
            if at != NONE:
                self.drops.append(target)
            yield called, at, target

    def _offers(
        self, first: int, width: int, period: int, now: float
    ) -> Iterator[tuple[float, int, int]]:
        """Yield the score, the place on the list and the duplicate, for each call that is fit."""
        price = self.scenario.wait_price
        held, machines, span = self.held[first], self.machines[first], range(first, first + width)
        free = [each for each in span if self._has_room(each, period, len(held) // width)]
        queued = sum(max(self.loads[each] - machines, 0) for each in span)
        in_view = islice(held, LOADS_IN_VIEW if free else 0)
        for ahead, (visit, at, since) in enumerate(in_view):
            step, waited = self.step[visit], now - since
            arc, way = self.arcs_from(step, at), self._way_to(at, period)
            turn = self.process_time[step] / machines
            accepted = price * (waited + (HEAD_START + queued + ahead) * turn)
            for duplicate in free:
                detour = self.detours[period, arc + duplicate - first]
                if detour == 0 or detour + way <= accepted:
                    turns = max(self.loads[duplicate] - machines + 1, 0)
                    yield detour + way + price * (turns * turn - waited), ahead, duplicate

    def _has_room(self, duplicate: int, period: int, backlog: int) -> bool:
        """Where deliveries take time, a duplicate may also call its share of the list."""
        room = self.room[period, duplicate]
        return self.loads[duplicate] < (room + backlog if room > self.machines[duplicate] else room)

    def _way_to(self, at: int, period: int) -> float:
        """Return the way to a held load from the nearest place where a transporter will be free."""
        if at == NONE or not self.counts_fetching:
            return 0.0
        return min(self.distances[period, drop, at] for drop in self.drops)


class Custom(Router):
    """Asks the user's function, wherever a load has more than one duplicate to go to."""

    counts_loads = True

    def __init__(self, scenario: Scenario, draws: Draws, trace: Trace) -> None:
        super().__init__(scenario, draws, trace)
        self.random = np.random.default_rng(draws.routing_seed)
        self.present, self.on_the_way = [0] * len(self.machines), [0] * len(self.machines)

    def send(self, visit: int, at: int, period: int, now: float) -> int:
        step, choose = self.step[visit], self.scenario.routing
        assert callable(choose)
        candidates = self._candidates(step, at, period)
        chosen = candidates[0]
        if len(candidates) > 1:
            product, number = divmod(step, self.scenario.process_time.shape[1])
            name = self.scenario.plant.products[product].name
            chosen = choose(Load(name, number, now, self.random), list(candidates))
        if not (isinstance(chosen, Candidate) and chosen in candidates):
            raise InputError(
                f"the routing rule must return one of its candidates, not {chosen!r:.60}"
            )
        target: int = self.first_target[step] + chosen.index
        self.on_the_way[target] += 1
        return target

    def _candidates(self, step: int, at: int, period: int) -> list[Candidate]:
        first, start = self.first_target[step], self.arcs_from(step, at)
        cumulative = [0.0, *self.shares[period][start : start + self.target_count[step]]]
        return [
            Candidate(
                index,
                0.0 if at == NONE else self.scenario.distances.item(period, at, duplicate),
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

    def release(self, visit: int, duplicate: int) -> None:
        self.present[duplicate] -= 1


BUILT_IN: dict[object, type[Router]] = {
    "arrival": ByArrival,
    "layout": ByLayout,
    "live": Live,
    "pull": Pull,
}


def router_for(scenario: Scenario, draws: Draws, trace: Trace) -> Router:
    """Return the scenario's rule, ready for one replication."""
    kind = Custom if callable(scenario.routing) else BUILT_IN[scenario.routing]
    return kind(scenario, draws, trace)
