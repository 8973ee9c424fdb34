"""The E step of a mixture, fused with the sums that the M step needs.

Rows are taken a tile at a time, and their responsibilities are discarded once the tile is summed.
"""

cimport cython
from libc.math cimport INFINITY, M_SQRT1_2, fabs, log
from libc.stdint cimport int8_t, int32_t, int64_t, uintptr_t
from libc.string cimport memcmp, memset

from core_cy.em cimport Columns, Pass, Totals, max_standard_value
from core_cy.em_censored cimport censor_independent
from core_cy.em_covariant cimport accumulate_covariant, log_density_covariant
from core_cy.em_imputation cimport accumulate_imputed, impute, is_censored
from core_cy.em_independent cimport accumulate_independent, log_density_independent
from core_cy.em_responsibilities cimport (
    add_likelihoods,
    add_weighted_likelihoods,
    exponentiate,
    find_highest,
    normalise,
)
from core_cy.em_tables cimport accumulate_tables, log_density_tables
from core_cy.em_tiles cimport HELD_ROWS, Classes, Incomplete, Sums, Tile, half_log_two_pi
from core_cy.packs cimport PACK, Pack, horizontal_sum
from core_cy.vectors cimport LANES, TILE, prefetch, vectorised


cdef class _Scratch:
    """An allocator of zeroed memory, in pieces that start on a cache line."""

    cdef list pieces

    def __cinit__(self):
        self.pieces = []

    cdef void* take(self, Py_ssize_t n_numbers) except NULL:
        cdef bytearray piece = bytearray(n_numbers * sizeof(double) + 64)
        self.pieces.append(piece)
        return <void*>((<uintptr_t><char*>piece + 63) // 64 * 64)


cdef class EMPass(Pass):
    """One E step of a mixture over some rows. Make one for each thread.

    log_weights : (n_classes,)
    means : (n_classes, n_reals)
    precision_cholesky : (n_classes, n_reals, n_reals), the inverse Cholesky factors of the
        covariances; or (n_classes, n_reals, 1), the inverse deviations of independent reals
    tables : (n_steps, 3). Each step adds a column of codes, times a stride, to the cell of a row
        in a table: they are the table, the column and the stride. Tables follow in order.
    first_cells : (n_tables,), where each table starts in `log_probabilities`
    log_probabilities : (n_cells, n_classes rounded up to CLASSES_PER_VECTOR)
    """

    cdef Columns columns
    cdef Classes classes
    cdef Tile tile
    cdef const int32_t[:, ::1] tables
    cdef const int32_t[::1] first_cells
    cdef double* log_peaks
    cdef const int64_t* labels
    cdef Pack* packs  # the running sums of the deviations, the squares and the imputed squares
    cdef Py_ssize_t n_packs
    cdef _Scratch scratch
    cdef object kept_alive

    def __cinit__(
        self,
        Columns columns,
        const double[::1] log_weights,
        const double[:, ::1] means,
        const double[:, :, ::1] precision_cholesky,
        bint are_covariant,
        const int32_t[:, ::1] tables,
        const int32_t[::1] first_cells,
        const double[:, ::1] log_probabilities,
    ):
        cdef _Scratch scratch = _Scratch()
        cdef Py_ssize_t n = log_weights.shape[0], n_reals = columns.n_reals
        self.columns, self.tables, self.first_cells = columns, tables, first_cells
        self.scratch = scratch
        self.kept_alive = log_weights, means, precision_cholesky, log_probabilities
        self.log_peaks = <double*>scratch.take(n)
        self.classes.n, self.classes.width = n, log_probabilities.shape[1]
        self.classes.n_reals, self.classes.n_tables = n_reals, first_cells.shape[0]
        self.classes.are_covariant = are_covariant
        with cython.boundscheck(False):  # only addresses, of arrays that may be empty
            self.classes.log_weights, self.classes.means = &log_weights[0], &means[0, 0]
            self.classes.precision_cholesky = &precision_cholesky[0, 0, 0]
            self.classes.log_probabilities = &log_probabilities[0, 0]
        self.classes.log_normalisers = <double*>scratch.take(n * n_reals)
        self.classes.slopes = <double*>scratch.take(n * n_reals)
        self.classes.shifts = <double*>scratch.take(n * n_reals)
        self.tile.columns = columns.reals
        self.tile.reals = <double*>scratch.take(n_reals * TILE)
        self.tile.is_known = <double*>scratch.take(n_reals * TILE * columns.has_missing)
        self.tile.has_missing = <int32_t*>scratch.take(n_reals)
        self.tile.has_censored = <int32_t*>scratch.take(n_reals)
        if columns.has_censored:
            self.tile.sides = <int8_t*>scratch.take(n_reals * TILE // sizeof(double))
            self.tile.limits = <double*>scratch.take(n_reals * TILE)
        self.tile.cells = <int32_t*>scratch.take(first_cells.shape[0] * TILE)
        self.tile.resp = <double*>scratch.take(log_probabilities.shape[1] * TILE)
        self.tile.known_resp = <double*>scratch.take(n * TILE * columns.has_missing)
        self.tile.weights = <double*>scratch.take(n)
        self.tile.deviations = <double*>scratch.take(n_reals * HELD_ROWS * are_covariant)
        self.classes.first_entries = <int32_t*>scratch.take(n * n_reals)
        if are_covariant and columns.has_missing:
            self.reserve_for_imputation()
        self.prepare()

    cdef reserve_for_imputation(self):
        cdef _Scratch scratch = self.scratch
        cdef Incomplete* own = &self.tile.incomplete
        cdef Py_ssize_t n_groups = (self.classes.n + PACK - 1) // PACK, n_lanes = n_groups * PACK
        cdef Py_ssize_t n_reals = self.classes.n_reals, n_cells = n_reals * TILE
        self.classes.n_groups = n_groups
        self.classes.packed_means = <Pack*>scratch.take(n_lanes * n_reals)
        self.classes.precisions = <Pack*>scratch.take(n_lanes * n_reals * n_reals)
        own.first_cells = <int32_t*>scratch.take(TILE + 1)
        own.reals = <int32_t*>scratch.take(n_cells)
        own.places = <int32_t*>scratch.take(n_cells)
        own.patterns = <int32_t*>scratch.take(TILE)
        own.is_censored = <int32_t*>scratch.take(TILE)
        own.imputed = own.shrinkages = <Pack*>scratch.take(n_lanes * n_cells)
        if self.columns.has_censored:
            own.shrinkages = <Pack*>scratch.take(n_lanes * n_cells)
        own.log_factors = <double*>scratch.take(n_lanes * TILE)
        own.entropies = <Pack*>scratch.take(n_lanes * TILE)
        own.deviations = <Pack*>scratch.take(PACK * n_reals)
        own.inverse = <Pack*>scratch.take(PACK * (n_reals + 1) * n_reals)
        own.covariance = <Pack*>scratch.take(PACK * (n_reals + 1) * n_reals)

    def accumulate(
        self, Py_ssize_t start, Py_ssize_t stop, Totals totals, const int64_t[::1] labels=None
    ):
        """Add rows to the sums of each class, weighted by their responsibilities.

        Given `labels`, for all the rows of the columns, each is wholly in the class of its label.
        """
        self.reserve(totals)
        if labels is not None:
            self.labels = &labels[0]
        with nogil:
            self.add_rows(start, stop, totals)
        self.labels = self.tile.labels = NULL

    def assign(
        self, Py_ssize_t start, double[:, ::1] responsibilities, double[::1] log_likelihoods
    ):
        """Write the responsibilities and the log likelihoods of the rows from `start` on.

        Case weights play no part in them.

        responsibilities : (n_classes, n_rows), output
        log_likelihoods : (n_rows,), output
        """
        cdef Py_ssize_t c, i, done = 0, n_rows = log_likelihoods.shape[0]
        cdef Sums unused
        unused.log_likelihood = unused.entropy = 0
        self.tile.case_weights = NULL
        with nogil:
            while done < n_rows:
                self.load(start + done, min(n_rows - done, TILE))
                _e_step(&self.classes, &self.tile, self.log_peaks, &unused, &log_likelihoods[done])
                for c in range(self.classes.n):
                    for i in range(self.tile.n_rows):
                        responsibilities[c, done + i] = self.tile.resp[c * TILE + i]
                done += TILE

    cdef reserve(self, Totals totals):
        cdef Py_ssize_t n_reals = self.classes.n_reals
        self.n_packs = self.classes.n * n_reals * (totals.n_products + 3)
        self.n_packs += self.classes.n_groups * n_reals * n_reals
        self.packs = <Pack*>self.scratch.take(self.n_packs * PACK)

    cdef void prepare(self) noexcept nogil:
        _prepare(&self.classes, self.log_peaks)
        _pack_classes(&self.classes, self.tile.incomplete.deviations)

    cdef void add_rows(self, Py_ssize_t start, Py_ssize_t stop, Totals totals) noexcept nogil:
        cdef Py_ssize_t n_means = self.classes.n * self.classes.n_reals
        cdef Sums sums, observed
        memset(self.packs, 0, self.n_packs * sizeof(Pack))
        observed.known = totals.observed_sums
        observed.deviations, observed.squares = self.packs, self.packs + n_means
        sums.deviations, sums.squares = self.packs + 2 * n_means, self.packs + 3 * n_means
        sums.log_likelihood = sums.entropy = 0
        sums.weights, sums.known = totals.weight_sums, totals.known_sums
        sums.imputed_squares = sums.squares + n_means * totals.n_products
        sums.counts = totals.count_sums
        with cython.boundscheck(False):
            sums.blocks = &totals.blocks[0, 0]
        # Both sets of sums lie end to end: the weights, the deviations and the squares.
        sums.censored_weights = observed.known if self.classes.are_covariant else sums.known
        if sums.censored_weights:
            sums.censored_deviations = sums.censored_weights + n_means
            sums.censored_squares = sums.censored_weights + 2 * n_means
        while start < stop:
            self.load(start, min(stop - start, TILE))
            if self.columns.case_weights:
                self.tile.case_weights = self.columns.case_weights + start
            if self.labels:
                self.tile.labels = self.labels + start
            _e_step(&self.classes, &self.tile, self.log_peaks, &sums, NULL)
            _accumulate(&self.classes, &self.tile, &sums)
            if observed.known:
                _accumulate_observed(&self.classes, &self.tile, &observed)
            start += TILE
        _reduce_packs(sums.deviations, totals.deviation_sums, n_means * (1 + totals.n_products))
        _add_imputed_squares(&self.classes, sums.imputed_squares, totals.square_sums)
        if observed.known:
            _reduce_packs(observed.deviations, observed.known + n_means, 2 * n_means)
        totals.log_likelihood += sums.log_likelihood
        totals.entropy += sums.entropy

    cdef void load(self, Py_ssize_t start, Py_ssize_t n_rows) noexcept nogil:
        """Fill the tile with the rows' standardised reals and their cell in each table."""
        cdef Py_ssize_t k, step, i
        cdef int32_t* cells
        self.tile.n_rows, self.tile.next_row = n_rows, start + n_rows
        _standardise(self.columns, start, &self.tile)
        if self.columns.has_censored:
            _load_limits(self.columns, start, &self.tile)
        if self.classes.n_groups and self.tile.has_any_missing:
            _list_missing(&self.tile, self.classes.n_reals)
        for k in range(self.classes.n_tables):
            for i in range(TILE):
                self.tile.cells[k * TILE + i] = self.first_cells[k]
        for step in range(self.tables.shape[0]):
            cells = self.tile.cells + self.tables[step, 0] * TILE
            _add_to_cells(
                self.columns.codes[self.tables[step, 1]] + start,
                self.tables[step, 2],
                cells,
                n_rows,
            )


cdef void _prepare(Classes* classes, double* log_peaks) noexcept nogil:
    """Precompute what does not depend on the row.

    `log_peaks` gets the log of each class's weight times its density at its mean.
    """
    cdef Py_ssize_t c, j, k, place, n_reals = classes.n_reals
    cdef Py_ssize_t size = n_reals * n_reals if classes.are_covariant else n_reals
    cdef const double* cholesky
    cdef double diagonal
    for c in range(classes.n):
        cholesky, log_peaks[c] = classes.precision_cholesky + c * size, classes.log_weights[c]
        for j in range(n_reals):
            place = c * n_reals + j
            diagonal = cholesky[j * n_reals + j if classes.are_covariant else j]
            classes.log_normalisers[place] = log(diagonal) - half_log_two_pi()
            classes.slopes[place] = M_SQRT1_2 * diagonal
            classes.shifts[place] = classes.means[place] * classes.slopes[place]
            log_peaks[c] += classes.log_normalisers[place]
            k = 0
            while classes.are_covariant and k < j and cholesky[j * n_reals + k] == 0:
                k += 1
            classes.first_entries[place] = k


cdef vectorised _pack_classes(Classes* classes, Pack* row) noexcept nogil:
    """Lay the means and the precision matrices out in packs. The last class fills spare lanes.

    `row` is room for one row of the Cholesky factors.
    """
    cdef Py_ssize_t group, m, j, k, n_reals = classes.n_reals, size = n_reals * n_reals
    cdef Pack* precision
    for group in range(classes.n_groups):
        precision = classes.precisions + group * size
        memset(precision, 0, size * sizeof(Pack))
        for m in range(n_reals):
            _gather(classes, group, classes.precision_cholesky + m * n_reals, size, m + 1, row)
            for j in range(m + 1):
                for k in range(j + 1):
                    precision[j * n_reals + k] += row[j] * row[k]
        for j in range(n_reals):
            for k in range(j):
                precision[k * n_reals + j] = precision[j * n_reals + k]
        _gather(
            classes, group, classes.means, n_reals, n_reals, classes.packed_means + group * n_reals
        )


cdef inline void _gather(
    const Classes* classes,
    Py_ssize_t group,
    const double* values,
    Py_ssize_t stride,
    Py_ssize_t n,
    Pack* packs,
) noexcept nogil:
    """Pack the first `n` values of each class of a group, whose values are `stride` apart."""
    cdef Py_ssize_t lane, c, i
    for lane in range(PACK):
        c = min(group * PACK + lane, classes.n - 1)
        for i in range(n):
            (<double*>&packs[i])[lane] = values[c * stride + i]


cdef void _add_imputed_squares(
    const Classes* classes, const Pack* imputed_squares, double* sums
) noexcept nogil:
    cdef Py_ssize_t c, i, size = classes.n_reals * classes.n_reals
    for c in range(classes.n if classes.n_groups else 0):
        for i in range(size):
            sums[c * size + i] += (<double*>&imputed_squares[c // PACK * size + i])[c % PACK]


cdef vectorised _standardise(Columns columns, Py_ssize_t start, Tile* tile) noexcept nogil:
    cdef Py_ssize_t k, i, n_known, n_rows = tile.n_rows
    cdef const double* values
    cdef double* reals
    cdef double centre, factor
    tile.has_any_missing = False
    for k in range(columns.n_reals):
        values, reals = columns.reals[k] + start, tile.reals + k * TILE
        centre, factor = columns.centres[k], 1 / columns.scales[k]
        for i in range(n_rows):
            reals[i] = max(
                min((values[i] - centre) * factor, max_standard_value()), -max_standard_value()
            )
        if columns.has_missing:
            n_known = 0
            for i in range(n_rows):
                reals[i] = reals[i] if fabs(values[i]) < INFINITY else 0
                tile.is_known[k * TILE + i] = fabs(values[i]) < INFINITY
                n_known += fabs(values[i]) < INFINITY
            tile.has_missing[k] = n_known < n_rows
            tile.has_any_missing |= n_known < n_rows


cdef void _load_limits(Columns columns, Py_ssize_t start, Tile* tile) noexcept nogil:
    """Standardise the limits of the tile's censored cells, and mark those cells as missing."""
    cdef Py_ssize_t k, i, cell
    cdef double limit
    tile.has_any_censored = False
    for k in range(columns.n_reals):
        tile.has_censored[k] = False
        for i in range(tile.n_rows if columns.sides[k] else 0):
            cell = k * TILE + i
            tile.sides[cell] = columns.sides[k][start + i]
            if tile.sides[cell]:
                limit = (columns.limits[k][start + i] - columns.centres[k]) / columns.scales[k]
                tile.limits[cell] = max(min(limit, max_standard_value()), -max_standard_value())
                tile.reals[cell] = tile.is_known[cell] = 0
                tile.has_censored[k] = tile.has_missing[k] = True
                tile.has_any_censored = tile.has_any_missing = True


cdef inline void _prefetch_columns(
    const Tile* tile, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """Prefetch some columns of the next tile. All at once, they would stall the arithmetic."""
    cdef Py_ssize_t k, i
    for k in range(first, last):
        for i in range(TILE // LANES):
            prefetch(tile.columns[k] + tile.next_row + i * LANES)


cdef void _reduce_packs(const Pack* packs, double* sums, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        sums[i] += horizontal_sum(packs[i])


cdef vectorised _add_to_cells(
    const int32_t* codes, int32_t stride, int32_t* cells, Py_ssize_t n_rows
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n_rows):
        cells[i] += stride * codes[i]


cdef void _list_missing(Tile* tile, Py_ssize_t n_reals) noexcept nogil:
    """List the tile's unknown cells. A row has the pattern of the one before if it is alike."""
    cdef Incomplete* own = &tile.incomplete
    cdef const int32_t* reals
    cdef Py_ssize_t row, k, first, n, n_cells = 0, n_before = 0, pattern = 0
    for row in range(TILE):
        first = n_cells
        own.is_censored[row] = False
        for k in range(n_reals if row < tile.n_rows else 0):
            if not tile.is_known[k * TILE + row]:
                own.reals[n_cells] = k
                own.places[n_cells] = k * HELD_ROWS + row % HELD_ROWS
                own.is_censored[row] |= is_censored(tile, k, row)
                n_cells += 1
        own.first_cells[row + 1] = n_cells
        n = n_cells - first
        if n:
            reals = own.reals + first
            if n != n_before or memcmp(reals - n, reals, n * sizeof(int32_t)):
                pattern += 1
            own.patterns[row] = pattern
            n_before = n


cdef vectorised _e_step(
    const Classes* classes, Tile* tile, const double* log_peaks, Sums* sums, double* log_likelihoods
) noexcept nogil:
    """Leave each row's responsibilities in `tile.resp`, and zeros beyond the last row."""
    cdef Py_ssize_t group, c, i, n_rows = tile.n_rows, n_reals = classes.n_reals
    cdef double highest[TILE]
    cdef double totals[TILE]
    cdef double deficits[TILE]
    for group in range(classes.n_groups if tile.has_any_missing else 0):
        impute(classes, tile, group)
    for c in range(classes.n):
        _prefetch_columns(tile, n_reals * c // classes.n, n_reals * (c + 1) // classes.n)
        if classes.are_covariant:
            log_density_covariant(classes, tile, c, log_peaks[c])
        else:
            log_density_independent(classes, tile, c, log_peaks[c])
            if tile.has_any_censored:
                censor_independent(classes, tile, c, NULL)
    for c in range(classes.width // LANES if classes.n_tables else 0):
        log_density_tables(classes, tile, c * LANES)
    for c in range(classes.n if tile.labels else 0):
        for i in range(n_rows):
            if tile.labels[i] != c:
                tile.resp[c * TILE + i] = -INFINITY

    find_highest(tile.resp, classes.n, highest)
    exponentiate(<Pack*>tile.resp, classes.n, <Pack*>highest, <Pack*>totals, <Pack*>deficits)
    for i in range(n_rows if log_likelihoods else 0):
        log_likelihoods[i] = highest[i] + log(totals[i])
    for i in range(n_rows, TILE):
        totals[i], highest[i], deficits[i] = 1, 0, 0
    if tile.case_weights:
        add_weighted_likelihoods(highest, totals, deficits, tile, sums)
    else:
        add_likelihoods(<Pack*>highest, <Pack*>totals, <Pack*>deficits, sums)
    for i in range(n_rows, TILE):
        totals[i] = 0
    for c in range(classes.n):
        tile.weights[c] = normalise(<Pack*>(tile.resp + c * TILE), <Pack*>totals)


cdef vectorised _accumulate_observed(const Classes* classes, Tile* tile, Sums* sums) noexcept nogil:
    accumulate_independent(classes, tile, sums)


cdef vectorised _accumulate(const Classes* classes, Tile* tile, Sums* sums) noexcept nogil:
    cdef Py_ssize_t group, c
    for group in range(classes.n_groups if tile.has_any_missing else 0):
        accumulate_imputed(classes, tile, group, sums)
    for c in range(classes.n):
        sums.weights[c] += tile.weights[c]
        if classes.are_covariant and tile.weights[c]:
            accumulate_covariant(classes, tile, c, tile.weights[c], sums)
    if not classes.are_covariant:
        accumulate_independent(classes, tile, sums)
        for c in range(classes.n if tile.has_any_censored else 0):
            censor_independent(classes, tile, c, sums)
    for c in range(classes.width // LANES if classes.n_tables else 0):
        accumulate_tables(classes, tile, c * LANES, sums)
