# One record holds all of a visit, so that an event reaches its data in one step.
from libc.stdint cimport int32_t


cdef struct Visit:
    double dispatched, picked_up, delivered, started, finished
    int32_t duplicate, step, is_last, behind


cdef inline Visit *visits_of(trace):
    cdef unsigned char[::1] memory = trace.visits.view("u1")
    return <Visit *>&memory[0]


cdef inline Py_ssize_t reached(const double *shares, Py_ssize_t count, double draw) noexcept nogil:
    # Which of the cumulative shares a draw falls in, without a branch to mispredict. The last few
    # are counted, since their loads need not wait for each other as a bisection's do.
    cdef Py_ssize_t low = 0, passed = 0, k
    while count > 8:
        low += (count >> 1) & -<Py_ssize_t>(shares[low + (count >> 1) - 1] <= draw)
        count -= count >> 1
    for k in range(low, low + count - 1):
        passed += shares[k] <= draw
    return low + passed
