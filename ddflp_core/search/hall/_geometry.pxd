# A plan's rectangles, laid out so that one of them is weighed against all others at once.
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

cdef extern from "_pairs.h" nogil:
    float straight_travel(
        const float *, const float *, const float *, float, float, Py_ssize_t, int
    )
    float aisle_travel(
        const float *, const float *, const float *, const float *, const float *, const float *,
        float, float, float, float, float, Py_ssize_t,
    )
    float overlap(const float *, Py_ssize_t, const float *, float, float, float, float)

cdef enum:
    RECTILINEAR, EUCLIDEAN, AISLES

cdef enum:  # a period's rows: four of edges, these, then the distance from each node of the aisles
    CENTRE_X = 4
    CENTRE_Y, STRETCH, ALONG, STUB, FROM_NODE


cdef struct Place:  # a duplicate's rectangle, and what follows from it
    double corner[2]
    double size[2]
    float box[4]  # with half the clearance on each side
    float centre[2]
    float along, stub  # where it joins an aisle, and how far away that is
    int64_t stretch


cdef struct Geometry:  # the hall, the weights, and every rectangle of a plan
    Py_ssize_t duplicates, stride, rows, aisles, nodes
    int metric
    double clearance, slack
    float side
    float *table  # [period, row, duplicate or closed rectangle]
    const float *weights  # [period, duplicate, duplicate]
    const double *lines  # [aisle, (low x, low y, high x, high y)]
    const double *along  # [node]
    const double *paths  # [node, node]
    const int64_t *first_stretch
    const int64_t *stretches  # [stretch, (start, end, the first with those ends)]


cdef inline void derive(const Geometry *g, Place *p) noexcept nogil:
    """Fills in what follows from the corner and the size."""
    cdef double x = p.corner[0] + p.size[0] / 2, y = p.corner[1] + p.size[1] / 2
    cdef double least = INFINITY, along = 0, on_x, on_y, stub
    cdef Py_ssize_t k, aisle = 0
    for k in range(2):
        p.box[k] = <float>(p.corner[k] - g.clearance / 2)
        p.box[k + 2] = <float>(p.corner[k] + p.size[k] + g.clearance / 2)
    p.centre[0], p.centre[1] = <float>x, <float>y
    if g.metric != AISLES:
        return
    for k in range(g.aisles):
        on_x = min(max(x, g.lines[4 * k]), g.lines[4 * k + 2])
        on_y = min(max(y, g.lines[4 * k + 1]), g.lines[4 * k + 3])
        stub = fabs(x - on_x) + fabs(y - on_y)
        if stub < least - g.slack:
            least, along, aisle = stub, on_x + on_y, k
    k = g.first_stretch[aisle]
    while along > g.along[g.stretches[3 * k + 1]]:
        k += 1
    p.along, p.stub, p.stretch = <float>along, <float>least, g.stretches[3 * k + 2]


cdef inline void store(
    const Geometry *g, Py_ssize_t t, Py_ssize_t i, const Place *p
) noexcept nogil:
    """Writes the place into the table, as that of duplicate i in period t."""
    cdef float *cell = g.table + t * g.rows * g.stride + i
    cdef Py_ssize_t k, start, end
    for k in range(4):
        cell[k * g.stride] = p.box[k]
    cell[CENTRE_X * g.stride], cell[CENTRE_Y * g.stride] = p.centre[0], p.centre[1]
    if g.metric != AISLES:
        return
    start, end = g.stretches[3 * p.stretch], g.stretches[3 * p.stretch + 1]
    cell[STRETCH * g.stride], cell[ALONG * g.stride] = p.stretch, p.along
    cell[STUB * g.stride] = p.stub
    for k in range(g.nodes):
        cell[(FROM_NODE + k) * g.stride] = p.stub + <float>min(
            g.paths[start * g.nodes + k] + (p.along - g.along[start]),
            g.paths[end * g.nodes + k] + (g.along[end] - p.along),
        )


cdef inline float travel_of(
    const Geometry *g, Py_ssize_t t, Py_ssize_t i, const Place *p
) noexcept nogil:
    """Returns the travel between duplicate i, if it stood on that place, and all others."""
    cdef const float *table = g.table + t * g.rows * g.stride
    cdef const float *weight = g.weights + (t * g.duplicates + i) * g.stride
    cdef Py_ssize_t start, end
    if g.metric != AISLES:
        return straight_travel(
            weight, table + CENTRE_X * g.stride, table + CENTRE_Y * g.stride,
            p.centre[0], p.centre[1], g.duplicates, g.metric,
        )
    start, end = g.stretches[3 * p.stretch], g.stretches[3 * p.stretch + 1]
    return aisle_travel(
        weight, table + (FROM_NODE + start) * g.stride, table + (FROM_NODE + end) * g.stride,
        table + STRETCH * g.stride, table + ALONG * g.stride, table + STUB * g.stride,
        <float>(p.along - g.along[start]), <float>(g.along[end] - p.along),
        p.stretch, p.along, p.stub, g.duplicates,
    )


cdef inline float overlap_of(
    const Geometry *g, Py_ssize_t t, const Place *p, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """Returns the place's overlap with all rectangles but those from `first` to `last`."""
    cdef const float *edges = g.table + t * g.rows * g.stride
    return overlap(edges, g.stride, p.box, first, last, <float>(0.4 * g.slack), g.side)


cdef inline bint same_place(const Geometry *g, const Place *a, const Place *b) noexcept nogil:
    """Returns whether two rectangles are equal, to well within the hall's tolerance."""
    return (
        fabs(a.corner[0] - b.corner[0]) + fabs(a.corner[1] - b.corner[1])
        + fabs(a.size[0] - b.size[0]) + fabs(a.size[1] - b.size[1])
    ) <= 0.2 * g.slack
