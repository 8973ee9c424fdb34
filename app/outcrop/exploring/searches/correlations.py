"""Columns that rise and fall together. A whole set of them is one candidate."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.special import stdtr

from outcrop import phrases
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.effects import rank_correlation
from outcrop.exploring.ranks import mid_ranks, pairwise_correlations
from outcrop.exploring.roles import TIME
from outcrop.results.effect import Effect
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.association import association_p_values, normal_scores, trend_p_value
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Floats, Mask
from outcrop.table.wording import brief_answer, direction_of, first_that_fits

_LEAST_MEAN_CORRELATION = 0.5  # within a set
_LEAST_STRENGTH = 0.1
_LEAST_CORRELATION_OF_CLOCKS = 0.8  # of ranks, which the year has with the date over three years
_FEWEST_ROWS = 10
_MOST_NAMED = 6
_MOST_IN_A_HEADLINE = 3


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
    in_words = _by_answers if has_answers else _by_trends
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


def _by_trends(data: CleanedData, rises: Mapping[str, bool], strength: float) -> tuple[str, str]:
    """Return a headline and a claim on numbers that rise and fall.

    `rises` says of each column whether it rises with the first. Only a pair uses `strength`.
    """

    def in_words(most: int, is_brief: bool) -> str:
        titles = {name: data.title(name, is_brief) for name in rises}
        if len(rises) > 2:
            along, against = (
                [titles[name] for name in rises if rises[name] == side] for side in (True, False)
            )
            return _trends(along, against, most)
        first, second = rises
        verb = "rises" if rises[second] else "falls"
        # Among subjects, it may only be that those with more of it stay for longer.
        word = "over" if data.roles[first] is TIME and data.sampling.subjects is None else "with"
        return f"{titles[second]} {verb} {word} {titles[first]}{_manner(strength)}"

    headline = in_words(_MOST_IN_A_HEADLINE, is_brief=True)
    if len(rises) > 2 and any(data.table[name].label for name in rises):
        headline = first_that_fits(headline, _are_related(data, list(rises)))
    return headline, in_words(_MOST_NAMED, is_brief=False)


def _by_answers(data: CleanedData, rises: Mapping[str, bool], strength: float) -> tuple[str, str]:
    """Return a headline and a claim that name the answers at the ends which go together.

    The size of a code says nothing: 1 may be "Very much". The arguments are as for `_by_trends`.
    """

    names = sorted(rises, key=lambda name: not data.sources[name].answers)
    if rises[names[0]] == (direction_of(data.sources[names[0]].answers) < 0):
        rises = {name: not rises[name] for name in names}  # so as not to start from "Not at all"

    def end_of(name: str, is_brief: bool) -> str:
        title = data.title(name, is_brief)
        if not (answers := data.sources[name].answers):
            is_time = data.roles[name] is TIME
            low, high = ("earlier", "later") if is_time else ("lower", "higher")
            return f"{high if rises[name] else low} {title}"
        answer = answers[-1 if rises[name] else 0]
        if is_brief:
            return f"{title} “{brief_answer(answer)}”"
        return f"answers nearer “{answer}” to “{title}”"

    first, *others = (end_of(name, is_brief=False) for name in names)
    claim = f"A{first[1:]} go with {phrases.listed(others, _MOST_NAMED - 1)}"
    if len(names) > 2:
        return _are_related(data, list(rises)), claim
    one, other = (end_of(name, is_brief=True) for name in names)
    headline = f"{one} goes with {other}"
    headlines = [f"{headline}{_manner(strength)}", headline, _are_related(data, names)]
    return first_that_fits(*headlines), claim


def _manner(strength: float) -> str:
    return ", closely" if strength >= 0.8 else "" if strength >= 0.4 else ", loosely"


def _are_related(data: CleanedData, names: list[str]) -> str:
    """Say that columns are related, with as many of their titles as fit in a headline."""
    titles = [data.title(name, is_brief=True) for name in names]
    if len(titles) == 2:
        return f"{titles[0]} is related to {titles[1]}"
    counts = range(_MOST_IN_A_HEADLINE, 1, -1)
    return first_that_fits(*(f"{phrases.listed(titles, most)} are related" for most in counts))


def _trends(along: list[str], against: list[str], most: int) -> str:
    """Say that some columns rise together, as any others fall. Each list names `most` at most."""
    text = f"{phrases.listed(along, most)} {'rise together' if len(along) > 1 else 'rises'}"
    if against:
        text += f" as {phrases.listed(against, most)} {'falls' if len(against) == 1 else 'fall'}"
    return text
