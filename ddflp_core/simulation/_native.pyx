"""The compiled twin of salabim_engine.py: the same events, in the same order.

Until they are known, a visit's times hold what it needs before: `finished` its process time,
`picked_up` the draw that picks its duplicate, and `delivered` when it asked for a transporter.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from ddflp_core.simulation._visit cimport Visit, reached, visits_of
from ddflp_core.simulation.trace import Trace

cdef enum:
    NONE = -1
    ARRIVAL = -2
    SERVICE_END = -1  # a delivery is marked by its transporter's number

cdef enum:
    ARRIVAL_RULE, LAYOUT_RULE, LIVE_RULE


cdef struct Event:
    double time
    int32_t visit, kind


cdef struct Queue:  # linked through the visits
    int32_t head, tail


cdef struct Station:
    Queue waiting, requests
    int64_t idle, machines, expected
    double expected_work


@cython.final
cdef class Shop:
    cdef const int64_t[::1] closes, plan_period, first_target, targets, first_arc, first_onward
    cdef const int64_t[::1] first_visit
    cdef const double[::1] arrival, not_before, process_time
    cdef const double[:, ::1] shares, onward
    cdef const double[:, :, ::1] all_distances, all_durations
    cdef const double *distances  # in the layout in force
    cdef const double *durations
    cdef Visit *visits
    cdef Station *stations
    cdef Event *calendar  # latest first, after one that never comes
    cdef Event *soonest
    cdef int64_t[::1] position, idle
    cdef Py_ssize_t duplicates, idle_count, requests, departed, phase, period, tickets
    cdef int rule
    cdef bint nearest
    cdef double now, next_date, wait_price
    cdef object trace, memory

    def __init__(self, scenario, draws):
        plant = scenario.plant
        self.closes, self.plan_period = scenario.departures_needed, scenario.plan_period
        self.first_target, self.targets = scenario.first_target.ravel(), scenario.targets.ravel()
        self.first_arc, self.shares = scenario.first_arc.ravel(), scenario.shares
        self.first_onward, self.onward = scenario.first_onward.ravel(), scenario.onward
        self.process_time, self.wait_price = scenario.process_time.ravel(), scenario.wait_price
        self.all_distances, self.all_durations = scenario.distances, scenario.durations
        self.arrival, self.not_before = draws.arrival, draws.not_before
        self.rule = ("arrival", "layout", "live").index(scenario.routing)
        self.nearest = plant.transporters.dispatch == "nearest"
        self.duplicates, self.idle_count = plant.duplicates, plant.transporters.count
        self.idle = np.arange(self.idle_count, dtype=np.int64)
        self.position = np.zeros(self.idle_count, dtype=np.int64)
        self.trace = Trace.blank(scenario.route_length[draws.product])
        self.first_visit, self.visits = self.trace.first, visits_of(self.trace)
        self.furnish(plant.machines)
        self.describe_visits(scenario, draws)

    cdef void furnish(self, const int64_t[::1] machines):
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

    cdef void describe_visits(self, scenario, draws):
        # What needs no event is settled here, where one load need not wait for the last.
        cdef const int64_t[::1] product = draws.product, phase_of = scenario.phase_of
        cdef const double[:, ::1] effort = draws.effort, choice = draws.choice
        cdef Py_ssize_t load, k, steps, period
        cdef Visit *visit
        for load in range(product.shape[0]):
            steps = self.first_visit[load + 1] - self.first_visit[load]
            period = self.plan_period[phase_of[load]]
            for k in range(steps):
                visit = self.visits + self.first_visit[load] + k
                visit.step, visit.is_last = product[load] * effort.shape[1] + k, k + 1 == steps
                visit.finished = effort[load, k] * self.process_time[visit.step]
                visit.picked_up = choice[load, k]
                if self.rule == ARRIVAL_RULE:
                    self.follow_shares(visit, (visit - 1).duplicate if k else NONE, period)

    cdef inline void follow_shares(
        self, Visit *visit, Py_ssize_t at, Py_ssize_t period
    ) noexcept nogil:
        cdef Py_ssize_t step = visit.step, width = self.targets[step]
        cdef const double *shares = &self.shares[period, self.first_arc[step]]
        if at != NONE:
            shares += (at - self.first_target[step - 1]) * width
        visit.duplicate = self.first_target[step] + reached(shares, width, visit.picked_up)

    cdef void choose_live(self, Visit *visit, Py_ssize_t at) noexcept nogil:
        cdef Py_ssize_t step = visit.step, first = self.first_target[step], best = 0, j, ahead
        cdef const double *onward = &self.onward[self.period, self.first_onward[step]]
        cdef Station *station
        cdef double cost, least = INFINITY
        for j in range(self.targets[step]):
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
        if self.rule == LAYOUT_RULE:
            self.follow_shares(visit, at, self.period)
        elif self.rule == LIVE_RULE:
            self.choose_live(visit, at)

    cdef inline void schedule(self, double time, Py_ssize_t visit, int kind) noexcept nogil:
        # A sorted list beats a heap here: it is short, and a delivery is always near its end.
        # A new event comes after all others of its time.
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
        self.next_date = INFINITY
        while self.phase + 1 < self.closes.shape[0] and self.departed >= self.closes[self.phase]:
            if self.now < self.not_before[self.phase]:
                self.next_date = self.not_before[self.phase]
                break
            self.phase += 1
        self.period = self.plan_period[self.phase]
        self.distances = &self.all_distances[self.period, 0, 0]
        self.durations = &self.all_durations[self.period, 0, 0]

    cdef inline void serve(self, Py_ssize_t index) noexcept nogil:
        cdef Visit *visit = self.visits + index
        cdef double end = self.now + visit.finished
        visit.started, visit.finished = self.now, end
        self.schedule(end, index, SERVICE_END)

    cdef inline void carry(self, Py_ssize_t cart, Py_ssize_t index) noexcept nogil:
        cdef Visit *visit = self.visits + index
        cdef Py_ssize_t pickup = (visit - 1).duplicate, n = self.duplicates
        self.route(visit, pickup)
        cdef double picked_up = self.now + self.durations[self.position[cart] * n + pickup]
        cdef double delivered = picked_up + self.durations[pickup * n + visit.duplicate]
        self.position[cart] = visit.duplicate
        visit.dispatched, visit.picked_up, visit.delivered = self.now, picked_up, delivered
        self.schedule(delivered, index, cart)

    cdef inline void enter(self, Py_ssize_t index) noexcept nogil:
        cdef Station *station = self.stations + self.visits[index].duplicate
        if station.idle:
            station.idle -= 1
            self.serve(index)
        else:
            self.join(&station.waiting, index)

    cdef inline void leave(self, Py_ssize_t index) noexcept nogil:
        cdef Visit *visit = self.visits + index
        cdef Py_ssize_t at = visit.duplicate, chosen = 0, cart, i, n = self.duplicates
        cdef Station *station = self.stations + at
        if self.rule == LIVE_RULE:
            station.expected -= 1
            station.expected_work -= self.process_time[visit.step]
        if visit.is_last:
            self.departed += 1
            if self.departed >= self.closes[self.phase]:
                self.update_layout()
        elif self.idle_count:
            for i in range(1, self.idle_count if self.nearest else 0):
                if (
                    self.distances[self.position[self.idle[i]] * n + at]
                    < self.distances[self.position[self.idle[chosen]] * n + at]
                ):
                    chosen = i
            cart = self.idle[chosen]
            self.idle_count -= 1
            for i in range(chosen, self.idle_count):
                self.idle[i] = self.idle[i + 1]
            self.carry(cart, index + 1)
        else:  # requests that are served in order share the first station's queue
            visit[1].delivered = self.tickets
            self.tickets += 1
            self.requests += 1
            self.join(&self.stations[at * self.nearest].requests, index + 1)

    cdef inline Py_ssize_t next_request(self, Py_ssize_t cart) noexcept nogil:
        cdef const double *distance = self.distances + self.position[cart] * self.duplicates
        cdef Py_ssize_t best = 0, at, own, rival
        for at in range(1, self.duplicates if self.nearest else 0):
            own, rival = self.stations[at].requests.head, self.stations[best].requests.head
            if own != NONE and (
                rival == NONE
                or distance[at] < distance[best]
                or distance[at] == distance[best]
                and self.visits[own].delivered < self.visits[rival].delivered
            ):
                best = at
        self.requests -= 1
        return self.take(&self.stations[best].requests)

    cdef void run(self) noexcept nogil:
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
                if self.requests:
                    self.carry(event.kind, self.next_request(event.kind))
                else:
                    self.idle[self.idle_count] = event.kind
                    self.idle_count += 1


def run(scenario, draws):
    cdef Shop shop = Shop(scenario, draws)
    with nogil:
        shop.run()
    return shop.trace
