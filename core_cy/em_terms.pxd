"""The three kinds of term in a class: independent reals, covariant reals, and tables of levels.

Each has a `weigh` function, which adds its log likelihood for a tile of rows, and a `tally`
function, which adds the tile to its weighted sums. Arrays over a tile are (..., TILE).
"""

from libc.math cimport log
from libc.stdint cimport int32_t

from core_cy.vectors cimport LANES, STRIP, TILE, dot, total


cdef struct Classes:
    Py_ssize_t n, n_reals, n_tables
    Py_ssize_t width  # n, rounded up to whole vectors
    bint are_covariant
    const double* log_weights
    const double* means
    const double* whiteners
    const double* log_chances
    double* log_heights  # (n, n_reals): what each real adds to the log density at the mean
    double* shifts  # (n, n_reals): each mean times its whitener, if the reals are independent
    double* precisions  # (n, n_reals, n_reals), if cells are missing from covariant reals


cdef struct Sums:
    double log_likelihood, entropy
    double* weights
    double* known
    double* deviations
    double* squares
    double* counts


cdef struct Tile:
    Py_ssize_t n_rows
    double* reals  # standardised; 0 where missing
    double* is_known  # 1 or 0; set only for a real that has gaps
    int32_t* has_gaps  # for each real
    int32_t* n_missing  # for each row
    int32_t* missing  # (TILE, n_reals): which reals each row lacks
    int32_t* cells  # (n_tables, TILE)
    double* shares  # (width, TILE): first log likelihoods, then memberships
    double* deviations  # (n_reals, TILE), from the mean of one class
    double* inverse  # (n_reals, n_reals), and one more row


cdef inline double half_log_two_pi() noexcept nogil:
    return 0.9189385332046727


cdef inline void weigh_independent(const Classes* classes, Tile* tile, Py_ssize_t c) noexcept nogil:
    cdef Py_ssize_t k, i, strip, first = c * classes.n_reals
    cdef double mean, whitener, shift, height, z
    cdef double squares[STRIP]
    cdef const double* x
    cdef const double* is_known
    for strip in range(TILE // STRIP):
        for i in range(STRIP):
            squares[i] = 0
        for k in range(classes.n_reals):
            mean, whitener = classes.means[first + k], classes.whiteners[first + k]
            x, shift = tile.reals + k * TILE + strip * STRIP, classes.shifts[first + k]
            if tile.has_gaps[k]:
                is_known = tile.is_known + k * TILE + strip * STRIP
                height = 2 * classes.log_heights[first + k]
                for i in range(STRIP):
                    z = (x[i] - mean) * whitener
                    squares[i] += is_known[i] * z * z + (1 - is_known[i]) * height
            else:
                for i in range(STRIP):
                    z = x[i] * whitener - shift  # one operation, as (x - mean) * whitener is not
                    squares[i] += z * z
        for i in range(STRIP):
            tile.shares[c * TILE + strip * STRIP + i] -= 0.5 * squares[i]


cdef inline void tally_independent(
    const Classes* classes, const Tile* tile, Py_ssize_t c, double weight, Sums* sums
) noexcept nogil:
    cdef Py_ssize_t k, i, strip, place
    cdef double mean, deviation, first, second, firsts, seconds
    cdef double known_shares[TILE]
    cdef const double* shares
    for k in range(classes.n_reals):
        place, shares = c * classes.n_reals + k, tile.shares + c * TILE
        if tile.has_gaps[k]:
            for i in range(TILE):
                known_shares[i] = shares[i] * tile.is_known[k * TILE + i]
            shares = known_shares
        mean, first, second = classes.means[place], 0, 0
        for i in range(STRIP):
            firsts = seconds = 0
            for strip in range(TILE // STRIP):
                deviation = tile.reals[k * TILE + strip * STRIP + i] - mean
                firsts += shares[strip * STRIP + i] * deviation
                seconds += shares[strip * STRIP + i] * deviation * deviation
            first += firsts
            second += seconds
        sums.known[place] += total(shares) if tile.has_gaps[k] else weight
        sums.deviations[place] += first
        sums.squares[place] += second


cdef inline void deviate(const Classes* classes, Tile* tile, Py_ssize_t c) noexcept nogil:
    cdef Py_ssize_t k, i
    cdef double mean
    for k in range(classes.n_reals):
        mean = classes.means[c * classes.n_reals + k]
        for i in range(TILE):
            tile.deviations[k * TILE + i] = tile.reals[k * TILE + i] - mean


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
    cdef double* deviations = tile.deviations + row
    cdef double* pulls = tile.inverse + n * n
    cdef double pull
    for a in range(n):
        deviations[missing[a] * TILE] = 0
    for a in range(n):
        pull = 0
        for k in range(n_reals):
            pull += precision[missing[a] * n_reals + k] * deviations[k * TILE]
        pulls[a] = pull
        for b in range(n):
            tile.inverse[a * n + b] = precision[missing[a] * n_reals + missing[b]]
    cdef double log_determinant = invert(tile.inverse, n)
    for a in range(n):
        for b in range(n):
            deviations[missing[a] * TILE] -= tile.inverse[a * n + b] * pulls[b]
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


cdef inline void weigh_covariant(const Classes* classes, Tile* tile, Py_ssize_t c) noexcept nogil:
    cdef Py_ssize_t j, k, i, strip, n_reals = classes.n_reals
    cdef double* shares = tile.shares + c * TILE
    cdef double whitener
    cdef double z[STRIP]
    deviate(classes, tile, c)
    for i in range(tile.n_rows if classes.precisions else 0):
        if tile.n_missing[i]:
            # The density of the known cells is that of the completed row, over the height of
            # the missing cells' own bell.
            shares[i] += complete(classes, tile, c, i) - 0.5 * tile.n_missing[i]
    for strip in range(TILE // STRIP):
        for j in range(n_reals):
            for i in range(STRIP):
                z[i] = 0
            for k in range(j + 1):
                whitener = classes.whiteners[(c * n_reals + j) * n_reals + k]
                if whitener != 0:  # as it is between blocks
                    for i in range(STRIP):
                        z[i] += whitener * tile.deviations[k * TILE + strip * STRIP + i]
            for i in range(STRIP):
                shares[strip * STRIP + i] -= 0.5 * z[i] * z[i]


cdef inline void tally_covariant(
    const Classes* classes, Tile* tile, Py_ssize_t c, double weight, Sums* sums
) noexcept nogil:
    """Fills the lower triangle of `sums.squares`."""
    cdef Py_ssize_t j, k, i, n, n_reals = classes.n_reals
    cdef const double* shares = tile.shares + c * TILE
    cdef double* squares = sums.squares + c * n_reals * n_reals
    cdef const int32_t* missing
    cdef double weighted[TILE]
    deviate(classes, tile, c)
    for i in range(tile.n_rows if classes.precisions else 0):
        n, missing = tile.n_missing[i], tile.missing + i * n_reals
        if n and shares[i] > 0:
            sums.entropy += shares[i] * complete(classes, tile, c, i)
            for j in range(n):
                for k in range(j + 1):
                    squares[missing[j] * n_reals + missing[k]] += (
                        shares[i] * tile.inverse[j * n + k]
                    )
    for j in range(n_reals):
        for i in range(TILE):
            weighted[i] = shares[i] * tile.deviations[j * TILE + i]
        sums.known[c * n_reals + j] += weight
        sums.deviations[c * n_reals + j] += total(weighted)
        for k in range(j + 1):
            squares[j * n_reals + k] += dot(weighted, tile.deviations + k * TILE)


# Rows fall in different cells of a table, so here a vector runs across classes instead.
cdef inline void weigh_tables(const Classes* classes, Tile* tile, Py_ssize_t first) noexcept nogil:
    cdef Py_ssize_t i, table, lane
    cdef const double* cell
    cdef double logs[LANES]
    for i in range(tile.n_rows):
        for lane in range(LANES):
            logs[lane] = 0
        for table in range(classes.n_tables):
            cell = classes.log_chances + tile.cells[table * TILE + i] * classes.width + first
            for lane in range(LANES):
                logs[lane] += cell[lane]
        for lane in range(LANES):
            tile.shares[(first + lane) * TILE + i] += logs[lane]


cdef inline void tally_tables(
    const Classes* classes, const Tile* tile, Py_ssize_t first, Sums* sums
) noexcept nogil:
    cdef Py_ssize_t i, table, lane
    cdef double* cell
    cdef double shares[LANES]
    for i in range(tile.n_rows):
        for lane in range(LANES):
            shares[lane] = tile.shares[(first + lane) * TILE + i]
        for table in range(classes.n_tables):
            cell = sums.counts + tile.cells[table * TILE + i] * classes.width + first
            for lane in range(LANES):
                cell[lane] += shares[lane]
