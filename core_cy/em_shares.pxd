"""From the log likelihoods of a tile of rows, towards their memberships."""

from libc.math cimport log

from core_cy.em_terms cimport Sums
from core_cy.packs cimport PACK, Pack, added_up, everywhere, if_above, multiplied_up
from core_cy.vectors cimport TILE


cdef inline void exponentiate(
    Pack* shares, const Pack* highest, Pack* totals, Pack* lags
) noexcept nogil:
    """Each share becomes exp(lag), where its lag is how far it is below the highest.

    A call to exp would take one number at a time. This takes Pade's approximant to exp(lag / 64),
    and squares it six times, which is right to 1e-13. In one loop, those steps would wait on each
    other. Below a lag of -60 the answer is 0, which keeps slow subnormal numbers away.
    """
    cdef Py_ssize_t i
    cdef Pack lag, square, even, odd, share, least = everywhere(-60)
    cdef Pack roots[TILE]
    for i in range(TILE // PACK):
        lag = shares[i] - highest[i]
        square = lag * lag
        even = 30240 * 64.0**5 + square * (3360 * 64.0**3 + square * (30 * 64.0))
        odd = lag * (15120 * 64.0**4 + square * (420 * 64.0**2 + square))
        roots[i] = (even + odd) / (even - odd)
    for i in range(TILE // PACK):
        lag, share = shares[i] - highest[i], roots[i]
        for _ in range(6):
            share = share * share
        shares[i] = share = if_above(lag, least, share)
        totals[i] += share
        lags[i] -= if_above(lag, least, lag) * share


cdef inline void add_likelihoods(
    const Pack* highest, Pack* totals, const Pack* lags, Sums* sums
) noexcept nogil:
    """Leaves the inverse of each total.

    One logarithm serves the tile: a total is at most the number of classes, so with under 256 of
    them the product cannot overflow.
    """
    cdef Py_ssize_t i
    cdef Pack product = everywhere(1), heights = everywhere(0), mean_lags = everywhere(0)
    for i in range(TILE // PACK):
        product *= totals[i]
        heights += highest[i]
        totals[i] = everywhere(1) / totals[i]
        mean_lags += lags[i] * totals[i]
    cdef double log_product = log(multiplied_up(product))
    sums.log_likelihood += added_up(heights) + log_product
    sums.entropy += added_up(mean_lags) + log_product
