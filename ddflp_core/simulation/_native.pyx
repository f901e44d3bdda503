"""The compiled twin of salabim_engine.py: the same events, in the same order.

To keep a visit small, three of its times hold something else until they are known: `finished` its
process time, `picked_up` the draw that picks its duplicate, and `delivered` the serial number of
its request for a transporter. While pull routing holds a load, `duplicate` is where it stands, and
`requested` since when. Steps are numbered through all products, as in a flat array by
[product, step].
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from ddflp_core.simulation._visit cimport Visit, bin_of, visits_of
from ddflp_core.simulation._tally import follow_shares
from ddflp_core.simulation.pull import HEAD_START, LOADS_IN_VIEW, counts_fetching
from ddflp_core.simulation.trace import Trace

cdef enum:
    NONE = -1  # in place of a visit or a duplicate

cdef enum:  # kinds of event. A delivery's kind is its transporter's number, from 0.
    ARRIVAL = -2
    SERVICE_END = -1

cdef enum:
    ARRIVAL_RULE, LAYOUT_RULE, LIVE_RULE, PULL_RULE
    LATE_ARRIVAL_RULE  # the first, where a load's duplicate may be absent by the time it is due


cdef struct Event:
    double time
    int32_t visit, kind


cdef struct Queue:  # linked through the visits
    int32_t head, tail


cdef struct Call:  # under pull routing: a held visit, the one ahead of it, and who calls it
    Py_ssize_t visit, before, target


cdef struct Station:  # one duplicate
    Queue waiting, requests  # for a machine, and for a transporter
    Queue held  # at a department's first duplicate: the loads that wait to be pulled to any
    int64_t idle, machines, held_count
    int64_t expected  # under live and pull routing: the loads that are here or on their way
    double expected_work  # the sum of their mean process times


@cython.final
cdef class Shop:
    """The state of one replication. Arrays from the scenario and the draws keep their names."""

    cdef const int64_t[::1] departures_needed, plan_period, first_visit
    cdef const int64_t[::1] first_target, target_count, first_arc, first_onward
    cdef const double[::1] arrival, earliest_end, process_time
    cdef const double[:, ::1] shares, onward, detours
    cdef const int64_t[:, ::1] room
    cdef const unsigned char[:, ::1] is_open
    cdef const double[:, :, ::1] all_distances, all_durations
    cdef const double *distances  # in the layout in force
    cdef const double *durations
    cdef Visit *visits
    cdef Station *stations
    cdef Event *calendar  # latest first, after one that never comes
    cdef Event *soonest
    cdef int64_t[::1] position  # by transporter: the duplicate of its last drop
    cdef int64_t[::1] idle  # the first `idle_count` are idle transporters, the longest idle first
    cdef Py_ssize_t duplicates, idle_count, open_requests, requests_made, departed, phase, period
    cdef int64_t[::1] drops  # under pull routing: where the last calls end, one a transporter
    cdef Py_ssize_t calls_made, head_start, loads_in_view
    cdef int rule
    cdef bint nearest, counts_fetching
    cdef double now, next_date, wait_price
    cdef object trace
    cdef object memory  # keeps the arrays behind `stations` and `calendar` alive

    def __init__(self, scenario, draws):
        plant = scenario.plant
        self.departures_needed, self.plan_period = scenario.departures_needed, scenario.plan_period
        self.first_target = scenario.first_target.ravel()
        self.target_count = scenario.target_count.ravel()
        self.first_arc, self.shares = scenario.first_arc.ravel(), scenario.shares
        self.first_onward, self.onward = scenario.first_onward.ravel(), scenario.onward
        self.process_time, self.wait_price = scenario.process_time.ravel(), scenario.wait_price
        self.all_distances, self.all_durations = scenario.distances, scenario.durations
        self.arrival, self.earliest_end = draws.arrival, draws.earliest_end
        self.rule = ("arrival", "layout", "live", "pull").index(scenario.routing)
        if self.rule == ARRIVAL_RULE and plant.has_changes:
            self.rule = LATE_ARRIVAL_RULE
        self.is_open = scenario.is_open.view("u1")
        self.nearest = plant.transporters.dispatch == "nearest"
        self.duplicates, self.idle_count = plant.duplicates, plant.transporters.count
        self.idle = np.arange(self.idle_count, dtype=np.int64)
        self.position = np.zeros(self.idle_count, dtype=np.int64)
        self.drops = np.zeros(self.idle_count, dtype=np.int64)
        self.detours, self.room = scenario.detours, scenario.room
        self.head_start, self.loads_in_view = HEAD_START, LOADS_IN_VIEW
        self.counts_fetching = counts_fetching(plant, scenario.wait_price)
        self.trace = Trace.blank(scenario.route_length[draws.product])
        self.first_visit, self.visits = self.trace.first, visits_of(self.trace)
        self.allocate(plant.machines)
        self.prepare_visits(scenario, draws)

    cdef void allocate(self, const int64_t[::1] machines):
        """Make the stations, and a calendar with room for all events that can be pending."""
        # One for each transporter and machine, the next arrival, the sentinel and a spare.
        cdef Py_ssize_t a, events = self.idle_count + 3
        cdef unsigned char[::1] stations = np.zeros(self.duplicates * sizeof(Station), "u1")
        self.stations = <Station *>&stations[0]
        for a in range(self.duplicates):
            self.stations[a].idle = self.stations[a].machines = machines[a]
            self.stations[a].waiting.head = self.stations[a].requests.head = NONE
            self.stations[a].held.head = NONE
            events += machines[a]
        cdef unsigned char[::1] calendar = np.empty(events * sizeof(Event), "u1")
        self.soonest = self.calendar = <Event *>&calendar[0]
        self.calendar.time, self.memory = INFINITY, (stations, calendar)

    cdef void prepare_visits(self, scenario, draws):
        """Fill in what depends on no event: process times, and routes under the arrival rule.

        That is faster here than in the event loop, where each step must wait for the one before.
        """
        cdef const int64_t[::1] product = draws.product, phase_of = scenario.phase_of
        cdef const double[:, ::1] time_factor = draws.time_factor, choice = draws.choice
        cdef Py_ssize_t load, k, steps, period
        cdef Visit *visit
        for load in range(product.shape[0]):
            steps = self.first_visit[load + 1] - self.first_visit[load]
            period = self.plan_period[phase_of[load]]
            for k in range(steps):
                visit = self.visits + self.first_visit[load] + k
                visit.step, visit.is_last = product[load] * time_factor.shape[1] + k, k + 1 == steps
                visit.finished = time_factor[load, k] * self.process_time[visit.step]
                visit.picked_up = choice[load, k]
                visit.duplicate = period  # of its arrival, until it is routed
        if self.rule == ARRIVAL_RULE:
            follow_shares(scenario, draws, self.trace)

    cdef inline Py_ssize_t arcs_from(self, Py_ssize_t step, Py_ssize_t at) noexcept nogil:
        """Return the first of the arcs by which a load that stands `at` a duplicate may go on."""
        if at == NONE:
            return self.first_arc[step]
        return self.first_arc[step] + (at - self.first_target[step - 1]) * self.target_count[step]

    cdef inline void choose_by_shares(
        self, Visit *visit, Py_ssize_t at, Py_ssize_t period
    ) noexcept nogil:
        """Choose the duplicate on which the visit's draw falls, by the period's shares."""
        cdef Py_ssize_t step = visit.step, width = self.target_count[step]
        cdef const double *shares = &self.shares[period, self.arcs_from(step, at)]
        visit.duplicate = self.first_target[step] + bin_of(shares, width, visit.picked_up)

    cdef inline void expect(self, Visit *visit, Py_ssize_t duplicate) noexcept nogil:
        """Give the visit to the duplicate, and count it there."""
        visit.duplicate = duplicate
        self.stations[duplicate].expected += 1
        self.stations[duplicate].expected_work += self.process_time[visit.step]

    cdef void choose_live(self, Visit *visit, Py_ssize_t at) noexcept nogil:
        """Choose the duplicate with the least distance, way on and priced wait."""
        cdef Py_ssize_t step = visit.step, first = self.first_target[step], best = 0, j, ahead
        cdef const double *onward = &self.onward[self.period, self.first_onward[step]]
        cdef Station *station
        cdef double cost, least = INFINITY
        for j in range(self.target_count[step]):
            station, cost = self.stations + first + j, onward[j]
            if at != NONE:
                cost += self.distances[at * self.duplicates + first + j]
            ahead = station.expected - station.machines + 1
            if ahead > 0:
                cost += self.wait_price * (
                    ahead * station.expected_work / (station.expected * station.machines)
                )
            if cost < least:
                best, least = j, cost
        self.expect(visit, first + best)

    cdef inline void hold(self, Py_ssize_t index, Py_ssize_t at) noexcept nogil:
        """Keep a load where it is, until it is called for this visit."""
        cdef Visit *visit = self.visits + index
        visit.duplicate, visit.requested = at, self.now
        self.join(&self.stations[self.first_target[visit.step]].held, index)
        self.stations[self.first_target[visit.step]].held_count += 1

    cdef inline bint has_room(self, Py_ssize_t duplicate, Py_ssize_t backlog) noexcept nogil:
        """Where deliveries take time, a duplicate may also call its share of the list."""
        cdef int64_t room = self.room[self.period, duplicate]
        cdef Station *station = self.stations + duplicate
        return station.expected - (backlog if room > station.machines else 0) < room

    cdef inline double way_to(self, Py_ssize_t at) noexcept nogil:
        """Return the way to a held load from the nearest place where a transporter will be free."""
        cdef double way = INFINITY
        cdef Py_ssize_t k
        if at == NONE or not self.counts_fetching:
            return 0
        for k in range(self.drops.shape[0]):
            way = min(way, self.distances[self.drops[k] * self.duplicates + at])
        return way

    cdef Call best_call(self, Py_ssize_t first, Py_ssize_t width) noexcept nogil:
        """Return the best pair of a held load and a duplicate with room that the load accepts."""
        cdef Call best = Call(NONE, NONE, NONE)
        cdef Py_ssize_t index = self.stations[first].held.head, before = NONE, ahead = 0, arc, j
        cdef double least = INFINITY, waited, turn, turns, accepted, way, detour, score
        cdef Station *station
        cdef Visit *visit
        cdef Py_ssize_t backlog = self.stations[first].held_count // width, queued = 0
        for j in range(first, first + width):
            queued += max(self.stations[j].expected - self.stations[j].machines, 0)
        while index != NONE and ahead < self.loads_in_view:
            visit = self.visits + index
            arc, way = self.arcs_from(visit.step, visit.duplicate), self.way_to(visit.duplicate)
            waited = self.now - visit.requested
            turn = self.process_time[visit.step] / self.stations[first].machines
            accepted = self.wait_price * (waited + (self.head_start + queued + ahead) * turn)
            for j in range(width):
                station, detour = self.stations + first + j, self.detours[self.period, arc + j]
                if not self.has_room(first + j, backlog):
                    continue
                turns = max(station.expected - station.machines + 1, 0)
                score = detour + way + self.wait_price * (turns * turn - waited)
                if score < least and (detour == 0 or detour + way <= accepted):
                    best, least = Call(index, before, first + j), score
            before, index, ahead = index, visit.behind, ahead + 1
        return best

    cdef void pull(self, Py_ssize_t index) noexcept nogil:
        """Set off the held loads that the duplicates of the visit's department now call."""
        cdef Py_ssize_t step = self.visits[index].step, first = self.first_target[step], at
        cdef Call call = self.best_call(first, self.target_count[step])
        while call.visit != NONE:
            self.take_out(&self.stations[first].held, call.visit, call.before)
            self.stations[first].held_count -= 1
            at = self.visits[call.visit].duplicate
            self.expect(self.visits + call.visit, call.target)
            if at == NONE:
                self.enter(call.visit)
            else:
                self.drops[self.calls_made % self.drops.shape[0]] = call.target
                self.calls_made += 1
                self.request(call.visit)
            call = self.best_call(first, self.target_count[step])

    cdef inline void route(self, Visit *visit, Py_ssize_t at) noexcept nogil:
        """Choose the duplicate for a load that stands `at` another, unless it is chosen already."""
        if self.rule == LAYOUT_RULE:
            self.choose_by_shares(visit, at, self.period)
        elif self.rule == LIVE_RULE:
            self.choose_live(visit, at)
        elif self.rule == LATE_ARRIVAL_RULE:
            self.choose_by_shares(visit, at, visit.duplicate)
            if not self.is_open[self.period, visit.duplicate]:
                self.choose_by_shares(visit, at, self.period)

    cdef inline void schedule(self, double time, Py_ssize_t visit, int kind) noexcept nogil:
        """Put an event in the calendar, after all others of its time."""
        # A sorted list beats a heap here: it is short, and a delivery is always near its end.
        cdef Event *hole = self.soonest
        self.soonest += 1
        while hole.time <= time:
            hole[1] = hole[0]
            hole -= 1
        hole[1].time, hole[1].visit, hole[1].kind = time, visit, kind

    cdef inline void join(self, Queue *queue, Py_ssize_t visit) noexcept nogil:
        if queue.head == NONE:
            queue.head = visit
        else:
            self.visits[queue.tail].behind = visit
        queue.tail, self.visits[visit].behind = visit, NONE

    cdef inline Py_ssize_t take(self, Queue *queue) noexcept nogil:
        cdef Py_ssize_t visit = queue.head
        queue.head = self.visits[visit].behind
        return visit

    cdef inline void take_out(
        self, Queue *queue, Py_ssize_t visit, Py_ssize_t before
    ) noexcept nogil:
        if before == NONE:
            queue.head = self.visits[visit].behind
        else:
            self.visits[before].behind = self.visits[visit].behind
        if queue.tail == visit:
            queue.tail = before

    cdef void update_layout(self) noexcept nogil:
        """Put in force the layout of the first phase that lacks departures or time to end."""
        self.next_date = INFINITY
        cdef Py_ssize_t last = self.departures_needed.shape[0] - 1
        while self.phase < last and self.departed >= self.departures_needed[self.phase]:
            if self.now < self.earliest_end[self.phase]:
                self.next_date = self.earliest_end[self.phase]
                break
            self.phase += 1
        self.period = self.plan_period[self.phase]
        self.distances = &self.all_distances[self.period, 0, 0]
        self.durations = &self.all_durations[self.period, 0, 0]

    cdef inline void serve(self, Py_ssize_t index) noexcept nogil:
        """Start the visit's service, and schedule its end."""
        cdef Visit *visit = self.visits + index
        cdef double end = self.now + visit.finished
        visit.started, visit.finished = self.now, end
        self.schedule(end, index, SERVICE_END)

    cdef inline void carry(self, Py_ssize_t transporter, Py_ssize_t index) noexcept nogil:
        """Send the transporter to fetch the load for this visit, and schedule the delivery."""
        cdef Visit *visit = self.visits + index
        cdef Py_ssize_t pickup = (visit - 1).duplicate, n = self.duplicates
        self.route(visit, pickup)
        cdef double picked_up = self.now + self.durations[self.position[transporter] * n + pickup]
        cdef double delivered = picked_up + self.durations[pickup * n + visit.duplicate]
        self.position[transporter] = visit.duplicate
        visit.dispatched, visit.picked_up, visit.delivered = self.now, picked_up, delivered
        self.schedule(delivered, index, transporter)

    cdef inline void enter(self, Py_ssize_t index) noexcept nogil:
        """Give a load that has reached its duplicate to an idle machine, or queue it."""
        cdef Station *station = self.stations + self.visits[index].duplicate
        if station.idle:
            station.idle -= 1
            self.serve(index)
        else:
            self.join(&station.waiting, index)

    cdef inline void leave(self, Py_ssize_t index) noexcept nogil:
        """Let a load whose service has ended depart, or go on."""
        cdef Visit *visit = self.visits + index
        cdef Station *station = self.stations + visit.duplicate
        if self.rule == LIVE_RULE or self.rule == PULL_RULE:
            station.expected -= 1
            station.expected_work -= self.process_time[visit.step]
        if visit.is_last:
            self.departed += 1
            if self.departed >= self.departures_needed[self.phase]:
                self.update_layout()
        if self.rule == PULL_RULE:
            if not visit.is_last:
                self.hold(index + 1, visit.duplicate)
            self.pull(index)
            if not visit.is_last:
                self.pull(index + 1)
        elif not visit.is_last:
            self.request(index + 1)

    cdef inline void request(self, Py_ssize_t index) noexcept nogil:
        """Send an idle transporter for a load, or have the load wait for one."""
        cdef Visit *visit = self.visits + index
        cdef Py_ssize_t at = (visit - 1).duplicate
        visit.requested = self.now
        if self.idle_count:
            self.carry(self.take_transporter(at), index)
        else:
            visit.delivered = self.requests_made
            self.requests_made += 1
            self.open_requests += 1
            # Requests that are served in order all share the first station's queue.
            self.join(&self.stations[at if self.nearest else 0].requests, index)

    cdef inline Py_ssize_t take_transporter(self, Py_ssize_t at) noexcept nogil:
        """Take the longest idle transporter or, under nearest dispatch, the nearest to `at`."""
        cdef Py_ssize_t chosen = 0, transporter, i, n = self.duplicates
        if self.nearest:
            for i in range(1, self.idle_count):
                if (
                    self.distances[self.position[self.idle[i]] * n + at]
                    < self.distances[self.position[self.idle[chosen]] * n + at]
                ):
                    chosen = i
        transporter = self.idle[chosen]
        self.idle_count -= 1
        for i in range(chosen, self.idle_count):
            self.idle[i] = self.idle[i + 1]
        return transporter

    cdef inline Py_ssize_t next_request(self, Py_ssize_t transporter) noexcept nogil:
        """Take the oldest request or, under nearest dispatch, the oldest of the nearest."""
        cdef const double *distance = self.distances + self.position[transporter] * self.duplicates
        cdef Py_ssize_t best = 0, at, request, best_request
        if self.nearest:
            for at in range(1, self.duplicates):
                request = self.stations[at].requests.head
                best_request = self.stations[best].requests.head
                if request == NONE:
                    continue
                if best_request == NONE or distance[at] < distance[best]:
                    best = at
                elif distance[at] == distance[best]:
                    if self.visits[request].delivered < self.visits[best_request].delivered:
                        best = at
        self.open_requests -= 1
        return self.take(&self.stations[best].requests)

    cdef void run(self) noexcept nogil:
        """Handle events in order of time until none is left."""
        cdef Event event
        cdef Station *station
        cdef Py_ssize_t arrived = 0
        self.update_layout()
        self.schedule(self.arrival[0], 0, ARRIVAL)
        while self.soonest != self.calendar:
            event = self.soonest[0]
            self.soonest -= 1
            self.now = event.time
            if self.now >= self.next_date:
                self.update_layout()
            if event.kind == SERVICE_END:
                station = self.stations + self.visits[event.visit].duplicate
                self.leave(event.visit)
                if station.waiting.head == NONE:
                    station.idle += 1
                else:
                    self.serve(self.take(&station.waiting))
            elif event.kind == ARRIVAL:
                if self.rule == PULL_RULE:
                    self.hold(event.visit, NONE)
                    self.pull(event.visit)
                else:
                    self.route(self.visits + event.visit, NONE)
                    self.enter(event.visit)
                arrived += 1
                if arrived < self.arrival.shape[0]:
                    self.schedule(self.arrival[arrived], self.first_visit[arrived], ARRIVAL)
            else:
                self.enter(event.visit)
                if self.open_requests:
                    self.carry(event.kind, self.next_request(event.kind))
                else:
                    self.idle[self.idle_count] = event.kind
                    self.idle_count += 1


def run(scenario, draws):
    """Simulate one replication until the last load has left, and return its trace."""
    cdef Shop shop = Shop(scenario, draws)
    with nogil:
        shop.run()
    return shop.trace
