"""The quadratic steps in merging the rows and columns of a crosstab.

`distances` holds the squared distances between the profiles of one side, of which the first `n`
are in use. A lightness is one over a mass, so merging two loses their distance over the sum of
their lightnesses.
"""

from libc.math cimport INFINITY


def cheapest_pair(const double[:, ::1] distances, const double[::1] lightness, Py_ssize_t n):
    """The least loss, and its pair with the lower first."""
    cdef Py_ssize_t a, b, first = 0, second = 1
    cdef double least = INFINITY
    with nogil:
        for b in range(n):
            for a in range(b):
                if distances[b, a] < least * (lightness[a] + lightness[b]):
                    least, first, second = distances[b, a] / (lightness[a] + lightness[b]), a, b
    return least, first, second


def cheapest_shared_pair(
    const double[:, ::1] row_distances,
    const double[::1] row_lightness,
    const double[:, ::1] column_distances,
    const double[::1] column_lightness,
    const double[:, :] changes,
    Py_ssize_t n,
):
    """The same for merging a pair on both sides, where the cells that they share count once."""
    cdef Py_ssize_t a, b, first = 0, second = 1
    cdef double least = INFINITY, down, across, twist, loss
    with nogil:
        for b in range(n):
            for a in range(b):
                down = row_lightness[a] + row_lightness[b]
                across = column_lightness[a] + column_lightness[b]
                if row_distances[b, a] >= least * down or column_distances[b, a] >= least * across:
                    continue  # the loss is at least that of either side
                twist = changes[a, a] - changes[a, b] - changes[b, a] + changes[b, b]
                loss = row_distances[b, a] / down + column_distances[b, a] / across
                loss -= twist * twist / down / across
                if loss < least:
                    least, first, second = loss, a, b
    return least, first, second


def draw_nearer(double[:, ::1] distances, const double[::1] gap, double weight):
    """Take from each distance what the other side has just lost of it by a merge.

    gap : (n,), the difference between the two profiles that were merged
    """
    cdef Py_ssize_t a, b, n = gap.shape[0]
    cdef double own
    with nogil:
        for a in range(n):
            own = gap[a]
            for b in range(n):
                distances[a, b] -= weight * (own - gap[b]) * (own - gap[b])
