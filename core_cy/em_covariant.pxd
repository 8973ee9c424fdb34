"""Multivariate normal terms of the E step, in which some cells may be missing or censored."""

from libc.math cimport log
from libc.stdint cimport int32_t

from core_cy.em_censored cimport accumulate_censored, censor_imputed
from core_cy.em_independent cimport add_moments, log_density_independent
from core_cy.em_tiles cimport HELD_ROWS, Classes, Sums, Tile, half_log_two_pi
from core_cy.packs cimport N_HELD, Pack, broadcast
from core_cy.vectors cimport TILE, fill


cdef inline bint is_diagonal(
    const Classes* classes, const Tile* tile, const int32_t* firsts, Py_ssize_t c
) noexcept nogil:
    """Return whether each real is the first of its block, and no cell has to be imputed.

    The class can then be treated as an independent one, which takes half the time.
    """
    cdef Py_ssize_t j
    for j in range(classes.n_reals):
        if firsts[c * classes.n_reals + j] != j:
            return False
    return not tile.has_any_missing


cdef inline void centre_rows(
    const Classes* classes, Tile* tile, Py_ssize_t c, Py_ssize_t start
) noexcept nogil:
    """Put the deviations of HELD_ROWS rows from the mean of class `c` in `tile.deviations`."""
    cdef Py_ssize_t k, i
    cdef double mean
    cdef const Pack* values
    cdef Pack* deviations = <Pack*>tile.deviations
    for k in range(classes.n_reals):
        mean, values = classes.means[c * classes.n_reals + k], <Pack*>&tile.reals[k * TILE + start]
        for i in range(N_HELD):
            deviations[k * N_HELD + i] = values[i] - mean


cdef inline double impute(
    const Classes* classes, Tile* tile, Py_ssize_t c, Py_ssize_t row
) noexcept nogil:
    """Set a row's missing deviations to their conditional mean, given the known ones.

    Their covariance, which is the inverse of their part of the precision matrix, is left in
    `tile.inverse`. Returns their entropy.
    """
    cdef Py_ssize_t a, b, k, n_reals = classes.n_reals, n = tile.n_missing[row]
    cdef const int32_t* missing = tile.missing + row * n_reals
    cdef const double* precision = classes.precisions + c * n_reals * n_reals
    cdef double* deviations = tile.deviations + row % HELD_ROWS
    cdef double* gradients = tile.inverse + n * n
    cdef double gradient
    for a in range(n):
        deviations[missing[a] * HELD_ROWS] = 0
    for a in range(n):
        gradient = 0
        for k in range(n_reals):
            gradient += precision[missing[a] * n_reals + k] * deviations[k * HELD_ROWS]
        gradients[a] = gradient
        for b in range(n):
            tile.inverse[a * n + b] = precision[missing[a] * n_reals + missing[b]]
    cdef double log_determinant = invert(tile.inverse, n)
    for a in range(n):
        for b in range(n):
            deviations[missing[a] * HELD_ROWS] -= tile.inverse[a * n + b] * gradients[b]
    return n * (half_log_two_pi() + 0.5) - 0.5 * log_determinant


cdef inline double invert(double* matrix, Py_ssize_t n) noexcept nogil:
    """Invert a positive definite matrix in place (Gauss-Jordan), and return its log determinant.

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


cdef inline void log_density_covariant(
    const Classes* classes, Tile* tile, Py_ssize_t c, double log_peak
) noexcept nogil:
    """Write the log of the weight times the density of class `c` at each row into `tile.resp`."""
    cdef Py_ssize_t i, strip, start, n_reals = classes.n_reals, first = c * n_reals
    cdef double* resp = tile.resp + c * TILE
    if is_diagonal(classes, tile, classes.first_entries, c):
        log_density_independent(classes, tile, c, log_peak)
        return
    fill(resp, log_peak)
    for strip in range(TILE // HELD_ROWS):
        start = strip * HELD_ROWS
        centre_rows(classes, tile, c, start)
        for i in range(start, min(start + HELD_ROWS, tile.n_rows) if classes.precisions else 0):
            if tile.n_missing[i]:
                # The density of the known cells is that of the imputed row, over the peak of the
                # missing cells' conditional density.
                resp[i] += impute(classes, tile, c, i) - 0.5 * tile.n_missing[i]
                if tile.has_any_censored:
                    resp[i] += censor_imputed(tile, n_reals, classes.means + first, i)
        subtract_distances(
            classes.precision_cholesky + first * n_reals,
            classes.first_entries + first,
            n_reals,
            <Pack*>tile.deviations,
            <Pack*>&resp[start],
        )


cdef inline void subtract_distances(
    const double* cholesky,
    const int32_t* first_entries,
    Py_ssize_t n_reals,
    const Pack* deviations,
    Pack* resp,
) noexcept nogil:
    """Subtract half the squared Mahalanobis distance, for N_HELD packs of rows."""
    cdef Py_ssize_t j, k, i
    cdef Pack z[N_HELD]
    cdef Pack squares[N_HELD]
    for i in range(N_HELD):
        squares[i] = broadcast(0)
    for j in range(n_reals):
        for i in range(N_HELD):
            z[i] = cholesky[j * n_reals + j] * deviations[j * N_HELD + i]
        for k in range(first_entries[j], j):
            if cholesky[j * n_reals + k] != 0:  # as it is between blocks
                for i in range(N_HELD):
                    z[i] += cholesky[j * n_reals + k] * deviations[k * N_HELD + i]
        for i in range(N_HELD):
            squares[i] += z[i] * z[i]
    for i in range(N_HELD):
        resp[i] -= 0.5 * squares[i]


cdef inline void accumulate_covariant(
    const Classes* classes, Tile* tile, Py_ssize_t c, double weight, Sums* sums
) noexcept nogil:
    """Add the tile to the sums of class `c`, filling only the blocks' lower triangles."""
    cdef Py_ssize_t j, i, strip, start, n_reals = classes.n_reals, first = c * n_reals
    cdef const double* resp = tile.resp + c * TILE
    for j in range(n_reals):
        sums.known[first + j] += weight
    if is_diagonal(classes, tile, sums.blocks, c):
        for j in range(n_reals):
            add_moments(<Pack*>(tile.reals + j * TILE), <Pack*>resp, classes.means[first + j],
                        sums.deviations + first + j, sums.squares + (first + j) * n_reals + j)
        return
    for strip in range(TILE // HELD_ROWS):
        start = strip * HELD_ROWS
        centre_rows(classes, tile, c, start)
        for i in range(start, min(start + HELD_ROWS, tile.n_rows) if classes.precisions else 0):
            if tile.n_missing[i] and resp[i] > 0:
                sums.entropy += resp[i] * impute(classes, tile, c, i)
                if tile.has_any_censored:
                    accumulate_censored(classes, tile, c, i, resp[i], sums)
                add_imputed_covariance(
                    tile, i, n_reals, resp[i], sums.imputed_squares + first * n_reals
                )
        add_products(<Pack*>tile.deviations, <Pack*>&resp[start], sums.blocks + first, n_reals,
                     sums.deviations + first, sums.squares + first * n_reals)


cdef inline void add_imputed_covariance(
    const Tile* tile, Py_ssize_t row, Py_ssize_t n_reals, double weight, double* imputed_squares
) noexcept nogil:
    """Add the conditional covariance of the cells that have just been imputed."""
    cdef Py_ssize_t j, k, n = tile.n_missing[row]
    cdef const int32_t* missing = tile.missing + row * n_reals
    for j in range(n):
        for k in range(j + 1):
            imputed_squares[missing[j] * n_reals + missing[k]] += weight * tile.inverse[j * n + k]


cdef inline void add_products(
    const Pack* deviations,
    const Pack* resp,
    const int32_t* blocks,
    Py_ssize_t n_reals,
    Pack* firsts,
    Pack* seconds,
) noexcept nogil:
    """Add the weighted deviations and their products, for N_HELD packs of rows."""
    cdef Py_ssize_t j, k, i
    cdef Pack first, running
    cdef Pack weighted[N_HELD]
    for j in range(n_reals):
        first, running = firsts[j], seconds[j * n_reals + j]
        for i in range(N_HELD):
            weighted[i] = resp[i] * deviations[j * N_HELD + i]
            first += weighted[i]
            running += weighted[i] * deviations[j * N_HELD + i]
        firsts[j], seconds[j * n_reals + j] = first, running
        for k in range(blocks[j], j):
            if blocks[k] == blocks[j]:
                running = seconds[j * n_reals + k]
                for i in range(N_HELD):
                    running += weighted[i] * deviations[k * N_HELD + i]
                seconds[j * n_reals + k] = running
