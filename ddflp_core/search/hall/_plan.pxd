# A plan under annealing, and what it costs to give a duplicate another place.
from libc.stdint cimport int64_t

from ddflp_core.search._random cimport Random, next_spare
from ddflp_core.search.hall._geometry cimport Geometry, Place, same_place, store, travel_of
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
    """Returns whether duplicate i is relocated as period t starts."""
    if t == s.periods or (t == 0 and not s.has_existing):
        return False
    return not same_place(&s.g, at(s, t - 1, i), at(s, t, i))


cdef inline void add_change(
    const Plan *s, Py_ssize_t i, const Place *new, Py_ssize_t first, Py_ssize_t end, Change *change
) noexcept nogil:
    """Adds the cost and the relocations of giving duplicate i a new place for some periods."""
    cdef Py_ssize_t t, moves = 0
    for t in range(first, end):
        change.cost += travel_of(&s.g, t, i, new) - travel_of(&s.g, t, i, at(s, t, i))
        moves -= arrives(s, t, i)
    if first or s.has_existing:
        moves += not same_place(&s.g, at(s, first - 1, i), new)
    if end < s.periods:
        moves += (not same_place(&s.g, at(s, end, i), new)) - <int>arrives(s, end, i)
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
