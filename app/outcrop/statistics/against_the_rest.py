"""Some rows beside all the others, column by column."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.table import CategoryColumn, QuantityColumn, Table
from outcrop.table.arrays import Integers, Mask
from outcrop.table.formatting import format_about

_SCALE_QUANTILES = [0.01, 0.99]  # so that a few extreme rows do not squeeze both bars


@dataclass(frozen=True)
class Side:
    """One side of a comparison: its figure in words, and its bar on a scale from 0 to 1."""

    figure: str
    bar: tuple[float, float]


@dataclass(frozen=True)
class ColumnComparison:
    """A quantity's medians and interquartile ranges, or the shares of one level of a category."""

    title: str
    these: Side
    rest: Side


def compare_with_the_rest(
    table: Table, rows: Integers, names: Sequence[str]
) -> list[ColumnComparison]:
    """Compare the rows with the others in each named column that has values on both sides."""
    is_member = np.zeros(table.n_rows, dtype=bool)
    is_member[rows] = True
    comparisons = []
    for name in names:
        column = table[name]
        is_known = ~column.missing()
        if isinstance(column, QuantityColumn):
            is_known &= np.isfinite(column.as_numbers())
        sides = [is_known & is_member, is_known & ~is_member]
        if not all(side.any() for side in sides):
            continue
        if isinstance(column, QuantityColumn):
            comparisons.append(_medians(column, sides))
        elif isinstance(column, CategoryColumn):
            comparisons.append(_shares(column, sides))
    return comparisons


def _medians(column: QuantityColumn, sides: list[Mask]) -> ColumnComparison:
    values = column.as_numbers()
    quartiles = np.array([np.quantile(values[side], [0.25, 0.5, 0.75]) for side in sides])
    low, high = np.quantile(values[sides[0] | sides[1]], _SCALE_QUANTILES)
    low = min(low, quartiles.min())
    high = max(high, quartiles.max())
    half_range = high / 2 - low / 2  # the whole could overflow
    places = (quartiles / 2 - low / 2) / (half_range or 1)
    spread = max(np.ptp(quartiles[:, 1] / 2), half_range / 10)
    these, rest = (
        Side(format_about(float(own[1]), float(spread), column.kind), (place[0], place[2]))
        for own, place in zip(quartiles, places.tolist(), strict=True)
    )
    return ColumnComparison(column.name, these, rest)


def _shares(column: CategoryColumn, sides: list[Mask]) -> ColumnComparison:
    """Compare the shares of the level that the rows have most in excess."""
    shares = [column.take(side).counts() / np.count_nonzero(side) for side in sides]
    level = int(np.argmax(shares[0] - shares[1]))
    these, rest = (Side(phrases.percent(own[level]), (0, float(own[level]))) for own in shares)
    return ColumnComparison(f"{column.name} = {column.levels[level]}", these, rest)
