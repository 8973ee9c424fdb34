"""Rounding the bounds of a rule for reading, without changing which rows it covers."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from outcrop.statistics.rules.terms import Combined, Range, Source, Term, Values
from outcrop.table.formatting import MICROSECONDS_IN, format_for_reading

_MOST_SHIFT_FROM_THE_MIDDLE = 0.3  # as a share of the gap
_MOST_WIDENING = 0.01  # as a share of an exact range
_RELATIVE_ERROR = 1e-12  # a few digits more than one operation loses
_RELATIVE_ERROR_COMBINED = 1e-9  # each step of a formula is rounded to 12 digits
_MOST_OF_THE_RANGE = 1e-9
_LONGEST_VALUE = 12  # in characters
_GLIMPSE = 1_000


def rounded(terms: Sequence[Term], values: Mapping[Source, Values], is_exact: bool) -> list[Term]:
    """Return the terms with round bounds, which cover the same rows of `values`.

    A trimmed bound moves to about halfway to the nearest row that it shuts out, where it will serve
    new rows best. An exact one hardly moves. A value that is shut out only by a rounding error is
    taken in.
    """
    terms = list(terms)
    covers = [term.covers(values[term.source]) for term in terms]
    for index, term in enumerate(terms):
        if not isinstance(term, Range) or term.low > term.high:
            continue
        cells = values[term.source]
        if others := [*covers[:index], *covers[index + 1 :]]:
            cells = cells.compress(np.all(others, axis=0))  # far quicker than indexing by a mask
        terms[index] = _rounded_range(term, cells, values[term.source], is_exact)
        covers[index] = terms[index].covers(values[term.source])
    return terms


def _rounded_range(term: Range, cells: Values, all_cells: Values, is_exact: bool) -> Range:
    """Round the bounds of one term, given the `cells` of the rows that the other terms cover."""
    noise = _rounding_error(term, cells)
    inside = cells.compress((term.low - noise <= cells) & (cells <= term.high + noise))
    if not len(inside):
        return term
    least, greatest = float(inside.min()), float(inside.max())
    # One value that cannot be written briefly, such as 4/3, needs a range around it.
    is_unwieldy = noise > 0 and greatest - least <= noise and not _is_brief(least, greatest)
    room = room_for_rounding(least, greatest) if is_exact and not is_unwieldy else None
    is_date = term.source.kind == "date"
    below = float(cells.compress(cells < least).max(initial=-np.inf))
    above = float(cells.compress(cells > greatest).min(initial=np.inf))
    term = replace(
        term,
        low=lower_bound(least, below, room, is_date),
        high=upper_bound(greatest, above, room, is_date),
    )
    return simplest(term, all_cells) if least == greatest and not is_unwieldy else term


def _rounding_error(term: Range, cells: Values) -> float:
    """Return the distance within which two values are one, apart from the errors of arithmetic.

    Centring gives both -1.3333333333333335 and -1.333333333333333, which no bound may part.
    """
    if term.source.kind == "date" or term.source.censorings:
        return 0  # censored cells lie just beyond their limit on purpose
    glimpse = cells[:: len(cells) // _GLIMPSE + 1]
    glimpse = glimpse[~np.isnan(glimpse)]
    if not glimpse.any():
        return 0
    bounds = (abs(bound) for bound in (term.low, term.high) if math.isfinite(bound))
    size = max(min(bounds, default=0), float(np.median(abs(glimpse[glimpse != 0]) / 2)) * 2)
    # Far from zero, the last digits may be all that varies. Whole numbers are always exact.
    relative = _RELATIVE_ERROR_COMBINED if isinstance(term.source, Combined) else _RELATIVE_ERROR
    return min(relative * size, float(np.ptp(_MOST_OF_THE_RANGE * glimpse)), 0.5)


def _is_brief(least: float, greatest: float) -> bool:
    """Say whether the ends of a range are one number, which has few digits or is whole."""
    is_short = least % 1 == 0 or len(format_for_reading(least)) <= _LONGEST_VALUE
    return least == greatest and is_short


def room_for_rounding(least: float, greatest: float) -> float:
    """Return how far each bound of an exact range may move outwards."""
    return _MOST_WIDENING * greatest - _MOST_WIDENING * least  # the width itself may overflow


def upper_bound(inside: float, outside: float, room: float | None, is_date: bool) -> float:
    """Return a round number that is at least `inside`, and less than `outside`.

    With `room`, it is at most that far above `inside`. Without, it is near the middle of the gap,
    or infinite if `outside` is.
    """
    if room is not None:
        for nearest, step in _roundings(inside, is_date, math.ceil):
            # 0.1 + 0.2 is just above 0.3, which would leave it out.
            candidate = nearest if nearest >= inside else float(f"{nearest + step:.15g}")
            if inside <= candidate < outside and candidate - inside <= room:
                return candidate
        return inside
    if math.isinf(outside):
        return outside
    gap = outside - inside
    middle = inside / 2 + outside / 2
    for candidate, step in _roundings(middle, is_date, lambda x: math.ceil(x - 0.5 - 1e-9)):
        is_central = (
            abs(candidate - middle) <= _MOST_SHIFT_FROM_THE_MIDDLE * gap
            or abs(gap - step) < 0.01 * step
        )
        if inside <= candidate < outside and is_central:
            return candidate
    return inside


def lower_bound(inside: float, outside: float, room: float | None, is_date: bool) -> float:
    """Return a round number that is at most `inside`, and above `outside`. See `upper_bound`."""
    return 0.0 - upper_bound(-inside, -outside, room, is_date)  # a bare minus could give -0


def _roundings(
    value: float, is_date: bool, to_whole: Callable[[float], int]
) -> Iterator[tuple[float, float]]:
    """Yield the value rounded to ever finer steps, each with its step."""
    if is_date:
        for step in MICROSECONDS_IN.values():
            yield float(to_whole(value / step) * step), step
    elif value == 0 or 1e-280 < abs(value) < 1e280:
        top = math.floor(math.log10(abs(value) or 1)) + 1
        for power in range(top, top - 16, -1):
            yield float(f"{to_whole(round(value / 10.0**power, 9))}e{power}"), 10.0**power


def simplest(term: Range, values: Values) -> Range:
    """Turn a range that covers one value into an equality, as `x ≤ 0` into `x = 0`."""
    covered = values[(term.low <= values) & (values <= term.high)]
    is_one_value = len(covered) > 1 and covered.min() == covered.max()
    return replace(term, low=float(covered[0]), high=float(covered[0])) if is_one_value else term
