"""Columns that rise and fall together. A whole set of them is one candidate."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.special import stdtr

from outcrop import phrases
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.roles import TIME
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress
from outcrop.statistics.effects import rank_correlation
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Floats
from outcrop.table.wording import brief_answer, direction_of, first_that_fits

_LEAST_MEAN_CORRELATION = 0.5  # within a set
_LEAST_STRENGTH = 0.1
_FEWEST_ROWS = 10
_MOST_NAMED = 6
_MOST_IN_A_HEADLINE = 3


def correlated_sets(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Group the ordered columns by average linkage on their Spearman correlations.

    Each correlation has a t-test, with the Bonferroni correction over all pairs.
    """
    names = list(data.ranks)
    if len(names) < 2:
        return []
    rho, counts = pairwise_correlations(np.array(list(data.ranks.values())))
    degrees_of_freedom = np.maximum(counts - 2, 1)
    t = abs(rho) * np.sqrt(degrees_of_freedom / np.maximum(1 - rho**2, 1e-12))
    p_values = bonferroni(2 * stdtr(degrees_of_freedom, -t), math.comb(len(names), 2))
    strengths = np.where((p_values < SCREENING_P_VALUE) & (counts >= _FEWEST_ROWS), abs(rho), 0)
    np.fill_diagonal(strengths, 0)

    tree = linkage(1 - np.minimum(strengths[np.triu_indices(len(names), 1)], 1), "average")
    set_of = fcluster(tree, 1 - _LEAST_MEAN_CORRELATION, "distance")
    sets = [np.flatnonzero(set_of == number).tolist() for number in np.unique(set_of)]
    found = [members for members in sets if len(members) > 1]
    # Between two sets, the closest pair speaks for all.
    for one, other in combinations(sets, 2):
        a, b = max(((a, b) for a in one for b in other), key=lambda pair: strengths[pair])
        if strengths[a, b] >= _LEAST_STRENGTH:
            found.append([a, b])
    return [
        _candidate(
            data,
            [names[k] for k in members],
            rho[np.ix_(members, members)],
            p_values[np.ix_(members, members)],
            counts[np.ix_(members, members)],
        )
        for members in found
    ]


def pairwise_correlations(columns: Floats) -> tuple[Floats, Floats]:
    """Return Pearson's correlations on pairwise complete rows, and the counts of those rows.

    `columns` is (n_columns, n_rows), of ranks from 0 to 1, which makes these Spearman's
    correlations. Both results are (n_columns, n_columns).
    """
    known = 1.0 * ~np.isnan(columns)
    values = np.nan_to_num(columns - 0.5)
    counts = known @ known.T
    sums = values @ known.T
    spreads = counts * (values**2 @ known.T) - sums**2
    products = counts * (values @ values.T) - sums * sums.T
    scale = np.sqrt(np.maximum(spreads * spreads.T, 0))
    rho = np.divide(products, scale, out=np.zeros_like(scale), where=scale > 1e-9)
    return np.clip(rho, -1, 1), counts


def _candidate(
    data: CleanedData, names: list[str], rho: Floats, p_values: Floats, counts: Floats
) -> Candidate:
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
    p_value = float((p_values + np.eye(len(names))).min(axis=1).max())
    rows = np.flatnonzero(
        ~(data.table[names[first]].missing() | data.table[names[second]].missing())
    )
    strength = float(pairs.mean()) ** (2 / len(names))
    are_numbers = all(data.table[name].kind == "number" for name in names)
    analysis = "manifold" if are_numbers else "regions"
    effect = rank_correlation(closest, int(counts[first, second]))
    if len(names) > 2:
        effect = replace(effect, wording="closest rank correlation {}")
    return Candidate(
        kind="correlation",
        headline=headline,
        statement=statement,
        rows=rows,
        columns=[names[k] for k in order],
        effect=effect,
        evidence=data.evidence(p_value),
        strength=strength,
        found_by=["correlation"],
        drill_down=DrillDown(analysis, names),
    )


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
        word = "over" if data.roles[first] is TIME else "with"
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
