"""The outcome in a subgroup, with an interval that allows for its rule having been chosen."""

import math
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.subgroups.discovery import Subgroup
from outcrop.analyses.subgroups.search import BeamSearch, chosen
from outcrop.analyses.subgroups.study import Study
from outcrop.declaration.outcomes import Outcome
from outcrop.results.effect import Effect
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.sampling import Sampling
from outcrop.statistics.effects import mean_under_design, share_of_members
from outcrop.statistics.rules.terms import weighted_sum
from outcrop.statistics.survival import KaplanMeier
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.measurement import Measurement

_MOST_BOOTSTRAPS = 30
_BOOTSTRAPS_AT_ONCE = 6
_NEGLIGIBLE = 0.03  # an error in the optimism, as a share of the plain interval's width
# A bootstrap sample has its own noise and this sample's, and its rule is chosen on both alike.
# Among rules that are equally good, its gain therefore falls short of the optimism by this factor.
_SHORTFALL = math.sqrt(2)


@dataclass(frozen=True, eq=False)
class Estimator:
    """Estimates the outcome's rate, mean or risk in any of the rows in use."""

    outcome: Outcome
    sampling: Sampling
    time: float = 0
    """For a time to an event, when the risk is taken."""

    def reaching(self, *groups: Mask) -> "Estimator":
        """Bring the time of the risk forward, if some of these groups are not followed so long."""
        if self.outcome.times is None:
            return self
        curves = (self.curve(np.flatnonzero(rows)) for rows in groups)
        ends = [own.times[-1] for own in curves if own.risk_at(self.time) is None]
        return replace(self, time=min(self.outcome.round_time(min(ends)), *ends)) if ends else self

    def curve(self, rows: Integers) -> KaplanMeier:
        """Return the survival of some rows."""
        own = self.outcome.take(rows)
        assert own.times is not None
        return KaplanMeier(own.times, own.is_event, self.sampling.take(rows))

    def effect(self, is_member: Mask) -> Effect:
        """Estimate it with the plain interval, which takes the rows as chosen in advance."""
        rows = np.flatnonzero(is_member)
        outcome = self.outcome.take(rows)
        sampling = self.sampling.take(rows)
        if outcome.times is not None:
            risk = self.curve(rows).risk_at(self.time)
            assert risk is not None
            wording = f"risk {{}} by {outcome.time_in_words(self.time)}"
            effect = Effect(
                name="risk",
                value=risk.value,
                interval=risk.interval,
                scale="share",
                wording=wording,
            )
        elif outcome.kind == "yes/no":
            effect = share_of_members(outcome.is_event, sampling)
            effect = replace(effect, name="rate", wording="rate {}")
        else:
            effect = mean_under_design(outcome.values, sampling, f"mean {self.unit_wording}")
        if self.sampling.count_subjects(rows) == 1:  # which says nothing of other subjects
            return replace(effect, interval=self.limits)
        value, low, high = np.clip([effect.value, *effect.interval], *self.limits).tolist()
        return replace(effect, value=value, interval=(low, high))

    def value(self, rows: Integers) -> float:
        """Return the estimate alone, for rows that may repeat."""
        outcome = self.outcome.take(rows)
        weights = np.ones(len(rows))
        if self.sampling.weights is not None:
            weights = self.sampling.weights[rows]
        if outcome.times is None:
            return weighted_sum(weights / weights.sum(), outcome.values)
        curve = KaplanMeier(outcome.times, outcome.is_event, Sampling(len(rows), weights=weights))
        return 1 - float(curve.survival[curve.times <= self.time].min(initial=1))

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest that the estimate can be."""
        values = self.outcome.values
        if self.outcome.kind != "number":
            return 0.0, 1.0
        return float(values.min()), float(values.max())

    @property
    def unit_wording(self) -> str:
        """An effect's wording that adds only the outcome's unit, such as `{} kg`."""
        if self.outcome.kind != "number":
            return "{}"
        return Measurement.of(self.outcome.column).with_unit("{}")


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate:
    """What is reported of the outcome in a subgroup."""

    effect: Effect
    """The observed value. Its interval spans the plain one, and the same less the optimism."""
    corrected: float
    """The value less the optimism, which is the better guess for new rows."""
    rest: Effect
    estimator: Estimator


def estimate(
    subgroup: Subgroup,
    estimator: Estimator,
    search: BeamSearch,
    seed: tuple[int, ...],
    progress: Progress,
) -> Estimate:
    """Estimate the outcome in a subgroup and in the rest, and allow for the choice of the rule."""
    estimator = estimator.reaching(subgroup.is_member, subgroup.is_rest)
    plain = estimator.effect(subgroup.is_member)
    low, high = plain.interval
    search = replace(search, sign=subgroup.sign)
    rest = estimator.effect(subgroup.is_rest)
    optimism = _optimism(subgroup.found_in, estimator, search, high - low, seed, progress)
    shift = -subgroup.sign * min(max(optimism, 0), abs(plain.value - rest.value))
    reach = _SHORTFALL * shift
    low, high = low + min(reach, 0), high + max(reach, 0)
    if not subgroup.has_passed:  # it could be chance, so it may not differ from the rest at all
        low, high = min(low, rest.value), max(high, rest.value)
    corrected, low, high = np.clip([plain.value + shift, low, high], *estimator.limits).tolist()
    return Estimate(
        effect=replace(plain, interval=(low, high)),
        corrected=corrected,
        rest=rest,
        estimator=estimator,
    )


def _optimism(
    study: Study,
    estimator: Estimator,
    search: BeamSearch,
    width: float,
    seed: tuple[int, ...],
    progress: Progress,
) -> float:
    """Estimate Efron's optimism: how much better a bootstrap sample's rule does there than here.

    Each gain is scaled to the size of this sample's own rule, as standard errors are. That rule's
    gain has a mean of 0, and is subtracted as a control variate, so where every sample gives
    nearly the same rule, the first few suffice.
    """
    binning = study.binning
    if not (candidates := search.best_of_each_length(binning, study.response, progress)):
        return 0
    fits_own_rule = binning.covers(chosen(candidates).terms)

    def gain(covered: Mask, drawn: Integers) -> float:
        inside = drawn.compress(covered[drawn])
        if not len(inside):
            return 0
        excess = estimator.value(study.rows[inside]) - estimator.value(study.rows[covered])
        return excess * math.sqrt(np.count_nonzero(covered) / np.count_nonzero(fits_own_rule))

    def once(number: int) -> float:
        drawn = study.resampler.bootstrap(np.random.default_rng([*seed, number]))
        found = search.best_of_each_length(binning.take(drawn), study.response.take(drawn))
        if not found:
            return 0
        return gain(binning.covers(chosen(found).terms), drawn) - gain(fits_own_rule, drawn)

    gains: Floats = np.zeros(0)
    for start in range(0, _MOST_BOOTSTRAPS, _BOOTSTRAPS_AT_ONCE):
        progress.report(start / _MOST_BOOTSTRAPS, "Allowing for the choice of rules")
        batch = range(start, start + _BOOTSTRAPS_AT_ONCE)
        gains = np.append(gains, map_in_threads(once, batch, progress))
        if np.std(gains / (width or 1), ddof=1) <= _NEGLIGIBLE * np.sqrt(len(gains)):
            break
    return search.sign * float(gains.mean())
