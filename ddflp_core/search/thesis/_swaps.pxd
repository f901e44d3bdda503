# SALAB's state, and what a swap costs: by an inner product, or from the table that sifts moves.
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint16_t
from libc.string cimport memset

from ddflp_core.search._random cimport QUANTILES, Random, below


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
    # Arrays of fixed size lie at constant offsets, which spares the loop registers and multiplies.
    SITES = 1024  # the limit on locations
    NARROW_ROW = 128  # the most sites that integer rows hold
    WIDE = 0  # in place of a count of 16-slot blocks
    LINE = 64  # bytes in a cache line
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
    int32_t *site_costs  # [slot, site]: the table that sifts moves
    double unit
    const double *weight[2]
    const double *self_weight
    char fill_line[16]


cdef struct State:
    int8_t table8[NARROW_ROW][NARROW_ROW]
    int8_t distance8[NARROW_ROW][NARROW_ROW]
    double rate[SITES]
    double largest_draw[QUANTILES]  # the most that each draw's exponential can be
    int16_t slots_of[SITES + 2][2]  # by department: its first movable slot, and the end
    int32_t one_hot[2 * SITES + 3]
    Random random
    const double *distance[2]
    const double *self_distance
    Py_ssize_t size, terms, movable, free, periods


cdef inline double wide_travel(
    const State *s, const Period *p, Py_ssize_t a, Py_ssize_t b, Py_ssize_t origin, Py_ssize_t to
) noexcept nogil:
    """Returns the change in travel if slots a and b swap sites, in floating point."""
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
    # The sums took the swapped pair's row_a trips away; they are still made.
    return even + odd + (3 - s.terms) * pair_weight * pair_distance + (
        (p.self_weight[a] - p.self_weight[b]) * (s.self_distance[to] - s.self_distance[origin])
    )


cdef inline bint try_move(
    const State *s, Period *p, Py_ssize_t a, Py_ssize_t to, double threshold, double *delta,
    const Py_ssize_t blocks
) noexcept nogil:
    """Swaps slot a onto that site, unless the cost rises by more than the threshold.

    Returns whether it did, and in `delta` the change in cost.
    """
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
    int32_t *site_costs, const int16_t *factors, const int32_t *values, Py_ssize_t rows,
    const Py_ssize_t blocks
) noexcept nogil:
    """Adds the outer product of the factors and the values to the table."""
    cdef Py_ssize_t row
    for row in range(rows):
        add_multiple(site_costs + row * 16 * blocks, factors[row], values, blocks)


cdef inline void credit_staying(
    const State *s, Period *p, Py_ssize_t department, Py_ssize_t site, int sign, Py_ssize_t blocks
) noexcept nogil:
    """Takes a relocation off the cost of a site that a department holds in an adjacent period."""
    cdef Py_ssize_t slot
    if p.site_costs != NULL and department >= 0:
        for slot in range(s.slots_of[department][0], s.slots_of[department][1]):
            p.site_costs[slot * 16 * blocks + site] -= sign * p.whole_rate[slot]


cdef inline void fill_table(const State *s, Period *p, Py_ssize_t blocks) noexcept nogil:
    """Computes what each slot would pay on each site in one period."""
    cdef int32_t values[NARROW_ROW]
    cdef Py_ssize_t slot, site
    memset(p.site_costs, 0, s.size * 16 * blocks * sizeof(int32_t))
    for slot in range(s.size):
        for site in range(16 * blocks):
            values[site] = s.distance8[p.site[slot]][site]
        add_product(p.site_costs, p.weight16 + slot * 16 * blocks, values, s.size, blocks)
    for site in range(s.size):
        credit_staying(s, p, p[-1].holder[site], site, 1, blocks)
        credit_staying(s, p, p[1].holder[site], site, 1, blocks)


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
    add_product(p.site_costs, factors, values, s.size, blocks)
    for side in range(-1, 2, 2):
        credit_staying(s, p + side, p.holder[to], to, 1, blocks)
        credit_staying(s, p + side, p.holder[to], origin, -1, blocks)
        credit_staying(s, p + side, p.holder[origin], origin, 1, blocks)
        credit_staying(s, p + side, p.holder[origin], to, -1, blocks)


cdef inline const uint16_t *sift(
    const State *s, const Period *first, const uint16_t *draw, const uint16_t *end,
    double temperature, int64_t *moves, const Py_ssize_t blocks
) noexcept nogil:
    """Counts the moves that are sure to be refused, up to the first that may not be."""
    cdef const Period *p
    cdef const int32_t *row_a
    cdef const int32_t *row_b
    cdef Py_ssize_t a, b, to, origin, counted = 0
    cdef int32_t change
    while draw < end:
        a, to = below(draw[0], s.movable), below(draw[1], s.free)
        p = first + below(draw[2], s.periods)
        b, origin = p.occupant[to], p.site[a]
        row_a, row_b = p.site_costs + a * 16 * blocks, p.site_costs + b * 16 * blocks
        change = (
            row_a[to] - row_a[origin] + row_b[origin] - row_b[to]
            + p.weight16[a * 16 * blocks + b] * s.distance8[to][origin] * 2
        )
        # A move to its row_a site is drawn again. It is masked, as a branch would be mispredicted.
        change |= -<int32_t>(a == b) & LARGEST_CHANGE
        if not p.unit * (change - ROUNDING) > temperature * s.largest_draw[draw[3] % QUANTILES]:
            break
        counted += a != b
        draw += 4
    moves[0] += counted
    return draw
