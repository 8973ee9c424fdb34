"""Some rows beside all the others, column by column."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.statistics.rules.terms import Labels, Quantity, Source, Values, is_known, source_of
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.scales import LinearScale
from outcrop.table.wording import answers_in_words, brief_answer

_QUARTILES = [0.25, 0.5, 0.75]
_SCALE_QUANTILES = [0.01, 0.99]  # so that a few extreme rows do not squeeze both bars


@dataclass(frozen=True)
class Side:
    """One side of a comparison: its figure in words, and its bar on a scale from 0 to 1."""

    figure: str
    bar: tuple[float, float]


@dataclass(frozen=True)
class ColumnComparison:
    """A quantity's medians and interquartile ranges, or the shares of some levels of a category."""

    title: str
    these: Side
    rest: Side


def compare_with_the_rest(
    table: Table,
    rows: Integers,
    names: Sequence[str],
    weights: Floats | None = None,
    left_out: Integers | None = None,
) -> list[ColumnComparison]:
    """Compare the rows with the others in each named column that has values on both sides.

    `weights` are the (n_rows,) case weights, if there are any. Rows `left_out` are not of the rest.
    """
    is_member = np.zeros(table.n_rows, dtype=bool)
    is_member[rows] = True
    is_of_the_rest = ~is_member
    if left_out is not None:
        is_of_the_rest[left_out] = False
    comparisons = []
    for name in names:
        column = table[name]
        if column.kind == "text":
            continue
        source = source_of(column)
        values = source.values_in(table)
        counts = is_known(values) if weights is None else is_known(values) & (weights > 0)
        sides = [counts & is_member, counts & is_of_the_rest]
        if not all(side.any() for side in sides):
            continue
        if isinstance(source, Labels) or source.codes:
            comparisons.append(_shares(source, values, sides, weights))
        else:
            comparisons.append(_medians(column.heading, source, values, sides, weights))
    return comparisons


def levels_in_excess(
    source: Source, inside: Values, outside: Values, weights: Sequence[Floats] | None = None
) -> tuple[Sequence[int], Floats]:
    """Find the levels, or labelled codes, that one side has most in excess of the other.

    That is one level or, of ordered ones, a run from either end. Also return its (2,) shares of
    the values `inside` and `outside`, in which missing cells count but are not a level. `weights`
    has the case weights of each side.
    """
    answers = source.answers

    def shares_of(values: Values, own: Floats) -> Floats:
        known = values[is_known(values)]
        codes = known if isinstance(source, Labels) else np.searchsorted(source.codes, known)
        return np.asarray(np.bincount(codes, own[is_known(values)], len(answers)) / own.sum())

    weights = weights or [np.ones(len(inside)), np.ones(len(outside))]
    shares = np.array([shares_of(inside, weights[0]), shares_of(outside, weights[1])])
    if not (isinstance(source, Labels) and source.is_ordered and len(answers) > 1):
        level = int(np.argmax(shares[0] - shares[1]))
        return [level], shares[:, level]
    cuts = range(1, len(answers))
    runs = [*(range(cut) for cut in cuts), *(range(cut, len(answers)) for cut in cuts)]
    run = max(runs, key=lambda run: (shares[0, run] - shares[1, run]).sum())
    return run, np.minimum(shares[:, run].sum(axis=1).round(12), 1)


def levels_in_words(source: Source, levels: Sequence[int], is_brief: bool = False) -> str:
    """Word what `levels_in_excess` has found."""
    if source.meaning.ordered_levels:
        return answers_in_words(source.answers, levels, is_brief)
    answer = source.answers[levels[0]]
    return brief_answer(answer) if is_brief else answer


def _medians(
    title: str, source: Quantity, values: Values, sides: list[Mask], weights: Floats | None
) -> ColumnComparison:
    """Compare the medians, with bars of the quartiles that are laid out on the column's scale."""
    # Half-way between a censored cell and a measured one there is no value to report.
    method: Literal["nearest", "linear"] = "nearest" if source.censorings else "linear"

    def quartiles_of(side: Mask) -> Floats:
        if weights is None:
            return np.quantile(values[side], _QUARTILES, method=method)
        return np.quantile(values[side], _QUARTILES, method="inverted_cdf", weights=weights[side])

    quartiles = np.array(list(map(quartiles_of, sides)))
    low, high = np.quantile(values[sides[0] | sides[1]], _SCALE_QUANTILES)
    ends = np.array([min(low, quartiles.min()), max(high, quartiles.max())])
    scale = source.meaning.scale
    is_on_scale = not isinstance(scale, LinearScale) and np.isfinite(scale.transform(ends)).all()
    transform = (scale if is_on_scale else LinearScale()).transform
    low, high = transform(ends)
    half_range = high / 2 - low / 2  # the whole could overflow
    places = (transform(quartiles) / 2 - low / 2) / (half_range or 1)
    medians = quartiles[:, 1]
    spread = max(np.ptp(medians / 2), half_range / 10)
    if is_on_scale:  # where the range says little of the digits that a median needs
        spread = np.abs(medians).min() or np.ptp(medians)
    # Beside a far greater median, a small one still needs digits of its own.
    sizes = np.maximum(abs(medians), quartiles[:, 2] / 2 - quartiles[:, 0] / 2)
    spreads = np.where(sizes > 0, np.minimum(spread, sizes), spread)
    if is_on_scale:
        spreads = np.maximum(spreads, abs(medians) / 10)
    these, rest = (
        Side(source.format_about(float(median), float(own)), (place[0], place[2]))
        for median, own, place in zip(medians, spreads, places.tolist(), strict=True)
    )
    return ColumnComparison(title, these, rest)


def _shares(
    source: Source, values: Values, sides: list[Mask], weights: Floats | None
) -> ColumnComparison:
    by_side = None if weights is None else [weights[side] for side in sides]
    levels, shares = levels_in_excess(source, values[sides[0]], values[sides[1]], by_side)
    these, rest = (Side(phrases.percent(share), (0, share)) for share in shares.tolist())
    link = ":" if source.meaning.ordered_levels else " ="
    return ColumnComparison(
        f"{source.title()}{link} {levels_in_words(source, levels)}", these, rest
    )
