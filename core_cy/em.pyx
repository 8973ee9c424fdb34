"""The input of a pass of EM, and the moments of its sums. The pass is in `em_pass.pyx`."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int8_t, int32_t

from core_cy.vectors cimport LANES

MAX_STANDARD_VALUE = max_standard_value()
CLASSES_PER_VECTOR = LANES


cdef class Columns:
    """Columns of equal length, which a pass reads without copying.

    A real is standardised as (value - centre) / scale, and is missing if it is not finite.

    `limits` has a pair of arrays for each real with censored cells, by its index: the sides, which
    are -1 below a limit, 1 above one and otherwise 0, and the limits, in the units of the values.

    `case_weights` is (n_rows,): how many times each row counts in the sums of a pass.
    """

    def __cinit__(
        self, reals, centres, scales, codes, bint has_missing, limits=None, case_weights=None
    ):
        cdef const double[::1] values
        cdef const int32_t[::1] levels
        cdef const int8_t[::1] sides
        self.sides = <const int8_t**>PyMem_Malloc(len(reals) * sizeof(void*))
        self.limits = <const double**>PyMem_Malloc(len(reals) * sizeof(void*))
        self.reals = <const double**>PyMem_Malloc(len(reals) * sizeof(void*))
        self.codes = <const int32_t**>PyMem_Malloc(len(codes) * sizeof(void*))
        if not self.reals or not self.codes or not self.sides or not self.limits:
            raise MemoryError
        for k, values in enumerate(reals):
            self.reals[k] = &values[0]
            self.sides[k] = NULL
        limits = dict(limits or {})
        for k, (sides, values) in limits.items():
            self.sides[k], self.limits[k] = &sides[0], &values[0]
        for k, levels in enumerate(codes):
            self.codes[k] = &levels[0]
        if case_weights is not None:
            values = case_weights
            self.case_weights = &values[0]
        self.centres, self.scales, self.n_reals = centres, scales, len(reals)
        self.has_censored = bool(limits)
        self.has_missing = has_missing or self.has_censored
        self.kept_alive = tuple(reals), tuple(codes), limits, case_weights

    def __dealloc__(self):
        PyMem_Free(self.reals)
        PyMem_Free(self.codes)
        PyMem_Free(self.sides)
        PyMem_Free(self.limits)


def sums_to_moments(
    const int32_t[:, ::1] blocks,
    const double[:, ::1] means,
    const double[:, ::1] known,
    double[:, ::1] deviations,
    double[:, :, ::1] squares,
):
    """Turn the sums that `EMPass.accumulate` took about `means` into moments, in place.

    `deviations` becomes the new means and `squares` the covariances, which are 0 between `blocks`.
    The shapes are as in `accumulate`.
    """
    cdef Py_ssize_t c, j, k, n_reals = means.shape[1], width = squares.shape[2]
    for c in range(means.shape[0]):
        for j in range(n_reals):
            deviations[c, j] /= known[c, j] + 1e-300
        for j in range(n_reals):
            for k in range(width):
                squares[c, j, k] /= known[c, j] + 1e-300
                squares[c, j, k] -= deviations[c, j] * deviations[c, k if width > 1 else j]
                if width > 1 and blocks[c, j] != blocks[c, k]:
                    squares[c, j, k] = 0
        for j in range(n_reals):
            deviations[c, j] += means[c, j]
