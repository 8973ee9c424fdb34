"""The scale along which a colour or a size shows a value."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from outcrop.figures import Axis, ColourScale, Span
from outcrop.plots.painting.ticks import Ticks, date_ticks, number_ticks, ratio_ticks
from outcrop.plots.painting.view import LARGEST_VALUE
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table.arrays import Floats
from outcrop.table.formatting import format_about

_SAMPLE_SIZE = 50_000
_HIGH_SKEWNESS = 1  # Bulmer's rule of thumb (Principles of Statistics, 1979)


@dataclass(frozen=True, eq=False)
class ValueScale:
    """This maps a span of values onto 0 to 1. It is clipped if the values reach beyond that."""

    label: str
    span: Span
    extent: Span
    """The least and the greatest value. An infinite end is beyond the span, but unknown."""
    kind: Literal["linear", "log", "percentile"] = "linear"
    is_date: bool = False
    least_step: float = 0
    knots: Floats = field(default_factory=lambda: np.empty((2, 0)))
    """On a percentile scale, distinct ascending values and then their places, (2, n_knots)."""

    @classmethod
    def of(cls, axis: Axis, choice: ColourScale) -> "ValueScale":
        """Make the chosen scale for the bulk of an axis's values.

        Left to itself it is linear, unless the values are highly skewed. It is then logarithmic if
        that removes the skew, and otherwise by percentile. Dates have no logarithms.
        """
        low, high = np.clip(axis.bulk, -LARGEST_VALUE, LARGEST_VALUE).tolist()
        span = (low, high) if low < high else (low - max(1, abs(low) / 2), low + 1)
        linear = cls(
            axis.label, span, axis.extent, is_date=axis.is_date, least_step=float(axis.step == 1)
        )
        known = axis.values[~np.isnan(axis.values)]
        sample = np.sort(known[:: len(known) // _SAMPLE_SIZE + 1])
        if choice == "linear" or not low < high:
            return linear
        if choice == "percentile":
            return linear._by_percentile(sample)
        log = linear._logarithmic(sample)
        if choice == "log":
            return log or linear
        if axis.is_date or not linear._is_skewed(sample):
            return linear
        if log and axis.extent[0] > 0 and not log._is_skewed(sample):
            return log
        return linear._by_percentile(sample)

    @property
    def is_clipped(self) -> tuple[bool, bool]:
        """Whether some values lie below the span, and whether some lie above it."""
        return self.extent[0] < self.span[0], self.extent[1] > self.span[1]

    def places(self, values: Floats) -> Floats:
        """Map values to places from 0 to 1, in an array of the same shape. NaN stays NaN."""
        clipped = np.clip(values, *self.span)
        if self.kind == "percentile":
            return np.asarray(np.interp(clipped, *self.knots))
        transform = np.log if self.kind == "log" else np.asarray
        low, high = transform(self.span)
        return np.asarray((transform(clipped) - low) / (high - low))

    def ticks(self, most: int) -> Ticks:
        """Return about `most` values or fewer to label, in ascending order."""
        if self.kind == "percentile":
            values, places = self.knots
            nearest = abs(places - np.linspace(0, 1, min(most, 5))[:, None]).argmin(axis=1)
            return [(value, self.format(value)) for value in np.unique(values[nearest]).tolist()]
        if self.is_date:
            return date_ticks(self.span, most)
        if self.kind == "log":
            return ratio_ticks(self.span, most)
        return number_ticks(self.span, most, self.least_step)

    def format(self, value: float) -> str:
        """Write a value to three significant digits, or to more if the span is narrow."""
        spread = self.span[1] - self.span[0]
        if self.is_date:
            return format_about(value, spread, "date")
        power = math.floor(math.log10(abs(value))) if value else 0
        n_digits = min(max(3, power - math.floor(math.log10(spread)) + 2), 15)
        if -5 < power < 10:
            text = f"{value:{',' if power > 3 else ''}.{max(n_digits - 1 - power, 0)}f}"
            text = text.rstrip("0").rstrip(".") if "." in text else text
        else:
            text = f"{value:.{n_digits}g}"
        return text.replace("-", "−")

    def _logarithmic(self, sample: Floats) -> "ValueScale | None":
        """Return the logarithmic scale, unless too few distinct values are above zero."""
        positive = sample[(sample > 0) & (sample < LARGEST_VALUE)]
        if self.is_date or not len(positive):
            return None
        logs = np.log(positive)
        ends = bulk_of(logs)
        # The ends are values themselves, or rounding would pass for clipping.
        low = float(positive[np.searchsorted(logs, ends[0])])
        high = float(positive[np.searchsorted(logs, ends[1], side="right") - 1])
        return replace(self, span=(low, high), kind="log") if ends[0] < ends[1] else None

    def _by_percentile(self, sample: Floats) -> "ValueScale":
        """Return the scale that places each value by its mid-rank, and is never clipped."""
        whole = np.clip(np.r_[sample, self.extent], -LARGEST_VALUE, LARGEST_VALUE)
        values, counts = np.unique(whole, return_counts=True)
        counts[[0, -1]] = np.maximum(counts[[0, -1]] - 1, 1)  # the extent was added to the sample
        ranks = counts.cumsum() - counts / 2
        knots = np.array([values, (ranks - ranks[0]) / (ranks[-1] - ranks[0])])
        span = float(values[0]), float(values[-1])
        return replace(self, span=span, kind="percentile", knots=knots)

    def _is_skewed(self, sample: Floats) -> bool:
        places = self.places(sample)
        deviations = places - places.mean()
        third, second = np.mean(deviations**3), np.mean(deviations**2)
        return bool(abs(third) > _HIGH_SKEWNESS * second**1.5)
