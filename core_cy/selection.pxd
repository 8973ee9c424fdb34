"""Selection and sorting of keys with their tags, with hardly a branch that depends on a key."""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

from core_cy.packs cimport INT_PACK, IntPack, count_if_below


cdef enum:
    MOST_RANKED = 128  # a power of two


cdef inline Py_ssize_t _partition(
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
    cdef uint64_t state = 0  # of a linear congruential generator: repeatable, yet unlike the data
    cdef double[3] drawn
    cdef double pivot
    while stop - start > 1:
        for i in range(3):
            state = state * 6364136223846793005ULL + 1442695040888963407ULL
            drawn[i] = keys[start + ((state >> 32) * <uint64_t>(stop - start) >> 32)]
        pivot = max(min(drawn[0], drawn[1]), min(max(drawn[0], drawn[1]), drawn[2]))
        end = _partition(keys, tags, start, stop, pivot, False)
        if end == start:  # the pivot is the least, and may have many equals
            end = _partition(keys, tags, start, stop, pivot, True)
            if rank < end or end == start:  # nothing moves if the pivot is NaN
                return
        if rank < end:
            stop = end
        else:
            start = end


cdef inline void sort_few(double* keys, int32_t* tags, Py_ssize_t n) noexcept nogil:
    """Sort at most MOST_RANKED keys, none negative, by counting how many lie below each.

    The counting is on 32-bit heads, of which a vector holds twice as many. They are the top bits
    of the keys, and end in their position, so that no two are equal.
    """
    cdef double[MOST_RANKED] old_keys
    cdef int32_t[MOST_RANKED] old_tags, heads, ranks
    cdef Py_ssize_t i, first = 0
    cdef uint64_t bits
    for i in range(n):
        old_keys[i], old_tags[i] = keys[i], tags[i]
        memcpy(&bits, &keys[i], sizeof(double))
        heads[i] = (<int32_t>(bits >> 32) & -MOST_RANKED) | <int32_t>i
    while n - first > 16:
        _rank(heads, n, <const IntPack*>(heads + first), <IntPack*>(ranks + first), 32 // INT_PACK)
        first += 32
    if first < n:
        _rank(heads, n, <const IntPack*>(heads + first), <IntPack*>(ranks + first), 16 // INT_PACK)
    for i in range(n):
        keys[ranks[i]], tags[ranks[i]] = old_keys[i], old_tags[i]
    _sort_by_insertion(keys, tags, n)


cdef inline void _rank(
    const int32_t* keys, Py_ssize_t n, const IntPack* ranked, IntPack* ranks, int n_packs
) noexcept nogil:
    """Rank as many keys as fit in registers. Any past the last get ranks that go unread."""
    cdef Py_ssize_t i, j
    cdef IntPack[32] counts
    for i in range(n_packs):
        counts[i] = ranked[i] & 0
    for j in range(n):
        for i in range(n_packs):
            counts[i] = count_if_below(counts[i], keys[j], ranked[i])
    for i in range(n_packs):
        ranks[i] = counts[i]


cdef inline void _sort_by_insertion(double* keys, int32_t* tags, Py_ssize_t n) noexcept nogil:
    """Sort keys that are nearly in order."""
    cdef Py_ssize_t i, j
    cdef double key
    cdef int32_t tag
    for i in range(1, n):
        if keys[i] < keys[i - 1]:
            key, tag, j = keys[i], tags[i], i
            while j and key < keys[j - 1]:
                keys[j], tags[j] = keys[j - 1], tags[j - 1]
                j -= 1
            keys[j], tags[j] = key, tag
