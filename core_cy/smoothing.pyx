"""Binned kernel smoothing, on an even grid of points from `low` to `high`.

It takes time linear in the rows.
"""

from libc.stdlib cimport labs


def bin_linearly(
    const double[::1] scores,
    const double[:, ::1] rows,
    double low,
    double high,
    double[:, ::1] sums,
):
    """Do linear binning: share each row between the two points nearest to its score.

    rows : (n_rows, n_columns)
    sums : (n_points, n_columns + 1), added to; the last column counts rows
    """
    cdef Py_ssize_t n_columns = rows.shape[1], i, k, below
    cdef double above_share
    with nogil:
        for i in range(rows.shape[0]):
            below = _locate(scores[i], low, high, sums.shape[0], &above_share)
            for k in range(n_columns):
                sums[below, k] += (1 - above_share) * rows[i, k]
                sums[below + 1, k] += above_share * rows[i, k]
            sums[below, n_columns] += 1 - above_share
            sums[below + 1, n_columns] += above_share


def convolve(const double[:, ::1] sums, const double[::1] weights, double[:, ::1] blurred):
    """Convolve: add each point's sums to the points around it, times the kernel's weights.

    Empty points cost nothing. A Fourier transform would fill them with rounding error.

    sums, blurred : (n_points, n_columns + 1); `blurred` is added to
    weights : (reach + 1,), by the number of steps away
    """
    cdef Py_ssize_t n_points = sums.shape[0], width = sums.shape[1], reach = weights.shape[0] - 1
    cdef Py_ssize_t source, target, k
    cdef double weight
    with nogil:
        for source in range(n_points):
            if sums[source, width - 1] == 0:
                continue
            for target in range(max(source - reach, 0), min(source + reach + 1, n_points)):
                weight = weights[labs(target - source)]
                for k in range(width):
                    blurred[target, k] += weight * sums[source, k]


def interpolate(
    const double[::1] scores,
    const double[:, ::1] curve,
    double low,
    double high,
    double[:, ::1] values,
):
    """Interpolate the curve linearly at each score, holding it level beyond its ends.

    curve : (n_points, n_columns)
    values : (n_rows, n_columns), written
    """
    cdef Py_ssize_t i, k, below
    cdef double above_share
    with nogil:
        for i in range(scores.shape[0]):
            below = _locate(scores[i], low, high, curve.shape[0], &above_share)
            for k in range(curve.shape[1]):
                values[i, k] = (
                    (1 - above_share) * curve[below, k] + above_share * curve[below + 1, k]
                )


cdef inline Py_ssize_t _locate(
    double score, double low, double high, Py_ssize_t n_points, double* above_share
) noexcept nogil:
    cdef double share = (score - low) / (high - low)
    cdef double place = (n_points - 1) * (min(share, 1.0) if share > 0 else 0.0)  # NaN too
    cdef Py_ssize_t below = min(<Py_ssize_t>place, n_points - 2)
    above_share[0] = place - below
    return below
