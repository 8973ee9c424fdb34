"""Summaries of one column's values: quartiles and whiskers, a density, and normal scores."""

from dataclasses import dataclass

import numpy as np

from outcrop.table.arrays import Floats

_WHISKER_REACH = 1.5  # interquartile ranges, after Tukey
_N_CELLS = 2_048
_KERNEL_REACH = 4  # bandwidths


@dataclass(frozen=True, kw_only=True)
class BoxSummary:
    """The quartiles of some values, and the farthest values that the whiskers reach."""

    quartiles: tuple[float, float, float]
    whiskers: tuple[float, float]

    @classmethod
    def of(cls, values: Floats) -> "BoxSummary":
        """Summarise (n_values,) ascending values, of which there is at least one."""
        lower, median, upper = (_quantile(values, share) for share in (0.25, 0.5, 0.75))
        reach = _WHISKER_REACH * (upper - lower)
        first = np.searchsorted(values, lower - reach, side="left")
        last = np.searchsorted(values, upper + reach, side="right") - 1
        whiskers = min(float(values[first]), lower), max(float(values[last]), upper)
        return cls(quartiles=(lower, median, upper), whiskers=whiskers)

    def outliers_of(self, values: Floats) -> Floats:
        """Return those of the ascending values that lie beyond the whiskers."""
        first = np.searchsorted(values, self.whiskers[0], side="left")
        last = np.searchsorted(values, self.whiskers[1], side="right")
        return np.concatenate([values[:first], values[last:]])


def kernel_density(values: Floats, step: float = 0) -> tuple[Floats, Floats]:
    """Estimate the density of (n_values,) ascending values that differ, by a Gaussian kernel.

    Return places from the least value to the greatest, and the density at each as a share of its
    highest. The bandwidth is Silverman's, but never so small as to show each recording `step`.
    """
    low, high = float(values[0]), float(values[-1])
    half_range = high / 2 - low / 2  # the whole could overflow
    shares = (values / 2 - low / 2) / half_range
    quartile_range = _quantile(shares, 0.75) - _quantile(shares, 0.25)
    spread = min(float(shares.std(ddof=1)), quartile_range / 1.34 or np.inf)
    least = max(step / 4 / half_range, 1 / _N_CELLS)
    bandwidth = _N_CELLS * min(max(0.9 * spread * len(values) ** -0.2, least), 1)
    counts = np.bincount(np.rint(_N_CELLS * shares).astype(np.int64))
    reach = int(min(_KERNEL_REACH * bandwidth + 1, _N_CELLS))
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / bandwidth) ** 2)
    density = np.convolve(counts, kernel)[reach : reach + len(counts)]
    along = np.linspace(0, 1, len(counts))
    return low * (1 - along) + high * along, density / density.max()


def normal_scores(n_values: int, n_below: int = 0, n_above: int = 0) -> Floats:
    """Return the normal quantile of each rank's Hazen position, (rank - 1/2) / n, as (n_values,).

    The values are ranked after `n_below` others that are lower, and before `n_above` higher ones.
    """
    from scipy.special import ndtri  # other plots do not wait for SciPy

    positions = (n_below + np.arange(n_values) + 0.5) / max(n_below + n_values + n_above, 1)
    return np.asarray(ndtri(positions))


def _quantile(values: Floats, share: float) -> float:
    """Interpolate a quantile of ascending values as NumPy does, in a way that cannot overflow."""
    index, part = divmod(share * (len(values) - 1), 1)
    low, high = (float(values[min(int(index) + k, len(values) - 1)]) for k in (0, 1))
    return low if low == high else low * (1 - part) + high * part
