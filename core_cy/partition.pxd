from libc.stdint cimport int32_t, int64_t

cdef enum:
    _MAX_COLUMNS = 5
    _MAX_INTERVALS = 10

ctypedef struct Node:
    Py_ssize_t start
    Py_ssize_t stop
    const double* lower
    const double* upper

ctypedef struct Grid:
    Py_ssize_t n_cells
    int n_intervals[_MAX_COLUMNS]
    # Interval i is (edges[i], edges[i + 1]] and holds the ranks from ranks[i] to ranks[i + 1].
    double edges[_MAX_COLUMNS][_MAX_INTERVALS + 1]
    Py_ssize_t ranks[_MAX_COLUMNS][_MAX_INTERVALS + 1]


cdef class SortedRows:
    cdef const double[:, ::1] values
    cdef int32_t[:, ::1] order  # order[column, rank] is a position
    cdef int32_t[::1] row_at  # the row at each position
    cdef int32_t[::1] cell_at  # the cell of each position, in the grid last laid over its node
    cdef int32_t[::1] moved_to
    cdef int32_t[::1] spare
    cdef int n_columns

    cdef double value(self, Py_ssize_t column, Py_ssize_t rank) noexcept nogil
    cdef Py_ssize_t first_above(
        self, int column, Py_ssize_t low, Py_ssize_t high, double limit, bint or_equal
    ) noexcept nogil
    cdef Py_ssize_t ties_start(self, Node* node, int column, Py_ssize_t rank) noexcept nogil
    cdef Py_ssize_t ties_stop(self, Node* node, int column, Py_ssize_t rank) noexcept nogil
    cdef int equal_count_ranks(
        self, Node* node, int column, int size, Py_ssize_t* ranks
    ) noexcept nogil
    cdef void equal_count_grid(self, Node* node, int size, Grid* grid) noexcept nogil
    cdef void grid_from_cuts(self, Node* node, const double* cuts, Grid* grid) noexcept nogil
    cdef void cell_box(
        self, Grid* grid, Py_ssize_t cell, double* lower, double* upper
    ) noexcept nogil
    cdef void count_cells(self, Node* node, Grid* grid, int64_t* counts) noexcept nogil
    cdef void regroup(self, Node* node, Grid* grid, int64_t* start, int64_t* stop) noexcept nogil
