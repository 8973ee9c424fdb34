"""The moments of a row's missing and censored cells under covariant normals, given its other cells.

Rows lack different cells, so here a pack runs across classes. Classes are taken in groups of PACK.
"""

from libc.math cimport log, sqrt
from libc.stdint cimport int32_t

from core_cy.em_censored cimport Truncation, add_censored_moments, truncate
from core_cy.em_tiles cimport Classes, Incomplete, Sums, Tile, half_log_two_pi
from core_cy.packs cimport PACK, Pack, all_bits, bits_if_below, broadcast, horizontal_sum, if_above
from core_cy.vectors cimport TILE


cdef enum:
    PIVOTS_PER_LOG = 8  # the product of more could overflow


cdef struct Gaps:
    # The cells that one row lacks, under one group of classes. Arrays are (n,).
    Py_ssize_t row, n
    Py_ssize_t first_class, n_classes
    const int32_t* reals
    const Pack* means  # (n_reals,)
    const Pack* precision  # (n_reals, n_reals)
    Pack* imputed
    Pack* shrinkages


cdef inline Gaps gaps_of(
    const Classes* classes, const Tile* tile, Py_ssize_t group, Py_ssize_t row
) noexcept nogil:
    cdef Gaps gaps
    cdef Py_ssize_t n_reals = classes.n_reals
    cdef Py_ssize_t first_cell = tile.incomplete.first_cells[row]
    gaps.row = row
    gaps.n = tile.incomplete.first_cells[row + 1] - first_cell
    gaps.first_class = group * PACK
    gaps.n_classes = min(classes.n - gaps.first_class, PACK)
    gaps.reals = tile.incomplete.reals + first_cell
    gaps.means = classes.packed_means + group * n_reals
    gaps.precision = classes.precisions + group * n_reals * n_reals
    gaps.imputed = tile.incomplete.imputed + group * n_reals * TILE + first_cell
    gaps.shrinkages = tile.incomplete.shrinkages + group * n_reals * TILE + first_cell
    return gaps


cdef inline bint is_censored(const Tile* tile, Py_ssize_t real, Py_ssize_t row) noexcept nogil:
    return tile.has_censored[real] and tile.sides[real * TILE + row] != 0


cdef inline void impute(const Classes* classes, Tile* tile, Py_ssize_t group) noexcept nogil:
    """Write the expected deviations of the tile's unknown cells, and each row's terms.

    The density of a row's known cells is that of the imputed row, times its `log_factors`.
    """
    cdef Incomplete* own = &tile.incomplete
    cdef Py_ssize_t row, lane, inverted = -1
    cdef Gaps gaps
    cdef Pack log_factor, entropy, log_determinant = broadcast(0)
    for row in range(tile.n_rows):
        gaps = gaps_of(classes, tile, group, row)
        log_factor = broadcast(0)
        if gaps.n:
            if own.patterns[row] != inverted:
                inverted = own.patterns[row]
                invert(&gaps, classes.n_reals, own.inverse, &log_determinant)
            condition(&gaps, classes.n_reals, tile)
            log_factor = gaps.n * half_log_two_pi() - 0.5 * log_determinant
            entropy = log_factor + 0.5 * gaps.n
            if own.is_censored[row]:
                censor(&gaps, classes.n_reals, tile, &log_factor, &entropy)
            own.entropies[group * TILE + row] = entropy
        for lane in range(PACK):
            own.log_factors[(gaps.first_class + lane) * TILE + row] = (<double*>&log_factor)[lane]


cdef inline void invert(
    const Gaps* gaps, Py_ssize_t n_reals, Pack* inverse, Pack* log_determinant
) noexcept nogil:
    """Invert the gaps' part of the precision matrix, which gives their conditional covariance.

    It is Goodnight's (1979) sweep. The determinant is that of the part; it may be NULL.
    """
    cdef Py_ssize_t pivot, a, b, lane, n = gaps.n
    cdef Pack reciprocal, factor, product = broadcast(1)
    cdef Pack* column = inverse + n * n
    for a in range(n):
        for b in range(a + 1):
            inverse[a * n + b] = gaps.precision[gaps.reals[a] * n_reals + gaps.reals[b]]
    if log_determinant:
        log_determinant[0] = broadcast(0)
    for pivot in range(n):
        for a in range(n):
            column[a] = inverse[max(a, pivot) * n + min(a, pivot)]
        reciprocal = broadcast(1) / column[pivot]
        for a in range(n):
            factor = column[a] * reciprocal
            for b in range(a + 1):
                inverse[a * n + b] -= factor * column[b]
        for a in range(n):
            inverse[max(a, pivot) * n + min(a, pivot)] = column[a] * reciprocal
        inverse[pivot * n + pivot] = -reciprocal
        product *= column[pivot]
        if (pivot + 1) % PIVOTS_PER_LOG == 0 or pivot + 1 == n:
            for lane in range(gaps.n_classes if log_determinant else 0):
                (<double*>log_determinant)[lane] += log((<double*>&product)[lane])
            product = broadcast(1)
    for a in range(n):  # the sweep leaves the lower triangle of the negative inverse
        for b in range(a + 1):
            inverse[a * n + b] = inverse[b * n + a] = -inverse[a * n + b]


cdef inline void condition(const Gaps* gaps, Py_ssize_t n_reals, Tile* tile) noexcept nogil:
    """Impute the conditional means of the gaps, by one Newton step from the classes' means."""
    cdef Py_ssize_t a, b, k, n = gaps.n
    cdef Pack* deviations = tile.incomplete.deviations
    cdef const Pack* inverse = tile.incomplete.inverse
    cdef const Pack* precision
    cdef Pack gradient
    for k in range(n_reals):
        deviations[k] = tile.reals[k * TILE + gaps.row] - gaps.means[k]
    for a in range(n):
        deviations[gaps.reals[a]] = gaps.imputed[a] = broadcast(0)
    for a in range(n):
        precision = gaps.precision + gaps.reals[a] * n_reals
        gradient = broadcast(0)
        for k in range(n_reals):
            gradient += precision[k] * deviations[k]
        for b in range(n):
            gaps.imputed[b] -= inverse[a * n + b] * gradient


cdef inline void censor(
    const Gaps* gaps, Py_ssize_t n_reals, Tile* tile, Pack* log_factor, Pack* entropy
) noexcept nogil:
    """Move the imputed cells beyond their limits, and add what that changes to the row's terms.

    Limits are taken in turn, as if the cells were still normal after each (Mendell and Elston,
    1974). That is exact unless two censored cells are related.
    """
    cdef Py_ssize_t a, b, cut, real, n = gaps.n
    cdef Pack* covariance = restart_covariance(&tile.incomplete, n)
    cdef Pack* shifts = tile.incomplete.deviations
    cdef Pack excess, step, weight
    cdef Pack log_probability = broadcast(0), squared_shift = broadcast(0), trace = broadcast(0)
    for a in range(n):
        shifts[a] = broadcast(0)
    for cut in range(n):
        real = gaps.reals[cut]
        if is_censored(tile, real, gaps.row):
            excess = tile.limits[real * TILE + gaps.row] - gaps.means[real]
            excess -= gaps.imputed[cut] + shifts[cut]
            truncate_lanes(gaps, tile, cut, &excess, &step, &log_probability)
            for a in range(n):
                shifts[a] += step * covariance[cut * n + a]
            shrink(covariance, n, cut, &gaps.shrinkages[cut])
    for a in range(n):
        gaps.imputed[a] += shifts[a]
        for b in range(n):
            weight = gaps.precision[gaps.reals[a] * n_reals + gaps.reals[b]]
            squared_shift += weight * shifts[a] * shifts[b]
            trace += weight * covariance[a * n + b]
    # The shift adds to the imputed row's distance, which the factor takes back.
    log_factor[0] += log_probability + 0.5 * squared_shift
    entropy[0] += log_probability + 0.5 * (squared_shift + trace - <double>n)


cdef inline void truncate_lanes(
    const Gaps* gaps,
    const Tile* tile,
    Py_ssize_t cut,
    const Pack* excess,
    Pack* step,
    Pack* log_probability,
) noexcept nogil:
    """Truncate one cell in each class, at a limit that is `excess` above its mean.

    The `step` of the mean and the cell's `shrinkages` are given for a unit of variance.
    """
    cdef Py_ssize_t lane
    cdef const double* variances = <double*>&tile.incomplete.covariance[cut * gaps.n + cut]
    cdef double precision, root
    cdef Truncation truncation
    step[0] = gaps.shrinkages[cut] = broadcast(0)
    for lane in range(gaps.n_classes):
        precision = 1 / max(variances[lane], 1e-200)
        root = sqrt(precision)
        truncation = truncate(
            (<double*>excess)[lane] * root, tile.sides[gaps.reals[cut] * TILE + gaps.row]
        )
        (<double*>step)[lane] = truncation.shift * root
        (<double*>&gaps.shrinkages[cut])[lane] = truncation.shrinkage * precision
        (<double*>log_probability)[lane] += truncation.log_probability


cdef inline Pack* restart_covariance(Incomplete* own, Py_ssize_t n) noexcept nogil:
    """Return a copy of the inverse, which the limits may shrink."""
    cdef Py_ssize_t i
    for i in range(n * n):
        own.covariance[i] = own.inverse[i]
    return own.covariance


cdef inline void shrink(
    Pack* covariance, Py_ssize_t n, Py_ssize_t cut, const Pack* shrinkage
) noexcept nogil:
    """Take from a covariance what the truncation of one of its cells removes."""
    cdef Py_ssize_t a, b
    cdef Pack* column = covariance + n * n
    cdef Pack factor
    for a in range(n):
        column[a] = covariance[cut * n + a]
    for a in range(n):
        factor = shrinkage[0] * column[a]
        for b in range(n):
            covariance[a * n + b] -= factor * column[b]


cdef inline void accumulate_imputed(
    const Classes* classes, Tile* tile, Py_ssize_t group, Sums* sums
) noexcept nogil:
    """Add the covariances and the entropy of the imputed cells, by the responsibilities.

    The covariances are found again, as those of a whole tile could fill the memory.
    """
    cdef Incomplete* own = &tile.incomplete
    cdef Py_ssize_t row, lane, a, b, inverted = -1, n_reals = classes.n_reals
    cdef Pack* squares = sums.imputed_squares + group * n_reals * n_reals
    cdef const Pack* covariance
    cdef Gaps gaps
    cdef Pack resp, zero = broadcast(0), entropy = broadcast(0)
    for row in range(tile.n_rows):
        gaps = gaps_of(classes, tile, group, row)
        if not gaps.n:
            continue
        for lane in range(PACK):
            (<double*>&resp)[lane] = tile.resp[(gaps.first_class + lane) * TILE + row]
        # A class that is ruled out may have overflowed, and then a weight of 0 would not clear it.
        for a in range(gaps.n):
            gaps.imputed[a] = if_above(resp, zero, gaps.imputed[a])
        if not all_bits(bits_if_below(zero, resp)):
            continue
        if own.patterns[row] != inverted:
            inverted = own.patterns[row]
            invert(&gaps, n_reals, own.inverse, NULL)
        covariance = own.inverse
        if own.is_censored[row]:
            covariance = accumulate_censored(&gaps, n_reals, tile, <double*>&resp, sums)
        for a in range(gaps.n):
            for b in range(a + 1):
                squares[gaps.reals[a] * n_reals + gaps.reals[b]] += if_above(
                    resp, zero, resp * covariance[a * gaps.n + b]
                )
        entropy += if_above(resp, zero, resp * own.entropies[group * TILE + row])
    sums.entropy += horizontal_sum(entropy)


cdef inline const Pack* accumulate_censored(
    const Gaps* gaps, Py_ssize_t n_reals, Tile* tile, const double* resp, Sums* sums
) noexcept nogil:
    """Add each censored cell's own moments, and return the covariance within the limits."""
    cdef Py_ssize_t cut, lane, n = gaps.n
    cdef Pack* covariance = restart_covariance(&tile.incomplete, n)
    for cut in range(n):
        if is_censored(tile, gaps.reals[cut], gaps.row):
            shrink(covariance, n, cut, &gaps.shrinkages[cut])
    for cut in range(n if sums.censored_weights else 0):
        for lane in range(gaps.n_classes if is_censored(tile, gaps.reals[cut], gaps.row) else 0):
            if resp[lane] > 0:
                add_censored_moments(
                    sums,
                    (gaps.first_class + lane) * n_reals + gaps.reals[cut],
                    resp[lane],
                    (<double*>&gaps.imputed[cut])[lane],
                    (<double*>&covariance[cut * n + cut])[lane],
                )
    return covariance
