"""A mean, a share or a risk in each group, and the differences between groups."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse, special

from outcrop.statistics.comparison.groups import Cases
from outcrop.statistics.effects import wilson_interval
from outcrop.statistics.linearisation import divisions_of
from outcrop.table.arrays import Floats, Integers

_TAIL = 0.025
# In groups worth this many cases, corrections for small samples change no digit that is shown.
_LARGE_GROUP = 500
# Among so many events and non-events, a normal interval for a difference of shares is accurate.
_ENOUGH_FOR_WALD = 50

Interval = tuple[float, float]


@dataclass(frozen=True)
class Contrast:
    """A weighted sum of the groups' values, with its standard error."""

    value: float
    error: float
    degrees_of_freedom: float

    def interval(self, tail: float = _TAIL) -> Interval:
        """Return the t interval that leaves out this probability on each side."""
        half_width = self.error * float(special.stdtrit(self.degrees_of_freedom, 1 - tail))
        return self.value - half_width, self.value + half_width


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupEstimates:
    """Each array is (n_groups,). A group that has no value gets NaN, and a mass of 0."""

    values: Floats
    deviations: Floats
    """The standard deviation of the cases within each group."""
    masses: Floats
    """The total weight of each group's cases."""
    covariances: list[Floats]
    """Of the values, in units of `unit`: (n_groups, n_groups) for each way to divide the cases."""
    freedoms: Floats
    """The degrees of freedom of each group's variance. With 0, it has no replicate."""
    most_freedom: float = math.inf
    unit: float = 1
    """The largest magnitude, in units of which no square overflows or underflows."""
    limits: Floats | None = None
    """(n_groups, 2): each value's own 95% interval, if those of differences are made of these."""

    @cached_property
    def replicated(self) -> Integers:
        """The groups that have a variance."""
        return np.flatnonzero(self.freedoms > 0)

    @property
    def can_be_compared(self) -> bool:
        return len(self.replicated) >= 2

    def extremes(self) -> tuple[int, int]:
        """Return the replicated groups with the least and the greatest value."""
        ascending = self.replicated[np.argsort(self.values[self.replicated], kind="stable")]
        return int(ascending[0]), int(ascending[-1])

    def contrast(self, weights: Floats) -> Contrast:
        """Estimate a weighted sum, with its widest variance and Satterthwaite's approximation."""
        used = np.flatnonzero(weights)
        own = weights[used]
        blocks = (covariance[np.ix_(used, used)] for covariance in self.covariances)
        widest = max(blocks, key=lambda block: float(own @ block @ own))
        parts = own**2 * np.diag(widest)
        parts = parts / parts.sum() if parts.any() else np.full(len(own), 1 / len(own))
        reciprocal = float(np.sum(parts**2 / self.freedoms[used]))
        freedom = 1 / max(reciprocal, 1 / self.most_freedom, 1e-12)
        error = self.unit * math.sqrt(max(float(own @ widest @ own), 0))
        return Contrast(float(own @ self.values[used]), error, freedom)

    def between(self, first: int, second: int) -> Contrast:
        """Estimate the second group's value less the first's."""
        weights = np.zeros(len(self.values))
        weights[[first, second]] = -1, 1
        return self.contrast(weights)

    def against_the_rest(self, group: int) -> Contrast:
        """Estimate a replicated group's value less that of the other such groups together."""
        weights = -self.masses * (self.freedoms > 0)
        weights[group] = 0
        weights /= -weights.sum()
        weights[group] = 1
        return self.contrast(weights)

    def interval_between(self, first: int, second: int) -> Interval:
        """Return the 95% interval of `between`. It holds for all pairs at once, by Bonferroni.

        It is Welch's or, from the groups' own limits, Newcombe's (1998) square-and-add interval.
        """
        tail = self._tail_for_all_pairs
        difference = self.between(first, second)
        if self.limits is None:
            return difference.interval(tail)
        widening = float(special.ndtri(tail) / special.ndtri(_TAIL))
        below, above = np.abs(self.limits - self.values[:, None]).T
        low = difference.value - widening * math.hypot(below[second], above[first])
        high = difference.value + widening * math.hypot(above[second], below[first])
        return low, high

    def ratio_between(self, first: int, second: int) -> tuple[float, Interval] | None:
        """Estimate the second share over the first, with the delta method's interval on its log."""
        shares = self.values[[first, second]]
        if shares.min() <= 0:
            return None
        weights = np.zeros(len(self.values))
        weights[[first, second]] = np.array([-1, 1]) / shares
        ratio = float(shares[1] / shares[0])
        logarithm = replace(self.contrast(weights), value=math.log(ratio))
        low, high = logarithm.interval(self._tail_for_all_pairs)
        return ratio, (math.exp(low), math.exp(min(high, 700)))

    @property
    def _tail_for_all_pairs(self) -> float:
        return _TAIL / math.comb(len(self.replicated), 2)

    @cached_property
    def spread(self) -> float:
        """The deviation within groups, by which a difference is standardised.

        Two groups count equally, as is usual in a table of baselines. Where nothing varies within
        groups, it is half the range of their values.
        """
        own = self.replicated
        weights = self.masses[own] if len(own) > 2 else None
        within = math.sqrt(np.average((self.deviations[own] / self.unit) ** 2, weights=weights))
        return self.unit * within or float(np.ptp(self.values[own] / 2)) or 1

    @property
    def size(self) -> float:
        """Cohen's d without its sign for two groups, and twice his f for more."""
        own = self.replicated
        if len(own) < 2:
            return 0
        scores = self.values[own] / self.spread
        weights = self.masses[own] if len(own) > 2 else None
        deviations = scores - np.average(scores, weights=weights)
        return 2 * math.sqrt(np.average(deviations**2, weights=weights))


def means_of(values: Floats, cases: Cases) -> GroupEstimates:
    """Estimate each group's weighted mean of (n_cases,) values, in which NaN is missing.

    Variances are HC2 between cases, and the jackknife's between subjects or blocks. Their degrees
    of freedom are Kish's effective number less one. For a simple sample that is s² / n and n - 1.
    """
    sampling = cases.sampling
    is_known = ~np.isnan(values)
    labels = cases.labels[is_known]
    n_groups = cases.n_groups
    unit = float(np.abs(values[is_known]).max(initial=0)) or 1
    scaled = values[is_known] / unit
    masses = np.bincount(labels, sampling.case_weights[is_known], n_groups).astype(float)
    leverages = sampling.case_weights[is_known] / masses[labels]
    means = np.bincount(labels, leverages * scaled, n_groups).astype(float)
    means += np.bincount(labels, leverages * (scaled - means[labels]), n_groups)  # rounding error
    residuals = scaled - means[labels]
    concentrations = np.bincount(labels, leverages**2, n_groups)
    squares = np.bincount(labels, leverages * residuals**2, n_groups)

    divisions = [units[is_known] for units in divisions_of(sampling)]
    if sampling.subjects is not None and len(divisions) == 2 and not sampling.is_a_series:
        divisions = divisions[1:]  # so a comparison within subjects gains from their pairing
    influences = leverages * residuals
    covariances, freedoms = zip(
        *(_between(units, labels, influences, leverages, n_groups) for units in divisions),
        strict=True,
    )
    estimates = GroupEstimates(
        values=np.where(masses > 0, unit * means, np.nan),
        deviations=unit * np.sqrt(squares / np.where(concentrations < 1, 1 - concentrations, 1)),
        masses=masses,
        covariances=list(covariances),
        freedoms=np.min(freedoms, axis=0),
        most_freedom=max(min(int(np.count_nonzero(np.bincount(own))) for own in divisions) - 1, 1),
        unit=unit,
    )
    is_a_survey = sampling.is_independent and sampling.weights is not None
    if not is_a_survey or estimates.freedoms.min() < _LARGE_GROUP:
        return estimates
    n_known = len(labels)
    variances = np.bincount(labels, influences**2, n_groups) * n_known / (n_known - 1)
    return replace(
        estimates,
        covariances=[np.diag(variances)],
        freedoms=np.full(n_groups, np.inf),
        most_freedom=n_known - 2,
    )


def shares_of(indicators: Floats, cases: Cases) -> GroupEstimates:
    """Estimate each group's share of (n_cases,) ones, among zeros and NaN.

    Independent groups get Wilson's limits, unless they are those of a large survey.
    """
    estimates = means_of(indicators, cases)
    shares = np.clip(estimates.values, 0, 1)
    estimates = replace(estimates, values=shares, deviations=np.sqrt(shares * (1 - shares)))
    if not cases.sampling.is_independent or has_normal_shares(estimates):
        return estimates
    sizes = np.minimum(estimates.freedoms + 1, cases.counts)
    variances = np.diag(estimates.covariances[0])
    if cases.sampling.weights is not None:  # weights that go with the value add to Kish's effect
        own = np.divide(shares * (1 - shares), variances, out=sizes.copy(), where=variances > 0)
        sizes = np.minimum(sizes, own + 1)
    limits = [
        wilson_interval(share * size, size) if size else (np.nan, np.nan)
        for share, size in zip(shares, sizes, strict=True)
    ]
    return replace(estimates, limits=np.array(limits))


def has_normal_shares(shares: GroupEstimates) -> bool:
    """Say whether these are the shares of a large survey, none of them near to 0 or 1."""
    rarer = np.minimum(shares.values, 1 - shares.values)
    variances = np.diag(shares.covariances[0])
    return bool(np.isinf(shares.freedoms).all() and (rarer**2 > _ENOUGH_FOR_WALD * variances).all())


def _between(
    units: Integers, labels: Integers, influences: Floats, leverages: Floats, n_groups: int
) -> tuple[Floats, Floats]:
    """Return the covariance of the groups' means between units, and their degrees of freedom."""
    if len(units) == 0 or (np.diff(units) > 0).all():  # each unit is one case, in one group
        groups, sums, shares = labels, influences, leverages
        places = None
    else:
        cells, of_case = np.unique(units * n_groups + labels, return_inverse=True)
        places, groups = np.divmod(cells, n_groups)
        sums, shares = (np.bincount(of_case, own).astype(float) for own in (influences, leverages))
    n_units = np.bincount(groups, minlength=n_groups)
    others = np.maximum(1 - shares, 1e-12)
    if places is None:
        covariance = np.diag(np.bincount(groups, sums**2 / others, n_groups)).astype(float)
    else:
        sums = sums / others * np.sqrt(1 - 1 / n_units[groups])
        by_unit = sparse.csr_array((sums, (places, groups)), shape=(places.max() + 1, n_groups))
        covariance = (by_unit.T @ by_unit).toarray()
    n_effective = 1 / np.maximum(np.bincount(groups, shares**2, n_groups), 1e-300)
    return covariance, np.where(n_units > 1, np.maximum(n_effective - 1, 1), 0)
