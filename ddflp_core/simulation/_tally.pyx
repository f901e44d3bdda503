"""Loops over a replication's loads that both engines need: their draws, routes and sums."""

import numpy as np

from libc.stdint cimport int64_t

from ddflp_core.simulation._visit cimport Visit, bin_of, visits_of

cdef enum:  # the rows of the times, as in measures.py
    IN_PLANT, WITH_TRANSPORTER, FULL, EMPTY, BUSY


cdef inline Py_ssize_t add_time(
    double *time, const double *ends, Py_ssize_t phase, double begin, double end
) noexcept nogil:
    """Add an interval to the phases that it spans, from `phase` on, and return their first."""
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
    """Return time by [row, phase], and flow time and departures by [product, phase of departure].

    The rows are loads in the plant, loads with the transporter, full travel, empty travel, and
    then busy machines at each duplicate. Time is split at the phases' ends, so a trip counts in
    part. The last of `ends` must be infinite.
    """
    cdef const int64_t[::1] product = draws.product, first = trace.first
    cdef const double[::1] arrival = draws.arrival
    cdef const Visit *visits = visits_of(trace)
    cdef const Visit *visit
    cdef double[:, ::1] time = np.zeros((BUSY + scenario.plant.duplicates, ends.shape[0]))
    cdef double[:, :, ::1] flow = np.zeros((2, len(scenario.route_length), ends.shape[0]))
    cdef const double *end = &ends[0]
    cdef Py_ssize_t i, k, phase, arrived = 0
    cdef double departure, requested
    with nogil:
        for i in range(arrival.shape[0]):
            departure = visits[first[i + 1] - 1].finished
            phase = arrived = add_time(&time[IN_PLANT, 0], end, arrived, arrival[i], departure)
            for k in range(first[i], first[i + 1]):
                visit = visits + k
                if k > first[i]:
                    requested = visit.requested
                    add_time(&time[WITH_TRANSPORTER, 0], end, phase, requested, visit.delivered)
                    add_time(&time[EMPTY, 0], end, phase, visit.dispatched, visit.picked_up)
                    add_time(&time[FULL, 0], end, phase, visit.picked_up, visit.delivered)
                phase = add_time(
                    &time[BUSY + visit.duplicate, 0], end, phase, visit.started, visit.finished
                )
            while end[phase] < departure:
                phase += 1
            flow[0, product[i], phase] += departure - arrival[i]
            flow[1, product[i], phase] += 1
    return np.asarray(time), np.asarray(flow[0]), np.asarray(flow[1])


def pick(const double[:, ::1] cumulative, const int64_t[::1] row, const double[::1] draws):
    """Return for each draw the entry that it falls in, in its row of cumulative shares."""
    cdef int64_t[::1] picked = np.empty(draws.shape[0], np.int64)
    cdef Py_ssize_t i
    for i in range(draws.shape[0]):
        picked[i] = bin_of(&cumulative[row[i], 0], cumulative.shape[1], draws[i])
    return np.asarray(picked)


def follow_shares(scenario, draws, trace):
    """Fill in each visit's duplicate, by the flows of the period in which its load arrives."""
    cdef const int64_t[::1] first = trace.first, product = draws.product
    cdef const int64_t[::1] period = scenario.plan_period[scenario.phase_of]
    cdef const int64_t[:, ::1] first_arc = scenario.first_arc, first_target = scenario.first_target
    cdef const int64_t[:, ::1] target_count = scenario.target_count
    cdef const double[:, ::1] shares = scenario.shares, choice = draws.choice
    cdef Visit *visits = visits_of(trace)
    cdef Py_ssize_t i, k, width, arc, chosen
    for i in range(product.shape[0]):
        chosen = 0  # among the duplicates of the step before
        for k in range(first[i + 1] - first[i]):
            width = target_count[product[i], k]
            arc = first_arc[product[i], k] + chosen * width
            chosen = bin_of(&shares[period[i], arc], width, choice[i, k])
            visits[first[i] + k].duplicate = first_target[product[i], k] + chosen
