"""One pass of K-Means: each row to its nearest centre.

Late in a run the centres hardly move, and most rows cannot have changed. So each row remembers by
how much its own centre was the nearest, and is passed over until the centres may have moved by that
much (after Hamerly, 2010). The labels are just those of a full pass.
"""

import numpy as np

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int32_t, int64_t

from core_cy.vectors cimport STRIP, prefetch, vectorised

cdef enum:
    BATCH = 1024  # rows that are sifted at a time


cdef struct Strip:
    double* points  # (n_features, STRIP)
    int64_t[STRIP] nearest
    double[STRIP] margins  # of the nearest centre over the next, less what rounding could hide


def reassign(
    const double[:, ::1] points,
    const double[:, ::1] centres,
    const double[::1] drifts,
    Py_ssize_t start,
    Py_ssize_t stop,
    int32_t[::1] labels,
    double[::1] deadlines,
    double[:, ::1] moved,
):
    """Update the labels of these rows, and return how many changed. The first centre wins a tie.

    Few rows move, so the sums are not made afresh: `moved` gets their changes.

    points : (n_features, n_rows)
    centres : (n_clusters, n_features)
    drifts : (n_clusters,); the most by which each centre can have lost its margin so far
    labels : (n_rows,); -1 for a row that is in no cluster yet
    deadlines : (n_rows,); the drift at which each row must be looked at again; at first 0
    moved : (n_clusters, n_features + 1), added to; the last column counts rows
    """
    cdef Py_ssize_t n_features = points.shape[0], n_changed = 0, n_due, n, i, k, first, row
    cdef double[::1] half_norms = np.einsum("ck,ck->c", centres, centres) / 2
    cdef double[::1] gathered = np.zeros(n_features * STRIP)
    cdef int32_t[BATCH + STRIP] due
    cdef int32_t old, new
    cdef Strip strip
    strip.points = &gathered[0]
    with nogil:
        while start < stop:
            n_due = 0
            for i in range(min(stop - start, BATCH)):
                due[n_due] = i
                n_due += deadlines[start + i] <= drifts[max(labels[start + i], 0)]
            for k in range(n_features):
                for i in range(n_due):
                    prefetch(&points[k, start + due[i]])
            first = 0
            while first < n_due:
                n = min(n_due - first, STRIP)
                for k in range(n_features):
                    for i in range(n):
                        gathered[k * STRIP + i] = points[k, start + due[first + i]]
                _find_nearest(&strip, n_features, &centres[0, 0], &half_norms[0], centres.shape[0])
                for i in range(n):
                    row = start + due[first + i]
                    old, new = labels[row], <int32_t>strip.nearest[i]
                    labels[row], deadlines[row] = new, drifts[new] + strip.margins[i]
                    if old != new:
                        n_changed += 1
                        _add(&strip, i, n_features, 1, &moved[new, 0])
                    if old != new and old >= 0:
                        _add(&strip, i, n_features, -1, &moved[old, 0])
                first += STRIP
            start += BATCH
    return n_changed


cdef inline void _add(
    const Strip* strip, Py_ssize_t i, Py_ssize_t n_features, double sign, double* sums
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(n_features):
        sums[k] += sign * strip.points[k * STRIP + i]
    sums[n_features] += sign


cdef vectorised _find_nearest(
    Strip* strip,
    Py_ssize_t n_features,
    const double* centres,
    const double* half_norms,
    Py_ssize_t n_clusters,
) noexcept nogil:
    """Find each row's nearest centre, and its margin over the next.

    A row's own norm is the same for every centre, so |c|² / 2 - x·c ranks them.
    """
    cdef Py_ssize_t c, k, i
    cdef double[STRIP] scores
    cdef double[STRIP] least
    cdef double[STRIP] next_least
    cdef double[STRIP] squared_norms
    cdef int64_t[STRIP] best
    cdef double coordinate, own, other
    for i in range(STRIP):
        least[i], next_least[i], best[i], squared_norms[i] = INFINITY, INFINITY, 0, 0
    for c in range(n_clusters):
        for i in range(STRIP):
            scores[i] = half_norms[c]
        for k in range(n_features):
            coordinate = centres[c * n_features + k]
            for i in range(STRIP):
                scores[i] -= coordinate * strip.points[k * STRIP + i]
        for i in range(STRIP):
            best[i] = c if scores[i] < least[i] else best[i]
            next_least[i] = min(next_least[i], max(least[i], scores[i]))
            least[i] = min(least[i], scores[i])
    for k in range(n_features):
        for i in range(STRIP):
            squared_norms[i] += strip.points[k * STRIP + i] * strip.points[k * STRIP + i]
    for i in range(STRIP):
        own = sqrt(max(squared_norms[i] * (1 + 1e-11) + 2 * least[i], 0))
        other = sqrt(max(squared_norms[i] * (1 - 1e-11) + 2 * next_least[i], 0))
        strip.nearest[i], strip.margins[i] = best[i], other * (1 - 1e-11) - own
