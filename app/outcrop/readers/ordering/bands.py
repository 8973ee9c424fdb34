"""Reads labels that are numbers or ranges, such as `18-24`, `Under 10` and `Nine or more`."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_COUNTS = "zero one two three four five six seven eight nine ten eleven twelve"
_COUNT_OF = {word: str(count) for count, word in enumerate(_COUNTS.split())} | {"none": "0"}
_NUMBER = r"(-?[0-9]+(?:[.,' ][0-9]{3})*(?:[.,][0-9]+)?k?)(?![0-9])"
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(?:[.,' ][0-9]{3})+")
_UNIT = r" ?(%|[^\W\d][^\d]*?)??"
_UNDER = r"(?:<=?|≤|under|below|(?:less|fewer|younger) than|up to|at most)"
_OVER = r"(?:>=?|≥|over|above|(?:more|greater|older) than|at least)"
_RANGE = re.compile(rf"{_NUMBER} ?%? ?(?:-|to) ?{_UNDER}? ?{_NUMBER}{_UNIT}")
_OPEN_BELOW = [
    re.compile(rf"{_UNDER} ?{_NUMBER}{_UNIT}"),
    re.compile(rf"{_NUMBER}{_UNIT} ?(?:or|and) (?:less|fewer|under|below|younger){_UNIT}"),
]
_OPEN_ABOVE = [
    re.compile(rf"{_OVER} ?{_NUMBER}{_UNIT}"),
    re.compile(rf"{_NUMBER}{_UNIT} ?(?:\+|-$|plus|(?:or|and) (?:more|over|above|older|up)){_UNIT}"),
]
_SINGLE = re.compile(rf"{_NUMBER}{_UNIT}")
_DAYS_IN = {
    "minute": 1 / 1440,
    "hour": 1 / 24,
    "day": 1,
    "week": 7,
    "month": 365 / 12,
    "year": 365,
}


class Band(NamedTuple):
    """Holds the two ends of a range, which are equal for a single number."""

    low: float
    high: float
    unit: str


def ranks_of_bands(labels: Sequence[str]) -> list[float] | None:
    """Rank labels that are all bands of one quantity, and do not overlap. Otherwise return None."""
    bands = [band for label in labels if (band := _parse(label))]
    if len(bands) < len(labels):
        return None
    units = {band.unit for band in bands} - {""}
    if len(units) > 1:
        if not units <= _DAYS_IN.keys():
            return None
        sizes = [_DAYS_IN.get(band.unit, 1) for band in bands]
        bands = [Band(b.low * n, b.high * n, "day") for b, n in zip(bands, sizes, strict=True)]
    # Bare numbers that were kept as labels are codes.
    are_words = all(label.lower() in _COUNT_OF for label in labels)
    if not (units or are_words) and all(band.low == band.high for band in bands):
        return None
    in_order = sorted(bands)
    if any(a.high > b.low or a[:2] == b[:2] for a, b in pairwise(in_order)):
        return None
    return [in_order.index(band) for band in bands]


def _parse(label: str) -> Band | None:
    text = re.sub(r"[–—−]", "-", label.lower())
    if text.startswith(("[", "(")) and text.count(",") == 1 and not re.search("[0-9]-", text):
        text = text.replace(",", " to ")  # an interval, as R and pandas write one
    text = re.sub(r"[][()$€£]|^(aged?|from) | old\b", "", " ".join(text.split())).strip()
    text = re.sub(r"^-inf to", "up to", re.sub(r"to inf$", "or more", text))
    text = re.sub(r"[a-z]+", lambda word: _COUNT_OF.get(word[0], word[0]), text)
    for patterns, is_below in [(_OPEN_BELOW, True), (_OPEN_ABOVE, False)]:
        if found := next(filter(None, (pattern.fullmatch(text) for pattern in patterns)), None):
            end = _number(found[1])
            unit = _unit(next(filter(None, found.groups()[1:]), ""))
            return Band(-math.inf, end, unit) if is_below else Band(end, math.inf, unit)
    if found := _RANGE.fullmatch(text):
        low = _number(found[1])
        high = _number(found[2])
        return Band(low, high, _unit(found[3] or "")) if low < high else None
    found = _SINGLE.fullmatch(text)
    # With no space, a letter makes a code such as 3a.
    if not found or (found[2] and found[2] != "%" and text[found.end(1)] != " "):
        return None
    return Band(_number(found[1]), _number(found[1]), _unit(found[2] or ""))


def _unit(text: str) -> str:
    return text.strip().removesuffix("s")


def _number(text: str) -> float:
    digits = text.removesuffix("k")
    whole, fraction = digits, ""
    if not _GROUPED.fullmatch(digits) and (found := re.fullmatch(r"(.*)[.,]([0-9]+)", digits)):
        whole, fraction = found.groups()
    value = float(f"{re.sub(r'[^-0-9]', '', whole)}.{fraction}")
    return value * 1000 if text.endswith("k") else value
