# What follows for one duplicate from its rectangle alone: where it may be, and its ways.
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from ddflp_core.search.hall._geometry cimport (
    AISLES, NEAREST, NO_WAY, SHORTEST, Geometry, Place, Way, same_place,
)


cdef struct Limits:  # a duplicate's rules; LIMITS in arrays.py
    double access  # the width of its driveway, or 0
    int64_t first_bound, end_bound  # the rectangles in one of which it must stand
    int64_t first_twin, end_twin  # the duplicates whose places of today ask less of it
    int64_t first_peer, end_peer  # the duplicates of its department, if that grows or shrinks
    int64_t may_stay  # whether its place of today has an allowed shape and is within bounds
    int64_t walled_in  # whether that place is excused from a driveway
    double way[4]  # if so, the edges of its way to the nearest aisle


cdef struct Rules:
    const Limits *limits  # [duplicate]
    const double *bounds  # [bound, (low x, low y, high x, high y)]
    const Place *today  # [duplicate]
    double room[2]  # the hall's sides


cdef inline const Limits *stays_on(
    const Geometry *g, const Rules *rules, Py_ssize_t i, const Place *p
) noexcept nogil:
    """Returns the limits of the twin on whose tolerated place duplicate i is, or NULL."""
    cdef Py_ssize_t k
    for k in range(rules.limits[i].first_twin, rules.limits[i].end_twin):
        if rules.limits[k].may_stay and same_place(g, p, rules.today + k):
            return rules.limits + k
    return NULL


cdef inline float violation(const Geometry *g, double push) noexcept nogil:
    """Returns what it counts to be that far from keeping a rule, as `overlap` would have it."""
    return <float>(push * (g.side + push) + 0.05 * g.side * g.side) if push > 0.4 * g.slack else 0


cdef inline void keep_inside(
    const Geometry *g, const Rules *rules, Py_ssize_t i, Place *p
) noexcept nogil:
    """Pushes the place into the nearest of the duplicate's bounds, and derives the rest of it."""
    cdef const double *bound
    cdef double least = INFINITY, shift, excess, misfit = 0, high
    cdef double corner[2]
    cdef double best[2]
    cdef Py_ssize_t k, axis
    best[0], best[1] = p.corner[0], p.corner[1]
    if stays_on(g, rules, i, p) == NULL:
        for k in range(rules.limits[i].first_bound, rules.limits[i].end_bound):
            bound, shift, excess = rules.bounds + 4 * k, 0, 0
            for axis in range(2):
                corner[axis], high = p.corner[axis], bound[axis + 2] - p.size[axis]
                if not bound[axis] - g.slack / 4 <= corner[axis] <= high + g.slack / 4:
                    corner[axis] = max(bound[axis], min(corner[axis], high))
                    shift += fabs(corner[axis] - p.corner[axis])
                    excess = max(excess, bound[axis] - high)
            if excess > 0.4 * g.slack:  # any bound that it fits in is better
                shift += rules.room[0] + rules.room[1]
            if shift < least:
                least, misfit, best[0], best[1] = shift, excess, corner[0], corner[1]
        p.corner[0], p.corner[1] = best[0], best[1]
    derive(g, rules, i, p)
    p.misfit += violation(g, misfit)


cdef inline void derive(
    const Geometry *g, const Rules *rules, Py_ssize_t i, Place *p
) noexcept nogil:
    """Fills in what follows from the corner, the size and the sides that the ways leave by."""
    cdef const Limits *old = stays_on(g, rules, i, p)
    cdef double centre[2]
    cdef Py_ssize_t k
    for k in range(2):
        centre[k] = p.corner[k] + p.size[k] / 2
        p.box[k], p.box[k + 2] = <float>p.corner[k], <float>(p.corner[k] + p.size[k])
        p.centre[k] = <float>centre[k]
    p.stays, p.misfit = old != NULL, 0
    if rules.limits[i].access > 0:
        lay_driveways(g, rules, p, centre, rules.limits[i].access, p.stays and old.walled_in)
        if p.stays and old.walled_in:
            p.ways[0].has_strip = True
            for k in range(4):
                p.ways[0].strip[k] = <float>old.way[k]
    elif g.metric == AISLES:
        join_nearest(g, centre, &p.ways[0])
        p.ways[1].side, p.ways[1].has_strip = NO_WAY, False


cdef inline void join(
    const Geometry *g, Py_ssize_t aisle, double along, double stub, Way *way
) noexcept nogil:
    """Ends the way on the aisle's centre line."""
    cdef Py_ssize_t k = g.first_stretch[aisle]
    while along > g.along[g.stretches[3 * k + 1]]:
        k += 1
    way.along, way.stub, way.stretch = <float>along, <float>stub, g.stretches[3 * k + 2]


cdef inline void join_nearest(const Geometry *g, const double *centre, Way *way) noexcept nogil:
    """Leads the way to the nearest centre line, without a driveway."""
    cdef double least = INFINITY, along = 0, x, y, stub
    cdef Py_ssize_t k, aisle = 0
    for k in range(g.aisles):
        x = min(max(centre[0], g.lines[4 * k]), g.lines[4 * k + 2])
        y = min(max(centre[1], g.lines[4 * k + 1]), g.lines[4 * k + 3])
        stub = fabs(centre[0] - x) + fabs(centre[1] - y)
        if stub < least - g.slack:
            least, along, aisle = stub, x + y, k
    way.side, way.has_strip = NEAREST, False
    join(g, aisle, along, least, way)


cdef struct Ahead:  # the first aisle in front of each side, and how far away it is
    double length[4]
    Py_ssize_t aisle[4]


cdef inline void look_ahead(
    const Geometry *g, const Place *p, const double *centre, Ahead *ahead
) noexcept nogil:
    cdef const double *edges
    cdef double length, across
    cdef Py_ssize_t k, axis, side
    for side in range(4):
        ahead.length[side] = INFINITY
    for k in range(g.aisles):
        edges = g.aisle_edges + 4 * k
        for axis in range(2):
            across = centre[1 - axis]
            if edges[1 - axis] - g.slack <= across <= edges[3 - axis] + g.slack:
                if edges[axis] < centre[axis]:
                    side, length = 2 * axis, p.corner[axis] - edges[axis + 2]
                else:
                    side, length = 2 * axis + 1, edges[axis] - p.corner[axis] - p.size[axis]
                if -g.slack <= length < ahead.length[side]:
                    ahead.length[side], ahead.aisle[side] = length, k


cdef inline int shortest_side(const Ahead *ahead, int but, double below) noexcept nogil:
    """Returns the side with the shortest driveway below that length, `but` one; or NO_WAY."""
    cdef int side, best = NO_WAY
    for side in range(4):
        if side != but and ahead.length[side] < below:
            best, below = side, ahead.length[side]
    return best


cdef inline void lay_driveways(
    const Geometry *g, const Rules *rules, Place *p, const double *centre, double width,
    bint is_excused,
) noexcept nogil:
    """Lays the place's two ways. One that meets no aisle gives way to the shortest that does.

    A second side that touches an aisle takes no floor, so it is claimed unasked.
    """
    cdef Ahead ahead
    cdef int first = p.ways[0].side, second = p.ways[1].side
    look_ahead(g, p, centre, &ahead)
    if is_excused:
        first = NO_WAY
    elif not 0 <= first < NEAREST or ahead.length[first] == INFINITY:
        first = shortest_side(&ahead, NO_WAY, INFINITY)
    if second == SHORTEST:
        second = shortest_side(&ahead, first, INFINITY)
    elif second == NO_WAY or second == first or ahead.length[second] == INFINITY:
        second = shortest_side(&ahead, first, 0.4 * g.slack)
    if first == NO_WAY:
        join_nearest(g, centre, &p.ways[0])
        p.misfit += 0 if is_excused else violation(g, g.side)
    else:
        p.misfit += lay_driveway(g, rules, p, centre, width, &ahead, first, &p.ways[0])
    if second == NO_WAY:
        p.ways[1].side, p.ways[1].has_strip = NO_WAY, False
    else:
        p.misfit += lay_driveway(g, rules, p, centre, width, &ahead, second, &p.ways[1])


cdef inline float lay_driveway(
    const Geometry *g, const Rules *rules, const Place *p, const double *centre, double width,
    const Ahead *ahead, int side, Way *way,
) noexcept nogil:
    """Leads the way from that side to the aisle ahead. Returns its violation of the walls."""
    cdef Py_ssize_t axis = side >> 1, across = 1 - axis, aisle = ahead.aisle[side], k
    cdef double start = p.corner[axis] + p.size[axis] * (side & 1), along = 0, stub, on
    cdef double entry[2]
    entry[axis] = g.aisle_edges[4 * aisle + axis + 2 * (1 - (side & 1))]
    entry[across] = centre[across]
    stub = fabs(entry[axis] - centre[axis])
    for k in range(2):
        on = min(max(entry[k], g.lines[4 * aisle + k]), g.lines[4 * aisle + k + 2])
        along, stub = along + on, stub + fabs(on - entry[k])
    join(g, aisle, along, stub, way)
    way.side, way.has_strip = side, ahead.length[side] > 0.4 * g.slack
    if not way.has_strip:
        return 0
    way.strip[axis], way.strip[axis + 2] = min(start, entry[axis]), max(start, entry[axis])
    way.strip[across] = centre[across] - width / 2
    way.strip[across + 2] = centre[across] + width / 2
    return violation(g, width / 2 - min(centre[across], rules.room[across] - centre[across]))
