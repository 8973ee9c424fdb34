"""Columns of any kind as features in comparable units, with NaN for a missing cell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtri

from outcrop.statistics.axes import usual_cofactor
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement
from outcrop.table.metadata import DetectionLimits
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale, Scale

MOST_LEVELS = 50
ROUNDING_ERROR = 1e-13  # as a share of a value
_MOST_INDICATORS = 1_000  # of all the categories together, since the metric is a square matrix
_ROWS_READ = 50_000
# The upper tail over the lower, from the median. A lognormal column whose tails are in the least
# ratio below has 1.7.
_SKEW = 1.5
_FEWEST_VALUES_FOR_SKEW = 10  # fewer are likelier to be codes than amounts
_LEAST_RATIO = 3  # over a narrower range, a logarithm is nearly a straight line
_WINSOR_LIMIT = 4  # times the 90th percentile of the deviations, or 6.6 SD of a normal column
_FARTHEST = 1e6  # in spreads, so that squares neither overflow nor swamp the other columns' digits


@dataclass(frozen=True, eq=False)
class NumberEncoder:
    """A number, a date or an ordered level becomes one feature: a z-score on its scale."""

    measurement: Measurement
    centre: float
    spread: float
    least: float
    """The measure of a value that is too low for a log scale."""

    @property
    def n_features(self) -> int:
        return 1

    def encode(self, table: Table) -> Floats:
        """Return the z-scores, (n_rows, 1). A censored cell gets its conditional expectation."""
        column = table[self.measurement.name]
        measures = self.measurement.measures_in(table)
        if isinstance(self.measurement.scale, LogScale):
            measures = np.where(np.isnan(measures) & ~column.missing(), self.least, measures)
        scores = self._standardised(measures)
        if (limits := column.meta.limits) is not None and column.kind == "number":
            bounds = self._standardised(self.measurement.scale.transform(limits.bounds))
            is_censored = (limits.sides != 0) & ~np.isnan(bounds)
            sides = limits.sides[is_censored]
            scores[is_censored] = sides * _mean_above(sides * bounds[is_censored])
        return scores[:, None]

    def _standardised(self, measures: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.clip((measures - self.centre) / self.spread, -_FARTHEST, _FARTHEST)


@dataclass(frozen=True, eq=False)
class CategoryEncoder:
    """A category becomes an indicator for each common level, and one for all the others."""

    measurement: Measurement
    levels: tuple[str, ...]
    weights: Floats
    """The height of each indicator, (n_levels + 1,). The last is for any other level."""

    @property
    def n_features(self) -> int:
        return len(self.weights)

    def encode(self, table: Table) -> Floats:
        """Return the weighted indicators, (n_rows, n_levels + 1)."""
        column = as_categories(table[self.measurement.name])
        place_of = {level: place for place, level in enumerate(self.levels)}
        places = np.array([*(place_of.get(level, len(place_of)) for level in column.levels), -1])
        indicators = np.vstack([np.diag(self.weights), np.full(self.n_features, np.nan)])
        return np.asarray(indicators[places[column.values]])


Encoder = NumberEncoder | CategoryEncoder


def is_nominal(column: Column) -> bool:
    """Say whether a column's values have no order."""
    return column.kind in ("category", "text") and not column.is_ordered


def fit_encoders(columns: Sequence[Column], finds_scales: bool) -> tuple[Encoder, ...]:
    """Fit an encoder to each column. With `finds_scales`, a skewed one is put on a log scale."""
    n_nominal = sum(map(is_nominal, columns))
    most_levels = int(np.clip(_MOST_INDICATORS // max(n_nominal, 1), 2, MOST_LEVELS))
    return tuple(
        _fit_category(column, most_levels)
        if is_nominal(column)
        else _fit_number(_thinned(column), finds_scales)
        for column in columns
    )


def owners_of_features(encoders: Sequence[Encoder]) -> Integers:
    """Return the index of the column that each feature comes from, (n_features,)."""
    return np.repeat(np.arange(len(encoders)), [encoder.n_features for encoder in encoders])


def _thinned(column: Column) -> Column:
    """Return a random sample of the cells that are not missing, which no seed changes."""
    rows = np.flatnonzero(~column.missing())
    if len(rows) > _ROWS_READ:
        rows = np.random.default_rng(0).choice(rows, _ROWS_READ, replace=False)
    return column.take(rows)


def _fit_category(column: Column, most_levels: int) -> CategoryEncoder:
    categories = as_categories(column)
    counts = categories.counts()
    common = np.argsort(-counts, kind="stable")[: min(most_levels, np.count_nonzero(counts))]
    n_known = max(int(counts.sum()), 1)
    shares = np.append(counts[common], max(n_known - counts[common].sum(), 1)) / n_known
    return CategoryEncoder(
        measurement=Measurement.of(column),
        levels=tuple(categories.levels[level] for level in common),
        weights=_weights_of(shares),
    )


def _weights_of(shares: Floats) -> Floats:
    """Return the heights of indicators, which grow with a level's rarity as a z-score would.

    Two common levels lie √2 apart, as two z-scores do on average. Rarity is judged against the
    share of a typical row's level, so that fifty equal levels are not all rare.
    """
    return np.asarray(np.sqrt(1 + 2 * np.log(np.maximum(shares @ shares / shares, 1))))


def _fit_number(column: Column, finds_scale: bool) -> NumberEncoder:
    measurement = Measurement.of(column)
    if finds_scale and isinstance(column, NumberColumn) and measurement.is_plain:
        measurement = replace(measurement, scale=_scale_for(column))
    measures = measurement.measures_in(Table([column]))
    is_finite = np.isfinite(measures)
    if not is_finite.any():
        return NumberEncoder(measurement, centre=0, spread=1, least=0)
    centre, spread = _robust_moments(measures[is_finite])
    if (limits := column.meta.limits) is not None and limits.sides.any():
        fitted = _censored_moments(measures[is_finite], limits.take(is_finite))
        centre, spread = fitted or (centre, spread)
    least = float(measures[is_finite].min()) - spread
    return NumberEncoder(measurement, centre=centre, spread=spread, least=least)


def _scale_for(column: NumberColumn) -> Scale:
    """Choose a log scale for a long upper tail, or an arcsinh scale if a value is not positive.

    Amounts with a lower detection limit are taken as lognormal, as their lower tail is not seen.
    """
    values = column.as_numbers()
    values = values[np.isfinite(values)]
    if not len(values):
        return LinearScale()
    is_positive = values.min() > 0
    if column.meta.limits is not None and is_positive and (column.meta.limits.sides < 0).any():
        return LogScale()
    if len(np.unique(values)) < _FEWEST_VALUES_FOR_SKEW or not _is_skewed(values):
        return LinearScale()
    return LogScale() if is_positive else ArcsinhScale(usual_cofactor(column))


def _is_skewed(values: Floats) -> bool:
    """Judge by the 5th and 95th percentiles, so that the rows which are sought have no say."""
    low, middle, high = np.quantile(values / 4, [0.05, 0.5, 0.95], method="nearest")
    is_wide = middle > max(low, 0) and high / _LEAST_RATIO > low
    return bool(is_wide and (high - middle) / _SKEW > middle - low)


def _robust_moments(measures: Floats) -> tuple[float, float]:
    """Return the median and a winsorised standard deviation, which a wild value cannot inflate.

    Where most cells tie, the spread is at least what puts the others as far off as a rare level.
    """
    centre = float(np.quantile(measures, 0.5, method="nearest"))
    halves = measures / 2 - centre / 2  # whole differences could overflow
    sizes = abs(halves[abs(halves) > ROUNDING_ERROR * abs(centre)])
    if not len(sizes):
        return centre, abs(centre) or 1
    typical, large = np.quantile(sizes, [0.5, 0.9], method="lower")
    with np.errstate(over="ignore"):
        deviation = large * np.clip(halves / large, -_WINSOR_LIMIT, _WINSOR_LIMIT).std()
    share = len(sizes) / len(measures)
    least = typical / np.linalg.norm(_weights_of(np.array([share, 1 - share])))
    return centre, min(2 * float(max(deviation, least)), np.finfo(float).max)


def _censored_moments(measures: Floats, limits: DetectionLimits) -> tuple[float, float] | None:
    """Estimate the mean and SD by regression on order statistics (Helsel 2012), if that can be.

    The line is fitted to the quantiles of the measured values, winsorised against wild ones.
    """
    is_measured = limits.sides == 0
    if len(np.unique(measures[is_measured])) < 3:
        return None
    ordered = np.where(is_measured, measures, np.copysign(np.inf, limits.sides))
    ranks = ordered.argsort(kind="stable").argsort()
    normal_scores = ndtri((ranks[is_measured] + 0.5) / len(measures))
    centre, spread = _robust_moments(measures[is_measured])
    values = np.clip((measures[is_measured] - centre) / spread, -_WINSOR_LIMIT, _WINSOR_LIMIT)
    slope = values.std() / normal_scores.std()
    return centre + spread * (values.mean() - slope * normal_scores.mean()), spread * slope


def _mean_above(bounds: Floats) -> Floats:
    """Return the mean of a standard normal beyond each bound: the inverse Mills ratio."""
    near = np.minimum(bounds, 30)  # beyond that, the mean is the bound
    ratios = np.exp(-(near**2) / 2 - np.log(2 * np.pi) / 2 - log_ndtr(-near))
    return np.asarray(np.maximum(ratios, bounds))
