"""Numbers for the gap test, where a cell only says in which interval its value lies.

Censored cells pile up at their substitute, and the spacing of ordered levels is arbitrary. Either
would show gaps in one cloud. So such cells are drawn under the test's null hypothesis, from one
multivariate normal: a censored cell beyond its limit, and a level within its quantiles.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri

from outcrop.runtime.progress import Progress
from outcrop.statistics.rounding import winsorised_moments
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table.arrays import Floats
from outcrop.table.metadata import DetectionLimits
from outcrop.table.scales import LinearScale, LogScale, Scale

_SWEEPS = 4, 30  # the fewest and the most
_MULTIPLICATIONS = 2e9  # over all sweeps, within those bounds
_COST_OF_A_DRAW = 100  # in multiplications
_CLIP = 6  # deviations; a wilder value must not set the correlations
_FARTHEST = 1e6


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordedValues:
    """One column's cells as they were recorded."""

    values: Floats
    """(n_rows,): numbers in their own units, with substitutes where censored; or ranks."""
    step: float | Floats = 0
    """The recording step in those units, for all the cells or for each."""
    scale: Scale = field(default_factory=LinearScale)
    limits: DetectionLimits | None = None
    is_ordered: bool = False


def latent_values(
    columns: Sequence[RecordedValues], rng: np.random.Generator, progress: Progress
) -> Floats:
    """Return standardised, dithered measures, (n_rows, n_columns), with NaN for a missing cell."""
    scales = [_scale_for_drawing(column) for column in columns]
    intervals = [_intervals(*pair, rng) for pair in zip(columns, scales, strict=True)]
    starts, lows, highs = (np.array(part) for part in zip(*intervals, strict=True))
    drawn = _drawn_within(starts, lows, highs, rng, progress)
    for values, column, scale in zip(drawn, columns, scales, strict=True):
        if scale != column.scale:
            values[:] = scale.inverse(values)
    return np.ascontiguousarray(_standardised(drawn)[0].T)


def _scale_for_drawing(column: RecordedValues) -> Scale:
    """Return the column's scale, or the log scale if that makes positive values less skewed."""
    known = column.values[np.isfinite(column.values)]
    is_linear = isinstance(column.scale, LinearScale) and not column.is_ordered
    if not (is_linear and len(known) and known.min() > 0):
        return column.scale
    standard = np.clip(_standardised(np.array([known, np.log(known)]))[0], -_CLIP, _CLIP)
    skew, skew_of_logs = np.abs(np.mean(standard**3, axis=1))
    return LogScale() if skew_of_logs < skew else column.scale


def _intervals(
    column: RecordedValues, scale: Scale, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Return a measure in each cell's interval, and that interval's ends, each (n_rows,).

    The first is NaN for a missing cell, whose interval is the whole line.
    """
    values = np.where(np.isfinite(column.values), column.values, np.nan)
    if column.is_ordered:
        known = np.sort(values[~np.isnan(values)])
        before, through = (
            np.searchsorted(known, values, side) / max(len(known), 1) for side in ("left", "right")
        )
        starts = np.where(np.isnan(values), np.nan, ndtri((before + through) / 2))
        lows, highs = ndtri(before), ndtri(through)
    else:
        starts = lows = highs = scale.transform(_dithered(values, column, scale, rng))
        if column.limits is not None:
            sides = column.limits.sides
            bounds = scale.transform(column.limits.bounds)
            lows = np.select([sides < 0, sides > 0], [-np.inf, bounds], lows)
            highs = np.select([sides < 0, sides > 0], [bounds, np.inf], highs)
    is_missing = np.isnan(starts)
    return starts, np.where(is_missing, -np.inf, lows), np.where(is_missing, np.inf, highs)


def _dithered(
    values: Floats, column: RecordedValues, scale: Scale, rng: np.random.Generator
) -> Floats:
    """Spread each measured value over its step, but not across the outermost limits."""
    steps = column.step
    if isinstance(scale, LogScale):
        steps = np.clip(values - scale.origin, 0, steps)
    spread = values + steps * rng.uniform(-0.5, 0.5, len(values))
    if (limits := column.limits) is None:
        return spread
    for side in (-1, 1):
        if (limits.sides == side).any():
            limit = side * np.max(side * limits.bounds[limits.sides == side])
            has_crossed = (side * values <= side * limit) & (side * spread > side * limit)
            spread = np.where(has_crossed, 2 * limit - spread, spread)
    return np.where(limits.sides != 0, values, spread)


def _standardised(columns: Floats) -> tuple[Floats, Floats, Floats]:
    """Return (n_columns, n_rows) values in robust standard units, with the centres and scales."""
    moments = []
    for values in columns:
        known = np.sort(values[np.isfinite(values)])
        moments.append(winsorised_moments(known, *bulk_of(known)) if len(known) else (0, 1))
    centres, scales = np.array(moments, dtype=float).T[:, :, None]
    with np.errstate(over="ignore"):
        return np.clip((columns - centres) / scales, -_FARTHEST, _FARTHEST), centres, scales


def _drawn_within(
    starts: Floats, lows: Floats, highs: Floats, rng: np.random.Generator, progress: Progress
) -> Floats:
    """Draw each cell within its interval, by stochastic EM for one multivariate normal.

    A Gibbs sweep over the columns alternates with a fit of the mean and the covariance. The arrays
    are (n_columns, n_rows), and a cell whose start is NaN stays so.
    """
    is_open = lows < highs
    is_wanted = is_open & ~np.isnan(starts)
    if not is_wanted.any():
        return starts
    standard, centres, scales = _standardised(starts)
    state = np.clip(np.nan_to_num(standard), -_CLIP, _CLIP)
    n_columns, n_rows = state.shape
    open_rows = {k: np.flatnonzero(own) for k, own in enumerate(is_open) if own.any()}
    cost = n_rows * len(open_rows) * (n_columns + _COST_OF_A_DRAW)
    drawn = starts.copy()
    for _ in range(int(np.clip(_MULTIPLICATIONS / cost, *_SWEEPS))):
        means = state.mean(axis=1)
        deviations = state - means[:, None]
        # The ridge keeps a regression on many columns from fitting the last draws exactly.
        scatter = deviations @ deviations.T + n_columns * np.eye(n_columns)
        precision = np.linalg.inv(scatter / n_rows)
        for k, rows in open_rows.items():
            progress.check()
            expected = state[k, rows] - (precision[k] @ deviations)[rows] / precision[k, k]
            expected = centres[k] + scales[k] * expected
            spread = scales[k] / np.sqrt(precision[k, k])
            low, high = ((ends[k, rows] - expected) / spread for ends in (lows, highs))
            drawn[k, rows] = expected + spread * _truncated_normal(low, high, rng)
            state[k, rows] = np.clip((drawn[k, rows] - centres[k]) / scales[k], -_CLIP, _CLIP)
            deviations[k] = state[k] - means[k]
    return np.where(is_wanted, drawn, starts)


def _truncated_normal(low: Floats, high: Floats, rng: np.random.Generator) -> Floats:
    """Draw standard normal values between bounds. The lower tail is used, as it is more exact."""
    is_flipped = low > -high
    low, high = np.where(is_flipped, -high, low), np.where(is_flipped, -low, high)
    first = ndtr(low)
    quantiles = first + (ndtr(high) - first) * rng.random(len(low))
    drawn = np.where(quantiles > 0, ndtri(quantiles), high)
    return np.asarray(np.where(is_flipped, -drawn, drawn))
