"""A k-d tree's leaves again in single precision, of which a vector holds twice as many numbers.

The values are offsets from an origin amid the rows. Distances are squared, and those between rows
come from inner products. `error_of` bounds their rounding error.
"""

from libc.float cimport FLT_EPSILON, FLT_MIN
from libc.math cimport sqrt
from libc.stdint cimport uint64_t

from core_cy.tree_nodes cimport LEAF, Nodes, box_of, points_of


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__SSE__) && !defined(OUTCROP_NO_PACKS)
    #define SINGLES 8
    typedef float Singles __attribute__((vector_size(32), aligned(4), may_alias));
    typedef int Verdicts __attribute__((vector_size(32)));
    typedef float FourSingles __attribute__((vector_size(16)));
    typedef int FourVerdicts __attribute__((vector_size(16)));
    typedef union { Verdicts whole; FourVerdicts halves[2]; } Halves;
    #define signs_of(four) __builtin_ia32_movmskps((FourSingles)(four))
    #define half_of(verdicts, half) ((Halves){verdicts}).halves[half]
    #define bits_of_half(verdicts, half) signs_of(half_of(verdicts, half))
    #define bits_of(verdicts) (bits_of_half(verdicts, 0) | bits_of_half(verdicts, 1) << 4)
    #define is_any_of(verdicts) signs_of(half_of(verdicts, 0) | half_of(verdicts, 1))
    #define repeated(x) ((Singles){x, x, x, x, x, x, x, x})
    #else
    #define SINGLES 1
    typedef float Singles;
    typedef int Verdicts;
    #define bits_of(verdicts) (verdicts)
    #define is_any_of(verdicts) (verdicts)
    #define repeated(x) (x)
    #endif
    #define are_below(a, b) ((a) < (b))
    """
    # As a pack of `packs.pxd`, but of floats. Off x86 it is one number.
    ctypedef float Singles
    enum: SINGLES
    Singles repeated(float x) nogil

    # Where a < b, and then a bit for each such position.
    ctypedef int Verdicts
    Verdicts are_below(Singles a, Singles b) nogil
    unsigned int bits_of(Verdicts verdicts) nogil
    bint is_any_of(Verdicts verdicts) nogil


cdef struct SingleLeaves:
    Py_ssize_t n_columns
    Py_ssize_t n_boxes  # LEAF more than the leaves, so that any LEAF in a run can be read
    const double* origin
    float* points  # (n_leaves, n_columns + 1, LEAF): the values, and then half the squared norms
    float* boxes  # (n_columns, 2, n_boxes): each leaf's least and greatest values


cdef inline float* singles_of(const SingleLeaves* leaves, Py_ssize_t leaf) noexcept nogil:
    return leaves.points + leaf * (leaves.n_columns + 1) * LEAF


cdef inline double squared_norm_of(const SingleLeaves* leaves, const float* row) noexcept nogil:
    """Here and below, `row` lies in a leaf, so its values are LEAF apart."""
    return 2.0 * row[leaves.n_columns * LEAF]


cdef inline float excess_of(
    const SingleLeaves* leaves, const float* row, double square
) noexcept nogil:
    """Return half of what a squared distance has over the squared norm of the row it is from."""
    return <float>((square - squared_norm_of(leaves, row)) / 2)


cdef inline void copy_leaves(const Nodes* nodes, SingleLeaves* leaves) noexcept nogil:
    """Round the points and the boxes of every leaf."""
    cdef Py_ssize_t leaf, k, i, n_columns = nodes.n_columns
    cdef const double* box
    cdef float* points
    cdef double offset
    cdef double[LEAF] norms
    for leaf in range(nodes.n_leaves):
        box = box_of(nodes, leaf, leaf + 1)
        points = singles_of(leaves, leaf)
        for i in range(LEAF):
            norms[i] = 0
        for k in range(n_columns):
            for i in range(LEAF):
                offset = points_of(nodes, leaf)[k * LEAF + i] - leaves.origin[k]
                points[k * LEAF + i] = <float>offset
                norms[i] += offset * offset
            for i in range(2):
                offset = box[i * n_columns + k] - leaves.origin[k]
                leaves.boxes[(2 * k + i) * leaves.n_boxes + leaf] = <float>offset
        for i in range(LEAF):
            points[n_columns * LEAF + i] = <float>(norms[i] / 2)


cdef inline double error_of(
    const SingleLeaves* leaves, const float* row, double square
) noexcept nogil:
    """Bound the rounding error in the squared distances from a row, up to the one that is given.

    No term exceeds the square of two rows' norms together, and each rounding adds a share of that.
    """
    cdef double norms = 2 * sqrt(squared_norm_of(leaves, row)) + sqrt(square)
    return (leaves.n_columns + 8) * (FLT_EPSILON / 2 * norms * norms + FLT_MIN)


cdef inline void single_distances_to_box(
    const SingleLeaves* leaves, Py_ssize_t leaf, const double* box, double* squares
) noexcept nogil:
    """Write the squared distance from each row of a leaf to a box of the tree."""
    cdef Py_ssize_t i, k
    cdef const float* values
    cdef float least, greatest, gap
    cdef float[LEAF] sums
    for i in range(LEAF):
        sums[i] = 0
    for k in range(leaves.n_columns):
        values = singles_of(leaves, leaf) + k * LEAF
        least = <float>(box[k] - leaves.origin[k])
        greatest = <float>(box[leaves.n_columns + k] - leaves.origin[k])
        for i in range(LEAF):
            gap = values[i] - min(max(values[i], least), greatest)
            sums[i] += gap * gap
    for i in range(LEAF):
        squares[i] = sums[i]


cdef inline uint64_t leaves_within(
    const SingleLeaves* leaves, Py_ssize_t first, const float* row, float limit
) noexcept nogil:
    """Return a bit for each of LEAF leaves in a run, set if its box is within the limit."""
    cdef Py_ssize_t i, k
    cdef const float* least
    cdef const float* greatest
    cdef float value, gap
    cdef float[LEAF] sums
    for i in range(LEAF):
        sums[i] = 0
    for k in range(leaves.n_columns):
        value = row[k * LEAF]
        least = leaves.boxes + 2 * k * leaves.n_boxes + first
        greatest = least + leaves.n_boxes
        for i in range(LEAF):
            gap = value - min(max(value, least[i]), greatest[i])
            sums[i] += gap * gap
    return _below(<const Singles*>sums, limit)


cdef inline uint64_t rows_within(
    const SingleLeaves* leaves, Py_ssize_t leaf, const float* row, float limit, float* excesses
) noexcept nogil:
    """Return a bit for each row of a leaf that is within the limit. If any is, write `excesses`.

    Those and the limit are as `excess_of` gives them.
    """
    cdef Py_ssize_t i, k
    cdef const Singles* values = <const Singles*>singles_of(leaves, leaf)
    cdef Singles value
    cdef Singles[LEAF] sums
    for i in range(LEAF // SINGLES):
        sums[i] = values[leaves.n_columns * (LEAF // SINGLES) + i]
    for k in range(leaves.n_columns):
        value = repeated(row[k * LEAF])
        for i in range(LEAF // SINGLES):
            sums[i] -= value * values[i]
        values += LEAF // SINGLES
    cdef Verdicts is_any = are_below(sums[0], repeated(limit))
    for i in range(1, LEAF // SINGLES):
        is_any |= are_below(sums[i], repeated(limit))
    if not is_any_of(is_any):
        return 0
    for i in range(LEAF // SINGLES):
        (<Singles*>excesses)[i] = sums[i]
    return _below(<const Singles*>excesses, limit)


cdef inline uint64_t _below(const Singles* squares, float limit) noexcept nogil:
    cdef Py_ssize_t i
    cdef uint64_t bits = 0
    for i in range(LEAF // SINGLES):
        bits |= <uint64_t>bits_of(are_below(squares[i], repeated(limit))) << (i * SINGLES)
    return bits
