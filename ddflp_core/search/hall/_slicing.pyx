"""Annealing of a slicing tree: the hall is cut in two again and again, in proportion to area.

Leaves are the duplicates, then shares of the spare floor. A cell that its duplicate does not fit
pays a price. Only the subtree that a move has changed is cut afresh.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

from ddflp_core.search._random cimport Random, exponential, next_spare, seed_random

cdef extern from "_pairs.h" nogil:
    float straight_travel(
        const float *, const float *, const float *, float, float, Py_ssize_t, int
    )

cdef enum:
    NONE = -1

cdef double FITS = 1e-7  # a misfit below this is rounding


cdef struct Node:
    double corner[2]
    double size[2]
    double area, misfit
    int32_t child[2]
    int32_t parent, axis


cdef struct Need:
    double area, shortest, width, depth, turns  # a footprint has a width


@cython.final
cdef class Tree:
    cdef Py_ssize_t n, leaves, count, root
    cdef Node *nodes
    cdef Node *saved
    cdef const Need *needs
    cdef const float[:, ::1] weights  # each pair once, below the diagonal
    cdef float[:, ::1] centres
    cdef double[:, ::1] best
    cdef double clearance, width, depth
    cdef bint euclidean
    cdef Random random
    cdef object memory
    cdef readonly double cost, misfit
    cdef public double best_cost

    def __init__(self, const double[:, ::1] needs, cells, hall, weights, uint64_t seed):
        """`cells` are the leaves' areas, with clearance."""
        cdef Py_ssize_t k, first, second
        self.n, self.leaves, self.count = len(needs), len(cells), 2 * len(cells) - 1
        cdef unsigned char[::1] memory = np.zeros(2 * self.count * sizeof(Node), "u1")
        self.memory, self.needs = (memory, needs), <const Need *>&needs[0, 0]
        self.nodes, self.weights = <Node *>&memory[0], weights
        self.saved = self.nodes + self.count
        self.clearance, self.euclidean = hall.clearance, hall.metric == "euclidean"
        self.width, self.depth = hall.width + hall.clearance, hall.depth + hall.clearance
        self.centres = np.zeros((2, weights.shape[1]), np.float32)
        self.best, self.best_cost = np.zeros((self.n, 4)), INFINITY
        seed_random(&self.random, seed)
        loose = list(range(self.leaves))
        for k in range(self.leaves):
            self.nodes[k].area = cells[k]
        for k in range(self.leaves, self.count):
            first, second = loose.pop(self.below(len(loose))), loose.pop(self.below(len(loose)))
            self.adopt(k, 0, first)
            self.adopt(k, 1, second)
            self.nodes[k].area = self.nodes[first].area + self.nodes[second].area
            self.nodes[k].axis = self.below(2)
            loose.append(k)
        self.root = self.count - 1
        self.nodes[self.root].parent = NONE
        self.cut(self.root, 0, 0, self.width, self.depth)
        self.cost, self.misfit = self.travel(), self.nodes[self.root].misfit

    @property
    def best_cells(self):
        return np.array(self.best)

    def become(self, Tree other):
        memcpy(self.nodes, other.nodes, self.count * sizeof(Node))
        self.root, self.cost, self.misfit = other.root, other.cost, other.misfit

    cdef inline Py_ssize_t below(self, Py_ssize_t bound) noexcept nogil:
        return ((next_spare(&self.random) >> 32) * bound) >> 32

    cdef inline void adopt(self, Py_ssize_t parent, int side, Py_ssize_t child) noexcept nogil:
        self.nodes[parent].child[side], self.nodes[child].parent = child, parent

    cdef inline int side_of(self, Py_ssize_t k) noexcept nogil:
        return self.nodes[self.nodes[k].parent].child[1] == k

    cdef inline void put_in_place_of(self, Py_ssize_t old, Py_ssize_t new) noexcept nogil:
        if self.nodes[old].parent == NONE:
            self.root, self.nodes[new].parent = new, NONE
        else:
            self.adopt(self.nodes[old].parent, self.side_of(old), new)

    cdef inline bint is_under(self, Py_ssize_t k, Py_ssize_t top) noexcept nogil:
        while k != NONE and k != top:
            k = self.nodes[k].parent
        return k == top

    cdef inline Py_ssize_t meeting(self, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
        while a != b:  # an ancestor has more area, so the smaller one climbs
            if b == self.root or (a != self.root and self.nodes[a].area < self.nodes[b].area):
                a = self.nodes[a].parent
            else:
                b = self.nodes[b].parent
        return a

    cdef inline void add_up(self, Py_ssize_t k) noexcept nogil:
        cdef Node *node
        while k != NONE:
            node = self.nodes + k
            node.area = self.nodes[node.child[0]].area + self.nodes[node.child[1]].area
            k = node.parent

    cdef inline double misfit_of(self, Py_ssize_t k, double width, double depth) noexcept nogil:
        cdef const Need *need = self.needs + k
        cdef double misfit, short = min(width, depth), long = max(width, depth)
        if need.width:
            misfit = 1 - min(width / need.width, depth / need.depth)
            if need.turns:
                misfit = min(misfit, 1 - min(width / need.depth, depth / need.width))
        else:
            misfit = 1 - min(short / need.shortest, short * long / need.area)
        return misfit + 0.02 if misfit > FITS else 0

    cdef double cut(
        self, Py_ssize_t k, double x, double y, double width, double depth
    ) noexcept nogil:
        cdef Node *node = self.nodes + k
        cdef double share, dx, dy
        node.corner[0], node.corner[1], node.size[0], node.size[1] = x, y, width, depth
        if k >= self.leaves:
            share = self.nodes[node.child[0]].area / node.area
            dx, dy = width * share * (1 - node.axis), depth * share * node.axis
            node.misfit = self.cut(
                node.child[0], x, y, dx + width * node.axis, dy + depth * (1 - node.axis)
            )
            node.misfit += self.cut(node.child[1], x + dx, y + dy, width - dx, depth - dy)
        elif k < self.n:
            node.misfit = self.misfit_of(k, width - self.clearance, depth - self.clearance)
        return node.misfit

    cdef double travel(self) noexcept nogil:
        cdef Py_ssize_t k
        cdef double total = 0
        cdef float *xs = &self.centres[0, 0]
        cdef float *ys = &self.centres[1, 0]
        for k in range(self.n):
            xs[k] = <float>(self.nodes[k].corner[0] + self.nodes[k].size[0] / 2)
            ys[k] = <float>(self.nodes[k].corner[1] + self.nodes[k].size[1] / 2)
        for k in range(1, self.n):
            total += straight_travel(&self.weights[k, 0], xs, ys, xs[k], ys[k], k, self.euclidean)
        return total

    cdef void reflect(self, Py_ssize_t k, int how) noexcept nogil:
        # 0 and 1 mirror a subtree along that axis, and 2 along its diagonal.
        cdef Node *node = self.nodes + k
        if k >= self.leaves:
            if how == 2:
                node.axis ^= 1
            elif node.axis == how:
                node.child[0], node.child[1] = node.child[1], node.child[0]
            self.reflect(node.child[0], how)
            self.reflect(node.child[1], how)

    cdef inline Py_ssize_t near(self, Py_ssize_t k) noexcept nogil:
        # Up a few levels and down a few: such moves disturb little, and so are often accepted.
        cdef uint64_t bits = next_spare(&self.random)
        cdef Py_ssize_t _level
        for _level in range(<int>(2 + (bits & 3) // 2 + (bits & 1))):
            k = k if k == self.root else self.nodes[k].parent
        while k >= self.leaves and (bits >> 3) & 7:
            bits >>= 4
            k = self.nodes[k].child[(bits >> 2) & 1]
        return k

    cdef Py_ssize_t change(self, Py_ssize_t *was) noexcept nogil:
        # Returns the top of the changed subtree, and in `was` the node whose cell that takes.
        cdef Node *nodes = self.nodes
        cdef Py_ssize_t kind = self.below(20), top, joint, sibling, parent
        cdef Py_ssize_t a = self.below(self.leaves if kind % 2 else self.count), b
        cdef double moved
        cdef int side
        if kind < 3:
            was[0] = top = self.leaves + self.below(self.leaves - 1)
            if kind == 0:
                nodes[top].axis ^= 1
            elif kind == 1:
                nodes[top].child[0], nodes[top].child[1] = nodes[top].child[1], nodes[top].child[0]
            else:
                self.reflect(top, self.below(3))
            return top
        if kind == 3 and self.leaves > self.n + 1:  # spare floor passes from one share to another
            a = self.n + self.below(self.leaves - self.n)
            b = self.n + self.below(self.leaves - self.n)
            was[0] = top = self.meeting(a, b)
            moved = nodes[a].area * (1 + self.below(64)) / 72
            if a == b or nodes[a].area - moved < 1e-6 * nodes[self.root].area:
                return NONE
            nodes[a].area, nodes[b].area = nodes[a].area - moved, nodes[b].area + moved
            self.add_up(nodes[a].parent)
            self.add_up(nodes[b].parent)
            return top
        b = self.near(a) if self.below(2) else self.below(self.leaves if kind < 8 else self.count)
        if self.is_under(b, a):
            return NONE
        was[0] = top = self.meeting(a, b)
        joint = nodes[a].parent
        if kind < 11:  # exchange two subtrees
            if top == b:
                return NONE
            side, parent = self.side_of(a), nodes[b].parent
            self.adopt(parent, self.side_of(b), a)
            self.adopt(joint, side, b)
            self.add_up(joint)
            self.add_up(parent)
            return top
        sibling = nodes[joint].child[1 - self.side_of(a)]  # prune a subtree, and graft it beside b
        b = sibling if b == joint else b
        self.put_in_place_of(joint, sibling)
        top = sibling if top == joint else top
        self.put_in_place_of(b, joint)
        side, nodes[joint].axis = self.below(2), self.below(2)
        self.adopt(joint, side, a)
        self.adopt(joint, 1 - side, b)
        self.add_up(nodes[sibling].parent)
        self.add_up(joint)
        return joint if top == b else top

    def run(self, Py_ssize_t moves, double temperature, double price):
        """Returns the share of the time in which every duplicate fitted."""
        cdef Py_ssize_t _move, top, was, root, k, fitting = 0, size = self.count * sizeof(Node)
        cdef double misfit, cost, allowed
        cdef const Node *cell
        with nogil:
            memcpy(self.saved, self.nodes, size)
            for _move in range(moves if self.leaves > 1 else 0):
                fitting += self.misfit == 0
                root, top = self.root, self.change(&was)
                if top == NONE:
                    continue
                cell = self.saved + was
                self.cut(top, cell.corner[0], cell.corner[1], cell.size[0], cell.size[1])
                k = self.nodes[top].parent
                while k != NONE:
                    self.nodes[k].misfit = (
                        self.nodes[self.nodes[k].child[0]].misfit
                        + self.nodes[self.nodes[k].child[1]].misfit
                    )
                    k = self.nodes[k].parent
                misfit = self.nodes[self.root].misfit
                allowed = self.cost + price * (self.misfit - misfit)
                allowed += temperature * exponential(&self.random, next_spare(&self.random) >> 20)
                cost = self.travel() if allowed > 0.85 * self.cost else INFINITY
                if cost > allowed:
                    memcpy(self.nodes, self.saved, size)
                    self.root = root
                    continue
                memcpy(self.saved, self.nodes, size)
                self.cost, self.misfit = cost, misfit
                if misfit == 0 and cost < self.best_cost:
                    self.best_cost = cost
                    for k in range(self.n):
                        memcpy(&self.best[k, 0], self.nodes + k, 4 * sizeof(double))
        return fitting / <double>moves
