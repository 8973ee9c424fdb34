"""Columns that rise and fall together. A whole set of them is one candidate."""

import math
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.special import stdtr

from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.effects import rank_correlation
from outcrop.exploring.ranks import mid_ranks, pairwise_correlations
from outcrop.exploring.roles import TIME
from outcrop.exploring.searches.correlation_wording import by_answers, by_trends
from outcrop.results.effect import Effect
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.association import association_p_values, normal_scores, trend_p_value
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Floats, Mask

_LEAST_MEAN_CORRELATION = 0.5  # within a set
_LEAST_STRENGTH = 0.1
_LEAST_CORRELATION_OF_CLOCKS = 0.8  # of ranks, which the year has with the date over three years
_FEWEST_ROWS = 10


@dataclass(frozen=True)
class _Pairs:
    """The correlations of all the ordered columns. Each array is (n_columns, n_columns)."""

    names: list[str]
    rho: Floats
    counts: Floats
    local_rho: Floats
    """That of the differences between neighbouring rows, or 0 if the rows are independent."""
    p_values: Floats
    """They are corrected for the number of pairs, and are 1 for a pair that is not tested."""


def correlated_sets(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Group the ordered columns by average linkage on their Spearman correlations."""
    names = list(data.ranks)
    if len(names) < 2:
        return []
    is_circular = np.array([[data.are_circular(one, other) for one in names] for other in names])
    # The correlation of longitude and latitude is only the shape of the area.
    is_coordinate = np.isin(names, data.coordinates or ())
    is_circular |= np.outer(is_coordinate, is_coordinate)
    pairs = _tested_pairs(data, is_circular)
    strengths = np.where(pairs.p_values < SCREENING_P_VALUE, abs(pairs.rho), 0)
    # A circular pair is so far apart that no average of distances brings it into one set.
    distances = np.where(is_circular, len(names) ** 2, 1 - strengths)
    tree = linkage(distances[np.triu_indices(len(names), 1)], "average")
    set_of = fcluster(tree, 1 - _LEAST_MEAN_CORRELATION, "distance")
    sets = [np.flatnonzero(set_of == number).tolist() for number in np.unique(set_of)]
    found = [members for members in sets if len(members) > 1]
    # Dependent rows can give a close correlation by chance. It is shown, so as to say that.
    seeming = np.where(is_circular | (pairs.counts < _FEWEST_ROWS), 0, abs(pairs.rho))
    # Between two sets, the closest pair speaks for all.
    for one, other in combinations(sets, 2):
        a, b = max(product(one, other), key=lambda pair: strengths[pair])
        if strengths[a, b] and max(strengths[a, b], abs(pairs.local_rho[a, b])) >= _LEAST_STRENGTH:
            found.append([a, b])
        elif not data.sampling.is_independent:
            a, b = max(product(one, other), key=lambda pair: seeming[pair])
            if seeming[a, b] >= _LEAST_MEAN_CORRELATION:
                found.append([a, b])
    return [_candidate(data, pairs, members) for members in found]


def _tested_pairs(data: CleanedData, is_circular: Mask) -> _Pairs:
    """Test every pair by Student's t and under the design, with Bonferroni's correction.

    Slow drifts and differences between subjects blur an overall correlation. So for dependent rows
    the t test may be passed by the differences between neighbours instead.
    """
    sampling = data.sampling_of_sample
    ranks = np.array(list(data.ranks.values()))
    rho, counts = pairwise_correlations(ranks, sampling.weights)
    p_values = _t_test(rho, counts)
    local_rho = np.zeros_like(rho)
    if not sampling.is_independent:
        differences, of_differences = _local_differences(ranks, sampling)
        local_rho, n_differences = pairwise_correlations(differences, of_differences.weights)
        local_rho[local_rho * rho <= 0] = 0
        p_values = np.minimum(p_values, _t_test(local_rho, n_differences))
    if not sampling.is_simple:
        p_values = np.maximum(p_values, _p_values_under_design(data, ranks))
    p_values = bonferroni(p_values, math.comb(len(ranks), 2))
    p_values[is_circular | (counts < _FEWEST_ROWS)] = 1
    return _Pairs(list(data.ranks), rho, counts, local_rho, p_values)


def _t_test(rho: Floats, counts: Floats) -> Floats:
    degrees_of_freedom = np.maximum(counts - 2, 1)
    t = abs(rho) * np.sqrt(degrees_of_freedom / np.maximum(1 - rho**2, 1e-12))
    return np.asarray(2 * stdtr(degrees_of_freedom, -t))


def _p_values_under_design(data: CleanedData, ranks: Floats) -> Floats:
    """Apply the rotated test to each pair, or the test for a trend to a series and its own time."""
    sampling = data.sampling_of_sample
    names = list(data.ranks)
    scores = np.array([normal_scores(own) for own in ranks])
    p_values = association_p_values(scores, scores, sampling)
    p_values = np.maximum(p_values, p_values.T)
    if sampling.times is None or not sampling.is_a_series:
        return p_values
    # Another date may keep the series' time too, and may have been kept in its place.
    with_time = pairwise_correlations(np.vstack([mid_ranks(sampling.times), ranks]))[0][0, 1:]
    clocks = [
        k
        for k, name in enumerate(names)
        if name == sampling.design.time
        or (data.roles[name] is TIME and abs(with_time[k]) >= _LEAST_CORRELATION_OF_CLOCKS)
    ]
    if clocks:
        series = replace(sampling, subjects=None)
        trends = np.array([trend_p_value(own, series) for own in ranks])
        p_values[clocks] = trends
        p_values[:, clocks] = trends[:, None]
    return p_values


def _local_differences(ranks: Floats, sampling: Sampling) -> tuple[Floats, Sampling]:
    """Return the ranks of the differences between neighbouring rows, and their sampling.

    Neighbours are of one subject and next in time, or else close on the map.
    """
    is_a_map = sampling.subjects is None and sampling.times is None
    order = sampling.place_order if is_a_map else sampling.time_order
    earlier = order[:-1]
    later = order[1:]
    if sampling.subjects is not None:
        is_within = sampling.subjects[earlier] == sampling.subjects[later]
        earlier = earlier[is_within]
        later = later[is_within]
    of_differences = sampling.take(later)
    scores = np.array([normal_scores(own) for own in ranks])
    differences = scores[:, later] - scores[:, earlier]
    return np.array([mid_ranks(own, of_differences.weights) for own in differences]), of_differences


def _local_correlation(data: CleanedData, rho: float, pair: Floats) -> tuple[Effect, str]:
    """Return the correlation of differences between neighbours, and a sentence that explains it."""
    sampling = data.sampling_of_sample
    effect = rank_correlation(rho, *_local_differences(pair, sampling))
    where = "between neighbouring places"
    if sampling.subjects is not None:
        where = f"between rows of one {sampling.subject_noun}"
    elif sampling.times is not None:
        where = "from one row to the next"
    return (
        replace(effect, name="rank correlation of changes", wording="changes correlate at {}"),
        f"It is clearer in their changes {where} (rank correlation {rho:.2f}).",
    )


def _candidate(data: CleanedData, all_pairs: _Pairs, members: list[int]) -> Candidate:
    names = [all_pairs.names[k] for k in members]
    among_members = np.ix_(members, members)
    rho = all_pairs.rho[among_members]
    strengths = abs(rho) - np.eye(len(names))
    first, second = np.unravel_index(np.argmax(strengths), strengths.shape)
    if data.roles[names[second]] is TIME:
        first, second = second, first
    order = list(dict.fromkeys([int(first), int(second), *np.argsort(-strengths[first]).tolist()]))
    rises = {names[k]: bool(rho[first, k] > 0) for k in order}
    pairs = strengths[np.triu_indices(len(names), 1)]
    closest = float(rho[first, second])
    has_answers = any(data.sources[name].answers for name in names)
    if has_answers:
        closest = abs(closest)  # the words give the direction; a sign would depend on the codes
    size = f"rank correlations of {pairs.min():.2f} to {pairs.max():.2f}"
    if len(names) == 2:
        size = f"rank correlation {closest:.2f}"
    in_words = by_answers if has_answers else by_trends
    headline, claim = in_words(data, rises, float(pairs[0]))
    statement = f"{claim} ({size})."
    # Every column of a set must have a partner in it.
    p_value = float(all_pairs.p_values[among_members].min(axis=1).max())
    rows = np.flatnonzero(
        ~(data.table[names[first]].missing() | data.table[names[second]].missing())
    )
    strength = float(pairs.mean()) ** (2 / len(names))
    are_numbers = all(data.table[name].kind == "number" for name in names)
    analysis = "manifold" if are_numbers else "regions"
    ranks = np.array([data.ranks[names[first]], data.ranks[names[second]]])
    effect = rank_correlation(closest, ranks, data.sampling_of_sample)
    local_rho = abs(float(all_pairs.local_rho[members[first], members[second]]))
    if len(names) > 2:
        effect = replace(effect, wording="closest rank correlation {}")
    elif local_rho >= _LEAST_STRENGTH and effect.interval[0] < 0 < effect.interval[1]:
        effect, sentence = _local_correlation(data, math.copysign(local_rho, closest), ranks)
        statement += f" {sentence}"
        strength = max(strength, local_rho)
    return Candidate(
        kind="correlation",
        headline=headline,
        statement=statement,
        rows=rows,
        columns=[names[k] for k in order],
        effect=effect,
        evidence=data.evidence(p_value, otherwise=_could_be_chance(data.sampling)),
        strength=strength,
        found_by=["correlation"],
        drill_down=DrillDown(analysis, names),
    )


def _could_be_chance(sampling: Sampling) -> str:
    """Say why a close correlation may still be chance. For independent rows, it needs no words."""
    if sampling.is_independent:
        return ""
    alike = "neighbouring rows"
    if sampling.subjects is not None:
        alike = f"rows of one {sampling.subject_noun}"
    return f"It could be chance, since {alike} are alike"
