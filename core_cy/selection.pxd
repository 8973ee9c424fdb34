"""Picking the smallest keys, with their tags, with no branch that depends on a key."""

from libc.stdint cimport int32_t, int64_t, uint64_t


cdef enum:
    MOST_RANKED = 96


cdef inline Py_ssize_t _move_forward(
    double* keys, int32_t* tags, Py_ssize_t start, Py_ssize_t stop, double pivot, bint or_equal
) noexcept nogil:
    """Put the keys below the pivot first, and return where they end."""
    cdef Py_ssize_t i, end = start
    cdef double key
    cdef int32_t tag
    for i in range(start, stop):
        key, tag = keys[i], tags[i]
        keys[i], tags[i] = keys[end], tags[end]
        keys[end], tags[end] = key, tag
        end += key <= pivot if or_equal else key < pivot
    return end


cdef inline void select(double* keys, int32_t* tags, Py_ssize_t n, Py_ssize_t rank) noexcept nogil:
    """Quickselect: no key before `rank` is greater than the one there, and none after is less."""
    cdef Py_ssize_t i, end, start = 0, stop = n
    cdef uint64_t dice = 0  # thrown the same way each time, and so never in step with the data
    cdef double[3] drawn
    cdef double pivot
    while stop - start > 1:
        for i in range(3):
            dice = dice * 6364136223846793005ULL + 1442695040888963407ULL
            drawn[i] = keys[start + ((dice >> 32) * <uint64_t>(stop - start) >> 32)]
        pivot = max(min(drawn[0], drawn[1]), min(max(drawn[0], drawn[1]), drawn[2]))
        end = _move_forward(keys, tags, start, stop, pivot, False)
        if end == start:  # the pivot is the least, and may have many equals
            end = _move_forward(keys, tags, start, stop, pivot, True)
            if rank < end:
                return
        if rank < end:
            stop = end
        else:
            start = end


cdef inline void sort_few(double* keys, int32_t* tags, Py_ssize_t n) noexcept nogil:
    """For at most MOST_RANKED keys: count how many lie below each, many keys at a time."""
    cdef double[MOST_RANKED] old_keys
    cdef int32_t[MOST_RANKED] old_tags
    cdef int32_t[MOST_RANKED] n_tied
    cdef int64_t[16] ranks
    cdef Py_ssize_t i, j, place, first = 0
    for i in range(MOST_RANKED):
        n_tied[i] = 0
    for i in range(n):
        old_keys[i], old_tags[i] = keys[i], tags[i]
    for i in range(n, (n + 15) // 16 * 16):
        old_keys[i] = 0
    while first < n:
        for i in range(16):
            ranks[i] = 0
        for j in range(n):
            for i in range(16):
                ranks[i] += old_keys[j] < old_keys[first + i]
        for i in range(min(16, n - first)):
            place = ranks[i] + n_tied[ranks[i]]
            n_tied[ranks[i]] += 1
            keys[place], tags[place] = old_keys[first + i], old_tags[first + i]
        first += 16
