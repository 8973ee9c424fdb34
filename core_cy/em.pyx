"""The input and the output of a pass of EM. The pass is in `em_pass.pyx`."""

import numpy as np

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t
from libc.string cimport memset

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


@cython.final
cdef class Totals:
    """The sufficient statistics of each class, as sums that a pass adds to, and then as moments.

    blocks : (n_classes, n_reals). Covariant reals get a product only within a block, and each has
        here the first real of its own. So zeros ask for every product.
    centres : (n_classes, n_reals), the means of the mixture, about which the sums are taken
    n_products : for each real: `n_reals` if they are covariant, or else 1
    counts_shape : that of the mixture's `log_probabilities`
    gathers_observed : whether the known cells are also summed on their own

    `weights` is (n_classes,). `known`, the weight behind each real, and `means` are shaped as
    `centres`, and `covariances` is (n_classes, n_reals, n_products). Those of covariant reals count
    missing cells as filled in. `observed` is None, or the `known`, `means` and variances of the
    known cells alone, among which a censored cell counts with its expected moments. `entropy` is
    that of all that is unknown about the rows: their classes, their censored cells, and the missing
    cells of covariant reals. In all of these, a row counts as often as its case weight says.
    """

    def __cinit__(
        self, blocks, centres, Py_ssize_t n_products, counts_shape, bint gathers_observed
    ):
        self.blocks = blocks
        self.centres = centres
        self.n_products = n_products
        cdef Py_ssize_t n = self.centres.shape[0], n_reals = self.centres.shape[1]
        cdef Py_ssize_t n_means = n * n_reals, n_counts = counts_shape[0] * counts_shape[1]
        cdef Py_ssize_t squares = n + 2 * n_means, counts = squares + n_means * n_products
        cdef Py_ssize_t observed = counts + n_counts
        self.size = observed + 3 * n_means * gathers_observed
        buffer = self.buffer = np.zeros(self.size)
        self.weights = buffer[:n]
        self.known, self.means = buffer[n:squares].reshape(2, n, n_reals)
        self.covariances = buffer[squares:counts].reshape(n, n_reals, n_products)
        self.counts = buffer[counts:observed].reshape(counts_shape)
        cdef double[::1] numbers = buffer
        self.weight_sums = &numbers[0]
        self.known_sums = self.weight_sums + n
        self.deviation_sums = self.known_sums + n_means
        self.square_sums = self.weight_sums + squares
        self.count_sums = self.weight_sums + counts
        if gathers_observed:
            self.observed = buffer[observed:].reshape(3, n, n_reals)
            self.observed_sums = self.weight_sums + observed

    def add(self, Totals other):
        """Add the sums of other rows under the same mixture."""
        self.buffer += other.buffer
        self.log_likelihood += other.log_likelihood
        self.entropy += other.entropy

    cpdef void to_moments(self) noexcept nogil:
        """Turn the sums into means and covariances, in place. Between blocks the latter are 0."""
        cdef Py_ssize_t c, j, k, n_reals = self.centres.shape[1], width = self.n_products
        cdef Py_ssize_t n_means = self.centres.shape[0] * n_reals
        cdef double* known
        cdef double* squares
        for c in range(self.centres.shape[0] if n_reals else 0):
            squares = self.square_sums + c * n_reals * width
            known = self.known_sums + c * n_reals
            _to_moments(&self.centres[c, 0], known, known + n_means, squares, n_reals, width)
            for j in range(n_reals if width > 1 else 0):
                for k in range(n_reals):
                    if self.blocks[c, j] != self.blocks[c, k]:
                        squares[j * n_reals + k] = 0
            if self.observed_sums:
                known = self.observed_sums + c * n_reals
                squares = known + 2 * n_means
                _to_moments(&self.centres[c, 0], known, known + n_means, squares, n_reals, 1)

    cdef void clear(self) noexcept nogil:
        memset(self.weight_sums, 0, self.size * sizeof(double))
        self.log_likelihood = self.entropy = 0

    cdef double lightest(self) noexcept nogil:
        cdef Py_ssize_t c
        cdef double weight = INFINITY
        for c in range(self.centres.shape[0]):
            weight = min(weight, self.weight_sums[c])
        return weight


cdef void _to_moments(
    const double* centres,
    const double* known,
    double* deviations,
    double* squares,
    Py_ssize_t n_reals,
    Py_ssize_t width,
) noexcept nogil:
    """Turn one class's sums about `centres` into its means and its covariances."""
    cdef Py_ssize_t j, k
    for j in range(n_reals):
        deviations[j] /= known[j] + 1e-300
    for j in range(n_reals):
        for k in range(width):
            squares[j * width + k] /= known[j] + 1e-300
            squares[j * width + k] -= deviations[j] * deviations[k if width > 1 else j]
    for j in range(n_reals):
        deviations[j] += centres[j]


cdef class Pass:
    """What `em_cycles` asks of an E step, which is compiled for more than one size of pack."""

    cdef reserve(self, Totals totals):
        """Allocate what it takes to add to totals of this shape."""

    cdef void prepare(self) noexcept nogil:
        """Read the parameters of the mixture again."""

    cdef void add_rows(self, Py_ssize_t start, Py_ssize_t stop, Totals totals) noexcept nogil:
        """Add these rows to the totals."""
