"""The compiled twin of salabim_engine.py: the same events, in the same order."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from ddflp_core.simulation.trace import Trace

cdef enum:
    NONE = -1
    ARRIVAL = -2
    SERVICE_END = -1  # a delivery is marked by its transporter's number


cdef struct Event:
    double time
    int64_t order
    int32_t load, kind


cdef inline bint before(const Event *a, const Event *b) noexcept nogil:
    return (a.time < b.time) | ((a.time == b.time) & (a.order < b.order))


@cython.final
cdef class Shop:
    cdef const int64_t[::1] closes, phase_of, plan_period, route_length, product
    cdef const int64_t[:, ::1] first_target, targets, first_arc
    cdef const double[::1] arrival, not_before
    cdef const double[:, ::1] process_time, shares, effort, choice
    cdef const double[:, :, ::1] distances
    cdef int64_t[:, ::1] duplicate
    cdef double[:, ::1] dispatched, picked_up, delivered, started, finished
    cdef int64_t[::1] step, at, idle_machines, position, idle
    # Queues are lists linked through the loads: one at each duplicate, then one of the requests
    # made at each duplicate. Requests served in order share the first of those.
    cdef int64_t[::1] head, tail, behind, ticket
    cdef Event[::1] calendar  # a binary heap
    cdef Py_ssize_t events, duplicates, idle_count, requests, departed, phase, period
    cdef int64_t scheduled, tickets
    cdef bint by_layout, nearest
    cdef double now, speed, next_date
    cdef object trace

    def __init__(self, scenario, draws):
        plant, loads, shape = scenario.plant, len(draws.arrival), draws.effort.shape
        self.closes, self.phase_of = scenario.departures_needed, scenario.phase_of
        self.plan_period, self.route_length = scenario.plan_period, scenario.route_length
        self.first_target, self.targets = scenario.first_target, scenario.targets
        self.first_arc, self.process_time = scenario.first_arc, scenario.process_time
        self.shares, self.distances = scenario.shares, scenario.distances
        self.arrival, self.product = draws.arrival, draws.product
        self.not_before = draws.not_before
        self.effort, self.choice = draws.effort, draws.choice
        self.trace = trace = Trace(np.empty(shape, dtype=np.int64), *np.empty((5, *shape)))
        self.duplicate, self.dispatched = trace.duplicate, trace.dispatched
        self.picked_up, self.delivered = trace.picked_up, trace.delivered
        self.started, self.finished = trace.started, trace.finished
        self.step, self.at, self.behind, self.ticket = np.full((4, loads), NONE, dtype=np.int64)
        self.duplicates, self.idle_machines = plant.duplicates, plant.machines.astype(np.int64)
        self.head, self.tail = np.full((2, 2 * self.duplicates), NONE, dtype=np.int64)
        self.idle_count = plant.transporters.count
        self.idle = np.arange(self.idle_count, dtype=np.int64)
        self.position = np.zeros(self.idle_count, dtype=np.int64)
        self.speed, self.by_layout = plant.transporters.speed, scenario.by_layout
        self.nearest = plant.transporters.dispatch == "nearest"
        self.calendar = np.empty(plant.machines.sum() + self.idle_count + 2, dtype="f8,i8,i4,i4")

    cdef inline void schedule(self, double time, Py_ssize_t load, int kind) noexcept nogil:
        cdef Event *heap = &self.calendar[0]
        cdef Py_ssize_t hole = self.events
        # A new event comes after all others of its time, so times alone decide.
        while hole and time < heap[(hole - 1) >> 1].time:
            heap[hole] = heap[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
        heap[hole].time, heap[hole].order = time, self.scheduled
        heap[hole].load, heap[hole].kind = load, kind
        self.events += 1
        self.scheduled += 1

    cdef inline Event next_event(self) noexcept nogil:
        cdef Event *heap = &self.calendar[0]
        cdef Event first = heap[0]
        cdef Py_ssize_t hole = 0, child = 1, last = self.events - 1
        while child < last:
            child += before(heap + child + 1, heap + child)
            if not before(heap + child, heap + last):
                break
            heap[hole] = heap[child]
            hole, child = child, 2 * child + 1
        heap[hole], self.events = heap[last], last
        return first

    cdef inline void join(self, Py_ssize_t queue, Py_ssize_t load) noexcept nogil:
        if self.head[queue] == NONE:
            self.head[queue] = load
        else:
            self.behind[self.tail[queue]] = load
        self.tail[queue], self.behind[load] = load, NONE

    cdef inline Py_ssize_t take(self, Py_ssize_t queue) noexcept nogil:
        cdef Py_ssize_t load = self.head[queue]
        self.head[queue] = self.behind[load]
        return load

    cdef inline void update_layout(self) noexcept nogil:
        self.next_date = INFINITY
        while self.phase + 1 < self.closes.shape[0] and self.departed >= self.closes[self.phase]:
            if self.now < self.not_before[self.phase]:
                self.next_date = self.not_before[self.phase]
                break
            self.phase += 1
        self.period = self.plan_period[self.phase]

    cdef inline Py_ssize_t route(self, Py_ssize_t load) noexcept nogil:
        cdef Py_ssize_t product = self.product[load], step = self.step[load] + 1, period, i
        cdef Py_ssize_t width = self.targets[product, step], row = self.first_arc[product, step]
        cdef Py_ssize_t target = self.first_target[product, step]
        period = self.period if self.by_layout else self.plan_period[self.phase_of[load]]
        if step:
            row += (self.at[load] - self.first_target[product, step - 1]) * width
        for i in range(row, row + width - 1):
            target += self.shares[period, i] <= self.choice[load, step]
        self.step[load], self.at[load], self.duplicate[load, step] = step, target, target
        return target

    cdef inline void serve(self, Py_ssize_t load) noexcept nogil:
        cdef Py_ssize_t step = self.step[load], product = self.product[load]
        cdef double end = self.now + self.effort[load, step] * self.process_time[product, step]
        self.started[load, step], self.finished[load, step] = self.now, end
        self.schedule(end, load, SERVICE_END)

    cdef inline void carry(self, Py_ssize_t cart, Py_ssize_t load) noexcept nogil:
        cdef Py_ssize_t pickup = self.at[load], to = self.route(load), step = self.step[load]
        cdef double empty = self.distances[self.period, self.position[cart], pickup]
        cdef double picked_up = self.now + empty / self.speed
        cdef double delivered = picked_up + self.distances[self.period, pickup, to] / self.speed
        self.position[cart], self.dispatched[load, step] = to, self.now
        self.picked_up[load, step], self.delivered[load, step] = picked_up, delivered
        self.schedule(delivered, load, cart)

    cdef inline void enter(self, Py_ssize_t load) noexcept nogil:
        if self.idle_machines[self.at[load]]:
            self.idle_machines[self.at[load]] -= 1
            self.serve(load)
        else:
            self.join(self.at[load], load)

    cdef inline void leave(self, Py_ssize_t load) noexcept nogil:
        cdef Py_ssize_t at = self.at[load], chosen = 0, cart, i
        if self.step[load] + 1 == self.route_length[self.product[load]]:
            self.departed += 1
            self.update_layout()
        elif self.idle_count:
            for i in range(1, self.idle_count if self.nearest else 0):
                if (
                    self.distances[self.period, self.position[self.idle[i]], at]
                    < self.distances[self.period, self.position[self.idle[chosen]], at]
                ):
                    chosen = i
            cart = self.idle[chosen]
            self.idle_count -= 1
            for i in range(chosen, self.idle_count):
                self.idle[i] = self.idle[i + 1]
            self.carry(cart, load)
        else:
            self.ticket[load] = self.tickets
            self.tickets += 1
            self.requests += 1
            self.join(self.duplicates + at * self.nearest, load)

    cdef inline Py_ssize_t next_request(self, Py_ssize_t cart) noexcept nogil:
        cdef const double *distance = &self.distances[self.period, self.position[cart], 0]
        cdef const int64_t *head = &self.head[self.duplicates]
        cdef Py_ssize_t best = 0, at
        for at in range(1, self.duplicates if self.nearest else 0):
            if head[at] != NONE and (
                head[best] == NONE
                or distance[at] < distance[best]
                or distance[at] == distance[best]
                and self.ticket[head[at]] < self.ticket[head[best]]
            ):
                best = at
        self.requests -= 1
        return self.take(self.duplicates + best)

    cdef void run(self) noexcept nogil:
        cdef Event event
        cdef Py_ssize_t at
        self.update_layout()
        self.schedule(self.arrival[0], 0, ARRIVAL)
        while self.events:
            event = self.next_event()
            self.now = event.time
            if self.now >= self.next_date:
                self.update_layout()
            if event.kind == SERVICE_END:
                at = self.at[event.load]
                self.leave(event.load)
                if self.head[at] == NONE:
                    self.idle_machines[at] += 1
                else:
                    self.serve(self.take(at))
            elif event.kind == ARRIVAL:
                self.route(event.load)
                self.enter(event.load)
                if event.load + 1 < self.arrival.shape[0]:
                    self.schedule(self.arrival[event.load + 1], event.load + 1, ARRIVAL)
            else:
                self.enter(event.load)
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
