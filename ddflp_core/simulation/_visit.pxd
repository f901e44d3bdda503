# One record holds all of a visit, so that an event reaches its data in one step.
from libc.stdint cimport int32_t


cdef struct Visit:
    double requested, dispatched, picked_up, delivered, started, finished
    int32_t duplicate, step, is_last
    int32_t behind  # the next visit in the queue that this one is in


cdef inline Visit *visits_of(trace):
    """Return the trace's records, which live as long as it does."""
    cdef unsigned char[::1] memory = trace.visits.view("u1")
    return <Visit *>&memory[0]


cdef inline Py_ssize_t bin_of(const double *shares, Py_ssize_t count, double draw) noexcept nogil:
    """Return which of the cumulative shares a draw falls in."""
    # A bisection by masks has no branch to mispredict. The last few shares are counted instead,
    # since the processor can then read them all at once.
    cdef Py_ssize_t low = 0, passed = 0, k
    while count > 8:
        low += (count >> 1) & -<Py_ssize_t>(shares[low + (count >> 1) - 1] <= draw)
        count -= count >> 1
    for k in range(low, low + count - 1):
        passed += shares[k] <= draw
    return low + passed
