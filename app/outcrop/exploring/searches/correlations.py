"""Columns that rise and fall together. A whole set of them is one candidate."""

import math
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
    along, against = (
        [names[k] for k in order if (rho[first, k] > 0) == side] for side in (True, False)
    )
    pairs = strengths[np.triu_indices(len(names), 1)]
    if len(names) == 2:
        manner = ", closely" if pairs[0] >= 0.8 else "" if pairs[0] >= 0.4 else ", loosely"
        word = "over" if data.roles[names[first]] is TIME else "with"
        headline = (
            f"{names[second]} {'falls' if against else 'rises'} {word} {names[first]}{manner}"
        )
        statement = f"{headline} (rank correlation {rho[0, 1]:.2f})."
    else:
        headline = _trends(along, against, _MOST_IN_A_HEADLINE)
        statement = (
            f"{_trends(along, against, _MOST_NAMED)} "
            f"(rank correlations of {pairs.min():.2f} to {pairs.max():.2f})."
        )
    # Every column of a set must have a partner in it.
    p_value = float((p_values + np.eye(len(names))).min(axis=1).max())
    rows = np.flatnonzero(
        ~(data.table[names[first]].missing() | data.table[names[second]].missing())
    )
    strength = float(pairs.mean()) ** (2 / len(names))
    are_numbers = all(data.table[name].kind == "number" for name in names)
    analysis = "manifold" if are_numbers else "regions"
    effect = rank_correlation(float(rho[first, second]), int(counts[first, second]))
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


def _trends(along: list[str], against: list[str], most: int) -> str:
    """Say that some columns rise together, as any others fall. Each list names `most` at most."""
    text = f"{phrases.listed(along, most)} {'rise together' if len(along) > 1 else 'rises'}"
    if against:
        text += f" as {phrases.listed(against, most)} {'falls' if len(against) == 1 else 'fall'}"
    return text
