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


cdef inline double max_standard_value() noexcept nogil:
    """Return the bound on standardised values, so that no square can drown the others."""
    return 1e6
