"""Measurements that differ from one category to another."""

import numpy as np
from scipy.special import chdtrc

from outcrop import phrases
from outcrop.exploring.leads import WORTH_A_LOOK, Lead
from outcrop.exploring.roles import LABEL, MEASURE
from outcrop.exploring.study import Study
from outcrop.runtime.progress import Progress
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Codes, Floats

_FAINTEST = 0.12
_FEWEST_IN_A_CATEGORY = 5
_MOST_OTHERS_NAMED = 3


def contrasts(study: Study, progress: Progress) -> list[Lead]:
    """A lead for each column of labels, by Kruskal and Wallis's test."""
    labels, measures, leads = study.named(LABEL), study.named(MEASURE), []
    for label in labels:
        progress.check()
        codes = study.labels[label].values[study.sample]
        n_tests = len(labels) * len(measures)
        tests = {}
        for name in measures:
            size, p_value = _kruskal_wallis(study.ranks[name], codes)
            tests[name] = size, bonferroni(p_value, n_tests)
        differing = [n for n, (size, p) in tests.items() if size >= _FAINTEST and p < WORTH_A_LOOK]
        if differing := sorted(differing, key=lambda name: -tests[name][0]):
            size, p_value = tests[differing[0]]
            others = [n for n in differing[1:] if tests[n][0] > size / 2 and tests[n][1] < 0.005]
            leads.append(_lead(study, label, differing[0], others, size, p_value))
    return leads


def _kruskal_wallis(ranks: Floats, codes: Codes) -> tuple[float, float]:
    """The correlation ratio of the ranks, less what chance gives it, and the p-value."""
    is_used = ~np.isnan(ranks) & (codes >= 0)
    is_used &= (
        np.bincount(codes[is_used] + 1, minlength=codes.max() + 2)[codes + 1]
        >= _FEWEST_IN_A_CATEGORY
    )
    ranks, codes = ranks[is_used], codes[is_used]
    counts = np.bincount(codes)
    if (freedom := np.count_nonzero(counts) - 1) < 1 or ranks.min() == ranks.max():
        return 0, 1
    sums = np.bincount(codes, ranks - ranks.mean())
    statistic = float((sums**2 / np.maximum(counts, 1)).sum() / ranks.var(ddof=1))
    return float(np.sqrt(max(statistic - freedom, 0) / (len(ranks) - 1))), float(
        chdtrc(freedom, statistic)
    )


def _lead(
    study: Study, label: str, name: str, others: list[str], size: float, p_value: float
) -> Lead:
    column, values = study.labels[label], study.numbers(name)
    groups = {
        level: own
        for code, level in enumerate(column.levels)
        if len(own := values[(column.values == code) & ~np.isnan(values)]) >= _FEWEST_IN_A_CATEGORY
    }
    medians = {level: float(np.median(own)) for level, own in groups.items()}
    low, *_, high = sorted(medians, key=medians.__getitem__)
    gap, noun = medians[high] / 2 - medians[low] / 2, "median"
    if gap == 0:
        medians, noun = {level: float(own.mean()) for level, own in groups.items()}, "average"
        low, *_, high = sorted(medians, key=medians.__getitem__)
        gap = medians[high] / 2 - medians[low] / 2
    top, bottom = (phrases.about(medians[level], 2 * gap) for level in (high, low))
    text = f"{name} differs by {label}: its {noun} is {top} for {high}, and {bottom} for {low}."
    if others:
        text += (
            f" So {'does' if len(others) == 1 else 'do'} "
            f"{phrases.listed(others, _MOST_OTHERS_NAMED + 1)}."
        )
    rows = np.flatnonzero(~column.missing() & ~np.isnan(values))
    return Lead(
        "contrast",
        text,
        rows,
        [label, name],
        size,
        p_value,
        ["a comparison of ranks"],
        "describe",
        study.named(MEASURE),
        {"by": label},
    )
