"""Searching for a box that holds more rows than unrelated columns would put there.

Each column is cut into at most 32 bins. A *term* is a set of one column's bins, as bits, and a box
has a term on each of a few columns. It expects the rows times the product of its terms' shares.
"""

import numpy as np

from libc.math cimport log
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.string cimport memset

cdef enum:
    BINS = 32
    MOST_STEPS = 50

MAX_BINS = BINS


cdef struct ScoredTerm:
    double score
    uint32_t term


cdef inline double poisson_log_ratio(double observed, double expected) noexcept nogil:
    """Return the Poisson log-likelihood ratio of a count, or 0 if it is not above expectation."""
    if observed <= expected:
        return 0
    return observed * log(observed / expected) - (observed - expected)


cdef inline bint may_score(double observed, double expected, double least) noexcept nogil:
    """Say whether the log ratio could pass `least`. It is below half of chi-square."""
    return (observed - expected) * abs(observed - expected) > 2 * expected * least


def best_windows(
    const uint8_t[:, ::1] bins,
    const int32_t[:, :, ::1] windows,
    const double[:, ::1] widths,
    Py_ssize_t first,
):
    """Return the best pair of windows on column `first` and each later one.

    The result is their scores, (n_columns,), and their indices into `windows`, (n_columns, 2).

    bins : (n_columns, n_rows)
    windows : (n_columns, n_windows, 2), each a first bin and the one after its last
    widths : (n_columns, n_windows), their shares of the rows; 0 for padding, which comes last
    """
    cdef Py_ssize_t n_columns = bins.shape[0], n_rows = bins.shape[1], second, a, b, k
    cdef double[::1] scores = np.zeros(n_columns)
    cdef int32_t[:, ::1] places = np.zeros((n_columns, 2), dtype=np.int32)
    cdef int32_t[(BINS + 1) * (BINS + 1)] below
    cdef int32_t[BINS + 1] strip
    cdef const int32_t* low
    cdef const int32_t* high
    cdef double observed, expected, score
    with nogil:
        for second in range(first + 1, n_columns):
            _summed_area_table(&bins[first, 0], &bins[second, 0], n_rows, below)
            for a in range(windows.shape[1]):
                if widths[first, a] == 0:
                    break
                low = &below[(BINS + 1) * windows[first, a, 0]]
                high = &below[(BINS + 1) * windows[first, a, 1]]
                for k in range(BINS + 1):
                    strip[k] = high[k] - low[k]
                for b in range(windows.shape[1]):
                    observed = strip[windows[second, b, 1]] - strip[windows[second, b, 0]]
                    expected = n_rows * widths[first, a] * widths[second, b]
                    if not may_score(observed, expected, scores[second]):
                        continue
                    score = poisson_log_ratio(observed, expected)
                    if score > scores[second]:
                        scores[second], places[second, 0], places[second, 1] = score, a, b
    return np.asarray(scores), np.asarray(places)


cdef void _summed_area_table(
    const uint8_t* first, const uint8_t* second, Py_ssize_t n_rows, int32_t* below
) noexcept nogil:
    """Set below[a, b] to the number of rows before bin a of one column and bin b of the other."""
    cdef Py_ssize_t i, a, b
    cdef int32_t in_line
    memset(below, 0, (BINS + 1) * (BINS + 1) * sizeof(int32_t))
    for i in range(n_rows):
        below[(BINS + 1) * (first[i] + 1) + second[i] + 1] += 1
    for a in range(1, BINS + 1):
        in_line = 0
        for b in range(1, BINS + 1):
            in_line += below[(BINS + 1) * a + b]
            below[(BINS + 1) * a + b] = below[(BINS + 1) * (a - 1) + b] + in_line


def hill_climb(
    const uint8_t[:, ::1] bins_by_row,
    const double[:, ::1] shares,
    const uint8_t[::1] is_ordered,
    uint32_t[::1] terms,
    double charge,
    Py_ssize_t most_terms,
):
    """Hill-climb: add, change or drop one term at a time, while that raises the score.

    Returns the score, which is the log-likelihood ratio less a `charge` for each term.

    bins_by_row : (n_rows, n_columns)
    shares : (n_columns, MAX_BINS), of the rows; 0 for a bin that no term may take
    terms : (n_columns,), changed in place; 0 for a column that is not used, but two must be
    """
    cdef Py_ssize_t n_columns = terms.shape[0], n_used, column, changed, k, _
    cdef double[:, ::1] counts = np.empty((n_columns, BINS))
    cdef Py_ssize_t[::1] used = np.empty(n_columns, dtype=np.intp)
    cdef double expected, n_meeting, score, penalty
    cdef ScoredTerm best = ScoredTerm(-1e300, 0), found
    with nogil:
        for _ in range(MOST_STEPS):
            n_used = 0
            for column in range(n_columns):
                used[n_used] = column
                n_used += terms[column] != 0
            _count_meeting_others(bins_by_row, terms, &used[0], n_used, counts)
            changed = -1
            for column in range(n_columns):
                if not terms[column] and n_used == most_terms:
                    continue
                expected = bins_by_row.shape[0]
                for k in range(n_used):
                    if used[k] != column:
                        expected *= _sum_over(terms[used[k]], &shares[used[k], 0])
                penalty = charge * (n_used + (terms[column] == 0))
                if is_ordered[column]:
                    found = _best_interval(
                        &counts[column, 0], &shares[column, 0], expected, best.score + penalty
                    )
                else:
                    found = _best_subset(&counts[column, 0], &shares[column, 0], expected)
                score = found.score - penalty
                if found.term and score > best.score + 1e-9:
                    best, changed = ScoredTerm(score, found.term), column
                if terms[column] and n_used > 2:
                    n_meeting = _sum_over(0xFFFFFFFFU, &counts[column, 0])
                    score = poisson_log_ratio(n_meeting, expected) - charge * (n_used - 1)
                    if score > best.score + 1e-9:
                        best, changed = ScoredTerm(score, 0), column
            if changed < 0:
                break
            terms[changed] = best.term
    return best.score


cdef void _count_meeting_others(
    const uint8_t[:, ::1] bins_by_row,
    const uint32_t[::1] terms,
    const Py_ssize_t* used,
    Py_ssize_t n_used,
    double[:, ::1] counts,
) noexcept nogil:
    """Count, for every column, the rows in each bin that meet all the other columns' terms."""
    cdef Py_ssize_t i, k, n_failed, failed, fails
    cdef const uint8_t* row
    counts[:, :] = 0
    for i in range(bins_by_row.shape[0]):
        row, n_failed, failed = &bins_by_row[i, 0], 0, 0
        for k in range(n_used):
            fails = ~terms[used[k]] >> row[used[k]] & 1
            n_failed += fails
            failed += fails * used[k]
        if n_failed == 1:
            counts[failed, row[failed]] += 1
        elif n_failed == 0:
            for k in range(bins_by_row.shape[1]):
                counts[k, row[k]] += 1


cdef inline double _sum_over(uint32_t term, const double* values) noexcept nogil:
    cdef Py_ssize_t k
    cdef double total = 0
    for k in range(BINS):
        total += values[k] * (term >> k & 1)
    return total


cdef ScoredTerm _best_interval(
    const double* counts, const double* shares, double expected, double least
) noexcept nogil:
    """Return the best term of neighbouring bins, or none if it scores under `least`."""
    cdef Py_ssize_t first, last
    cdef double observed, width, score
    cdef ScoredTerm best = ScoredTerm(max(least, 0), 0)
    for first in range(BINS):
        observed = width = 0
        for last in range(first, BINS if counts[first] else 0):
            observed += counts[last]
            width += shares[last]
            if not may_score(observed, expected * width, best.score):
                continue
            if counts[last] and width < 1 - 1e-9:
                score = poisson_log_ratio(observed, expected * width)
                if score > best.score:
                    best = ScoredTerm(score, (0xFFFFFFFFU >> (BINS - 1 - last)) >> first << first)
    return best


cdef ScoredTerm _best_subset(
    const double* counts, const double* shares, double expected
) noexcept nogil:
    """Return the best term that is made of any bins.

    The best set is always the densest bins, down to some point. Each must gain a little, or rare
    ones would lengthen the rule by luck.
    """
    cdef Py_ssize_t k, densest
    cdef double observed = 0, width = 0, score, needed = 0
    cdef uint32_t taken = 0
    cdef ScoredTerm best = ScoredTerm(0, 0)
    while True:
        densest = -1
        for k in range(BINS):
            if shares[k] and not taken >> k & 1 and (
                densest < 0 or counts[k] * shares[densest] > counts[densest] * shares[k]
            ):
                densest = k
        if densest < 0 or width + shares[densest] > 1 - 1e-9:
            return best
        taken |= 1U << densest
        observed += counts[densest]
        width += shares[densest]
        score = poisson_log_ratio(observed, expected * width)
        if score > needed:
            best, needed = ScoredTerm(score, taken), score
        needed += 1
