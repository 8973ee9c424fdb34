"""The nearest neighbours among a thousand rows or so, from their inner products.

For so few rows, comparing them all is quicker than a tree, and by far in many columns.
"""

import numpy as np

from libc.math cimport INFINITY, nextafter
from libc.stdint cimport int32_t, uint64_t

from core_cy.packs cimport PACK, Pack, broadcast
from core_cy.selection cimport select
from core_cy.tree_nodes cimport LEAF, below_the_limit
from core_cy.vectors cimport lowest_bit, vectorised

cdef enum:
    # So many rows are compared with so many queries at once, with their sums in registers.
    N_ROWS = 8
    N_QUERIES = 4


def sum_neighbours(const double[:, ::1] rows, Py_ssize_t count):
    """Return the sum of each row's `count` nearest others, and how often each is among them.

    The rows should be about centred, as inner products lose the digits that they share.

    rows : (n_rows, n_columns), as are the sums; there are more than `count`
    """
    cdef Py_ssize_t i, j, row, n_rows = rows.shape[0], n_columns = rows.shape[1]
    cdef Py_ssize_t length = (n_rows + LEAF - 1) // LEAF * LEAF
    padded = np.zeros((length, n_columns))
    padded[:n_rows] = rows
    cdef double[:, ::1] queries = -2 * padded
    cdef double[:, :, ::1] blocks = padded.reshape(-1, N_ROWS, n_columns).swapaxes(1, 2).copy()
    cdef double[::1] norms = np.einsum("ik,ik->i", padded, padded)
    norms[n_rows:] = INFINITY
    cdef double[:, ::1] squares = np.empty((N_QUERIES, length))
    cdef double[::1] keys = np.empty(length)
    cdef int32_t[::1] nearest = np.empty(length, dtype=np.int32)
    cdef double[:, ::1] sums = np.zeros((n_rows, n_columns))
    cdef double[::1] n_times = np.zeros(n_rows)
    with nogil:
        for row in range(n_rows):
            i = row % N_QUERIES
            if i == 0:
                _compare(
                    &queries[row, 0], &blocks[0, 0, 0], &norms[0], length, n_columns, &squares[0, 0]
                )
            squares[i, row] = INFINITY
            _find_least(&squares[i, 0], length, count, &keys[0], &nearest[0])
            _add_rows(&rows[0, 0], n_columns, &nearest[0], count, &sums[row, 0])
            for j in range(count):
                n_times[nearest[j]] += 1
    return np.asarray(sums), np.asarray(n_times)


cdef vectorised _compare(
    const double* queries,
    const double* blocks,
    const double* norms,
    Py_ssize_t n_rows,
    Py_ssize_t n_columns,
    double* squares,
) noexcept nogil:
    """Write the squared distance from each query to each row, less the query's own squared norm.

    queries : (N_QUERIES, n_columns), times -2
    blocks : (n_rows / N_ROWS, n_columns, N_ROWS)
    squares : (N_QUERIES, n_rows)
    """
    cdef Py_ssize_t block, k, query, i
    cdef const Pack* values = <const Pack*>blocks
    cdef Pack value
    cdef Pack[N_QUERIES][N_ROWS] sums
    for block in range(n_rows // N_ROWS):
        for query in range(N_QUERIES):
            for i in range(N_ROWS // PACK):
                sums[query][i] = (<const Pack*>(norms + block * N_ROWS))[i]
        for k in range(n_columns):
            for query in range(N_QUERIES):
                value = broadcast(queries[query * n_columns + k])
                for i in range(N_ROWS // PACK):
                    sums[query][i] += value * values[i]
            values += N_ROWS // PACK
        for query in range(N_QUERIES):
            for i in range(N_ROWS // PACK):
                (<Pack*>(squares + query * n_rows + block * N_ROWS))[i] = sums[query][i]


cdef vectorised _find_least(
    const double* values, Py_ssize_t n, Py_ssize_t count, double* keys, int32_t* places
) noexcept nogil:
    """Put the places of the `count` least of n values first. `keys` is room for n more."""
    cdef double limit = _limit_for(values, n, count, keys, places)
    cdef Py_ssize_t leaf, place, n_found = 0
    cdef uint64_t below
    for leaf in range(n // LEAF):
        below = below_the_limit(values + leaf * LEAF, limit)
        while below:
            place = leaf * LEAF + lowest_bit(below)
            below &= below - 1
            keys[n_found] = values[place]
            places[n_found] = place
            n_found += 1
    if n_found > count:
        select(keys, places, n_found, count - 1)


cdef inline double _limit_for(
    const double* values, Py_ssize_t n, Py_ssize_t count, double* minima, int32_t* tags
) noexcept nogil:
    """Return a limit with `count` values below it, and seldom many more.

    The values are dealt to groups, and it lies just above the minima of `count` of those.
    """
    cdef Py_ssize_t i, start, n_groups = (2 * count + LEAF - 1) // LEAF * LEAF
    if 2 * n_groups > n:
        return INFINITY
    for i in range(n_groups):
        minima[i] = values[i]
    start = n_groups
    while start < n:
        for i in range(min(n_groups, n - start)):
            minima[i] = min(minima[i], values[start + i])
        start += n_groups
    select(minima, tags, n_groups, count - 1)
    return nextafter(minima[count - 1], INFINITY)


cdef vectorised _add_rows(
    const double* rows, Py_ssize_t n_columns, const int32_t* chosen, Py_ssize_t n, double* total
) noexcept nogil:
    cdef Py_ssize_t j, k
    for j in range(n):
        for k in range(n_columns):
            total[k] += rows[chosen[j] * n_columns + k]
