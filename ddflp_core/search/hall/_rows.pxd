# Moves in rows along the aisles, in which a duplicate pushes or pulls its neighbours along.
# Each is made on the plan at once, and written to a journal by which it can be taken back.
from libc.math cimport INFINITY, fabs, fabsf

from ddflp_core.search.hall._geometry cimport CENTRE_X, Place, overlap_of
from ddflp_core.search.hall._places cimport keep_inside
from ddflp_core.search.hall._plan cimport (
    Change, Plan, add_change, any_movable, at, below, least_gap, put, resize,
)

cdef extern from "_pairs.h" nogil:
    int next_ahead(
        const float *, const float *, const float *, const float *, Py_ssize_t, float, float, float,
        float, float,
    )

cdef enum:
    NOBODY = -1
    MOST_ENTRIES = 96  # of the journal; a longer chain is left overlapping, and so is refused
    DUPLICATES_A_DRAW = 3  # a move takes the nearest of up to one in so many

cdef enum:  # A kind of move is drawn below ROW_KINDS. The draws below INSERT shift a row.
    INSERT = 1
    EXCHANGE = 5
    ROW_KINDS = 10


cdef struct Journal:  # of one move, which is drawn in period t and holds from `first` to `end`
    Py_ssize_t t, first, end, count
    Py_ssize_t moved[MOST_ENTRIES]
    Place *before  # [entry, period from `first`]
    Change change


cdef inline void enter(Plan *s, Journal *move, Py_ssize_t i, Place *p) noexcept nogil:
    """Moves duplicate i to that place, as far as its bounds allow."""
    cdef Py_ssize_t t
    if move.count == MOST_ENTRIES:
        return
    keep_inside(&s.g, &s.rules, i, p)
    add_change(s, i, p, move.first, move.end, &move.change)
    for t in range(move.first, move.end):
        move.before[move.count * s.periods + t - move.first] = at(s, t, i)[0]
        put(s, t, i, p)
    move.moved[move.count] = i
    move.count += 1


cdef inline void take_back(Plan *s, const Journal *move) noexcept nogil:
    cdef Py_ssize_t k, t
    for k in range(move.count - 1, -1, -1):
        for t in range(move.first, move.end):
            put(s, t, move.moved[k], move.before + k * s.periods + t - move.first)


cdef inline bint keeps_the_rules(const Plan *s, const Journal *move) noexcept nogil:
    """Returns whether none of those that have moved breaks a rule."""
    cdef Py_ssize_t k, t, i
    for k in range(move.count - 1, -1, -1):
        i = move.moved[k]
        for t in range(move.first, move.end):
            if overlap_of(&s.g, t, i, at(s, t, i), i):
                return False
    return True


cdef inline Py_ssize_t axis_of(const Plan *s, const Place *p) noexcept nogil:
    """Returns the axis of the place's row, which is that of its aisle."""
    return <Py_ssize_t>s.g.courses[2 * p.ways[0].stretch]


cdef inline double edge(const Place *p, Py_ssize_t axis, double sign) noexcept nogil:
    """Returns the place's high edge for a positive sign, and else its low one."""
    return p.corner[axis] + (p.size[axis] if sign > 0 else 0)


cdef inline void set_edge(Place *p, Py_ssize_t axis, double sign, double value) noexcept nogil:
    p.corner[axis] = value - (p.size[axis] if sign > 0 else 0)


cdef inline Py_ssize_t neighbour(
    const Plan *s, Py_ssize_t t, Py_ssize_t i, Py_ssize_t axis, double sign
) noexcept nogil:
    """Returns the duplicate that i would run into in that direction, or NOBODY."""
    cdef const float *table = s.g.table + t * s.g.rows * s.g.stride
    cdef const Place *p = at(s, t, i)
    cdef Py_ssize_t stride = s.g.stride, across = 1 - axis
    return next_ahead(
        table + (CENTRE_X + axis) * stride, table + across * stride, table + (across + 2) * stride,
        s.g.gaps + i * stride, s.n, p.centre[axis], p.box[across], p.box[across + 2], <float>sign,
        <float>s.g.slack,
    )


cdef inline double play(
    const Plan *s, Py_ssize_t t, Py_ssize_t i, Py_ssize_t k, Py_ssize_t axis, double sign
) noexcept nogil:
    """Returns how far duplicate i could go toward its neighbour k."""
    cdef double gap = sign * (edge(at(s, t, k), axis, -sign) - edge(at(s, t, i), axis, sign))
    return gap - least_gap(s, i, k)


cdef inline void drag(
    Plan *s, Journal *move, Py_ssize_t i, Py_ssize_t axis, double sign, double length,
    Py_ssize_t stop, double lead,
) noexcept nogil:
    """Shifts duplicate i and the row beyond it in the direction `sign`, up to `stop`.

    A positive length pushes them, until their gaps have taken it up. A negative one pulls those
    that touch. `lead` is the gap before duplicate i.
    """
    cdef Place p
    cdef Py_ssize_t k
    while i != NOBODY and i != stop and move.count < MOST_ENTRIES:
        if length > 0:
            length -= lead
            if length <= s.g.slack:
                return
        elif lead > s.g.slack or length >= -s.g.slack:
            return
        k = neighbour(s, move.t, i, axis, sign)
        lead = 0 if k == NOBODY else play(s, move.t, i, k, axis, sign)
        p = at(s, move.t, i)[0]
        p.corner[axis] += sign * length
        enter(s, move, i, &p)
        i = k


cdef inline void make_room(
    Plan *s, Journal *move, Py_ssize_t i, Py_ssize_t axis, double sign, double length,
    Py_ssize_t stop,
) noexcept nogil:
    """Drags the row beyond duplicate i, as if i grew by that length."""
    cdef Py_ssize_t k = neighbour(s, move.t, i, axis, sign)
    if k != NOBODY:
        drag(s, move, k, axis, sign, length, stop, play(s, move.t, i, k, axis, sign))


cdef inline void stand_like(Plan *s, Py_ssize_t i, Place *p, const Place *model) noexcept nogil:
    """Puts the front of duplicate i where the model's faces its aisle. At times it turns."""
    cdef Py_ssize_t axis = axis_of(s, model), across = 1 - axis
    cdef double line = s.g.courses[2 * model.ways[0].stretch + 1]
    cdef double sign = 1 if line > model.centre[across] else -1
    if below(s, 8 if axis == axis_of(s, p) else 2) == 0:
        resize(s, i, p)
    set_edge(p, across, sign, edge(model, across, sign))
    p.ways[0].side, p.ways[1].side = model.ways[0].side, model.ways[1].side


cdef inline bint share_a_row(const Plan *s, const Place *a, const Place *b) noexcept nogil:
    cdef Py_ssize_t axis = axis_of(s, a), across = 1 - axis
    return axis == axis_of(s, b) and s.g.slack < min(
        a.box[across + 2] - b.box[across], b.box[across + 2] - a.box[across]
    )


cdef inline double outward(Plan *s, Py_ssize_t t, const Place *p, Py_ssize_t axis) noexcept nogil:
    """Draws a direction along the axis, most often that in which fewer duplicates stand."""
    cdef Py_ssize_t _draw, behind = 0
    for _draw in range(3):
        behind += at(s, t, below(s, s.n)).centre[axis] < p.centre[axis]
    return 1 if behind > 1 else -1


cdef inline void exchange(Plan *s, Journal *move, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    """Lets two duplicates trade places. Their rows give way, or close up."""
    cdef Place a = at(s, move.t, i)[0], b = at(s, move.t, j)[0], p = a, q = b
    cdef Py_ssize_t axis = axis_of(s, &a), other = axis_of(s, &b)
    cdef double sign, other_sign
    stand_like(s, i, &p, &b)
    stand_like(s, j, &q, &a)
    if share_a_row(s, &a, &b):  # only those between the two shift
        sign = 1 if b.centre[axis] > a.centre[axis] else -1
        other_sign = -sign
        make_room(s, move, i, axis, sign, q.size[axis] - a.size[axis], j)
    else:
        sign = outward(s, move.t, &a, axis)
        other_sign = sign if axis == other and below(s, 4) else outward(s, move.t, &b, other)
        make_room(s, move, i, axis, sign, q.size[axis] - a.size[axis], j)
        make_room(s, move, j, other, other_sign, p.size[other] - b.size[other], i)
    set_edge(&q, axis, -sign, edge(&a, axis, -sign))
    set_edge(&p, other, -other_sign, edge(&b, other, -other_sign))
    enter(s, move, i, &p)
    enter(s, move, j, &q)


cdef inline void insert(Plan *s, Journal *move, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    """Takes duplicate i out of its row, which closes up, and puts it beside j."""
    cdef Place a = at(s, move.t, i)[0], b = at(s, move.t, j)[0], p = a, q
    cdef Py_ssize_t axis = axis_of(s, &a), other = axis_of(s, &b), k, beyond
    cdef double sign, hole = a.size[axis] + least_gap(s, i, i)
    if share_a_row(s, &a, &b):  # it passes all up to j
        sign = 1 if b.centre[axis] > a.centre[axis] else -1
        k = neighbour(s, move.t, i, axis, sign)
        while k != NOBODY and sign * (at(s, move.t, k).centre[axis] - b.centre[axis]) <= 0:
            beyond, q = neighbour(s, move.t, k, axis, sign), at(s, move.t, k)[0]
            q.corner[axis] -= sign * hole
            enter(s, move, k, &q)
            k = NOBODY if k == j or beyond == i else beyond
        set_edge(&p, axis, sign, edge(&b, axis, sign))
    else:
        stand_like(s, i, &p, &b)
        sign = outward(s, move.t, &a, axis)
        make_room(s, move, i, axis, sign, -hole, j)
        sign = sign if axis == other and below(s, 4) else outward(s, move.t, &b, other)
        make_room(s, move, j, other, sign, p.size[other] + least_gap(s, i, j), i)
        set_edge(&p, other, -sign, edge(&b, other, sign) + sign * least_gap(s, i, j))
    enter(s, move, i, &p)


cdef inline void shift(Plan *s, Journal *move, Py_ssize_t i, Py_ssize_t partner) noexcept nogil:
    """Shifts duplicate i with its row: to face the partner, or to close the gap ahead."""
    cdef Place p = at(s, move.t, i)[0]
    cdef const Place *model = at(s, move.t, partner)
    cdef Py_ssize_t axis = axis_of(s, &p), k
    cdef double length = model.corner[axis] + (model.size[axis] - p.size[axis]) / 2 - p.corner[axis]
    cdef double sign = 1 if length > 0 else -1
    if share_a_row(s, &p, model):
        k = neighbour(s, move.t, i, axis, sign)
        length = 0 if k == NOBODY else play(s, move.t, i, k, axis, sign)
    length = fabs(length)
    if length > s.g.slack:
        make_room(s, move, i, axis, sign, length, NOBODY)
        if below(s, 4):
            make_room(s, move, i, axis, -sign, -length, NOBODY)
        p.corner[axis] += sign * length
        enter(s, move, i, &p)


cdef inline Py_ssize_t near(Plan *s, Py_ssize_t t, Py_ssize_t i) noexcept nogil:
    """Draws the nearest to duplicate i of a few movable ones, or of many."""
    cdef Py_ssize_t best = i, j, _draw
    cdef const float *centre = at(s, t, i).centre
    cdef float least = INFINITY, distance
    for _draw in range(1 + below(s, 1 + s.n // DUPLICATES_A_DRAW)):
        j = any_movable(s)
        distance = fabsf(at(s, t, j).centre[0] - centre[0])
        distance += fabsf(at(s, t, j).centre[1] - centre[1])
        if j != i and distance < least:
            best, least = j, distance
    return best


cdef inline void move_in_rows(Plan *s, Journal *move, Py_ssize_t i) noexcept nogil:
    """Makes a random move of duplicate i, with one that is near it."""
    cdef Py_ssize_t j = near(s, move.t, i), kind = below(s, ROW_KINDS)
    if j == i:
        return
    if kind < INSERT:
        shift(s, move, i, j)
    elif kind < EXCHANGE:
        insert(s, move, i, j)
    else:
        exchange(s, move, i, j)
