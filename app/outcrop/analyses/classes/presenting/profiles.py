"""What the rows of each class are like, attribute by attribute."""

import math
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.classes.attributes import Discrete, Real
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import ROWS_PER_TASK, map_in_threads
from outcrop.statistics.agreement import cross_table
from outcrop.table.arrays import Codes, Floats, Integers
from outcrop.table.spelling import spell_about

_N_BARS, _BAR_WIDTH = 17, 0.5


@dataclass(frozen=True, eq=False)
class RealProfile:
    """By class, in standard units. A class with no value has NaN."""

    attribute: Real
    counts: Floats
    means: Floats
    variances: Floats
    histograms: Floats
    """(n_classes, n_bars). The last bar is for missing cells."""

    @classmethod
    def of(cls, attribute: Real, values: Floats, labels: Integers, n_groups: int) -> "RealProfile":
        histograms = np.zeros((n_groups, _N_BARS + 1))
        sums, squares = np.zeros((2, n_groups))
        for start in range(0, len(values), ROWS_PER_TASK):
            own, part = labels[start:][:ROWS_PER_TASK], values[start:][:ROWS_PER_TASK]
            known = np.isfinite(part)
            standard = (np.clip(part, *attribute.extent) - attribute.centre) / attribute.scale
            standard[~known] = 0
            bars = np.clip(standard / _BAR_WIDTH + _N_BARS / 2, 0, _N_BARS - 1).astype(np.int32)
            histograms += cross_table(own, np.where(known, bars, _N_BARS), histograms.shape)
            sums += np.bincount(own + 1, standard, n_groups + 1)[1:]
            squares += np.bincount(own + 1, standard**2, n_groups + 1)[1:]
        counts = histograms[:, :-1].sum(axis=1)
        means, squares = (total / np.where(counts, counts, np.nan) for total in (sums, squares))
        return cls(attribute, counts, means, np.maximum(squares - means**2, 0), histograms)

    def pooled(self, without: int | None = None) -> tuple[float, float]:
        """The mean and variance of all the classes, or of the rest."""
        used = (self.counts > 0) & (np.arange(len(self.counts)) != without)
        if not used.any():
            return math.nan, math.nan
        counts, means = self.counts[used], self.means[used]
        mean = float(np.average(means, weights=counts))
        return mean, float(np.average(self.variances[used] + (means - mean) ** 2, weights=counts))

    def widened(self, mean: Floats | float, variance: Floats | float) -> Floats:
        """No spread is known to be under the recording step."""
        level, slope = self.attribute.floor_line()
        return np.asarray(np.maximum(variance, np.exp(2 * (level + slope * mean))))

    def influences(self) -> Floats:
        """How far each class's normal lies from that of all the rows (Kullback-Leibler)."""
        mean, variance = self.pooled()
        own, overall = self.widened(self.means, self.variances), self.widened(mean, variance)
        divergences = (np.log(overall / own) + (own + (self.means - mean) ** 2) / overall - 1) / 2
        return np.asarray(np.nan_to_num(divergences) * self._known_shares)

    def plain_influences(self) -> Floats:
        """No more than would show in a histogram. Where a few wild values inflate the overall
        spread, every other class has a great influence just for being narrow."""
        in_bars = _divergences(self.histograms[:, :-1]) * self._known_shares
        return np.minimum(self.influences(), in_bars)

    @property
    def _known_shares(self) -> Floats:
        return np.asarray(self.counts / np.maximum(self.histograms.sum(axis=1), 1))

    def in_units(self, standard: Floats | float) -> Floats:
        real = self.attribute
        return real.decode(real.centre + real.scale * np.asarray(standard))

    def spell(self, standard: float) -> str:
        """To the second digit of the column's spread."""
        if math.isnan(standard):
            return ""
        real, value = self.attribute, float(self.in_units(standard))
        spread = real.scale * (1 if real.origin is None else value - real.origin)
        return spell_about(value, spread, real.kind)


@dataclass(frozen=True, eq=False)
class DiscreteProfile:
    attribute: Discrete
    counts: Floats
    """(n_classes, n_levels)"""

    @classmethod
    def of(
        cls, attribute: Discrete, codes: Codes, labels: Integers, n_groups: int
    ) -> "DiscreteProfile":
        shape = n_groups, len(attribute.levels)
        return cls(attribute, cross_table(labels, codes, shape).astype(float))

    @property
    def shares(self) -> Floats:
        return np.asarray(self.counts / np.maximum(self.counts.sum(axis=1, keepdims=True), 1))

    def pooled(self, without: int | None = None) -> Floats:
        counts = self.counts.sum(axis=0) - (0 if without is None else self.counts[without])
        return np.asarray(counts / max(counts.sum(), 1))

    def influences(self) -> Floats:
        return _divergences(self.counts)

    plain_influences = influences


Profile = RealProfile | DiscreteProfile


def _divergences(counts: Floats) -> Floats:
    """Of each row of counts from their sum, towards which it is shrunk by one case."""
    overall = (counts.sum(axis=0) + 1e-9) / (counts.sum() + 1e-9 * counts.shape[1])
    own = (counts + overall) / (counts.sum(axis=1, keepdims=True) + 1)
    return np.asarray(np.maximum((own * np.log(own / overall)).sum(axis=1), 0))


def profiles_of(cases: Cases, labels: Integers, n_groups: int, progress: Progress) -> list[Profile]:
    """By attribute. Outliers are in none of them."""

    def profile(index: int) -> Profile:
        attribute = cases.attributes[index]
        if isinstance(attribute, Real):
            return RealProfile.of(attribute, cases.reals[index], labels, n_groups)
        return DiscreteProfile.of(attribute, cases.codes[index - cases.n_reals], labels, n_groups)

    return map_in_threads(profile, range(len(cases.attributes)), progress)
