"""Exact nearest neighbours among the rows themselves, by a k-d tree.

A leaf holds 32 rows, stored column by column, so that a vector measures several at once. The rows
of a leaf are also searched for together: they need much the same nodes, and so share one descent.
A place is a position in the tree's order of the rows.
"""

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

from core_cy.selection cimport MOST_RANKED, select, sort_few
from core_cy.vectors cimport lowest_bit, vectorised

cdef enum:
    LEAF = 32
    MOST_SORTED = 32
    SAMPLE = 32  # rows that choose the column on which a node is cut
    DEEPEST = 64

LEAF_SIZE = LEAF
MOST_IN_ORDER = MOST_SORTED


cdef struct Nodes:
    Py_ssize_t n_leaves, n_columns
    double* points
    double* boxes  # (2 * n_leaves, 2, n_columns): the least and greatest value in each node
    int32_t* cut_columns
    const double* periods  # NULL unless the space wraps around


cdef struct Packet:
    # The rows that are being searched for, which are all in one leaf.
    Py_ssize_t leaf, first, stop, n_wanted, room, n_scans
    bint prunes
    double[LEAF] limits  # squared; a row must be nearer than this to matter
    Py_ssize_t[LEAF] n_found
    double* distances  # (stop - first, room), squared
    int32_t* places


cdef inline Py_ssize_t node_over(
    const Nodes* nodes, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """A node covers a range of leaves and is cut in its middle, which no other node shares."""
    return nodes.n_leaves + start if stop - start == 1 else (start + stop) // 2


cdef inline double* box_of(const Nodes* nodes, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    return nodes.boxes + 2 * nodes.n_columns * node_over(nodes, start, stop)


cdef class Tree:
    """To build it, `divide` the leaves from the top as far as wished, `grow` each range that is
    left, and then `close` it. Ranges that do not overlap can be worked on at once.

    columns : finite and of equal length
    periods : the length after which each column wraps around, which must cover its range; or None
    """

    cdef Nodes nodes
    cdef readonly Py_ssize_t n_rows, n_leaves
    cdef readonly object rows
    """The row at each place."""
    cdef int32_t[::1] order
    cdef object kept_alive

    def __cinit__(self, columns, const double[::1] periods):
        cdef Py_ssize_t n_columns = len(columns)
        self.n_rows = len(columns[0])
        self.n_leaves = (self.n_rows + LEAF - 1) // LEAF
        self.order = self.rows = np.arange(self.n_rows, dtype=np.int32)
        # Rows lie side by side until their leaf is made. The spare ones are infinitely far off.
        store = np.empty((self.n_leaves * LEAF, n_columns))
        np.stack(columns, axis=1, out=store[: self.n_rows])
        store[self.n_rows :] = np.inf
        cdef double[:, ::1] points = store
        cdef double[::1] boxes = np.empty(4 * self.n_leaves * n_columns)
        cdef int32_t[::1] cut_columns = np.zeros(self.n_leaves, dtype=np.int32)
        self.kept_alive = points, boxes, cut_columns, periods
        self.nodes.n_leaves, self.nodes.n_columns = self.n_leaves, n_columns
        self.nodes.points, self.nodes.boxes = &points[0, 0], &boxes[0]
        self.nodes.cut_columns = &cut_columns[0]
        if periods is not None:
            self.nodes.periods = &periods[0]

    def divide(self, Py_ssize_t start, Py_ssize_t stop):
        cdef double[::1] scratch = self.scratch_for(stop - start)
        with nogil:
            self.cut(start, stop, &scratch[0])

    def grow(self, Py_ssize_t start, Py_ssize_t stop):
        cdef double[::1] scratch = self.scratch_for(stop - start)
        with nogil:
            self.grow_below(start, stop, &scratch[0])

    def close(self):
        with nogil:
            self.bound(0, self.n_leaves)

    def search(
        self,
        const int32_t[::1] queries,
        bint prunes,
        int32_t[:, ::1] places,
        double[:, ::1] distances,
    ):
        """Write the nearest other rows to each of `queries`, which are places.

        They are in order of distance if there are at most MOST_IN_ORDER, and otherwise only the
        farthest is last. Without `prunes`, every leaf is scanned, which saves testing boxes where
        there are so many columns that none is ruled out. Returns the scans of a leaf for a row.
        """
        cdef Packet packet
        cdef Py_ssize_t i, n_done = 0, n_queries = queries.shape[0], n_wanted = places.shape[1]
        packet.n_wanted, packet.prunes, packet.n_scans = n_wanted, prunes, 0
        packet.room = max(2 * n_wanted + LEAF, MOST_RANKED)
        cdef Py_ssize_t size = min(n_queries, LEAF) * packet.room
        cdef double[::1] found_distances = np.empty(size)
        cdef int32_t[::1] found_places = np.empty(size, dtype=np.int32)
        packet.distances, packet.places = &found_distances[0], &found_places[0]
        with nogil:
            while n_done < n_queries:
                i = 1
                while (
                    n_done + i < n_queries
                    and queries[n_done + i] == queries[n_done] + i
                    and queries[n_done + i] % LEAF
                ):
                    i += 1
                packet.leaf, packet.first = queries[n_done] // LEAF, queries[n_done] % LEAF
                packet.stop = packet.first + i
                _search(&self.nodes, &packet, &places[n_done, 0], &distances[n_done, 0])
                n_done += i
        return packet.n_scans

    cdef scratch_for(self, Py_ssize_t n_leaves):
        return np.empty(n_leaves * LEAF * (self.nodes.n_columns + 1))

    cdef void grow_below(self, Py_ssize_t start, Py_ssize_t stop, double* scratch) noexcept nogil:
        if stop - start == 1:
            self.make_leaf(start, scratch)
            return
        self.cut(start, stop, scratch)
        self.grow_below(start, (start + stop) // 2, scratch)
        self.grow_below((start + stop) // 2, stop, scratch)

    cdef void cut(self, Py_ssize_t start, Py_ssize_t stop, double* scratch) noexcept nogil:
        """Put the rows that are lowest in the widest column into the first half of the leaves.
        The halves are equal whatever the ties, so duplicates cannot deepen the tree."""
        cdef Py_ssize_t i, k, n_columns = self.nodes.n_columns, middle = (start + stop) // 2
        cdef Py_ssize_t n = min(stop * LEAF, self.n_rows) - start * LEAF
        cdef double* points = self.nodes.points + start * LEAF * n_columns
        cdef int32_t* order = &self.order[start * LEAF]
        cdef int32_t* sources = <int32_t*>(scratch + n * n_columns)
        cdef Py_ssize_t column = _widest_column(points, n, n_columns)
        self.nodes.cut_columns[middle] = column
        for i in range(n):
            scratch[i], sources[i] = points[i * n_columns + column], i
        select(scratch, sources, n, (middle - start) * LEAF)
        for i in range(n):
            for k in range(n_columns):
                scratch[i * n_columns + k] = points[sources[i] * n_columns + k]
            sources[i] = order[sources[i]]
        memcpy(points, scratch, n * n_columns * sizeof(double))
        memcpy(order, sources, n * sizeof(int32_t))

    cdef void make_leaf(self, Py_ssize_t leaf, double* scratch) noexcept nogil:
        cdef Py_ssize_t i, k, n_columns = self.nodes.n_columns
        cdef double* points = self.nodes.points + leaf * LEAF * n_columns
        cdef double* box = box_of(&self.nodes, leaf, leaf + 1)
        cdef double least, greatest
        memcpy(scratch, points, LEAF * n_columns * sizeof(double))
        for k in range(n_columns):
            for i in range(LEAF):
                points[k * LEAF + i] = scratch[i * n_columns + k]
            least, greatest = INFINITY, -INFINITY
            for i in range(min(LEAF, self.n_rows - leaf * LEAF)):
                least = min(least, points[k * LEAF + i])
                greatest = max(greatest, points[k * LEAF + i])
            box[k], box[n_columns + k] = least, greatest

    cdef const double* bound(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        cdef Py_ssize_t k, n = self.nodes.n_columns
        cdef double* box = box_of(&self.nodes, start, stop)
        if stop - start == 1:
            return box
        cdef const double* left = self.bound(start, (start + stop) // 2)
        cdef const double* right = self.bound((start + stop) // 2, stop)
        for k in range(n):
            box[k], box[n + k] = min(left[k], right[k]), max(left[n + k], right[n + k])
        return box


cdef Py_ssize_t _widest_column(
    const double* points, Py_ssize_t n, Py_ssize_t n_columns
) noexcept nogil:
    """By the mean gap between the rows of a sample, which one stray row cannot sway for long."""
    cdef Py_ssize_t i, k, widest = 0, stride = (n // SAMPLE) * n_columns
    cdef double width, greatest = 0
    for k in range(n_columns):
        width = 0
        for i in range(SAMPLE // 2):
            width += fabs(points[i * stride + k] - points[(i + SAMPLE // 2) * stride + k])
        if width > greatest:
            widest, greatest = k, width
    return widest


cdef vectorised _search(
    const Nodes* nodes, Packet* packet, int32_t* places, double* distances
) noexcept nogil:
    """Depth first, and the nearer child first, so that the limits shrink early."""
    cdef Py_ssize_t[DEEPEST] starts, stops
    cdef double[LEAF] gaps
    cdef Py_ssize_t i, j, start, middle, stop, n_waiting = 1
    cdef uint64_t near  # a bit for each query
    cdef bint is_left_nearer
    for i in range(LEAF):
        packet.limits[i] = INFINITY if packet.first <= i < packet.stop else 0
        packet.n_found[i], gaps[i] = 0, 0
    starts[0], stops[0] = 0, nodes.n_leaves
    while n_waiting:
        n_waiting -= 1
        start, stop = starts[n_waiting], stops[n_waiting]
        if packet.prunes and not start <= packet.leaf < stop:
            _gaps_to_box(nodes, packet.leaf, box_of(nodes, start, stop), gaps)
        else:
            for i in range(LEAF):
                gaps[i] = 0
        near = 0
        for i in range(LEAF):
            near |= <uint64_t>(gaps[i] < packet.limits[i]) << i
        if stop - start == 1:
            while near:
                _scan(nodes, packet, lowest_bit(near), start)
                packet.n_scans += 1
                near &= near - 1
        elif near:
            middle = (start + stop) // 2
            is_left_nearer = _is_left_nearer(nodes, packet, start, stop)
            starts[n_waiting + is_left_nearer], stops[n_waiting + is_left_nearer] = start, middle
            starts[n_waiting + 1 - is_left_nearer] = middle
            stops[n_waiting + 1 - is_left_nearer] = stop
            n_waiting += 2

    for i in range(packet.stop - packet.first):
        _keep_nearest(packet, packet.first + i)
        for j in range(packet.n_wanted):
            places[i * packet.n_wanted + j] = packet.places[i * packet.room + j]
            distances[i * packet.n_wanted + j] = sqrt(packet.distances[i * packet.room + j])


cdef inline bint _is_left_nearer(
    const Nodes* nodes, const Packet* packet, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t middle = (start + stop) // 2, column = nodes.cut_columns[middle]
    if start <= packet.leaf < stop:
        return packet.leaf < middle
    cdef Py_ssize_t own = (packet.leaf * nodes.n_columns + column) * LEAF + packet.first
    return nodes.points[own] < box_of(nodes, middle, stop)[column]


cdef inline void _gaps_to_box(
    const Nodes* nodes, Py_ssize_t leaf, const double* box, double* gaps
) noexcept nogil:
    """The squared distance from each row of a leaf to a box."""
    cdef Py_ssize_t i, k, n_columns = nodes.n_columns
    cdef const double* values
    cdef double least, greatest, period, gap, around
    cdef double[LEAF] sums
    for i in range(LEAF):
        sums[i] = 0
    for k in range(n_columns):
        values = nodes.points + (leaf * n_columns + k) * LEAF
        least, greatest = box[k], box[n_columns + k]
        if nodes.periods:
            period = nodes.periods[k]
            for i in range(LEAF):
                gap = fabs(values[i] - min(max(values[i], least), greatest))
                around = period - max(greatest - values[i], values[i] - least)
                sums[i] += min(gap, around) * min(gap, around)
        else:
            for i in range(LEAF):
                gap = values[i] - min(max(values[i], least), greatest)
                sums[i] += gap * gap
    for i in range(LEAF):
        gaps[i] = sums[i]


cdef inline void _scan(
    const Nodes* nodes, Packet* packet, Py_ssize_t query, Py_ssize_t leaf
) noexcept nogil:
    """Add the rows of a leaf that are within a query's limit to what it has found."""
    cdef Py_ssize_t i, k, n_found = packet.n_found[query]
    cdef uint64_t near = 0  # a bit for each row
    cdef const double* own = nodes.points + packet.leaf * nodes.n_columns * LEAF + query
    cdef const double* values = nodes.points + leaf * nodes.n_columns * LEAF
    cdef double value, period, gap, limit = packet.limits[query]
    cdef double[LEAF] sums
    cdef double[LEAF] squares
    for i in range(LEAF):
        sums[i] = 0
    for k in range(nodes.n_columns):
        value = own[k * LEAF]
        if nodes.periods:
            period = nodes.periods[k]
            for i in range(LEAF):
                gap = fabs(values[k * LEAF + i] - value)
                sums[i] += min(gap, period - gap) * min(gap, period - gap)
        else:
            for i in range(LEAF):
                gap = values[k * LEAF + i] - value
                sums[i] += gap * gap
    for i in range(LEAF):
        near |= <uint64_t>(sums[i] < limit) << i
        squares[i] = sums[i]
    near &= ~(<uint64_t>(leaf == packet.leaf) << query)
    if not near:
        return

    cdef double* distances = packet.distances + (query - packet.first) * packet.room
    cdef int32_t* places = packet.places + (query - packet.first) * packet.room
    while near:
        i = lowest_bit(near)
        distances[n_found], places[n_found] = squares[i], leaf * LEAF + i
        n_found, near = n_found + 1, near & (near - 1)
    packet.n_found[query] = n_found
    if 2 * n_found >= 3 * packet.n_wanted:
        _keep_nearest(packet, query)


cdef inline void _keep_nearest(Packet* packet, Py_ssize_t query) noexcept nogil:
    cdef double* distances = packet.distances + (query - packet.first) * packet.room
    cdef int32_t* places = packet.places + (query - packet.first) * packet.room
    if packet.n_found[query] == packet.n_wanted and packet.limits[query] < INFINITY:
        return  # nothing has been added since the last time
    if packet.n_wanted <= MOST_SORTED:
        sort_few(distances, places, packet.n_found[query])
    else:
        select(distances, places, packet.n_found[query], packet.n_wanted - 1)
    packet.n_found[query] = packet.n_wanted
    packet.limits[query] = distances[packet.n_wanted - 1]
