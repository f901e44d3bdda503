"""Annealing of rectangles that shift, turn, jump and swap, each over a run of periods.

Overlap is allowed at a price, and only plans without any are kept. New places lie on a lattice or
against a neighbour, so that machines line up. A limit on relocations is kept by a toll.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from ddflp_core.search._random cimport Random, exponential, next_spare, seed_random
from ddflp_core.search.hall._ledger cimport (
    Ledger, Place, describe, enter, overlap_of, same, travel_of,
)

cdef enum:
    MOST_PERIODS = 120


cdef struct Change:
    double cost, overlap
    Py_ssize_t relocations


@cython.final
cdef class Shuffler:
    cdef Ledger g
    cdef Place *places  # [period, duplicate], after a row for the existing layout
    cdef Place undo[MOST_PERIODS]
    cdef Py_ssize_t n, periods, limit, relocations
    cdef const int64_t[::1] movable, first_size, department, may_stay
    cdef const int64_t[:, ::1] partners
    cdef const double[:, ::1] sizes, closed
    cdef const double[::1] rate
    cdef double[:, :, ::1] best
    cdef double room[2]
    cdef double step
    cdef bint has_existing
    cdef Random random
    cdef object memory, weights
    cdef readonly double cost, misfit, best_cost, toll

    def __init__(self, site, const double[:, :, ::1] layouts, uint64_t seed):
        cdef float[:, :, ::1] table = site.blank_table(len(layouts))
        cdef const double[:, ::1] lines = site.lines, paths = site.paths, existing
        cdef const double[::1] along = site.along
        cdef const int64_t[::1] first_stretch = site.first_stretch
        cdef const int64_t[:, ::1] stretches = site.stretches
        cdef Py_ssize_t t, i
        self.periods, self.n, self.limit = layouts.shape[0], layouts.shape[1], site.limit
        cdef unsigned char[::1] memory = np.zeros((self.periods + 1) * self.n * sizeof(Place), "u1")
        self.memory, self.places = (memory, table, site), <Place *>&memory[0] + self.n
        self.g = Ledger(
            self.n, table.shape[2], table.shape[1], len(lines), len(along), site.metric,
            site.hall.clearance, site.hall.slack, site.side, &table[0, 0, 0], NULL, &lines[0, 0],
            &along[0], &paths[0, 0], &first_stretch[0], &stretches[0, 0],
        )
        self.movable, self.first_size, self.sizes = site.movable, site.first_size, site.sizes
        self.department, self.closed, self.rate = site.plant.department_of, site.edges, site.rate
        self.may_stay = site.may_stay
        self.room[0], self.room[1], self.step = site.hall.width, site.hall.depth, site.step
        self.best, self.has_existing = np.array(layouts), site.existing is not None
        for t in range(self.periods):
            for i in range(self.n):
                memcpy(self.at(t, i), &layouts[t, i, 0], 4 * sizeof(double))
                describe(&self.g, self.at(t, i))
                enter(&self.g, t, i, self.at(t, i))
        if self.has_existing:
            existing = site.existing
            for i in range(self.n):
                memcpy(self.at(-1, i), &existing[i, 0], 4 * sizeof(double))
        seed_random(&self.random, seed)

    def use_weights(self, const float[:, :, ::1] weights, partners):
        """Symmetric, and padded. `partners` are each duplicate's, in proportion to its flows."""
        self.weights, self.g.weights, self.partners = weights, &weights[0, 0, 0], partners
        self.best_cost = INFINITY
        self.recount()

    def become(self, Shuffler other):
        memcpy(self.places, other.places, self.periods * self.n * sizeof(Place))
        memcpy(self.g.table, other.g.table, self.periods * self.g.rows * self.g.stride * 4)
        self.toll = other.toll
        self.recount()

    @property
    def best_layouts(self):
        return np.array(self.best)

    @property
    def layouts(self):
        layouts = np.empty_like(self.best)
        self.copy_to(layouts)
        return layouts

    cdef void copy_to(self, double[:, :, ::1] layouts) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.periods * self.n):
            memcpy(&layouts[0, 0, 0] + 4 * k, self.places + k, 4 * sizeof(double))

    cdef inline Place *at(self, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
        return self.places + t * self.n + i

    cdef inline Py_ssize_t below(self, Py_ssize_t bound) noexcept nogil:
        return ((next_spare(&self.random) >> 32) * bound) >> 32

    cdef inline bint arrives(self, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
        if t == self.periods or (t == 0 and not self.has_existing):
            return False
        return not same(&self.g, self.at(t - 1, i), self.at(t, i))

    cdef void recount(self) noexcept nogil:
        # Sums drift, so a plan is kept only on a fresh count.
        cdef Py_ssize_t t, i
        self.cost = self.misfit = self.relocations = 0
        for t in range(self.periods):
            for i in range(self.n):
                self.cost += travel_of(&self.g, t, i, self.at(t, i)) / 2
                self.misfit += overlap_of(&self.g, t, self.at(t, i), 0, i)
                if self.arrives(t, i):
                    self.cost += self.rate[i]
                    self.relocations += 1
        if self.misfit == 0 and self.relocations <= self.limit and self.cost < self.best_cost:
            self.best_cost = self.cost
            self.copy_to(self.best)

    cdef inline void weigh(
        self, Py_ssize_t i, const Place *new, Py_ssize_t first, Py_ssize_t end, Change *change
    ) noexcept nogil:
        cdef Py_ssize_t t, moves = 0
        cdef const Place *old
        for t in range(first, end):
            old = self.at(t, i)
            change.cost += travel_of(&self.g, t, i, new) - travel_of(&self.g, t, i, old)
            moves -= self.arrives(t, i)
        if first or self.has_existing:
            moves += not same(&self.g, self.at(first - 1, i), new)
        if end < self.periods:
            moves += (not same(&self.g, self.at(end, i), new)) - <int>self.arrives(end, i)
        change.cost += moves * self.rate[i]
        change.relocations += moves

    cdef inline double overlap(
        self, Py_ssize_t i, const Place *p, Py_ssize_t first, Py_ssize_t end
    ) noexcept nogil:
        # Of duplicate i on that place or, without one, where it stands.
        cdef Py_ssize_t t
        cdef double total = 0
        for t in range(first, end):
            total += overlap_of(&self.g, t, p if p != NULL else self.at(t, i), i, i)
        return total

    cdef inline void put(self, Py_ssize_t t, Py_ssize_t i, const Place *new) noexcept nogil:
        self.at(t, i)[0] = new[0]
        enter(&self.g, t, i, new)

    cdef inline void resize(self, Py_ssize_t i, Place *p) noexcept nogil:
        cdef Py_ssize_t k = self.first_size[i], axis
        k += self.below(self.first_size[i + 1] - k)
        for axis in range(2):  # it keeps one of its edges
            p.corner[axis] += (p.size[axis] - self.sizes[k, axis]) * self.below(2)
            p.size[axis] = self.sizes[k, axis]

    cdef inline void line_up(self, Place *p, const double *other, Py_ssize_t axis) noexcept nogil:
        # With either edge of the other rectangle, or with its middle.
        cdef Py_ssize_t how = self.below(3)
        p.corner[axis] = other[axis] + (other[axis + 2] - p.size[axis]) * how / 2
        if how == 1:
            p.corner[axis] = self.step * floor(p.corner[axis] / self.step + 0.5)

    cdef inline void abut(
        self, Place *p, const double *other, Py_ssize_t axis, double gap
    ) noexcept nogil:
        if self.below(2):
            p.corner[axis] = other[axis] + other[axis + 2] + gap
        else:
            p.corner[axis] = other[axis] - p.size[axis] - gap

    cdef void slide(self, Py_ssize_t t, Py_ssize_t i, Place *p, Py_ssize_t axis) noexcept nogil:
        # To the nearest place, one way or the other, at which it touches something.
        cdef Py_ssize_t k, across = 1 - axis
        cdef double sign = 2 * self.below(2) - 1, gap, spot, here = p.corner[axis]
        cdef const double *other
        p.corner[axis] = (sign > 0) * self.room[axis]
        for k in range(self.n + self.closed.shape[0]):
            other = <double *>self.at(t, k) if k < self.n else &self.closed[k - self.n, 0]
            gap = self.g.clearance * (k < self.n)
            if k == i or gap - self.g.slack <= max(
                other[across] - p.corner[across] - p.size[across],
                p.corner[across] - other[across] - other[across + 2],
            ):
                continue
            for spot in (other[axis] - p.size[axis] - gap, other[axis] + other[axis + 2] + gap):
                if self.g.slack < sign * (spot - here) < sign * (p.corner[axis] - here):
                    p.corner[axis] = spot

    cdef inline void settle(self, Place *p) noexcept nogil:
        cdef Py_ssize_t axis
        for axis in range(2):
            if not -self.g.slack / 4 <= p.corner[axis] <= (
                self.room[axis] - p.size[axis] + self.g.slack / 4
            ):
                p.corner[axis] = max(0.0, min(p.corner[axis], self.room[axis] - p.size[axis]))
        describe(&self.g, p)

    cdef inline bint go_back(self, Py_ssize_t t, Py_ssize_t i, Place *p) noexcept nogil:
        # To where it stands in another period, or today if today's shape is allowed.
        if t < 0 and not (self.has_existing and self.may_stay[i]) or t == self.periods:
            return False
        p[0] = self.at(t, i)[0]
        return True

    cdef Py_ssize_t propose(
        self, Py_ssize_t t, Py_ssize_t first, Py_ssize_t end, Py_ssize_t i, Place *p, Place *q
    ) noexcept nogil:
        # A new place for i, and for a second duplicate, whose number is returned. Else i's.
        cdef Py_ssize_t kind = self.below(20), axis = self.below(2), j, reach, k
        cdef Py_ssize_t edge = first - 1 if end == self.periods or self.below(2) else end
        cdef const double *other
        cdef Place *old = self.at(t, i)
        p[0] = old[0]
        if kind == 0 and self.go_back(edge, i, p):
            return i
        if kind == 3 and self.below(2):  # face a partner, middle to middle
            other = <double *>self.at(t, self.partners[i, self.below(self.partners.shape[1])])
            p.corner[axis] = other[axis] + (other[axis + 2] - p.size[axis]) / 2
            return i
        if kind < 4:
            reach = 1 << self.below(5)
            for k in range(2):
                if k == axis or kind == 1:
                    p.corner[k] = self.step * (
                        floor(p.corner[k] / self.step + 0.5) + self.below(2 * reach + 1) - reach
                    )
            return i
        if kind < 6:
            self.slide(t, i, p, axis)
            return i
        if kind < 8 or self.below(3) == 0:
            self.resize(i, p)
        if kind < 7:
            return i
        if kind < 13:
            j = self.partners[i, self.below(self.partners.shape[1])]
            other = <double *>self.at(t, j if kind < 11 else self.below(self.n))
            self.abut(p, other, axis, self.g.clearance)
            self.line_up(p, other, 1 - axis)
            if kind % 2 and self.closed.shape[0]:  # the other way, against an aisle or an obstacle
                self.abut(p, &self.closed[self.below(self.closed.shape[0]), 0], 1 - axis, 0)
            return i
        if kind < 14:
            for k in range(2):
                p.corner[k] = self.step * self.below(<Py_ssize_t>(self.room[k] / self.step) + 1)
            return i
        j = self.movable[self.below(self.movable.shape[0])]
        if self.department[i] == self.department[j] and self.rate[i] > 0 and self.has_existing:
            return i
        q[0] = self.at(t, j)[0]
        if self.below(3) == 0:
            self.resize(j, q)
        for k in range(2):
            self.line_up(p, <double *>self.at(t, j), k)
            self.line_up(q, <double *>old, k)
        if kind == 14:
            self.go_back(edge, i, p)
            if self.below(2):
                self.go_back(edge, j, q)
        return j

    def run(self, Py_ssize_t moves, double temperature, double price):
        """Returns the share of the time in which nothing overlapped."""
        cdef Py_ssize_t move, i, j, t, first, end, clear = 0
        cdef Place p, q
        cdef Change change, rough
        cdef bint accepted
        cdef double allowed, freed, smallest = 0.02 * self.g.side * self.g.side
        with nogil:
            for move in range(moves):
                clear += self.misfit < smallest
                if move % 256 == 0:
                    self.adjust_toll()
                i, t = self.movable[self.below(self.movable.shape[0])], self.below(self.periods)
                first, end = self.run_of(t, i)
                j = self.propose(t, first, end, i, &p, &q)
                self.settle(&p)
                if j == i and same(&self.g, &p, self.at(t, i)):
                    continue
                allowed = temperature * exponential(&self.random, next_spare(&self.random) >> 20)
                change = Change(0, 0, 0)
                self.weigh(i, &p, first, end, &change)
                rough = change
                if self.misfit >= smallest:
                    change.overlap = -self.overlap(i, NULL, first, end)
                freed = -change.overlap
                if j != i:
                    self.settle(&q)
                    self.weigh(j, &q, first, end, &rough)
                    if self.misfit >= smallest:
                        freed += self.overlap(j, NULL, first, end)
                # Most moves fail on travel alone, even if they were to end all their overlap.
                if rough.cost + self.toll * rough.relocations - price * freed > allowed:
                    continue
                change.overlap += self.overlap(i, &p, first, end)
                if j != i:
                    for t in range(first, end):
                        self.undo[t] = self.at(t, i)[0]
                        self.put(t, i, &p)
                    self.weigh(j, &q, first, end, &change)
                    change.overlap += self.overlap(j, &q, first, end)
                    change.overlap -= self.overlap(j, NULL, first, end)
                accepted = (
                    change.cost + price * change.overlap + self.toll * change.relocations <= allowed
                )
                for t in range(first, end):
                    if accepted:
                        self.put(t, j, &q if j != i else &p)
                    elif j != i:
                        self.put(t, i, &self.undo[t])
                if accepted:
                    self.cost += change.cost
                    self.relocations += change.relocations
                    self.misfit += change.overlap
                    if (
                        self.misfit < smallest
                        and self.relocations <= self.limit
                        and self.cost < self.best_cost * (1 - 1e-6)
                    ):
                        self.recount()
            self.recount()
        return clear / <double>moves

    cdef inline (Py_ssize_t, Py_ssize_t) run_of(self, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
        # The duplicate's stay around period t, or the part of it before or after.
        cdef Py_ssize_t first = t, end = t + 1, part = self.below(4) if self.periods > 1 else 0
        while first and not self.arrives(first, i):
            first -= 1
        while end < self.periods and not self.arrives(end, i):
            end += 1
        return (t if part == 1 else first), (t + 1 if part == 2 else end)

    cdef inline void adjust_toll(self) noexcept nogil:
        if self.relocations > self.limit:
            self.toll = min(max(1.03 * self.toll, 1e-3 * self.cost / self.n), 1e3 * self.cost)
        else:
            self.toll /= 1.03
