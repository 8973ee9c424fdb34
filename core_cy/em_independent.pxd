"""Independent normal terms of the E step. A missing cell counts for nothing."""

from libc.stdint cimport int32_t

from core_cy.em_tiles cimport N_PACKS, Classes, Sums, Tile
from core_cy.packs cimport Pack, broadcast
from core_cy.vectors cimport STRIP, TILE, total


cdef inline void log_density_independent(
    const Classes* classes, Tile* tile, Py_ssize_t c, double log_peak
) noexcept nogil:
    """Write the log of the weight times the density of class `c` at each row into `tile.resp`."""
    cdef Py_ssize_t k, i, strip, n_reals = classes.n_reals
    cdef const double* slopes = classes.slopes + c * n_reals
    cdef const double* shifts = classes.shifts + c * n_reals
    cdef const int32_t* has_missing = tile.has_missing if tile.has_any_missing else NULL
    cdef const double* values
    cdef double* resp = tile.resp + c * TILE
    cdef double z
    cdef double logs[STRIP]
    for strip in range(TILE // STRIP):
        for i in range(STRIP):
            logs[i] = log_peak
        for k in range(n_reals):
            values = tile.reals + k * TILE + strip * STRIP
            if not (has_missing and has_missing[k]):
                for i in range(STRIP):
                    z = values[i] * slopes[k] - shifts[k]
                    logs[i] -= z * z
        for i in range(STRIP):
            resp[strip * STRIP + i] = logs[i]
    for k in range(n_reals if has_missing else 0):
        if has_missing[k]:
            log_density_where_known(
                tile, k, slopes[k], shifts[k], classes.log_normalisers[c * n_reals + k], resp
            )


cdef inline void log_density_where_known(
    const Tile* tile, Py_ssize_t k, double slope, double shift, double log_normaliser, double* resp
) noexcept nogil:
    """Add the term of a real that has missing cells.

    `resp` already holds the real's normaliser, so a missing cell takes it back.
    """
    cdef Py_ssize_t i
    cdef const double* values = tile.reals + k * TILE
    cdef const double* is_known = tile.is_known + k * TILE
    cdef double z
    for i in range(TILE):
        z = values[i] * slope - shift
        resp[i] -= log_normaliser + is_known[i] * (z * z - log_normaliser)


cdef inline void accumulate_independent(
    const Classes* classes, Tile* tile, Sums* sums
) noexcept nogil:
    """Add the tile to every class's weights, deviations and squares."""
    cdef Py_ssize_t c, k, place, n_reals = classes.n_reals, n_in_fours = classes.n // 4 * 4
    cdef const Pack* values
    cdef const double* resp
    for k in range(n_reals):
        values = <Pack*>(tile.reals + k * TILE)
        resp = resp_where_known(classes, tile, k) if tile.has_missing[k] else tile.resp
        for c in range(classes.n):
            place = c * n_reals + k
            sums.known[place] += total(resp + c * TILE) if tile.has_missing[k] else tile.weights[c]
        for c in range(0, n_in_fours, 4):
            place = c * n_reals + k
            add_moments_of_four(values, <Pack*>(resp + c * TILE), classes.means + place,
                                sums.deviations + place, sums.squares + place, n_reals)
        for c in range(n_in_fours, classes.n):
            place = c * n_reals + k
            add_moments(values, <Pack*>(resp + c * TILE), classes.means[place],
                        sums.deviations + place, sums.squares + place)


cdef inline double* resp_where_known(
    const Classes* classes, Tile* tile, Py_ssize_t k
) noexcept nogil:
    cdef Py_ssize_t c, i
    cdef const double* is_known = tile.is_known + k * TILE
    for c in range(classes.n):
        for i in range(TILE):
            tile.known_resp[c * TILE + i] = tile.resp[c * TILE + i] * is_known[i]
    return tile.known_resp


cdef inline void add_moments(
    const Pack* values, const Pack* resp, double mean, Pack* first, Pack* second
) noexcept nogil:
    """Add the weighted sums of a tile's deviations from `mean`, and of their squares.

    Each moment has four running sums, because one would wait on itself.
    """
    cdef Py_ssize_t start, i
    cdef Pack deviation, weighted
    cdef Pack firsts[4]
    cdef Pack seconds[4]
    for i in range(4):
        firsts[i] = seconds[i] = broadcast(0)
    for start in range(0, N_PACKS, 4):
        for i in range(4):
            deviation = values[start + i] - mean
            weighted = resp[start + i] * deviation
            firsts[i] += weighted
            seconds[i] += weighted * deviation
    first[0] += (firsts[0] + firsts[1]) + (firsts[2] + firsts[3])
    second[0] += (seconds[0] + seconds[1]) + (seconds[2] + seconds[3])


cdef inline void add_moments_of_four(
    const Pack* values,
    const Pack* resp,
    const double* means,
    Pack* first,
    Pack* second,
    Py_ssize_t stride,
) noexcept nogil:
    """Do `add_moments` for four classes, `stride` apart, reading each value only once."""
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
                weighted = resp[c * N_PACKS + start + i] * deviation
                firsts[c] += weighted
                seconds[c] += weighted * deviation
    for c in range(4):
        first[c * stride], second[c * stride] = firsts[c], seconds[c]
