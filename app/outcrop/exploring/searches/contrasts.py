"""Measurements that differ from one category to another."""

import numpy as np
from scipy.special import chdtrc

from outcrop import phrases
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.roles import LABEL, MEASURE
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress
from outcrop.statistics.effects import difference_of_means, difference_of_medians
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Codes, Floats

_LEAST_STRENGTH = 0.12
_FEWEST_IN_A_CATEGORY = 5
_MOST_OTHERS_NAMED = 3


def contrasts(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Propose a candidate for each column of labels, by the Kruskal-Wallis test."""
    labels = data.names_with_role(LABEL)
    measures = data.names_with_role(MEASURE)
    candidates = []
    for label in labels:
        progress.check()
        codes = data.categorical[label].values[data.sample]
        n_tests = len(labels) * len(measures)
        tests = {}
        for name in measures:
            strength, p_value = _kruskal_wallis(data.ranks[name], codes)
            tests[name] = strength, bonferroni(p_value, n_tests)
        differing = [
            name
            for name, (strength, p_value) in tests.items()
            if strength >= _LEAST_STRENGTH and p_value < SCREENING_P_VALUE
        ]
        if differing := sorted(differing, key=lambda name: -tests[name][0]):
            strength, p_value = tests[differing[0]]
            others = [
                name
                for name in differing[1:]
                if tests[name][0] > strength / 2 and tests[name][1] < 0.005
            ]
            candidates.append(
                _candidate(data, label, differing[0], others, strength=strength, p_value=p_value)
            )
    return candidates


def _kruskal_wallis(ranks: Floats, codes: Codes) -> tuple[float, float]:
    """Return the correlation ratio of the ranks, less what chance gives it, and the p-value."""
    is_used = ~np.isnan(ranks) & (codes >= 0)
    is_used &= (
        np.bincount(codes[is_used] + 1, minlength=codes.max() + 2)[codes + 1]
        >= _FEWEST_IN_A_CATEGORY
    )
    ranks = ranks[is_used]
    codes = codes[is_used]
    counts = np.bincount(codes)
    degrees_of_freedom = np.count_nonzero(counts) - 1
    if degrees_of_freedom < 1 or ranks.min() == ranks.max():
        return 0, 1
    sums = np.bincount(codes, ranks - ranks.mean())
    statistic = float((sums**2 / np.maximum(counts, 1)).sum() / ranks.var(ddof=1))
    correlation_ratio = np.sqrt(max(statistic - degrees_of_freedom, 0) / (len(ranks) - 1))
    return float(correlation_ratio), float(chdtrc(degrees_of_freedom, statistic))


def _candidate(
    data: CleanedData, label: str, name: str, others: list[str], strength: float, p_value: float
) -> Candidate:
    column = data.categorical[label]
    values = data.numbers(name)
    groups = {}
    for code, level in enumerate(column.levels):
        group = values[(column.values == code) & ~np.isnan(values)]
        if len(group) >= _FEWEST_IN_A_CATEGORY:
            groups[level] = group
    centres = {level: float(np.median(group)) for level, group in groups.items()}
    low, *_, high = sorted(centres, key=centres.__getitem__)
    half_difference = centres[high] / 2 - centres[low] / 2
    noun = "median"
    difference = difference_of_medians
    if half_difference == 0:
        centres = {level: float(group.mean()) for level, group in groups.items()}
        noun = "mean"
        difference = difference_of_means
        low, *_, high = sorted(centres, key=centres.__getitem__)
        half_difference = centres[high] / 2 - centres[low] / 2
    top, bottom = (phrases.about(centres[level], 2 * half_difference) for level in (high, low))
    text = f"{name} differs by {label}: its {noun} is {top} for {high}, and {bottom} for {low}."
    if others:
        text += (
            f" So {'does' if len(others) == 1 else 'do'} "
            f"{phrases.listed(others, _MOST_OTHERS_NAMED + 1)}."
        )
    rows = np.flatnonzero(~column.missing() & ~np.isnan(values))
    return Candidate(
        kind="contrast",
        headline=f"{name} is highest for {label} {high}, lowest for {low}",
        statement=text,
        rows=rows,
        columns=[label, name],
        effect=difference(groups[high], groups[low]),
        evidence=data.evidence(p_value, subject="The difference"),
        strength=strength,
        found_by=["a comparison of ranks"],
        drill_down=DrillDown("describe", data.names_with_role(MEASURE), {"by": label}),
    )
