"""Responsibilities from log likelihoods, by a softmax over the classes. `resp` is (n, TILE)."""

from libc.math cimport M_LN2, M_LOG2E, log

from core_cy.em_tiles cimport N_PACKS, Sums, Tile
from core_cy.packs cimport (
    Pack,
    horizontal_sum,
    broadcast,
    if_above,
    last_bits_as_exponent,
    horizontal_product,
)
from core_cy.vectors cimport STRIP, TILE


cdef inline void find_highest(const double* resp, Py_ssize_t n, double* highest) noexcept nogil:
    """Write each row's greatest log likelihood into `highest`."""
    cdef Py_ssize_t c, i, strip
    cdef double so_far[STRIP]
    for strip in range(TILE // STRIP):
        for i in range(STRIP):
            so_far[i] = resp[strip * STRIP + i]
        for c in range(1, n):
            for i in range(STRIP):
                so_far[i] = max(resp[c * TILE + strip * STRIP + i], so_far[i])
        for i in range(STRIP):
            highest[strip * STRIP + i] = so_far[i]


cdef inline void exponentiate(
    Pack* resp, Py_ssize_t n, const Pack* highest, Pack* totals, Pack* deficits
) noexcept nogil:
    """Replace each log likelihood by its likelihood ratio to the highest of its row.

    Below a log ratio of -60 it becomes 0, which keeps slow subnormal numbers away. Each row gets
    the total of its ratios and, for the entropy, its deficit: the sum of -ratio * log(ratio).
    """
    cdef Py_ssize_t c, i
    cdef Pack top, log_ratio, ratio, total, deficit, least = broadcast(-60)
    for i in range(N_PACKS):
        top, total, deficit = highest[i], broadcast(0), broadcast(0)
        for c in range(n):
            log_ratio = resp[c * N_PACKS + i] - top
            exponential(&log_ratio, &ratio)
            resp[c * N_PACKS + i] = ratio = if_above(log_ratio, least, ratio)
            total += ratio
            deficit -= if_above(log_ratio, least, log_ratio) * ratio
        totals[i], deficits[i] = total, deficit


cdef inline void exponential(const Pack* x, Pack* answer) noexcept nogil:
    """Compute exp(x) to 1e-14, for x from -60 to 0. C's exp would take one number at a time.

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
    const Pack* highest, Pack* totals, const Pack* deficits, Sums* sums
) noexcept nogil:
    """Add the tile's log likelihood and entropy to `sums`, and invert each total.

    One logarithm serves half of the tile: a total is at most the number of classes, so it would
    take thousands of them to make the product overflow.
    """
    cdef Py_ssize_t half, i
    cdef Pack product, maxima = broadcast(0), mean_deficits = broadcast(0)
    cdef double log_product = 0
    for half in range(2):
        product = broadcast(1)
        for i in range(half * N_PACKS // 2, (half + 1) * N_PACKS // 2):
            product *= totals[i]
            maxima += highest[i]
            totals[i] = broadcast(1) / totals[i]
            mean_deficits += deficits[i] * totals[i]
        log_product += log(horizontal_product(product))
    sums.log_likelihood += horizontal_sum(maxima) + log_product
    sums.entropy += horizontal_sum(mean_deficits) + log_product


cdef inline void add_weighted_likelihoods(
    const double* highest, double* totals, const double* deficits, const Tile* tile, Sums* sums
) noexcept nogil:
    """Do `add_likelihoods` for rows with case weights, and multiply each inverse by its weight.

    The responsibilities of a row then add up to its weight, which so enters every other sum.
    """
    cdef Py_ssize_t i
    cdef double weight, log_total
    for i in range(tile.n_rows):
        weight, log_total = tile.case_weights[i], log(totals[i])
        sums.log_likelihood += weight * (log_total + highest[i])
        sums.entropy += weight * (log_total + deficits[i] / totals[i])
        totals[i] = weight / totals[i]


cdef inline double normalise(Pack* resp, const Pack* factors) noexcept nogil:
    """Multiply one class's ratios by the inverse totals, and return the class's weight."""
    cdef Py_ssize_t start, i
    cdef Pack weight = broadcast(0)
    for start in range(0, N_PACKS, 4):
        for i in range(start, start + 4):
            resp[i] *= factors[i]
        weight += (resp[start] + resp[start + 1]) + (resp[start + 2] + resp[start + 3])
    return horizontal_sum(weight)
