from libc.stdint cimport int32_t


cdef class Columns:
    cdef const double** reals
    cdef const int32_t** codes
    cdef const double[::1] centres, scales
    cdef Py_ssize_t n_reals
    cdef bint has_gaps
    cdef object kept_alive


cdef inline double farthest() noexcept nogil:
    """A wilder value counts as this many standard units, so its square cannot drown the others."""
    return 1e6
