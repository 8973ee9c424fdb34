"""Which columns of a wide table are worth the slower searches.

A column is kept for being lumpy, alone or together with its closest partners, or for being related
to others. Everything here is done on the same rows for every seed.
"""

from collections.abc import Sequence

import numpy as np

from outcrop.exploring.ranks import mid_ranks
from outcrop.runtime.progress import Progress
from outcrop.statistics.axes import scale_of
from outcrop.table import CategoryColumn, Column, QuantityColumn
from outcrop.table.arrays import Floats, Integers

_MOST_ROWS = 3_000
_FEWEST_KEPT = 10
_LEAST_SHARE_OF_A_LEVEL = 0.05
_N_PARTNERS = 5
_FEATURES_AT_ONCE = 500
_N_BINS = 24
_ROWS_TO_A_BIN = 12
_DEGREE = 3  # of the log density of one hump, which may be skewed
_FEWEST_VALUES = 30  # fewer are answers, whose heaps are no groups
_LUMPY = 5  # in standard errors
_MOST_SHARE_FOR_LUMPS = 0.5


def screened(columns: Sequence[Column], most: int, progress: Progress) -> list[str]:
    """Name the most promising columns, in their own order."""
    rng = np.random.default_rng(0)
    rows = np.sort(rng.permutation(len(columns[0]))[:_MOST_ROWS])
    sampled = [column.take(rows) for column in columns]
    by_column = [_features_of(column) for column in sampled]
    owners = np.repeat(np.arange(len(columns)), [len(own) for own in by_column])
    features = np.array([feature for own in by_column for feature in own])
    partners, correlations = _closest_partners(features, owners, progress)
    by_chance = np.sqrt(2 * np.log(2 * len(features) ** 2) / len(rows))
    correlations[abs(correlations) < by_chance] = 0

    relatedness = np.zeros(len(columns))
    np.maximum.at(relatedness, owners, np.sum(correlations**2, axis=1))
    measures = {k: own for k, c in enumerate(sampled) if (own := _measures(c, rng)) is not None}
    lumpiness = np.zeros(len(columns))
    for k, own in measures.items():
        progress.check()
        feature = np.searchsorted(owners, k)
        together = own.copy()
        for partner, r in zip(owners[partners[feature]], correlations[feature], strict=True):
            together += r * measures.get(partner, 0)
        lumpiness[k] = max(_lumpiness(own), _lumpiness(together))

    lumpiest = np.argsort(-lumpiness, kind="stable")
    lumpy = lumpiest[: min(np.sum(lumpiness > _LUMPY), int(_MOST_SHARE_FOR_LUMPS * most))]
    related = np.argsort(-relatedness, kind="stable")[: np.count_nonzero(relatedness)]
    kept = list(dict.fromkeys([*lumpy, *related]))[:most]
    kept += [k for k in lumpiest if k not in kept][: max(_FEWEST_KEPT - len(kept), 0)]
    return [columns[k].name for k in sorted(kept)]


def _features_of(column: Column) -> list[Floats]:
    """Return a column's standardised ranks, or the indicators of its common levels.

    A missing cell is 0, so that a column that is mostly empty counts for little.
    """
    if isinstance(column, QuantityColumn):
        return [_standardised(mid_ranks(column.as_numbers()))]
    assert isinstance(column, CategoryColumn)
    codes = np.where(column.missing(), np.nan, column.values)
    if column.is_ordered:
        return [_standardised(mid_ranks(codes))]
    counts = column.counts()
    common = np.flatnonzero(counts >= _LEAST_SHARE_OF_A_LEVEL * len(column))
    levels = common if np.count_nonzero(counts) > 2 and len(common) else [counts.argmax()]
    return [_standardised(np.where(np.isnan(codes), np.nan, codes == level)) for level in levels]


def _standardised(values: Floats) -> Floats:
    known = values[~np.isnan(values)]
    if not len(known) or known.min() == known.max():
        return np.zeros(len(values))
    return np.asarray(np.nan_to_num((values - known.mean()) / known.std()))


def _closest_partners(
    features: Floats, owners: Integers, progress: Progress
) -> tuple[Integers, Floats]:
    """Return each feature's closest features of other columns, and its correlations with them."""
    partners = []
    correlations = []
    for start in range(0, len(features), _FEATURES_AT_ONCE):
        progress.check()
        block = slice(start, start + _FEATURES_AT_ONCE)
        r = features[block] @ features.T / features.shape[1]
        r[owners[block, None] == owners] = 0
        partners.append(np.argpartition(-abs(r), _N_PARTNERS, axis=1)[:, :_N_PARTNERS])
        correlations.append(np.take_along_axis(r, partners[-1], axis=1))
    return np.vstack(partners), np.vstack(correlations)


def _measures(column: Column, rng: np.random.Generator) -> Floats | None:
    """Return a measurement on its scale, dithered and standardised; None for any other column.

    Missing and censored cells are drawn from a normal, since one value for all would be a lump.
    """
    if column.kind != "number":
        return None
    values = scale_of(column).transform(column.values)
    is_known = np.isfinite(values)
    distinct = np.unique(values[is_known] / 2)
    if len(distinct) < _FEWEST_VALUES or is_known.mean() < 0.5:
        return None
    values = values / 2 + np.median(np.diff(distinct)) * rng.random(len(values))
    low, middle, high = np.quantile(values[is_known], [0.16, 0.5, 0.84])
    return np.where(
        is_known, (values - middle) / (high / 2 - low / 2), rng.normal(size=len(values))
    )


def _lumpiness(values: Floats) -> float:
    """Return how badly one smooth hump fits a histogram: Pearson's chi-square, standardised."""
    n_bins = min(_N_BINS, len(values) // _ROWS_TO_A_BIN)
    degrees_of_freedom = n_bins - _DEGREE - 1
    low, high = np.quantile(values, [0.02, 0.98])
    if degrees_of_freedom < 1 or not low < high:
        return 0
    counts = np.histogram(values, n_bins, (low, high))[0] + 0.5
    places = np.linspace(-1, 1, n_bins)
    fitted = np.exp(np.polyval(np.polyfit(places, np.log(counts), _DEGREE, w=counts**0.5), places))
    chi_square = np.sum((counts - fitted) ** 2 / fitted.clip(1))
    return float((chi_square - degrees_of_freedom) / np.sqrt(2 * degrees_of_freedom))
