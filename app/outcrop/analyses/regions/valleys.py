"""Valleys that part the rows, along one column or along a principal axis of several.

A copula keeps each column's own distribution, so it takes two separate groups for granted. But a
valley is no expected shape, and what lies to one side of it is a discovery.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from outcrop.sampling import Sampling
from outcrop.statistics.inference import bonferroni, is_significant
from outcrop.statistics.linearisation import excess_p_value
from outcrop.table.arrays import Floats, Integers, Mask

_ROWS_SAMPLED = 20_000
_FEWEST_VALUES = 12  # the shape of a rating scale comes from the wording of its answers
_MOST_HEAPED = 0.2  # of the rows; with more, the dips between round numbers would be valleys
_N_BINS = 48
_WIDTHS = (2, 3, 5, 8, 12)  # of a window, in bins
# The windows overlap, so they amount to about this many separate tests of one direction.
_N_TRIES = 20
_MOST_DEPTH = 0.75  # of the lower side; in a large table, any shallower dip would pass
_MOST_AXES = 2
_LARGEST_GROUP = 0.8  # of the rows; a side with more is the main cloud, and no group in it
_LEAST_ON_ONE_SIDE = 0.9  # of a region's rows


@dataclass(frozen=True, eq=False)
class Valley:
    """A significant dip in the density along one direction."""

    groups: list[Mask]
    """The rows of each side, unless it is the main cloud. Each is (n_rows,)."""
    p_value: float

    def sets_apart(self, rows: Integers) -> bool:
        """Say whether nearly all of these rows are in one of the groups."""
        least = _LEAST_ON_ONE_SIDE * len(rows)
        return any(np.count_nonzero(group[rows]) >= least for group in self.groups)


def find_valleys(
    columns: Sequence[Floats], sampling: Sampling, significance: float, n_searches: int = 1
) -> list[Valley]:
    """Return the deepest valley of each direction that has one, in (n_rows,) finite columns.

    The p-values are corrected for the directions, and for `n_searches` calls like this one.
    """
    sample = np.arange(0, sampling.n_rows, sampling.n_rows // _ROWS_SAMPLED + 1)
    sampled = sampling.take(sample)
    columns = [column / (abs(column).max() or 1) for column in columns]
    directions = [column for column in columns if not _is_coarse(column[sample])]
    smooth = [column for column in directions if not _is_in_a_pile(column[sample]).any()]
    directions += _principal_axes(smooth, sample)
    valleys = []
    for values in directions:
        floor, p_value = _deepest_valley(values[sample], sampled)
        p_value = bonferroni(p_value, _N_TRIES * len(directions) * n_searches)
        if is_significant(p_value, significance):
            sides = values < floor, values >= floor
            valleys.append(Valley([own for own in sides if own.mean() <= _LARGEST_GROUP], p_value))
    return valleys


def _is_coarse(values: Floats) -> bool:
    """Say whether a column has few values, or is heaped on some between its ends."""
    inner = values[(values > values.min()) & (values < values.max())]
    return len(np.unique(values)) < _FEWEST_VALUES or _is_in_a_pile(inner).mean() > _MOST_HEAPED


def _is_in_a_pile(values: Floats) -> Mask:
    """Mark the values that are far commoner than their neighbours, as at a detection limit."""
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    usual = np.median(sliding_window_view(np.pad(counts, 2, "reflect"), 5), axis=1)
    return np.asarray(counts > 2 * usual + 4 * np.sqrt(usual))[inverse]


def _principal_axes(columns: Sequence[Floats], sample: Integers) -> list[Floats]:
    """Return every row's scores on the leading principal axes of the standardised columns."""
    if len(columns) < 2:
        return []
    sampled = np.array([column[sample] for column in columns])
    axes = np.linalg.eigh(np.corrcoef(sampled))[1].T[::-1][:_MOST_AXES]
    return list(axes / sampled.std(axis=1) @ np.array(columns))


def _deepest_valley(values: Floats, sampling: Sampling) -> tuple[float, float]:
    """Return where a window holds least against an equal one on each side, and its p-value.

    Under a single mode, no window expects fewer rows than both of its rivals. Each comparison is a
    sign test, and the weaker counts.
    """
    is_counted = ~_is_in_a_pile(values)
    spread = _dithered(values)
    edges = np.linspace(*np.quantile(spread[is_counted], [0.002, 0.998]), _N_BINS + 1)
    bins = np.where(is_counted, np.searchsorted(edges, spread), 0)
    weights = sampling.case_weights
    below = np.bincount(bins, weights, _N_BINS + 2).cumsum()[:-1]
    # A pile is left out, but its place is no valley.
    has_pile = np.bincount(np.searchsorted(edges, values[~is_counted]), minlength=_N_BINS + 2)
    piles_below = has_pile.cumsum()[:-1]
    best = (1.0, 0, 0, 0, 0)
    for width in _WIDTHS:
        counts = below[width:] - below[:-width]
        for start in range(width, len(counts) - width):
            left = int(counts[: start - width + 1].argmax())
            right = start + width + int(counts[start + width :].argmax())
            rival = min(counts[left], counts[right])
            is_clear = piles_below[start + width] == piles_below[start]
            if is_clear and counts[start] < _MOST_DEPTH * rival:
                p_value = float(special.betainc(rival, counts[start] + 1, 0.5))
                best = min(best, (p_value, width, start, left, right))
    p_value, width, start, *rivals = best

    def window(first: int) -> Floats:
        return 1.0 * ((first < bins) & (bins <= first + width))

    if not sampling.is_simple:
        p_value = max(
            p_value, *(excess_p_value(window(r) - window(start), sampling) for r in rivals)
        )
    return float(edges[start] + edges[start + width]) / 2, p_value


def _dithered(values: Floats) -> Floats:
    """Spread tied values over the stretch that was rounded to them, so that no bin falls empty."""
    distinct, inverse = np.unique(values, return_inverse=True)
    ends = np.r_[distinct[0], (distinct[1:] + distinct[:-1]) / 2, distinct[-1]]
    return np.asarray(np.random.default_rng(0).uniform(ends[inverse], ends[inverse + 1]))
