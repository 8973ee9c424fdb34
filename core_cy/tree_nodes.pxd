"""The nodes of a k-d tree, and the distances to them.

A leaf holds 32 rows, stored column by column, so that a vector measures several at once. All
distances here are squared.
"""

from libc.math cimport fabs
from libc.stdint cimport int32_t, uint64_t

from core_cy.packs cimport PACK, Pack, PackOfBits, all_bits, bits_if_below, broadcast
from core_cy.vectors cimport prefetch


cdef enum:
    LEAF = 32


cdef struct Nodes:
    Py_ssize_t n_leaves, n_columns
    double* points
    double* boxes  # (2 * n_leaves, 2, n_columns): the least and greatest value in each node
    int32_t* cut_columns
    const double* periods  # NULL unless the space wraps around


cdef inline double* box_of(const Nodes* nodes, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Return the bounding box of a node.

    A node covers a range of leaves and is cut in its middle, which no other node shares.
    """
    cdef Py_ssize_t node = nodes.n_leaves + start if stop - start == 1 else (start + stop) // 2
    return nodes.boxes + 2 * nodes.n_columns * node


cdef inline void prefetch_box(const Nodes* nodes, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    prefetch(box_of(nodes, start, stop))
    prefetch(box_of(nodes, start, stop) + 2 * nodes.n_columns - 1)


cdef inline double* points_of(const Nodes* nodes, Py_ssize_t leaf) noexcept nogil:
    return nodes.points + leaf * nodes.n_columns * LEAF


cdef inline void distances_to_box(
    const Nodes* nodes, const double* points, const double* box, double* squares
) noexcept nogil:
    """Write the squared distance from each row of a leaf to a box."""
    cdef Py_ssize_t i, k
    cdef const double* values
    cdef double least, greatest, period, gap, around
    cdef double[LEAF] sums
    for i in range(LEAF):
        sums[i] = 0
    for k in range(nodes.n_columns):
        values, least, greatest = points + k * LEAF, box[k], box[nodes.n_columns + k]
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
        squares[i] = sums[i]


cdef inline void distances_to_row(
    const Nodes* nodes, const double* points, const double* row, double* squares
) noexcept nogil:
    """Write the squared distance from each row of a leaf to `row`.

    `row` lies in a leaf too, so its values are LEAF apart.
    """
    cdef Py_ssize_t i, k
    cdef Pack value, gap
    cdef Pack[LEAF] sums
    for i in range(LEAF // PACK):
        sums[i] = broadcast(0)
    for k in range(nodes.n_columns):
        value = broadcast(row[k * LEAF])
        for i in range(LEAF // PACK):
            gap = (<const Pack*>(points + k * LEAF))[i] - value
            sums[i] += gap * gap
    for i in range(LEAF // PACK):
        (<Pack*>squares)[i] = sums[i]


cdef inline void periodic_distances_to_row(
    const Nodes* nodes, const double* points, const double* row, double* squares
) noexcept nogil:
    """Do as `distances_to_row`, in a space that wraps around."""
    cdef Py_ssize_t i, k
    cdef double period, gap
    for i in range(LEAF):
        squares[i] = 0
    for k in range(nodes.n_columns):
        period = nodes.periods[k]
        for i in range(LEAF):
            gap = fabs(points[k * LEAF + i] - row[k * LEAF])
            squares[i] += min(gap, period - gap) * min(gap, period - gap)


cdef inline uint64_t below_their_limits(const double* squares, const double* limits) noexcept nogil:
    """Return a bit for each row of a leaf, which is set if the row is below its own limit."""
    return _below(<const Pack*>squares, <const Pack*>limits, 1)


cdef inline uint64_t below_the_limit(const double* squares, double limit) noexcept nogil:
    """Return a bit for each row of a leaf, which is set if the row is below `limit`."""
    cdef Pack limits = broadcast(limit)
    return _below(<const Pack*>squares, &limits, 0)


cdef inline uint64_t _below(const Pack* squares, const Pack* limits, int step) noexcept nogil:
    cdef Py_ssize_t i
    cdef PackOfBits bits = bits_if_below(squares[0], limits[0])
    for i in range(1, LEAF // PACK):
        bits |= bits_if_below(squares[i], limits[i * step]) << (i * PACK)
    return all_bits(bits)
