"""Recursive partitioning of a box of rows into grids of cells (Chau and Wong, section 3).

A *node* is a box and the rows inside it. Cutting each of its columns into intervals of about
equal count gives a *grid*, whose *cells* are the next nodes. Cells are numbered with the last
column varying fastest.

Every column is sorted once. A node owns a range of positions, and dividing it keeps each of its
cells sorted, so a quantile is always a look-up. Nodes with disjoint ranges can be worked on by
different threads.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

MAX_COLUMNS = _MAX_COLUMNS
MAX_CUTS = _MAX_INTERVALS - 1


@cython.final
cdef class SortedRows:
    """The rows of a table, grouped by node and sorted within each.

    values : (n_columns, n_rows), finite
    order : (n_columns, n_rows), the argsort of each column; taken over and rearranged
    """

    def __init__(self, const double[:, ::1] values, int32_t[:, ::1] order):
        if not 1 <= values.shape[0] <= _MAX_COLUMNS:
            raise ValueError(f"expected 1 to {MAX_COLUMNS} columns")
        self.values, self.order, self.n_columns = values, order, values.shape[0]
        self.row_at = np.arange(values.shape[1], dtype=np.int32)
        self.cell_at, self.moved_to, self.spare = np.empty((3, values.shape[1]), dtype=np.int32)

    @property
    def rows(self):
        """The row at each position. A node's rows are rows[start:stop], in table order."""
        return np.asarray(self.row_at)

    def extents(self, const int64_t[::1] start, const int64_t[::1] stop):
        """Return the least and the greatest values in undivided nodes, each (n_nodes, n_columns).

        These are the paper's refined boundaries. They are NaN for an empty node.
        """
        cdef double[:, :, ::1] found = np.full((2, start.shape[0], self.n_columns), np.nan)
        cdef Py_ssize_t i, column
        with nogil:
            for i in range(start.shape[0]):
                if stop[i] > start[i]:
                    for column in range(self.n_columns):
                        found[0, i, column] = self.value(column, start[i])
                        found[1, i, column] = self.value(column, stop[i] - 1)
        return np.asarray(found[0]), np.asarray(found[1])

    def divide(
        self,
        const int64_t[::1] start,
        const int64_t[::1] stop,
        const double[:, ::1] lower,
        const double[:, ::1] upper,
        const double[:, :, ::1] cuts,
    ):
        """Regroup each node's rows by cell, and return the cells' start, stop, lower and upper.

        cuts : (n_nodes, n_columns, MAX_CUTS), ascending, padded with infinity
        """
        n_cells = (np.isfinite(cuts).sum(axis=2) + 1).prod(axis=1).sum()
        cdef int64_t[:, ::1] ranges = np.empty((2, n_cells), dtype=np.int64)
        cdef double[:, :, ::1] boxes = np.empty((2, n_cells, self.n_columns))
        cdef Py_ssize_t i, cell, first = 0
        cdef Node node
        cdef Grid grid
        with nogil:
            for i in range(start.shape[0]):
                node = Node(start[i], stop[i], &lower[i, 0], &upper[i, 0])
                self.grid_from_cuts(&node, &cuts[i, 0, 0], &grid)
                self.regroup(&node, &grid, &ranges[0, first], &ranges[1, first])
                for cell in range(grid.n_cells):
                    self.cell_box(
                        &grid, cell, &boxes[0, first + cell, 0], &boxes[1, first + cell, 0]
                    )
                first += grid.n_cells
        return (*np.asarray(ranges), *np.asarray(boxes))

    cdef double value(self, Py_ssize_t column, Py_ssize_t rank) noexcept nogil:
        return self.values[column, self.row_at[self.order[column, rank]]]

    cdef Py_ssize_t first_above(
        self, int column, Py_ssize_t low, Py_ssize_t high, double limit, bint or_equal
    ) noexcept nogil:
        """Return the first rank whose value is above `limit`, by binary search."""
        cdef Py_ssize_t middle
        cdef double found
        while low < high:
            middle = (low + high) // 2
            found = self.value(column, middle)
            if found > limit or (or_equal and found == limit):
                high = middle
            else:
                low = middle + 1
        return low

    cdef Py_ssize_t ties_start(self, Node* node, int column, Py_ssize_t rank) noexcept nogil:
        cdef double tied = self.value(column, rank)
        if rank == node.start or self.value(column, rank - 1) < tied:
            return rank
        return self.first_above(column, node.start, rank, tied, True)

    cdef Py_ssize_t ties_stop(self, Node* node, int column, Py_ssize_t rank) noexcept nogil:
        cdef double tied = self.value(column, rank)
        if rank + 1 == node.stop or self.value(column, rank + 1) > tied:
            return rank + 1
        return self.first_above(column, rank, node.stop, tied, False)

    cdef int equal_count_ranks(
        self, Node* node, int column, int size, Py_ssize_t* ranks
    ) noexcept nogil:
        """Maximum-entropy cuts: split a column into up to `size` intervals, never inside a tie.

        Writes the rank at which each interval starts, then node.stop; returns how many there are.
        """
        cdef int64_t n_rows = node.stop - node.start, target
        cdef Py_ssize_t below, above, nearest, rank
        cdef int k, n_intervals = 0

        ranks[0] = node.start
        while n_intervals < size:
            ranks[n_intervals + 1] = self.ties_stop(node, column, ranks[n_intervals])
            n_intervals += 1
            if ranks[n_intervals] == node.stop:
                return n_intervals  # so few distinct values that each has its own interval

        n_intervals = 1
        for k in range(1, size):
            target = size * node.start + k * n_rows  # times `size`, to stay in whole numbers
            rank = target // size
            below = self.ties_start(node, column, rank)
            above = self.ties_stop(node, column, rank)
            if below == node.start:
                nearest = above
            elif above == node.stop or target - size * below <= size * above - target:
                nearest = below
            else:
                nearest = above
            if nearest > ranks[n_intervals - 1]:
                ranks[n_intervals] = nearest
                n_intervals += 1
        ranks[n_intervals] = node.stop
        return n_intervals

    cdef void equal_count_grid(self, Node* node, int size, Grid* grid) noexcept nogil:
        cdef int column, i, n_intervals
        cdef double before, after, middle
        grid.n_cells = 1
        for column in range(self.n_columns):
            n_intervals = self.equal_count_ranks(node, column, size, grid.ranks[column])
            grid.n_intervals[column] = n_intervals
            grid.n_cells *= n_intervals
            grid.edges[column][0] = node.lower[column]
            grid.edges[column][n_intervals] = node.upper[column]
            for i in range(1, n_intervals):
                before = self.value(column, grid.ranks[column][i] - 1)
                after = self.value(column, grid.ranks[column][i])
                middle = before / 2 + after / 2
                # Neighbouring doubles have nothing between them.
                grid.edges[column][i] = middle if before <= middle < after else before

    cdef void grid_from_cuts(self, Node* node, const double* cuts, Grid* grid) noexcept nogil:
        cdef int column, i
        grid.n_cells = 1
        for column in range(self.n_columns):
            grid.edges[column][0], grid.ranks[column][0] = node.lower[column], node.start
            i = 1
            while i < _MAX_INTERVALS and cuts[i - 1] < INFINITY:
                grid.edges[column][i] = cuts[i - 1]
                grid.ranks[column][i] = self.first_above(
                    column, node.start, node.stop, cuts[i - 1], False
                )
                i += 1
            grid.edges[column][i], grid.ranks[column][i] = node.upper[column], node.stop
            grid.n_intervals[column] = i
            grid.n_cells *= i
            cuts += _MAX_INTERVALS - 1

    cdef void cell_box(
        self, Grid* grid, Py_ssize_t cell, double* lower, double* upper
    ) noexcept nogil:
        cdef int column, i
        for column in range(self.n_columns - 1, -1, -1):
            i = <int>cell % grid.n_intervals[column]
            cell = <int>cell // grid.n_intervals[column]
            lower[column], upper[column] = grid.edges[column][i], grid.edges[column][i + 1]

    cdef void count_cells(self, Node* node, Grid* grid, int64_t* counts) noexcept nogil:
        """Note the cell of each of the node's rows in `cell_at`, and count the rows of each."""
        cdef int32_t* cell_at = &self.cell_at[0]
        cdef const int32_t* order
        cdef int column, i, stride = 1
        cdef Py_ssize_t at

        for at in range(node.start, node.stop):
            cell_at[at] = 0
        for column in range(self.n_columns - 1, -1, -1):
            order = &self.order[column, 0]
            for i in range(1, grid.n_intervals[column]):
                for at in range(grid.ranks[column][i], grid.ranks[column][i + 1]):
                    cell_at[order[at]] += i * stride
            stride *= grid.n_intervals[column]

        for at in range(grid.n_cells):
            counts[at] = 0
        for at in range(node.start, node.stop):
            counts[cell_at[at]] += 1

    cdef void regroup(self, Node* node, Grid* grid, int64_t* start, int64_t* stop) noexcept nogil:
        """Sort the node's rows, and every column's order, by cell (a stable counting sort)."""
        cdef const int32_t* cell_at = &self.cell_at[0]
        cdef int32_t* moved_to = &self.moved_to[0]
        cdef int32_t* spare = &self.spare[0]
        cdef int32_t* order
        cdef Py_ssize_t at, cell, column, next_free = node.start

        self.count_cells(node, grid, stop)
        for cell in range(grid.n_cells):
            start[cell] = next_free
            next_free += stop[cell]

        # In each pass below, stop[cell] advances from the cell's start as the cell fills.
        copy_range(start, stop, 0, grid.n_cells)
        for at in range(node.start, node.stop):
            cell = cell_at[at]
            moved_to[at] = <int32_t>stop[cell]
            spare[stop[cell]] = self.row_at[at]
            stop[cell] += 1
        copy_range(spare, &self.row_at[0], node.start, node.stop)

        for column in range(self.n_columns):
            order = &self.order[column, 0]
            copy_range(start, stop, 0, grid.n_cells)
            for at in range(node.start, node.stop):
                cell = cell_at[order[at]]
                spare[stop[cell]] = moved_to[order[at]]
                stop[cell] += 1
            copy_range(spare, order, node.start, node.stop)


ctypedef fused index:
    int32_t
    int64_t


cdef inline void copy_range(
    index* source, index* target, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(start, stop):
        target[at] = source[at]
