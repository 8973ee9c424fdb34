"""The search for the best split of a stretch of a signal, or of a piece of a picture.

A piece of a picture is split in four by dividing both its rows and its columns. A split is
described by three differences for each channel: between the two sets of rows, between the two sets
of columns, and their interaction. Its gain is the squared error that it removes.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t

cdef enum:
    CHANNELS = 3  # at most
    LATTICE = 24
    MOST_ROUNDS = 30


cdef struct Quarters:
    double sums[2][2][CHANNELS]
    double n_rows[2]
    double n_columns[2]
    Py_ssize_t n_channels


cdef struct Cut:
    Py_ssize_t row
    Py_ssize_t column
    double gain


def best_step(const double[::1] totals, Py_ssize_t start, Py_ssize_t stop):
    """Return where the second part begins, in the least-squares split of a stretch in two.

    `totals[i]` is the sum of the values before position i.
    """
    cdef Py_ssize_t k, n = stop - start, best = n // 2
    cdef double mean = (totals[stop] - totals[start]) / n, most = 0, excess, spread
    with nogil:
        for k in range(1, n):
            excess = totals[start + k] - totals[start] - k * mean
            spread = <double>k * (n - k)
            if excess * excess > most * spread:
                most, best = excess * excess / spread, k
    return start + best


def measure_cut(
    const double[:, :, ::1] totals,
    (int64_t, int64_t, int64_t, int64_t) piece,
    Py_ssize_t row,
    Py_ssize_t column,
    double[:, ::1] differences,
):
    """Fill in the differences and return the gain. A cut at the far edge divides nothing.

    totals : (height + 1, width + 1, n_channels), the summed-area table of the picture
    piece : top, bottom, left, right
    differences : (3, n_channels), output
    """
    cdef Quarters quarters = _quarters(totals, piece, row, column)
    return _gain(&quarters, &differences[0, 0])


def best_cut(const double[:, :, ::1] totals, (int64_t, int64_t, int64_t, int64_t) piece):
    """Return the row and the column at which the second parts of the best split begin.

    Every cut of a small piece is tried. In a large one, the best on a lattice and the best for each
    direction alone are refined by coordinate ascent, which costs a side and not an area.
    """
    cdef Py_ssize_t top = piece[0], bottom = piece[1], left = piece[2], right = piece[3]
    cdef Py_ssize_t n_down = _n_places(bottom - top), n_across = _n_places(right - left), i, j
    cdef Cut best, other
    with nogil:
        best = Cut((top + bottom + 1) // 2, (left + right + 1) // 2, -1)
        _keep_if_better(totals, piece, best.row, best.column, &best)
        for i in range(n_down):
            for j in range(n_across):
                _keep_if_better(
                    totals,
                    piece,
                    top + 1 + i * (bottom - top - 1) // n_down,
                    left + 1 + j * (right - left - 1) // n_across,
                    &best,
                )
        if max(bottom - top, right - left) - 1 > LATTICE:
            other = _coordinate_ascent(totals, piece, Cut(bottom, right, -1))
            best = _coordinate_ascent(totals, piece, best)
            if other.gain > best.gain:
                best = other
    return best.row, best.column


cdef inline Py_ssize_t _n_places(Py_ssize_t side) noexcept nogil:
    return min(max(side - 1, 1), LATTICE)


cdef Cut _coordinate_ascent(
    const double[:, :, ::1] totals, (int64_t, int64_t, int64_t, int64_t) piece, Cut cut
) noexcept nogil:
    cdef Py_ssize_t place
    cdef double before
    for _ in range(MOST_ROUNDS):
        before = cut.gain
        for place in range(piece[0] + 1, piece[1]):
            _keep_if_better(totals, piece, place, cut.column, &cut)
        if before < 0 and piece[3] - piece[2] > 1:
            cut.gain = -1  # the columns must be divided too, even if that gains nothing
        for place in range(piece[2] + 1, piece[3]):
            _keep_if_better(totals, piece, cut.row, place, &cut)
        if cut.gain <= before:
            break
    return cut


cdef inline void _keep_if_better(
    const double[:, :, ::1] totals,
    (int64_t, int64_t, int64_t, int64_t) piece,
    Py_ssize_t row,
    Py_ssize_t column,
    Cut* best,
) noexcept nogil:
    cdef double[3 * CHANNELS] differences
    cdef Quarters quarters = _quarters(totals, piece, row, column)
    cdef double gain = _gain(&quarters, differences)
    if gain > best.gain:
        best[0] = Cut(row, column, gain)


cdef inline Quarters _quarters(
    const double[:, :, ::1] totals,
    (int64_t, int64_t, int64_t, int64_t) piece,
    Py_ssize_t row,
    Py_ssize_t column,
) noexcept nogil:
    cdef Quarters quarters
    cdef Py_ssize_t[3] ys = [piece[0], row, piece[1]]
    cdef Py_ssize_t[3] xs = [piece[2], column, piece[3]]
    cdef Py_ssize_t a, b, c
    quarters.n_channels = totals.shape[2]
    for a in range(2):
        quarters.n_rows[a], quarters.n_columns[a] = ys[a + 1] - ys[a], xs[a + 1] - xs[a]
        for b in range(2):
            for c in range(quarters.n_channels):
                quarters.sums[a][b][c] = (
                    totals[ys[a + 1], xs[b + 1], c] - totals[ys[a + 1], xs[b], c]
                ) - (totals[ys[a], xs[b + 1], c] - totals[ys[a], xs[b], c])
    return quarters


cdef inline double _gain(const Quarters* quarters, double* differences) noexcept nogil:
    """Return the gain by equation 38 of the paper, and write the differences.

    The first set of rows, and of columns, is never empty.
    """
    cdef double a1 = quarters.n_rows[0], a2 = quarters.n_rows[1], a = a1 + a2
    cdef double b1 = quarters.n_columns[0], b2 = quarters.n_columns[1], b = b1 + b2
    cdef double y11, y12, y21, y22, down, across, interaction, gain = 0
    cdef Py_ssize_t c, n = quarters.n_channels
    for c in range(n):
        y11 = quarters.sums[0][0][c] / (a1 * b1)
        y12 = quarters.sums[0][1][c] / (a1 * b2) if b2 else y11
        y21 = quarters.sums[1][0][c] / (a2 * b1) if a2 else y11
        y22 = quarters.sums[1][1][c] / (a2 * b2) if a2 and b2 else y12 + y21 - y11
        down = (y11 - y21) * (b1 / b) + (y12 - y22) * (b2 / b)
        across = (y11 - y12) * (a1 / a) + (y21 - y22) * (a2 / a)
        interaction = y11 - y12 - y21 + y22
        differences[c], differences[n + c], differences[2 * n + c] = down, across, interaction
        gain += a1 * a2 / a * (b * down * down + b1 * b2 / b * interaction * interaction)
        gain += a * b1 * b2 / b * across * across
    return gain


def best_exchange(
    const float[:, :, ::1] pixels,
    const int64_t[::1] rows,
    const int64_t[::1] columns,
    double[:, ::1] differences,
):
    """Divide the rows and the columns into any two sets each, by moving one at a time.

    Returns the gain, and whether each row and each column is in the second set.

    pixels : (height, width, n_channels)
    rows, columns : the indices of the piece's rows and columns
    differences : (3, n_channels), output
    """
    cdef Py_ssize_t height = rows.shape[0], width = columns.shape[0], n = pixels.shape[2], i, j, c
    # The sum of each row over the two sets of columns, and the other way round.
    cdef double[:, :, ::1] row_sums = np.zeros((height, 2, n))
    cdef double[:, :, ::1] column_sums = np.zeros((width, 2, n))
    row_sets, column_sets = np.zeros(height, np.uint8), np.zeros(width, np.uint8)
    cdef uint8_t[::1] down = row_sets, across = column_sets
    cdef uint8_t[::1] known_down = row_sets.copy(), known_across = column_sets.copy()
    cdef int64_t[::1] moved = np.empty(width, np.int64)
    cdef Quarters quarters
    cdef bint has_moved
    with nogil:
        for i in range(height):
            for j in range(width):
                for c in range(n):
                    row_sums[i, 0, c] += pixels[rows[i], columns[j], c]
                    column_sums[j, 0, c] += pixels[rows[i], columns[j], c]
        _initial_sets(row_sums, down, known_across)
        _initial_sets(column_sums, across, known_down)
        for _ in range(MOST_ROUNDS):
            _update_column_sums(pixels, rows, columns, down, known_down, column_sums)
            has_moved = _exchange(column_sums, across, down, &quarters)
            _update_row_sums(pixels, rows, columns, across, known_across, moved, row_sums)
            if not _exchange(row_sums, down, across, &quarters) and not has_moved:
                break
    return _gain(&quarters, &differences[0, 0]), row_sets.view(bool), column_sets.view(bool)


cdef void _initial_sets(
    const double[:, :, ::1] sums, uint8_t[::1] sets, const uint8_t[::1] undivided
) noexcept nogil:
    """Divide one side alone, starting from its brighter lines or else from its last line."""
    cdef Py_ssize_t n = sums.shape[0], n_second = 0, i, c
    cdef double total = 0, own
    cdef Quarters quarters
    if n == 1:
        return
    for i in range(n):
        for c in range(sums.shape[2]):
            total += sums[i, 0, c]
    for i in range(n):
        own = 0
        for c in range(sums.shape[2]):
            own += sums[i, 0, c]
        sets[i] = own * n > total
        n_second += sets[i]
    if n_second == 0 or n_second == n:
        sets[n - 1] ^= 1
    for _ in range(MOST_ROUNDS):
        if not _exchange(sums, sets, undivided, &quarters):
            break


cdef bint _exchange(
    const double[:, :, ::1] sums, uint8_t[::1] sets, const uint8_t[::1] others, Quarters* quarters
) noexcept nogil:
    """Offer each line the other set once. The gain is the same whichever side is called rows."""
    cdef double[3 * CHANNELS] differences
    cdef Py_ssize_t i, a, b, c
    cdef Quarters trial
    cdef double gain, gain_after
    cdef bint has_moved = False
    quarters.n_channels = sums.shape[2]
    for a in range(2):
        quarters.n_rows[a] = quarters.n_columns[a] = 0
        for c in range(CHANNELS):
            quarters.sums[a][0][c] = quarters.sums[a][1][c] = 0
    for i in range(others.shape[0]):
        quarters.n_columns[others[i]] += 1
    for i in range(sets.shape[0]):
        _add_line(quarters, sums, i, sets[i], 1)
    gain = _gain(quarters, differences)
    for i in range(sets.shape[0]):
        a, b = sets[i], 1 - sets[i]
        if quarters.n_rows[a] == 1:
            continue
        trial = quarters[0]
        _add_line(&trial, sums, i, a, -1)
        _add_line(&trial, sums, i, b, 1)
        gain_after = _gain(&trial, differences)
        if gain_after > gain * (1 + 1e-12):
            quarters[0], sets[i], gain, has_moved = trial, b, gain_after, True
    return has_moved


cdef inline void _add_line(
    Quarters* quarters, const double[:, :, ::1] sums, Py_ssize_t line, Py_ssize_t to, double sign
) noexcept nogil:
    cdef Py_ssize_t c
    quarters.n_rows[to] += sign
    for c in range(quarters.n_channels):
        quarters.sums[to][0][c] += sign * sums[line, 0, c]
        quarters.sums[to][1][c] += sign * sums[line, 1, c]


cdef void _update_column_sums(
    const float[:, :, ::1] pixels,
    const int64_t[::1] rows,
    const int64_t[::1] columns,
    const uint8_t[::1] sets,
    uint8_t[::1] known,
    double[:, :, ::1] column_sums,
) noexcept nogil:
    """Bring the columns' sums up to date with the rows that have moved."""
    cdef Py_ssize_t i, j, c
    for i in range(rows.shape[0]):
        if sets[i] != known[i]:
            for j in range(columns.shape[0]):
                for c in range(pixels.shape[2]):
                    column_sums[j, known[i], c] -= pixels[rows[i], columns[j], c]
                    column_sums[j, sets[i], c] += pixels[rows[i], columns[j], c]
            known[i] = sets[i]


cdef void _update_row_sums(
    const float[:, :, ::1] pixels,
    const int64_t[::1] rows,
    const int64_t[::1] columns,
    const uint8_t[::1] sets,
    uint8_t[::1] known,
    int64_t[::1] moved,
    double[:, :, ::1] row_sums,
) noexcept nogil:
    """Bring the rows' sums up to date with the columns that have moved, reading row by row."""
    cdef Py_ssize_t n_moved = 0, i, j, k, c
    for j in range(columns.shape[0]):
        if sets[j] != known[j]:
            moved[n_moved], known[j] = j, sets[j]
            n_moved += 1
    for i in range(rows.shape[0]):
        for k in range(n_moved):
            j = moved[k]
            for c in range(pixels.shape[2]):
                row_sums[i, 1 - sets[j], c] -= pixels[rows[i], columns[j], c]
                row_sums[i, sets[j], c] += pixels[rows[i], columns[j], c]


def label_pieces(
    const int64_t[:, ::1] spans,
    const int64_t[::1] down,
    const int64_t[::1] across,
    const int64_t[::1] row_places,
    int32_t[:, ::1] labels,
):
    """Write each piece's number over its pixels.

    spans : (n_pieces, 4), where its rows are listed in `down` and its columns in `across`
    row_places : (height,), the row of `labels` for each of the picture, or -1 to pass it over
    """
    cdef Py_ssize_t piece, i, j, row
    with nogil:
        for piece in range(spans.shape[0]):
            for i in range(spans[piece, 0], spans[piece, 1]):
                row = row_places[down[i]]
                if row >= 0:
                    for j in range(spans[piece, 2], spans[piece, 3]):
                        labels[row, across[j]] = piece
