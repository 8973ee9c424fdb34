"""The E step of a mixture, fused with the sums that the M step needs.

Rows are taken a tile at a time, and their memberships are forgotten once the tile is added up.
"""

cimport cython
from libc.math cimport INFINITY, M_SQRT1_2, fabs, log
from libc.stdint cimport int32_t, uintptr_t

from core_cy.em cimport Columns, farthest
from core_cy.em_covariant cimport tally_covariant, weigh_covariant
from core_cy.em_independent cimport tally_independent, weigh_independent
from core_cy.em_shares cimport add_likelihoods, exponentiate, find_highest, scale
from core_cy.em_tables cimport tally_tables, weigh_tables
from core_cy.em_tiles cimport HELD_ROWS, Classes, Sums, Tile, half_log_two_pi
from core_cy.packs cimport PACK, Pack, added_up
from core_cy.vectors cimport LANES, TILE, prefetch, vectorised


cdef class _Scratch:
    """Zeroed memory, handed out in pieces that start on a line of the cache."""

    cdef list pieces

    def __cinit__(self):
        self.pieces = []

    cdef void* take(self, Py_ssize_t n_numbers) except NULL:
        cdef bytearray piece = bytearray(n_numbers * sizeof(double) + 64)
        self.pieces.append(piece)
        return <void*>((<uintptr_t><char*>piece + 63) // 64 * 64)


cdef class Pass:
    """One pass of a mixture over some rows. Make one for each thread.

    log_weights : (n_classes,)
    means : (n_classes, n_reals)
    whiteners : (n_classes, n_reals, n_reals), the inverse Cholesky factors of the covariances;
        or (n_classes, n_reals, 1), the inverse deviations of independent reals
    tables : (n_steps, 3). Each step adds a column of codes, times a stride, to the cell of a row
        in a table: they are the table, the column and the stride. Tables follow in order.
    first_cells : (n_tables,), where each table starts in `log_chances`
    log_chances : (n_cells, n_classes rounded up to CLASSES_PER_VECTOR)
    """

    cdef Columns columns
    cdef Classes classes
    cdef Tile tile
    cdef const int32_t[:, ::1] tables
    cdef const int32_t[::1] first_cells
    cdef double* bases
    cdef object kept_alive

    def __cinit__(
        self,
        Columns columns,
        const double[::1] log_weights,
        const double[:, ::1] means,
        const double[:, :, ::1] whiteners,
        bint are_covariant,
        const int32_t[:, ::1] tables,
        const int32_t[::1] first_cells,
        const double[:, ::1] log_chances,
    ):
        cdef _Scratch scratch = _Scratch()
        cdef Py_ssize_t n = log_weights.shape[0], n_reals = columns.n_reals
        self.columns, self.tables, self.first_cells = columns, tables, first_cells
        self.kept_alive = scratch, log_weights, means, whiteners, log_chances
        self.bases = <double*>scratch.take(n)
        self.classes.n, self.classes.width = n, log_chances.shape[1]
        self.classes.n_reals, self.classes.n_tables = n_reals, first_cells.shape[0]
        self.classes.are_covariant = are_covariant
        with cython.boundscheck(False):  # only addresses, of arrays that may be empty
            self.classes.log_weights, self.classes.means = &log_weights[0], &means[0, 0]
            self.classes.whiteners = &whiteners[0, 0, 0]
            self.classes.log_chances = &log_chances[0, 0]
        self.classes.log_heights = <double*>scratch.take(n * n_reals)
        self.classes.slopes = <double*>scratch.take(n * n_reals)
        self.classes.shifts = <double*>scratch.take(n * n_reals)
        self.tile.columns = columns.reals
        self.tile.reals = <double*>scratch.take(n_reals * TILE)
        self.tile.is_known = <double*>scratch.take(n_reals * TILE * columns.has_gaps)
        self.tile.has_gaps = <int32_t*>scratch.take(n_reals)
        self.tile.cells = <int32_t*>scratch.take(first_cells.shape[0] * TILE)
        self.tile.shares = <double*>scratch.take(log_chances.shape[1] * TILE)
        self.tile.known_shares = <double*>scratch.take(n * TILE * columns.has_gaps)
        self.tile.weights = <double*>scratch.take(n)
        self.tile.deviations = <double*>scratch.take(n_reals * HELD_ROWS * are_covariant)
        self.classes.first_entries = <int32_t*>scratch.take(n * n_reals)
        if are_covariant and columns.has_gaps:
            self.classes.precisions = <double*>scratch.take(n * n_reals * n_reals)
            self.tile.n_missing = <int32_t*>scratch.take(TILE)
            self.tile.missing = <int32_t*>scratch.take(TILE * n_reals)
            self.tile.inverse = <double*>scratch.take((n_reals + 1) * n_reals)
        _prepare(&self.classes, self.bases)

    def tally(
        self,
        Py_ssize_t start,
        Py_ssize_t stop,
        const int32_t[:, ::1] blocks,
        double[::1] weights,
        double[:, ::1] known,
        double[:, ::1] deviations,
        double[:, :, ::1] squares,
        double[:, ::1] counts,
        double[:, :, ::1] observed=None,
    ):
        """Add rows to the sums of each class, weighted by their memberships.

        Returns their log likelihood, and the entropy of all that is unknown about them: their
        classes, and the missing cells of covariant reals.

        blocks : (n_classes, n_reals). Covariant reals get a product only within a block, and each
            has here the first real of its own. So zeros ask for every product.
        weights : (n_classes,)
        known : (n_classes, n_reals), the weight behind each real
        deviations, squares : about `means`, and shaped as `means` and `whiteners`
        counts : shaped as `log_chances`
        observed : (3, n_classes, n_reals), or None. It gets `known`, `deviations` and `squares` of
            the known cells alone, where those of covariant reals count missing cells as filled in.
        """
        cdef _Scratch scratch = _Scratch()
        cdef Py_ssize_t n_means = self.classes.n * self.classes.n_reals
        cdef Py_ssize_t n_squares = n_means * squares.shape[2]
        cdef double* firsts
        cdef Sums sums, observed_sums
        cdef bint gathers_observed = observed is not None
        if gathers_observed:
            observed_sums.known = &observed[0, 0, 0]
            observed_sums.deviations = <Pack*>scratch.take(n_means * PACK)
            observed_sums.squares = <Pack*>scratch.take(n_means * PACK)
        sums.log_likelihood = sums.entropy = 0
        sums.deviations = <Pack*>scratch.take(n_means * PACK)
        sums.squares = <Pack*>scratch.take(n_squares * PACK)
        with cython.boundscheck(False):
            sums.weights, sums.known, sums.counts = &weights[0], &known[0, 0], &counts[0, 0]
            sums.blocks = &blocks[0, 0]
            firsts, sums.spreads = &deviations[0, 0], &squares[0, 0, 0]
        with nogil:
            while start < stop:
                self.load(start, min(stop - start, TILE))
                _share_out(&self.classes, &self.tile, self.bases, &sums, NULL)
                _tally(&self.classes, &self.tile, &sums)
                if gathers_observed:
                    _tally_observed(&self.classes, &self.tile, &observed_sums)
                start += TILE
            _unpack(sums.deviations, firsts, n_means)
            _unpack(sums.squares, sums.spreads, n_squares)
            if gathers_observed:
                _unpack(observed_sums.deviations, &observed[1, 0, 0], n_means)
                _unpack(observed_sums.squares, &observed[2, 0, 0], n_means)
        return sums.log_likelihood, sums.entropy

    def assign(self, Py_ssize_t start, double[:, ::1] memberships, double[::1] log_likelihoods):
        """Write out the rows from `start`. `memberships` is (n_classes, n_rows)."""
        cdef Py_ssize_t c, i, done = 0, n_rows = log_likelihoods.shape[0]
        cdef Sums unused
        unused.log_likelihood = unused.entropy = 0
        with nogil:
            while done < n_rows:
                self.load(start + done, min(n_rows - done, TILE))
                _share_out(&self.classes, &self.tile, self.bases, &unused, &log_likelihoods[done])
                for c in range(self.classes.n):
                    for i in range(self.tile.n_rows):
                        memberships[c, done + i] = self.tile.shares[c * TILE + i]
                done += TILE

    cdef void load(self, Py_ssize_t start, Py_ssize_t n_rows) noexcept nogil:
        cdef Py_ssize_t k, step, i
        cdef int32_t* cells
        self.tile.n_rows, self.tile.next_row = n_rows, start + n_rows
        _standardise(self.columns, start, &self.tile)
        if self.classes.precisions:
            _list_missing(&self.tile, self.classes.n_reals)
        for k in range(self.classes.n_tables):
            for i in range(TILE):
                self.tile.cells[k * TILE + i] = self.first_cells[k]
        for step in range(self.tables.shape[0]):
            cells = self.tile.cells + self.tables[step, 0] * TILE
            _step(self.columns.codes[self.tables[step, 1]] + start, self.tables[step, 2], cells,
                  n_rows)


cdef void _prepare(Classes* classes, double* bases) noexcept nogil:
    """`bases` gets the log density of each class at its mean, times its weight."""
    cdef Py_ssize_t c, j, k, m, place, n_reals = classes.n_reals
    cdef Py_ssize_t size = n_reals * n_reals if classes.are_covariant else n_reals
    cdef const double* whitener
    cdef double diagonal
    for c in range(classes.n):
        whitener, bases[c] = classes.whiteners + c * size, classes.log_weights[c]
        for j in range(n_reals):
            place = c * n_reals + j
            diagonal = whitener[j * n_reals + j if classes.are_covariant else j]
            classes.log_heights[place] = log(diagonal) - half_log_two_pi()
            classes.slopes[place] = M_SQRT1_2 * diagonal
            classes.shifts[place] = classes.means[place] * classes.slopes[place]
            bases[c] += classes.log_heights[place]
            k = 0
            while classes.are_covariant and k < j and whitener[j * n_reals + k] == 0:
                k += 1
            classes.first_entries[place] = k
        for m in range(n_reals if classes.precisions else 0):
            for j in range(m + 1):
                for k in range(m + 1):
                    classes.precisions[c * size + j * n_reals + k] += (
                        whitener[m * n_reals + j] * whitener[m * n_reals + k]
                    )


cdef vectorised _standardise(Columns columns, Py_ssize_t start, Tile* tile) noexcept nogil:
    cdef Py_ssize_t k, i, n_known, n_rows = tile.n_rows
    cdef const double* values
    cdef double* reals
    cdef double centre, factor
    tile.has_any_gaps = False
    for k in range(columns.n_reals):
        values, reals = columns.reals[k] + start, tile.reals + k * TILE
        centre, factor = columns.centres[k], 1 / columns.scales[k]
        for i in range(n_rows):
            reals[i] = max(min((values[i] - centre) * factor, farthest()), -farthest())
        if columns.has_gaps:
            n_known = 0
            for i in range(n_rows):
                reals[i] = reals[i] if fabs(values[i]) < INFINITY else 0
                tile.is_known[k * TILE + i] = fabs(values[i]) < INFINITY
                n_known += fabs(values[i]) < INFINITY
            tile.has_gaps[k] = n_known < n_rows
            tile.has_any_gaps |= n_known < n_rows


cdef inline void _fetch_ahead(const Tile* tile, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    """Some columns of the next tile. Asked for all at once, they would hold the arithmetic up."""
    cdef Py_ssize_t k, i
    for k in range(first, last):
        for i in range(TILE // LANES):
            prefetch(tile.columns[k] + tile.next_row + i * LANES)


cdef void _unpack(const Pack* packs, double* sums, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        sums[i] += added_up(packs[i])


cdef vectorised _step(
    const int32_t* codes, int32_t stride, int32_t* cells, Py_ssize_t n_rows
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n_rows):
        cells[i] += stride * codes[i]


cdef void _list_missing(Tile* tile, Py_ssize_t n_reals) noexcept nogil:
    cdef Py_ssize_t i, k
    for i in range(tile.n_rows):
        tile.n_missing[i] = 0
    for k in range(n_reals):
        for i in range(tile.n_rows if tile.has_gaps[k] else 0):
            if not tile.is_known[k * TILE + i]:
                tile.missing[i * n_reals + tile.n_missing[i]] = k
                tile.n_missing[i] += 1


cdef vectorised _share_out(
    const Classes* classes, Tile* tile, const double* bases, Sums* sums, double* log_likelihoods
) noexcept nogil:
    """Leave each row's memberships in `tile.shares`, and zeros beyond the last row."""
    cdef Py_ssize_t c, i, n_rows = tile.n_rows, n_reals = classes.n_reals
    cdef double highest[TILE]
    cdef double totals[TILE]
    cdef double lags[TILE]
    for c in range(classes.n):
        _fetch_ahead(tile, n_reals * c // classes.n, n_reals * (c + 1) // classes.n)
        if classes.are_covariant:
            weigh_covariant(classes, tile, c, bases[c])
        else:
            weigh_independent(classes, tile, c, bases[c])
    for c in range(classes.width // LANES if classes.n_tables else 0):
        weigh_tables(classes, tile, c * LANES)

    find_highest(tile.shares, classes.n, highest)
    exponentiate(<Pack*>tile.shares, classes.n, <Pack*>highest, <Pack*>totals, <Pack*>lags)
    for i in range(n_rows if log_likelihoods else 0):
        log_likelihoods[i] = highest[i] + log(totals[i])
    for i in range(n_rows, TILE):
        totals[i], highest[i], lags[i] = 1, 0, 0
    add_likelihoods(<Pack*>highest, <Pack*>totals, <Pack*>lags, sums)
    for i in range(n_rows, TILE):
        totals[i] = 0
    for c in range(classes.n):
        tile.weights[c] = scale(<Pack*>(tile.shares + c * TILE), <Pack*>totals)


cdef vectorised _tally_observed(const Classes* classes, Tile* tile, Sums* sums) noexcept nogil:
    tally_independent(classes, tile, sums)


cdef vectorised _tally(const Classes* classes, Tile* tile, Sums* sums) noexcept nogil:
    cdef Py_ssize_t c
    for c in range(classes.n):
        sums.weights[c] += tile.weights[c]
        if classes.are_covariant and tile.weights[c]:
            tally_covariant(classes, tile, c, tile.weights[c], sums)
    if not classes.are_covariant:
        tally_independent(classes, tile, sums)
    for c in range(classes.width // LANES if classes.n_tables else 0):
        tally_tables(classes, tile, c * LANES, sums)
