"""Exact binomial tails, as logarithms: those of real data underflow a double."""

import numpy as np

from libc.math cimport lgamma, log, log1p
from libc.stdint cimport int64_t

cdef enum:
    TABULATED_FACTORIALS = 1024

cdef double small_log_factorials[TABULATED_FACTORIALS]
small_log_factorials[:] = [lgamma(k + 1) for k in range(TABULATED_FACTORIALS)]


cdef inline double log_factorial(int64_t k) noexcept nogil:
    if k < TABULATED_FACTORIALS:
        return small_log_factorials[k]
    # Stirling's series, since lgamma writes to a global. The next term is below 1e-11.
    return (k + 0.5) * log(<double>k) - k + 0.9189385332046728 + 1.0 / (12.0 * k)


cdef double log_mass(int64_t k, int64_t n, double share) noexcept nogil:
    """Return the log probability of k successes in n trials."""
    return (
        log_factorial(n) - log_factorial(k) - log_factorial(n - k)
        + k * log(share) + (n - k) * log1p(-share)
    )


cdef double log_outer_tail(int64_t k, int64_t n, double share) noexcept nogil:
    """Return the log probability of k or a count farther from the mean, on k's side of it."""
    cdef double log_first = log_mass(k, n, share)
    cdef double odds = share / (1 - share), term = 1, total = 1
    if k < n * share:
        # A lower tail is the upper tail of the rows outside.
        k, odds = n - k, 1 / odds
    while k < n and term > 1e-17 * total:
        term *= odds * (n - k) / (k + 1)
        total += term
        k += 1
    return log_first + log(total)


def log_binomial_tails(const int64_t[::1] counts, int64_t n_rows, const double[::1] shares):
    """Return the log of the outer tail of Binomial(n_rows, share) at each count.

    `counts`, `shares` and the result are all (n_counts,).
    """
    cdef double[::1] tails = np.empty(counts.shape[0])
    cdef Py_ssize_t i
    with nogil:
        for i in range(counts.shape[0]):
            tails[i] = min(0.0, log_outer_tail(counts[i], n_rows, proper_share(shares[i])))
    return np.asarray(tails)
