"""Adds up a trace by phase. Time is split at the phases' ends, so a trip counts in part."""

import numpy as np

from libc.stdint cimport int64_t

from ddflp_core.simulation._visit cimport Visit, reached, visits_of

cdef enum:
    IN_PLANT, WITH_TRANSPORTER, FULL, EMPTY, BUSY


cdef inline Py_ssize_t spread(
    double *time, const double *ends, Py_ssize_t phase, double begin, double end
) noexcept nogil:
    """Add an interval to a row, searching on from `phase`. Returns the phase it began in."""
    cdef Py_ssize_t first
    while ends[phase] < begin:
        phase += 1
    first = phase
    while ends[phase] < end:
        time[phase] += ends[phase] - begin
        begin = ends[phase]
        phase += 1
    time[phase] += end - begin
    return first


def tally(scenario, draws, trace, const double[::1] ends):
    """Time by [row, phase], then flow time and departures by [product, phase of departure].

    The rows are loads in the plant, loads with the transporter, full travel, empty travel, and
    then busy machines at each duplicate. The last of `ends` must be infinite.
    """
    cdef const int64_t[::1] product = draws.product, first = trace.first
    cdef const double[::1] arrival = draws.arrival
    cdef const Visit *visits = visits_of(trace)
    cdef const Visit *visit
    cdef double[:, ::1] time = np.zeros((BUSY + scenario.plant.duplicates, ends.shape[0]))
    cdef double[:, :, ::1] flow = np.zeros((2, len(scenario.route_length), ends.shape[0]))
    cdef const double *e = &ends[0]
    cdef Py_ssize_t i, k, phase, arrived = 0
    cdef double departure
    with nogil:
        for i in range(arrival.shape[0]):
            departure = visits[first[i + 1] - 1].finished
            phase = arrived = spread(&time[IN_PLANT, 0], e, arrived, arrival[i], departure)
            for k in range(first[i], first[i + 1]):
                visit = visits + k
                if k > first[i]:
                    spread(
                        &time[WITH_TRANSPORTER, 0], e, phase, (visit - 1).finished, visit.delivered
                    )
                    spread(&time[EMPTY, 0], e, phase, visit.dispatched, visit.picked_up)
                    spread(&time[FULL, 0], e, phase, visit.picked_up, visit.delivered)
                phase = spread(
                    &time[BUSY + visit.duplicate, 0], e, phase, visit.started, visit.finished
                )
            while e[phase] < departure:
                phase += 1
            flow[0, product[i], phase] += departure - arrival[i]
            flow[1, product[i], phase] += 1
    return np.asarray(time), np.asarray(flow[0]), np.asarray(flow[1])


def pick(const double[:, ::1] cumulative, const int64_t[::1] row, const double[::1] draws):
    """For each draw, the entry of its row that it falls in."""
    cdef int64_t[::1] picked = np.empty(draws.shape[0], np.int64)
    cdef Py_ssize_t i
    for i in range(draws.shape[0]):
        picked[i] = reached(&cumulative[row[i], 0], cumulative.shape[1], draws[i])
    return np.asarray(picked)
