"""The quadratic steps in merging the rows and columns of a contingency table.

`distances` holds the squared distances between the profiles of one side, of which the first `n` are
in use. Merging two loses their distance over the sum of their inverse masses (Ward's criterion).
"""

from libc.math cimport INFINITY


def cheapest_pair(const double[:, ::1] distances, const double[::1] inverse_masses, Py_ssize_t n):
    """Return the least loss from merging two profiles, and their indices, the lower first.

    distances : (n, n) or larger, of which the lower triangle is read
    inverse_masses : (n,) or longer
    """
    cdef Py_ssize_t a, b, first = 0, second = 1
    cdef double least = INFINITY
    with nogil:
        for b in range(n):
            for a in range(b):
                if distances[b, a] < least * (inverse_masses[a] + inverse_masses[b]):
                    least = distances[b, a] / (inverse_masses[a] + inverse_masses[b])
                    first, second = a, b
    return least, first, second


def cheapest_shared_pair(
    const double[:, ::1] row_distances,
    const double[::1] row_inverse_masses,
    const double[:, ::1] column_distances,
    const double[::1] column_inverse_masses,
    const double[:, :] changes,
    Py_ssize_t n,
):
    """Return what `cheapest_pair` does, for merging a pair as both rows and columns.

    The four cells that the two merges share count once, by their interaction in `changes`.
    """
    cdef Py_ssize_t a, b, first = 0, second = 1
    cdef double least = INFINITY, row_divisor, column_divisor, interaction, loss
    with nogil:
        for b in range(n):
            for a in range(b):
                row_divisor = row_inverse_masses[a] + row_inverse_masses[b]
                column_divisor = column_inverse_masses[a] + column_inverse_masses[b]
                if (
                    row_distances[b, a] >= least * row_divisor
                    or column_distances[b, a] >= least * column_divisor
                ):
                    continue  # the loss is at least that of either side
                interaction = changes[a, a] - changes[a, b] - changes[b, a] + changes[b, b]
                loss = row_distances[b, a] / row_divisor + column_distances[b, a] / column_divisor
                loss -= interaction * interaction / row_divisor / column_divisor
                if loss < least:
                    least, first, second = loss, a, b
    return least, first, second


def reduce_distances(double[:, ::1] distances, const double[::1] gap, double weight):
    """Subtract from each distance, in place, what it loses by a merge on the other side.

    gap : (n,), the difference between the two profiles that were merged
    """
    cdef Py_ssize_t a, b, n = gap.shape[0]
    cdef double own
    with nogil:
        for a in range(n):
            own = gap[a]
            for b in range(n):
                distances[a, b] -= weight * (own - gap[b]) * (own - gap[b])
