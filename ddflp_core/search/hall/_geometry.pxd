# A plan's rectangles, laid out so that one of them is weighed against all others at once.
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

cdef extern from "_pairs.h" nogil:
    ctypedef struct Exit:
        const float *from_start
        const float *from_end
        float to_start, to_end, stretch, along, stub
    ctypedef struct Measure:
        Py_ssize_t stride
        float first, last, tolerance, side
    float straight_travel(
        const float *, const float *, const float *, float, float, Py_ssize_t, int
    )
    float aisle_travel(
        const float *, const float *, const float *, const float *, const float *, const float *,
        float, float, float, float, float, Py_ssize_t,
    )
    float driveway_travel(const float *, const float *, Py_ssize_t, const Exit *, int, Py_ssize_t)
    float overlap(
        const Measure *, const float *, Py_ssize_t, const float *, const float *, const float *,
        const float *,
    )

cdef enum:
    RECTILINEAR, EUCLIDEAN, AISLES

cdef enum:  # A period's rows. The first four are the rectangles' edges.
    CENTRE_X = 4
    CENTRE_Y = 5
    STAYS = 6
    IS_EXCUSED = 7  # from a driveway; then only those that do not stay must keep off its first way
    JOINS = 8  # the stretch, along and stub of each one's first way, and then of its second
    STRIPS = 14  # the four edges of its first driveway, and then of its second
    FROM_NODE = 22  # its distance from each node of the aisles

cdef enum:  # What a way leaves by. 0 to 3 are driveways from the left, right, top and bottom side.
    NO_WAY = -1
    NEAREST = 4  # no driveway, but the nearest centre line
    SHORTEST = 5  # the shortest driveway, until it is known which that is


cdef struct Way:  # from a duplicate to an aisle
    float strip[4]  # the edges of the driveway
    float along, stub  # where it joins the centre line, and how far that is from the centre
    int32_t stretch, side
    bint has_strip


cdef struct Place:  # a duplicate's rectangle with the ways that it claims, and what follows
    double corner[2]
    double size[2]
    float box[4]  # its edges
    float centre[2]
    float misfit  # its violation even in an empty hall
    bint stays  # whether it is a place of today on which less is asked
    Way ways[2]


cdef struct Geometry:  # the hall, the weights, and every rectangle of a plan
    Py_ssize_t duplicates, stride, rows, aisles, nodes
    int metric
    bint has_driveways
    double slack
    float side
    float *table  # [period, row, duplicate or closed rectangle]
    const float *weights  # [period, duplicate, duplicate]
    const float *gaps  # [duplicate, duplicate or closed rectangle]
    const float *waived  # likewise: the part of the gap that two need not keep if both stay
    const float *driveway_gaps  # [duplicate or closed rectangle]
    const float *all_waived  # likewise
    const double *lines  # [aisle, (low x, low y, high x, high y)]
    const double *aisle_edges  # likewise
    const double *courses  # [stretch, (its axis, its coordinate on the other axis)]
    const double *along  # [node]
    const double *paths  # [node, node]
    const int64_t *first_stretch
    const int64_t *stretches  # [stretch, (start, end, the first with those ends)]
    const unsigned char *present  # [period, duplicate], after a row for the existing layout


cdef inline bint is_present(const Geometry *g, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
    """Returns whether duplicate i is there in period t. If not, its place is in nobody's way."""
    return g.present[t * g.duplicates + i]


cdef inline void store(
    const Geometry *g, Py_ssize_t t, Py_ssize_t i, const Place *p
) noexcept nogil:
    """Writes the place into the table, as that of duplicate i in period t."""
    cdef float *cell = g.table + t * g.rows * g.stride + i
    cdef Py_ssize_t k
    if not is_present(g, t, i):
        return
    for k in range(4):
        cell[k * g.stride] = p.box[k]
    cell[CENTRE_X * g.stride], cell[CENTRE_Y * g.stride] = p.centre[0], p.centre[1]
    cell[STAYS * g.stride] = p.stays
    if g.metric == AISLES:
        store_way(g, cell, 0, &p.ways[0])
    if g.has_driveways:
        store_way(g, cell, 1, &p.ways[1])
        cell[IS_EXCUSED * g.stride] = p.ways[0].side == NEAREST


cdef inline void store_way(
    const Geometry *g, float *cell, Py_ssize_t rank, const Way *way
) noexcept nogil:
    """Writes a duplicate's first or second way into its column of the table."""
    cdef float *join = cell + (JOINS + 3 * rank) * g.stride
    cdef float *far = cell + FROM_NODE * g.stride
    cdef float distance
    cdef Py_ssize_t k, start, end
    for k in range(4 * g.has_driveways):  # without a strip, edges that overlap nothing
        cell[(STRIPS + 4 * rank + k) * g.stride] = (
            way.strip[k] if way.has_strip else 1e16 if k < 2 else -1e16
        )
    if way.side == NO_WAY:
        join[0] = -1
        return
    start, end = g.stretches[3 * way.stretch], g.stretches[3 * way.stretch + 1]
    join[0], join[g.stride], join[2 * g.stride] = way.stretch, way.along, way.stub
    for k in range(g.nodes):
        distance = way.stub + <float>min(
            g.paths[start * g.nodes + k] + (way.along - g.along[start]),
            g.paths[end * g.nodes + k] + (g.along[end] - way.along),
        )
        far[k * g.stride] = min(distance, far[k * g.stride]) if rank else distance


cdef inline Exit exit_by(const Geometry *g, const float *table, const Way *way) noexcept nogil:
    cdef Py_ssize_t start = g.stretches[3 * way.stretch], end = g.stretches[3 * way.stretch + 1]
    return Exit(
        table + (FROM_NODE + start) * g.stride, table + (FROM_NODE + end) * g.stride,
        <float>(way.along - g.along[start]), <float>(g.along[end] - way.along),
        way.stretch, way.along, way.stub,
    )


cdef inline float travel_of(
    const Geometry *g, Py_ssize_t t, Py_ssize_t i, const Place *p
) noexcept nogil:
    """Returns the travel between duplicate i, if it stood on that place, and all others."""
    cdef const float *table = g.table + t * g.rows * g.stride
    cdef const float *weight = g.weights + (t * g.duplicates + i) * g.stride
    cdef const float *joins = table + JOINS * g.stride
    cdef Exit exits[2]
    if g.metric != AISLES:
        return straight_travel(
            weight, table + CENTRE_X * g.stride, table + CENTRE_Y * g.stride,
            p.centre[0], p.centre[1], g.duplicates, g.metric,
        )
    exits[0] = exit_by(g, table, &p.ways[0])
    if not g.has_driveways:
        return aisle_travel(
            weight, exits[0].from_start, exits[0].from_end,
            joins, joins + g.stride, joins + 2 * g.stride, exits[0].to_start, exits[0].to_end,
            exits[0].stretch, exits[0].along, exits[0].stub, g.duplicates,
        )
    if p.ways[1].side == NO_WAY:
        return driveway_travel(weight, joins, g.stride, exits, 1, g.duplicates)
    exits[1] = exit_by(g, table, &p.ways[1])
    return driveway_travel(weight, joins, g.stride, exits, 2, g.duplicates)


cdef inline float overlap_of(
    const Geometry *g, Py_ssize_t t, Py_ssize_t i, const Place *p, Py_ssize_t first
) noexcept nogil:
    """Returns the violation of duplicate i on that place, but not with those from `first` to i."""
    cdef const float *table = g.table + t * g.rows * g.stride
    cdef const float *gaps = g.gaps + i * g.stride
    cdef Measure m = Measure(g.stride, first, i, <float>(0.4 * g.slack), g.side)
    cdef float total = p.misfit
    cdef Py_ssize_t k
    if not is_present(g, t, i):
        return 0
    if p.stays:
        total += overlap(
            &m, table, g.stride, p.box, gaps, g.waived + i * g.stride, table + STAYS * g.stride
        )
    else:
        total += overlap(&m, table, g.stride, p.box, gaps, NULL, NULL)
    for k in range(2 * g.has_driveways):
        total += overlap(
            &m, table + (STRIPS + 4 * k) * g.stride, g.duplicates, p.box, g.driveway_gaps,
            g.all_waived if p.stays and k == 0 else NULL, table + IS_EXCUSED * g.stride,
        )
        if p.ways[k].has_strip:
            total += overlap(
                &m, table, g.stride, p.ways[k].strip, g.driveway_gaps,
                g.all_waived if p.ways[k].side == NEAREST else NULL, table + STAYS * g.stride,
            )
    return total


cdef inline bint same_place(const Geometry *g, const Place *a, const Place *b) noexcept nogil:
    """Returns whether two rectangles are equal, to well within the hall's tolerance."""
    return (
        fabs(a.corner[0] - b.corner[0]) + fabs(a.corner[1] - b.corner[1])
        + fabs(a.size[0] - b.size[0]) + fabs(a.size[1] - b.size[1])
    ) <= 0.2 * g.slack
