"""Numbers that nearly repeat another, follow from others by a formula, or bound another."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from outcrop.exploring.construction.links import FEWEST_ROWS, ColumnSample, Link
from outcrop.exploring.ranks import mid_ranks, pairwise_correlations
from outcrop.runtime.progress import Progress
from outcrop.statistics.derived import derived_columns
from outcrop.table.arrays import Floats
from outcrop.table.identifiers import words_of

_CORRELATION_OF_COPIES = 0.97
# Names that differ only in a last, separate letter are of two readings of one thing.
_CORRELATION_OF_NAMESAKES = 0.85
_ENDS_IN_A_LETTER = re.compile(r"[-_. ][A-Za-z]$")
# More columns than this that all but agree are a family, as in a spectrum or an animal's sizes.
# What is to be found then lies in their differences.
_MOST_COPIES = 3
_MOST_TERMS = 40
_LEAST_OVERLAP = 0.9  # of a result's rows, in which each of its terms must be known
_WORTH_A_CHECK = 0.15  # of the variance left; pairwise correlations leave some even of a formula
_NEXT_TO_NOTHING = 1e-3  # of a variance
_RESULT_WORDS = {
    "total", "tot", "sum", "ratio", "mean", "average", "avg", "index", "score", "rate", "per",
    "percent", "pct", "share", "difference", "diff", "change", "product", "density",
}  # fmt: skip
_LEAST_GAIN = 0.25  # in the log determinant, for an earlier column to be taken as the result
_ALIKE_IN_SIZE = 1.5  # a factor between mean absolute values
_UNLIKE_IN_SIZE = 3
_WORTH_A_BOUND = 0.2  # a rank correlation
_LEAST_SHARE_OVER = 0.05  # of the rows, if the two columns were unrelated
_NEAR_THE_BOUND = 0.25  # in deviations of the difference; a normal keeps over 1 clear of its edge


def families(sample: ColumnSample, names: Sequence[str]) -> set[str]:
    """Name the columns that nearly repeat several others."""
    sets = _sets_of_copies(sample, names) if names else []
    return {name for members in sets if len(members) > _MOST_COPIES for name in members}


def near_copies(sample: ColumnSample, names: Sequence[str]) -> Iterator[Link]:
    """Link each near copy to the first of its set that is about as complete as any."""
    for members in _sets_of_copies(sample, names):
        for original in members:
            if all(sample.can_stand_for(original, name) for name in members):
                yield from (
                    Link("near copy", own, (original,)) for own in members if own != original
                )
                break


def formulas(sample: ColumnSample, names: Sequence[str], progress: Progress) -> list[Link]:
    """Find the columns that are a weighted sum of others, or a product of their powers."""
    values = np.array([sample.numbers(name) for name in names])
    magnitudes = np.log(np.where(values == 0, np.nan, abs(values)))
    rho, _ = _spearman(sample, names)
    seems_a_result = [_is_named_as_a_result(sample, name) for name in names]
    terms_of: dict[int, set[int]] = {}
    links = []
    for on_a_scale in (values, magnitudes):
        regression = _ForwardSelection(on_a_scale)
        for target in sorted(range(len(names)), key=lambda k: (not seems_a_result[k], -k)):
            progress.check()
            if target in terms_of or not (terms := regression.terms_of(target)):
                continue
            members = {target, *terms}
            underlying = members.union(*(terms_of.get(k, ()) for k in members)) - {*terms_of}
            # The terms of an earlier formula cannot in turn follow from its result.
            free = sorted(members.difference(terms_of, *(terms_of.get(k, ()) for k in members)))
            if target not in free:
                continue
            result, is_clear = target, True
            if not seems_a_result[target]:
                result, is_clear = _result_among(free, sorted(underlying), rho)
                if result != target and _may_compare(values[target], values[terms]):
                    result, is_clear = target, False
            terms_of[result] = members - {result}
            regression.forget(result)
            sources = tuple(names[k] for k in sorted(terms_of[result]))
            links.append(Link("formula", names[result], sources))
            if not is_clear and len(sources) == 2:
                other_way = sources[1], (sources[0], names[result])
                links.append(Link("formula", *other_way, is_set_aside=False))
    return links


def bounds(sample: ColumnSample, names: Sequence[str]) -> Iterator[Link]:
    """Find the pairs in which one reaches the other but never passes it, as a part its whole."""
    rho, counts = _spearman(sample, names)
    for a, b in np.argwhere((rho >= _WORTH_A_BOUND) & (counts >= FEWEST_ROWS)).tolist():
        lower, upper = sample.numbers(names[a]), sample.numbers(names[b])
        if a == b or (lower > upper).any():
            continue
        is_known = ~np.isnan(lower - upper)
        lower, upper = lower[is_known], upper[is_known]
        room = (upper - lower) / (abs(upper).max() or 1)
        is_reached = np.quantile(room, 0.05) < _NEAR_THE_BOUND * room.std()
        if is_reached and np.mean(lower > np.roll(upper, 1)) >= _LEAST_SHARE_OVER:
            yield Link("bound", names[a], (names[b],), is_set_aside=False)


class _ForwardSelection:
    """Stepwise regression of any of some columns, (n_columns, n_rows), on the others.

    It uses pairwise correlations, so it needs no complete rows, and takes more columns than rows.
    """

    def __init__(self, values: Floats) -> None:
        self._values = values
        is_known = ~np.isnan(values)
        sizes = np.max(abs(values), axis=1, keepdims=True, where=is_known, initial=1e-300)
        centres = np.nansum(values / sizes, axis=1) / is_known.sum(axis=1).clip(1)
        centred = values / sizes - centres[:, None]
        spreads = np.sqrt(np.nansum(centred**2, axis=1) / is_known.sum(axis=1).clip(1))
        self._r, self._counts = pairwise_correlations(centred / spreads.clip(1e-12)[:, None])
        self._is_free = np.ones(len(values), dtype=bool)

    def forget(self, column: int) -> None:
        """Use a column no more, as its own terms stand for it."""
        self._is_free[column] = False

    def terms_of(self, target: int) -> list[int]:
        """Return the columns of which the target is a linear function, if there are any."""
        n_rows = self._counts[target, target]
        is_usable = self._is_free & (self._counts[target] >= _LEAST_OVERLAP * n_rows)
        is_usable[target] = False
        if n_rows < FEWEST_ROWS or not is_usable.any():
            return []
        by_chance = 2 * math.log(2 * is_usable.sum()) / n_rows
        covariances = self._r[target].copy()
        variances = np.ones(len(covariances))
        factors = np.empty((0, len(covariances)))
        terms = list[int]()
        for _ in range(min(_MOST_TERMS, int(n_rows) // 5)):
            is_usable &= variances > _NEXT_TO_NOTHING
            gains = np.where(is_usable, covariances**2 / variances.clip(_NEXT_TO_NOTHING), 0)
            best = int(gains.argmax())
            if variances[target] < _NEXT_TO_NOTHING or gains[best] <= by_chance * variances[target]:
                break
            factor = (self._r[best] - factors[:, best] @ factors) / math.sqrt(variances[best])
            factors = np.vstack([factors, factor])
            covariances -= factor[target] * factor
            variances -= factor**2
            terms.append(best)
        if variances[target] > _WORTH_A_CHECK:
            return []
        exact = derived_columns(list(self._values[[*terms, target]]))
        return [terms[k] for k in exact.get(len(terms), ())]


def _sets_of_copies(sample: ColumnSample, names: Sequence[str]) -> list[list[str]]:
    rho, counts = _spearman(sample, names)
    stems = np.array([name[:-1] if _ENDS_IN_A_LETTER.search(name) else name for name in names])
    least = np.where(stems[:, None] == stems, _CORRELATION_OF_NAMESAKES, _CORRELATION_OF_COPIES)
    are_close = (abs(rho) >= least) & (counts >= FEWEST_ROWS)
    set_of = connected_components(are_close)[1]
    shared = np.flatnonzero(np.bincount(set_of) > 1)
    return [[names[k] for k in np.flatnonzero(set_of == number).tolist()] for number in shared]


def _result_among(free: list[int], underlying: list[int], rho: Floats) -> tuple[int, bool]:
    """Choose which of a formula's free columns was computed, and say whether that is clear.

    It is the last, unless the `underlying` columns are much less correlated without another.
    """

    def independence_without(column: int) -> float:
        rest = [k for k in underlying if k != column]
        return float(np.linalg.slogdet(rho[np.ix_(rest, rest)])[1])

    best = max(reversed(free), key=independence_without)
    gain = independence_without(best) - independence_without(free[-1])
    return (best, True) if gain > _LEAST_GAIN or best == free[-1] else (free[-1], False)


def _may_compare(result: Floats, terms: Floats) -> bool:
    """Say whether a column could well be the ratio or the difference of two like measurements.

    If those are correlated, as a waist and a hip are, it would pass for the independent term.
    """
    if len(terms) != 2:
        return False
    own, one, other = (np.nanmean(abs(values)) for values in (result, *terms))
    smaller, larger = sorted([one, other])
    is_unlike = _UNLIKE_IN_SIZE * own < smaller or own > _UNLIKE_IN_SIZE * larger
    return bool(larger < _ALIKE_IN_SIZE * smaller and is_unlike)


def _is_named_as_a_result(sample: ColumnSample, name: str) -> bool:
    return not _RESULT_WORDS.isdisjoint(words_of(f"{name} {sample.table[name].label}"))


def _spearman(sample: ColumnSample, names: Sequence[str]) -> tuple[Floats, Floats]:
    return pairwise_correlations(np.array([mid_ranks(sample.numbers(name)) for name in names]))
