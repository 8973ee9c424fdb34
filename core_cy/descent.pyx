"""Following rows down a tree of grids, as `partition` grows it."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t


def find_leaves(
    const double[:, ::1] values,
    const int64_t[::1] split_of,
    const double[:, :, ::1] cuts,
    const int64_t[::1] first_child,
    Py_ssize_t start,
    Py_ssize_t stop,
    int64_t[::1] leaves,
):
    """Write the leaf that holds each row from `start` to `stop`.

    values : (n_columns, n_rows)
    split_of : (n_nodes,), each node's index into `cuts` and `first_child`; -1 for a leaf
    cuts : (n_splits, n_columns, most_cuts), ascending, padded with infinity
    first_child : (n_splits,), the node of each split's first cell
    leaves : (n_rows,), output
    """
    cdef Py_ssize_t row, node, split, cell, column, interval, k
    with nogil:
        for row in range(start, stop):
            node = 0
            while split_of[node] >= 0:
                split, cell = split_of[node], 0
                for column in range(values.shape[0]):
                    interval = k = 0
                    while k < cuts.shape[2] and cuts[split, column, k] < INFINITY:
                        interval += values[column, row] > cuts[split, column, k]
                        k += 1
                    cell = cell * (k + 1) + interval
                node = first_child[split] + cell
            leaves[row] = node
