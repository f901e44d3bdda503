"""Adds up a trace by phase. Time is split at the phases' ends, so a trip counts in part."""

import numpy as np

from libc.stdint cimport int64_t

cdef enum:
    IN_PLANT, WITH_TRANSPORTER, FULL, EMPTY, BUSY


cdef inline Py_ssize_t spread(
    double[:, ::1] time, Py_ssize_t row, const double *ends, Py_ssize_t phase,
    double begin, double end
) noexcept nogil:
    """Add an interval to a row, searching on from `phase`. Returns the phase it began in."""
    cdef Py_ssize_t first
    while ends[phase] < begin:
        phase += 1
    first = phase
    while ends[phase] < end:
        time[row, phase] += ends[phase] - begin
        begin = ends[phase]
        phase += 1
    time[row, phase] += end - begin
    return first


def tally(scenario, draws, trace, const double[::1] ends):
    """Time by [row, phase], then flow time and departures by [product, phase of departure].

    The rows are loads in the plant, loads with the transporter, full travel, empty travel, and
    then busy machines at each duplicate. The last of `ends` must be infinite.
    """
    cdef const int64_t[::1] product = draws.product, route_length = scenario.route_length
    cdef const double[::1] arrival = draws.arrival
    cdef const int64_t[:, ::1] duplicate = trace.duplicate
    cdef const double[:, ::1] dispatched = trace.dispatched, picked_up = trace.picked_up
    cdef const double[:, ::1] delivered = trace.delivered
    cdef const double[:, ::1] started = trace.started, finished = trace.finished
    cdef double[:, ::1] time = np.zeros((BUSY + scenario.plant.duplicates, ends.shape[0]))
    cdef double[:, :, ::1] flow = np.zeros((2, route_length.shape[0], ends.shape[0]))
    cdef const double *e = &ends[0]
    cdef Py_ssize_t i, s, phase, arrived = 0
    cdef double departure
    with nogil:
        for i in range(arrival.shape[0]):
            departure = finished[i, route_length[product[i]] - 1]
            phase = arrived = spread(time, IN_PLANT, e, arrived, arrival[i], departure)
            for s in range(route_length[product[i]]):
                if s:
                    spread(time, WITH_TRANSPORTER, e, phase, finished[i, s - 1], delivered[i, s])
                    spread(time, EMPTY, e, phase, dispatched[i, s], picked_up[i, s])
                    spread(time, FULL, e, phase, picked_up[i, s], delivered[i, s])
                phase = spread(
                    time, BUSY + duplicate[i, s], e, phase, started[i, s], finished[i, s]
                )
            while e[phase] < departure:
                phase += 1
            flow[0, product[i], phase] += departure - arrival[i]
            flow[1, product[i], phase] += 1
    return np.asarray(time), np.asarray(flow[0]), np.asarray(flow[1])
