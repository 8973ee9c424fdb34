"""Measurements that differ from one category to another."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from outcrop import phrases
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.effects import difference_of_means, difference_of_medians
from outcrop.exploring.ranks import quantiles
from outcrop.exploring.roles import LABEL, MEASURE
from outcrop.results.effect import Effect
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.association import association_p_values, normal_scores
from outcrop.statistics.cycles import cycle_p_value
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rules.terms import Quantity
from outcrop.table.arrays import Codes, Floats, Integers
from outcrop.table.scales import LinearScale
from outcrop.table.wording import brief_answer, first_that_fits, scale_in_words

_LEAST_STRENGTH = 0.12
_FEWEST_IN_A_CATEGORY = 5
_MOST_OTHERS_NAMED = 3
_P_VALUE_OF_OTHERS = 0.005  # a further measurement is named with no test beside it


@dataclass(frozen=True)
class _Test:
    """How far one measurement differs by a label, with its p-value corrected for all pairs."""

    name: str
    strength: float
    p_value: float


@dataclass(frozen=True, kw_only=True)
class _Comparison:
    """The levels with the highest and the lowest average, and those two averages in words."""

    noun: str
    high: str
    low: str
    averages: tuple[str, str]
    effect: Effect


def contrasts(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Propose a candidate for each column of labels, by the Kruskal-Wallis test."""
    labels = data.names_with_role(LABEL)
    measures = data.names_with_role(MEASURE)
    n_tests = len(labels) * len(measures)
    candidates = []
    for label in labels:
        progress.check()
        tests = _screened_tests(data, label, measures, n_tests)
        tests.sort(key=lambda test: (not data.evidence(test.p_value).has_passed, -test.strength))
        if tests:
            best, *rest = tests
            others = [
                test.name
                for test in rest
                if test.strength > best.strength / 2 and test.p_value < _P_VALUE_OF_OTHERS
            ]
            candidates.append(_candidate(data, label, best, others))
    return candidates


def _screened_tests(
    data: CleanedData, label: str, measures: list[str], n_tests: int
) -> list[_Test]:
    """Return the test of each measurement that may differ."""
    sampling = data.sampling_of_sample
    if label == sampling.design.subject:
        sampling = sampling.about([label])
    codes = data.categorical[label].values[data.sample]
    tests = []
    for name in measures:
        if not data.are_circular(label, name):
            strength, p_value = _kruskal_wallis(data.ranks[name], codes, sampling.case_weights)
            p_value = bonferroni(p_value, n_tests)
            if strength >= _LEAST_STRENGTH and p_value < SCREENING_P_VALUE:
                tests.append(_Test(name, strength, p_value))
    if sampling.is_simple or not tests:
        return tests
    ranks = [data.ranks[test.name] for test in tests]
    under_design = bonferroni(_p_values_under_design(ranks, codes, sampling), n_tests)
    return [
        replace(test, p_value=max(test.p_value, p_value))
        for test, p_value in zip(tests, under_design.tolist(), strict=True)
        if p_value < SCREENING_P_VALUE
    ]


def _kruskal_wallis(ranks: Floats, codes: Codes, weights: Floats) -> tuple[float, float]:
    """Return the correlation ratio of the ranks, less what chance gives it, and the p-value."""
    is_used = ~np.isnan(ranks) & (codes >= 0)
    is_used &= (
        np.bincount(codes[is_used] + 1, minlength=codes.max() + 2)[codes + 1]
        >= _FEWEST_IN_A_CATEGORY
    )
    ranks = ranks[is_used]
    codes = codes[is_used]
    weights = weights[is_used]
    totals = np.bincount(codes, weights)
    is_present = totals > 0
    degrees_of_freedom = np.count_nonzero(is_present) - 1
    if degrees_of_freedom < 1 or ranks.min() == ranks.max():
        return 0, 1
    deviations = ranks - np.average(ranks, weights=weights)
    sums = np.bincount(codes, weights * deviations)
    between = (sums[is_present] ** 2 / totals[is_present]).sum()
    statistic = float((len(ranks) - 1) * between / (weights @ deviations**2))
    correlation_ratio = np.sqrt(max(statistic - degrees_of_freedom, 0) / (len(ranks) - 1))
    return float(correlation_ratio), float(chdtrc(degrees_of_freedom, statistic))


def _p_values_under_design(ranks: list[Floats], codes: Codes, sampling: Sampling) -> Floats:
    """Test each category against the rest, and return each measurement's best, corrected."""
    levels = np.flatnonzero(np.bincount(codes + 1)[1:] >= _FEWEST_IN_A_CATEGORY)
    indicators = np.where(np.isin(codes, levels), codes == levels[:, None], np.nan)
    if len(levels) == 2:  # each is the other's rest
        indicators = indicators[:1]
    scores = np.array([normal_scores(own) for own in ranks])
    p_values: Floats = association_p_values(indicators, scores, sampling).min(axis=0)
    if sampling.is_a_series and sampling.places is None:
        for k, own in enumerate(scores):
            if (p_value := cycle_p_value(indicators, own, sampling)) is not None:
                p_values[k] = bonferroni(min(p_values[k], p_value), 2)
    return bonferroni(p_values, len(indicators))


def _candidate(data: CleanedData, label: str, test: _Test, others: list[str]) -> Candidate:
    name = test.name
    column = data.categorical[label]
    values = data.numbers(name)
    source = data.quantity(name)
    meaning = source.meaning
    members = {}
    for code, level in enumerate(column.levels):
        rows = np.flatnonzero((column.values == code) & ~np.isnan(values))
        if len(rows) >= _FEWEST_IN_A_CATEGORY:
            members[level] = rows
    comparison = _by_medians(data, source, values, members) or _by_means(data, source, members)
    high, low = (
        data.sources[label].meaning.words_for(level) for level in (comparison.high, comparison.low)
    )
    top, bottom = map(meaning.with_unit, comparison.averages)
    text = (
        f"{meaning.title} differs by {data.title(label)}: its {comparison.noun} is {top} for "
        f"{high}, and {bottom} for {low}."
    )
    brief, by = (data.title(own, is_brief=True) for own in (name, label))
    headline = f"{brief} is highest for {by} {high}, lowest for {low}"
    if meaning.label or column.label:
        high, low = (f"“{brief_answer(words)}”" for words in (high, low))
        headline = first_that_fits(
            f"{brief} is highest for {by} {high}, lowest for {low}", f"{brief} differs by {by}"
        )
    if others:
        text += (
            f" So {'does' if len(others) == 1 else 'do'} "
            f"{phrases.listed([data.title(own) for own in others], _MOST_OTHERS_NAMED + 1)}."
        )
    rows = np.flatnonzero(~column.missing() & ~np.isnan(values))
    measures = [own for own in data.names_with_role(MEASURE) if not data.are_circular(label, own)]
    return Candidate(
        kind="contrast",
        headline=headline,
        statement=text,
        rows=rows,
        columns=[label, name],
        effect=comparison.effect,
        evidence=data.evidence(test.p_value, subject="The difference"),
        strength=test.strength,
        found_by=["a comparison of ranks"],
        drill_down=DrillDown("compare", measures, {"by": label}),
    )


def _by_medians(
    data: CleanedData, source: Quantity, values: Floats, members: Mapping[str, Integers]
) -> _Comparison | None:
    """Compare the categories by their medians, or return None if those are all the same."""
    weights = data.sampling.weights
    medians = {
        level: float(quantiles(values[rows], 0.5, None if weights is None else weights[rows]))
        for level, rows in members.items()
    }
    low, *_, high = sorted(medians, key=medians.__getitem__)
    half_difference = medians[high] / 2 - medians[low] / 2
    if half_difference == 0:
        return None
    top, bottom = (source.format_about(medians[own], 2 * half_difference) for own in (high, low))
    effect = difference_of_medians(values, members[high], members[low], data.sampling)
    return _Comparison(
        noun="median",
        high=high,
        low=low,
        averages=(top, bottom),
        effect=replace(effect, wording=f"medians {source.meaning.with_unit('{}')} apart"),
    )


def _by_means(data: CleanedData, source: Quantity, members: Mapping[str, Integers]) -> _Comparison:
    """Compare the categories by their means, on the column's scale if that takes every value."""
    meaning = source.meaning
    measures = meaning.measures_in(data.table)
    if any(np.isnan(measures[rows]).any() for rows in members.values()):
        meaning = replace(meaning, scale=LinearScale())
        measures = meaning.measures_in(data.table)
    weights = data.sampling.case_weights
    means = {
        level: meaning.original(np.average(measures[rows], weights=weights[rows]))
        for level, rows in members.items()
    }
    low, *_, high = sorted(means, key=means.__getitem__)
    top, bottom = (phrases.about(means[own], means[high] - means[low]) for own in (high, low))
    effect = difference_of_means(measures, members[high], members[low], data.sampling)
    wording = f"means {meaning.with_unit('{}')} apart"
    if scale := scale_in_words(meaning.scale):
        wording = f"means {{}} apart on {scale}"
    return _Comparison(
        noun=meaning.name_of_mean,
        high=high,
        low=low,
        averages=(top, bottom),
        effect=replace(effect, wording=wording),
    )
