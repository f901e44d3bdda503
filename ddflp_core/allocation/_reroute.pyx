"""Flows for given layouts, with empty travel and queues in the objective.

Each shift moves a product's loads from its dearest path in use to its cheapest path, until their
marginal costs meet (path equilibration, as in traffic assignment). Capacities are priced by an
augmented Lagrangian, and `repair` removes what excess is left.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

cdef enum:
    LINE_SEARCH_STEPS = 8  # at most, to find how many loads to shift

cdef double CLOSE_ENOUGH = 0.02  # the share of the gap between two paths that a shift may leave
cdef double SAME_COST = 1e-7  # paths whose costs differ by a smaller share are equally cheap
cdef double OVER_CAPACITY = 1e-10  # a smaller share of excess is rounding
cdef double UNDER_CAPACITY = 1e-13  # a smaller share of room is rounding


cdef class Rerouter:
    """Improves flows, one period at a time. The arrays by step are described in objective.py.

    `x` points at the period's volumes by arc, and `multiplier` at its prices of capacity.
    `after_drop` and `before_pickup` are the empty travel that one more trip to or from a duplicate
    would add. A path names, for each step, a duplicate within that step's department.
    """

    cdef Py_ssize_t n, touched
    cdef double full_price, empty_price
    cdef const int64_t[::1] first_step, first_arc, first_target, targets, slot, curve_of
    cdef const int64_t[::1] department, first_duplicate
    cdef const double[::1] time, capacity, penalty_scale, position_per_work, price_per_slope
    cdef const double[:, ::1] demand, slopes
    cdef const double[:, :, ::1] distances
    cdef double[:, ::1] between, dearest, cheapest
    cdef double[::1] inflow, outflow, work, after_drop, before_pickup, price, added
    cdef int64_t[:, ::1] came_dear, came_cheap
    cdef int64_t[::1] dear, cheap, changed
    cdef const unsigned char[:, ::1] present
    cdef const unsigned char *is_present
    cdef double *x
    cdef double *multiplier
    cdef double per_trip, empty_share, travel_price, penalty_factor

    def __init__(self, objective, distances, slot):
        """Distances are by [period, site, site], and one period may stand for all."""
        self.first_step, self.first_arc = objective.first_step, objective.first_arc
        self.first_target, self.targets = objective.first_target, objective.targets
        self.time = objective.time
        self.slot, self.distances = slot, distances
        self.demand, self.full_price = objective.demand, objective.plant.cost_per_distance
        self.empty_price = self.full_price if objective.plant.empty_travel else 0
        self.department = objective.plant.department_of
        self.first_duplicate = objective.plant.first_duplicate
        self.present = objective.plant.present.view("u1")
        self.capacity, self.penalty_scale = objective.capacity, objective.penalty_scale
        self.slopes, self.curve_of = objective.slopes, objective.curve_of
        self.position_per_work = objective.position_per_work
        self.price_per_slope = objective.price_per_slope
        self.empty_share, self.n = objective.empty_share, len(self.capacity)
        steps, widest = np.diff(self.first_step).max(), np.max(self.targets)
        self.between = np.zeros((self.n, self.n))
        self.inflow, self.outflow, self.work, self.price, self.added = np.zeros((5, self.n))
        self.after_drop, self.before_pickup = np.zeros((2, self.n))
        self.dearest, self.cheapest = np.zeros((2, steps, widest))
        self.came_dear, self.came_cheap = np.zeros((2, steps, widest), np.int64)
        self.dear, self.cheap, self.changed = np.zeros((3, 2 * steps), np.int64)

    def improve(
        self, const int64_t[:, ::1] sites, double[:, ::1] volumes, double[:, ::1] multipliers,
        Py_ssize_t rounds, Py_ssize_t shifts, double penalty_factor,
    ):
        """Reroutes in place, for some rounds. One row of sites may stand for every period."""
        cdef Py_ssize_t t, product, a, _round, _shift
        self.penalty_factor = penalty_factor
        with nogil:
            for t in range(volumes.shape[0]):
                self.x, self.multiplier = &volumes[t, 0], &multipliers[t, 0]
                self.load_period(t, &sites[t % sites.shape[0], 0])
                for _round in range(rounds):
                    for a in range(self.n):
                        self.price[a] = self.price_at(a, self.work[a])
                    for product in range(self.demand.shape[1]):
                        if self.demand[t, product] <= 0:
                            continue
                        for _shift in range(shifts):
                            if not self.shift(product):
                                break
                    for a in range(self.n):
                        self.multiplier[a] += self.penalty(a, self.work[a])
                        self.multiplier[a] /= 2

    def fill_weights(
        self, const int64_t[:, ::1] sites, double[:, ::1] volumes, double[:, :, ::1] weights
    ):
        """Fills `weights` with the price of distance between slots. One row sums the periods."""
        cdef Py_ssize_t t, a, b, s, i, j, product
        cdef double *out
        cdef const double *x
        cdef Py_ssize_t size = weights.shape[1]
        cdef double share
        weights[:, :, :] = 0
        with nogil:
            for t in range(volumes.shape[0]):
                self.x, out = &volumes[t, 0], &weights[t % weights.shape[0], 0, 0]
                self.load_period(t, &sites[t % sites.shape[0], 0])
                for a in range(self.n):
                    share = self.travel_price * self.inflow[a] * self.per_trip
                    if share > 0:
                        for b in range(self.n):
                            out[self.slot[a] * size + self.slot[b]] += share * self.outflow[b]
                for product in range(self.demand.shape[1]):
                    for s in range(self.first_step[product] + 1, self.first_step[product + 1]):
                        x = self.x + self.first_arc[s]
                        for i in range(self.targets[s - 1]):
                            a = self.slot[self.first_target[s - 1] + i]
                            for j in range(self.targets[s]):
                                b = self.slot[self.first_target[s] + j]
                                out[a * size + b] += self.travel_price * x[j]
                            x += self.targets[s]

    def repair(self, const int64_t[:, ::1] sites, double[:, ::1] volumes):
        """Hands each excess to the nearest duplicates of the same department that have room."""
        cdef Py_ssize_t t, a, nearest
        cdef double amount
        for t in range(volumes.shape[0]):
            self.x = &volumes[t, 0]
            self.load_period(t, &sites[t % sites.shape[0], 0])
            for a in range(self.n):
                while self.work[a] > self.capacity[a] * (1 + OVER_CAPACITY):
                    nearest = self.nearest_with_room(a)
                    if nearest < 0:
                        break
                    amount = min(
                        self.work[a] - self.capacity[a], self.capacity[nearest] - self.work[nearest]
                    )
                    self.transfer(a, nearest, amount / self.work[a])
                    self.work[a] -= amount
                    self.work[nearest] += amount

    cdef Py_ssize_t nearest_with_room(self, Py_ssize_t a) noexcept nogil:
        """Returns the nearest duplicate of a's department that is below capacity, or -1."""
        cdef Py_ssize_t b, nearest = -1, department = self.department[a]
        for b in range(self.first_duplicate[department], self.first_duplicate[department + 1]):
            if self.is_present[b] and self.work[b] < self.capacity[b] * (1 - UNDER_CAPACITY) and (
                nearest < 0 or self.between[a, b] < self.between[a, nearest]
            ):
                nearest = b
        return nearest

    cdef void transfer(self, Py_ssize_t a, Py_ssize_t b, double share) noexcept nogil:
        """Sends a share of all that passes through duplicate a through b instead."""
        cdef Py_ssize_t product, s, i, first = self.first_duplicate[self.department[a]]
        cdef double *x
        a, b = a - first, b - first
        for product in range(self.demand.shape[1]):
            for s in range(self.first_step[product], self.first_step[product + 1]):
                if self.first_target[s] != first:
                    continue
                for i in range(self.targets[s - 1] if s > self.first_step[product] else 1):
                    x = self.x + self.first_arc[s] + i * self.targets[s]
                    x[b] += share * x[a]
                    x[a] -= share * x[a]
                if s + 1 == self.first_step[product + 1]:
                    continue
                for i in range(self.targets[s + 1]):
                    x = self.x + self.first_arc[s + 1] + i
                    x[b * self.targets[s + 1]] += share * x[a * self.targets[s + 1]]
                    x[a * self.targets[s + 1]] -= share * x[a * self.targets[s + 1]]

    cdef inline double queue_price(self, Py_ssize_t station, double work) noexcept nogil:
        """Returns the cost of the WIP that one more unit of work adds at a station."""
        cdef double last = self.slopes.shape[1] - 1.001
        cdef double position = max(0.0, min(last, work * self.position_per_work[station]))
        cdef Py_ssize_t index = <Py_ssize_t>position
        cdef const double *slope = &self.slopes[self.curve_of[station], index]
        return self.price_per_slope[station] * (
            slope[0] + (position - index) * (slope[1] - slope[0])
        )

    cdef inline double penalty(self, Py_ssize_t a, double work) noexcept nogil:
        """Returns the price of a duplicate's capacity at that much work."""
        cdef double excess = self.penalty_factor * self.penalty_scale[a] * (work - self.capacity[a])
        return max(0.0, self.multiplier[a] + excess)

    cdef inline double price_at(self, Py_ssize_t a, double work) noexcept nogil:
        """Returns the marginal cost of work at a duplicate."""
        return self.queue_price(a, work) + self.penalty(a, work)

    cdef void load_period(self, Py_ssize_t t, const int64_t *sites) noexcept nogil:
        """Sums a period's flows and work, and prices the empty travel of one more trip."""
        cdef Py_ssize_t product, s, i, j, a, b, n = self.n
        cdef double trips = 0, travel = 0, volume, fleet_price, share
        cdef const double *x
        cdef const double *row
        self.is_present = &self.present[t, 0]
        for a in range(n):
            row = &self.distances[t % self.distances.shape[0], sites[self.slot[a]], 0]
            for b in range(n):
                self.between[a, b] = row[sites[self.slot[b]]]
            self.inflow[a] = self.outflow[a] = self.work[a] = 0
            self.after_drop[a] = self.before_pickup[a] = 0
        for product in range(self.demand.shape[1]):
            s = self.first_step[product]
            for j in range(self.targets[s]):
                self.work[self.first_target[s] + j] += self.x[self.first_arc[s] + j] * self.time[s]
            for s in range(self.first_step[product] + 1, self.first_step[product + 1]):
                x = self.x + self.first_arc[s]
                for i in range(self.targets[s - 1]):
                    for j in range(self.targets[s]):
                        volume = x[j]
                        if volume > 0:
                            a, b = self.first_target[s - 1] + i, self.first_target[s] + j
                            self.outflow[a] += volume
                            self.inflow[b] += volume
                            self.work[b] += volume * self.time[s]
                            trips += volume
                            travel += volume * self.between[a, b]
                    x += self.targets[s]
        self.per_trip = 1 / trips if trips > 0 else 0
        for a in range(n):
            self.add_drop(a, self.inflow[a])
            self.add_pickup(a, self.outflow[a])
        for a in range(n):
            travel += self.inflow[a] * self.after_drop[a]
        # Empty runs take the fleet's time even where they cost nothing.
        fleet_price = self.queue_price(n, travel)
        self.travel_price = self.full_price + fleet_price
        share = (self.empty_price + fleet_price * self.empty_share) / self.travel_price
        self.per_trip *= share
        for a in range(n):
            self.after_drop[a] *= share
            self.before_pickup[a] *= share

    cdef inline void add_drop(self, Py_ssize_t a, double volume) noexcept nogil:
        """Updates `before_pickup` for more loads that are dropped at duplicate a."""
        cdef Py_ssize_t b
        cdef double share = volume * self.per_trip
        cdef double *out = &self.before_pickup[0]
        cdef const double *row = &self.between[a, 0]
        if share != 0:
            for b in range(self.n):
                out[b] += share * row[b]

    cdef inline void add_pickup(self, Py_ssize_t b, double volume) noexcept nogil:
        """Updates `after_drop` for more loads that are picked up at duplicate b."""
        cdef Py_ssize_t a, n = self.n
        cdef double share = volume * self.per_trip
        cdef double *out = &self.after_drop[0]
        cdef const double *column = &self.between[0, b]
        if share != 0:
            for a in range(n):
                out[a] += share * column[a * n]

    cdef double find_paths(self, Py_ssize_t first, Py_ssize_t steps) noexcept nogil:
        """Finds the dearest path in use and the cheapest. Returns their gap, as distance."""
        cdef Py_ssize_t k, s, i, j, a, b, width, low_at, high_at
        cdef double low, high, visit, leg, per_price = 1 / self.travel_price
        cdef const double *x
        for k in range(steps):
            s = first + k
            x, width = self.x + self.first_arc[s], self.targets[s]
            for j in range(width):
                b = self.first_target[s] + j
                if not self.is_present[b]:
                    self.cheapest[k, j], self.dearest[k, j] = INFINITY, -INFINITY
                    continue
                visit = self.time[s] * self.price[b] * per_price
                visit += self.before_pickup[b] if k + 1 < steps else 0
                low, high, low_at, high_at = 0, 0 if x[j] > 0 else -INFINITY, 0, 0
                if k:
                    visit += self.after_drop[b]
                    low, high, a = INFINITY, -INFINITY, self.first_target[s - 1]
                    for i in range(self.targets[s - 1]):
                        leg = self.between[a + i, b]
                        low_at = i if self.cheapest[k - 1, i] + leg < low else low_at
                        low = min(low, self.cheapest[k - 1, i] + leg)
                        if x[i * width + j] > 0 and self.dearest[k - 1, i] + leg > high:
                            high, high_at = self.dearest[k - 1, i] + leg, i
                self.cheapest[k, j], self.came_cheap[k, j] = low + visit, low_at
                self.dearest[k, j], self.came_dear[k, j] = high + visit, high_at
        k, low_at, high_at = steps - 1, 0, 0
        for j in range(self.targets[first + k]):
            low_at = j if self.cheapest[k, j] < self.cheapest[k, low_at] else low_at
            high_at = j if self.dearest[k, j] > self.dearest[k, high_at] else high_at
        low, high = self.cheapest[k, low_at], self.dearest[k, high_at]
        for k in range(steps - 1, -1, -1):
            self.cheap[k], self.dear[k] = low_at, high_at
            low_at, high_at = self.came_cheap[k, low_at], self.came_dear[k, high_at]
        return high - low if high > low * (1 + SAME_COST) else 0

    cdef inline double *arc(self, Py_ssize_t s, Py_ssize_t k, const int64_t *path) noexcept nogil:
        """Returns the volume on a path's arc into step s, which is step k of its route."""
        return self.x + self.first_arc[s] + (path[k - 1] * self.targets[s] if k else 0) + path[k]

    cdef inline void add_work(self, Py_ssize_t a, double work) noexcept nogil:
        """Records the work that a duplicate gains for each load that changes path."""
        cdef Py_ssize_t i
        self.added[a] += work
        for i in range(self.touched):
            if self.changed[i] == a:
                return
        self.changed[self.touched] = a
        self.touched += 1

    cdef double gap_closed(self, double amount) noexcept nogil:
        """Returns how much of the gap between the paths closes if so many loads change path."""
        cdef Py_ssize_t i, a
        cdef double total = 0
        for i in range(self.touched):
            a = self.changed[i]
            total += self.added[a] * (
                self.price_at(a, self.work[a] + amount * self.added[a]) - self.price[a]
            )
        return total

    cdef double line_search(self, double gap, double high) noexcept nogil:
        """Returns how many loads, up to `high`, must change path to close the gap."""
        cdef double low = 0, at_low = -gap, at_high = self.gap_closed(high) - gap, middle, value
        cdef int step
        if at_high <= 0:
            return high
        for step in range(LINE_SEARCH_STEPS):  # secant steps, with bisection as a safeguard
            middle = low + (high - low) * (0.5 if step % 2 else at_low / (at_low - at_high))
            value = self.gap_closed(middle) - gap
            if -CLOSE_ENOUGH * gap < value < CLOSE_ENOUGH * gap:
                return middle
            if value < 0:
                low, at_low = middle, value
            else:
                high, at_high = middle, value
        return low + (high - low) * at_low / (at_low - at_high)

    cdef bint shift(self, Py_ssize_t product) noexcept nogil:
        """Moves loads from the product's dearest path to its cheapest. Returns whether any did."""
        cdef Py_ssize_t first = self.first_step[product], k, s, a, b, i
        cdef Py_ssize_t steps = self.first_step[product + 1] - first
        cdef double gap = self.find_paths(first, steps) * self.travel_price, amount = INFINITY
        cdef double *source
        cdef double *target
        if gap <= 0:
            return False
        self.touched = 0
        for k in range(steps):
            s = first + k
            source, target = self.arc(s, k, &self.dear[0]), self.arc(s, k, &self.cheap[0])
            if source != target:
                amount = min(amount, source[0])
            if self.dear[k] != self.cheap[k]:
                self.add_work(self.first_target[s] + self.dear[k], -self.time[s])
                self.add_work(self.first_target[s] + self.cheap[k], self.time[s])
        if not self.touched:
            return False
        amount = self.line_search(gap, amount)
        for k in range(steps):
            s = first + k
            source, target = self.arc(s, k, &self.dear[0]), self.arc(s, k, &self.cheap[0])
            if source != target:
                source[0] -= amount
                target[0] += amount
            a, b = self.first_target[s] + self.dear[k], self.first_target[s] + self.cheap[k]
            if a != b and k:
                self.add_drop(a, -amount)
                self.add_drop(b, amount)
            if a != b and k + 1 < steps:
                self.add_pickup(a, -amount)
                self.add_pickup(b, amount)
        for i in range(self.touched):
            a = self.changed[i]
            self.work[a] += amount * self.added[a]
            self.price[a], self.added[a] = self.price_at(a, self.work[a]), 0
        return True
