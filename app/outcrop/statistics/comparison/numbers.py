"""A column of numbers in each group: means or, if it is skewed or censored, medians and ranks."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.statistics.comparison.comparison import Comparison, Line, difference_of_means
from outcrop.statistics.comparison.estimates import GroupEstimates, means_of
from outcrop.statistics.comparison.groups import Cases, Groups
from outcrop.statistics.comparison.significance import compare_means, compare_ranks, rank_scores
from outcrop.statistics.distributions import BoxSummary
from outcrop.statistics.rao_scott import MANY_SUBJECTS
from outcrop.statistics.unmeasured import SUBSTITUTION_RULE
from outcrop.table import NumberColumn
from outcrop.table.arrays import Floats, Mask
from outcrop.table.measurement import Measurement
from outcrop.table.scales import LinearScale
from outcrop.table.wording import brief_title

Averages = Literal["auto", "mean", "median"]

NO_VALUE = "–"
_MOST_SKEWNESS = 1  # the usual mark of a highly skewed distribution
_MOST_INSPECTED = 500
_FINENESS = 3  # numbers are written to the second digit of a third of their spread


def compare_numbers(column: NumberColumn, groups: Groups, averages: Averages) -> Comparison:
    """Summarise and test a column of the rows in use. Its effect is always one of means."""
    cases = groups.cases
    numbers = column.as_numbers()
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    values = cases.values_of(numbers)
    is_averaged = cases.are_averaged(numbers)
    is_censored = bool(column.censored().any())
    means = means_of(values, cases)
    # A few samples' means are near to normal, and their ranks could show nothing.
    are_few_means = is_averaged and len(values) < MANY_SUBJECTS
    scale = column.meta.scale
    is_ranked = averages == "median" or (
        averages == "auto"
        and not are_few_means
        and (is_censored or not isinstance(scale, LinearScale) or _is_skewed(values, means, cases))
    )
    low, high = (values, values) if is_averaged else _bounds(column, numbers, cases)
    if is_ranked:
        scores = rank_scores(low, high, cases.sampling.case_weights)
        estimates = means_of(scores, cases)
        test = compare_ranks(scores, estimates, cases)
        middles, cells = _medians(values, low, high, cases)
    else:
        estimates = means
        test = compare_means(values, means, cases)
        middles, cells = _means(values, means, cases)
    effect = difference_of_means(means, estimates, column.unit)
    shown = "median (IQR)" if is_ranked else "mean (SD)"
    lines = [Line(shown=shown, cells=cells, difference=effect, test=test)]
    if is_censored and not is_averaged:
        is_beyond = np.where(np.isnan(values), np.nan, low != high)
        beyond = Line(label="beyond a limit", shown="n (%)", cells=format_counts(is_beyond, cases))
        lines = [replace(lines[0], label="all values"), beyond]
    return Comparison(
        columns=[column],
        groups=groups,
        is_known=~np.isnan(numbers),
        n_missing=int(np.isnan(values).sum()),
        lines=lines,
        subject=column.title,
        brief_subject=brief_title(column),
        measure="median" if is_ranked else "mean",
        averages=list(map(Measurement.of(column).with_unit, middles[1:])),
        estimates=estimates,
        effect=effect,
        cautions=[_caution_on_limits(column)] if is_censored else [],
        values=values if is_averaged else None,
    )


def _caution_on_limits(column: NumberColumn) -> str:
    values = phrases.counted(int(column.censored().sum()), "value")
    return (
        f"Beyond a detection limit: {values}. The difference of means is only a guide, since "
        f"such a value counts as {SUBSTITUTION_RULE}."
    )


def _is_skewed(values: Floats, means: GroupEstimates, cases: Cases) -> bool:
    """Judge the skewness within groups, so that a difference between them does not count.

    It must also be two standard errors from 0, or a small normal sample would often seem skewed.
    """
    residuals = values / means.unit - means.values[cases.labels] / means.unit
    residuals = residuals[~np.isnan(residuals)]
    if not residuals.any():
        return False
    residuals /= np.abs(residuals).max()
    skewness = abs(np.mean(residuals**3)) / np.mean(residuals**2) ** 1.5
    return bool(skewness > max(_MOST_SKEWNESS, 2 * math.sqrt(6 / len(residuals))))


def _bounds(column: NumberColumn, numbers: Floats, cases: Cases) -> tuple[Floats, Floats]:
    """Return the least and the greatest that each case's value can be."""
    limits = column.meta.limits
    if limits is None:
        return cases.values_of(numbers), cases.values_of(numbers)
    farthest = np.finfo(float).max
    inside = np.nextafter(limits.bounds, farthest * limits.sides)
    low = np.select([limits.sides < 0, limits.sides > 0], [-farthest, inside], numbers)
    high = np.select([limits.sides < 0, limits.sides > 0], [inside, farthest], numbers)
    return cases.values_of(low), cases.values_of(high)


def members_of(cases: Cases, is_known: Mask) -> list[Mask]:
    """Mark the cases that have a value: all of them, and then those of each group."""
    return [is_known, *(is_known & (cases.labels == group) for group in range(cases.n_groups))]


def shown_as_counts(cases: Cases) -> str:
    """Say what a cell of `format_counts` holds."""
    return "n (%)" if cases.of_rows.weights is None else "n (weighted %)"


def format_counts(indicators: Floats, cases: Cases) -> list[str]:
    """Write a count of cases with its weighted share, for all of them and for each group."""
    weights = cases.sampling.case_weights
    return [
        f"{int(indicators[own].sum()):,} ({np.average(indicators[own], weights=weights[own]):.1%})"
        if own.any()
        else NO_VALUE
        for own in members_of(cases, ~np.isnan(indicators))
    ]


def _means(values: Floats, means: GroupEstimates, cases: Cases) -> tuple[list[str], list[str]]:
    """Write the mean of all the cases and of each group, alone and with its deviation."""
    whole = means_of(values, cases.pooled)
    spread = float(means.deviations.max() or whole.deviations[0] or means.unit) / _FINENESS
    middles = []
    cells = []
    for own, group in [(whole, 0), *((means, group) for group in range(cases.n_groups))]:
        middle = phrases.about(own.values[group], spread) if own.masses[group] else NO_VALUE
        deviation = phrases.about(own.deviations[group], spread)
        middles.append(middle)
        cells.append(f"{middle} ({deviation})" if own.freedoms[group] else middle)
    return middles, cells


def _medians(
    values: Floats, low: Floats, high: Floats, cases: Cases
) -> tuple[list[str], list[str]]:
    """Write the median of all the cases and of each group, alone and with its quartiles."""
    weights = cases.sampling.weights
    quartiles = [
        _quartiles(low[own], high[own], None if weights is None else weights[own])
        for own in members_of(cases, ~np.isnan(values))
    ]
    numbers = np.array([value for own in quartiles for _, value in own])
    lower, _, upper = (value for _, value in quartiles[0])
    half_range = upper / 2 - lower / 2 or float(np.abs(numbers).max()) / 2 or 1
    smallest = float(np.abs(numbers[numbers != 0]).min(initial=np.inf))
    spread = min(2 * (half_range / _FINENESS), smallest)
    known = values[low == high][:_MOST_INSPECTED]
    # A median of whole numbers keeps its half, but decimals get no more digits than they have.
    written = known if (known % 1).any() else numbers
    while spread < 10 and _are_as_well_written(written, spread):
        spread *= 10
    texts = [[sign + phrases.about(value, spread) for sign, value in own] for own in quartiles]
    cells = [f"{own[1]} ({own[0]}, {own[2]})" if own else NO_VALUE for own in texts]
    return [own[1] if own else NO_VALUE for own in texts], cells


def _quartiles(low: Floats, high: Floats, weights: Floats | None) -> list[tuple[str, float]]:
    """Return the quartiles, each after `<` or `>` if censoring leaves it known only by a bound."""
    if not len(low):
        return []

    def quartiles_of(ends: Floats) -> tuple[float, float, float]:
        order = np.argsort(ends)
        return BoxSummary.of(ends[order], None if weights is None else weights[order]).quartiles

    highs = quartiles_of(high)
    lows = highs if np.array_equal(low, high) else quartiles_of(low)
    farthest = np.finfo(float).max / 8  # a quartile may lie part of the way to an open end

    def signed(least: float, most: float) -> tuple[str, float]:
        if least == most:
            return "", most
        return ("<", most) if most < farthest else (">", least)

    return [signed(least, most) for least, most in zip(lows, highs, strict=True)]


def _are_as_well_written(numbers: Floats, spread: float) -> bool:
    """Say whether the last decimal is 0 in all, as it is beyond the data's own precision."""
    texts = [phrases.about(value, spread) for value in numbers]
    return all("." in text and "e" not in text and text.endswith("0") for text in texts)
