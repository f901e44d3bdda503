# Draws a new place for one duplicate, or for two that swap.
# New places lie on a lattice or against a neighbour, so that machines line up.
from libc.math cimport floor

from ddflp_core.search.hall._geometry cimport (
    NEAREST, NO_WAY, SHORTEST, Place, is_present, same_place,
)
from ddflp_core.search.hall._plan cimport (
    Plan, any_movable, any_partner, arrives, at, below, least_gap, peers, resize,
)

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


cdef inline const double *rectangle(Plan *s, Py_ssize_t t, Py_ssize_t k) noexcept nogil:
    """Returns the rectangle of a duplicate in period t or, from n on, a closed one."""
    if k < s.n:
        return <double *>at(s, t, k)
    return s.closed + 4 * (k - s.n)


cdef inline void line_up(Plan *s, Place *p, const double *other, Py_ssize_t axis) noexcept nogil:
    """Aligns the place with either edge of the other rectangle, or with its middle."""
    cdef Py_ssize_t how = below(s, 3)
    p.corner[axis] = other[axis] + (other[axis + 2] - p.size[axis]) * how / 2
    if how == 1:
        p.corner[axis] = s.step * floor(p.corner[axis] / s.step + 0.5)


cdef inline void abut(
    Plan *s, Place *p, const double *other, Py_ssize_t axis, double gap
) noexcept nogil:
    """Puts the place on either side of the other rectangle, at that gap."""
    if below(s, 2):
        p.corner[axis] = other[axis] + other[axis + 2] + gap
    else:
        p.corner[axis] = other[axis] - p.size[axis] - gap


cdef inline void slide(
    Plan *s, Py_ssize_t t, Py_ssize_t i, Place *p, Py_ssize_t axis
) noexcept nogil:
    """Moves the place one way or the other, until it or its driveway touches something."""
    cdef Py_ssize_t k, rank
    cdef double sign = 2 * below(s, 2) - 1, stop = s.rules.room[axis] if sign > 0 else 0
    cdef double strip[4]
    cdef const double *other
    for k in range(s.columns):
        other = rectangle(s, t, k)
        if k != i and least_gap(s, i, k) >= 0:
            stop = stop_at(s, p, <double *>p, other, least_gap(s, i, k), axis, sign, stop)
    for k in range(s.n * s.g.has_driveways):
        for rank in range(2):
            if k != i and strip_of(s, k, at(s, t, k), rank, strip):
                stop = stop_at(s, p, <double *>p, strip, 0, axis, sign, stop)
    if s.g.has_driveways and strip_of(s, i, p, 0, strip):
        for k in range(s.columns):
            other = rectangle(s, t, k)
            if k != i and p.ways[0].side >> 1 != axis and s.g.driveway_gaps[k] == 0:
                stop = stop_at(s, p, strip, other, 0, axis, sign, stop)
    p.corner[axis] = stop


cdef inline double stop_at(
    Plan *s, const Place *p, const double *part, const double *other, double gap,
    Py_ssize_t axis, double sign, double stop,
) noexcept nogil:
    """Returns where a part of the sliding place is that gap from the other, if before `stop`.

    The part is its rectangle or its driveway.
    """
    cdef Py_ssize_t across = 1 - axis
    cdef double spot, here = p.corner[axis]
    if gap - s.g.slack <= max(
        other[across] - part[across] - part[across + 2],
        part[across] - other[across] - other[across + 2],
    ):
        return stop
    for spot in (other[axis] - part[axis + 2] - gap, other[axis] + other[axis + 2] + gap):
        spot += here - part[axis]
        if s.g.slack < sign * (spot - here) < sign * (stop - here):
            stop = spot
    return stop


cdef inline bint strip_of(
    Plan *s, Py_ssize_t i, const Place *p, Py_ssize_t rank, double *strip
) noexcept nogil:
    """Gives the first or second driveway of duplicate i as a rectangle, if it takes floor."""
    if not p.ways[rank].has_strip or p.ways[rank].side == NEAREST:
        return False
    cdef Py_ssize_t axis = p.ways[rank].side >> 1, across = 1 - axis
    strip[axis] = p.ways[rank].strip[axis]
    strip[axis + 2] = p.ways[rank].strip[axis + 2] - strip[axis]
    strip[across + 2] = s.rules.limits[i].access
    strip[across] = p.corner[across] + (p.size[across] - strip[across + 2]) / 2
    return True


cdef inline void claim(Plan *s, Place *p, const Place *model) noexcept nogil:
    """Lets a place that has gone far claim the shortest driveway, or those of the model."""
    if not s.g.has_driveways:
        return
    if below(s, 2):
        p.ways[0].side, p.ways[1].side = model.ways[0].side, model.ways[1].side
    else:
        p.ways[0].side, p.ways[1].side = SHORTEST, SHORTEST if below(s, 8) == 0 else NO_WAY


cdef inline void claim_another(Plan *s, Place *p) noexcept nogil:
    """Changes one of the place's two driveways, or gives one up."""
    cdef Py_ssize_t how = below(s, 4)
    if how == 0:
        p.ways[0].side = p.ways[below(s, 2)].side
        p.ways[1].side = NO_WAY
    else:
        p.ways[how > 1].side = below(s, 4)


cdef inline bint go_back(Plan *s, Py_ssize_t t, Py_ssize_t i, Place *p) noexcept nogil:
    """Copies its or a peer's place in period t, if it may stand so. Returns whether it did."""
    if peers(s, i):
        i = s.rules.limits[i].first_peer + below(s, peers(s, i))
    if t < 0 and not s.rules.limits[i].may_stay or t == s.periods or not is_present(&s.g, t, i):
        return False
    p[0] = at(s, t, i)[0]
    return True


cdef inline Py_ssize_t propose(
    Plan *s, Py_ssize_t t, Py_ssize_t first, Py_ssize_t end, Py_ssize_t i, Place *p, Place *q
) noexcept nogil:
    """Draws a new place p for duplicate i, and returns i.

    For a swap it also draws a place q for a second duplicate, and returns that one.
    """
    cdef Py_ssize_t kind = below(s, KINDS), axis = below(s, 2), j, reach, k
    cdef Py_ssize_t edge = first - 1 if end == s.periods or below(s, 2) else end
    cdef const double *other
    cdef Place *old = at(s, t, i)
    p[0] = old[0]
    if kind == GO_BACK and go_back(s, edge, i, p):
        return i
    if kind == FACE and below(s, 2):
        other = <double *>at(s, t, any_partner(s, i))
        p.corner[axis] = other[axis] + (other[axis + 2] - p.size[axis]) / 2
        return i
    if kind < SLIDE:
        reach = 1 << below(s, 5)
        for k in range(2):
            if k == axis or kind == SHIFT_BOTH_WAYS:
                p.corner[k] = s.step * (
                    floor(p.corner[k] / s.step + 0.5) + below(s, 2 * reach + 1) - reach
                )
        return i
    if kind < RESIZE:
        slide(s, t, i, p, axis)
        return i
    if kind < JOIN_PARTNER or below(s, 3) == 0:
        resize(s, i, p)
    if kind < RESIZE_AND_JOIN:
        return i
    if kind < JUMP:
        j = any_partner(s, i)
        j = j if kind < JOIN_ANY else below(s, s.n)
        other = <double *>at(s, t, j)
        abut(s, p, other, axis, least_gap(s, i, j))
        line_up(s, p, other, 1 - axis)
        if kind % 2 and s.columns > s.n:  # the other way, against an aisle or an obstacle
            k = below(s, s.columns - s.n)
            abut(s, p, s.closed + 4 * k, 1 - axis, max(0.0, least_gap(s, i, s.n + k)))
        claim(s, p, at(s, t, j))
        return i
    if kind == JUMP:
        for k in range(2):
            p.corner[k] = s.step * below(s, <Py_ssize_t>(s.rules.room[k] / s.step) + 1)
        claim(s, p, old)
        return i
    j = any_movable(s)
    if s.department[i] == s.department[j] and s.rate[i] > 0 and s.has_existing:
        return i
    q[0] = at(s, t, j)[0]
    if below(s, 3) == 0:
        resize(s, j, q)
    for k in range(2):
        line_up(s, p, <double *>at(s, t, j), k)
        line_up(s, q, <double *>old, k)
    claim(s, p, at(s, t, j))
    claim(s, q, old)
    if kind == SWAP_BACK:
        go_back(s, edge, i, p)
        if below(s, 2):
            go_back(s, edge, j, q)
    return j


cdef inline bint is_unchanged(Plan *s, const Place *new, const Place *old) noexcept nogil:
    return same_place(&s.g, new, old) and not (
        s.g.has_driveways
        and (new.ways[0].side != old.ways[0].side or new.ways[1].side != old.ways[1].side)
    )


cdef inline (Py_ssize_t, Py_ssize_t) stay_around(
    Plan *s, Py_ssize_t t, Py_ssize_t i
) noexcept nogil:
    """Returns the periods of the duplicate's stay around t, or its part before or after t."""
    cdef Py_ssize_t first = t, end = t + 1, part = below(s, 4) if s.periods > 1 else 0
    while first and not arrives(s, first, i):
        first -= 1
    while end < s.periods and not arrives(s, end, i):
        end += 1
    return (t if part == 1 else first), (t + 1 if part == 2 else end)
