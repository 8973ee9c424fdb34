from libc.stdint cimport int32_t


cdef class BlockScorer:
    cdef double score(self, const int32_t* block) except? 1 nogil
