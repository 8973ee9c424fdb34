"""Tests that groups agree in their means, their ranks or their counts."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from outcrop.runtime.progress import Progress
from outcrop.statistics.association import association_p_values
from outcrop.statistics.comparison.estimates import GroupEstimates, has_normal_shares, means_of
from outcrop.statistics.comparison.groups import Cases
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.statistics.independence import chi_square
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rao_scott import CrossedRows, rao_scott
from outcrop.table.arrays import Floats, Integers, Mask

# A group this small can have a tiny variance by chance, so the pooled test must pass too.
_SMALL_GROUP = 8
# Likewise if a group is expected to have fewer cases than this that are not at the commonest value.
_FEWEST_OFF_THE_MODE = 10
_MOST_RANKED_EXACTLY = 40
_FEWEST_EXPECTED = 5
# A smaller cell often lacks heavy weights by chance, and then seems to be precisely known.
_FEWEST_EXPECTED_WITH_WEIGHTS = 25


@dataclass(frozen=True, eq=False)
class Test:
    """The outcome of one test, before any correction for the others."""

    __test__ = False  # pytest would collect it

    name: str
    p_value: float
    statistic: float | None = None
    degrees_of_freedom: float | None = None


def compare_means(values: Floats, means: GroupEstimates, cases: Cases) -> Test | None:
    """Test the means of (n_cases,) values by Welch's t or F, or by robust t tests if cases depend.

    Return None if fewer than two groups have a replicate.
    """
    if not means.can_be_compared:
        return None
    sampling = cases.sampling
    smallest = float(means.freedoms[means.replicated].min()) + 1
    if sampling.places is not None or sampling.is_a_series:
        return _rotated(values, means, cases)
    test = _welch(means) if sampling.is_independent else _each_against_the_rest(means)
    is_small = sampling.is_independent and smallest < _SMALL_GROUP
    if is_small or _is_mostly_tied(values, smallest):
        return replace(test, p_value=max(test.p_value, _pooled_p_value(values, means, cases)))
    return test


def rank_scores(low: Floats, high: Floats, weights: Floats) -> Floats:
    """Return Gehan's scores: the weight surely below each value, less that surely above it.

    A value lies between (n,) `low` and `high`, or is NaN. Without censoring they are twice the
    centred mid-ranks. Unlike ranks, they are fair to groups whose detection limits differ.
    """
    is_known = ~np.isnan(low)
    scores = np.full(len(low), np.nan)
    low, high, weights = low[is_known], high[is_known], weights[is_known]

    def weight_under(ends: Floats, limits: Floats) -> Floats:
        order = np.argsort(ends)
        return np.asarray(np.r_[0, weights[order].cumsum()][np.searchsorted(ends[order], limits)])

    scores[is_known] = weight_under(high, low) - weight_under(-low, -high)
    return scores


def compare_ranks(scores: Floats, means: GroupEstimates, cases: Cases) -> Test | None:
    """Test (n_cases,) rank scores by Mann and Whitney's or Kruskal and Wallis's test.

    Under a design, their means are compared instead (Lumley and Scott, 2013).
    """
    if not means.can_be_compared:
        return None
    if not cases.sampling.is_simple:
        test = compare_means(scores, means, cases)
        assert test
        p_value = test.p_value
        if cases.sampling.is_independent:
            p_value = max(p_value, _pooled_p_value(scores, means, cases))
        return replace(test, name="design-based rank test", p_value=p_value)
    is_tested = ~np.isnan(scores) & (means.freedoms > 0)[cases.labels]
    own = scores[is_tested]
    groups = means.replicated
    between = float(means.masses[groups] @ (means.values[groups] - own.mean()) ** 2)
    statistic = between / float(own.var(ddof=1)) if np.ptp(own) else 0.0
    p_value = float(special.chdtrc(len(groups) - 1, statistic))
    if len(groups) > 2:
        return Test("Kruskal-Wallis test", p_value, statistic, len(groups) - 1)
    if len(own) <= _MOST_RANKED_EXACTLY:
        is_first = cases.labels[is_tested] == groups[0]
        return Test("exact Mann-Whitney test", _exact_rank_sum(own.round().astype(int), is_first))
    return Test("Mann-Whitney test", p_value, statistic, 1)


def compare_counts(
    codes: Floats, shares: list[GroupEstimates], cases: Cases, seed: int, progress: Progress
) -> Test | None:
    """Test (n_cases,) levels, from 0 or NaN, given the groups' shares of each of them.

    It is Pearson's test, or an exact one where counts are small. Under a design it is Rao and
    Scott's or, where that does not hold, a test of each level with Bonferroni's correction.
    """
    if not shares[0].can_be_compared:
        return None
    if len(shares) == cases.n_groups == 2 and has_normal_shares(shares[1]):
        return replace(_welch(shares[1]), name="design-based t test")
    is_tested = ~np.isnan(codes) & (shares[0].freedoms > 0)[cases.labels]
    down = np.unique(cases.labels[is_tested], return_inverse=True)[1]
    across = np.unique(codes[is_tested], return_inverse=True)[1]
    if not across.any():
        return None
    sampling = cases.sampling.take(is_tested)
    cells = np.zeros((down.max() + 1, across.max() + 1))
    np.add.at(cells, (down, across), sampling.case_weights)
    table = ContingencyTable(cells)
    if cases.sampling.is_simple:
        return _compare_simple_counts(table, seed, progress)
    if test := _compare_weighted_counts(table, CrossedRows(down, across, sampling)):
        return test
    levels = range(len(shares)) if len(shares) > 2 else [1]
    tests = [compare_means(indicator_of(codes, level), shares[level], cases) for level in levels]
    best = min(filter(None, tests), key=lambda test: test.p_value)
    return replace(best, p_value=bonferroni(best.p_value, len(levels)))


def compare_shares_of_samples(shares: Floats, n_rows: Floats, cases: Cases) -> Test | None:
    """Test the (n_cases,) shares that a level has of each sample's `n_rows`, by Welch's test.

    A rare level can have the same few rows in each, so no variance is less than the binomial one.
    """
    means = means_of(shares, cases)
    if not means.can_be_compared:
        return None
    is_known = ~np.isnan(shares)
    overall = float(shares[is_known].mean())
    binomial = overall * (1 - overall) / n_rows[is_known]
    labels = cases.labels[is_known]
    counts = np.maximum(np.bincount(labels, minlength=cases.n_groups), 1)
    least = np.bincount(labels, binomial, cases.n_groups) / (counts * means.unit) ** 2
    floored = [own + np.diag(np.maximum(least - np.diag(own), 0)) for own in means.covariances]
    return compare_means(shares, replace(means, covariances=floored), cases)


def indicator_of(codes: Floats, levels: int | Integers) -> Floats:
    """Score each of (n,) codes 1 if it is among some levels, and 0 if not. NaN stays NaN."""
    return np.where(np.isnan(codes), np.nan, np.isin(codes, levels))


def _welch(means: GroupEstimates) -> Test:
    """Apply Welch's t test to two groups, or his (1951) F test to more."""
    groups = means.replicated
    if len(groups) == 2:
        return replace(_each_against_the_rest(means), name="Welch's t test")
    n_groups = len(groups)
    values = means.values[groups] / means.unit
    variances = np.diag(means.covariances[0])[groups]
    # A group in which nothing varies would get all the weight, so it takes the pooled variance.
    pooled = (means.spread / means.unit) ** 2 / np.minimum(means.freedoms + 1, 1e9)[groups]
    weights = 1 / np.where(variances > 1e-12 * pooled, variances, pooled)
    shares = weights / weights.sum()
    correction = float(np.sum((1 - shares) ** 2 / means.freedoms[groups])) / (n_groups**2 - 1)
    f = float(weights @ (values - shares @ values) ** 2) / (n_groups - 1)
    f /= 1 + 2 * (n_groups - 2) * correction
    freedom = 1 / (3 * correction) if correction else means.most_freedom
    return Test("Welch's F test", float(special.fdtrc(n_groups - 1, freedom, f)), f, n_groups - 1)


def _each_against_the_rest(means: GroupEstimates) -> Test:
    """Apply a t test to each group, or once to two, with Bonferroni's correction."""
    tests = []
    groups = means.replicated[1:] if len(means.replicated) == 2 else means.replicated
    for group in groups:
        contrast = means.against_the_rest(group)
        freedom = contrast.degrees_of_freedom
        if contrast.error > 1e-12 * means.unit:
            t = contrast.value / contrast.error
            tests.append(
                Test("robust t test", float(2 * special.stdtr(freedom, -abs(t))), t, freedom)
            )
        else:  # every unit gives the same difference
            differs = abs(contrast.value) > 1e-12 * means.unit
            tests.append(Test("sign test", 0.5**freedom if differs else 1))
    best = min(tests, key=lambda test: test.p_value)
    return replace(best, p_value=bonferroni(best.p_value, len(tests)))


def _rotated(values: Floats, means: GroupEstimates, cases: Cases) -> Test:
    """Test each group against the rest along a series or over a map. The F test must pass too."""
    tested = means.replicated[1:] if len(means.replicated) == 2 else means.replicated
    members = (cases.labels == tested[:, None]).astype(float)
    each = association_p_values(members, values[None] / means.unit, cases.sampling)
    p_value = bonferroni(float(each.min()), len(tested))
    return Test("test for correlated rows", max(p_value, _pooled_p_value(values, means, cases)))


def _is_mostly_tied(values: Floats, n_cases: float) -> bool:
    known = values[~np.isnan(values)]
    off_the_mode = float(np.mean(known != np.partition(known, len(known) // 2)[len(known) // 2]))
    return off_the_mode < 0.5 and n_cases * off_the_mode < _FEWEST_OFF_THE_MODE


def _pooled_p_value(values: Floats, means: GroupEstimates, cases: Cases) -> float:
    """Apply the F test with one variance for all groups, each of Kish's effective size."""
    is_tested = ~np.isnan(values) & (means.freedoms > 0)[cases.labels]
    labels = cases.labels[is_tested]
    weights = cases.sampling.case_weights[is_tested]
    groups = means.replicated
    sizes = means.masses[groups] ** 2 / np.bincount(labels, weights**2, cases.n_groups)[groups]
    scores = means.values[groups] / means.unit
    between = float(sizes @ (scores - np.average(scores, weights=sizes)) ** 2)
    n_free = max(float(sizes.sum()) - len(groups), 1)
    residuals = (values[is_tested] - means.values[labels]) / means.unit
    within = float(np.average(residuals**2, weights=weights) * sizes.sum())
    if between + within == 0:
        return 1
    return float(special.betainc(n_free / 2, (len(groups) - 1) / 2, within / (between + within)))


def _exact_rank_sum(scores: Integers, is_first: Mask) -> float:
    """Count the ways to choose the first group whose sum is as far from its mean, or farther."""
    scores = scores - scores.min()
    n_first = int(is_first.sum())
    ways = np.zeros((n_first + 1, scores.sum() + 1))
    ways[0, 0] = 1
    for score in scores.tolist():
        ways[1:, score:] += ways[:-1, : ways.shape[1] - score].copy()
    distances = abs(np.arange(ways.shape[1]) - n_first * scores.mean())
    as_far = distances >= distances[scores[is_first].sum()] - 1e-9
    return min(float(ways[n_first, as_far].sum()) / math.comb(len(scores), n_first), 1)


def _compare_weighted_counts(table: ContingencyTable, rows: CrossedRows) -> Test | None:
    """Apply Rao and Scott's test if it holds. Small cells must also exceed what chance gives."""
    test = rao_scott(table, rows)
    if test is None or test.corrected is None:
        return None
    weights = rows.sampling.case_weights
    n_effective = weights.sum() ** 2 / (weights @ weights)
    p_value = test.p_value
    if n_effective * table.expected.min() < _FEWEST_EXPECTED_WITH_WEIGHTS:
        by_chance = rows.scatter_by_chance(rows.down, rows.across, by_subject=False)
        freedom = table.degrees_of_freedom
        p_value = max(p_value, float(special.chdtrc(freedom, freedom * table.scatter / by_chance)))
    return Test("Rao-Scott test", p_value, *test.corrected)


def _compare_simple_counts(table: ContingencyTable, seed: int, progress: Progress) -> Test:
    if table.cells.shape == (2, 2) and table.total * table.expected.min() < _FEWEST_EXPECTED:
        from scipy.stats import fisher_exact  # takes half a second

        return Test("Fisher's exact test", float(fisher_exact(table.cells.round()).pvalue))
    test = chi_square(table, seed, progress)
    name = "chi-square test" if test.method == "asymptotic" else "permutation chi-square test"
    return Test(name, test.p_value, test.value, test.degrees_of_freedom)
