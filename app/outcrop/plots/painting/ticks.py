"""Round values along an axis, and their labels."""

import math

import numpy as np

from outcrop import phrases
from outcrop.figures import Span
from outcrop.table.coordinates import format_degrees
from outcrop.table.formatting import as_date

Ticks = list[tuple[float, str]]
"""The place and the label of each tick."""

_DAY = 86_400e6
_YEAR = 365.25 * _DAY
# A unit, its length in microseconds, its round multiples, and the unit that labels it.
_DATE_UNITS = [
    ("us", 1, (1, 10, 100), "us"),
    ("ms", 1e3, (1, 2, 5, 10, 20, 50, 100, 200, 500), "ms"),
    ("s", 1e6, (1, 2, 5, 10, 15, 30), "s"),
    ("m", 60e6, (1, 2, 5, 10, 15, 30), "m"),
    ("h", 3600e6, (1, 2, 3, 6, 12), "m"),
    ("D", _DAY, (1, 2, 4, 7, 14), "D"),
    ("M", 30.4 * _DAY, (1, 2, 3, 6), "M"),
    ("Y", _YEAR, (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000, 50_000), "Y"),
]
_BIN_UNITS = [
    ("second", 1e6, (1, 2, 5, 10, 15, 30)),
    ("minute", 60e6, (1, 2, 5, 10, 15, 30)),
    ("hour", 3600e6, (1, 2, 3, 6, 12)),
    ("day", _DAY, (1, 2)),
    ("week", 7 * _DAY, (1, 2, 4, 8, 13, 26)),
    ("year", _YEAR, (1, 2, 5, 10, 20, 50)),
]
_MOST_NAMES_COMPARED = 500
_FEW_NAMES = 7  # the answers of a rating scale, which have room to be longer
_LONGEST_OF_FEW_NAMES = 22
_LONGEST_NAME = 16
_LARGEST_TICK = 1e290
_LATEST_DATE = 2.0**62


def number_ticks(
    span: Span, most: int, least_step: float = 0, least_longitude: float | None = None
) -> Ticks:
    """Return ticks whose step is 1, 2 or 5 times a power of ten, with at most `most` steps.

    With a `least_longitude`, the labels wrap around to lie within 360 degrees above it.
    """
    low, high = span
    # Finer than this, neighbouring ticks would be the same double.
    rough = max((high - low) / most, least_step, 1e-15 * max(abs(low), abs(high)), 1e-300)
    power = math.floor(math.log10(rough))
    round_steps = (multiple * 10.0**power for multiple in (1, 2, 5, 10))
    step = next(size for size in round_steps if size >= rough * (1 - 1e-9))
    values = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    decimals = -math.floor(math.log10(step) + 1e-9)
    largest = max(abs(low), abs(high), 1e-300)
    if 1e-4 <= largest < 1e10:
        style = f"{',' if largest >= 1e4 else ''}.{max(decimals, 0)}f"
    else:
        style = f".{max(math.floor(math.log10(largest)) + decimals, 0)}e"
    shown = values
    if least_longitude is not None:
        shown = [(value - least_longitude) % 360 + least_longitude for value in values]
    labels = [format(value, style).replace("-", "−") for value in shown]
    return list(zip(values, labels, strict=True))


def degree_ticks(span: Span, most: int, direction: int) -> Ticks:
    """Return round longitudes (direction 0) or latitudes (1), in at most `most` steps."""
    low, high = span
    rough = (high - low) / most
    if rough <= 10:
        values = [value for value, _ in number_ticks(span, most)]
    else:
        step = next((size for size in (15, 30, 60, 90) if size >= rough), 180)
        values = [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    n_decimals = max((len(f"{value:.9f}".rstrip("0").split(".")[1]) for value in values), default=0)
    return [(value, format_degrees(value, direction, n_decimals)) for value in values]


def round_date_step(least: float) -> tuple[float, str]:
    """Return the shortest round step of at least so many microseconds, and the words for it."""
    for noun, length, multiples in _BIN_UNITS:
        for multiple in multiples:
            if length * multiple >= least:
                return length * multiple, noun if multiple == 1 else f"{multiple} {noun}s"
    years = 10 ** math.ceil(math.log10(least / _YEAR))
    return years * _YEAR, f"{years:,} years"


def date_ticks(span: Span, most: int) -> Ticks:
    """Return ticks at round dates or times, for a span in microseconds since 1970.

    A label has a line for the day and one for the time.
    """
    low, high = (min(max(end, -_LATEST_DATE), _LATEST_DATE) for end in span)
    steps = [
        (length * multiple, unit, multiple, label_unit)
        for unit, length, multiples, label_unit in _DATE_UNITS
        for multiple in multiples
    ]
    long_enough = (step for step in steps if step[0] * most >= high - low)
    _, unit, multiple, label_unit = next(long_enough, steps[-1])
    first, last = (as_date(end).astype(f"datetime64[{unit}]").astype(int) for end in (low, high))
    origin = 1970 if unit == "Y" else 0
    counts = np.arange(first - (first + origin) % multiple, last + 1, multiple)
    dates = counts.astype(f"datetime64[{unit}]")
    values = dates.astype("datetime64[us]").astype(np.int64).tolist()
    labels = dates.astype(f"datetime64[{label_unit}]").astype(str).tolist()
    return [
        (value, label.replace("T", "\n"))
        for value, label in zip(values, labels, strict=True)
        if low <= value <= high
    ]


def ratio_ticks(span: Span, most: int) -> Ticks:
    """Return at most `most` round ticks for a logarithmic scale, whose span is positive.

    A span too narrow for three of them gets the ticks of a linear scale.
    """
    low, high = span
    powers = range(math.floor(math.log10(low)), min(math.ceil(math.log10(high)), 308) + 1)

    def ticks_at(multiples: tuple[int, ...]) -> list[float]:
        candidates = (multiple * 10.0**power for power in powers for multiple in multiples)
        return [value for value in candidates if low <= value <= high]

    values = ticks_at((1, 2, 5))
    if len(values) < 3:
        return number_ticks(span, most)
    for fewer in (ticks_at((1, 3)), ticks_at((1,))):
        if len(values) > most and len(fewer) >= 2:
            values = fewer
    style = ",.10g" if high < 1e10 else "g"
    return [(value, format(value, style)) for value in values[:: math.ceil(len(values) / most)]]


def log_ticks(span: Span, most: int) -> Ticks:
    """Return ticks for a span of natural logarithms. Their labels are the values."""
    low, high = (math.exp(min(max(end, -690), 690)) for end in span)
    return [(math.log(value), text) for value, text in ratio_ticks((low, high), most) if value > 0]


def arcsinh_ticks(span: Span, most: int, cofactor: float) -> Ticks:
    """Return ticks for a span of asinh(value / cofactor). Their labels are the values.

    They are at zero and at powers of ten, or else at round values if the span has too few of those.
    """
    reach = math.asinh(_LARGEST_TICK / max(cofactor, 1))
    start, stop = (min(max(end, -reach), reach) for end in span)
    if not start < stop:
        return []
    low, high = cofactor * math.sinh(start), cofactor * math.sinh(stop)
    least_gap = (span[1] - span[0]) / (most + 1)
    top = math.floor(math.log10(max(-low, high, cofactor)))
    powers = range(top, math.floor(math.log10(cofactor)) - 1, -1)
    ticks: Ticks = []
    for multiples in ((1,), (1, 3), (1, 2, 5)):
        # Whole powers of ten come first, and the greatest of them, since those lie evenly apart.
        sizes = [multiple * 10.0**power for multiple in multiples for power in powers]
        ticks = []
        for value in (0.0, *(sign * size for size in sizes for sign in (1, -1))):
            place = math.asinh(value / cofactor)
            if low <= value <= high and all(abs(place - own) >= least_gap for own, _ in ticks):
                label = format(value, ",.10g" if 1e-4 <= abs(value) < 1e10 else "g")
                ticks.append((place, label.replace("-", "−")))
        if len(ticks) >= min(most, 4):
            return sorted(ticks)
    round_ticks = number_ticks((low, high), most)
    even = [(math.asinh(value / cofactor), label) for value, label in round_ticks]
    is_crowded = (np.diff([place for place, _ in even]) < least_gap / 2).any()
    return sorted(ticks) if is_crowded or len(even) < len(ticks) else even


def level_ticks(span: Span, most: int, levels: tuple[str, ...]) -> Ticks:
    """Return at most `most` ticks that name categories, which lie at 0, 1, 2 and so on."""
    places = range(max(math.ceil(span[0]), 0), min(math.floor(span[1]) + 1, len(levels)))
    stride = math.ceil(len(places) / most) or 1
    return [(place, _elided(levels[place], levels)) for place in places[::stride]]


def _elided(name: str, others: tuple[str, ...]) -> str:
    name = " ".join(name.split())
    longest = _LONGEST_OF_FEW_NAMES if len(others) <= _FEW_NAMES else _LONGEST_NAME
    if len(name) > longest:
        for shorter in phrases.abridgements(name, others[:_MOST_NAMES_COMPARED]):
            name = shorter
            if len(name) <= longest:
                break
    return name if len(name) <= longest else f"{name[: longest - 1]}…"
