"""Columns that rise and fall together. A whole set of them is one lead."""

import math
from itertools import combinations

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.special import stdtr

from outcrop import phrases
from outcrop.exploring.leads import WORTH_A_LOOK, Lead
from outcrop.exploring.roles import TIME
from outcrop.exploring.study import Study
from outcrop.runtime.progress import Progress
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Floats

_TIGHT = 0.5  # the average within a set
_FAINTEST = 0.1
_FEWEST_ROWS = 10


def correlated_sets(study: Study, progress: Progress) -> list[Lead]:
    names = list(study.ranks)
    if len(names) < 2:
        return []
    rho, counts = correlations(np.array(list(study.ranks.values())))
    freedom = np.maximum(counts - 2, 1)
    t = abs(rho) * np.sqrt(freedom / np.maximum(1 - rho**2, 1e-12))
    p_values = bonferroni(2 * stdtr(freedom, -t), math.comb(len(names), 2))
    sizes = np.where((p_values < WORTH_A_LOOK) & (counts >= _FEWEST_ROWS), abs(rho), 0)
    np.fill_diagonal(sizes, 0)

    tree = linkage(1 - np.minimum(sizes[np.triu_indices(len(names), 1)], 1), "average")
    set_of = fcluster(tree, 1 - _TIGHT, "distance")
    sets = [np.flatnonzero(set_of == number).tolist() for number in np.unique(set_of)]
    found = [own for own in sets if len(own) > 1]
    # Between two sets, the closest pair speaks for all.
    for one, other in combinations(sets, 2):
        a, b = max(((a, b) for a in one for b in other), key=lambda pair: sizes[pair])
        found += [[a, b]] * bool(sizes[a, b] >= _FAINTEST)
    return [
        _lead(study, [names[k] for k in own], rho[np.ix_(own, own)], p_values[np.ix_(own, own)])
        for own in found
    ]


def correlations(columns: Floats) -> tuple[Floats, Floats]:
    """Each pair on the rows that have both, and how many those are."""
    known, values = 1.0 * ~np.isnan(columns), np.nan_to_num(columns - 0.5)
    counts, sums = known @ known.T, values @ known.T
    spreads = counts * (values**2 @ known.T) - sums**2
    products = counts * (values @ values.T) - sums * sums.T
    scale = np.sqrt(np.maximum(spreads * spreads.T, 0))
    return np.clip(
        np.divide(products, scale, out=np.zeros_like(scale), where=scale > 1e-9), -1, 1
    ), counts


def _lead(study: Study, names: list[str], rho: Floats, p_values: Floats) -> Lead:
    sizes = abs(rho) - np.eye(len(names))
    first, second = np.unravel_index(np.argmax(sizes), sizes.shape)
    if study.roles[names[second]] is TIME:
        first, second = second, first
    order = list(dict.fromkeys([int(first), int(second), *np.argsort(-sizes[first]).tolist()]))
    along, against = (
        [names[k] for k in order if (rho[first, k] > 0) == side] for side in (True, False)
    )
    pairs = sizes[np.triu_indices(len(names), 1)]
    if len(names) == 2:
        manner = "closely" if pairs[0] >= 0.8 else "" if pairs[0] >= 0.4 else "loosely"
        word = "over" if study.roles[names[first]] is TIME else "with"
        text = f"{names[second]} {'falls' if against else 'rises'} {word} {names[first]}"
        text += f"{f', {manner}' if manner else ''} (rank correlation {rho[0, 1]:.2f})"
    else:
        text = f"{phrases.listed(along, 6)} {'rise together' if len(along) > 1 else 'rises'}"
        text += f" as {phrases.listed(against, 6)} fall{'s' * (len(against) == 1)}" * bool(against)
        text += f" (rank correlations of {pairs.min():.2f} to {pairs.max():.2f})"
    # Every column of a set must have a partner in it.
    p_value = float((p_values + np.eye(len(names))).min(axis=1).max())
    rows = np.flatnonzero(
        ~(study.table[names[first]].missing() | study.table[names[second]].missing())
    )
    strength = float(pairs.mean()) ** (2 / len(names))
    are_numbers = all(study.table[name].kind == "number" for name in names)
    analysis = "manifold" if are_numbers else "regions"
    columns = [names[k] for k in order]
    return Lead(
        "correlation",
        f"{text}.",
        rows,
        columns,
        strength,
        p_value,
        ["correlation"],
        analysis,
        names,
    )
