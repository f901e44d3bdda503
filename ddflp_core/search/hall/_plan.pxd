# A plan under annealing, and what it costs to give a duplicate another place.
from libc.stdint cimport int64_t

from ddflp_core.search._random cimport Random, next_spare
from ddflp_core.search.hall._geometry cimport (
    Geometry, Place, is_present, same_place, store, travel_of,
)
from ddflp_core.search.hall._places cimport Rules


cdef struct Plan:
    Geometry g
    Rules rules
    Random random
    Py_ssize_t n, periods, columns, movables, draws
    bint has_existing
    Place *places  # [period, duplicate], after a row for the existing layout
    const double *rate  # [duplicate]
    const double *gaps  # [duplicate, duplicate or closed rectangle], in so many `columns`
    const double *sizes  # [size, (width, depth)]
    const int64_t *first_size  # [duplicate]
    const int64_t *department  # [duplicate]
    const int64_t *movable  # the duplicates that may move; there are `movables`
    const int64_t *partners  # [duplicate, draw], in proportion to the flows; there are `draws`
    const double *closed  # [closed rectangle, (x, y, width, depth)]
    double step  # of the lattice


cdef struct Change:
    double cost, overlap
    Py_ssize_t relocations


cdef inline Place *at(const Plan *s, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
    """Returns the place of duplicate i in period t. Period -1 is the existing layout."""
    return s.places + t * s.n + i


cdef inline Py_ssize_t below(Plan *s, Py_ssize_t bound) noexcept nogil:
    """Draws a number from 0 to bound - 1."""
    return ((next_spare(&s.random) >> 32) * bound) >> 32


cdef inline Py_ssize_t any_movable(Plan *s) noexcept nogil:
    return s.movable[below(s, s.movables)]


cdef inline Py_ssize_t any_partner(Plan *s, Py_ssize_t i) noexcept nogil:
    return s.partners[i * s.draws + below(s, s.draws)]


cdef inline double least_gap(const Plan *s, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
    """Returns the gap that duplicate i keeps from another or, from n on, a closed rectangle."""
    return s.gaps[i * s.columns + k]


cdef inline bint arrives(const Plan *s, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
    """Returns whether duplicate i comes, goes or takes another place as period t starts."""
    if t == s.periods or (t == 0 and not s.has_existing):
        return False
    if is_present(&s.g, t - 1, i) != is_present(&s.g, t, i):
        return True
    return not same_place(&s.g, at(s, t - 1, i), at(s, t, i))


cdef inline Py_ssize_t peers(const Plan *s, Py_ssize_t i) noexcept nogil:
    """Returns how many duplicates the department of i has if it grows or shrinks, and else 0."""
    return s.rules.limits[i].end_peer - s.rules.limits[i].first_peer


cdef inline Py_ssize_t peers_relocated(
    const Plan *s, Py_ssize_t t, Py_ssize_t i, const Place *new, Py_ssize_t first, Py_ssize_t end
) noexcept nogil:
    """Returns the relocations in the department of i as period t starts, beyond its installations.

    Duplicate i is taken to be on the new place from `first` to `end`.
    """
    cdef Py_ssize_t a, b, taken = 0, grown = 0, low = s.rules.limits[i].first_peer
    cdef const Place *now
    cdef const Place *then
    if t == s.periods or (t == 0 and not s.has_existing):
        return 0
    for a in range(low, low + peers(s, i)):
        grown += <int>is_present(&s.g, t, a) - <int>is_present(&s.g, t - 1, a)
        if not is_present(&s.g, t, a):
            continue
        now = new if a == i and first <= t < end else at(s, t, a)
        for b in range(low, low + peers(s, i)):
            then = new if b == i and first < t <= end else at(s, t - 1, b)
            if is_present(&s.g, t - 1, b) and same_place(&s.g, now, then):
                break
        else:
            taken += 1
    return max(0, taken - max(0, grown))


cdef inline Py_ssize_t relocations_of(const Plan *s, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
    """Returns the relocations of duplicate i in period t. Those of peers count for the first."""
    if not peers(s, i):
        return arrives(s, t, i)
    return peers_relocated(s, t, i, NULL, 0, 0) if i == s.rules.limits[i].first_peer else 0


cdef inline void add_change(
    const Plan *s, Py_ssize_t i, const Place *new, Py_ssize_t first, Py_ssize_t end, Change *change
) noexcept nogil:
    """Adds the cost and the relocations of giving duplicate i a new place for some periods."""
    cdef Py_ssize_t t, moves = 0
    for t in range(first, end):
        change.cost += travel_of(&s.g, t, i, new) - travel_of(&s.g, t, i, at(s, t, i))
    if peers(s, i):
        for t in range(first, end + 1):
            moves += peers_relocated(s, t, i, new, first, end) - peers_relocated(s, t, i, new, 0, 0)
    else:
        for t in range(first, end + 1):
            moves -= arrives(s, t, i)
        if first or s.has_existing:
            moves += not same_place(&s.g, at(s, first - 1, i), new)
        if end < s.periods:
            moves += not same_place(&s.g, at(s, end, i), new)
    change.cost += moves * s.rate[i]
    change.relocations += moves


cdef inline void put(Plan *s, Py_ssize_t t, Py_ssize_t i, const Place *new) noexcept nogil:
    """Moves duplicate i to a new place in one period."""
    at(s, t, i)[0] = new[0]
    store(&s.g, t, i, new)


cdef inline void resize(Plan *s, Py_ssize_t i, Place *p) noexcept nogil:
    """Gives the place another of the duplicate's sizes."""
    cdef Py_ssize_t k = s.first_size[i], axis
    k += below(s, s.first_size[i + 1] - k)
    for axis in range(2):  # it keeps one of its edges
        p.corner[axis] += (p.size[axis] - s.sizes[2 * k + axis]) * below(s, 2)
        p.size[axis] = s.sizes[2 * k + axis]
