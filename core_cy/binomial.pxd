from libc.stdint cimport int64_t


cdef double log_mass(int64_t k, int64_t n, double share) noexcept nogil
cdef double log_outer_tail(int64_t k, int64_t n, double share) noexcept nogil


cdef inline double proper_share(double share) noexcept nogil:
    """Clip a probability away from 0 and 1, so that both of its logarithms are finite."""
    return min(max(share, 1e-300), 1 - 1e-16)
