cdef class Estimator:
    cdef void estimate(self) noexcept nogil
