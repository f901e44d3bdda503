"""Annealing of a slicing tree: the hall is cut in two again and again, in proportion to area.

Leaves are the duplicates, then shares of the spare floor. A cell that its duplicate does not fit
pays a penalty. Only the subtree that a move has changed is cut afresh.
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
    NONE = -1  # in place of a node

cdef enum:  # A kind of move is drawn from 0 to KINDS - 1. Each has the draws up to the next one.
    TURN_CUT = 0
    SWAP_CHILDREN = 1
    REFLECT = 2
    PASS_SPARE = 3  # spare floor passes from one leaf to another
    EXCHANGE_LEAF = 4  # a subtree changes places with a leaf
    EXCHANGE = 8  # or with any subtree
    REGRAFT = 11  # a subtree is pruned, and grafted beside another
    KINDS = 20

cdef double FITS = 1e-7  # a violation below this is rounding
cdef double LEAST_VIOLATION = 0.02  # is added to any other, so that nearly fitting is not enough
cdef double LEAST_LEAF = 1e-6  # the share of the hall that a leaf of spare floor keeps
cdef double HOPELESS = 0.85  # a move that must cut the travel to this share is not weighed


cdef struct Node:  # a cell of the hall, and its cut unless it is a leaf
    double corner[2]
    double size[2]
    double area, violation
    int32_t child[2]
    int32_t parent, axis


cdef struct Need:  # what a duplicate asks of its cell
    double area, shortest, width, depth, turns  # a footprint has a width


@cython.final
cdef class Tree:
    """One tree under annealing. Nodes are the n duplicates, the other leaves, then the cuts."""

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
    cdef readonly double cost, violation
    cdef public double best_cost

    def __init__(self, const double[:, ::1] needs, areas, hall, weights, uint64_t seed):
        """Builds a random tree. `areas` are those of the leaves, with clearance."""
        cdef Py_ssize_t k, first, second
        self.n, self.leaves, self.count = len(needs), len(areas), 2 * len(areas) - 1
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
            self.nodes[k].area = areas[k]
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
        self.cost, self.violation = self.travel(), self.nodes[self.root].violation

    @property
    def best_cells(self):
        return np.array(self.best)

    def copy_from(self, Tree other):
        """Takes on the other's present tree."""
        memcpy(self.nodes, other.nodes, self.count * sizeof(Node))
        self.root, self.cost, self.violation = other.root, other.cost, other.violation

    cdef inline Py_ssize_t below(self, Py_ssize_t bound) noexcept nogil:
        """Draws a number from 0 to bound - 1."""
        return ((next_spare(&self.random) >> 32) * bound) >> 32

    cdef inline void adopt(self, Py_ssize_t parent, int side, Py_ssize_t child) noexcept nogil:
        self.nodes[parent].child[side], self.nodes[child].parent = child, parent

    cdef inline int side_of(self, Py_ssize_t k) noexcept nogil:
        """Returns which of its parent's two children node k is."""
        return self.nodes[self.nodes[k].parent].child[1] == k

    cdef inline void put_in_place_of(self, Py_ssize_t old, Py_ssize_t new) noexcept nogil:
        if self.nodes[old].parent == NONE:
            self.root, self.nodes[new].parent = new, NONE
        else:
            self.adopt(self.nodes[old].parent, self.side_of(old), new)

    cdef inline bint is_under(self, Py_ssize_t k, Py_ssize_t top) noexcept nogil:
        """Returns whether node k is in the subtree of `top`."""
        while k != NONE and k != top:
            k = self.nodes[k].parent
        return k == top

    cdef inline Py_ssize_t common_ancestor(self, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
        """Returns the lowest node whose subtree has both."""
        while a != b:  # an ancestor has more area, so the smaller one climbs
            if b == self.root or (a != self.root and self.nodes[a].area < self.nodes[b].area):
                a = self.nodes[a].parent
            else:
                b = self.nodes[b].parent
        return a

    cdef inline void update_areas(self, Py_ssize_t k) noexcept nogil:
        """Sums the areas afresh, from node k up to the root."""
        cdef Node *node
        while k != NONE:
            node = self.nodes + k
            node.area = self.nodes[node.child[0]].area + self.nodes[node.child[1]].area
            k = node.parent

    cdef inline double violation_of(self, Py_ssize_t k, double width, double depth) noexcept nogil:
        """Returns 0 if duplicate k fits a cell of that size, and else the share that it lacks."""
        cdef const Need *need = self.needs + k
        cdef double violation, short = min(width, depth), long = max(width, depth)
        if need.width:
            violation = 1 - min(width / need.width, depth / need.depth)
            if need.turns:
                violation = min(violation, 1 - min(width / need.depth, depth / need.width))
        else:
            violation = 1 - min(short / need.shortest, short * long / need.area)
        return violation + LEAST_VIOLATION if violation > FITS else 0

    cdef double cut(
        self, Py_ssize_t k, double x, double y, double width, double depth
    ) noexcept nogil:
        """Gives node k that cell, and divides it among the subtree. Returns their violation."""
        cdef Node *node = self.nodes + k
        cdef double share, dx, dy
        node.corner[0], node.corner[1], node.size[0], node.size[1] = x, y, width, depth
        if k >= self.leaves:
            share = self.nodes[node.child[0]].area / node.area
            dx, dy = width * share * (1 - node.axis), depth * share * node.axis
            node.violation = self.cut(
                node.child[0], x, y, dx + width * node.axis, dy + depth * (1 - node.axis)
            )
            node.violation += self.cut(node.child[1], x + dx, y + dy, width - dx, depth - dy)
        elif k < self.n:
            node.violation = self.violation_of(k, width - self.clearance, depth - self.clearance)
        return node.violation

    cdef double travel(self) noexcept nogil:
        """Returns the travel between the centres of the duplicates' cells."""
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
        """Mirrors a subtree along axis 0 or 1, or along its diagonal if `how` is 2."""
        cdef Node *node = self.nodes + k
        if k >= self.leaves:
            if how == 2:
                node.axis ^= 1
            elif node.axis == how:
                node.child[0], node.child[1] = node.child[1], node.child[0]
            self.reflect(node.child[0], how)
            self.reflect(node.child[1], how)

    cdef inline Py_ssize_t near(self, Py_ssize_t k) noexcept nogil:
        """Draws a node a few levels up and a few down. Such moves disturb little."""
        cdef uint64_t bits = next_spare(&self.random)
        cdef Py_ssize_t _level
        for _level in range(<int>(2 + (bits & 3) // 2 + (bits & 1))):
            k = k if k == self.root else self.nodes[k].parent
        while k >= self.leaves and (bits >> 3) & 7:
            bits >>= 4
            k = self.nodes[k].child[(bits >> 2) & 1]
        return k

    cdef Py_ssize_t random_move(self, Py_ssize_t *old_top) noexcept nogil:
        """Changes the tree. Returns the top of the changed subtree, or NONE if nothing changed.

        That subtree takes the cell of the node that is stored in `old_top`.
        """
        cdef Node *nodes = self.nodes
        cdef Py_ssize_t kind = self.below(KINDS), top, joint, sibling, parent
        cdef Py_ssize_t a = self.below(self.leaves if kind % 2 else self.count), b
        cdef double moved
        cdef int side
        if kind < PASS_SPARE:
            old_top[0] = top = self.leaves + self.below(self.leaves - 1)
            if kind == TURN_CUT:
                nodes[top].axis ^= 1
            elif kind == SWAP_CHILDREN:
                nodes[top].child[0], nodes[top].child[1] = nodes[top].child[1], nodes[top].child[0]
            else:
                self.reflect(top, self.below(3))
            return top
        if kind == PASS_SPARE and self.leaves > self.n + 1:
            a = self.n + self.below(self.leaves - self.n)
            b = self.n + self.below(self.leaves - self.n)
            old_top[0] = top = self.common_ancestor(a, b)
            moved = nodes[a].area * (1 + self.below(64)) / 72
            if a == b or nodes[a].area - moved < LEAST_LEAF * nodes[self.root].area:
                return NONE
            nodes[a].area, nodes[b].area = nodes[a].area - moved, nodes[b].area + moved
            self.update_areas(nodes[a].parent)
            self.update_areas(nodes[b].parent)
            return top
        if self.below(2):
            b = self.near(a)
        else:
            b = self.below(self.leaves if kind < EXCHANGE else self.count)
        if self.is_under(b, a):
            return NONE
        old_top[0] = top = self.common_ancestor(a, b)
        joint = nodes[a].parent
        if kind < REGRAFT:
            if top == b:
                return NONE
            side, parent = self.side_of(a), nodes[b].parent
            self.adopt(parent, self.side_of(b), a)
            self.adopt(joint, side, b)
            self.update_areas(joint)
            self.update_areas(parent)
            return top
        sibling = nodes[joint].child[1 - self.side_of(a)]
        b = sibling if b == joint else b
        self.put_in_place_of(joint, sibling)
        top = sibling if top == joint else top
        self.put_in_place_of(b, joint)
        side, nodes[joint].axis = self.below(2), self.below(2)
        self.adopt(joint, side, a)
        self.adopt(joint, 1 - side, b)
        self.update_areas(nodes[sibling].parent)
        self.update_areas(joint)
        return joint if top == b else top

    def run(self, Py_ssize_t moves, double temperature, double penalty):
        """Tries so many moves. Returns the share of them at which every duplicate fitted."""
        cdef Py_ssize_t _move, top, old_top, root, k, fitting = 0, size = self.count * sizeof(Node)
        cdef double violation, cost, allowed
        cdef const Node *cell
        if self.leaves == 1:
            return 0.0
        with nogil:
            memcpy(self.saved, self.nodes, size)
            for _move in range(moves):
                fitting += self.violation == 0
                root, top = self.root, self.random_move(&old_top)
                if top == NONE:
                    continue
                cell = self.saved + old_top
                self.cut(top, cell.corner[0], cell.corner[1], cell.size[0], cell.size[1])
                k = self.nodes[top].parent
                while k != NONE:
                    self.nodes[k].violation = (
                        self.nodes[self.nodes[k].child[0]].violation
                        + self.nodes[self.nodes[k].child[1]].violation
                    )
                    k = self.nodes[k].parent
                violation = self.nodes[self.root].violation
                allowed = self.cost + penalty * (self.violation - violation)
                allowed += temperature * exponential(&self.random, next_spare(&self.random) >> 20)
                cost = self.travel() if allowed > HOPELESS * self.cost else INFINITY
                if cost > allowed:
                    memcpy(self.nodes, self.saved, size)
                    self.root = root
                    continue
                memcpy(self.saved, self.nodes, size)
                self.cost, self.violation = cost, violation
                if violation == 0 and cost < self.best_cost:
                    self.best_cost = cost
                    for k in range(self.n):
                        memcpy(&self.best[k, 0], self.nodes + k, 4 * sizeof(double))
        return fitting / <double>moves
