"""The bins of a histogram, and its bars."""

import math
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Axis, Span
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.table.arrays import Codes, Floats, Integers

RowIndex = Integers | slice
"""Some of the table's rows, as an index into the values of an axis."""

EVERY_ROW = slice(None)
_MOST_BINS = 120


class Bins:
    """These are equal bins over a span of an axis, with `edges` of shape (n_bins + 1,)."""

    def __init__(self, axis: Axis, span: Span, most: float | None = None) -> None:
        self.span = span
        self.edges = bin_edges(axis, span, most)
        self._values = axis.values

    def counts(self, rows: RowIndex = EVERY_ROW) -> Integers:
        """Return how many of these rows are in each bin, (n_bins,)."""
        return np.bincount(self._bin_of_row[rows], minlength=len(self.edges))[:-1]

    def counts_by(self, codes: Codes, n_codes: int, rows: RowIndex = EVERY_ROW) -> Integers:
        """Count these rows by their `codes`, (n_rows,), and by bin, (n_codes, n_bins)."""
        cells = codes[rows].astype(np.int64) * len(self.edges) + self._bin_of_row[rows]
        counts = np.bincount(cells, minlength=n_codes * len(self.edges))
        return counts.reshape(n_codes, -1)[:, :-1]

    @cached_property
    def _bin_of_row(self) -> Integers:
        """The bin of each row, or n_bins for a row that is in none, (n_rows,)."""
        n_bins = len(self.edges) - 1
        first, last = self.edges[[0, -1]]
        is_inside = (first <= self._values) & (self._values <= last)
        bins = (np.where(is_inside, self._values, first) - first) / (last - first) * n_bins
        return np.where(is_inside, np.minimum(bins.astype(np.int64), n_bins - 1), n_bins)


def bin_edges(axis: Axis, span: Span, most: float | None = None) -> Floats:
    """Return the edges of equal bins that cover a span, (n_bins + 1,).

    There are at most `most`, or else about twice the square root of the number of rows, within
    limits. Each is a whole number of the axis's steps wide, or rounded values would make a comb.
    """
    low, high = span
    width = (high - low) / (most or min(max(2 * math.sqrt(len(axis.values)), 12), _MOST_BINS))
    if axis.levels:
        width = max((high - low) / _MOST_BINS, 1)
    if axis.step > 1e-6 * width:
        width = axis.step * math.ceil(width / axis.step)
    first = low - (low - (axis.bulk[0] - axis.step / 2)) % width
    return first + width * np.arange(math.ceil((high - first) / width) + 1, dtype=np.float64)


def draw_counts(
    canvas: Canvas, plot: frame.Frame, edges: Floats, counts: Integers, colour: str, opacity: float
) -> None:
    """Draw a histogram's bars, given `edges`, (n_bins + 1,), and `counts`, (n_bins,)."""
    painter = canvas.style(fill=with_opacity(colour, opacity))
    sides = np.clip(plot.x(edges), plot.area.left(), plot.area.right())
    for bar in np.flatnonzero(counts):
        left, right = sorted(sides[bar : bar + 2])
        gap = min((right - left) / 10, 0.5)
        top = min(plot.y(counts[bar]), plot.area.bottom() - 1)
        corners = QPointF(left + gap, top), QPointF(right - gap, plot.area.bottom())
        painter.drawRect(QRectF(*corners))
