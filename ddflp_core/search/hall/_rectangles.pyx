"""Annealing of rectangles that shift, turn, jump and swap, each over a run of periods.

Overlap is allowed at a penalty, and only plans without any are kept. New places lie on a lattice or
against a neighbour, so that machines line up. A limit on relocations is kept by another
penalty, on each of them. Where driveways are needed, each duplicate claims one or two: its travel
goes by those, and what stands on them counts as overlap.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from ddflp_core.search._random cimport Random, exponential, next_spare, seed_random
from ddflp_core.search.hall._geometry cimport (
    NEAREST, NO_WAY, SHORTEST, Geometry, Place, overlap_of, same_place, store, travel_of,
)
from ddflp_core.search.hall._places cimport Limits, Rules, keep_inside

cdef enum:
    MOST_PERIODS = 120  # the limit in model/limits.py
    MOVES_AN_ADJUSTMENT = 256  # of the penalty on relocations
    MOVES_A_CLAIM = 10  # one in so many changes the driveways that a duplicate claims

cdef enum:  # A kind of move is drawn from 0 to KINDS - 1. Each has the draws up to the next one.
    GO_BACK = 0  # to the place of another period
    SHIFT_BOTH_WAYS = 1  # by a few steps of the lattice
    SHIFT = 2  # along one axis
    FACE = 3  # a partner, middle to middle; or shift
    SLIDE = 4  # until it touches something
    RESIZE = 6  # or turn, in its place
    RESIZE_AND_JOIN = 7
    JOIN_PARTNER = 8  # jump to the side of a duplicate with which it has flows
    JOIN_ANY = 11
    JUMP = 13  # anywhere
    SWAP_BACK = 14  # swap, with one or both going to the place of another period
    SWAP = 15
    KINDS = 20

cdef double PENALTY_STEP = 1.03  # by which the penalty on relocations rises or falls
cdef double LEAST_PENALTY = 1e-3  # of the cost per duplicate: where a rising penalty starts
cdef double MOST_PENALTY = 1e3  # times the whole cost
cdef double NO_OVERLAP = 0.02  # of a mean side squared: less than any overlap counts, so is drift
cdef double LEAST_GAIN = 1e-6  # of the best cost, for which the sums are counted afresh


cdef struct Change:
    double cost, overlap
    Py_ssize_t relocations


@cython.final
cdef class RectangleAnnealer:
    """One plan under annealing. `data` is a HallData, and `violation` is the overlap."""

    cdef Geometry g
    cdef Rules rules
    cdef Place *places  # [period, duplicate], after a row for the existing layout
    cdef Place undo[MOST_PERIODS]
    cdef Py_ssize_t n, periods, limit, relocations
    cdef const int64_t[::1] movable, first_size, department
    cdef const int64_t[:, ::1] partners
    cdef const double[:, ::1] sizes, closed, gaps
    cdef const double[::1] rate
    cdef double[:, :, ::1] best
    cdef double step
    cdef bint has_existing
    cdef Random random
    cdef object memory, weights
    cdef readonly double cost, violation, best_cost, relocation_penalty

    def __init__(self, data, layouts, uint64_t seed):
        cdef Py_ssize_t t, i
        self.periods, self.n = len(layouts), len(layouts[0])
        limit = data.options.max_relocations
        self.limit = self.periods * self.n if limit is None else limit
        self.movable, self.first_size, self.sizes = data.movable, data.first_size, data.sizes
        self.department, self.closed, self.gaps = data.plant.department_of, data.closed, data.gaps
        self.rate, self.step = data.rate, data.step
        self.best, self.has_existing = np.array(layouts), data.existing is not None
        self.point_at(data, data.arrays)
        if self.has_existing:
            self.load(-1, data.existing, data.claimed_sides(data.existing))
        for t in range(self.periods):
            self.load(t, layouts[t], data.claimed_sides(layouts[t]))
            for i in range(self.n):
                keep_inside(&self.g, &self.rules, i, self.at(t, i))
                store(&self.g, t, i, self.at(t, i))
        seed_random(&self.random, seed)

    cdef point_at(self, data, arrays):
        """Allocates the places and the table, and points the structs at the hall's arrays."""
        cdef float[:, :, ::1] table = arrays.blank_table(self.periods)
        cdef const float[:, ::1] gaps = arrays.gaps, waived = arrays.waived
        cdef const float[::1] driveway_gaps = arrays.driveway_gaps, all_waived = arrays.all_waived
        cdef const double[:, ::1] lines = arrays.aisles.lines, edges = arrays.aisles.edges
        cdef const double[:, ::1] paths = arrays.aisles.paths, bounds = arrays.bounds
        cdef const double[::1] along = arrays.aisles.along
        cdef const int64_t[::1] first_stretch = arrays.aisles.first_stretch
        cdef const int64_t[:, ::1] stretches = arrays.aisles.stretches
        cdef const unsigned char[::1] limits = arrays.limits.view("u1")
        cdef unsigned char[::1] memory = np.zeros((self.periods + 1) * self.n * sizeof(Place), "u1")
        self.memory, self.places = (memory, table, data), <Place *>&memory[0] + self.n
        self.g = Geometry(
            self.n, table.shape[2], table.shape[1], len(lines), len(along), arrays.metric,
            data.rules.access.any(), data.hall.slack, data.side, &table[0, 0, 0], NULL,
            &gaps[0, 0], &waived[0, 0], &driveway_gaps[0], &all_waived[0], &lines[0, 0],
            &edges[0, 0], &along[0], &paths[0, 0], &first_stretch[0], &stretches[0, 0],
        )
        self.rules.limits, self.rules.bounds = <const Limits *>&limits[0], &bounds[0, 0]
        self.rules.today = self.at(-1, 0)
        self.rules.room[0], self.rules.room[1] = data.hall.width, data.hall.depth

    cdef load(self, Py_ssize_t t, const double[:, ::1] layout, const int64_t[:, ::1] sides):
        """Copies in a period's rectangles, and the sides whose driveways they claim."""
        cdef Py_ssize_t i
        for i in range(self.n):
            memcpy(self.at(t, i), &layout[i, 0], 4 * sizeof(double))
            self.at(t, i).ways[0].side, self.at(t, i).ways[1].side = sides[i, 0], sides[i, 1]

    def use_weights(self, const float[:, :, ::1] weights, partners):
        """Adopts what `HallData.kernel_weights` returns, and forgets the best plan so far."""
        self.weights, self.g.weights, self.partners = weights, &weights[0, 0, 0], partners
        self.best_cost = INFINITY
        self.recount()

    def copy_from(self, RectangleAnnealer other):
        """Takes on the other's present plan."""
        memcpy(self.places, other.places, self.periods * self.n * sizeof(Place))
        memcpy(self.g.table, other.g.table, self.periods * self.g.rows * self.g.stride * 4)
        self.relocation_penalty = other.relocation_penalty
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
        """Returns the place of duplicate i in period t. Period -1 is the existing layout."""
        return self.places + t * self.n + i

    cdef inline const double *rectangle(self, Py_ssize_t t, Py_ssize_t k) noexcept nogil:
        """Returns the rectangle of a duplicate in period t or, from n on, a closed one."""
        return <double *>self.at(t, k) if k < self.n else <double *>&self.closed[k - self.n, 0]

    cdef inline Py_ssize_t below(self, Py_ssize_t bound) noexcept nogil:
        """Draws a number from 0 to bound - 1."""
        return ((next_spare(&self.random) >> 32) * bound) >> 32

    cdef inline bint arrives(self, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
        """Returns whether duplicate i is relocated as period t starts."""
        if t == self.periods or (t == 0 and not self.has_existing):
            return False
        return not same_place(&self.g, self.at(t - 1, i), self.at(t, i))

    cdef void recount(self) noexcept nogil:
        """Sums the cost and the overlap afresh, and keeps the plan if it is the best valid one."""
        cdef Py_ssize_t t, i
        self.cost = self.violation = self.relocations = 0
        for t in range(self.periods):
            for i in range(self.n):
                self.cost += travel_of(&self.g, t, i, self.at(t, i)) / 2
                self.violation += overlap_of(&self.g, t, i, self.at(t, i), 0)
                if self.arrives(t, i):
                    self.cost += self.rate[i]
                    self.relocations += 1
        if self.violation == 0 and self.relocations <= self.limit and self.cost < self.best_cost:
            self.best_cost = self.cost
            self.copy_to(self.best)

    cdef inline void add_change(
        self, Py_ssize_t i, const Place *new, Py_ssize_t first, Py_ssize_t end, Change *change
    ) noexcept nogil:
        """Adds the cost and the relocations of giving duplicate i a new place for some periods."""
        cdef Py_ssize_t t, moves = 0
        cdef const Place *old
        for t in range(first, end):
            old = self.at(t, i)
            change.cost += travel_of(&self.g, t, i, new) - travel_of(&self.g, t, i, old)
            moves -= self.arrives(t, i)
        if first or self.has_existing:
            moves += not same_place(&self.g, self.at(first - 1, i), new)
        if end < self.periods:
            moves += (not same_place(&self.g, self.at(end, i), new)) - <int>self.arrives(end, i)
        change.cost += moves * self.rate[i]
        change.relocations += moves

    cdef inline double overlap(
        self, Py_ssize_t i, const Place *p, Py_ssize_t first, Py_ssize_t end
    ) noexcept nogil:
        """Returns the overlap of duplicate i on that place or, without one, where it stands."""
        cdef Py_ssize_t t
        cdef double total = 0
        for t in range(first, end):
            total += overlap_of(&self.g, t, i, p if p != NULL else self.at(t, i), i)
        return total

    cdef inline void put(self, Py_ssize_t t, Py_ssize_t i, const Place *new) noexcept nogil:
        """Moves duplicate i to a new place in one period."""
        self.at(t, i)[0] = new[0]
        store(&self.g, t, i, new)

    cdef inline void resize(self, Py_ssize_t i, Place *p) noexcept nogil:
        """Gives the place another of the duplicate's sizes."""
        cdef Py_ssize_t k = self.first_size[i], axis
        k += self.below(self.first_size[i + 1] - k)
        for axis in range(2):  # it keeps one of its edges
            p.corner[axis] += (p.size[axis] - self.sizes[k, axis]) * self.below(2)
            p.size[axis] = self.sizes[k, axis]

    cdef inline void line_up(self, Place *p, const double *other, Py_ssize_t axis) noexcept nogil:
        """Aligns the place with either edge of the other rectangle, or with its middle."""
        cdef Py_ssize_t how = self.below(3)
        p.corner[axis] = other[axis] + (other[axis + 2] - p.size[axis]) * how / 2
        if how == 1:
            p.corner[axis] = self.step * floor(p.corner[axis] / self.step + 0.5)

    cdef inline void abut(
        self, Place *p, const double *other, Py_ssize_t axis, double gap
    ) noexcept nogil:
        """Puts the place on either side of the other rectangle, at that gap."""
        if self.below(2):
            p.corner[axis] = other[axis] + other[axis + 2] + gap
        else:
            p.corner[axis] = other[axis] - p.size[axis] - gap

    cdef void slide(self, Py_ssize_t t, Py_ssize_t i, Place *p, Py_ssize_t axis) noexcept nogil:
        """Moves the place one way or the other, until it or its driveway touches something."""
        cdef Py_ssize_t k, rank
        cdef double sign = 2 * self.below(2) - 1, stop = self.rules.room[axis] if sign > 0 else 0
        cdef double strip[4]
        cdef const double *other
        for k in range(self.n + self.closed.shape[0]):
            other = self.rectangle(t, k)
            if k != i and self.gaps[i, k] >= 0:
                stop = self.stop_at(p, <double *>p, other, self.gaps[i, k], axis, sign, stop)
        for k in range(self.n * self.g.has_driveways):
            for rank in range(2):
                if k != i and self.strip_of(k, self.at(t, k), rank, strip):
                    stop = self.stop_at(p, <double *>p, strip, 0, axis, sign, stop)
        if self.g.has_driveways and self.strip_of(i, p, 0, strip):
            for k in range(self.n + self.closed.shape[0]):
                other = self.rectangle(t, k)
                if k != i and p.ways[0].side >> 1 != axis and self.g.driveway_gaps[k] == 0:
                    stop = self.stop_at(p, strip, other, 0, axis, sign, stop)
        p.corner[axis] = stop

    cdef inline double stop_at(
        self, const Place *p, const double *part, const double *other, double gap,
        Py_ssize_t axis, double sign, double stop,
    ) noexcept nogil:
        """Returns where a part of the sliding place is that gap from the other, if before `stop`.

        The part is its rectangle or its driveway.
        """
        cdef Py_ssize_t across = 1 - axis
        cdef double spot, here = p.corner[axis]
        if gap - self.g.slack <= max(
            other[across] - part[across] - part[across + 2],
            part[across] - other[across] - other[across + 2],
        ):
            return stop
        for spot in (other[axis] - part[axis + 2] - gap, other[axis] + other[axis + 2] + gap):
            spot += here - part[axis]
            if self.g.slack < sign * (spot - here) < sign * (stop - here):
                stop = spot
        return stop

    cdef inline bint strip_of(
        self, Py_ssize_t i, const Place *p, Py_ssize_t rank, double *strip
    ) noexcept nogil:
        """Gives the first or second driveway of duplicate i as a rectangle, if it takes floor."""
        if not p.ways[rank].has_strip or p.ways[rank].side == NEAREST:
            return False
        cdef Py_ssize_t axis = p.ways[rank].side >> 1, across = 1 - axis
        strip[axis] = p.ways[rank].strip[axis]
        strip[axis + 2] = p.ways[rank].strip[axis + 2] - strip[axis]
        strip[across + 2] = self.rules.limits[i].access
        strip[across] = p.corner[across] + (p.size[across] - strip[across + 2]) / 2
        return True

    cdef inline void claim(self, Place *p, const Place *model) noexcept nogil:
        """Lets a place that has gone far claim the shortest driveway, or those of the model."""
        if not self.g.has_driveways:
            return
        if self.below(2):
            p.ways[0].side, p.ways[1].side = model.ways[0].side, model.ways[1].side
        else:
            p.ways[0].side, p.ways[1].side = SHORTEST, SHORTEST if self.below(8) == 0 else NO_WAY

    cdef inline void claim_another(self, Place *p) noexcept nogil:
        """Changes one of the place's two driveways, or gives one up."""
        cdef Py_ssize_t how = self.below(4)
        if how == 0:
            p.ways[0].side = p.ways[self.below(2)].side
            p.ways[1].side = NO_WAY
        else:
            p.ways[how > 1].side = self.below(4)

    cdef inline bint go_back(self, Py_ssize_t t, Py_ssize_t i, Place *p) noexcept nogil:
        """Copies the duplicate's place in period t, if it may stand so. Returns whether it did."""
        if t < 0 and not self.rules.limits[i].may_stay or t == self.periods:
            return False
        p[0] = self.at(t, i)[0]
        return True

    cdef Py_ssize_t propose(
        self, Py_ssize_t t, Py_ssize_t first, Py_ssize_t end, Py_ssize_t i, Place *p, Place *q
    ) noexcept nogil:
        """Draws a new place p for duplicate i, and returns i.

        For a swap it also draws a place q for a second duplicate, and returns that one.
        """
        cdef Py_ssize_t kind = self.below(KINDS), axis = self.below(2), j, reach, k
        cdef Py_ssize_t edge = first - 1 if end == self.periods or self.below(2) else end
        cdef const double *other
        cdef Place *old = self.at(t, i)
        p[0] = old[0]
        if kind == GO_BACK and self.go_back(edge, i, p):
            return i
        if kind == FACE and self.below(2):
            other = <double *>self.at(t, self.partners[i, self.below(self.partners.shape[1])])
            p.corner[axis] = other[axis] + (other[axis + 2] - p.size[axis]) / 2
            return i
        if kind < SLIDE:
            reach = 1 << self.below(5)
            for k in range(2):
                if k == axis or kind == SHIFT_BOTH_WAYS:
                    p.corner[k] = self.step * (
                        floor(p.corner[k] / self.step + 0.5) + self.below(2 * reach + 1) - reach
                    )
            return i
        if kind < RESIZE:
            self.slide(t, i, p, axis)
            return i
        if kind < JOIN_PARTNER or self.below(3) == 0:
            self.resize(i, p)
        if kind < RESIZE_AND_JOIN:
            return i
        if kind < JUMP:
            j = self.partners[i, self.below(self.partners.shape[1])]
            j = j if kind < JOIN_ANY else self.below(self.n)
            other = <double *>self.at(t, j)
            self.abut(p, other, axis, self.gaps[i, j])
            self.line_up(p, other, 1 - axis)
            if kind % 2 and self.closed.shape[0]:  # the other way, against an aisle or an obstacle
                k = self.below(self.closed.shape[0])
                self.abut(p, &self.closed[k, 0], 1 - axis, max(0.0, self.gaps[i, self.n + k]))
            self.claim(p, self.at(t, j))
            return i
        if kind == JUMP:
            for k in range(2):
                p.corner[k] = self.step * self.below(
                    <Py_ssize_t>(self.rules.room[k] / self.step) + 1
                )
            self.claim(p, old)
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
        self.claim(p, self.at(t, j))
        self.claim(q, old)
        if kind == SWAP_BACK:
            self.go_back(edge, i, p)
            if self.below(2):
                self.go_back(edge, j, q)
        return j

    def run(self, Py_ssize_t moves, double temperature, double penalty):
        """Tries so many moves. Returns the share of them at which nothing overlapped."""
        cdef Py_ssize_t move, i, j, t, first, end, valid = 0
        cdef Place p, q
        cdef Change change, estimate
        cdef bint accepted
        cdef double allowed, freed, smallest = NO_OVERLAP * self.g.side * self.g.side
        with nogil:
            for move in range(moves):
                valid += self.violation < smallest
                if move % MOVES_AN_ADJUSTMENT == 0:
                    self.adjust_relocation_penalty()
                if self.g.has_driveways and self.below(MOVES_A_CLAIM) == 0:
                    i, t = self.below(self.n), self.below(self.periods)  # fixed ones too
                    first, end = self.stay_around(t, i)
                    j, p = i, self.at(t, i)[0]
                    self.claim_another(&p)
                else:
                    i, t = self.movable[self.below(self.movable.shape[0])], self.below(self.periods)
                    first, end = self.stay_around(t, i)
                    j = self.propose(t, first, end, i, &p, &q)
                keep_inside(&self.g, &self.rules, i, &p)
                if j == i and self.is_unchanged(&p, self.at(t, i)):
                    continue
                allowed = temperature * exponential(&self.random, next_spare(&self.random) >> 20)
                change = Change(0, 0, 0)
                self.add_change(i, &p, first, end, &change)
                estimate = change
                if self.violation >= smallest:
                    change.overlap = -self.overlap(i, NULL, first, end)
                freed = -change.overlap
                if j != i:
                    keep_inside(&self.g, &self.rules, j, &q)
                    self.add_change(j, &q, first, end, &estimate)
                    if self.violation >= smallest:
                        freed += self.overlap(j, NULL, first, end)
                # Most moves fail on travel alone, even if they were to end all their overlap.
                estimate.cost += self.relocation_penalty * estimate.relocations
                if estimate.cost - penalty * freed > allowed:
                    continue
                change.overlap += self.overlap(i, &p, first, end)
                if j != i:
                    for t in range(first, end):
                        self.undo[t] = self.at(t, i)[0]
                        self.put(t, i, &p)
                    self.add_change(j, &q, first, end, &change)
                    change.overlap += self.overlap(j, &q, first, end)
                    change.overlap -= self.overlap(j, NULL, first, end)
                accepted = (
                    change.cost
                    + penalty * change.overlap
                    + self.relocation_penalty * change.relocations
                ) <= allowed
                for t in range(first, end):
                    if accepted:
                        self.put(t, j, &q if j != i else &p)
                    elif j != i:
                        self.put(t, i, &self.undo[t])
                if accepted:
                    self.cost += change.cost
                    self.relocations += change.relocations
                    self.violation += change.overlap
                    if (
                        self.violation < smallest
                        and self.relocations <= self.limit
                        and self.cost < self.best_cost * (1 - LEAST_GAIN)
                    ):
                        self.recount()
            self.recount()
        return valid / <double>moves

    cdef inline bint is_unchanged(self, const Place *new, const Place *old) noexcept nogil:
        return same_place(&self.g, new, old) and not (
            self.g.has_driveways
            and (new.ways[0].side != old.ways[0].side or new.ways[1].side != old.ways[1].side)
        )

    cdef inline (Py_ssize_t, Py_ssize_t) stay_around(
        self, Py_ssize_t t, Py_ssize_t i
    ) noexcept nogil:
        """Returns the periods of the duplicate's stay around t, or its part before or after t."""
        cdef Py_ssize_t first = t, end = t + 1, part = self.below(4) if self.periods > 1 else 0
        while first and not self.arrives(first, i):
            first -= 1
        while end < self.periods and not self.arrives(end, i):
            end += 1
        return (t if part == 1 else first), (t + 1 if part == 2 else end)

    cdef inline void adjust_relocation_penalty(self) noexcept nogil:
        """Raises the penalty if there are too many relocations, and else lowers it."""
        if self.relocations > self.limit:
            self.relocation_penalty = min(
                max(PENALTY_STEP * self.relocation_penalty, LEAST_PENALTY * self.cost / self.n),
                MOST_PENALTY * self.cost,
            )
        else:
            self.relocation_penalty /= PENALTY_STEP
