"""Binning each column, and turning a set of its bins into a term of a rule."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from core_cy.boxes import MAX_BINS
from outcrop.statistics.common_limits import common_limits
from outcrop.statistics.rules.bounds import lower_bound, room_for_rounding, upper_bound
from outcrop.statistics.rules.terms import (
    Among,
    Labels,
    Quantity,
    Range,
    Source,
    Term,
    Values,
    is_known,
    source_of,
)
from outcrop.table import CategoryColumn, Column, Table
from outcrop.table.arrays import Floats, Integers

N_BINS = 30
RARE_BIN = MAX_BINS - 1
"""The bin for all the further levels of a category. No term takes it."""
_FEW_BINS = 8
# Each width in bins, with the stride between the windows of that width.
_WINDOW_WIDTHS = {2: 1, 4: 1, 7: 2, 12: 3}

Bins = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class BinnedColumn:
    """A column cut into bins of about equal count, or into its commonest levels."""

    source: Source
    values: Values
    """(n_table_rows,): the value in every row of the table."""
    bins: Bins
    """(n_searched,): the bin of each row that is searched."""
    edges: Floats
    """(n_bins - 1,): the top of each bin but the last. It is empty for unordered levels."""
    levels: Integers
    """(n_bins,): the level in each bin. It is empty for numbers and ordered levels."""

    @classmethod
    def of(cls, column: Column, rows: Integers, rng: np.random.Generator) -> "BinnedColumn":
        """Bin a column by the values in these rows.

        A missing cell borrows the bin of a random row. Cells that go missing together would
        otherwise make every box look dense.
        """
        source = source_of(column)
        values: Values = source.values_in(Table([column]))
        own = values[rows]
        known = own[is_known(own)]
        edges = np.empty(0)
        levels = np.empty(0, dtype=np.int64)
        if isinstance(column, CategoryColumn) and not column.is_ordered:
            levels = np.argsort(-np.bincount(known), kind="stable")[:N_BINS]
            bin_of = np.full(len(column.levels), RARE_BIN)
            bin_of[levels] = np.arange(len(levels))
            bins = bin_of[own]
        else:
            edges = _quantile_edges(np.sort(known), column.kind == "date")
            if column.meta.limits is not None:
                edges = _within_common_limits(edges, column, known)
            bins = np.searchsorted(edges, own)
        is_missing = ~is_known(own)
        bins[is_missing] = rng.choice(bins[~is_missing] if len(known) else [0], is_missing.sum())
        return cls(source, values, bins.astype(np.uint8), edges, levels)

    @property
    def is_ordered(self) -> bool:
        """Say whether a term must be a run of neighbouring bins, as for numbers and dates."""
        return isinstance(self.source, Quantity) or self.source.is_ordered

    def windows(self) -> list[tuple[int, int]]:
        """Return the runs of bins from which a search starts, each as (start, stop)."""
        if not self.is_ordered:
            return [(first, first + 1) for first in range(len(self.levels))]
        n_bins = len(self.edges) + 1
        if n_bins <= _FEW_BINS:
            return [(a, b) for b in range(1, n_bins + 1) for a in range(b) if b - a < n_bins]
        widths = _WINDOW_WIDTHS | ({1: 1} if n_bins < N_BINS else {})
        return [
            (first, first + width)
            for width, step in widths.items()
            for first in sorted({*range(0, n_bins - width, step), n_bins - width})
            if width < n_bins
        ]

    def term(self, bits: int) -> Term:
        """Return the term that takes the bins whose bits are set."""
        taken = [place for place in range(MAX_BINS) if bits >> place & 1]
        if isinstance(self.source, Labels) and not self.is_ordered:
            return Among(self.source, frozenset(self.levels[taken].tolist()))
        ends = np.r_[-np.inf, self.edges, np.inf].tolist()
        low, high = ends[taken[0]], ends[taken[-1] + 1]
        if isinstance(self.source, Labels):
            codes = range(len(self.source.levels))
            return Among(self.source, frozenset(code for code in codes if low < code <= high))
        inside = self.values[(low < self.values) & (self.values <= high)]
        least, greatest = float(inside.min()), float(inside.max())
        if least == greatest:
            return Range(self.source, least, least, takes_missing=False)
        # An edge beside a much repeated value is some row's own value, with all its digits.
        room = room_for_rounding(least, greatest)
        is_date = self.source.kind == "date"
        if low in self.values:  # a range includes its low end, which a bin does not
            low = lower_bound(least, low, room, is_date)
        if high == greatest:
            next_above = float(self.values[self.values > high].min(initial=np.inf))
            high = upper_bound(high, next_above, room, is_date)
        return Range(self.source, low, high, takes_missing=False)


def bits_of_run(start: int, stop: int) -> int:
    """Return the set of the bins from `start` up to `stop`, as bits."""
    return (1 << stop) - (1 << start)


def _within_common_limits(edges: Floats, column: Column, known: Floats) -> Floats:
    """Give one bin to all that lies beyond the common detection limit at each end.

    Otherwise a batch with high limits in two columns would be a box of cells below both.
    """
    low, high = common_limits(column)
    if (column.values < low).any():
        edges = np.r_[low, edges[edges > low]]
    if (column.values > high).any():
        edges = np.r_[edges[edges < high], known[known < high].max(initial=-np.inf)]
    return _without_empty_bins(np.sort(edges), np.unique(known))


def _quantile_edges(ascending: Floats, is_date: bool) -> Floats:
    """Return round edges for bins of about equal count. A value that fills a bin has it alone."""
    distinct = np.unique(ascending)
    if len(distinct) <= N_BINS:
        return distinct[:-1]
    middles = ascending[((np.arange(N_BINS) + 0.5) * len(ascending) / N_BINS).astype(int)]
    edges = []
    for below, above in pairwise(middles.tolist()):
        if below < above:
            edges.append(upper_bound(below, above, None, is_date))
    for repeated in np.unique(middles[1:][middles[1:] == middles[:-1]]):
        place = np.searchsorted(distinct, repeated)
        edges += distinct[max(place - 1, 0) : place + 1].tolist()
    return _without_empty_bins(np.array(edges), distinct)


def _without_empty_bins(edges: Floats, distinct: Floats) -> Floats:
    tops, first = np.unique(np.searchsorted(distinct, edges, "right"), return_index=True)
    return edges[first[(tops > 0) & (tops < len(distinct))]][: RARE_BIN - 1]
