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
    double* precisions  # (n, n_reals, n_reals), if cells are missing from covariant reals


cdef struct Sums:
    double log_likelihood, entropy
    double* weights
    double* known
    Pack* deviations  # the numbers in a pack are added up after the last tile
    Pack* squares
    double* imputed_squares  # shaped as `squares`: what missing cells add to them
    # (n, n_reals): where censored cells add their expected moments, each real on its own
    double* censored_weights
    double* censored_deviations
    double* censored_squares
    double* counts
    const int32_t* blocks  # (n, n_reals): the first real of each real's block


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
    double* mean_shifts  # (n_reals,): how far the limits move one row's imputed cells
    int32_t* n_missing  # for each row
    int32_t* missing  # (TILE, n_reals): which reals each row lacks
    int32_t* cells  # (n_tables, TILE)
    double* resp  # (width, TILE): first log likelihoods, then responsibilities times case weights
    double* known_resp  # (n, TILE): responsibilities, or 0 where one real is missing
    double* weights  # (n,): the sum of each class's responsibilities
    double* deviations  # (n_reals, HELD_ROWS): of some rows, from the mean of one class
    double* inverse  # (n_reals, n_reals), and one more row


cdef inline double half_log_two_pi() noexcept nogil:
    return 0.9189385332046727
