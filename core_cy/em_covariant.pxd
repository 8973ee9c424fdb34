"""Reals that covary within a class, of which some cells may be missing."""

from libc.math cimport log
from libc.stdint cimport int32_t

from core_cy.em_independent cimport add_moments, weigh_independent
from core_cy.em_tiles cimport HELD_ROWS, Classes, Sums, Tile, half_log_two_pi
from core_cy.packs cimport N_HELD, Pack, everywhere
from core_cy.vectors cimport TILE, fill


cdef inline bint are_all_alone(
    const Classes* classes, const Tile* tile, const int32_t* firsts, Py_ssize_t c
) noexcept nogil:
    """Whether each real is the first of its block, and no cell has to be completed.

    The class can then be treated as an independent one, which takes half the time.
    """
    cdef Py_ssize_t j
    for j in range(classes.n_reals):
        if firsts[c * classes.n_reals + j] != j:
            return False
    return not tile.has_any_gaps


cdef inline void deviate(
    const Classes* classes, Tile* tile, Py_ssize_t c, Py_ssize_t start
) noexcept nogil:
    cdef Py_ssize_t k, i
    cdef double mean
    cdef const Pack* values
    cdef Pack* deviations = <Pack*>tile.deviations
    for k in range(classes.n_reals):
        mean, values = classes.means[c * classes.n_reals + k], <Pack*>&tile.reals[k * TILE + start]
        for i in range(N_HELD):
            deviations[k * N_HELD + i] = values[i] - mean


cdef inline double complete(
    const Classes* classes, Tile* tile, Py_ssize_t c, Py_ssize_t row
) noexcept nogil:
    """Set a row's missing deviations to what the class expects, given the known ones.

    Their covariance, which is the inverse of their part of the precision matrix, is left in
    `tile.inverse`. Returns their entropy.
    """
    cdef Py_ssize_t a, b, k, n_reals = classes.n_reals, n = tile.n_missing[row]
    cdef const int32_t* missing = tile.missing + row * n_reals
    cdef const double* precision = classes.precisions + c * n_reals * n_reals
    cdef double* deviations = tile.deviations + row % HELD_ROWS
    cdef double* pulls = tile.inverse + n * n
    cdef double pull
    for a in range(n):
        deviations[missing[a] * HELD_ROWS] = 0
    for a in range(n):
        pull = 0
        for k in range(n_reals):
            pull += precision[missing[a] * n_reals + k] * deviations[k * HELD_ROWS]
        pulls[a] = pull
        for b in range(n):
            tile.inverse[a * n + b] = precision[missing[a] * n_reals + missing[b]]
    cdef double log_determinant = invert(tile.inverse, n)
    for a in range(n):
        for b in range(n):
            deviations[missing[a] * HELD_ROWS] -= tile.inverse[a * n + b] * pulls[b]
    return n * (half_log_two_pi() + 0.5) - 0.5 * log_determinant


cdef inline double invert(double* matrix, Py_ssize_t n) noexcept nogil:
    """Gauss-Jordan, in place, for a positive definite matrix. Returns its log determinant.

    The matrices are mostly 1 x 1 to 3 x 3, for which calling LAPACK would be most of the work.
    """
    cdef Py_ssize_t pivot, a, b
    cdef double factor, determinant = 1, log_rest = 0
    for pivot in range(n):
        determinant *= matrix[pivot * n + pivot]
        if not 1e-200 < determinant < 1e200:
            log_rest, determinant = log_rest + log(determinant), 1
        factor, matrix[pivot * n + pivot] = 1 / matrix[pivot * n + pivot], 1
        for b in range(n):
            matrix[pivot * n + b] *= factor
        for a in range(n):
            if a != pivot:
                factor, matrix[a * n + pivot] = matrix[a * n + pivot], 0
                for b in range(n):
                    matrix[a * n + b] -= factor * matrix[pivot * n + b]
    return log_rest + log(determinant)


cdef inline void weigh_covariant(
    const Classes* classes, Tile* tile, Py_ssize_t c, double base
) noexcept nogil:
    cdef Py_ssize_t i, strip, start, n_reals = classes.n_reals, first = c * n_reals
    cdef double* shares = tile.shares + c * TILE
    if are_all_alone(classes, tile, classes.first_entries, c):
        weigh_independent(classes, tile, c, base)
        return
    fill(shares, base)
    for strip in range(TILE // HELD_ROWS):
        start = strip * HELD_ROWS
        deviate(classes, tile, c, start)
        for i in range(start, min(start + HELD_ROWS, tile.n_rows) if classes.precisions else 0):
            if tile.n_missing[i]:
                # The density of the known cells is that of the completed row, over the height of
                # the missing cells' own bell.
                shares[i] += complete(classes, tile, c, i) - 0.5 * tile.n_missing[i]
        subtract_distances(classes.whiteners + first * n_reals, classes.first_entries + first,
                           n_reals, <Pack*>tile.deviations, <Pack*>&shares[start])


cdef inline void subtract_distances(
    const double* whitener,
    const int32_t* first_entries,
    Py_ssize_t n_reals,
    const Pack* deviations,
    Pack* shares,
) noexcept nogil:
    """Half the squared length of the whitened deviations, for N_HELD packs of rows."""
    cdef Py_ssize_t j, k, i
    cdef Pack z[N_HELD]
    cdef Pack squares[N_HELD]
    for i in range(N_HELD):
        squares[i] = everywhere(0)
    for j in range(n_reals):
        for i in range(N_HELD):
            z[i] = whitener[j * n_reals + j] * deviations[j * N_HELD + i]
        for k in range(first_entries[j], j):
            if whitener[j * n_reals + k] != 0:  # as it is between blocks
                for i in range(N_HELD):
                    z[i] += whitener[j * n_reals + k] * deviations[k * N_HELD + i]
        for i in range(N_HELD):
            squares[i] += z[i] * z[i]
    for i in range(N_HELD):
        shares[i] -= 0.5 * squares[i]


cdef inline void tally_covariant(
    const Classes* classes, Tile* tile, Py_ssize_t c, double weight, Sums* sums
) noexcept nogil:
    """Fills the lower triangle of `sums.squares`, within blocks."""
    cdef Py_ssize_t j, i, strip, start, n_reals = classes.n_reals, first = c * n_reals
    cdef const double* shares = tile.shares + c * TILE
    for j in range(n_reals):
        sums.known[first + j] += weight
    if are_all_alone(classes, tile, sums.blocks, c):
        for j in range(n_reals):
            add_moments(<Pack*>(tile.reals + j * TILE), <Pack*>shares, classes.means[first + j],
                        sums.deviations + first + j, sums.squares + (first + j) * n_reals + j)
        return
    for strip in range(TILE // HELD_ROWS):
        start = strip * HELD_ROWS
        deviate(classes, tile, c, start)
        for i in range(start, min(start + HELD_ROWS, tile.n_rows) if classes.precisions else 0):
            if tile.n_missing[i] and shares[i] > 0:
                sums.entropy += shares[i] * complete(classes, tile, c, i)
                add_spread(tile, i, n_reals, shares[i], sums.spreads + first * n_reals)
        add_products(<Pack*>tile.deviations, <Pack*>&shares[start], sums.blocks + first, n_reals,
                     sums.deviations + first, sums.squares + first * n_reals)


cdef inline void add_spread(
    const Tile* tile, Py_ssize_t row, Py_ssize_t n_reals, double share, double* spreads
) noexcept nogil:
    """The covariance of the cells that have just been completed."""
    cdef Py_ssize_t j, k, n = tile.n_missing[row]
    cdef const int32_t* missing = tile.missing + row * n_reals
    for j in range(n):
        for k in range(j + 1):
            spreads[missing[j] * n_reals + missing[k]] += share * tile.inverse[j * n + k]


cdef inline void add_products(
    const Pack* deviations,
    const Pack* shares,
    const int32_t* blocks,
    Py_ssize_t n_reals,
    Pack* firsts,
    Pack* seconds,
) noexcept nogil:
    """For N_HELD packs of rows."""
    cdef Py_ssize_t j, k, i
    cdef Pack first, running
    cdef Pack weighted[N_HELD]
    for j in range(n_reals):
        first, running = firsts[j], seconds[j * n_reals + j]
        for i in range(N_HELD):
            weighted[i] = shares[i] * deviations[j * N_HELD + i]
            first += weighted[i]
            running += weighted[i] * deviations[j * N_HELD + i]
        firsts[j], seconds[j * n_reals + j] = first, running
        for k in range(blocks[j], j):
            if blocks[k] == blocks[j]:
                running = seconds[j * n_reals + k]
                for i in range(N_HELD):
                    running += weighted[i] * deviations[k * N_HELD + i]
                seconds[j * n_reals + k] = running
