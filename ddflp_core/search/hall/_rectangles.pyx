"""Annealing of rectangles that shift, turn, jump and swap, each over a run of periods.

Overlap is allowed at a penalty, and only plans without any are kept. A limit on relocations is kept
by another penalty, on each of them. Where driveways are needed, each duplicate claims one or two:
its travel goes by those, and what stands on them counts as overlap.
"""

import numpy as np

from ddflp_core.model.presence import only

cimport cython
from libc.math cimport INFINITY, copysign, fabs
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from ddflp_core.search._random cimport exponential, next_spare, seed_random
from ddflp_core.search.hall._geometry cimport (
    Geometry, Place, is_present, overlap_of, store, travel_of,
)
from ddflp_core.search.hall._moves cimport claim_another, is_unchanged, propose, stay_around
from ddflp_core.search.hall._places cimport Limits, keep_inside
from ddflp_core.search.hall._plan cimport (
    Change, Plan, add_change, any_movable, at, below, put, relocations_of,
)
from ddflp_core.search.hall._rows cimport (
    MOST_ENTRIES, Journal, keeps_the_rules, move_in_rows, take_back,
)

cdef enum:
    MOST_PERIODS = 120  # the limit in model/limits.py
    MOVES_AN_ADJUSTMENT = 256  # of the penalty on relocations
    MOVES_A_CLAIM = 10  # one in so many changes the driveways that a duplicate claims

cdef double PENALTY_STEP = 1.03  # by which the penalty on relocations rises or falls
cdef double LEAST_PENALTY = 1e-3  # of the cost per duplicate: where a rising penalty starts
cdef double MOST_PENALTY = 1e3  # times the whole cost
cdef double NO_OVERLAP = 0.02  # of a mean side squared: less than any overlap counts, so is drift
cdef double LEAST_GAIN = 1e-6  # of the best cost, for which the sums are counted afresh


@cython.final
cdef class RectangleAnnealer:
    """One plan under annealing. `data` is a HallData, and `violation` is the overlap."""

    cdef Plan s
    cdef Journal journal
    cdef Place undo[MOST_PERIODS]
    cdef Py_ssize_t n, periods, limit, relocations
    cdef double[:, :, ::1] best
    cdef public Py_ssize_t row_moves  # of every 100
    cdef object memory, weights
    cdef readonly double cost, violation, best_cost, relocation_penalty

    def __init__(self, data, layouts, uint64_t seed):
        cdef Py_ssize_t t, i
        self.periods, self.n = len(layouts), len(layouts[0])
        limit = data.options.max_relocations
        self.limit = self.periods * self.n if limit is None else limit
        self.best, self.s.has_existing = np.array(layouts), data.existing is not None
        presence = data.presence(self.periods)
        self.point_at(data, data.arrays, presence.view("u1"))
        if self.s.has_existing:
            self.load(-1, data.existing, data.claimed_sides(data.existing))
        for t in range(self.periods):
            self.load(t, layouts[t], data.claimed_sides(only(layouts[t], presence[t + 1])))
            for i in range(self.n):
                keep_inside(&self.s.g, &self.s.rules, i, at(&self.s, t, i))
                store(&self.s.g, t, i, at(&self.s, t, i))
        seed_random(&self.s.random, seed)

    cdef point_at(self, data, arrays, const unsigned char[:, ::1] presence):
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
        cdef const double[:, ::1] exact_gaps = data.gaps, sizes = data.sizes
        cdef const double[:, ::1] courses = arrays.aisles.courses
        cdef const int64_t[::1] first_size = data.first_size, movable = data.movable
        cdef const int64_t[::1] department = data.plant.department_of
        cdef const double[:, ::1] closed = data.closed
        cdef const double[::1] rate = data.rate
        cdef Py_ssize_t count = (self.periods + 1) * self.n + MOST_ENTRIES * self.periods
        cdef unsigned char[::1] memory = np.zeros(count * sizeof(Place), "u1")
        self.memory = memory, table, data, rate, presence
        self.s.places = <Place *>&memory[0] + self.n
        self.journal.before = self.s.places + self.periods * self.n
        self.s.n, self.s.periods, self.s.rate = self.n, self.periods, &rate[0]
        self.s.gaps, self.s.columns = &exact_gaps[0, 0], exact_gaps.shape[1]
        self.s.sizes, self.s.first_size = &sizes[0, 0], &first_size[0]
        self.s.movable, self.s.movables, self.s.step = &movable[0], len(movable), data.step
        self.s.department, self.s.closed = &department[0], &closed[0, 0] if len(closed) else NULL
        self.s.g = Geometry(
            self.n, table.shape[2], table.shape[1], len(lines), len(along), arrays.metric,
            data.rules.access.any(), data.hall.slack, data.side, &table[0, 0, 0], NULL,
            &gaps[0, 0], &waived[0, 0], &driveway_gaps[0], &all_waived[0], &lines[0, 0],
            &edges[0, 0], &courses[0, 0], &along[0], &paths[0, 0], &first_stretch[0],
            &stretches[0, 0], &presence[1, 0],
        )
        self.s.rules.limits, self.s.rules.bounds = <const Limits *>&limits[0], &bounds[0, 0]
        self.s.rules.today = at(&self.s, -1, 0)
        self.s.rules.room[0], self.s.rules.room[1] = data.hall.width, data.hall.depth

    cdef load(self, Py_ssize_t t, const double[:, ::1] layout, const int64_t[:, ::1] sides):
        """Copies in a period's rectangles, and the sides whose driveways they claim."""
        cdef Py_ssize_t i
        for i in range(self.n):
            memcpy(at(&self.s, t, i), &layout[i, 0], 4 * sizeof(double))
            at(&self.s, t, i).ways[0].side = sides[i, 0]
            at(&self.s, t, i).ways[1].side = sides[i, 1]

    def use_weights(self, const float[:, :, ::1] weights, const int64_t[:, ::1] partners):
        """Adopts what `HallData.kernel_weights` returns, and forgets the best plan so far."""
        self.weights, self.s.g.weights = (weights, partners), &weights[0, 0, 0]
        self.s.partners, self.s.draws = &partners[0, 0], partners.shape[1]
        self.best_cost = INFINITY
        self.recount()

    def copy_from(self, RectangleAnnealer other):
        """Takes on the other's present plan."""
        memcpy(self.s.places, other.s.places, self.periods * self.n * sizeof(Place))
        memcpy(self.s.g.table, other.s.g.table, self.periods * self.s.g.rows * self.s.g.stride * 4)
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
            memcpy(&layouts[0, 0, 0] + 4 * k, self.s.places + k, 4 * sizeof(double))

    cdef void recount(self) noexcept nogil:
        """Sums the cost and the overlap afresh, and keeps the plan if it is the best valid one."""
        cdef Py_ssize_t t, i, moves
        self.cost = self.violation = self.relocations = 0
        for t in range(self.periods):
            for i in range(self.n):
                self.cost += travel_of(&self.s.g, t, i, at(&self.s, t, i)) / 2
                self.violation += overlap_of(&self.s.g, t, i, at(&self.s, t, i), 0)
                moves = relocations_of(&self.s, t, i)
                self.cost += moves * self.s.rate[i]
                self.relocations += moves
        if self.violation == 0 and self.relocations <= self.limit and self.cost < self.best_cost:
            self.best_cost = self.cost
            self.copy_to(self.best)

    cdef inline double overlap(
        self, Py_ssize_t i, const Place *p, Py_ssize_t first, Py_ssize_t end
    ) noexcept nogil:
        """Returns the overlap of duplicate i on that place or, without one, where it stands."""
        cdef Py_ssize_t t
        cdef double total = 0
        for t in range(first, end):
            total += overlap_of(&self.s.g, t, i, p if p != NULL else at(&self.s, t, i), i)
        return total

    def run(self, Py_ssize_t moves, double temperature, double penalty):
        """Tries so many moves. Returns the share of them at which nothing overlapped."""
        cdef Py_ssize_t move = 0, adjusted = 0, spent, i, j, t, first, end, valid = 0
        cdef Place p, q
        cdef Change change, estimate
        cdef bint accepted
        cdef double allowed, freed, smallest = NO_OVERLAP * self.s.g.side * self.s.g.side
        with nogil:
            while move < moves:
                if move >= adjusted:
                    self.adjust_relocation_penalty()
                    adjusted += MOVES_AN_ADJUSTMENT
                move, valid = move + 1, valid + (self.violation < smallest)
                if self.row_moves and below(&self.s, 100) < self.row_moves:
                    spent = self.try_row_move(temperature, penalty, self.violation < smallest)
                    move, valid = move + spent, valid + spent * (self.violation < smallest)
                    continue
                if self.s.g.has_driveways and below(&self.s, MOVES_A_CLAIM) == 0:
                    i, t = below(&self.s, self.n), below(&self.s, self.periods)  # fixed ones too
                    first, end = stay_around(&self.s, t, i)
                    j, p = i, at(&self.s, t, i)[0]
                    claim_another(&self.s, &p)
                else:
                    i, t = any_movable(&self.s), below(&self.s, self.periods)
                    first, end = stay_around(&self.s, t, i)
                    j = propose(&self.s, t, first, end, i, &p, &q)
                if not is_present(&self.s.g, t, i):
                    continue
                keep_inside(&self.s.g, &self.s.rules, i, &p)
                if j == i and is_unchanged(&self.s, &p, at(&self.s, t, i)):
                    continue
                allowed = exponential(&self.s.random, next_spare(&self.s.random) >> 20)
                allowed *= temperature
                change = Change(0, 0, 0)
                add_change(&self.s, i, &p, first, end, &change)
                estimate = change
                if self.violation >= smallest:
                    change.overlap = -self.overlap(i, NULL, first, end)
                freed = -change.overlap
                if j != i:
                    keep_inside(&self.s.g, &self.s.rules, j, &q)
                    add_change(&self.s, j, &q, first, end, &estimate)
                    if self.violation >= smallest:
                        freed += self.overlap(j, NULL, first, end)
                # Most moves fail on travel alone, even if they were to end all their overlap.
                estimate.cost += self.relocation_penalty * estimate.relocations
                if estimate.cost - penalty * freed > allowed:
                    continue
                change.overlap += self.overlap(i, &p, first, end)
                if j != i:
                    for t in range(first, end):
                        self.undo[t] = at(&self.s, t, i)[0]
                        put(&self.s, t, i, &p)
                    add_change(&self.s, j, &q, first, end, &change)
                    change.overlap += self.overlap(j, &q, first, end)
                    change.overlap -= self.overlap(j, NULL, first, end)
                accepted = (
                    change.cost
                    + penalty * change.overlap
                    + self.relocation_penalty * change.relocations
                ) <= allowed
                for t in range(first, end):
                    if accepted:
                        put(&self.s, t, j, &q if j != i else &p)
                    elif j != i:
                        put(&self.s, t, i, &self.undo[t])
                if accepted:
                    self.accept(&change)
            self.recount()
        return valid / <double>move

    cdef inline void accept(self, const Change *change) noexcept nogil:
        """Counts a change that has been made, and keeps the plan if it is the best valid one."""
        self.cost += change.cost
        self.relocations += change.relocations
        self.violation += change.overlap
        if (
            self.violation < NO_OVERLAP * self.s.g.side * self.s.g.side
            and self.relocations <= self.limit
            and self.cost < self.best_cost * (1 - copysign(LEAST_GAIN, self.best_cost))
        ):
            self.recount()

    cdef Py_ssize_t try_row_move(
        self, double temperature, double penalty, bint is_valid
    ) noexcept nogil:
        """Makes a move in the rows, and takes it back unless all that it moved keep the rules.

        Until the plan is valid, only a duplicate that breaks a rule may begin one. Returns how
        many it moved, each of which takes about as long as a move of its own.
        """
        cdef Journal *move = &self.journal
        cdef Py_ssize_t i = any_movable(&self.s)
        cdef double allowed = exponential(&self.s.random, next_spare(&self.s.random) >> 20)
        move.t, move.count, move.change = below(&self.s, self.periods), 0, Change(0, 0, 0)
        move.first, move.end = stay_around(&self.s, move.t, i)
        cdef double freed = 0 if is_valid else self.overlap(i, NULL, move.first, move.end)
        if not ((is_valid or freed) and is_present(&self.s.g, move.t, i)):
            return 0
        move_in_rows(&self.s, move, i)
        allowed = temperature * allowed - self.relocation_penalty * move.change.relocations
        allowed += penalty * freed
        if not move.count or move.change.cost > allowed or not keeps_the_rules(&self.s, move):
            take_back(&self.s, move)
        elif is_valid:
            self.accept(&move.change)
        else:
            self.recount()
        return move.count

    cdef inline void adjust_relocation_penalty(self) noexcept nogil:
        """Raises the penalty if there are too many relocations, and else lowers it."""
        cdef double size = fabs(self.cost)
        if self.relocations > self.limit:
            self.relocation_penalty = min(
                max(PENALTY_STEP * self.relocation_penalty, LEAST_PENALTY * size / self.n),
                MOST_PENALTY * size,
            )
        else:
            self.relocation_penalty /= PENALTY_STEP
