from libc.stdint cimport int32_t


cdef class Columns:
    cdef const double** reals
    cdef const int32_t** codes
    cdef const double[::1] centres, scales
    cdef Py_ssize_t n_reals
    cdef bint has_missing
    cdef object kept_alive


cdef inline double max_standard_value() noexcept nogil:
    """Return the bound on standardised values, so that no square can drown the others."""
    return 1e6
