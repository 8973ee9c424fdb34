"""Telling identifiers that float64 would round from large measurements."""

import sys
from collections.abc import Collection

from outcrop import phrases

EXACT_LIMIT = 2**53
"""float64 holds every whole number up to this."""


def need_labels(integers: Collection[int], *, has_fractions: bool = False) -> bool:
    """Say whether a column with these whole numbers would lose digits as float64.

    Round numbers such as 602 * 10**21 lose nothing, as float64 gives back 15 significant digits.
    A column with fractions is of measurements, unless rounding would merge two of its values.
    """
    distinct = {number for number in integers if abs(number) >= EXACT_LIMIT}
    if any(abs(number) > sys.float_info.max for number in distinct):
        return True
    if has_fractions:
        return len(set(map(float, distinct))) < len(distinct)
    are_exact = all(float(number) == number for number in distinct)
    are_round = all(len(str(abs(number)).rstrip("0")) <= sys.float_info.dig for number in distinct)
    return not (are_exact or are_round)


def notice(name: str) -> str:
    """Say that a column's long whole numbers were kept as labels."""
    return (
        f"{phrases.quoted(name)} has whole numbers too long to calculate with exactly, so they "
        "were kept as labels."
    )
