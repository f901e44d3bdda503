"""SALAB's annealing and look ahead/back loops. Arguments are trusted: see assignment.py.

While moves are often accepted, each is weighed by an inner product. Once they are rare, a table
of what each slot would pay on each site sifts out the hopeless ones in a few instructions. What
passes is weighed as before, so the table changes the time and never the path.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint16_t, uintptr_t
from libc.string cimport memcpy

from ddflp_core.search._random cimport DRAWS, QUANTILES, below, exponential, refill, seed_random
from ddflp_core.search.thesis._swaps cimport (
    LARGEST_RATE, LINE, NARROW_ROW, SITES, WIDE, Period, State, encode_row, fill_table,
    follow_swap, sift, try_move,
)

cdef enum:
    NO_LOOK, SAME_PAIR, SAME_LOCATION


cdef void *allocate(Py_ssize_t size, list owner) except NULL:
    """Returns zeroed memory that starts on a cache line and lives as long as the list."""
    cdef int8_t[::1] memory = np.zeros(size + LINE, dtype=np.int8)
    owner.append(memory)
    return <void *>((<uintptr_t>&memory[0] + LINE - 1) // LINE * LINE)


@cython.final
cdef class Salab:
    """One SALAB run. `advance` may be called in pieces of any size without changing the result."""

    cdef State *s
    cdef Period *period  # with one more before the first and after the last
    cdef Py_ssize_t periods, movable, free, blocks, drawn
    cdef int look
    cdef public bint can_sift
    cdef readonly bint sifting
    cdef double cooling
    cdef int64_t moves_per_level, level_end, accepted
    cdef int16_t[:, ::1] best
    cdef list memory, weights
    cdef public object on_best
    cdef public double cost, best_cost, temperature, resolution
    cdef readonly int64_t moves, last_best, last_uphill, last_downhill

    def __init__(self, assignment, sites, int look, double cooling, moves_per_level, seed):
        cdef Py_ssize_t t, slot, site
        cdef const int32_t[:, ::1] holders = assignment.holders(sites)
        self.memory, self.periods, self.best = [], len(sites), sites.astype(np.int16, order="C")
        self.s = <State *>allocate(sizeof(State), self.memory)
        self.period = <Period *>allocate(sizeof(Period) * (self.periods + 2), self.memory) + 1
        self.s.size, self.s.one_hot[SITES + 1] = assignment.size, 1
        for slot in range(self.s.size):
            self.s.rate[slot] = assignment.rate[slot]
            for t in range(self.periods + 2):
                self.period[t - 1].holder[slot] = holders[t, slot]
            for t in range(self.periods):
                site = self.best[t, slot]
                self.period[t].site[slot], self.period[t].occupant[site] = site, slot
        self.movable, self.free = assignment.movable, assignment.free
        self.s.movable, self.s.free, self.s.periods = self.movable, self.free, self.periods
        self.look, self.cooling = look, cooling
        self.moves_per_level = self.level_end = moves_per_level
        seed_random(&self.s.random, seed)
        for slot in range(self.movable):
            department = assignment.department[slot]
            if not self.s.slots_of[department][1]:
                self.s.slots_of[department][0] = slot
            self.s.slots_of[department][1] = slot + 1
        for slot in range(QUANTILES):
            self.s.largest_draw[slot] = self.s.random.quantiles[slot] if slot else INFINITY

    def use_wide(self, terms):
        """Adopts weights and distances in floating point."""
        cdef const double[:, :, :, ::1] weight = terms.weight
        cdef const double[:, :, ::1] distance = terms.distance
        cdef const double[:, ::1] self_weight = terms.self_weight
        cdef const double[::1] self_distance = terms.self_distance
        cdef Py_ssize_t term, t
        self.weights, self.blocks = [terms], WIDE
        self.s.terms, self.s.self_distance = weight.shape[0], &self_distance[0]
        for term in range(self.s.terms):
            self.s.distance[term] = &distance[term, 0, 0]
            for t in range(self.periods):
                self.period[t].weight[term] = &weight[term, t, 0, 0]
                self.period[t].self_weight = &self_weight[t, 0]

    def use_narrow(self, narrow):
        """Adopts weights and distances in small integers, which also allows sifting."""
        cdef const double[:, :, ::1] weight = narrow.weight
        cdef const double[:, ::1] distance = narrow.distance
        cdef Py_ssize_t n = self.s.size, stride = (n + 15) // 16 * 16, t, i, j
        cdef int16_t *rows
        cdef double rate
        self.weights, self.blocks = [], stride // 16
        self.can_sift = True
        for t in range(self.periods):
            rows = <int16_t *>allocate(n * stride * sizeof(int16_t), self.weights)
            self.period[t].weight16, self.period[t].unit = rows, narrow.unit[t]
            self.period[t].site_costs = <int32_t *>allocate(
                n * stride * sizeof(int32_t), self.weights
            )
            for i in range(n):
                rate = self.s.rate[i] / self.period[t].unit if i < self.movable else 0
                self.period[t].whole_rate[i] = <int32_t>(min(rate, LARGEST_RATE) + 0.5)
                if rate > LARGEST_RATE and (self.periods > 1 or self.period[-1].holder[0] >= 0):
                    self.can_sift = False
                self.period[t].site8[i] = self.period[t].site[i]
                for j in range(n):
                    rows[i * stride + j] = <int16_t>weight[t, i, j]
        for i in range(n):
            for j in range(n):
                self.s.distance8[i][j] = <int8_t>distance[i, j]
            memcpy(self.s.table8[i], self.s.distance8[i], NARROW_ROW)
            encode_row(self.s.table8[i], self.blocks)
        if self.sifting:
            self.fill_tables()
        if not self.can_sift:  # new units: let every move pass, in the loop that is running
            for i in range(QUANTILES):
                self.s.largest_draw[i] = INFINITY

    cdef void fill_tables(self) noexcept nogil:
        cdef Py_ssize_t t
        for t in range(self.periods):
            fill_table(self.s, self.period + t, self.blocks)

    cdef void choose_loop(self) noexcept nogil:
        """Decides whether the next temperature sifts its moves.

        An accepted swap updates a whole table, which must cost less than the sifting saves.
        """
        cdef int64_t upkeep = self.accepted * (10 + self.s.size * self.blocks) // 5
        if self.sifting:
            self.sifting = self.can_sift and upkeep < 2 * self.moves_per_level
        elif self.can_sift and upkeep + self.s.size * self.periods < self.moves_per_level:
            self.sifting = True
            self.fill_tables()
        self.accepted = 0

    @property
    def sites(self):
        cdef int16_t[:, ::1] sites = np.empty_like(self.best)
        self.copy_sites(&sites[0, 0])
        return np.array(sites, dtype=np.int64)

    @property
    def best_sites(self):
        return np.array(self.best, dtype=np.int64)

    cdef void copy_sites(self, int16_t *target) noexcept nogil:
        cdef Py_ssize_t t, n = self.s.size
        for t in range(self.periods):
            memcpy(target + t * n, self.period[t].site, n * sizeof(int16_t))

    cdef int record_best(self, double cost, int64_t moves) except -1 nogil:
        """Stores the present sites as the best, and calls `on_best`."""
        self.cost = self.best_cost = cost
        self.last_best = moves
        self.copy_sites(&self.best[0, 0])
        if self.on_best is not None:
            with gil:
                self.on_best()
        return 0

    def advance(self, int64_t until):
        """Anneals until that many moves are weighed in all. Returns False if none is possible."""
        cdef int64_t stop
        if self.movable == 0 or self.free < 2:
            return False
        with nogil:
            while self.moves < until:
                stop = min(until, self.level_end)
                if self.sifting:
                    self.specialised(stop, True)
                else:
                    self.specialised(stop, False)
                if self.moves >= self.level_end:
                    self.level_end = self.moves + self.moves_per_level
                    self.temperature *= self.cooling
                    self.choose_loop()
        return True

    cdef inline int specialised(self, int64_t until, const bint sifting) except -1 nogil:
        """Calls `anneal` with a constant row length, for which the compiler unrolls it."""
        if self.blocks == 1:
            return self.anneal(until, 1, sifting)
        if self.blocks == 2:
            return self.anneal(until, 2, sifting)
        if self.blocks == 3:
            return self.anneal(until, 3, sifting)
        return self.anneal(until, self.blocks, sifting)

    cdef inline int anneal(
        self, int64_t until, const Py_ssize_t blocks, const bint sifting
    ) except -1 nogil:
        """Draws moves at one temperature, and follows each accepted one with the look."""
        cdef State *s = self.s
        cdef Period *first = self.period
        cdef Period *last = self.period + self.periods - 1
        cdef Period *drawn_period
        cdef Period *p
        cdef const uint16_t *draw = s.random.draws + self.drawn
        cdef const uint16_t *last_safe = s.random.draws + DRAWS - 4 - self.periods
        cdef int64_t moves = self.moves
        cdef double cost = self.cost, temperature = self.temperature, delta
        cdef double record = self.best_cost - self.resolution
        cdef const uint16_t *end
        cdef Py_ssize_t a, b, to, origin
        cdef bint accepted
        while moves < until:
            if draw > last_safe:
                refill(&s.random)
                draw = s.random.draws
            if sifting:
                end = draw + min(last_safe + 1 - draw, 4 * min(until - moves, <int64_t>DRAWS))
                draw = sift(s, first, draw, end, temperature, &moves, blocks)
                if draw >= end:
                    continue
            a, to = below(draw[0], s.movable), below(draw[1], s.free)
            p = drawn_period = first + below(draw[2], s.periods)
            draw += 4
            b = p.occupant[to]
            if a == b:
                continue
            moves += 1
            while True:
                origin = p.site[a]
                accepted = try_move(
                    s, p, a, to, temperature * exponential(&s.random, draw[-1]), &delta, blocks
                )
                if accepted:
                    if sifting:
                        follow_swap(s, p, origin, to, blocks)
                    cost += delta
                    self.accepted += origin != to
                    # As masks: a branch would be mispredicted, and an index would stall the loads.
                    self.last_uphill += (moves - self.last_uphill) & -<int64_t>(delta > 0)
                    self.last_downhill += (moves - self.last_downhill) & -<int64_t>(delta < 0)
                    if cost < record:
                        self.record_best(cost, moves)
                        cost, record = self.cost, self.best_cost - self.resolution
                    if self.look == NO_LOOK:
                        break
                    # Ahead and back are one loop, whose length is steady while all is accepted.
                    p += 1 if drawn_period <= p < last else min(0, drawn_period - p) - 1
                elif p > drawn_period:
                    p = drawn_period - 1
                else:
                    break
                if p < first:
                    break
                moves += 1
                draw += 1
                if self.look == SAME_PAIR:
                    to = p.site[b]
        self.drawn, self.moves, self.cost = draw - s.random.draws, moves, cost
        return 0
