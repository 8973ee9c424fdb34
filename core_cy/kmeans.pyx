"""One pass of K-Means: each row to its nearest centre."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from core_cy.vectors cimport LANES, STRIP, prefetch, vectorised


def reassign(
    const double[:, ::1] points,
    const double[:, ::1] centres,
    Py_ssize_t start,
    Py_ssize_t stop,
    int32_t[::1] labels,
    double[:, ::1] moved,
):
    """Update the labels of these rows, and return how many changed. The first centre wins a tie.

    Late in a run few rows move, so the sums are not made afresh: `moved` gets their changes.

    points : (n_features, n_rows)
    centres : (n_clusters, n_features)
    labels : (n_rows,); -1 for a row that is in no cluster yet
    moved : (n_clusters, n_features + 1), added to; the last column counts rows
    """
    cdef Py_ssize_t n_features = points.shape[0], n_changed = 0, n, i, k
    cdef double[::1] halves = np.einsum("ck,ck->c", centres, centres) / 2
    cdef double[::1] strip = np.zeros(n_features * STRIP)
    cdef int64_t[STRIP] nearest
    cdef int32_t old, new
    with nogil:
        while start < stop:
            n = min(stop - start, STRIP)
            _nearest(
                &points[0, start],
                points.shape[1],
                n,
                n_features,
                &centres[0, 0],
                &halves[0],
                centres.shape[0],
                &strip[0],
                nearest,
            )
            for i in range(n):
                old, new = labels[start + i], <int32_t>nearest[i]
                if old == new:
                    continue
                labels[start + i] = new
                n_changed += 1
                moved[new, n_features] += 1
                for k in range(n_features):
                    moved[new, k] += strip[k * STRIP + i]
                if old >= 0:
                    moved[old, n_features] -= 1
                    for k in range(n_features):
                        moved[old, k] -= strip[k * STRIP + i]
            start += STRIP
    return n_changed


cdef vectorised _nearest(
    const double* points,
    Py_ssize_t stride,
    Py_ssize_t n_rows,
    Py_ssize_t n_features,
    const double* centres,
    const double* halves,
    Py_ssize_t n_clusters,
    double* strip,
    int64_t* nearest,
) noexcept nogil:
    """A row's own length is the same for every centre, so half of |c|² - x·c ranks them."""
    cdef Py_ssize_t c, k, i
    cdef double[STRIP] scores
    cdef double[STRIP] least
    cdef int64_t[STRIP] best
    cdef double coordinate
    for k in range(n_features):
        for i in range(STRIP // LANES):
            prefetch(points + k * stride + 2 * STRIP + i * LANES)
        for i in range(n_rows):
            strip[k * STRIP + i] = points[k * stride + i]
    for i in range(STRIP):
        least[i], best[i] = INFINITY, 0
    for c in range(n_clusters):
        for i in range(STRIP):
            scores[i] = halves[c]
        for k in range(n_features):
            coordinate = centres[c * n_features + k]
            for i in range(STRIP):
                scores[i] -= coordinate * strip[k * STRIP + i]
        for i in range(STRIP):
            best[i] = c if scores[i] < least[i] else best[i]
            least[i] = min(least[i], scores[i])
    for i in range(STRIP):
        nearest[i] = best[i]
