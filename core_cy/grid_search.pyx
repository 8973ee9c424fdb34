"""Choosing how finely to cut a node. partition.pyx explains nodes, grids and cells."""

import numpy as np

from libc.math cimport log, sqrt
from libc.stdint cimport int32_t, int64_t

from core_cy.binomial cimport log_mass, log_outer_tail, proper_share
from core_cy.partition cimport _MAX_COLUMNS, _MAX_INTERVALS, Grid, Node, SortedRows

cdef enum:
    ROWS_PER_CELL = 5  # a grid finer than two intervals a column must average this many


cdef class GridSearch:
    """Picks, for each node, the grid with the largest share of significant cells (eq. 15).

    Subclasses say which cells are significant. An instance holds scratch space for one thread.
    """

    cdef SortedRows rows
    cdef int64_t[::1] counts

    def __init__(self, SortedRows rows):
        self.rows = rows
        finest = min((<int>_MAX_INTERVALS) ** rows.n_columns, rows.values.shape[1] // ROWS_PER_CELL)
        self.counts = np.empty(max(finest, 2 ** rows.n_columns), dtype=np.int64)

    def best_cuts(
        self,
        const int64_t[::1] start,
        const int64_t[::1] stop,
        const double[:, ::1] lower,
        const double[:, ::1] upper,
    ):
        """Return cuts as `SortedRows.divide` takes them, (n_nodes, n_columns, MAX_CUTS).

        A node gets none if no grid has a significant cell.

        start, stop : (n_nodes,), each node's range of positions
        lower, upper : (n_nodes, n_columns), each node's box
        """
        cdef double[:, :, ::1] cuts = np.full(
            (start.shape[0], self.rows.n_columns, _MAX_INTERVALS - 1), np.inf
        )
        cdef Py_ssize_t i
        cdef Node node
        with nogil:
            for i in range(start.shape[0]):
                node = Node(start[i], stop[i], &lower[i, 0], &upper[i, 0])
                self.search(&node, &cuts[i, 0, 0])
        return np.asarray(cuts)

    cdef void search(self, Node* node, double* cuts) noexcept nogil:
        cdef Grid grids[_MAX_INTERVALS + 1]
        cdef int size, column, i, best_size = 0, largest_size = 2
        cdef Py_ssize_t n_tests = 0
        cdef double score, best_score = 0

        while (
            largest_size < _MAX_INTERVALS
            and ROWS_PER_CELL * self.n_cells_at_most(largest_size + 1) <= node.stop - node.start
        ):
            largest_size += 1
        for size in range(2, largest_size + 1):
            self.rows.equal_count_grid(node, size, &grids[size])
            n_tests += grids[size].n_cells

        # The paper takes the score to have one maximum, but it often has several.
        for size in range(2, largest_size + 1):
            if grids[size].n_cells / self.n_cells_at_most(size) <= best_score:
                continue  # could not win even if every cell were significant
            self.rows.count_cells(node, &grids[size], &self.counts[0])
            score = self.count_significant(node, &grids[size], n_tests) / self.n_cells_at_most(size)
            if score > best_score:
                best_size, best_score = size, score

        if best_size:
            for column in range(self.rows.n_columns):
                for i in range(1, grids[best_size].n_intervals[column]):
                    cuts[i - 1] = grids[best_size].edges[column][i]
                cuts += _MAX_INTERVALS - 1

    cdef inline double n_cells_at_most(self, int size) noexcept nogil:
        return (<double>size) ** self.rows.n_columns

    cdef inline double volume_share(self, Node* node, Grid* grid, Py_ssize_t cell) noexcept nogil:
        cdef double lower[_MAX_COLUMNS]
        cdef double upper[_MAX_COLUMNS]
        cdef double share = 1
        cdef Py_ssize_t column
        self.rows.cell_box(grid, cell, lower, upper)
        for column in range(self.rows.n_columns):
            share *= width_share(node, column, upper[column] - lower[column])
        return share

    cdef Py_ssize_t count_significant(
        self, Node* node, Grid* grid, Py_ssize_t n_tests
    ) noexcept nogil:
        return 0


cdef class ExactTailSearch(GridSearch):
    """Tests each cell's count against its share of the node's volume, by both binomial tails.

    A node may spend its rows' share of `significance`, split evenly over every test made in it
    (Bonferroni).
    """

    cdef double significance_per_row

    def __init__(self, SortedRows rows, double significance):
        super().__init__(rows)
        self.significance_per_row = significance / rows.values.shape[1]

    cdef Py_ssize_t count_significant(
        self, Node* node, Grid* grid, Py_ssize_t n_tests
    ) noexcept nogil:
        cdef int64_t n_rows = node.stop - node.start
        cdef double log_level = log(self.significance_per_row * n_rows / (2 * n_tests))
        cdef double share
        cdef Py_ssize_t cell, n_significant = 0
        for cell in range(grid.n_cells):
            share = proper_share(self.volume_share(node, grid, cell))
            # A tail is no smaller than its first term, which settles most cells.
            if log_mass(self.counts[cell], n_rows, share) <= log_level:
                n_significant += log_outer_tail(self.counts[cell], n_rows, share) <= log_level
        return n_significant


cdef class ResidualSearch(GridSearch):
    """Tests cells as the paper does, by adjusted residuals (eq. 12) once shrunk onto their rows."""

    cdef double critical_residual
    cdef double[::1] shares
    cdef Py_ssize_t[:, ::1] end_ranks

    def __init__(self, SortedRows rows, double critical_residual):
        super().__init__(rows)
        self.critical_residual = critical_residual
        self.shares = np.empty(self.counts.shape[0])
        self.end_ranks = np.zeros((self.counts.shape[0], 2), dtype=np.intp)

    cdef Py_ssize_t count_significant(
        self, Node* node, Grid* grid, Py_ssize_t n_tests
    ) noexcept nogil:
        cdef double n_rows = node.stop - node.start, virtual, expected
        cdef Py_ssize_t cell, n_significant = 0
        self.measure_refined_cells(node, grid)
        for cell in range(grid.n_cells):
            virtual = n_rows * self.shares[cell]
            expected = (self.counts[cell] + virtual) / 2
            n_significant += 0 < expected < n_rows and (
                abs(self.counts[cell] - expected)
                >= self.critical_residual * sqrt(expected / 2 * (1 - expected / n_rows))
            )
        return n_significant

    cdef void measure_refined_cells(self, Node* node, Grid* grid) noexcept nogil:
        cdef const int32_t* cell_at = &self.rows.cell_at[0]
        cdef Py_ssize_t cell, column, rank
        for cell in range(grid.n_cells):
            self.shares[cell] = 1
        for column in range(self.rows.n_columns):
            # The last write wins, so a pass each way leaves each cell's lowest and highest rank.
            for rank in range(node.stop - 1, node.start - 1, -1):
                self.end_ranks[cell_at[self.rows.order[column, rank]], 0] = rank
            for rank in range(node.start, node.stop):
                self.end_ranks[cell_at[self.rows.order[column, rank]], 1] = rank
            for cell in range(grid.n_cells):
                self.shares[cell] *= width_share(
                    node,
                    column,
                    self.rows.value(column, self.end_ranks[cell, 1])
                    - self.rows.value(column, self.end_ranks[cell, 0]),
                )
        for cell in range(grid.n_cells):
            if self.counts[cell] == 0:  # it has no rows to shrink onto
                self.shares[cell] = self.volume_share(node, grid, cell)


cdef inline double width_share(Node* node, Py_ssize_t column, double width) noexcept nogil:
    cdef double whole = node.upper[column] - node.lower[column]
    return width / whole if whole > 0 else 1
