# One record holds all of a visit, so that an event reaches its data in one step.
from libc.stdint cimport int32_t


cdef struct Visit:
    double dispatched, picked_up, delivered, started, finished
    int32_t duplicate, step, is_last, behind


cdef inline Visit *visits_of(trace):
    cdef unsigned char[::1] memory = trace.visits.view("u1")
    return <Visit *>&memory[0]


cdef inline Py_ssize_t reached(const double *shares, Py_ssize_t count, double draw) noexcept nogil:
    # Which of the cumulative shares a draw falls in. This bisection has no branch to mispredict.
    cdef Py_ssize_t low = 0
    while count > 1:
        low += (count >> 1) & -<Py_ssize_t>(shares[low + (count >> 1) - 1] <= draw)
        count -= count >> 1
    return low
