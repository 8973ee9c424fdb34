"""Reals that are independent within a class. A missing cell counts for nothing."""

from libc.stdint cimport int32_t

from core_cy.em_tiles cimport N_PACKS, Classes, Sums, Tile
from core_cy.packs cimport Pack, everywhere
from core_cy.vectors cimport STRIP, TILE, total


cdef inline void weigh_independent(
    const Classes* classes, Tile* tile, Py_ssize_t c, double base
) noexcept nogil:
    cdef Py_ssize_t k, i, strip, n_reals = classes.n_reals
    cdef const double* slopes = classes.slopes + c * n_reals
    cdef const double* shifts = classes.shifts + c * n_reals
    cdef const int32_t* has_gaps = tile.has_gaps if tile.has_any_gaps else NULL
    cdef const double* values
    cdef double* shares = tile.shares + c * TILE
    cdef double z
    cdef double logs[STRIP]
    for strip in range(TILE // STRIP):
        for i in range(STRIP):
            logs[i] = base
        for k in range(n_reals):
            values = tile.reals + k * TILE + strip * STRIP
            if not (has_gaps and has_gaps[k]):
                for i in range(STRIP):
                    z = values[i] * slopes[k] - shifts[k]
                    logs[i] -= z * z
        for i in range(STRIP):
            shares[strip * STRIP + i] = logs[i]
    for k in range(n_reals if has_gaps else 0):
        if has_gaps[k]:
            weigh_where_known(tile, k, slopes[k], shifts[k], classes.log_heights[c * n_reals + k],
                              shares)


cdef inline void weigh_where_known(
    const Tile* tile, Py_ssize_t k, double slope, double shift, double log_height, double* shares
) noexcept nogil:
    """The shares already hold the real's height, so a missing cell takes it back."""
    cdef Py_ssize_t i
    cdef const double* values = tile.reals + k * TILE
    cdef const double* is_known = tile.is_known + k * TILE
    cdef double z
    for i in range(TILE):
        z = values[i] * slope - shift
        shares[i] -= log_height + is_known[i] * (z * z - log_height)


cdef inline void tally_independent(const Classes* classes, Tile* tile, Sums* sums) noexcept nogil:
    cdef Py_ssize_t c, k, place, n_reals = classes.n_reals, n_in_fours = classes.n // 4 * 4
    cdef const Pack* values
    cdef const double* shares
    for k in range(n_reals):
        values = <Pack*>(tile.reals + k * TILE)
        shares = shares_where_known(classes, tile, k) if tile.has_gaps[k] else tile.shares
        for c in range(classes.n):
            place = c * n_reals + k
            sums.known[place] += total(shares + c * TILE) if tile.has_gaps[k] else tile.weights[c]
        for c in range(0, n_in_fours, 4):
            place = c * n_reals + k
            add_moments_of_four(values, <Pack*>(shares + c * TILE), classes.means + place,
                                sums.deviations + place, sums.squares + place, n_reals)
        for c in range(n_in_fours, classes.n):
            place = c * n_reals + k
            add_moments(values, <Pack*>(shares + c * TILE), classes.means[place],
                        sums.deviations + place, sums.squares + place)


cdef inline double* shares_where_known(
    const Classes* classes, Tile* tile, Py_ssize_t k
) noexcept nogil:
    cdef Py_ssize_t c, i
    cdef const double* is_known = tile.is_known + k * TILE
    for c in range(classes.n):
        for i in range(TILE):
            tile.known_shares[c * TILE + i] = tile.shares[c * TILE + i] * is_known[i]
    return tile.known_shares


cdef inline void add_moments(
    const Pack* values, const Pack* shares, double mean, Pack* first, Pack* second
) noexcept nogil:
    """Each moment has four running sums, because one would wait on itself."""
    cdef Py_ssize_t start, i
    cdef Pack deviation, weighted
    cdef Pack firsts[4]
    cdef Pack seconds[4]
    for i in range(4):
        firsts[i] = seconds[i] = everywhere(0)
    for start in range(0, N_PACKS, 4):
        for i in range(4):
            deviation = values[start + i] - mean
            weighted = shares[start + i] * deviation
            firsts[i] += weighted
            seconds[i] += weighted * deviation
    first[0] += (firsts[0] + firsts[1]) + (firsts[2] + firsts[3])
    second[0] += (seconds[0] + seconds[1]) + (seconds[2] + seconds[3])


cdef inline void add_moments_of_four(
    const Pack* values,
    const Pack* shares,
    const double* means,
    Pack* first,
    Pack* second,
    Py_ssize_t stride,
) noexcept nogil:
    """Four classes, `stride` apart, have a running sum each, and share the reading of a value."""
    cdef Py_ssize_t start, i, c
    cdef Pack deviation, weighted
    cdef Pack firsts[4]
    cdef Pack seconds[4]
    for c in range(4):
        firsts[c], seconds[c] = first[c * stride], second[c * stride]
    for start in range(0, N_PACKS, 2):
        for i in range(2):
            for c in range(4):
                deviation = values[start + i] - means[c * stride]
                weighted = shares[c * N_PACKS + start + i] * deviation
                firsts[c] += weighted
                seconds[c] += weighted * deviation
    for c in range(4):
        first[c * stride], second[c * stride] = firsts[c], seconds[c]
