"""The ways of splitting one piece."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import replace

import numpy as np

from core_cy.splits import best_cut, best_exchange, best_step, measure_cut
from outcrop.analyses.multiresolution.growing import Lines, Split
from outcrop.analyses.multiresolution.summed_area import SummedAreaGrid


def split_in_halves(grid: SummedAreaGrid, rows: Lines, columns: Lines) -> Split:
    """Split in the middle, as the Haar hierarchy does a signal and the quadtree a picture."""
    return replace(
        _split_at(grid, rows, columns, (len(rows) + 1) // 2, (len(columns) + 1) // 2), n_bits=0
    )


def split_at_best_cut(grid: SummedAreaGrid, rows: Lines, columns: Lines) -> Split:
    """Split a picture into four rectangles, at the best cut that the kernel finds."""
    row, column = best_cut(grid.totals, _edges(rows, columns))
    return _split_at(grid, rows, columns, row - rows[0], column - columns[0])


def split_at_best_step(
    grid: SummedAreaGrid, change_points: list[int], rows: Lines, columns: Lines
) -> Split:
    """Split a signal where that removes most error, but at its `change_points` before elsewhere."""
    totals = grid.totals[1, :, 0]
    _, _, start, stop = _edges(rows, columns)
    inside = np.array(
        change_points[bisect_right(change_points, start) : bisect_left(change_points, stop)]
    )
    if len(inside) == 0:
        return _split_at(grid, rows, columns, 1, best_step(totals, start, stop) - start)
    before, after = inside - start, stop - inside
    means_before = (totals[inside] - totals[start]) / before
    means_after = (totals[stop] - totals[inside]) / after
    n_left = int(before[np.argmax((means_before - means_after) ** 2 * before * after)])
    return replace(_split_at(grid, rows, columns, 1, n_left), goes_first=True)


def split_freely(grid: SummedAreaGrid, rows: Lines, columns: Lines) -> Split:
    """Split the rows and the columns into any two sets each, as in Mirkin's bihierarchy.

    Each row and each column takes a bit to say which way it went.
    """
    down, across = np.asarray(rows), np.asarray(columns)
    differences = np.empty((3, len(grid.average)))
    gain, is_below, is_right = best_exchange(grid.values, down, across, differences)
    n_bits = sum(len(lines) for lines in (rows, columns) if len(lines) > 1)
    halves = (down[~is_below], down[is_below]), (across[~is_right], across[is_right])
    return Split(gain, *halves, differences, n_bits)


def _edges(rows: Lines, columns: Lines) -> tuple[int, int, int, int]:
    return rows[0], rows[-1] + 1, columns[0], columns[-1] + 1


def _split_at(
    grid: SummedAreaGrid, rows: Lines, columns: Lines, n_above: int, n_left: int
) -> Split:
    differences = np.empty((3, len(grid.average)))
    row, column = rows[0] + n_above, columns[0] + n_left
    gain = measure_cut(grid.totals, _edges(rows, columns), row, column, differences)
    n_bits = math.log2(max(len(rows) - 1, 1) * max(len(columns) - 1, 1))
    halves = (rows[:n_above], rows[n_above:]), (columns[:n_left], columns[n_left:])
    return Split(gain, *halves, differences, n_bits)
