"""Binned kernel regression, on an even grid of points from `low` to `high`.

It takes time linear in the rows.
"""

import numpy as np

from libc.math cimport ceil, exp
from libc.string cimport memcpy, memset
from scipy.linalg.cython_blas cimport dgemm

from core_cy.vectors cimport vectorised

cdef enum:
    BAND = 16  # points of the grid that one matrix product smooths
    KERNEL_RADIUS = 6  # bandwidths, beyond which a row has no weight

cdef double LEAST_WEIGHT = 1e-6  # of the weight of one row; with less, no row is in reach


cdef struct Grid:
    double* points  # (n_steps + 1, width)
    Py_ssize_t n_steps, width
    double low, high


cdef class BinnedRows:
    """Rows that are shared onto a grid by linear binning, for Nadaraya-Watson regression.

    `n_steps` is a power of two. The rows can be smoothed on that grid, or on any coarser one whose
    steps are a power of two, with a Gaussian kernel. Call `add` for all of the rows first.
    """

    cdef Py_ssize_t n_steps, width
    cdef Py_ssize_t n_steps_summed  # of the coarsest grid that has its sums
    cdef double low, high
    cdef double[:, ::1] sums  # every grid, from coarse to fine; the last column counts rows

    def __cinit__(self, Py_ssize_t n_steps, Py_ssize_t n_columns, double low, double high):
        self.n_steps = self.n_steps_summed = n_steps
        self.width = n_columns + 1
        self.low = low
        self.high = high
        self.sums = np.zeros((_start_of_grid(2 * n_steps), self.width))

    def add(self, const double[::1] scores, const double[:, ::1] rows):
        """Share each of (n_rows, n_columns) rows between the two points nearest to its score."""
        cdef Grid finest = self.grid(self.n_steps)
        with nogil:
            _bin_linearly(&scores[0], &rows[0, 0], rows.shape[0], &finest)

    def averages(self, double bandwidth, Py_ssize_t n_steps):
        """Return the local averages at the points of a grid, (n_steps + 1, n_columns).

        They are NaN where no row is in reach.
        """
        cdef double[:, ::1] smoothed = np.empty((n_steps + 1, self.width))
        cdef double[::1] band = np.empty(BAND * (2 * self.radius(bandwidth, n_steps) + BAND))
        with nogil:
            self.convolve(bandwidth, n_steps, &band[0], &smoothed[0, 0])
        sums = np.asarray(smoothed)
        weights = sums[:, self.width - 1 :]
        return sums[:, : self.width - 1] / np.where(weights > LEAST_WEIGHT, weights, np.nan)

    def leave_one_out_errors(
        self,
        const double[::1] scores,
        const double[:, ::1] rows,
        const double[::1] copies,
        const double[::1] axis,
        const double[::1] bandwidths,
        const Py_ssize_t[::1] grid_sizes,
    ):
        """Return each bandwidth's sum of squared errors, in predicting some rows from the others.

        A row's copies are left out with it, and count in the sum. Only the error at right angles to
        the unit vector `axis` counts. A row with no other in reach keeps its prediction from the
        bandwidth before, or is predicted by zero.

        rows : (n_rows, n_columns), which are among those that were added
        grid_sizes : the number of steps to use with each bandwidth
        """
        cdef Py_ssize_t i, j, most_steps = 1, widest = 0
        for j in range(bandwidths.shape[0]):
            most_steps = max(most_steps, grid_sizes[j])
            widest = max(widest, self.radius(bandwidths[j], grid_sizes[j]))
        cdef double[:, ::1] points = np.empty((most_steps + 1, self.width))
        cdef double[::1] band = np.empty(BAND * (2 * widest + BAND))
        cdef double[::1] squares = np.full(rows.shape[0], -1.0)
        cdef double[::1] totals = np.zeros(bandwidths.shape[0])
        cdef Grid smoothed = Grid(&points[0, 0], 0, self.width, self.low, self.high)
        with nogil:
            for j in range(bandwidths.shape[0]):
                smoothed.n_steps = grid_sizes[j]
                self.convolve(bandwidths[j], grid_sizes[j], &band[0], smoothed.points)
                _predict_from_others(
                    &smoothed,
                    _gaussian(1 / self.in_steps(bandwidths[j], grid_sizes[j])),
                    &scores[0],
                    &rows[0, 0],
                    &copies[0],
                    rows.shape[0],
                    &axis[0],
                    &squares[0],
                )
                for i in range(rows.shape[0]):
                    totals[j] += copies[i] * squares[i]
        return np.asarray(totals)

    cdef Grid grid(self, Py_ssize_t n_steps) noexcept nogil:
        return Grid(
            &self.sums[_start_of_grid(n_steps), 0], n_steps, self.width, self.low, self.high
        )

    cdef double in_steps(self, double bandwidth, Py_ssize_t n_steps) noexcept nogil:
        return bandwidth / (self.high - self.low) * n_steps

    cdef Py_ssize_t radius(self, double bandwidth, Py_ssize_t n_steps) noexcept nogil:
        return <Py_ssize_t>min(ceil(KERNEL_RADIUS * self.in_steps(bandwidth, n_steps)), n_steps)

    cdef void convolve(
        self, double bandwidth, Py_ssize_t n_steps, double* band, double* smoothed
    ) noexcept nogil:
        cdef Grid fine, coarse, sums = self.grid(n_steps)
        while self.n_steps_summed > n_steps:
            fine = self.grid(self.n_steps_summed)
            self.n_steps_summed //= 2
            coarse = self.grid(self.n_steps_summed)
            _coarsen(&fine, &coarse)
        cdef Py_ssize_t radius = self.radius(bandwidth, n_steps)
        _fill_band(self.in_steps(bandwidth, n_steps), radius, band)
        _multiply_by_band(&sums, band, radius, smoothed)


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
    cdef Grid grid = Grid(<double*>&curve[0, 0], curve.shape[0] - 1, curve.shape[1], low, high)
    cdef Py_ssize_t i, k
    cdef const double* below
    cdef double share
    with nogil:
        for i in range(scores.shape[0]):
            below = _locate(scores[i], &grid, &share)
            for k in range(grid.width):
                values[i, k] = (1 - share) * below[k] + share * below[grid.width + k]


def subtract_component(
    const double[::1] scores,
    const double[::1] axis,
    const double[:, ::1] curve,
    double low,
    double high,
    double[:, ::1] rows,
):
    """From each row, subtract its score times the axis, and the curve at that score.

    curve : (n_points, n_columns), as for `interpolate`
    rows : (n_rows, n_columns), changed in place
    """
    cdef Grid grid = Grid(<double*>&curve[0, 0], curve.shape[0] - 1, curve.shape[1], low, high)
    if rows.shape[0]:
        with nogil:
            _subtract(&scores[0], &axis[0], &grid, &rows[0, 0], rows.shape[0])


cdef inline Py_ssize_t _start_of_grid(Py_ssize_t n_steps) noexcept nogil:
    """Return the number of points in all the coarser grids, of 1, 2, 4 and so on steps."""
    cdef Py_ssize_t start = 0
    while n_steps > 1:
        n_steps //= 2
        start += n_steps + 1
    return start


cdef inline double _gaussian(double z) noexcept nogil:
    return exp(-z * z / 2)


cdef inline double* _locate(double score, const Grid* grid, double* share) noexcept nogil:
    """Return the point at or below a score, and write the share that goes to the next point."""
    cdef double along = (score - grid.low) / (grid.high - grid.low)
    cdef double place = grid.n_steps * (min(along, 1.0) if along > 0 else 0.0)  # NaN too
    cdef Py_ssize_t below = min(<Py_ssize_t>place, grid.n_steps - 1)
    share[0] = place - below
    return grid.points + below * grid.width


cdef vectorised _bin_linearly(
    const double* scores, const double* rows, Py_ssize_t n_rows, const Grid* sums
) noexcept nogil:
    cdef Py_ssize_t i, k, n_columns = sums.width - 1
    cdef double* below
    cdef double share
    for i in range(n_rows):
        below = _locate(scores[i], sums, &share)
        for k in range(n_columns):
            below[k] += (1 - share) * rows[i * n_columns + k]
        for k in range(n_columns):
            below[sums.width + k] += share * rows[i * n_columns + k]
        below[n_columns] += 1 - share
        below[sums.width + n_columns] += share


cdef vectorised _coarsen(const Grid* fine, const Grid* coarse) noexcept nogil:
    """Share every other point between its two neighbours, as if the rows were binned again."""
    cdef Py_ssize_t point, k, width = fine.width
    cdef const double* between
    cdef double* below
    memcpy(coarse.points, fine.points, width * sizeof(double))
    for point in range(coarse.n_steps):
        between = fine.points + (2 * point + 1) * width
        below = coarse.points + point * width
        for k in range(width):
            below[k] += between[k] / 2
        for k in range(width):
            below[width + k] = between[width + k] + between[k] / 2


cdef void _fill_band(double bandwidth, Py_ssize_t radius, double* band) noexcept nogil:
    """Write the weights that BAND points give to those in reach, (BAND, 2 * radius + BAND)."""
    cdef Py_ssize_t point, step, length = 2 * radius + BAND
    memset(band, 0, BAND * length * sizeof(double))
    for step in range(radius + 1):
        band[radius - step] = band[radius + step] = _gaussian(step / bandwidth)
    for point in range(1, BAND):
        memcpy(band + point * length + point, band, (2 * radius + 1) * sizeof(double))


cdef void _multiply_by_band(
    const Grid* sums, double* band, Py_ssize_t radius, double* smoothed
) noexcept nogil:
    """Convolve by matrix products. A Fourier transform would fill empty points with noise."""
    cdef Py_ssize_t first, stop, start = 0, n_points = sums.n_steps + 1
    cdef int n_targets, n_sources, width = sums.width, length = 2 * radius + BAND
    cdef double one = 1, zero = 0
    while start < n_points:
        n_targets = min(<Py_ssize_t>BAND, n_points - start)
        first = max(start - radius, 0)
        stop = min(start + n_targets + radius, n_points)
        while first < stop and sums.points[(first + 1) * width - 1] == 0:  # it holds no row
            first += 1
        n_sources = stop - first
        if n_sources:
            # BLAS takes these row-major matrices for their transposes.
            dgemm(
                "N", "N", &width, &n_targets, &n_sources,
                &one, sums.points + first * width, &width,
                band + first - (start - radius), &length,
                &zero, smoothed + start * width, &width,
            )
        else:
            memset(smoothed + start * width, 0, n_targets * width * sizeof(double))
        start += BAND


cdef vectorised _predict_from_others(
    const Grid* smoothed,
    double weight_at_a_step,
    const double* scores,
    const double* rows,
    const double* copies,
    Py_ssize_t n_rows,
    const double* axis,
    double* squares,
) noexcept nogil:
    """Update each row's squared error across the axis, which is negative until it is known."""
    cdef Py_ssize_t i, k, n_columns = smoothed.width - 1
    cdef const double* below
    cdef const double* above
    cdef double share, own, others, inverse, error, square, along
    for i in range(n_rows):
        below = _locate(scores[i], smoothed, &share)
        above = below + smoothed.width
        # A row was shared between two points, and is read back from the same two.
        own = copies[i] * (1 - 2 * share * (1 - share) * (1 - weight_at_a_step))
        others = (1 - share) * below[n_columns] + share * above[n_columns] - own
        if others <= LEAST_WEIGHT and squares[i] >= 0:
            continue
        inverse = 1 / others if others > LEAST_WEIGHT else 0
        square = along = 0
        for k in range(n_columns):
            error = (1 + own * inverse) * rows[i * n_columns + k] - inverse * (
                (1 - share) * below[k] + share * above[k]
            )
            square += error * error
            along += error * axis[k]
        squares[i] = max(square - along * along, 0.0)


cdef vectorised _subtract(
    const double* scores, const double* axis, const Grid* curve, double* rows, Py_ssize_t n_rows
) noexcept nogil:
    cdef Py_ssize_t i, k, width = curve.width
    cdef const double* below
    cdef double score, share
    for i in range(n_rows):
        score = scores[i]
        below = _locate(score, curve, &share)
        for k in range(width):
            rows[i * width + k] -= (
                (1 - share) * below[k] + share * below[width + k] + score * axis[k]
            )
