"""The parts of the M step of a mixture. That for covariant reals is in `normals.pyx`.

Each is bound to the arrays that it reads and writes, so that it can be run again in every cycle
of EM without the interpreter.
"""

import numpy as np

from libc.math cimport exp, log, sqrt
from libc.stdint cimport int64_t


cdef class Estimator:
    """A part of the M step."""

    def run(self):
        """Estimate from the statistics as they now stand."""
        with nogil:
            self.estimate()

    cdef void estimate(self) noexcept nogil:
        pass


cdef class WeightEstimator(Estimator):
    """Gives each class the product of its ancestors' shares among their siblings.

    weights : (n_classes,)
    parents : (n_nodes - 1,). The classes are the first nodes, every parent comes after its
        children, and the root is last.
    log_weights : (n_classes,), output
    """

    cdef const double[::1] weights
    cdef const int64_t[::1] parents
    cdef double[::1] log_weights, n_children, node_weights, node_logs

    def __cinit__(self, weights, parents, log_weights):
        self.weights = weights
        self.parents = parents
        self.log_weights = log_weights
        self.n_children, self.node_weights, self.node_logs = np.zeros((3, len(parents) + 1))
        cdef Py_ssize_t node
        for node in range(self.parents.shape[0]):
            self.n_children[self.parents[node]] += 1

    cdef void estimate(self) noexcept nogil:
        cdef Py_ssize_t node, parent, root = self.parents.shape[0], n = self.weights.shape[0]
        cdef double share
        for node in range(root + 1):
            self.node_weights[node] = self.weights[node] if node < n else 0
        for node in range(root):
            self.node_weights[self.parents[node]] += self.node_weights[node]
        for node in range(root - 1, -1, -1):
            parent = self.parents[node]
            share = self.node_weights[node] + 1 / self.n_children[parent]
            share /= self.node_weights[parent] + 1
            self.node_logs[node] = self.node_logs[parent] + log(share)
        for node in range(n):
            self.log_weights[node] = self.node_logs[node]


cdef class TableEstimator(Estimator):
    """Gives each cell of the multinomial tables its posterior mean, the paper's F2.

    An entry is a cell of a table in one class. Classes that share a term pool their entries.

    counts : (n_cells, n_classes)
    entries : (3, n_entries): the cell, the class and the pool of each
    term_of_pool, prior_of_pool : (n_pools,)
    log_probabilities : (n_cells, n_classes or more), output. Only the entries are written.
    """

    cdef const double[:, :] counts
    cdef const int64_t[:, ::1] entries
    cdef const int64_t[::1] term_of_pool
    cdef const double[::1] prior_of_pool
    cdef double[:, ::1] log_probabilities
    cdef double[::1] pooled, totals

    def __cinit__(self, counts, entries, term_of_pool, prior_of_pool, log_probabilities):
        self.counts = counts
        self.entries = entries
        self.term_of_pool = term_of_pool
        self.prior_of_pool = prior_of_pool
        self.log_probabilities = log_probabilities
        self.pooled, self.totals = np.empty((2, len(term_of_pool)))

    cdef void estimate(self) noexcept nogil:
        cdef Py_ssize_t entry, pool, n_pools = self.pooled.shape[0]
        cdef const int64_t[:, ::1] entries = self.entries
        for pool in range(n_pools):
            self.pooled[pool] = self.totals[pool] = 0
        for entry in range(entries.shape[1]):
            self.pooled[entries[2, entry]] += self.counts[entries[0, entry], entries[1, entry]]
        for pool in range(n_pools):
            self.totals[self.term_of_pool[pool]] += self.pooled[pool]
        for pool in range(n_pools):
            self.pooled[pool] += self.prior_of_pool[pool]
            self.pooled[pool] = log(self.pooled[pool] / (self.totals[self.term_of_pool[pool]] + 1))
        for entry in range(entries.shape[1]):
            pool = entries[2, entry]
            self.log_probabilities[entries[0, entry], entries[1, entry]] = self.pooled[pool]


cdef class IndependentEstimator(Estimator):
    """Gives each real its own normal in each class, no narrower than the recording step.

    moments : the weights, means and variances of the known cells, each (n_classes, n_reals)
    steps : the `log_steps`, `step_slopes` and `step_starts` of `GaussianBlocks`
    least_weight : a real with less behind it takes the overall distribution, a standard normal
    means : (n_classes, n_reals), output
    precision_cholesky : (n_classes, n_reals, 1), output
    """

    cdef const double[:, :] known, known_means, variances
    cdef const double[::1] log_steps, step_slopes, step_starts
    cdef double least_weight
    cdef double[:, ::1] means
    cdef double[:, :, ::1] precision_cholesky

    def __cinit__(self, moments, steps, least_weight, means, precision_cholesky):
        self.known, self.known_means, self.variances = moments
        self.log_steps, self.step_slopes, self.step_starts = steps
        self.least_weight = least_weight
        self.means = means
        self.precision_cholesky = precision_cholesky

    cdef void estimate(self) noexcept nogil:
        cdef Py_ssize_t c, k
        cdef double known, mean, variance, step
        for c in range(self.means.shape[0]):
            for k in range(self.means.shape[1]):
                known = self.known[c, k]
                mean, variance = 0, 1
                if known >= self.least_weight:
                    mean = self.known_means[c, k]
                    variance = self.variances[c, k] * known / max(known - 1, 1)
                step = exp(self.log_steps[k] + self.step_slopes[k] * max(mean, self.step_starts[k]))
                self.means[c, k] = mean
                self.precision_cholesky[c, k, 0] = 1 / sqrt(max(variance, step * step))


cdef class CensoredBounds(Estimator):
    """Keeps the estimates of censored reals within the bounds of their priors.

    The likelihood of a wholly censored class rises for ever as its mean leaves the limit.

    censored : the indices of those reals
    lows, highs : (n_reals,)
    means, precision_cholesky : as another estimator has written them, and changed in place
    """

    cdef const int64_t[::1] censored
    cdef const double[::1] lows, highs
    cdef double[:, ::1] means
    cdef double[:, :, ::1] precision_cholesky

    def __cinit__(self, censored, lows, highs, means, precision_cholesky):
        self.censored = censored
        self.lows = lows
        self.highs = highs
        self.means = means
        self.precision_cholesky = precision_cholesky

    cdef void estimate(self) noexcept nogil:
        cdef Py_ssize_t c, i, k
        cdef double* diagonal
        cdef bint are_covariant = self.precision_cholesky.shape[2] > 1
        for c in range(self.means.shape[0]):
            for i in range(self.censored.shape[0]):
                k = self.censored[i]
                self.means[c, k] = min(max(self.means[c, k], self.lows[k]), self.highs[k])
                diagonal = &self.precision_cholesky[c, k, k if are_covariant else 0]
                diagonal[0] = max(diagonal[0], 1 / (self.highs[k] - self.lows[k]))
