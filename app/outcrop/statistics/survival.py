"""Time to an event: Kaplan-Meier curves, the Nelson-Aalen hazard and the log-rank test.

Every function takes (n_rows,) follow-up times, and a mask of the rows whose follow-up ended in the
event. Case weights and dependent rows are allowed for by linearisation.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from outcrop.sampling import Sampling
from outcrop.statistics.contingency_table import ratio_or_zero
from outcrop.statistics.linearisation import score_test, variance_of_total
from outcrop.table.arrays import Floats, Integers, Mask

_UPPER_TAIL = 0.975
# Under a design each variance takes a pass over the rows, so a band has so many exact ones.
_MOST_EXACT_VARIANCES = 40


@dataclass(frozen=True, eq=False)
class RiskSets:
    """The weight at risk, and the weight of the events, at each distinct time of follow-up."""

    times: Floats
    """(n_times,), ascending."""
    places: Integers
    """(n_rows,): the position of each row's time in `times`."""
    at_risk: Floats
    events: Floats

    @classmethod
    def of(cls, times: Floats, is_event: Mask, weights: Floats) -> "RiskSets":
        """Tabulate some rows. One that is censored at a time is still at risk at that time."""
        distinct, places = np.unique(times, return_inverse=True)
        at_risk = _from_the_end(np.bincount(places, weights))
        events = np.bincount(places, weights * is_event).astype(float)
        return cls(distinct, places, at_risk, events)

    @property
    def hazards(self) -> Floats:
        return np.minimum(ratio_or_zero(self.events, self.at_risk), 1)

    def total_at_risk(self, values: Floats) -> Floats:
        """Add up (n_rows,) values over the rows at risk at each time."""
        return _from_the_end(np.bincount(self.places, values, len(self.times)))


@dataclass(frozen=True)
class Risk:
    """The probability of the event by some time, which is one less Kaplan and Meier's survival."""

    value: float
    interval: tuple[float, float]
    error: float
    degrees_of_freedom: float
    n_at_risk: int


class KaplanMeier:
    """The product-limit estimate of survival, with log-log intervals.

    Variances are Greenwood's for a simple sample, and come from the rows' influences otherwise.
    """

    def __init__(self, times: Floats, is_event: Mask, sampling: Sampling | None = None) -> None:
        self._sampling = sampling or Sampling(len(times))
        self._is_event = is_event
        self._sets = RiskSets.of(times, is_event, self._sampling.case_weights)
        self.times = self._sets.times
        """(n_times,): each distinct time of follow-up, whether or not it has an event."""
        self.survival: Floats = np.cumprod(1 - self._sets.hazards, dtype=float)
        """(n_times,): the share without the event just after each of `times`."""

    @property
    def median(self) -> float | None:
        """The first time by which half have had the event, or None if that is not reached."""
        reached = np.flatnonzero(self.survival <= 0.5 + 1e-12)
        return float(self.times[reached[0]]) if len(reached) else None

    @property
    def is_censored(self) -> Mask:
        """For each of `times`, whether some follow-up ends there without the event."""
        return np.bincount(self._sets.places, ~self._is_event) > 0

    def n_at_risk(self, times: Floats) -> Integers:
        """Count, without weights, the rows that are followed until each of these times at least."""
        counts = _from_the_end(np.bincount(self._sets.places))
        return np.asarray(np.append(counts, 0)[np.searchsorted(self.times, times)], dtype=np.int64)

    def risk_at(self, time: float) -> Risk | None:
        """Estimate the risk by a time, or return None if follow-up ends too early to tell."""
        if time > self.times[-1] and self.survival[-1] > 0:
            return None
        place = int(np.searchsorted(self.times, time, side="right")) - 1
        survival = float(self.survival[place]) if place >= 0 else 1.0
        variance, degrees_of_freedom = self._variance_of_log(place)
        n_at_risk = int(self.n_at_risk(np.array([time]))[0])
        low, high = map(float, _log_log(np.array(survival), np.array(variance), degrees_of_freedom))
        if survival in (0, 1):  # no variance can be estimated, so take the binomial's exact bound
            n_rows = max(n_at_risk, 1) if survival else len(self._is_event)
            bound = (1 - _UPPER_TAIL) ** (1 / min(n_rows, self._sampling.n_subjects))
            low, high = (bound, 1.0) if survival else (0.0, 1 - bound)
        error = survival * variance**0.5
        return Risk(1 - survival, (1 - high, 1 - low), error, degrees_of_freedom, n_at_risk)

    def band(self) -> tuple[Floats, Floats]:
        """Return the pointwise 95% limits of `survival`."""
        variances = self._greenwood
        degrees_of_freedom = np.inf
        if not self._sampling.is_simple and variances.any():
            steps = np.flatnonzero(np.diff(variances, prepend=0) > 0)
            spaced = np.linspace(0, len(steps) - 1, _MOST_EXACT_VARIANCES).round().astype(int)
            knots = steps[np.unique(spaced)]
            exact, freedoms = np.array([self._variance_of_log(knot) for knot in knots]).T
            variances = variances * np.interp(variances, variances[knots], exact / variances[knots])
            degrees_of_freedom = freedoms[0]
        return _log_log(self.survival, variances, degrees_of_freedom)

    @cached_property
    def _per_survivor(self) -> Floats:
        sets = self._sets
        survivors = (sets.at_risk - sets.events) * (sets.hazards < 1)
        return ratio_or_zero(np.ones(len(sets.times)), survivors)

    @cached_property
    def _greenwood(self) -> Floats:
        return np.cumsum(self._sets.hazards * self._per_survivor)

    def _variance_of_log(self, place: int) -> tuple[float, float]:
        """Return the variance of log survival at one of `times`, and its degrees of freedom."""
        if place < 0:
            return 0, np.inf
        if self._sampling.is_simple:
            return float(self._greenwood[place]), np.inf
        places = self._sets.places
        own_event = (self._is_event & (places <= place)) * self._per_survivor[places]
        influences = own_event - self._greenwood[np.minimum(places, place)]
        return variance_of_total(self._sampling.case_weights * influences, self._sampling)


def nelson_aalen(times: Floats, is_event: Mask, weights: Floats | None = None) -> Floats:
    """Return the pooled cumulative hazard at each row's own time: its expected number of events.

    The event indicator less this is the row's martingale residual, or log-rank score.
    """
    sets = RiskSets.of(times, is_event, np.ones(len(times)) if weights is None else weights)
    return np.asarray(np.cumsum(sets.hazards)[sets.places])


@dataclass(frozen=True, eq=False)
class LogRank:
    """The log-rank test that several groups have the same hazard."""

    chi_square: float
    """As for independent rows. Under a design, `p_value` can be larger than it implies."""
    degrees_of_freedom: int
    p_value: float
    observed: Floats
    """(n_groups,): the weight of each group's events."""
    expected: Floats


def log_rank(
    times: Floats, is_event: Mask, labels: Integers, sampling: Sampling | None = None
) -> LogRank:
    """Compare the groups in (n_rows,) labels, which count from 0.

    The variance is the hypergeometric one, with squared weights. Under a design the test must also
    pass with the robust variance of the rows' score residuals (Lin and Wei, 1989).
    """
    sampling = sampling or Sampling(len(times))
    weights = sampling.case_weights
    sets = RiskSets.of(times, is_event, weights)
    members = labels == np.arange(labels.max() + 1)[:, None]
    at_risk = np.array([sets.total_at_risk(weights * own) for own in members])
    shares = ratio_or_zero(at_risk, sets.at_risk)
    observed = members @ (weights * is_event)
    expected = at_risk @ sets.hazards

    squares = np.array([sets.total_at_risk(weights**2 * own) for own in members])
    n_at_risk = sets.total_at_risk(np.ones(len(times)))
    spread = sets.hazards * (1 - sets.hazards) * ratio_or_zero(n_at_risk, n_at_risk - 1)
    mixed = (squares * spread) @ shares.T
    covariance = (
        np.diag(squares @ spread)
        - mixed
        - mixed.T
        + (shares * spread * squares.sum(axis=0)) @ shares.T
    )
    excess = observed - expected
    rank = int(np.linalg.matrix_rank(covariance, tol=1e-10 * max(covariance.max(), 1e-3)))
    chi_square = float(excess @ np.linalg.pinv(covariance, 1e-10) @ excess) if rank else 0.0
    p_value = float(special.chdtrc(rank, max(chi_square, 0))) if rank else 1.0
    if not sampling.is_simple:
        own_events = is_event * (members - shares[:, sets.places])
        exposures = members * np.cumsum(sets.hazards)[sets.places]
        exposures -= np.cumsum(shares * sets.hazards, axis=1)[:, sets.places]
        p_value = max(p_value, score_test((weights * (own_events - exposures)).T, sampling))
    return LogRank(chi_square, rank, p_value, observed, expected)


def _log_log(
    survival: Floats, variance_of_log: Floats, degrees_of_freedom: float
) -> tuple[Floats, Floats]:
    is_inside = (survival > 0) & (survival < 1)
    error = np.sqrt(variance_of_log) / -np.log(np.where(is_inside, survival, 0.5))
    power = np.exp(np.minimum(special.stdtrit(degrees_of_freedom, _UPPER_TAIL) * error, 700))
    return survival**power, survival ** (1 / power)


def _from_the_end(values: Floats | Integers) -> Floats:
    return np.cumsum(values[::-1], dtype=float)[::-1]
