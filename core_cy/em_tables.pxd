"""Multinomial terms of the E step.

Rows fall in different cells, so here a vector runs across classes.
"""

from core_cy.em_tiles cimport Classes, Sums, Tile
from core_cy.vectors cimport LANES, TILE


cdef inline void log_density_tables(
    const Classes* classes, Tile* tile, Py_ssize_t first
) noexcept nogil:
    """Add each row's log probabilities in the LANES classes from `first` to `tile.resp`."""
    cdef Py_ssize_t i, table, lane
    cdef const double* cell
    cdef double logs[LANES]
    for i in range(tile.n_rows):
        for lane in range(LANES):
            logs[lane] = 0
        for table in range(classes.n_tables):
            cell = classes.log_probabilities + tile.cells[table * TILE + i] * classes.width + first
            for lane in range(LANES):
                logs[lane] += cell[lane]
        for lane in range(LANES):
            tile.resp[(first + lane) * TILE + i] += logs[lane]


cdef inline void accumulate_tables(
    const Classes* classes, const Tile* tile, Py_ssize_t first, Sums* sums
) noexcept nogil:
    """Add each row's responsibilities in the LANES classes from `first` to its cells' counts."""
    cdef Py_ssize_t i, table, lane
    cdef double* cell
    cdef double resp[LANES]
    for i in range(tile.n_rows):
        for lane in range(LANES):
            resp[lane] = tile.resp[(first + lane) * TILE + i]
        for table in range(classes.n_tables):
            cell = sums.counts + tile.cells[table * TILE + i] * classes.width + first
            for lane in range(LANES):
                cell[lane] += resp[lane]
