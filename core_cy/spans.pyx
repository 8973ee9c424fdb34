"""The loops of the space-time permutation scan: the shortest run of events in a zone.

A zone is a set of events, each with a rank in time. The span of a run is the number of ranks from
its first event to its last, both included. Where many times are tied, an event has the number of
its period in place of a rank, and `edges` gives the first rank of each period and then their total.
A span is then of whole periods.

Sixteen lists of ranks are sorted at once, one in each lane of a vector, by Batcher's bitonic
network, whose comparisons do not depend on the values. The lanes are shuffles of one zone for the
null distribution, and different zones for the observed times.
"""

import numpy as np

from libc.stdint cimport INT32_MAX, int32_t, uint8_t

from core_cy.vectors cimport vectorised

cdef enum:
    LANES = 16  # one cache line of ranks

N_LANES = LANES

cdef struct Ranks:
    int32_t[LANES] lanes


def least_spans(
    const int32_t[:, ::1] zones,
    const int32_t[:, ::1] shuffles,
    const int32_t[::1] counts,
    const int32_t[::1] edges=None,
):
    """Return the least span over all the zones, as (n_counts, N_LANES).

    zones : (n_zones, size), the events of each
    shuffles : (n_events, N_LANES), the rank of each event in each shuffle
    counts : (n_counts,), the lengths of the runs, from 1 to size
    edges : (n_periods + 1,), or None
    """
    if shuffles.shape[1] != LANES:
        raise ValueError(f"The shuffles must come {LANES} at a time.")
    _check(counts, zones.shape[1])
    least = np.full((counts.shape[0], LANES), INT32_MAX, dtype=np.int32)
    cdef int32_t[:, ::1] spans = least
    cdef int32_t[:, ::1] scratch = empty_lanes(2 * zones.shape[1])
    cdef const int32_t* bounds = NULL if edges is None else &edges[0]
    cdef Ranks* ranks = <Ranks*>&scratch[0, 0]
    cdef const Ranks* of_events = <const Ranks*>&shuffles[0, 0]
    cdef Py_ssize_t zone, i, size = zones.shape[1]
    with nogil:
        for zone in range(zones.shape[0]):
            for i in range(size):
                ranks[i] = of_events[zones[zone, i]]
            _scan(ranks, size, bounds, &counts[0], counts.shape[0], <Ranks*>&spans[0, 0])
    return least


def spans_by_zone(
    const int32_t[:, ::1] zones,
    const int32_t[::1] ranks,
    const int32_t[::1] counts,
    const int32_t[::1] edges=None,
):
    """Return the least span in each zone, as (n_counts, n_zones). `ranks` is (n_events,)."""
    cdef Py_ssize_t i, lane, pack, n_zones = zones.shape[0], size = zones.shape[1]
    _check(counts, size)
    shape = (n_zones + LANES - 1) // LANES, counts.shape[0], LANES
    least = np.full(shape, INT32_MAX, dtype=np.int32)
    cdef int32_t[:, :, ::1] spans = least
    cdef int32_t[:, ::1] scratch = empty_lanes(2 * size)
    cdef const int32_t* bounds = NULL if edges is None else &edges[0]
    cdef Ranks* packed = <Ranks*>&scratch[0, 0]
    with nogil:
        for pack in range(spans.shape[0]):
            for i in range(size):
                for lane in range(LANES):  # spare lanes repeat the last zone
                    scratch[i, lane] = ranks[zones[min(pack * LANES + lane, n_zones - 1), i]]
            _scan(packed, size, bounds, &counts[0], counts.shape[0], <Ranks*>&spans[pack, 0, 0])
    return np.hstack(least)[:, :n_zones]


def choose_centres(
    const int32_t[::1] candidates, const int32_t[:, ::1] neighbours, uint8_t[::1] is_covered
):
    """Take in turn each candidate that is not covered, and cover it and its neighbours.

    `neighbours` is (n_candidates, n_neighbours), and `is_covered`, (n_events,), is updated.
    Returns the candidates that were taken.
    """
    centres = np.empty(candidates.shape[0], dtype=np.int32)
    cdef int32_t[::1] taken = centres
    cdef Py_ssize_t i, j, n_taken = 0
    with nogil:
        for i in range(candidates.shape[0]):
            if is_covered[candidates[i]]:
                continue
            taken[n_taken] = candidates[i]
            n_taken += 1
            is_covered[candidates[i]] = True
            for j in range(neighbours.shape[1]):
                is_covered[neighbours[i, j]] = True
    return centres[:n_taken]


def empty_lanes(Py_ssize_t n):
    """Allocate (n, N_LANES) ranks, so that no row of them lies across two cache lines."""
    padded = np.empty((n + 1) * LANES, dtype=np.int32)
    return padded[-padded.ctypes.data % 64 // 4 :][: n * LANES].reshape(n, LANES)


cdef _check(const int32_t[::1] counts, Py_ssize_t size):
    for count in counts:
        if not 1 <= count <= size:
            raise ValueError(f"A run must have from 1 to {size} events, not {count}.")


cdef vectorised _scan(
    Ranks* ranks,
    Py_ssize_t size,
    const int32_t* edges,
    const int32_t* counts,
    Py_ssize_t n_counts,
    Ranks* spans,
) noexcept nogil:
    """Sort each lane, and lower each of `spans` to the lane's shortest run of so many events.

    `ranks` has room for twice `size`, as an event of a period has a first rank and a last.
    """
    cdef Py_ssize_t i, j, lane
    cdef Ranks* lasts = ranks
    cdef const Ranks* ends
    cdef Ranks least
    _sort(ranks, size)
    if edges:
        lasts = ranks + size
        for i in range(size):
            for lane in range(LANES):
                lasts[i].lanes[lane] = edges[ranks[i].lanes[lane] + 1] - 1
                ranks[i].lanes[lane] = edges[ranks[i].lanes[lane]]
    for j in range(n_counts):
        ends = lasts + counts[j] - 1
        for lane in range(LANES):
            least.lanes[lane] = spans[j].lanes[lane] - 1
        for i in range(size - counts[j] + 1):
            _lower_to_gap(&least, &ranks[i], &ends[i])
        for lane in range(LANES):
            spans[j].lanes[lane] = least.lanes[lane] + 1


cdef inline void _sort(Ranks* ranks, Py_ssize_t size) noexcept nogil:
    """Merge sorted blocks of 1, 2, 4 and so on. Places beyond `size` count as infinite."""
    cdef Py_ssize_t i, middle, half = 1
    while half < size:
        middle = half
        while middle < size:
            for i in range(min(half, size - middle)):
                _order(&ranks[middle - 1 - i], &ranks[middle + i])
            _sort_bitonic(ranks + middle - half, half, half // 2)
            _sort_bitonic(ranks + middle, min(half, size - middle), half // 2)
            middle += 2 * half
        half *= 2


cdef inline void _sort_bitonic(Ranks* ranks, Py_ssize_t size, Py_ssize_t gap) noexcept nogil:
    """Compare the ranks that lie `gap` apart, then those half as far apart, and so on."""
    cdef Py_ssize_t i, start
    while gap >= 2 and size & (2 * gap - 1) == 0:  # whole blocks take two passes at a time
        start = 0
        while start < size:
            for i in range(start, start + gap // 2):
                _order_four(&ranks[i], gap // 2)
            start += 2 * gap
        gap //= 4
    while gap:
        start = 0
        while start + gap < size:
            for i in range(start, min(start + gap, size - gap)):
                _order(&ranks[i], &ranks[i + gap])
            start += 2 * gap
        gap //= 2


cdef inline void _order_four(Ranks* ranks, Py_ssize_t stride) noexcept nogil:
    """Make two passes of the merge over four ranks, with one load and one store of each."""
    cdef Ranks a = ranks[0], b = ranks[stride], c = ranks[2 * stride], d = ranks[3 * stride]
    _order(&a, &c)
    _order(&b, &d)
    _store_in_order(a, b, &ranks[0], &ranks[stride])
    _store_in_order(c, d, &ranks[2 * stride], &ranks[3 * stride])


cdef inline void _order(Ranks* first, Ranks* second) noexcept nogil:
    _store_in_order(first[0], second[0], first, second)


cdef inline void _store_in_order(Ranks one, Ranks other, Ranks* low, Ranks* high) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        low.lanes[lane] = min(one.lanes[lane], other.lanes[lane])
    for lane in range(LANES):
        high.lanes[lane] = max(one.lanes[lane], other.lanes[lane])


cdef inline void _lower_to_gap(Ranks* least, const Ranks* start, const Ranks* end) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        least.lanes[lane] = min(least.lanes[lane], end.lanes[lane] - start.lanes[lane])
