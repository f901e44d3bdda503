"""The compiled twin of salabim_engine.py: the same events, in the same order.

To keep a visit small, three of its times hold something else until they are known: `finished` its
process time, `picked_up` the draw that picks its duplicate, and `delivered` the serial number of
its request for a transporter. Steps are numbered through all products, as in a flat array by
[product, step].
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from ddflp_core.simulation._visit cimport Visit, bin_of, visits_of
from ddflp_core.simulation.trace import Trace

cdef enum:
    NONE = -1  # in place of a visit or a duplicate

cdef enum:  # kinds of event. A delivery's kind is its transporter's number, from 0.
    ARRIVAL = -2
    SERVICE_END = -1

cdef enum:
    ARRIVAL_RULE, LAYOUT_RULE, LIVE_RULE
    LATE_ARRIVAL_RULE  # the first, where a load's duplicate may be absent by the time it is due


cdef struct Event:
    double time
    int32_t visit, kind


cdef struct Queue:  # linked through the visits
    int32_t head, tail


cdef struct Station:  # one duplicate
    Queue waiting, requests  # for a machine, and for a transporter
    int64_t idle, machines
    int64_t expected  # under live routing: the loads that are here or on their way
    double expected_work  # the sum of their mean process times


@cython.final
cdef class Shop:
    """The state of one replication. Arrays from the scenario and the draws keep their names."""

    cdef const int64_t[::1] departures_needed, plan_period, first_visit
    cdef const int64_t[::1] first_target, target_count, first_arc, first_onward
    cdef const double[::1] arrival, earliest_end, process_time
    cdef const double[:, ::1] shares, onward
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
    cdef int rule
    cdef bint nearest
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
        self.rule = ("arrival", "layout", "live").index(scenario.routing)
        if self.rule == ARRIVAL_RULE and plant.has_changes:
            self.rule = LATE_ARRIVAL_RULE
        self.is_open = scenario.is_open.view("u1")
        self.nearest = plant.transporters.dispatch == "nearest"
        self.duplicates, self.idle_count = plant.duplicates, plant.transporters.count
        self.idle = np.arange(self.idle_count, dtype=np.int64)
        self.position = np.zeros(self.idle_count, dtype=np.int64)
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
                if self.rule == ARRIVAL_RULE:
                    self.follow_shares(visit, (visit - 1).duplicate if k else NONE, period)
                else:
                    visit.duplicate = period  # of its arrival, until it is routed

    cdef inline void follow_shares(
        self, Visit *visit, Py_ssize_t at, Py_ssize_t period
    ) noexcept nogil:
        """Choose the duplicate on which the visit's draw falls, by the period's shares."""
        cdef Py_ssize_t step = visit.step, width = self.target_count[step]
        cdef const double *shares = &self.shares[period, self.first_arc[step]]
        if at != NONE:
            shares += (at - self.first_target[step - 1]) * width
        visit.duplicate = self.first_target[step] + bin_of(shares, width, visit.picked_up)

    cdef void choose_live(self, Visit *visit, Py_ssize_t at) noexcept nogil:
        """Choose the duplicate with the least distance, way on and priced wait, and count it."""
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
        visit.duplicate = first + best
        self.stations[first + best].expected += 1
        self.stations[first + best].expected_work += self.process_time[step]

    cdef inline void route(self, Visit *visit, Py_ssize_t at) noexcept nogil:
        """Choose the duplicate for a load that stands `at` another, unless it is chosen already."""
        if self.rule == LAYOUT_RULE:
            self.follow_shares(visit, at, self.period)
        elif self.rule == LIVE_RULE:
            self.choose_live(visit, at)
        elif self.rule == LATE_ARRIVAL_RULE:
            self.follow_shares(visit, at, visit.duplicate)
            if not self.is_open[self.period, visit.duplicate]:
                self.follow_shares(visit, at, self.period)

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
        """Let a load whose service has ended depart, or call a transporter for it."""
        cdef Visit *visit = self.visits + index
        cdef Py_ssize_t at = visit.duplicate
        cdef Station *station = self.stations + at
        if self.rule == LIVE_RULE:
            station.expected -= 1
            station.expected_work -= self.process_time[visit.step]
        if visit.is_last:
            self.departed += 1
            if self.departed >= self.departures_needed[self.phase]:
                self.update_layout()
        elif self.idle_count:
            self.carry(self.take_transporter(at), index + 1)
        else:
            visit[1].delivered = self.requests_made
            self.requests_made += 1
            self.open_requests += 1
            # Requests that are served in order all share the first station's queue.
            self.join(&self.stations[at if self.nearest else 0].requests, index + 1)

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
