"""SALAB's annealing and look ahead/back loops. Arguments are trusted: see assignment.py.

While moves are often accepted, each is weighed by an inner product. Once they are rare, a table
of what each slot would pay on each site sifts out the hopeless ones in a few instructions. What
passes is weighed as before, so the table changes the time and never the path.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint16_t, uintptr_t
from libc.string cimport memcpy, memset

from ddflp_core.search._random cimport (
    DRAWS, QUANTILES, Random, below, exponential, refill, seed_random,
)


cdef extern from "_narrow.h" nogil:
    void encode_row(int8_t *row, int blocks)
    void add_multiple(int32_t *row, int16_t factor, const int32_t *values, int blocks)
    int32_t narrow_product(
        const int16_t *a, const int16_t *b, const int8_t *to, const int8_t *origin,
        const int8_t *at, int blocks
    )

cdef extern from *:
    """
    /* The loop is fast only when specialised by inlining, which Cython cannot otherwise force. */
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))
    """

cdef enum:
    NO_LOOK, SAME_PAIR, SAME_LOCATION

cdef enum:
    # Arrays of fixed size lie at constant offsets, which spares the loop registers and multiplies.
    SITES = 1024  # the limit on locations
    NARROW_ROW = 128
    WIDE = 0  # in place of a count of 16-slot blocks
    LINE = 64
    LARGEST_RATE = 1 << 27  # in a period's units, so that the table's entries fit 32 bits
    LARGEST_CHANGE = 0x7FFFFFFF
    ROUNDING = 5  # units: eight rates, each rounded by up to a half, and a margin


cdef struct Period:
    int8_t site8[NARROW_ROW]
    int16_t site[SITES]
    int16_t occupant[SITES]
    int16_t holder[SITES]
    int32_t whole_rate[NARROW_ROW]
    const int16_t *weight16
    int32_t *pays  # [slot, site]
    double unit
    const double *weight[2]
    const double *own_weight
    char fill_line[16]


cdef struct State:
    int8_t table8[NARROW_ROW][NARROW_ROW]
    int8_t distance8[NARROW_ROW][NARROW_ROW]
    double rate[SITES]
    double longest[QUANTILES]  # the most that each draw's exponential can be
    int16_t kin[SITES + 2][2]  # by department: its first movable slot, and the end
    int32_t one_hot[2 * SITES + 3]
    Random random
    const double *distance[2]
    const double *own_distance
    Py_ssize_t size, terms, movable, free, periods


cdef double wide_travel(
    const State *s, const Period *p, Py_ssize_t a, Py_ssize_t b, Py_ssize_t origin, Py_ssize_t to
) noexcept nogil:
    cdef Py_ssize_t n = s.size, term, j
    cdef const int16_t *at = p.site
    cdef const double *wa
    cdef const double *wb
    cdef const double *new
    cdef const double *old
    cdef double even = 0, odd = 0, pair_weight = 0, pair_distance = 0
    for term in range(s.terms):
        wa, wb = p.weight[term] + a * n, p.weight[term] + b * n
        new, old = s.distance[term] + to * n, s.distance[term] + origin * n
        for j in range(0, n - 1, 2):
            even += (wa[j] - wb[j]) * (new[at[j]] - old[at[j]])
            odd += (wa[j + 1] - wb[j + 1]) * (new[at[j + 1]] - old[at[j + 1]])
        if n % 2:
            even += (wa[n - 1] - wb[n - 1]) * (new[at[n - 1]] - old[at[n - 1]])
        pair_weight += wa[b]
        pair_distance += old[to]
    # The sums took the swapped pair's own trips away; they are still made.
    return even + odd + (3 - s.terms) * pair_weight * pair_distance + (
        (p.own_weight[a] - p.own_weight[b]) * (s.own_distance[to] - s.own_distance[origin])
    )


cdef inline bint try_move(
    const State *s, Period *p, Py_ssize_t a, Py_ssize_t to, double threshold, double *delta,
    const Py_ssize_t blocks
) noexcept nogil:
    cdef Py_ssize_t origin = p.site[a], b = p.occupant[to]
    cdef Py_ssize_t da = p.holder[origin], db = p.holder[to]
    cdef const int32_t *is_a = s.one_hot + SITES + 1 - da
    cdef const int32_t *is_b = s.one_hot + SITES + 1 - db
    cdef Py_ssize_t left = p[-1].holder[origin], leaves = p[1].holder[origin]
    cdef Py_ssize_t had = p[-1].holder[to], gets = p[1].holder[to]
    cdef double relocation = (
        s.rate[a] * (is_a[left] + is_a[leaves] - is_a[had] - is_a[gets])
        + s.rate[b] * (is_b[had] + is_b[gets] - is_b[left] - is_b[leaves])
    )
    cdef const int16_t *row = p.weight16 + a * 16 * blocks
    cdef double travel
    if blocks == WIDE:
        travel = wide_travel(s, p, a, b, origin, to)
    else:
        travel = p.unit * (2 * row[b] * s.distance8[origin][to] + narrow_product(
            row, p.weight16 + b * 16 * blocks, s.table8[to], s.table8[origin], p.site8, blocks
        ))
    if travel > threshold - relocation:
        return False
    delta[0] = travel + relocation
    p.site[a], p.site[b] = to, origin
    p.occupant[to], p.occupant[origin] = a, b
    p.holder[to], p.holder[origin] = da, db
    if blocks != WIDE:
        p.site8[a], p.site8[b] = to, origin
    return True


cdef inline void add_product(
    int32_t *pays, const int16_t *factors, const int32_t *values, Py_ssize_t rows,
    const Py_ssize_t blocks
) noexcept nogil:
    cdef Py_ssize_t row
    for row in range(rows):
        add_multiple(pays + row * 16 * blocks, factors[row], values, blocks)


cdef inline void credit(
    const State *s, Period *p, Py_ssize_t department, Py_ssize_t site, int sign, Py_ssize_t blocks
) noexcept nogil:
    """A department's slots save a relocation on a site that it holds in a neighbouring period."""
    cdef Py_ssize_t slot
    if p.pays != NULL and department >= 0:
        for slot in range(s.kin[department][0], s.kin[department][1]):
            p.pays[slot * 16 * blocks + site] -= sign * p.whole_rate[slot]


cdef void fill_table(const State *s, Period *p, Py_ssize_t blocks) noexcept nogil:
    cdef int32_t values[NARROW_ROW]
    cdef Py_ssize_t slot, site
    memset(p.pays, 0, s.size * 16 * blocks * sizeof(int32_t))
    for slot in range(s.size):
        for site in range(16 * blocks):
            values[site] = s.distance8[p.site[slot]][site]
        add_product(p.pays, p.weight16 + slot * 16 * blocks, values, s.size, blocks)
    for site in range(s.size):
        credit(s, p, p[-1].holder[site], site, 1, blocks)
        credit(s, p, p[1].holder[site], site, 1, blocks)


cdef inline void follow_swap(
    const State *s, Period *p, Py_ssize_t origin, Py_ssize_t to, const Py_ssize_t blocks
) noexcept nogil:
    """Brings the tables up to date with a swap that has just been made."""
    cdef int16_t factors[NARROW_ROW]
    cdef int32_t values[NARROW_ROW]
    cdef const int16_t *arrived = p.weight16 + p.occupant[to] * 16 * blocks
    cdef const int16_t *displaced = p.weight16 + p.occupant[origin] * 16 * blocks
    cdef Py_ssize_t i, side
    if origin == to:
        return
    for i in range(16 * blocks):
        factors[i] = arrived[i] - displaced[i]
        values[i] = s.distance8[to][i] - s.distance8[origin][i]
    add_product(p.pays, factors, values, s.size, blocks)
    for side in range(-1, 2, 2):
        credit(s, p + side, p.holder[to], to, 1, blocks)
        credit(s, p + side, p.holder[to], origin, -1, blocks)
        credit(s, p + side, p.holder[origin], origin, 1, blocks)
        credit(s, p + side, p.holder[origin], to, -1, blocks)


cdef inline const uint16_t *sift(
    const State *s, const Period *first, const uint16_t *draw, const uint16_t *end,
    double temperature, int64_t *moves, const Py_ssize_t blocks
) noexcept nogil:
    """Counts the moves that are sure to be refused, up to the first that may not be."""
    cdef const Period *p
    cdef const int32_t *own
    cdef const int32_t *other
    cdef Py_ssize_t a, b, to, origin, counted = 0
    cdef int32_t change
    while draw < end:
        a, to = below(draw[0], s.movable), below(draw[1], s.free)
        p = first + below(draw[2], s.periods)
        b, origin = p.occupant[to], p.site[a]
        own, other = p.pays + a * 16 * blocks, p.pays + b * 16 * blocks
        change = (
            own[to] - own[origin] + other[origin] - other[to]
            + p.weight16[a * 16 * blocks + b] * s.distance8[to][origin] * 2
        )
        # A move to its own site is drawn again. It is masked, as a branch would be mispredicted.
        change |= -<int32_t>(a == b) & LARGEST_CHANGE
        if not p.unit * (change - ROUNDING) > temperature * s.longest[draw[3] % QUANTILES]:
            break
        counted += a != b
        draw += 4
    moves[0] += counted
    return draw


cdef void *allocate(Py_ssize_t size, list owner) except NULL:
    """Zeroed memory that starts on a cache line and lives as long as the list."""
    cdef int8_t[::1] memory = np.zeros(size + LINE, dtype=np.int8)
    owner.append(memory)
    return <void *>((<uintptr_t>&memory[0] + LINE - 1) // LINE * LINE)


@cython.final
cdef class Salab:
    """One run. `advance` may be called in pieces of any size without changing the result."""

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
            if not self.s.kin[department][1]:
                self.s.kin[department][0] = slot
            self.s.kin[department][1] = slot + 1
        for slot in range(QUANTILES):
            self.s.longest[slot] = self.s.random.quantiles[slot] if slot else INFINITY

    def use_wide(self, terms):
        cdef const double[:, :, :, ::1] weight = terms.weight
        cdef const double[:, :, ::1] distance = terms.distance
        cdef const double[:, ::1] own_weight = terms.own_weight
        cdef const double[::1] own_distance = terms.own_distance
        cdef Py_ssize_t term, t
        self.weights, self.blocks = [terms], WIDE
        self.s.terms, self.s.own_distance = weight.shape[0], &own_distance[0]
        for term in range(self.s.terms):
            self.s.distance[term] = &distance[term, 0, 0]
            for t in range(self.periods):
                self.period[t].weight[term] = &weight[term, t, 0, 0]
                self.period[t].own_weight = &own_weight[t, 0]

    def use_narrow(self, narrow):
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
            self.period[t].pays = <int32_t *>allocate(n * stride * sizeof(int32_t), self.weights)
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
                self.s.longest[i] = INFINITY

    cdef void fill_tables(self) noexcept nogil:
        cdef Py_ssize_t t
        for t in range(self.periods):
            fill_table(self.s, self.period + t, self.blocks)

    cdef void choose_loop(self) noexcept nogil:
        # An accepted swap updates a whole table, which must cost less than the sifting saves.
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
        self.cost = self.best_cost = cost
        self.last_best = moves
        self.copy_sites(&self.best[0, 0])
        if self.on_best is not None:
            with gil:
                self.on_best()
        return 0

    def advance(self, int64_t until):
        """Anneal until that many moves have been evaluated in all. False if none is possible."""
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
        # Each constant gives a loop of its own, unrolled for that row length.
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
