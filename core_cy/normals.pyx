"""Marginal likelihoods and estimates for real attributes (AutoClass, sections 4.2 and 4.5).

All are densities: the recording steps of the cells add one constant, which the caller adds.
"""

import numpy as np

from libc.math cimport INFINITY, M_PI, erf, exp, hypot, lgamma, log, sqrt
from libc.stdint cimport int32_t
from scipy.linalg.cython_lapack cimport dpotrf, dsyev, dtrtri

from core_cy.agglomeration cimport BlockScorer
from core_cy.estimators cimport Estimator


cdef enum:
    N_NODES = 48
    N_STRENGTHS = 7

_QUADRATURE = np.polynomial.legendre.leggauss(N_NODES)
cdef double[N_NODES] NODES = _QUADRATURE[0]
cdef double[N_NODES] NODE_WEIGHTS = _QUADRATURE[1]

# The prior on a covariance is diagonal: the variances of the known cells, times a strength. We
# average over these strengths.
cdef double[N_STRENGTHS] STRENGTHS = [4.0**power for power in range(-4, 3)]
cdef double[N_STRENGTHS] LOG_STRENGTHS = np.log(STRENGTHS)

# A lighter class says nothing about covariance.
cdef double _LEAST_COVARIANT_WEIGHT = 3
LEAST_COVARIANT_WEIGHT = _LEAST_COVARIANT_WEIGHT

# A lighter class is deleted, and a real with less weight behind it takes the overall spread.
cdef double _LEAST_WEIGHT = 0.5
LEAST_WEIGHT = _LEAST_WEIGHT

# A larger block may be scored as a few factors. Its covariances alone are so many that classes
# which slice a common trend would be the cheaper account of them.
cdef int _LARGEST_WITHOUT_FACTORS = 40
LARGEST_WITHOUT_FACTORS = _LARGEST_WITHOUT_FACTORS
cdef double _ROWS_PER_FACTOR = 10  # with fewer, factors would fit a small class exactly


cpdef double single_marginal(
    double weight, double mean, double variance, double low, double high, double floor
) noexcept nogil:
    """Return the log marginal likelihood of one normal attribute in one class.

    The prior on the mean is uniform from `low` to `high`. That on the deviation is log-uniform from
    `floor` to that range.

    The paper's closed form integrates past these bounds, and so rewards lone and tied values
    without limit. Here the mean is integrated exactly, and the log deviation by quadrature.
    """
    if weight < 1e-9:
        return 0
    cdef double bottom = log(floor), top = max(log(high - low), bottom + 1)
    cdef double peak = min(max(0.5 * log(max(variance, floor * floor)), bottom), top)
    cdef double reach = 6 / sqrt(weight)
    cdef double start = max(peak - reach, bottom), stop = top
    if weight > 1:
        stop = min(peak + max(reach, 25 / (weight - 1)), top)
    cdef double fall = weight * (1 - variance / (floor * floor)) - 1
    if fall > 0:  # the floor cuts the peak off, and what is left drops at least this fast
        stop = min(stop, bottom + 25 / fall)

    cdef double[N_NODES] logs
    cdef double log_deviation, spread, inside
    cdef Py_ssize_t i
    mean = min(max(mean, low), high)
    for i in range(N_NODES):
        log_deviation = start + (stop - start) * (NODES[i] + 1) / 2
        spread = exp(log_deviation) * sqrt(2 / weight)
        inside = (erf((high - mean) / spread) + erf((mean - low) / spread)) / 2
        logs[i] = (
            log(NODE_WEIGHTS[i] * inside * spread * sqrt(M_PI))
            - weight * (log_deviation + 0.5 * log(2 * M_PI))
            - variance / (spread * spread)
        )
    return _logsumexp(logs, N_NODES) + log((stop - start) / 2 / (top - bottom) / (high - low))


def independent_marginal(
    const double[:, ::1] known,
    const double[:, ::1] means,
    const double[:, ::1] variances,
    const double[:, ::1] floors,
    const double[::1] lows,
    const double[::1] highs,
):
    """Return the sum of `single_marginal` over the classes and the reals.

    `lows` and `highs` are (n_reals,), and the other arrays are (n_classes, n_reals).
    """
    cdef Py_ssize_t c, k
    cdef double result = 0
    with nogil:
        for c in range(known.shape[0]):
            for k in range(known.shape[1]):
                result += single_marginal(
                    known[c, k], means[c, k], variances[c, k], lows[k], highs[k], floors[c, k]
                )
    return result


cdef class GaussianBlocks(BlockScorer):
    """Scores and fits multivariate normal blocks of reals, from the moments of the classes.

    A block may be shared by several classes, which then pool their moments. Blocks come packed in
    one array, each as a `BlockScorer` takes it. An instance serves one thread.

    weights : (n_classes,)
    means : (n_classes, n_reals)
    covariances : (n_classes, n_reals, n_reals), of which the lower triangles are read
    lows, highs : (n_reals,), the range of each real
    log_steps, step_slopes : (n_reals,). The recording step near a mean is
        exp(log_step + step_slope * mean), and no class may be narrower in any direction.
    observed : the weights, means and variances of the known cells alone, each (n_classes, n_reals)
        and in standard units; or None if no cell is missing.
    step_starts : (n_reals,), or None. Below its start, a mean has the step of that start.
    has_factors : whether a large block is scored as a few factors, if that is better

    The moments of a class include what the last estimate expects of its missing cells. A prior
    taken from those would feed on that estimate, and multiply it in every cycle of EM by up to
    (weight + strength) / (weight + size - 1). So the prior rests on the known cells alone.
    """

    cdef const double[::1] weights, lows, highs, log_steps, step_slopes, step_starts
    cdef const double[:, ::1] means, observed_weights, observed_means, observed_variances
    cdef bint has_missing, has_step_starts, has_factors
    cdef const double[:, :, ::1] covariances
    cdef double[::1] scratch
    cdef public Py_ssize_t n_scored, n_entries_scored  # of blocks, and in their covariances

    # The current block. Its matrices are (size, size), and only their lower triangles are kept:
    # LAPACK, reading by columns, calls those the upper.
    cdef int size, n_classes
    cdef const int32_t* classes
    cdef const int32_t* reals
    cdef double weight
    cdef double* mean
    cdef double* known_weights
    cdef double* known_means
    cdef double* known_variances
    cdef double* floors
    cdef double* eigenvalues
    cdef double* covariance
    cdef double* matrix
    cdef double* widenings  # a row for each direction in which the floors added variance
    cdef double* work

    def __cinit__(
        self,
        weights,
        means,
        covariances,
        lows,
        highs,
        log_steps,
        step_slopes,
        observed=None,
        step_starts=None,
        has_factors=False,
    ):
        self.has_factors = has_factors
        self.weights, self.means, self.covariances = weights, means, covariances
        self.lows, self.highs = lows, highs
        self.log_steps, self.step_slopes = log_steps, step_slopes
        self.step_starts = step_starts
        self.has_step_starts = step_starts is not None
        self.has_missing = observed is not None
        if self.has_missing:
            self.observed_weights, self.observed_means, self.observed_variances = observed
        cdef Py_ssize_t n = self.means.shape[1]
        self.scratch = np.empty(3 * n * n + 9 * n + 1)
        self.mean = &self.scratch[0]
        self.floors, self.eigenvalues = self.mean + n, self.mean + 2 * n
        self.work, self.covariance = self.mean + 3 * n, self.mean + 6 * n
        self.matrix, self.widenings = self.covariance + n * n, self.covariance + 2 * n * n
        self.known_weights = self.widenings + n * n
        self.known_means = self.known_weights + n
        self.known_variances = self.known_means + n

    def marginals(self, const int32_t[::1] packed, double[::1] scores):
        """Write the log marginal likelihood of each packed block into `scores`, (n_blocks,)."""
        cdef const int32_t* block = &packed[0]
        cdef Py_ssize_t b
        with nogil:
            for b in range(scores.shape[0]):
                block = self.pool(block)
                scores[b] = self.marginal()

    def shared_marginals(self, tuple classes, list blocks):
        """Return the log marginal likelihoods of blocks that are all shared by `classes`."""
        cdef Py_ssize_t size = sum(map(len, blocks)) + len(blocks) * (len(classes) + 2), i = 0
        packed = np.empty(size, dtype=np.int32)
        cdef int32_t[::1] numbers = packed
        for block in blocks:
            for group in (classes, block):
                numbers[i], i = len(group), i + 1
                for number in group:
                    numbers[i], i = number, i + 1
        scores = np.empty(len(blocks))
        self.marginals(packed, scores)
        return scores.tolist()

    cdef double score(self, const int32_t* block) except? 1 nogil:
        self.pool(block)
        return self.marginal()

    cdef const int32_t* pool(self, const int32_t* block) noexcept nogil:
        """Make a block the current one, pool its classes' moments, and return the next block."""
        self.n_classes, self.classes = block[0], block + 1
        self.size, self.reals = block[self.n_classes + 1], block + self.n_classes + 2
        cdef Py_ssize_t i, c, j, k, n = self.size
        cdef double entry
        self.weight = 1e-300
        for i in range(self.n_classes):
            self.weight += self.weights[self.classes[i]]
        for j in range(n):
            entry = 0
            for i in range(self.n_classes):
                entry += self.weights[self.classes[i]] * self.means[self.classes[i], self.reals[j]]
            self.mean[j] = entry / self.weight
            for k in range(j + 1):
                entry = 0
                for i in range(self.n_classes):
                    c = self.classes[i]
                    entry += self.weights[c] * (
                        self.covariances[c, self.reals[j], self.reals[k]]
                        + (self.means[c, self.reals[j]] - self.mean[j])
                        * (self.means[c, self.reals[k]] - self.mean[k])
                    )
                self.covariance[j * n + k] = entry / self.weight
            if self.has_missing:
                self.pool_known_cells(j)
            else:
                self.known_weights[j] = self.weight
                self.known_means[j] = self.mean[j]
                self.known_variances[j] = self.covariance[j * n + j]
            k = self.reals[j]
            entry = self.known_means[j]
            if self.has_step_starts:
                entry = max(entry, self.step_starts[k])
            self.floors[j] = exp(self.log_steps[k] + self.step_slopes[k] * entry)
        return self.reals + n

    cdef void pool_known_cells(self, Py_ssize_t j) noexcept nogil:
        """Find the moments of the known cells of the block's real `j`.

        If they weigh too little to show a spread, the overall distribution, which has mean 0 and
        variance 1, stands in for as many of the missing cells as it takes.
        """
        cdef Py_ssize_t i, c, real = self.reals[j]
        cdef double known = 0
        cdef double total = 0
        for i in range(self.n_classes):
            c = self.classes[i]
            known += self.observed_weights[c, real]
            total += self.observed_weights[c, real] * self.observed_means[c, real]
        cdef double weight = max(known, min(self.weight, _LEAST_COVARIANT_WEIGHT), _LEAST_WEIGHT)
        cdef double mean = total / weight
        cdef double scatter = (weight - known) * (1 + mean**2)
        for i in range(self.n_classes):
            c = self.classes[i]
            scatter += self.observed_weights[c, real] * (
                self.observed_variances[c, real] + (self.observed_means[c, real] - mean) ** 2
            )
        self.known_weights[j] = weight
        self.known_means[j] = mean
        self.known_variances[j] = scatter / weight

    cdef double marginal(self) noexcept nogil:
        """Return the current block's log marginal likelihood, under an inverse Wishart prior."""
        cdef Py_ssize_t j, n = self.size
        cdef double result = 0, weight = self.weight
        cdef double[N_STRENGTHS] logs
        self.n_scored += 1
        self.n_entries_scored += n * n
        if weight < _LEAST_COVARIANT_WEIGHT:
            for j in range(n):
                result += single_marginal(
                    weight,
                    self.mean[j],
                    max(self.covariance[j * n + j], 0),
                    self.lows[self.reals[j]],
                    self.highs[self.reals[j]],
                    self.floors[j],
                )
            return result
        cdef Py_ssize_t n_widened = self.raise_to_floors()
        cdef double strength = self.score_strengths(logs)
        cdef double by_factors = -INFINITY
        if self.has_factors and n > _LARGEST_WITHOUT_FACTORS:
            by_factors = self.score_factors()
        if n_widened and self.factorise(strength):
            result += weight / 2 * self.floor_correction(n_widened)
        result += _logsumexp(logs, N_STRENGTHS) - log(N_STRENGTHS)
        for j in range(n):
            result += lgamma((weight + j) / 2) - lgamma((1.0 + j) / 2)
        result = max(result, by_factors) - n * log(weight) / 2
        for j in range(n):
            result -= (weight - 1) / 2 * log(M_PI * self.prior_variance(j))
            result -= log(self.highs[self.reals[j]] - self.lows[self.reals[j]])
        return result

    cdef double score_factors(self) noexcept nogil:
        """Return the part of the log marginal that depends on the correlations, under factors.

        The model is probabilistic PCA (Tipping and Bishop, 1999) of the correlation matrix, whose
        eigenvalues must have been found. The loadings are charged for as in the BIC, and the
        variances as those of single reals.
        """
        cdef Py_ssize_t s, q, n = self.size
        cdef double weight = self.weight, best = -INFINITY
        cdef double residual = 0, log_leading = 0, log_determinant, n_loadings
        for q in range(n):
            residual += self.eigenvalues[q]
        for q in range(1, 1 + <Py_ssize_t>min(n / 4.0, weight / _ROWS_PER_FACTOR)):
            residual -= self.eigenvalues[n - q]
            if residual <= 0:
                break
            log_leading += log(self.eigenvalues[n - q])
            log_determinant = log_leading + (n - q) * log(residual / (n - q))
            n_loadings = n * q - q * (q - 1) / 2.0
            best = max(best, -(weight * log_determinant + n_loadings * log(weight)) / 2)
        cdef double[N_STRENGTHS] logs
        for s in range(N_STRENGTHS):
            logs[s] = (LOG_STRENGTHS[s] - weight * log(weight + STRENGTHS[s])) / 2
        cdef double single = _logsumexp(logs, N_STRENGTHS) - log(N_STRENGTHS)
        return best + n * (single + lgamma(weight / 2) - lgamma(0.5))

    cdef inline double prior_variance(self, Py_ssize_t j) noexcept nogil:
        return max(self.known_variances[j], self.floors[j] ** 2)

    cdef Py_ssize_t raise_to_floors(self) noexcept nogil:
        """Widen the covariance wherever it is under one step, and return in how many directions."""
        cdef Py_ssize_t e = 0, j, k
        cdef int n = self.size, n_work = 3 * n, failure
        cdef double* widening
        self.scale_by_floors(-1)
        dpotrf("U", &n, self.matrix, &n, &failure)
        if not failure:
            return 0
        self.scale_by_floors(0)
        dsyev("V", "U", &n, self.matrix, &n, self.eigenvalues, self.work, &n_work, &failure)
        while e < n and self.eigenvalues[e] < 1:
            widening = self.widenings + e * n
            for j in range(n):
                widening[j] = self.matrix[e * n + j] * self.floors[j]
                widening[j] *= sqrt(1 - max(self.eigenvalues[e], 0))
                self.known_variances[j] += widening[j] ** 2
                for k in range(j + 1):
                    self.covariance[j * n + k] += widening[j] * widening[k]
            e += 1
        for j in range(n):  # in case rounding has spoiled the eigenvectors
            self.covariance[j * n + j] = max(self.covariance[j * n + j], self.floors[j] ** 2)
        return e

    cdef double floor_correction(self, Py_ssize_t n_widened) noexcept nogil:
        """Return how much nearer to the mean the rows lie than the widened covariance says.

        It is a squared Mahalanobis distance under the estimate.

        In a large class that is the added variance in squared steps. In one with fewer rows than
        reals the prior keeps the estimate far wider, and counting steps would reward any handful.
        """
        cdef Py_ssize_t e, j, k, n = self.size
        cdef double z, result = 0
        for e in range(n_widened):
            for j in range(n):
                z = 0
                for k in range(j + 1):
                    z += self.matrix[j * n + k] * self.widenings[e * n + k]
                result += z * z
        return result

    cdef void scale_by_floors(self, double shift) noexcept nogil:
        """Put the covariance in units of the floors, plus `shift` on its diagonal, in `matrix`."""
        cdef Py_ssize_t j, k, n = self.size
        for j in range(n):
            for k in range(j + 1):
                self.matrix[j * n + k] = self.covariance[j * n + k]
                self.matrix[j * n + k] /= self.floors[j] * self.floors[k]
            self.matrix[j * n + j] += shift

    cdef double score_strengths(self, double* logs) noexcept nogil:
        """Return the best strength of the prior.

        `logs` gets, for each strength, the part of the log marginal that depends on it. One set of
        eigenvalues serves them all.
        """
        cdef Py_ssize_t j, s, best = 0, n = self.size
        cdef double log_determinant
        self.find_eigenvalues()
        for s in range(N_STRENGTHS):
            log_determinant = 0
            for j in range(n):
                log_determinant += log(self.weight * max(self.eigenvalues[j], 0) + STRENGTHS[s])
            logs[s] = (n * n * LOG_STRENGTHS[s] - (self.weight + n - 1) * log_determinant) / 2
            if logs[s] > logs[best]:
                best = s
        return STRENGTHS[best]

    cdef void find_eigenvalues(self) noexcept nogil:
        """Find the eigenvalues of the covariance in units of the prior's deviations.

        That is the correlation matrix if no cell is missing. Most blocks tried are pairs, which
        need no call to LAPACK.
        """
        cdef Py_ssize_t j, k
        cdef int n = self.size, n_work = 3 * n, failure
        cdef double middle, radius
        for j in range(n):
            self.work[j] = 1 / sqrt(self.prior_variance(j))
            for k in range(j + 1):
                self.matrix[j * n + k] = self.covariance[j * n + k] * self.work[j] * self.work[k]
        if n == 2:
            middle = (self.matrix[0] + self.matrix[3]) / 2
            radius = hypot(self.matrix[0] - middle, self.matrix[2])
            self.eigenvalues[0] = middle - radius
            self.eigenvalues[1] = middle + radius
        else:
            dsyev("N", "U", &n, self.matrix, &n, self.eigenvalues, self.work, &n_work, &failure)

    cdef bint factorise(self, double strength) noexcept nogil:
        """Leave the inverse Cholesky factor of the estimate in `matrix`, if it has one."""
        cdef Py_ssize_t j, k
        cdef int n = self.size, failure
        cdef double divisor = self.weight + n - 1
        for j in range(n):
            for k in range(j + 1):
                self.matrix[j * n + k] = self.covariance[j * n + k] * self.weight / divisor
            self.matrix[j * n + j] += strength * self.prior_variance(j) / divisor
        dpotrf("U", &n, self.matrix, &n, &failure)
        if not failure:
            dtrtri("U", "N", &n, self.matrix, &n, &failure)
        return not failure

    cdef void clip_to_ranges(self) noexcept nogil:
        """Keep each deviation within its real's range, as section 4.2's prior does.

        Only filled-in cells can pass that bound: their regression extrapolates to rows that are
        wild in another real. The correlations stay as they are.
        """
        cdef Py_ssize_t j, k, n = self.size
        cdef double extent
        for j in range(n):
            extent = self.highs[self.reals[j]] - self.lows[self.reals[j]]
            self.work[j] = extent / sqrt(max(self.covariance[j * n + j], extent * extent))
            for k in range(j + 1):
                self.covariance[j * n + k] *= self.work[j] * self.work[k]

    cdef void estimate_block(self) noexcept nogil:
        """Leave the estimate in `mean` and, as an inverse Cholesky factor, in `matrix`."""
        cdef Py_ssize_t j, k, n = self.size
        cdef double[N_STRENGTHS] logs
        cdef double known, variance
        cdef bint is_heavy = self.weight >= _LEAST_COVARIANT_WEIGHT
        if is_heavy and n > 1:
            self.clip_to_ranges()
            self.raise_to_floors()
            if self.factorise(self.score_strengths(logs)):
                return
        # A real that covaries with no other learns nothing from its missing cells.
        for j in range(n):
            known = self.known_weights[j]
            if is_heavy and n == 1:  # for which the best strength is always 1
                variance = self.prior_variance(j) * (known + 1) / known
            else:
                variance = self.known_variances[j] * known / max(known - 1, 1)
            self.mean[j] = self.known_means[j]
            for k in range(j):
                self.matrix[j * n + k] = 0
            self.matrix[j * n + j] = 1 / sqrt(max(variance, self.floors[j] ** 2))


cdef class BlockEstimator(Estimator):
    """Does the M step of some packed blocks, writing each into the rows of its classes.

    means : (n_classes, n_reals), output
    precision_cholesky : (n_classes, n_reals, n_reals), output; it must start as zeros
    """

    cdef GaussianBlocks blocks
    cdef const int32_t[::1] packed
    cdef double[:, ::1] means
    cdef double[:, :, ::1] precision_cholesky

    def __cinit__(self, blocks, packed, means, precision_cholesky):
        self.blocks = blocks
        self.packed = packed
        self.means = means
        self.precision_cholesky = precision_cholesky

    cdef void estimate(self) noexcept nogil:
        cdef Py_ssize_t i, start = 0
        while start < self.packed.shape[0]:
            start = self.blocks.pool(&self.packed[start]) - &self.packed[0]
            self.blocks.estimate_block()
            for i in range(self.blocks.n_classes):
                self.write(self.blocks.classes[i])

    cdef void write(self, Py_ssize_t c) noexcept nogil:
        cdef Py_ssize_t j, k, size = self.blocks.size
        cdef const int32_t* reals = self.blocks.reals
        for j in range(size):
            self.means[c, reals[j]] = self.blocks.mean[j]
            for k in range(j + 1):
                self.precision_cholesky[c, reals[j], reals[k]] = self.blocks.matrix[j * size + k]


cdef double _logsumexp(const double* logs, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    cdef double highest = -INFINITY, total = 0
    for i in range(n):
        highest = max(highest, logs[i])
    for i in range(n):
        total += exp(logs[i] - highest)
    return highest + log(total)
