"""A time to an event in each group: its curve, its risk by a time, and the log-rank test."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from outcrop import phrases
from outcrop.declaration.outcomes import Outcome
from outcrop.errors import OutcropError
from outcrop.results.tables import table_of_records
from outcrop.statistics.comparison.categories import percentages
from outcrop.statistics.comparison.comparison import (
    Comparison,
    Line,
    difference_of_shares,
    ratio_of_shares,
)
from outcrop.statistics.comparison.estimates import GroupEstimates
from outcrop.statistics.comparison.groups import Cases, Groups, is_fixed_within
from outcrop.statistics.comparison.numbers import NO_VALUE, members_of
from outcrop.statistics.comparison.significance import Test
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.survival import KaplanMeier, LogRank, Risk, log_rank
from outcrop.statistics.survival_figure import survival_figure
from outcrop.table.arrays import Floats, Mask

# The chi-square gives far too small a p-value if a group expects, and has, so few events.
_FEWEST_EXPECTED = 5
_FEWEST_OBSERVED = 10
_FEW_AT_RISK = 10  # a risk that rests on fewer is unstable (Pocock, Clayton and Altman, 2002)


@dataclass(frozen=True)
class _GroupSurvival:
    """The follow-up of some cases. A group may have none that was followed, and then no curve."""

    n_followed: int
    n_events: int
    curve: KaplanMeier | None
    risk: Risk | None

    @property
    def median(self) -> float | None:
        return self.curve.median if self.curve else None


def compare_risks(
    outcome: Outcome, is_known: Mask, groups: Groups, time: float | None
) -> Comparison:
    """Compare an outcome that the marked rows have. Risks are by this time, or by a round one."""
    outcome, cases, cautions = _counted_once(outcome, groups, is_known)
    times = outcome.times
    is_event = outcome.is_event
    assert times is not None
    assert outcome.follow_up is not None
    everyone, *members = members_of(cases, np.ones(len(times), dtype=bool))
    curves = [
        KaplanMeier(times[own], is_event[own], cases.sampling.take(own)) if own.any() else None
        for own in [everyone, *members]
    ]
    time = _time_for(outcome, [own for own in curves[1:] if own], time)
    whole, *by_group = (
        _GroupSurvival(
            int(own.sum()), int(is_event[own].sum()), curve, curve.risk_at(time) if curve else None
        )
        for own, curve in zip([everyone, *members], curves, strict=True)
    )
    risks = [own.risk for own in by_group]
    estimates = _estimates(risks, members, cases)
    effect = difference_of_shares(estimates, "risks")
    then = outcome.time_in_words(time)
    risk_line = Line(
        label=f"risk by {then}",
        shown="% (95% CI)",
        cells=[_risk_cell(own.risk) for own in (whole, *by_group)],
        difference=effect,
        test=_log_rank(times, is_event, members, cases),
    )
    drawn = [(key, own.curve) for key, own in zip(groups.keys, by_group, strict=True) if own.curve]
    title = f"Time to {outcome.title}" + (f", by {groups.title}" if groups.title else "")
    records = (_record(*pair, time) for pair in zip(groups.names, by_group, strict=True))
    return Comparison(
        columns=[outcome.column, outcome.follow_up],
        groups=groups,
        is_known=is_known,
        n_missing=int(np.isnan(groups.cases.values_of(np.where(is_known, 0, np.nan))).sum()),
        lines=[risk_line, *_further_lines(outcome, [whole, *by_group])],
        subject=f"risk of {outcome.title} by {then}",
        brief_subject=f"risk by {then}",
        title=outcome.title,
        measure="risk",
        averages=percentages(estimates),
        estimates=estimates,
        effect=effect,
        ratio=ratio_of_shares(estimates, "risks"),
        cautions=[*cautions, *_cautions(groups, risks, f"by {then}")],
        figure=survival_figure(title, outcome, drawn, time, f"The dashed line is at {then}."),
        table=table_of_records(records, digits=4),
    )


def _counted_once(
    outcome: Outcome, groups: Groups, is_known: Mask
) -> tuple[Outcome, Cases, list[str]]:
    """Take one row of each subject if its rows only repeat its outcome, or say why not."""
    assert outcome.times is not None
    sampling = groups.sampling.take(is_known)
    subjects = sampling.subjects
    rows = Cases(groups.labels[is_known], len(groups), sampling, sampling)
    parts = outcome.times, outcome.values
    if subjects is None or not all(is_fixed_within(subjects, own) for own in parts):
        return outcome, rows, []
    cases = Cases.of(rows.labels, len(groups), sampling)
    if cases.first_rows is not None:
        return outcome.take(cases.first_rows), cases, []
    caution = (
        f"One {sampling.subject_noun} can be in several groups, and its outcome counts for each of "
        "its rows. For curves to report, keep one row for each subject."
    )
    return outcome, rows, [caution]


def _further_lines(outcome: Outcome, by_group: list[_GroupSurvival]) -> list[Line]:
    """Return the lines of the events and, if some group reaches it, of the median time."""
    assert outcome.times is not None
    lines = [Line(label="events", shown="n", cells=[f"{own.n_events:,}" for own in by_group])]
    if any(own.median is not None for own in by_group):
        step, _ = outcome.time_axis
        unit = "years" if step != 1 else outcome.time_unit or "time"
        spread = float(outcome.times.max()) / step / 10
        cells = [_median_cell(own, step, spread) for own in by_group]
        lines.append(Line(label=f"{unit} to the event", shown="median", cells=cells))
    return lines


def _median_cell(group: _GroupSurvival, step: float, spread: float) -> str:
    if group.curve is None:
        return NO_VALUE
    return "not reached" if group.median is None else phrases.about(group.median / step, spread)


def _record(name: str, group: _GroupSurvival, time: float) -> dict[str, object]:
    risk = group.risk
    value, low, high = (risk.value, *risk.interval) if risk else (np.nan,) * 3
    return {
        "Group": name,
        "Followed": group.n_followed,
        "Events": group.n_events,
        "Time": time,
        "At risk": risk.n_at_risk if risk else 0,
        "Risk": value,
        "Risk, low": low,
        "Risk, high": high,
        "Survival": 1 - value,
        "Survival, low": 1 - high,
        "Survival, high": 1 - low,
        "Median time": group.median,
    }


def _time_for(outcome: Outcome, curves: list[KaplanMeier], chosen: float | None) -> float:
    """Check the chosen time, or choose one until which every sizeable group is followed."""
    assert outcome.follow_up is not None
    longest = max(float(curve.times[-1]) for curve in curves)
    if chosen is not None and chosen > longest:
        raise OutcropError(
            f"There can be no risk at {chosen:,.10g}, since the longest follow-up in "
            f"{phrases.quoted(outcome.follow_up.name)} is {longest:,.10g}. Choose an earlier time."
        )
    ends = (
        float(curve.times[-1])
        for curve in curves
        if curve.survival[-1] > 0 and curve.n_at_risk(curve.times[:1])[0] >= _FEW_AT_RISK
    )
    return chosen or outcome.round_time(latest=min(ends, default=longest))


def _estimates(risks: list[Risk | None], members: list[Mask], cases: Cases) -> GroupEstimates:
    values = np.array([risk.value if risk else np.nan for risk in risks])
    weights = cases.sampling.case_weights
    return GroupEstimates(
        values=values,
        deviations=np.sqrt(values * (1 - values)),
        masses=np.array([weights[own].sum() for own in members]) * ~np.isnan(values),
        covariances=[np.diag([risk.error**2 if risk else 0.0 for risk in risks])],
        freedoms=np.array(
            [
                risk.degrees_of_freedom if risk and _is_replicated(own, cases) else 0
                for risk, own in zip(risks, members, strict=True)
            ]
        ),
        limits=np.array([risk.interval if risk else (np.nan, np.nan) for risk in risks]),
    )


def _is_replicated(members: Mask, cases: Cases) -> bool:
    n_subjects = cases.sampling.count_subjects(members)
    return bool((members.sum() if n_subjects is None else n_subjects) > 1)


def _log_rank(times: Floats, is_event: Mask, members: list[Mask], cases: Cases) -> Test | None:
    replicated = [own for own in members if _is_replicated(own, cases)]
    if len(replicated) < 2:
        return None
    is_tested = np.any(replicated, axis=0)
    labels = np.unique(cases.labels[is_tested], return_inverse=True)[1]
    sampling = cases.sampling.take(is_tested)
    test = log_rank(times[is_tested], is_event[is_tested], labels, sampling)
    name = "log-rank test" if sampling.is_simple else "design-based log-rank test"
    p_value = max(test.p_value, _binomial_p_value(test))
    return Test(name, p_value, test.chi_square, test.degrees_of_freedom)


def _binomial_p_value(test: LogRank) -> float:
    """Test each group's part of the events exactly, if some group has few. Otherwise return 0."""
    observed, expected = test.observed, test.expected
    total = float(observed.sum())
    if not (total and ((expected < _FEWEST_EXPECTED) & (observed < _FEWEST_OBSERVED)).any()):
        return 0
    shares = np.clip(expected / total, 0, 1)
    others = np.maximum(total - observed, 0)
    at_least = np.where(observed > 0, special.betainc(observed + 1e-12, others + 1, shares), 1)
    at_most = np.where(others > 0, special.betainc(others + 1e-12, observed + 1, 1 - shares), 1)
    n_tails = 2 * (len(shares) if len(shares) > 2 else 1)
    return bonferroni(float(np.minimum(at_least, at_most).min()), n_tails)


def _risk_cell(risk: Risk | None) -> str:
    if risk is None:
        return NO_VALUE
    low, high = risk.interval
    return f"{risk.value:.1%} ({100 * low:.1f}, {100 * high:.1f})"


def _cautions(groups: Groups, risks: list[Risk | None], by_then: str) -> list[str]:
    pairs = list(zip(groups.names, risks, strict=True))
    cautions = []
    if unreached := [name for name, risk in pairs if risk is None]:
        cautions.append(
            f"There is no risk {by_then} for {phrases.listed(unreached, 4)}, where follow-up ends "
            "earlier."
        )
    thin = [name for name, own in pairs if own and own.value < 1 and own.n_at_risk < _FEW_AT_RISK]
    if thin:
        cautions.append(
            f"Fewer than {_FEW_AT_RISK} are still at risk {by_then} in {phrases.listed(thin, 4)}, "
            "so the risk there is rough."
        )
    return cautions
