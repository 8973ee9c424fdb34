"""The structures that the parts of a pass of EM share. Arrays over a tile of rows are (..., TILE).

A class has three kinds of term: independent reals, covariant reals, and tables of levels. Each has
a `log_density` function, which gives its log likelihood for a tile, and an `accumulate` function,
which adds the tile to its weighted sums. As in scikit-learn, `resp` is short for responsibilities.
"""

from libc.stdint cimport int8_t, int32_t, int64_t

from core_cy.packs cimport N_HELD, PACK, Pack
from core_cy.vectors cimport TILE


cdef enum:
    N_PACKS = TILE // PACK
    HELD_ROWS = N_HELD * PACK


cdef struct Classes:
    Py_ssize_t n, n_reals, n_tables
    Py_ssize_t width  # n, rounded up to whole vectors
    bint are_covariant
    const double* log_weights
    const double* means
    const double* precision_cholesky
    const double* log_probabilities
    double* log_normalisers  # (n, n_reals): each real's part of the log density at the mean
    # (n, n_reals): an independent real x lowers the log density by (x * slope - shift)**2
    double* slopes
    double* shifts
    int32_t* first_entries  # (n, n_reals): where each row of a Cholesky factor stops being 0
    # If cells are missing from covariant reals. A pack runs across a group of classes.
    Py_ssize_t n_groups  # otherwise 0
    Pack* packed_means  # (n_groups, n_reals)
    Pack* precisions  # (n_groups, n_reals, n_reals)


cdef struct Sums:
    double log_likelihood, entropy
    double* weights
    double* known
    Pack* deviations  # the numbers in a pack are added up after the last tile
    Pack* squares
    Pack* imputed_squares  # shaped as `precisions`: what missing cells add to `squares`
    # (n, n_reals): where censored cells add their expected moments, each real on its own
    double* censored_weights
    double* censored_deviations
    double* censored_squares
    double* counts
    const int32_t* blocks  # (n, n_reals): the first real of each real's block


cdef struct Incomplete:
    # The missing and censored cells of covariant reals in a tile, listed row after row.
    int32_t* first_cells  # (TILE + 1,): where each row's cells start
    int32_t* reals  # for each cell
    int32_t* places  # for each cell: where it belongs in `Tile.deviations`
    int32_t* patterns  # (TILE,): rows with the same number lack the same reals
    int32_t* is_censored  # (TILE,): whether a row has a censored cell
    Pack* imputed  # (n_groups, n_reals * TILE): each cell's expected deviation from the mean
    Pack* shrinkages  # likewise, for the censored cells
    double* log_factors  # (width, TILE)
    Pack* entropies  # (n_groups, TILE)
    # Room for the work on one row. Each matrix has a spare row.
    Pack* deviations
    Pack* inverse
    Pack* covariance


cdef struct Tile:
    Py_ssize_t n_rows
    Py_ssize_t next_row  # where the next tile starts in `columns`
    const double** columns
    const double* case_weights  # (n_rows,), or NULL if every row counts once
    const int64_t* labels  # (n_rows,): the class of each row, or NULL if that is unknown
    double* reals  # standardised; 0 where missing
    double* is_known  # 1 or 0; set only for a real that has missing cells
    int32_t* has_missing  # for each real
    bint has_any_missing
    # A censored cell also counts as missing.
    int32_t* has_censored  # for each real
    bint has_any_censored
    int8_t* sides  # -1 below a limit, 1 above, or 0; set only for a real that has censored cells
    double* limits  # standardised
    Incomplete incomplete
    int32_t* cells  # (n_tables, TILE)
    double* resp  # (width, TILE): first log likelihoods, then responsibilities times case weights
    double* known_resp  # (n, TILE): responsibilities, or 0 where one real is missing
    double* weights  # (n,): the sum of each class's responsibilities
    double* deviations  # (n_reals, HELD_ROWS): of some rows, from the mean of one class


cdef inline double half_log_two_pi() noexcept nogil:
    return 0.9189385332046727
