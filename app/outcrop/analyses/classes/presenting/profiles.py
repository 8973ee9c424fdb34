"""What the rows of each class are like, attribute by attribute."""

import math
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.classes.attributes import DiscreteAttribute, RealAttribute
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import ROWS_PER_TASK, map_in_threads
from outcrop.statistics.agreement import weighted_contingency
from outcrop.table.arrays import Codes, Floats, Integers
from outcrop.table.formatting import format_about
from outcrop.table.scales import ArcsinhScale, LogScale

_N_BARS = 17
_BAR_WIDTH = 0.5
_NOTHING = 1e-300  # divides an empty total


@dataclass(frozen=True, eq=False)
class RealProfile:
    """The moments of a real in each group, (n_groups,), in standard units.

    A group with no value has NaN. Here and in a `DiscreteProfile`, rows count by any case weights.
    """

    attribute: RealAttribute
    counts: Floats
    means: Floats
    variances: Floats
    histograms: Floats
    """(n_groups, n_bars). The last bar is for missing cells."""
    level_counts: Floats | None = None
    """(n_groups, n_levels), if the values are the ranks of ordered levels."""

    @classmethod
    def of(
        cls,
        attribute: RealAttribute,
        values: Floats,
        labels: Integers,
        n_groups: int,
        weights: Floats | None,
    ) -> "RealProfile":
        """Summarise a real's encoded values by group. Outliers, labelled -1, are left out."""
        histograms = np.zeros((n_groups, _N_BARS + 1))
        sums, squares = np.zeros((2, n_groups))
        for start in range(0, len(values), ROWS_PER_TASK):
            own = labels[start:][:ROWS_PER_TASK]
            part = values[start:][:ROWS_PER_TASK]
            known = np.isfinite(part)
            standard = (np.clip(part, *attribute.extent) - attribute.centre) / attribute.scale
            standard[~known] = 0
            bars = np.clip(standard / _BAR_WIDTH + _N_BARS / 2, 0, _N_BARS - 1).astype(np.int32)
            bars[~known] = _N_BARS
            own_weights = None if weights is None else weights[start:][:ROWS_PER_TASK]
            weighted = standard if own_weights is None else standard * own_weights
            histograms += weighted_contingency(own, bars, (n_groups, _N_BARS + 1), own_weights)
            sums += np.bincount(own + 1, weighted, n_groups + 1)[1:]
            squares += np.bincount(own + 1, weighted * standard, n_groups + 1)[1:]
        counts = histograms[:, :-1].sum(axis=1)
        means, squares = (total / np.where(counts, counts, np.nan) for total in (sums, squares))
        level_counts = None
        if levels := attribute.measurement.ordered_levels:
            codes = np.nan_to_num(values).astype(np.int32) - 1
            level_counts = weighted_contingency(labels, codes, (n_groups, len(levels)), weights)
        variances = np.maximum(squares - means**2, 0)
        return cls(attribute, counts, means, variances, histograms, level_counts)

    def pooled(self, without: int | None = None) -> tuple[float, float]:
        """Return the mean and the variance of all the groups, or of all but one."""
        used = (self.counts > 0) & (np.arange(len(self.counts)) != without)
        if not used.any():
            return math.nan, math.nan
        counts = self.counts[used]
        means = self.means[used]
        mean = float(np.average(means, weights=counts))
        return mean, float(np.average(self.variances[used] + (means - mean) ** 2, weights=counts))

    def floored(self, mean: Floats | float, variance: Floats | float) -> Floats:
        """Return the variance raised to the floor, as no spread under the step can be known."""
        level, slope = self.attribute.log_floor_line()
        mean = np.maximum(mean, self.attribute.standard_floor_start)
        return np.asarray(np.maximum(variance, np.exp(2 * (level + slope * mean))))

    def influences(self) -> Floats:
        """Return the Kullback-Leibler divergence of each group's normal from that of all rows."""
        mean, variance = self.pooled()
        own, overall = self.floored(self.means, self.variances), self.floored(mean, variance)
        divergences = (np.log(overall / own) + (own + (self.means - mean) ** 2) / overall - 1) / 2
        return np.asarray(np.nan_to_num(divergences) * self._known_shares)

    def histogram_influences(self) -> Floats:
        """Return the influences, but no more than would show in a histogram.

        Where a few wild values inflate the overall spread, every other group has a great influence
        just for being narrow.
        """
        in_bars = _divergences(self.histograms[:, :-1]) * self._known_shares
        return np.minimum(self.influences(), in_bars)

    @property
    def _known_shares(self) -> Floats:
        return np.asarray(self.counts / np.maximum(self.histograms.sum(axis=1), _NOTHING))

    def in_units(self, standard: Floats | float) -> Floats:
        """Return standardised values in the column's own units."""
        real = self.attribute
        return real.decode(real.centre + real.scale * np.asarray(standard))

    def format_value(self, standard: float) -> str:
        """Format a standardised value in the column's units, to the second digit of its spread.

        A rank gives the nearest level.
        """
        if math.isnan(standard):
            return ""
        real = self.attribute
        measurement = real.measurement
        value = float(self.in_units(standard))
        if real.is_ranked:
            return measurement.format_measure(value, spread=1)
        spread = real.scale
        if isinstance(measurement.scale, LogScale):
            spread *= value - measurement.scale.origin
        elif isinstance(measurement.scale, ArcsinhScale):
            spread *= math.hypot(value, measurement.scale.cofactor)
        return measurement.with_unit(format_about(value, spread, real.kind))


@dataclass(frozen=True, eq=False)
class DiscreteProfile:
    """The counts of a discrete attribute's levels in each group."""

    attribute: DiscreteAttribute
    counts: Floats
    """(n_groups, n_levels)"""

    @classmethod
    def of(
        cls,
        attribute: DiscreteAttribute,
        codes: Codes,
        labels: Integers,
        n_groups: int,
        weights: Floats | None,
    ) -> "DiscreteProfile":
        """Count the levels by group. Outliers, labelled -1, are left out."""
        shape = n_groups, len(attribute.levels)
        return cls(attribute, weighted_contingency(labels, codes, shape, weights))

    @property
    def shares(self) -> Floats:
        """Each level's share of each group, (n_groups, n_levels)."""
        return shares_of(self.counts)

    def pooled(self, without: int | None = None) -> Floats:
        """Return each level's share of all the groups, or of all but one."""
        counts = self.counts.sum(axis=0) - (0 if without is None else self.counts[without])
        return shares_of(counts)

    def influences(self) -> Floats:
        """Return the Kullback-Leibler divergence of each group's shares from those of all rows."""
        return _divergences(self.counts)

    histogram_influences = influences


Profile = RealProfile | DiscreteProfile


def shares_of(counts: Floats) -> Floats:
    """Divide counts by their totals along the last axis. Those of an empty total stay 0."""
    return np.asarray(counts / np.maximum(counts.sum(axis=-1, keepdims=True), _NOTHING))


def _divergences(counts: Floats) -> Floats:
    """Return each row's Kullback-Leibler divergence from the sum, shrunk towards it by one case."""
    overall = (counts.sum(axis=0) + 1e-9) / (counts.sum() + 1e-9 * counts.shape[1])
    own = (counts + overall) / (counts.sum(axis=1, keepdims=True) + 1)
    return np.asarray(np.maximum((own * np.log(own / overall)).sum(axis=1), 0))


def profiles_of(
    cases: Cases, labels: Integers, n_groups: int, weights: Floats | None, progress: Progress
) -> list[Profile]:
    """Return the profile of each attribute. Outliers are in none of them."""

    def profile(index: int) -> Profile:
        attribute = cases.attributes[index]
        if isinstance(attribute, RealAttribute):
            return RealProfile.of(attribute, cases.reals[index], labels, n_groups, weights)
        codes = cases.codes[index - cases.n_reals]
        return DiscreteProfile.of(attribute, codes, labels, n_groups, weights)

    return map_in_threads(profile, range(len(cases.attributes)), progress)
