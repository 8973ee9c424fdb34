"""Multivariate normal terms of the E step, in which some cells may be missing or censored."""

from libc.stdint cimport int32_t

from core_cy.em_independent cimport add_moments, log_density_independent
from core_cy.em_tiles cimport HELD_ROWS, Classes, Incomplete, Sums, Tile
from core_cy.packs cimport N_HELD, PACK, Pack, broadcast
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
    if tile.has_any_missing:
        place_imputed(&tile.incomplete, classes.n_reals, c, start, tile.deviations)


cdef inline void place_imputed(
    const Incomplete* own, Py_ssize_t n_reals, Py_ssize_t c, Py_ssize_t start, double* deviations
) noexcept nogil:
    cdef Py_ssize_t cell
    cdef const double* imputed = <double*>(own.imputed + c // PACK * n_reals * TILE) + c % PACK
    for cell in range(own.first_cells[start], own.first_cells[start + HELD_ROWS]):
        deviations[own.places[cell]] = imputed[cell * PACK]


cdef inline void log_density_covariant(
    const Classes* classes, Tile* tile, Py_ssize_t c, double log_peak
) noexcept nogil:
    """Write the log of the weight times the density of class `c` at each row into `tile.resp`.

    Missing cells must have been imputed.
    """
    cdef Py_ssize_t i, strip, start, n_reals = classes.n_reals, first = c * n_reals
    cdef double* resp = tile.resp + c * TILE
    if is_diagonal(classes, tile, classes.first_entries, c):
        log_density_independent(classes, tile, c, log_peak)
        return
    fill(resp, log_peak)
    for i in range(TILE if tile.has_any_missing else 0):
        resp[i] += tile.incomplete.log_factors[c * TILE + i]
    for strip in range(TILE // HELD_ROWS):
        start = strip * HELD_ROWS
        centre_rows(classes, tile, c, start)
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
    cdef Py_ssize_t j, strip, start, n_reals = classes.n_reals, first = c * n_reals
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
        add_products(<Pack*>tile.deviations, <Pack*>&resp[start], sums.blocks + first, n_reals,
                     sums.deviations + first, sums.squares + first * n_reals)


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
