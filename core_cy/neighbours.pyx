"""Exact nearest neighbours among the rows themselves, by a k-d tree.

The rows of a leaf are searched for together: they need much the same nodes, and so share one
descent. In more than a few columns, that is first done in single precision, and checked. A place
is a position in the tree's order of the rows.
"""

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

from core_cy.selection cimport select, sort_few
from core_cy.single_precision cimport (
    SingleLeaves,
    copy_leaves,
    error_of,
    excess_of,
    leaves_within,
    rows_within,
    single_distances_to_box,
    singles_of,
    squared_norm_of,
)
from core_cy.tree_nodes cimport (
    LEAF,
    Nodes,
    below_the_limit,
    below_their_limits,
    box_of,
    prefetch_box,
    periodic_distances_to_row,
    distances_to_box,
    distances_to_row,
    points_of,
)
from core_cy.vectors cimport lowest_bit, prefetch, vectorised

cdef enum:
    MOST_SORTED = 32
    SAMPLE = 32  # rows that choose the column on which a node is cut
    MAX_DEPTH = 64
    N_SPARE = 2  # further rows that a search in single precision finds, in case of near ties
    # So many batches take turns in a subtree of so many leaves, while it is in the cache.
    MOST_TOGETHER = 32
    BLOCK = 128
    PREFETCH_ROWS = 8  # rows whose memory is fetched in advance

LEAF_SIZE = LEAF
MOST_IN_ORDER = MOST_SORTED

# Rows are first looked for within this many times the squared reach of the leaf before. That mostly
# holds enough of them, and so few more that they are sorted only once. In many columns the
# reach differs too much from row to row, and those that find too few must all search again.
cdef double GUESS_FACTOR = 1.7
cdef Py_ssize_t MOST_COLUMNS_FOR_A_GUESS = 4

# In fewer columns, little of the time goes on distances.
cdef Py_ssize_t FEWEST_COLUMNS_FOR_SINGLES = 5
cdef double WIDEST_FOR_SINGLES = 1e15  # so that no square overflows
cdef double LEAST_LEAF_FOR_SINGLES = 1000  # its squared diagonal, over the rounding error


cdef struct QueryBatch:
    # The rows that are being searched for. They are all in one leaf, and go by their place in it.
    const int32_t* queries
    Py_ssize_t n_queries, leaf, n_wanted, n_scans
    Py_ssize_t capacity  # when so many are found, the nearest are picked and the limit shrinks
    bint prunes
    double box_factor  # by which single precision overstates the squared distance to a box
    const SingleLeaves* singles  # NULL while the search is in double precision
    double[LEAF] limits  # squared; a row must be nearer than this to matter
    Py_ssize_t[LEAF] n_found
    bint[LEAF] is_trimmed  # nothing has been found since the nearest were picked
    (double*)[LEAF] squares  # of the rows found
    (int32_t*)[LEAF] places


cdef class KDTree:
    """A k-d tree over the rows of some columns.

    To build it, `divide` the leaves from the top as far as wished, `grow` each range that is left,
    and then call `compute_bounds`. Ranges that do not overlap can be worked on at once.

    columns : finite and of equal length
    periods : the length after which each column wraps around, which must cover its range; or None
    """

    cdef Nodes nodes
    cdef SingleLeaves singles
    cdef readonly Py_ssize_t n_rows, n_leaves
    cdef readonly object rows
    """The row at each place."""
    cdef int32_t[::1] order
    cdef object store_of_points, kept_alive

    def __cinit__(self, columns, const double[::1] periods):
        cdef Py_ssize_t n_columns = len(columns)
        self.n_rows = len(columns[0])
        self.n_leaves = (self.n_rows + LEAF - 1) // LEAF
        self.order = self.rows = np.arange(self.n_rows, dtype=np.int32)
        # Rows lie side by side until their leaf is made. The spare ones are infinitely far off.
        store = _aligned_empty(self.n_leaves * LEAF * n_columns).reshape(-1, n_columns)
        np.stack(columns, axis=1, out=store[: self.n_rows])
        store[self.n_rows :] = np.inf
        cdef double[:, ::1] points = store
        self.store_of_points = store
        cdef double[::1] boxes = np.empty(4 * self.n_leaves * n_columns)
        cdef int32_t[::1] cut_columns = np.zeros(self.n_leaves, dtype=np.int32)
        self.kept_alive = boxes, cut_columns, periods
        self.nodes.n_leaves, self.nodes.n_columns = self.n_leaves, n_columns
        self.nodes.points, self.nodes.boxes = &points[0, 0], &boxes[0]
        self.nodes.cut_columns = &cut_columns[0]
        if periods is not None:
            self.nodes.periods = &periods[0]

    def divide(self, Py_ssize_t start, Py_ssize_t stop):
        """Split the node over the leaves from `start` to `stop` at its median, once."""
        cdef double[::1] scratch = self.scratch_for(stop - start)
        with nogil:
            self.cut(start, stop, &scratch[0])

    def grow(self, Py_ssize_t start, Py_ssize_t stop):
        """Build the whole subtree over the leaves from `start` to `stop`."""
        cdef double[::1] scratch = self.scratch_for(stop - start)
        with nogil:
            self.grow_below(start, stop, &scratch[0])

    def compute_bounds(self):
        """Compute the bounding boxes of the inner nodes, once every leaf is made."""
        with nogil:
            self.bound(0, self.n_leaves)
        if self.suits_singles():
            self.make_singles()

    def search(
        self,
        const int32_t[::1] queries,
        bint prunes,
        int32_t[:, ::1] places,
        double[:, ::1] distances,
        const double[::1] guesses=None,
        double tolerance=0,
    ):
        """Write the nearest other rows to each of `queries`, which are places.

        `places` and `distances` are the outputs, both (n_queries, n_neighbours).

        They are in order of distance if there are at most MOST_IN_ORDER, and otherwise only the
        farthest is last. Without `prunes`, every leaf is scanned, which saves testing boxes where
        there are so many columns that none is ruled out. `guesses` are distances that probably take
        in enough rows, and change only the speed. With a `tolerance`, a row may be missed unless
        the farthest found is over 1 + `tolerance` times as far. Returns the number of leaf scans,
        over all the queries.
        """
        cdef QueryBatch[MOST_TOGETHER] batches
        cdef QueryBatch* batch
        cdef Py_ssize_t b, i, first, query, n_batches, n_done = 0, n_scans = 0
        cdef Py_ssize_t n_queries = queries.shape[0], n_wanted = places.shape[1]
        cdef Py_ssize_t most_together = MOST_TOGETHER if self.singles.points else 1
        cdef Py_ssize_t capacity = (3 * n_wanted + 1) // 2 if guesses is None else 2 * n_wanted
        cdef double reach, guess = INFINITY
        cdef bint uses_guesses = prunes and self.nodes.n_columns <= MOST_COLUMNS_FOR_A_GUESS
        if self.singles.points:
            capacity += N_SPARE
        shape = min(n_queries, most_together * LEAF), capacity + LEAF
        cdef double[:, ::1] found_squares = np.empty(shape)
        cdef int32_t[:, ::1] found_places = np.empty(shape, dtype=np.int32)
        with nogil:
            while n_done < n_queries:
                first, n_batches = n_done, 0
                while n_done < n_queries and n_batches < most_together:
                    batch = &batches[n_batches]
                    _start_batch(batch, &queries[n_done], n_queries - n_done)
                    batch.n_wanted, batch.capacity, batch.prunes = n_wanted, capacity, prunes
                    batch.box_factor = (1 + tolerance) ** 2
                    for i in range(n_done, n_done + batch.n_queries):
                        query = queries[i] % LEAF
                        batch.squares[query] = &found_squares[i - first, 0]
                        batch.places[query] = &found_places[i - first, 0]
                        batch.limits[query] = guess if guesses is None else guesses[i] ** 2
                    n_done += batch.n_queries
                    n_batches += 1
                _search(&self.nodes, &self.singles, batches, n_batches)
                for b in range(n_batches):
                    batch = &batches[b]
                    reach = 0
                    for i in range(first, first + batch.n_queries):
                        _write_nearest(batch, queries[i] % LEAF, &places[i, 0], &distances[i, 0])
                        reach += distances[i, n_wanted - 1] / LEAF
                    first += batch.n_queries
                    n_scans += batch.n_scans
                    if uses_guesses:
                        guess = GUESS_FACTOR * reach**2 if batch.n_queries == LEAF else INFINITY
        return n_scans

    def store(
        self,
        const int32_t[::1] queries,
        const int32_t[:, ::1] places,
        const double[:, ::1] distances,
        int32_t[:, ::1] all_rows,
        double[:, ::1] all_distances,
    ):
        """Copy what a search found into (n_rows, n_neighbours) arrays, by row and not by place."""
        cdef Py_ssize_t i, j, row, later_row, n = queries.shape[0], n_wanted = places.shape[1]
        with nogil:
            for i in range(n):
                row = self.order[queries[i]]
                later_row = self.order[queries[min(i + PREFETCH_ROWS, n - 1)]]
                for j in range(0, n_wanted, 8):
                    prefetch(&all_rows[later_row, j])
                    prefetch(&all_distances[later_row, j])
                for j in range(n_wanted):
                    all_rows[row, j] = self.order[places[i, j]]
                memcpy(&all_distances[row, 0], &distances[i, 0], n_wanted * sizeof(double))

    cdef bint suits_singles(self):
        cdef Py_ssize_t k, n_columns = self.nodes.n_columns
        cdef const double* box = box_of(&self.nodes, 0, self.n_leaves)
        for k in range(n_columns):
            if box[n_columns + k] - box[k] > WIDEST_FOR_SINGLES:
                return False
        return n_columns >= FEWEST_COLUMNS_FOR_SINGLES and not self.nodes.periods

    cdef make_singles(self):
        cdef Py_ssize_t n_columns = self.nodes.n_columns, n_boxes = self.n_leaves + LEAF
        leaves = self.store_of_points.reshape(-1, n_columns, LEAF)
        some_rows = leaves[:: self.n_leaves // 100 + 1, :, 0]
        cdef double[::1] origin = np.median(some_rows, axis=0)
        store = _aligned_empty(self.n_leaves * LEAF * (n_columns + 1) // 2)
        cdef float[::1] points = store.view(np.float32)
        cdef float[::1] boxes = np.zeros(2 * n_columns * n_boxes, dtype=np.float32)
        self.kept_alive += (origin, points, boxes)
        self.singles = SingleLeaves(n_columns, n_boxes, &origin[0], &points[0], &boxes[0])
        with nogil:
            copy_leaves(&self.nodes, &self.singles)

    cdef scratch_for(self, Py_ssize_t n_leaves):
        return np.empty(n_leaves * LEAF * (self.nodes.n_columns + 1))

    cdef void grow_below(self, Py_ssize_t start, Py_ssize_t stop, double* scratch) noexcept nogil:
        if stop - start == 1:
            self.make_leaf(start, scratch)
            return
        self.cut(start, stop, scratch)
        self.grow_below(start, (start + stop) // 2, scratch)
        self.grow_below((start + stop) // 2, stop, scratch)

    cdef void cut(self, Py_ssize_t start, Py_ssize_t stop, double* scratch) noexcept nogil:
        """Put the rows that are lowest in the widest column into the first half of the leaves.

        The halves are equal whatever the ties, so duplicates cannot deepen the tree.
        """
        cdef Py_ssize_t i, k, n_columns = self.nodes.n_columns, middle = (start + stop) // 2
        cdef Py_ssize_t n = min(stop * LEAF, self.n_rows) - start * LEAF
        cdef double* points = points_of(&self.nodes, start)
        cdef int32_t* order = &self.order[start * LEAF]
        cdef int32_t* sources = <int32_t*>(scratch + n * n_columns)
        cdef Py_ssize_t column = _widest_column(points, n, n_columns)
        self.nodes.cut_columns[middle] = column
        for i in range(n):
            scratch[i], sources[i] = points[i * n_columns + column], i
        select(scratch, sources, n, (middle - start) * LEAF)
        for i in range(n):
            for k in range(n_columns):
                scratch[i * n_columns + k] = points[sources[i] * n_columns + k]
            sources[i] = order[sources[i]]
        memcpy(points, scratch, n * n_columns * sizeof(double))
        memcpy(order, sources, n * sizeof(int32_t))

    cdef void make_leaf(self, Py_ssize_t leaf, double* scratch) noexcept nogil:
        cdef Py_ssize_t i, k, n_columns = self.nodes.n_columns
        cdef double* points = points_of(&self.nodes, leaf)
        cdef double* box = box_of(&self.nodes, leaf, leaf + 1)
        cdef double least, greatest
        memcpy(scratch, points, LEAF * n_columns * sizeof(double))
        for k in range(n_columns):
            for i in range(LEAF):
                points[k * LEAF + i] = scratch[i * n_columns + k]
            least, greatest = INFINITY, -INFINITY
            for i in range(min(LEAF, self.n_rows - leaf * LEAF)):
                least = min(least, points[k * LEAF + i])
                greatest = max(greatest, points[k * LEAF + i])
            box[k], box[n_columns + k] = least, greatest

    cdef const double* bound(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        cdef Py_ssize_t k, n = self.nodes.n_columns
        cdef double* box = box_of(&self.nodes, start, stop)
        if stop - start == 1:
            return box
        cdef const double* left = self.bound(start, (start + stop) // 2)
        cdef const double* right = self.bound((start + stop) // 2, stop)
        for k in range(n):
            box[k], box[n + k] = min(left[k], right[k]), max(left[n + k], right[n + k])
        return box


cdef _aligned_empty(Py_ssize_t n):
    """Allocate n numbers on a cache line. A vector across two lines takes twice as long to read."""
    padded = np.empty(n + 8)
    return padded[-padded.ctypes.data % 64 // 8 :][:n]


cdef Py_ssize_t _widest_column(
    const double* points, Py_ssize_t n, Py_ssize_t n_columns
) noexcept nogil:
    """Return the column with the greatest mean difference between the rows of a sample.

    One stray row cannot sway that measure for long.
    """
    cdef Py_ssize_t i, k, widest = 0, stride = (n // SAMPLE) * n_columns
    cdef double width, greatest = 0
    for k in range(n_columns):
        width = 0
        for i in range(SAMPLE // 2):
            width += fabs(points[i * stride + k] - points[(i + SAMPLE // 2) * stride + k])
        if width > greatest:
            widest, greatest = k, width
    return widest


cdef void _start_batch(
    QueryBatch* batch, const int32_t* queries, Py_ssize_t n_queries
) noexcept nogil:
    """Take the first queries, for as long as they ascend within one leaf."""
    cdef Py_ssize_t i, n = 1
    batch.leaf = queries[0] // LEAF
    while n < n_queries and queries[n - 1] < queries[n] < (batch.leaf + 1) * LEAF:
        n += 1
    batch.queries, batch.n_queries, batch.n_scans, batch.singles = queries, n, 0, NULL
    for i in range(LEAF):
        batch.limits[i], batch.n_found[i] = 0, 0


cdef void _search(
    const Nodes* nodes, const SingleLeaves* singles, QueryBatch* batches, Py_ssize_t n_batches
) noexcept nogil:
    """Search within the guessed limits, and again without any for queries that found too few."""
    cdef Py_ssize_t b, start, stop
    cdef QueryBatch* batch
    cdef uint64_t together = 0  # a bit for each batch that is searched in single precision
    for b in range(n_batches):
        batch = &batches[b]
        start, stop = 0, nodes.n_leaves
        if singles.points and _is_wide_enough(nodes, singles, batch.leaf):
            together |= <uint64_t>1 << b
            batch.singles = singles
            batch.n_wanted += N_SPARE
            start, stop = _block_of(nodes, batch.leaf)
        _descend(nodes, batch, batch.queries[0] % LEAF, start, stop)
    if together:
        _descend_together(nodes, batches, together, 0, nodes.n_leaves)
    for b in range(n_batches):
        if batches[b].singles:
            _leave_singles(nodes, &batches[b])
        _search_for_the_lacking(nodes, &batches[b])


cdef void _search_for_the_lacking(const Nodes* nodes, QueryBatch* batch) noexcept nogil:
    cdef Py_ssize_t i, query, lacking = -1
    for i in range(batch.n_queries):
        query = batch.queries[i] % LEAF
        batch.limits[query] = 0
        if batch.n_found[query] < batch.n_wanted:
            batch.limits[query], batch.n_found[query], lacking = INFINITY, 0, query
    if lacking >= 0:
        _descend(nodes, batch, lacking, 0, nodes.n_leaves)


cdef bint _is_wide_enough(
    const Nodes* nodes, const SingleLeaves* singles, Py_ssize_t leaf
) noexcept nogil:
    """Say whether single precision is likely to tell the neighbours of a leaf's rows apart."""
    cdef Py_ssize_t k
    cdef const double* box = box_of(nodes, leaf, leaf + 1)
    cdef double diagonal = 0
    for k in range(nodes.n_columns):
        diagonal += (box[nodes.n_columns + k] - box[k]) ** 2
    return diagonal > LEAST_LEAF_FOR_SINGLES * error_of(singles, singles_of(singles, leaf), 0)


cdef (Py_ssize_t, Py_ssize_t) _block_of(const Nodes* nodes, Py_ssize_t leaf) noexcept nogil:
    """Return the range of the largest subtree that holds a leaf, and at most BLOCK in all."""
    cdef Py_ssize_t start = 0, stop = nodes.n_leaves
    while stop - start > BLOCK:
        if leaf < (start + stop) // 2:
            stop = (start + stop) // 2
        else:
            start = (start + stop) // 2
    return start, stop


cdef void _descend_together(
    const Nodes* nodes, QueryBatch* batches, uint64_t together, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Search a subtree for several batches, a block at a time. Each has done its own block."""
    cdef Py_ssize_t b, middle = (start + stop) // 2
    cdef QueryBatch* batch
    cdef uint64_t near, rest = together
    while rest:
        b, rest = lowest_bit(rest), rest & (rest - 1)
        batch = &batches[b]
        if start <= batch.leaf < stop:
            continue
        if stop - start <= BLOCK:
            _descend(nodes, batch, batch.queries[0] % LEAF, start, stop)
        elif batch.prunes:
            _find_near_queries(nodes, batch, start, stop, &near)
            together &= ~(<uint64_t>(near == 0) << b)
    if stop - start <= BLOCK or not together:
        return
    batch = &batches[lowest_bit(together)]
    if _is_left_nearer(nodes, batch, batch.queries[0] % LEAF, start, stop):
        _descend_together(nodes, batches, together, start, middle)
        _descend_together(nodes, batches, together, middle, stop)
    else:
        _descend_together(nodes, batches, together, middle, stop)
        _descend_together(nodes, batches, together, start, middle)


cdef void _leave_singles(const Nodes* nodes, QueryBatch* batch) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(batch.n_queries):
        _measure_exactly(nodes, batch, batch.queries[i] % LEAF)
    batch.n_wanted -= N_SPARE
    for i in range(batch.n_queries):
        _keep_if_certain(batch, batch.queries[i] % LEAF)
    batch.singles = NULL


cdef void _measure_exactly(const Nodes* nodes, QueryBatch* batch, Py_ssize_t query) noexcept nogil:
    """Measure again, in double precision, the nearest rows that single precision found."""
    cdef Py_ssize_t i, k, place
    cdef const double* own = points_of(nodes, batch.leaf) + query
    cdef const double* other
    cdef double gap, square
    if batch.n_found[query] >= batch.n_wanted and not batch.is_trimmed[query]:
        _keep_nearest(batch, query)
    for i in range(batch.n_found[query]):
        place = batch.places[query][i]
        other = points_of(nodes, place // LEAF) + place % LEAF
        square = 0
        for k in range(nodes.n_columns):
            gap = other[k * LEAF] - own[k * LEAF]
            square += gap * gap
        batch.squares[query][i] = square


cdef void _keep_if_certain(QueryBatch* batch, Py_ssize_t query) noexcept nogil:
    """Keep the nearest, unless rounding error could have hidden a nearer row. Then keep none."""
    cdef const float* own = singles_of(batch.singles, batch.leaf) + query
    cdef double farthest, searched = batch.limits[query]
    if batch.n_found[query] >= batch.n_wanted:
        _keep_nearest(batch, query)
        farthest = batch.limits[query]
        if farthest and farthest + error_of(batch.singles, own, farthest) >= searched:
            batch.n_found[query] = 0


cdef vectorised _find_near_queries(
    const Nodes* nodes, const QueryBatch* batch, Py_ssize_t start, Py_ssize_t stop, uint64_t* near
) noexcept nogil:
    """Write a bit for each query, which is set if a node's box is within its limit."""
    cdef Py_ssize_t i
    cdef double[LEAF] gaps
    if batch.singles:
        single_distances_to_box(batch.singles, batch.leaf, box_of(nodes, start, stop), gaps)
        for i in range(LEAF):
            gaps[i] *= batch.box_factor
    else:
        distances_to_box(nodes, points_of(nodes, batch.leaf), box_of(nodes, start, stop), gaps)
    near[0] = below_their_limits(gaps, batch.limits)


cdef inline bint _is_left_nearer(
    const Nodes* nodes, const QueryBatch* batch, Py_ssize_t guide, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t middle = (start + stop) // 2, column = nodes.cut_columns[middle]
    if start <= batch.leaf < stop:
        return batch.leaf < middle
    return points_of(nodes, batch.leaf)[column * LEAF + guide] < box_of(nodes, middle, stop)[column]


cdef vectorised _descend(
    const Nodes* nodes, QueryBatch* batch, Py_ssize_t guide, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Search a subtree depth first, from the side of the query `guide`, so limits shrink early."""
    cdef Py_ssize_t[MAX_DEPTH] starts, stops
    cdef double[LEAF] gaps
    cdef Py_ssize_t i, middle, n_waiting = 1
    cdef uint64_t near, all_queries  # a bit for each query
    cdef bint is_left_nearer, holds_queries
    for i in range(LEAF):
        gaps[i] = 0
    all_queries = below_their_limits(gaps, batch.limits)
    starts[0], stops[0] = start, stop
    while n_waiting:
        n_waiting -= 1
        start, stop, near = starts[n_waiting], stops[n_waiting], all_queries
        holds_queries = start <= batch.leaf < stop
        # Testing the box around two leaves costs more than it saves in testing theirs.
        if batch.prunes and not holds_queries and stop - start != 2:
            _find_near_queries(nodes, batch, start, stop, &near)
        if not near:
            continue
        if batch.singles and stop - start <= (1 if holds_queries else LEAF):
            _scan_singles(batch, near, start, stop)
            continue
        if stop - start == 1:
            _scan(nodes, batch, near, start)
            continue
        middle = (start + stop) // 2
        prefetch_box(nodes, start, middle)
        prefetch_box(nodes, middle, stop)
        is_left_nearer = _is_left_nearer(nodes, batch, guide, start, stop)
        starts[n_waiting + is_left_nearer], stops[n_waiting + is_left_nearer] = start, middle
        starts[n_waiting + 1 - is_left_nearer] = middle
        stops[n_waiting + 1 - is_left_nearer] = stop
        n_waiting += 2


cdef vectorised _scan(
    const Nodes* nodes, QueryBatch* batch, uint64_t queries, Py_ssize_t leaf
) noexcept nogil:
    """Add the rows of a leaf that are within each query's limit to what it has found."""
    cdef Py_ssize_t i, query, n_found
    cdef uint64_t near  # a bit for each row
    cdef const double* own = points_of(nodes, batch.leaf)
    cdef double[LEAF] squares
    cdef double* found_squares
    cdef int32_t* found_places
    while queries:
        query, queries = lowest_bit(queries), queries & (queries - 1)
        batch.n_scans += 1
        if nodes.periods:
            periodic_distances_to_row(nodes, points_of(nodes, leaf), own + query, squares)
        else:
            distances_to_row(nodes, points_of(nodes, leaf), own + query, squares)
        near = below_the_limit(squares, batch.limits[query])
        near &= ~(<uint64_t>(leaf == batch.leaf) << query)
        if not near:
            continue
        n_found = batch.n_found[query]
        found_squares, found_places = batch.squares[query], batch.places[query]
        while near:
            i, near = lowest_bit(near), near & (near - 1)
            found_squares[n_found], found_places[n_found] = squares[i], leaf * LEAF + i
            n_found += 1
        batch.n_found[query], batch.is_trimmed[query] = n_found, False
        if n_found >= batch.capacity:
            _keep_nearest(batch, query)


cdef vectorised _scan_singles(
    QueryBatch* batch, uint64_t queries, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Do as `_scan`, in single precision, for a run of at most LEAF leaves.

    This deep in the tree few of the queries are near, so each tests all the leaves' boxes at once.
    """
    cdef Py_ssize_t query, leaf
    cdef uint64_t leaves, near  # a bit for each leaf, and for each row
    cdef const SingleLeaves* singles = batch.singles
    cdef const float* own
    cdef float limit
    cdef float[LEAF] excesses
    while queries:
        query, queries = lowest_bit(queries), queries & (queries - 1)
        own = singles_of(singles, batch.leaf) + query
        leaves = (<uint64_t>1 << (stop - start)) - 1
        if batch.prunes:
            limit = <float>(batch.limits[query] / batch.box_factor)
            leaves &= leaves_within(singles, start, own, limit)
        limit = excess_of(singles, own, batch.limits[query])
        while leaves:
            leaf, leaves = start + lowest_bit(leaves), leaves & (leaves - 1)
            batch.n_scans += 1
            near = rows_within(singles, leaf, own, limit, excesses)
            if near:
                _add_singles(batch, query, leaf, near, excesses)
                limit = excess_of(singles, own, batch.limits[query])


cdef inline void _add_singles(
    QueryBatch* batch, Py_ssize_t query, Py_ssize_t leaf, uint64_t rows, const float* excesses
) noexcept nogil:
    cdef Py_ssize_t i, n_found = batch.n_found[query]
    cdef double norm = squared_norm_of(batch.singles, singles_of(batch.singles, batch.leaf) + query)
    rows &= ~(<uint64_t>(leaf == batch.leaf) << query)
    while rows:
        i, rows = lowest_bit(rows), rows & (rows - 1)
        batch.squares[query][n_found] = max(norm + 2.0 * excesses[i], 0.0)
        batch.places[query][n_found] = leaf * LEAF + i
        n_found += 1
    batch.n_found[query], batch.is_trimmed[query] = n_found, False
    if n_found >= batch.capacity:
        _keep_nearest(batch, query)


cdef vectorised _write_nearest(
    QueryBatch* batch, Py_ssize_t query, int32_t* places, double* distances
) noexcept nogil:
    cdef Py_ssize_t i
    if not batch.is_trimmed[query]:
        _keep_nearest(batch, query)
    for i in range(batch.n_wanted):
        places[i], distances[i] = batch.places[query][i], sqrt(batch.squares[query][i])


cdef vectorised _keep_nearest(QueryBatch* batch, Py_ssize_t query) noexcept nogil:
    cdef double* squares = batch.squares[query]
    if batch.n_wanted <= MOST_SORTED:
        sort_few(squares, batch.places[query], batch.n_found[query])
    else:
        select(squares, batch.places[query], batch.n_found[query], batch.n_wanted - 1)
    batch.n_found[query], batch.limits[query] = batch.n_wanted, squares[batch.n_wanted - 1]
    batch.is_trimmed[query] = True
