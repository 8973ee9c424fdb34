"""From the log likelihoods of a tile of rows to their memberships. Shares are (n, TILE)."""

from libc.math cimport M_LN2, M_LOG2E, log

from core_cy.em_tiles cimport N_PACKS, Sums
from core_cy.packs cimport (
    Pack,
    added_up,
    everywhere,
    if_above,
    last_bits_as_exponent,
    multiplied_up,
)
from core_cy.vectors cimport STRIP, TILE


cdef inline void find_highest(const double* shares, Py_ssize_t n, double* highest) noexcept nogil:
    cdef Py_ssize_t c, i, strip
    cdef double so_far[STRIP]
    for strip in range(TILE // STRIP):
        for i in range(STRIP):
            so_far[i] = shares[strip * STRIP + i]
        for c in range(1, n):
            for i in range(STRIP):
                so_far[i] = max(shares[c * TILE + strip * STRIP + i], so_far[i])
        for i in range(STRIP):
            highest[strip * STRIP + i] = so_far[i]


cdef inline void exponentiate(
    Pack* shares, Py_ssize_t n, const Pack* highest, Pack* totals, Pack* lags
) noexcept nogil:
    """Each share becomes exp(lag), where its lag is how far it is below the highest.

    Below a lag of -60 it becomes 0, which keeps slow subnormal numbers away. Each row gets the
    total of its shares, and of its lags weighted by them.
    """
    cdef Py_ssize_t c, i
    cdef Pack top, lag, share, total, weighted_lags, least = everywhere(-60)
    for i in range(N_PACKS):
        top, total, weighted_lags = highest[i], everywhere(0), everywhere(0)
        for c in range(n):
            lag = shares[c * N_PACKS + i] - top
            exponential(&lag, &share)
            shares[c * N_PACKS + i] = share = if_above(lag, least, share)
            total += share
            weighted_lags -= if_above(lag, least, lag) * share
        totals[i], lags[i] = total, weighted_lags


cdef inline void exponential(const Pack* x, Pack* answer) noexcept nogil:
    """For x from -60 to 0, and right to 1e-14. A call to exp would take one number at a time.

    It is the nearest power of two, times Pade's approximant to the exponential of the rest.
    """
    cdef double rounder = 1.5 * 2.0**52 + 1023  # a sum this large has no bits for a fraction
    cdef Pack rounded = x[0] * M_LOG2E + rounder
    cdef Pack rest = x[0] - (rounded - rounder) * M_LN2
    cdef Pack square = rest * rest
    cdef Pack even = 30240 + square * (3360 + square * 30)
    cdef Pack odd = rest * (15120 + square * (420 + square))
    answer[0] = (even + odd) / (even - odd) * last_bits_as_exponent(rounded)


cdef inline void add_likelihoods(
    const Pack* highest, Pack* totals, const Pack* lags, Sums* sums
) noexcept nogil:
    """Leaves the inverse of each total.

    One logarithm serves half of the tile: a total is at most the number of classes, so it would
    take thousands of them to make the product overflow.
    """
    cdef Py_ssize_t half, i
    cdef Pack product, heights = everywhere(0), mean_lags = everywhere(0)
    cdef double log_product = 0
    for half in range(2):
        product = everywhere(1)
        for i in range(half * N_PACKS // 2, (half + 1) * N_PACKS // 2):
            product *= totals[i]
            heights += highest[i]
            totals[i] = everywhere(1) / totals[i]
            mean_lags += lags[i] * totals[i]
        log_product += log(multiplied_up(product))
    sums.log_likelihood += added_up(heights) + log_product
    sums.entropy += added_up(mean_lags) + log_product


cdef inline double scale(Pack* shares, const Pack* factors) noexcept nogil:
    """The shares of one class. Returns their sum."""
    cdef Py_ssize_t start, i
    cdef Pack weight = everywhere(0)
    for start in range(0, N_PACKS, 4):
        for i in range(start, start + 4):
            shares[i] *= factors[i]
        weight += (shares[start] + shares[start + 1]) + (shares[start + 2] + shares[start + 3])
    return added_up(weight)
