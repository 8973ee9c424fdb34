"""Censored cells in the E step: those that are only known to lie beyond a limit.

The other terms take such a cell for missing. These add its probability, and its expected moments.
"""

from libc.math cimport M_SQRT1_2, NAN, erfc, exp, log
from libc.stdint cimport int8_t

from core_cy.em_tiles cimport Classes, Sums, Tile, half_log_two_pi
from core_cy.vectors cimport TILE


cdef struct Truncation:
    # A normal, given that it lies beyond a limit.
    double log_probability
    double shift  # of the mean, in deviations
    double shrinkage  # the share of the variance that is lost


cdef inline Truncation truncate(double limit, int8_t side) noexcept nogil:
    """Truncate a standard normal to below `limit` if `side` is -1, or to above it if it is 1."""
    cdef Truncation result
    cdef double z = side * limit
    cdef double log_density = -0.5 * z * z - half_log_two_pi()
    cdef double probability, hazard, excess
    cdef int term
    if z < 20:
        probability = 0.5 * erfc(z * M_SQRT1_2)
        hazard = exp(log_density) / probability
        excess = hazard - z
        result.log_probability = log(probability)
    else:  # erfc would underflow, so this is Laplace's continued fraction
        excess = 0
        for term in range(8, 0, -1):
            excess = term / (z + excess)
        hazard = z + excess
        result.log_probability = log_density - log(hazard)
    result.shift = side * hazard
    result.shrinkage = min(hazard * excess, 1 - 1e-12)
    return result


cdef inline void add_censored_moments(
    Sums* sums, Py_ssize_t place, double weight, double deviation, double variance
) noexcept nogil:
    sums.censored_weights[place] += weight
    sums.censored_deviations[place] += weight * deviation
    sums.censored_squares[place] += weight * (variance + deviation * deviation)


cdef inline void censor_independent(
    const Classes* classes, Tile* tile, Py_ssize_t c, Sums* sums
) noexcept nogil:
    """Add the log probabilities of the censored cells in class `c` to `tile.resp`.

    Given `sums`, it adds their moments and entropy to those instead, by the responsibilities.
    """
    cdef Py_ssize_t k, i, place
    cdef double* resp = tile.resp + c * TILE
    cdef double deviation, limit, latest, z = 0
    cdef int8_t side, latest_side = 0
    cdef Truncation cut = Truncation(0, 0, 0)
    for k in range(classes.n_reals):
        if not tile.has_censored[k]:
            continue
        place = c * classes.n_reals + k
        deviation = 1 / classes.precision_cholesky[place]
        latest = NAN
        for i in range(tile.n_rows):
            side = tile.sides[k * TILE + i]
            if not side:
                continue
            limit = tile.limits[k * TILE + i]
            if limit != latest or side != latest_side:  # most cells share their limit
                latest, latest_side = limit, side
                z = (limit - classes.means[place]) / deviation
                cut = truncate(z, side)
            if not sums:
                resp[i] += cut.log_probability
                continue
            add_censored_moments(
                sums, place, resp[i], deviation * cut.shift, deviation**2 * (1 - cut.shrinkage)
            )
            sums.entropy += resp[i] * (
                cut.log_probability + (1 + z * cut.shift) / 2 - classes.log_normalisers[place]
            )
