"""The ways of splitting one piece."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import replace

import numpy as np

from core_cy.splits import best_cut, best_exchange, best_step, measure_cut
from outcrop.analyses.multiresolution.grid import Grid
from outcrop.analyses.multiresolution.growing import Lines, Split


def in_halves(grid: Grid, rows: Lines, columns: Lines) -> Split:
    """Haar's split of a signal, and the quadtree's of a picture."""
    return replace(
        _at(grid, rows, columns, (len(rows) + 1) // 2, (len(columns) + 1) // 2), n_bits=0
    )


def at_best_cut(grid: Grid, rows: Lines, columns: Lines) -> Split:
    row, column = best_cut(grid.totals, _edges(rows, columns))
    return _at(grid, rows, columns, row - rows[0], column - columns[0])


def at_best_step(grid: Grid, steps: list[int], rows: Lines, columns: Lines) -> Split:
    """Of a signal. The `steps` that stand out from the noise are all taken before any other."""
    totals, (_, _, start, stop) = grid.totals[1, :, 0], _edges(rows, columns)
    inside = np.array(steps[bisect_right(steps, start) : bisect_left(steps, stop)])
    if len(inside) == 0:
        return _at(grid, rows, columns, 1, best_step(totals, start, stop) - start)
    before, after = inside - start, stop - inside
    gaps = (totals[inside] - totals[start]) / before - (totals[stop] - totals[inside]) / after
    place = int(before[np.argmax(gaps**2 * before * after)])
    return replace(_at(grid, rows, columns, 1, place), goes_first=True)


def freely(grid: Grid, rows: Lines, columns: Lines) -> Split:
    """Each row and each column takes a bit to say which way it went."""
    down, across = np.asarray(rows), np.asarray(columns)
    differences = np.empty((3, len(grid.average)))
    gain, is_below, is_right = best_exchange(grid.values, down, across, differences)
    n_bits = sum(len(lines) for lines in (rows, columns) if len(lines) > 1)
    halves = (down[~is_below], down[is_below]), (across[~is_right], across[is_right])
    return Split(gain, *halves, differences, n_bits)


def _edges(rows: Lines, columns: Lines) -> tuple[int, int, int, int]:
    return rows[0], rows[-1] + 1, columns[0], columns[-1] + 1


def _at(grid: Grid, rows: Lines, columns: Lines, n_above: int, n_left: int) -> Split:
    differences = np.empty((3, len(grid.average)))
    row, column = rows[0] + n_above, columns[0] + n_left
    gain = measure_cut(grid.totals, _edges(rows, columns), row, column, differences)
    n_bits = math.log2(max(len(rows) - 1, 1) * max(len(columns) - 1, 1))
    halves = (rows[:n_above], rows[n_above:]), (columns[:n_left], columns[n_left:])
    return Split(gain, *halves, differences, n_bits)
