"""One step of a beam search for subgroups: the score of every rule with every term added.

Each column is cut into at most 256 bins. A term is four numbers: a column, its first and last
bin, and a bin between them that is left out, or -1. One pass over a rule's rows fills a histogram
of every column, from whose running sums each term is scored in constant time.
"""

import numpy as np

from libc.math cimport copysign, log
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

from core_cy.packs cimport PACK, Pack
from core_cy.vectors cimport vectorised

cdef enum:
    # What is summed over rows. With a weight w, an exposure e and a response y, these are
    # 1, w e, w² e and w y. They fill one pack, so a row enters a bin in one addition.
    COUNT = 0
    SIZE = 1
    SQUARES = 2
    TOTAL = 3
    N_SUMS = 4

cdef enum:
    COLUMN = 0
    FIRST = 1
    LAST = 2
    GAP = 3

cdef enum:
    NORMAL = 0
    BINOMIAL = 1
    POISSON = 2

cdef enum:
    BLOCK = 512  # rows that are sifted at a time, and stay in the first cache

FAMILIES = {"normal": NORMAL, "binomial": BINOMIAL, "poisson": POISSON}


def score_extensions(
    const uint8_t[:, ::1] bins,
    const int32_t[::1] offsets,
    const double[:, ::1] summands,
    const double[::1] whole,
    const int32_t[:, ::1] terms,
    const int32_t[:, ::1] rules,
    int family,
    double least_rows,
):
    """Return the signed score and the size of each rule with each term, both (n_rules, n_terms).

    The score is 0 if the term changes nothing or overrides one of the rule's, or if either side
    has under `least_rows`.

    bins : (n_rows, n_columns)
    offsets : (n_columns + 1,), the number of bins in all earlier columns
    summands : (n_rows, 4)
    whole : (4,), their sums over all the rows
    terms : (n_terms, 4)
    rules : (n_rules, length), indices into `terms`
    """
    cdef Py_ssize_t n_columns = bins.shape[1], rule, term, k
    cdef double[:, ::1] scores = np.zeros((rules.shape[0], terms.shape[0]))
    cdef double[:, ::1] sizes = np.zeros((rules.shape[0], terms.shape[0]))
    # Row b + 1 is for bin b, and then for all the bins up to b, across the columns.
    cdef double[:, ::1] below = _aligned_sums(offsets[n_columns] + 1)
    cdef double[N_SUMS] inside
    cdef double n_in_rule
    with nogil:
        for rule in range(rules.shape[0]):
            memset(&below[0, 0], 0, below.shape[0] * N_SUMS * sizeof(double))
            _fill_histograms(bins, offsets, summands, terms, rules[rule], &below[1, 0])
            for term in range(1, below.shape[0]):
                for k in range(N_SUMS):
                    below[term, k] += below[term - 1, k]
            n_in_rule = below[offsets[1], COUNT]
            for term in range(terms.shape[0]):
                _sum_term(&below[offsets[terms[term, COLUMN]], 0], &terms[term, 0], inside)
                if inside[COUNT] == n_in_rule or _overrides(terms, term, rules[rule]):
                    continue
                if least_rows <= inside[COUNT] <= whole[COUNT] - least_rows:
                    scores[rule, term] = _score(inside, &whole[0], family)
                    sizes[rule, term] = inside[COUNT]
    return np.asarray(scores), np.asarray(sizes)


def score_sums(const double[:, ::1] inside, const double[::1] whole, int family):
    """Return the signed score of each of some sets of rows, from their sums, (n_sets, 4)."""
    cdef double[::1] scores = np.empty(inside.shape[0])
    cdef Py_ssize_t k
    with nogil:
        for k in range(inside.shape[0]):
            scores[k] = _score(&inside[k, 0], &whole[0], family)
    return np.asarray(scores)


cdef _aligned_sums(Py_ssize_t n_bins):
    """Return an empty (n_bins, 4) array in which no bin straddles two lines of the cache."""
    room = np.empty(N_SUMS * (n_bins + 1))
    start = -(room.ctypes.data // room.itemsize) % N_SUMS
    return room[start : start + N_SUMS * n_bins].reshape(n_bins, N_SUMS)


cdef vectorised _fill_histograms(
    const uint8_t[:, ::1] bins,
    const int32_t[::1] offsets,
    const double[:, ::1] summands,
    const int32_t[:, ::1] terms,
    const int32_t[::1] rule,
    double* histograms,
) noexcept nogil:
    """Add the summands of each row that fits the rule to its bin of every column."""
    cdef Py_ssize_t n_rows = bins.shape[0], n_columns = bins.shape[1]
    cdef Py_ssize_t block, start, n_fitting, i, column, k
    cdef Py_ssize_t[BLOCK] rows
    cdef Pack[N_SUMS] summand
    cdef const uint8_t* row
    cdef const int32_t* first_bins = &offsets[0]
    for block in range((n_rows + BLOCK - 1) // BLOCK):
        start = block * BLOCK
        n_fitting = min(<Py_ssize_t>BLOCK, n_rows - start)
        for i in range(n_fitting):
            rows[i] = start + i
        for k in range(rule.shape[0]):
            n_fitting = _sift(&bins[0, 0], n_columns, &terms[rule[k], 0], rows, n_fitting)
        for i in range(n_fitting):
            row = &bins[rows[i], 0]
            for k in range(N_SUMS // PACK):
                summand[k] = (<const Pack*>&summands[rows[i], 0])[k]
            for column in range(n_columns):
                _add(summand, <Pack*>histograms, first_bins[column] + row[column])


cdef inline void _add(const Pack* summand, Pack* histograms, Py_ssize_t place) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(N_SUMS // PACK):
        histograms[N_SUMS // PACK * place + k] += summand[k]


cdef inline Py_ssize_t _sift(
    const uint8_t* bins,
    Py_ssize_t n_columns,
    const int32_t* term,
    Py_ssize_t* rows,
    Py_ssize_t n_rows,
) noexcept nogil:
    """Move the rows that fit a term to the front, without a branch, and return their number."""
    cdef Py_ssize_t i, n_fitting = 0
    cdef int32_t own, first = term[FIRST], last = term[LAST], gap = term[GAP]
    cdef const uint8_t* column = &bins[term[COLUMN]]
    for i in range(n_rows):
        own = column[rows[i] * n_columns]
        rows[n_fitting] = rows[i]
        n_fitting += (own >= first) & (own <= last) & (own != gap)
    return n_fitting


cdef inline void _sum_term(const double* below, const int32_t* term, double* sums) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(N_SUMS):
        sums[k] = below[N_SUMS * (term[LAST] + 1) + k] - below[N_SUMS * term[FIRST] + k]
        if term[GAP] >= 0:
            sums[k] -= below[N_SUMS * (term[GAP] + 1) + k] - below[N_SUMS * term[GAP] + k]


cdef inline bint _overrides(
    const int32_t[:, ::1] terms, Py_ssize_t term, const int32_t[::1] rule
) noexcept nogil:
    """Say whether a term and one of a rule's come to a single term, as `x > 3` and `x > 5` do."""
    cdef Py_ssize_t k
    cdef const int32_t* new = &terms[term, 0]
    cdef const int32_t* old
    for k in range(rule.shape[0]):
        old = &terms[rule[k], 0]
        if old[COLUMN] != new[COLUMN] or (old[GAP] >= 0 and new[GAP] >= 0):
            continue
        if old[GAP] != new[GAP] or old[FIRST] == new[FIRST] or old[LAST] == new[LAST]:
            return True
    return False


cdef inline double _score(const double* inside, const double* whole, int family) noexcept nogil:
    """Return the log-likelihood ratio of some rows against the rest, with the sign of their excess.

    It is divided by Kish's design effect of the weights on that contrast. A normal response must
    have a variance of 1.
    """
    cdef double share = inside[SIZE] / whole[SIZE], rest = 1 - share
    cdef double excess = inside[TOTAL] - share * whole[TOTAL], ratio
    cdef double variance = inside[SQUARES] * (rest - share) + whole[SQUARES] * share * share
    if not (share > 1e-12 and rest > 1e-12 and variance > 0):
        return 0
    if family == NORMAL:
        return copysign(excess * excess / (2 * variance), excess)
    ratio = _log_ratio(inside[TOTAL], whole[TOTAL], share)
    if family == BINOMIAL:
        ratio += _log_ratio(inside[SIZE] - inside[TOTAL], whole[SIZE] - whole[TOTAL], share)
    return copysign(ratio * inside[SIZE] * rest / variance, excess)


cdef inline double _log_ratio(double inside, double whole, double share) noexcept nogil:
    """Return the sum of O ln(O / E) inside and outside, where E is in proportion to the share."""
    cdef double outside = whole - inside, ratio = 0
    if whole <= 0:
        return 0
    if inside > 0:
        ratio += inside * log(inside / (share * whole))
    if outside > 0:
        ratio += outside * log(outside / ((1 - share) * whole))
    return ratio
