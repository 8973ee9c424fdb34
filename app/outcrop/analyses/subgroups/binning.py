"""The terms that are searched, as ranges of the bins into which each column is cut."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.rules.terms import (
    Among,
    Labels,
    Quantity,
    Range,
    Source,
    Term,
    Values,
    source_of,
)
from outcrop.table import Column, QuantityColumn, Table
from outcrop.table.arrays import Codes, Floats, Integers, Mask
from outcrop.table.wording import as_labelled_categories

_N_QUANTILES = 10
_ROWS_FOR_DECILES = 10_000  # they place a decile within about half a percentile
_MOST_STEPS = 12  # a number with no more values is a rating or a count, and is cut at each
_MOST_BINS = 250  # a bin's number must fit in a byte
# Beside that of `=`: it is likelier that one level is special than that all the others are.
_PRIOR_OF_A_NEGATION = 0.25
_NO_GAP = -1

Bins = NDArray[np.uint8]
_Span = tuple[int, int, int]


@dataclass(frozen=True, eq=False)
class BinnedColumn:
    """A column's values, and how they map to bins. The last bin is that of the missing cells."""

    source: Source
    values: Values
    """(n_rows,), as its terms take them."""
    n_bins: int
    spans: list[_Span]
    """For each term, its first and last bin, and one between that it leaves out."""
    tops: Floats | None = None
    """For a quantity, the greatest value in each bin."""
    bin_of_level: Integers | None = None

    def term(self, first: int, last: int, gap: int) -> Term:
        """Return the term that covers a span of bins."""
        is_missing = first == self.n_bins - 1
        if isinstance(self.source, Labels):
            assert self.bin_of_level is not None
            own = self.bin_of_level
            codes = np.flatnonzero((first <= own) & (own <= last) & (own != gap)).tolist()
            return Among(self.source, frozenset([-1] if is_missing else codes))
        if is_missing:
            return Range(self.source, math.inf, -math.inf, takes_missing=True)
        assert self.tops is not None
        low = float(np.nextafter(self.tops[first - 1], np.inf)) if first else -math.inf
        return Range(self.source, low, float(self.tops[last]), takes_missing=False)


@dataclass(frozen=True, eq=False)
class Binning:
    """Some columns in bins, with every term on them, laid out for `core_cy.beam`."""

    columns: list[BinnedColumn]
    bins: Bins
    """(n_rows, n_columns)"""
    offsets: Codes
    terms: Codes
    """(n_terms, 4): a column, and a span of its bins."""
    costs: Floats
    """(n_terms,): minus the log of each term's prior probability."""

    @classmethod
    def of(cls, columns: Sequence[Column], fewest_rows: int, progress: Progress) -> "Binning":
        """Cut numbers at their deciles, and take categories level by level."""
        binned = map_in_threads(lambda column: _binned(column, fewest_rows), columns, progress)
        described = [own for own, _ in binned]
        spans = [(index, *span) for index, own in enumerate(described) for span in own.spans]
        terms = np.array(spans, dtype=np.int32).reshape(-1, 4)
        return cls(
            columns=described,
            bins=np.ascontiguousarray(np.array([bins for _, bins in binned]).T),
            offsets=np.cumsum([0, *(own.n_bins for own in described)], dtype=np.int32),
            terms=terms,
            costs=_costs_of(terms),
        )

    def take(self, rows: Integers) -> "Binning":
        """Return the same terms over some of the rows. `columns` keep the values of all."""
        return replace(self, bins=self.bins.take(rows, axis=0))

    def covers(self, rule: Sequence[int]) -> Mask:
        """Mark the rows that fit all the terms with these indices."""
        covered = np.ones(len(self.bins), dtype=bool)
        for column, first, last, gap in self.terms[list(rule)].tolist():
            bins = np.ascontiguousarray(self.bins[:, column])
            covered &= (first <= bins) & (bins <= last) & (bins != gap)
        return covered

    def term(self, index: int) -> Term:
        """Return a term in its column's own values."""
        column, *span = map(int, self.terms[index])
        return self.columns[column].term(*span)

    def cost_of(self, rule: Sequence[int]) -> float:
        """Return minus the log of a rule's prior probability, among the rules of its length."""
        return float(self.costs[list(rule)].sum()) - math.lgamma(len(rule) + 1)


def _costs_of(terms: Codes) -> Floats:
    """Give each column the same prior, so that one with many levels does not crowd out the rest."""
    column, *_, gap = terms.T
    weights = np.where(gap == _NO_GAP, 1, _PRIOR_OF_A_NEGATION)
    totals = np.bincount(column, weights)
    return np.asarray(np.log(np.count_nonzero(totals) * totals[column] / weights))


def _binned(column: Column, fewest_rows: int) -> tuple[BinnedColumn, Bins]:
    if not isinstance(column, QuantityColumn):
        column = as_labelled_categories(column)
    source = source_of(column)
    table = Table([column])
    if isinstance(source, Labels):
        binned, bins = _by_levels(source, source.values_in(table), fewest_rows)
    else:
        binned, bins = _by_quantiles(source, source.values_in(table))
    missing = binned.n_bins - 1
    if fewest_rows <= np.count_nonzero(bins == missing) <= len(bins) - fewest_rows:
        on_missing = [(missing, missing, _NO_GAP), (0, missing - 1, _NO_GAP)]
        binned = replace(binned, spans=[*binned.spans, *on_missing])
    return binned, bins


def _by_quantiles(source: Quantity, values: Floats) -> tuple[BinnedColumn, Bins]:
    is_missing = np.isnan(values)
    known = values.compress(~is_missing) if is_missing.any() else values
    if len(known) > _ROWS_FOR_DECILES:  # the ends keep a rare value, such as a few ones among zeros
        drawn = np.random.default_rng(0).integers(len(known), size=_ROWS_FOR_DECILES)
        known = np.r_[known[drawn], known.min(), known.max()]
    ascending = np.sort(known)
    steps = ascending[:-1][gaps_between(ascending, source)]  # the value below each possible cut
    cuts = steps
    if len(steps) >= _MOST_STEPS:
        deciles = ascending[np.arange(1, _N_QUANTILES) * len(ascending) // _N_QUANTILES - 1]
        cuts = steps[np.unique(np.searchsorted(steps, deciles).clip(max=len(steps) - 1))]
    bins = np.zeros(len(values), dtype=np.uint8)
    for cut in cuts:
        bins += (values > cut).view(np.uint8)
    bins[is_missing] = len(cuts) + 1
    spans = _either_side(len(cuts) + 1)
    return BinnedColumn(source, values, len(cuts) + 2, spans, tops=np.append(cuts, np.inf)), bins


def gaps_between(ascending: Floats, source: Quantity) -> Mask:
    """Mark each value but the last if a cut can follow it: the next differs by more than rounding.

    Dates are exact, and censored cells lie just beyond their limit on purpose.
    """
    if source.kind == "date" or source.censorings or not len(ascending):
        return np.asarray(ascending[1:] > ascending[:-1])
    noise = np.minimum(1e-12 * abs(ascending[:-1]), 1e-9 * ascending[-1] - 1e-9 * ascending[0])
    return np.asarray(ascending[1:] - np.minimum(noise, 0.5) > ascending[:-1])


def _by_levels(source: Labels, codes: Codes, fewest_rows: int) -> tuple[BinnedColumn, Bins]:
    counts = np.bincount(codes + 1, minlength=len(source.levels) + 1)[1:]
    if source.is_ordered:
        ranks = np.maximum(np.cumsum(counts > 0) - 1, 0)
        bin_of_level = ranks // (ranks[-1] // _MOST_BINS + 1)
        n_known = int(bin_of_level[-1]) + 1
        spans = _either_side(n_known)
    else:
        common = np.argsort(-counts, kind="stable")[:_MOST_BINS]
        common = np.sort(common[counts[common] >= fewest_rows])
        bin_of_level = np.full(len(counts), len(common))  # the rare levels share a bin
        bin_of_level[common] = np.arange(len(common))
        n_known = len(common) + 1
        spans = [(level, level, _NO_GAP) for level in range(len(common))]
        if np.count_nonzero(counts) > 2 or len(common) == 1:
            spans += [(0, n_known - 1, level) for level in range(len(common))]
    bins = np.append(bin_of_level, n_known).astype(np.uint8).take(codes)
    return BinnedColumn(source, codes, n_known + 1, spans, bin_of_level=bin_of_level), bins


def _either_side(n_bins: int) -> list[_Span]:
    return [
        span
        for cut in range(n_bins - 1)
        for span in ((0, cut, _NO_GAP), (cut + 1, n_bins - 1, _NO_GAP))
    ]
