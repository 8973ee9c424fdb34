"""Summaries of one column's values: quartiles and whiskers, a density, and normal scores."""

from dataclasses import dataclass

import numpy as np

from outcrop.table.arrays import Floats

_WHISKER_REACH = 1.5  # interquartile ranges, after Tukey
_QUARTILES = (0.25, 0.5, 0.75)
_LEAST_POSITION = 1e-12  # a negligible weight at either end would get an infinite score
_N_CELLS = 2_048
_KERNEL_REACH = 4  # bandwidths


@dataclass(frozen=True, kw_only=True)
class BoxSummary:
    """The quartiles of some values, and the farthest values that the whiskers reach."""

    quartiles: tuple[float, float, float]
    whiskers: tuple[float, float]

    @classmethod
    def of(cls, values: Floats, weights: Floats | None = None) -> "BoxSummary":
        """Summarise (n_values,) ascending values, of which there is at least one."""
        lower, median, upper = _quartiles(values, weights)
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


def kernel_density(
    values: Floats, step: float = 0, weights: Floats | None = None
) -> tuple[Floats, Floats]:
    """Estimate the density of (n_values,) ascending values that differ, by a Gaussian kernel.

    Return places from the least value to the greatest, and the density at each as a share of its
    highest. The bandwidth is Silverman's, but never so small as to show each recording `step`.
    With positive `weights` it is that for Kish's effective number of values.
    """
    low, high = float(values[0]), float(values[-1])
    half_range = high / 2 - low / 2  # the whole could overflow
    shares = (values / 2 - low / 2) / half_range
    lower, _, upper = _quartiles(shares, weights)
    n_effective = len(values) if weights is None else weights.sum() ** 2 / (weights**2).sum()
    variance = np.average((shares - np.average(shares, weights=weights)) ** 2, weights=weights)
    deviation = np.sqrt(variance * len(values) / (len(values) - 1))
    spread = min(float(deviation), (upper - lower) / 1.34 or np.inf)
    least = max(step / 4 / half_range, 1 / _N_CELLS)
    bandwidth = _N_CELLS * min(max(0.9 * spread * n_effective**-0.2, least), 1)
    counts = np.bincount(np.rint(_N_CELLS * shares).astype(np.int64), weights)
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


def weighted_normal_scores(weights: Floats, below: float, above: float) -> Floats:
    """Return the normal scores of ranked values with positive weights, as (n_values,).

    Each lies at the middle of its own weight. Lower values weigh `below`, and higher ones `above`.
    """
    from scipy.special import ndtri

    positions = (below + weights.cumsum() - weights / 2) / (below + weights.sum() + above)
    return np.asarray(ndtri(np.clip(positions, _LEAST_POSITION, 1 - _LEAST_POSITION)))


def _quartiles(values: Floats, weights: Floats | None) -> list[float]:
    """Return the quartiles of ascending values. Weighted ones are those that findings quote."""
    if weights is None:
        return [_quantile(values, share) for share in _QUARTILES]
    return list(np.quantile(values, _QUARTILES, method="inverted_cdf", weights=weights).tolist())


def _quantile(values: Floats, share: float) -> float:
    """Interpolate a quantile of ascending values as NumPy does, in a way that cannot overflow."""
    index, part = divmod(share * (len(values) - 1), 1)
    low, high = (float(values[min(int(index) + k, len(values) - 1)]) for k in (0, 1))
    return low if low == high else low * (1 - part) + high * part
