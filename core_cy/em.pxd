cimport cython
from libc.stdint cimport int8_t, int32_t


cdef class Columns:
    cdef const double** reals
    cdef const int32_t** codes
    cdef const int8_t** sides  # NULL for a real with no censored cell
    cdef const double** limits
    cdef const double* case_weights  # NULL if every row counts once
    cdef const double[::1] centres, scales
    cdef Py_ssize_t n_reals
    cdef bint has_missing, has_censored
    cdef object kept_alive


@cython.final
cdef class Totals:
    cdef readonly object weights, known, means, covariances, counts, observed
    cdef readonly double log_likelihood, entropy
    cdef const int32_t[:, ::1] blocks
    cdef const double[:, ::1] centres
    cdef object buffer
    cdef Py_ssize_t size, n_products
    # Into the buffer, in its order.
    cdef double* weight_sums
    cdef double* known_sums
    cdef double* deviation_sums
    cdef double* square_sums
    cdef double* count_sums
    cdef double* observed_sums  # NULL unless they are gathered

    cdef void clear(self) noexcept nogil
    cdef double lightest(self) noexcept nogil
    cpdef void to_moments(self) noexcept nogil


cdef class Pass:
    cdef reserve(self, Totals totals)
    cdef void prepare(self) noexcept nogil
    cdef void add_rows(self, Py_ssize_t start, Py_ssize_t stop, Totals totals) noexcept nogil


cdef inline double max_standard_value() noexcept nogil:
    """Return the bound on standardised values, so that no square can drown the others."""
    return 1e6
