"""Whether a crowd in one column stands apart from other rows, or is the top of its only hump.

A copula takes each column's distribution as given, so it cannot see groups that differ in one
column alone. Away from the top of one hump, however skewed or heavy-tailed, the density falls at
least as a power of the distance. A valley before a second mode lies below that curve, and so does
level ground around a spike.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from outcrop.sampling import Sampling
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.linearisation import design_effect
from outcrop.table.arrays import Floats, Mask

# The edges of the windows, as multiples of the crowd's half-width.
_EDGES = np.sqrt(2) ** np.arange(21)
_SPANS = (1, 2, 4)  # the lengths of a nearer window, in those edges
# A few stray rows beyond a hump are outliers, and no second group.
_FEWEST_BEYOND = 8
_LEAST_SHARE_BEYOND = 0.02
# In a large table the faintest ripple is significant, so a dip must also be this deep.
_MOST_OF_THE_CURVE = 0.75
# A crowd with fewer of the rows than this could be the luckiest of several on one hump.
_SHARE_OF_A_HUMP = 0.3


@dataclass(frozen=True)
class Dip:
    """A stretch of a column, beside a crowd, with fewer rows than one hump would have there."""

    position: float
    p_value: float
    """It is corrected for the windows that were tried, but not for the columns."""


class Margin:
    """One column's distribution, in which dips are sought.

    `recorded` is (n_rows,) and finite, and `dithered` is the same with its rounding undone. Rows at
    the least and the greatest value are ignored, since a floor or a detection limit piles them up.
    """

    def __init__(self, recorded: Floats, dithered: Floats, sampling: Sampling) -> None:
        self._recorded = recorded
        self._dithered = dithered
        self._sampling = sampling
        self._ends = recorded.min(), recorded.max()
        self._is_inner = (self._ends[0] < recorded) & (recorded < self._ends[1])
        inner = dithered[self._is_inner]
        self._ascending = np.sort(inner)
        self._cumulative = np.arange(len(inner) + 1.0)
        if sampling.weights is not None:
            self._cumulative[1:] = np.cumsum(sampling.weights[self._is_inner][np.argsort(inner)])

    def dip_beside(self, centre: float, half_width: float) -> Dip | None:
        """Return the clearest dip on either side of a crowd, or None if there is none to test."""
        crowd = np.array([centre - half_width, centre + half_width])
        if not (half_width > 0 and self._ends[0] < centre < self._ends[1]) or self._is_heap(crowd):
            return None
        offsets = half_width * _window_pairs()
        windows = np.sort(centre + np.concatenate([offsets, -offsets], axis=1), axis=2)
        n_within, n_beyond = self._count(windows)
        is_tried = n_beyond >= max(_FEWEST_BEYOND, _LEAST_SHARE_BEYOND * len(self._recorded))
        if not is_tried.any():
            return None

        windows = windows[:, is_tried]
        n_within = n_within[is_tried]
        n_expected, n_reference = self._under_one_hump(crowd, windows)
        p_values = _p_values(n_within, n_expected, n_reference)
        p_values[n_within > _MOST_OF_THE_CURVE * n_expected] = 1
        best = int(p_values.argmin())
        within, beyond = windows[:, best]
        if p_values[best] == 1 or self._is_heap(beyond):
            return None
        counts = np.array([n_within, n_expected, n_reference])[:, [best]]
        [p_value] = _p_values(*counts / max(map(self._design_effect, [crowd, beyond])))
        # The windows overlap so much that each stretch of the column counts as one test.
        n_stretches = len(np.unique(windows[0], axis=0)) // len(_SPANS) + 1
        n_crowds = math.ceil(_SHARE_OF_A_HUMP * len(self._recorded) / self._count(crowd))
        return Dip(float(within.mean()), bonferroni(float(p_value), n_stretches * n_crowds))

    def _count(self, windows: Floats) -> Floats:
        """Return the weight in each of some windows, (..., 2)."""
        below = self._cumulative[np.searchsorted(self._ascending, windows)]
        return np.asarray(below[..., 1] - below[..., 0])

    def _under_one_hump(self, crowd: Floats, windows: Floats) -> tuple[Floats, Floats]:
        """Return the fewest rows that one hump has in each nearer window, and the count behind it.

        The density is interpolated between the crowd and the farther window, on logarithmic axes.
        A Poisson count of the second size would be as uncertain as that estimate.
        """
        n_crowd = float(self._count(crowd))
        n_beyond = self._count(windows[1])
        half_width = np.ptp(crowd) / 2
        widths = np.ptp(windows, axis=2) / half_width
        log_distances = np.log(2 * abs(windows.mean(axis=2) - crowd.mean()) / half_width)
        at_crowd = n_crowd / 2
        at_beyond = n_beyond / widths[1]
        along = np.where(at_beyond < at_crowd, log_distances[0] / log_distances[1], 0)
        n_expected = widths[0] * at_crowd ** (1 - along) * at_beyond**along
        return n_expected, 1 / ((1 - along) ** 2 / n_crowd + along**2 / n_beyond)

    def _is_heap(self, window: Floats) -> bool:
        """Say whether a window is empty, or mostly one value, as where answers are rounded."""
        values = self._recorded[self._is_inside(window) & self._is_inner]
        if not len(values):
            return True
        return bool(np.mean(values == np.median(values)) > 0.5)

    def _design_effect(self, window: Floats) -> float:
        if self._sampling.is_simple:  # this saves a pass over the rows
            return 1
        return design_effect(self._is_inside(window).astype(float), self._sampling)

    def _is_inside(self, window: Floats) -> Mask:
        return np.asarray((window[0] <= self._dithered) & (self._dithered < window[1]))


@cache
def _window_pairs() -> Floats:
    """Return the edges of a nearer and of a farther window, (2, n_pairs, 2), in half-widths."""
    pairs = [
        [(start, start + span), (beyond, beyond + 2)]
        for span in _SPANS
        for start in range(len(_EDGES))
        for beyond in range(start + span, len(_EDGES) - 2)
    ]
    return np.asarray(_EDGES[np.swapaxes(pairs, 0, 1)])


def _p_values(n_within: Floats, n_expected: Floats, n_reference: Floats) -> Floats:
    """Test counts against uncertain expectations, by the conditional test of two Poisson rates."""
    share = n_reference / (n_reference + n_expected)
    return np.asarray(special.betainc(n_reference, n_within + 1, share))
