"""Annealing whose move swaps two sites over a run of consecutive periods.

A table holds what each slot would pay on each site, so a swap is weighed in constant time per
period, and the best run for a pair of sites is found in one pass (Kadane's algorithm). The table
is in single precision and only steers: costs are summed afresh in double precision.

Under a limit on relocations, each pays a penalty that rises while there are too many and falls
otherwise. The search then hovers about the limit, and keeps only plans that are within it.
"""

import numpy as np

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from ddflp_core.search._random cimport Random, next_spare

cdef extern from "_rows.h":
    void add_outer(float *, const float *, const float *, Py_ssize_t, Py_ssize_t, int *) nogil

cdef enum:
    NO_LIMIT = -1  # on relocations
    WORK_BETWEEN_CLOCKS = 400000  # vector operations between two looks at the time
    SWAPS_BETWEEN_REBUILDS = 200  # per slot and period: bounds the table's rounding drift

cdef float OFF_ITS_PIN = 1e35  # more than any relocation
cdef double LEAST_PENALTY = 1e-3  # of the cost per site: where a rising penalty starts
cdef double MOST_PENALTY = 1e3  # times the whole cost


cdef class Annealer:
    """Anneals sites by [period, slot]. See assignment.py for slots, and annealing.py for the rest.

    `occupant` is the slot on each site. `holder` is that slot's department, with one more row for
    the time before the first period and one for after the last.
    """

    cdef Py_ssize_t periods, size, free, movable, width, terms, noise_span
    cdef const double[:, ::1] distances
    cdef const double[:, :, ::1] weights
    cdef const double[::1] deadline, exact_rate
    cdef const float[:, :, ::1] distance  # [term, site, site]
    cdef const float[::1] noise
    cdef const int[::1] department
    cdef const int64_t[::1] pin
    cdef const int64_t[:, ::1] installations
    cdef int64_t[::1] to_install
    cdef float[:, :, :, ::1] weight  # [term, period, slot, slot]
    cdef float[:, :, ::1] table  # [period, slot, site]
    cdef float[::1] factors, values, changes, edges, rate
    cdef int[:, ::1] occupant, holder
    cdef int[::1] listed
    cdef int64_t[:, ::1] sites, best
    cdef Random random
    cdef int64_t swaps, work, relocations, limit
    cdef int blank
    cdef public double first_penalty
    cdef readonly double penalty
    cdef bint is_static
    cdef readonly double cost, best_cost
    cdef readonly int64_t moves

    def __init__(self, annealing):
        assignment = annealing.assignment
        self.periods, self.size = annealing.periods, assignment.size
        self.free, self.movable = assignment.free, assignment.movable
        self.distances, self.distance = assignment.distances, annealing.distance_terms
        self.terms, self.width = self.distance.shape[0], self.distance.shape[2]
        self.deadline, self.noise = annealing.deadline, annealing.noise
        self.noise_span = len(self.noise) - self.size * self.periods
        self.department, self.exact_rate = assignment.department, assignment.rate
        self.rate = assignment.rate.astype(np.float32)
        self.pin = assignment.pin
        self.installations = np.ascontiguousarray(assignment.installations)
        self.to_install = np.zeros(self.installations.shape[1], np.int64)
        self.blank = len(assignment.plant.departments)
        limit = assignment.options.max_relocations
        self.limit = NO_LIMIT if limit is None else limit
        self.weight = np.zeros((self.terms, self.periods, self.size, self.width), np.float32)
        self.table = np.zeros((self.periods, self.size, self.width), np.float32)
        self.factors, self.values = np.zeros((2, self.width), np.float32)
        self.changes, self.edges = np.zeros((2, self.periods + 1), np.float32)
        self.listed = np.zeros(self.size + 1, np.int32)
        self.occupant = np.zeros((self.periods, self.size), np.int32)
        self.holder = assignment.holders(np.tile(np.arange(self.size), (self.periods, 1)))
        self.best = np.zeros((self.periods, self.size), np.int64)
        self.is_static = self.periods == 1 and assignment.existing is None

    @property
    def best_sites(self):
        return np.array(self.best)

    def run(self, weights, sites, const double[::1] temperatures, uint64_t seed):
        """Sweeps `sites` in place, once at each temperature. Returns the cost after each."""
        costs = np.full(len(temperatures), np.nan)
        cdef double[::1] after = costs
        cdef Py_ssize_t sweep
        self.weights, self.sites, self.random.spare = weights, sites, seed
        with nogil:
            self.load()
            self.cost = self.full_cost(self.sites)
            self.best_cost = INFINITY
            if self.limit != NO_LIMIT:
                self.penalty = self.first_penalty
                self.adjust_penalty()
            memcpy(&self.best[0, 0], &self.sites[0, 0], self.periods * self.size * sizeof(int64_t))
            self.keep_best()
            self.moves = 0
            if self.rebuild():
                for sweep in range(temperatures.shape[0]):
                    if not self.sweep(<float>temperatures[sweep]):
                        break
                    after[sweep] = self.cost
            if self.best_cost < INFINITY:
                self.best_cost = self.full_cost(self.best)
        return costs

    cdef bint in_time(self, Py_ssize_t work) noexcept nogil:
        """Counts work that was done. Returns False once the deadline has passed."""
        cdef timespec now
        self.work += work
        if self.work < WORK_BETWEEN_CLOCKS:
            return True
        clock_gettime(CLOCK_MONOTONIC, &now)
        if now.tv_sec + 1e-9 * now.tv_nsec >= self.deadline[0]:
            return False
        self.work = 0
        return True

    cdef void keep_best(self) noexcept nogil:
        """Stores the present sites as the best, unless they relocate too many."""
        if self.limit != NO_LIMIT and self.relocations > self.limit:
            return
        self.best_cost = self.cost
        memcpy(&self.best[0, 0], &self.sites[0, 0], self.periods * self.size * sizeof(int64_t))

    cdef void load(self) noexcept nogil:
        """Fills `occupant`, and splits the weights into a symmetric term and a skew one."""
        cdef Py_ssize_t t, a, b
        for t in range(self.periods):
            for a in range(self.size):
                self.occupant[t, self.sites[t, a]] = a
                for b in range(self.size):
                    self.weight[0, t, a, b] = <float>(self.weights[t, a, b] + self.weights[t, b, a])
                self.weight[0, t, a, a] = 0
                if self.terms == 1:
                    continue
                for b in range(self.size):
                    self.weight[1, t, a, b] = <float>(self.weights[t, a, b] - self.weights[t, b, a])

    cdef double full_cost(self, int64_t[:, ::1] sites) noexcept nogil:
        """Returns the exact cost of these sites, and sets `holder` and `relocations` by them."""
        cdef Py_ssize_t t, a, b, site
        cdef double total = 0, row
        cdef int department
        self.relocations = 0
        for t in range(self.periods):
            self.to_install[:] = self.installations[t]
            for a in range(self.size):
                site, row, department = sites[t, a], 0, self.department[a]
                self.holder[t + 1, site] = department
                if site < self.free and 0 <= self.holder[t, site] != department:
                    self.to_install[department] -= 1
                    if self.to_install[department] < 0:
                        row = self.exact_rate[a]
                        self.relocations += department != self.blank
                if department != self.blank:
                    for b in range(self.size):
                        row += self.weights[t, a, b] * self.distances[site, sites[t, b]]
                total += row
        return total

    cdef bint rebuild(self) noexcept nogil:
        """Computes the table afresh. Returns False if the time ran out."""
        cdef Py_ssize_t t, k, a, site
        cdef double diagonal
        self.swaps = 0
        memset(&self.table[0, 0, 0], 0, self.periods * self.size * self.width * sizeof(float))
        for t in range(self.periods):
            for a in range(self.size):
                diagonal = self.weights[t, a, a]
                if diagonal != 0 and a < self.movable:
                    for site in range(self.size):
                        self.table[t, a, site] += <float>(diagonal * self.distances[site, site])
                for site in range(self.size if self.pin[a] >= 0 else 0):
                    self.table[t, a, site] += OFF_ITS_PIN * (site != self.pin[a])
                for k in range(self.terms):
                    add_outer(
                        &self.table[t, 0, 0], &self.weight[k, t, a, 0],
                        &self.distance[k, self.sites[t, a], 0],
                        self.movable, self.width, &self.listed[0],
                    )
                if not self.in_time(self.movable * self.width // 8):
                    return False
        return True

    cdef void swap(self, Py_ssize_t t, Py_ssize_t p, Py_ssize_t q) noexcept nogil:
        """Exchanges the occupants of sites p and q in one period, and updates the table."""
        cdef Py_ssize_t k, i, width = self.width
        cdef int a = self.occupant[t, p], b = self.occupant[t, q]
        cdef float *factors = &self.factors[0]
        cdef float *values = &self.values[0]
        cdef const float *first
        cdef const float *second
        for k in range(self.terms):
            first, second = &self.weight[k, t, a, 0], &self.weight[k, t, b, 0]
            for i in range(width):
                factors[i] = first[i] - second[i]
            first, second = &self.distance[k, q, 0], &self.distance[k, p, 0]
            for i in range(width):
                values[i] = first[i] - second[i]
            add_outer(&self.table[t, 0, 0], factors, values, self.movable, width, &self.listed[0])
        self.occupant[t, p], self.occupant[t, q] = b, a
        self.holder[t + 1, p], self.holder[t + 1, q] = self.department[b], self.department[a]
        self.sites[t, a], self.sites[t, b] = q, p
        self.swaps += 1
        self.work += self.movable * width // 8

    cdef void static_row(self, Py_ssize_t p, const float *noise, float temperature) noexcept nogil:
        """Tries to swap site p with each later one, where nothing can be a relocation."""
        cdef Py_ssize_t q, b, a = self.occupant[0, p], width = self.width
        cdef const float *table = &self.table[0, 0, 0]
        cdef const float *weight = &self.weight[0, 0, 0, 0]
        cdef const float *distance = &self.distance[0, p, 0]
        cdef const int *occupant = &self.occupant[0, 0]
        cdef float change
        for q in range(p + 1, self.free):
            b = occupant[q]
            change = (
                (table[a * width + q] - table[a * width + p])
                + (table[b * width + p] - table[b * width + q])
                + 2 * weight[a * width + b] * distance[q]
            )
            if change < temperature * noise[q] and min(a, b) < self.movable:
                self.swap(0, p, q)
                a = b
                self.cost += change
                if self.cost < self.best_cost:
                    self.keep_best()

    cdef void dynamic_row(self, Py_ssize_t p, const float *noise, float temperature) noexcept nogil:
        """Tries to swap site p with each later one, over any run of periods."""
        cdef Py_ssize_t q, t, a, b, size = self.size, width = self.width, periods = self.periods
        cdef const float *table
        cdef const float *weight
        cdef const int *occupant
        cdef const float *rate = &self.rate[0]
        cdef const int *holder
        cdef float *changes = &self.changes[0]
        cdef float *edges = &self.edges[0]
        cdef int was_p, was_q, on_p, on_q
        cdef float running, least, edge, change, between
        for q in range(p + 1, self.free):
            table, weight = &self.table[0, 0, 0], &self.weight[0, 0, 0, 0]
            occupant, holder = &self.occupant[0, 0], &self.holder[0, 0]
            was_p, was_q, between = holder[p], holder[q], 2 * self.distance[0, p, q]
            running, least = INFINITY, 0
            for t in range(periods):
                holder += size
                a, b, on_p, on_q = occupant[p], occupant[q], holder[p], holder[q]
                # Relocation changes only where a run starts or ends, and by the same for both.
                edge = (
                    rate[a] * (<int>(on_p == was_p) - <int>(on_p == was_q))
                    + rate[b] * (<int>(on_q == was_q) - <int>(on_q == was_p))
                )
                change = (
                    (table[a * width + q] - table[a * width + p])
                    + (table[b * width + p] - table[b * width + q])
                    + weight[a * width + b] * between
                )
                edges[t], changes[t] = edge, change
                least = min(least, running + edge)
                running = min(running, edge - temperature * noise[t]) + change
                was_p, was_q = on_p, on_q
                occupant += size
                table += size * width
                weight += size * width
            if min(least, running) < 0:
                self.swap_best_run(p, q, noise, temperature)
            noise += periods

    cdef void swap_best_run(
        self, Py_ssize_t p, Py_ssize_t q, const float *noise, float temperature
    ) noexcept nogil:
        """Swaps two sites over the run of periods that gains most, if any passes.

        Each period has a Metropolis threshold for the runs that start in it.
        """
        cdef Py_ssize_t t, start = 0, first = 0, end = 0, added = 0
        cdef float running = INFINITY, least = 0, fresh
        for t in range(self.periods):
            fresh = self.edges[t] - temperature * noise[t]
            if fresh < running and min(self.occupant[t, p], self.occupant[t, q]) < self.movable:
                running, start = fresh, t
            running += self.changes[t]
            if running + self.edges[t + 1] < least:
                least, first, end = running + self.edges[t + 1], start, t + 1
        if end:
            self.cost += self.edges[first] + self.edges[end]
            added -= self.arrivals(first, p, q) + self.arrivals(end, p, q)
            for t in range(first, end):
                self.cost += self.changes[t]
                self.swap(t, p, q)
            added += self.arrivals(first, p, q) + self.arrivals(end, p, q)
            self.relocations += added
            self.cost -= self.penalty * added
            if self.cost < self.best_cost:
                self.keep_best()

    cdef inline int arrivals(self, Py_ssize_t t, Py_ssize_t p, Py_ssize_t q) noexcept nogil:
        """Returns how many duplicates are relocated to the two sites as period t starts."""
        cdef const int *before = &self.holder[t, 0]
        cdef const int *after = &self.holder[t + 1, 0]
        if before[p] < 0 or after[p] < 0:
            return 0
        return (
            <int>(before[p] != after[p] != self.blank) + <int>(before[q] != after[q] != self.blank)
        )

    cdef void adjust_penalty(self) noexcept nogil:
        """Raises the penalty if there are too many relocations, and else lowers it."""
        cdef Py_ssize_t a
        cdef double step = 1 + 0.5 / self.free, size = fabs(self.cost)
        if self.relocations > self.limit:
            self.penalty = max(self.penalty * step, LEAST_PENALTY * size / self.free)
            self.penalty = min(self.penalty, MOST_PENALTY * size)
        else:
            self.penalty /= step
        for a in range(self.movable):
            self.rate[a] = <float>(self.exact_rate[a] + self.penalty)

    cdef bint sweep(self, float temperature) noexcept nogil:
        """Tries every swap once. Returns False if the time ran out."""
        cdef Py_ssize_t p, moves
        cdef const float *noise
        if self.swaps > SWAPS_BETWEEN_REBUILDS * self.size * self.periods:
            self.cost = self.full_cost(self.sites)
            if not self.rebuild():
                return False
        for p in range(self.free - 1):
            noise = &self.noise[((next_spare(&self.random) >> 32) * self.noise_span) >> 32]
            if self.is_static:
                self.static_row(p, noise, temperature)
            else:
                self.dynamic_row(p, noise, temperature)
                if self.limit != NO_LIMIT:
                    self.adjust_penalty()
            moves = (self.free - 1 - p) * self.periods
            self.moves += moves
            if not self.in_time(4 * moves):
                return False
        return True
