"""Numbers and dates as text."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop import phrases

MICROSECONDS_IN = {"D": 86_400_000_000, "m": 60_000_000, "s": 1_000_000, "ms": 1_000, "us": 1}
_LONGEST_SINGLE = 11  # nine digits, a sign and a point


def format_number(value: float) -> str:
    """Write the shortest text that reads back as the same number; empty for NaN."""
    return "" if value != value else repr(value + 0.0).removesuffix(".0")


def format_for_reading(value: float) -> str:
    """Write a number, as 2.31 and not 2.309999942779541 if it was in single precision."""
    text = format_number(value)
    if len(text) > _LONGEST_SINGLE and value % 1 and float(np.float32(value)) == value:
        return format_number(float(str(np.float32(value))))
    return text


def format_date(value: np.datetime64, unit: str) -> str:
    """Write a date in ISO form, down to this unit; empty for NaT."""
    if np.isnat(value):
        return ""
    return str(value.astype(f"datetime64[{unit}]")).replace("T", " ")


def date_unit(dates: NDArray[Any]) -> str:
    """Return the coarsest unit, from days to microseconds, that loses nothing of these dates."""
    microseconds = dates[~np.isnat(dates)].view(np.int64)
    return next(unit for unit, size in MICROSECONDS_IN.items() if not (microseconds % size).any())


def as_date(microseconds: float) -> np.datetime64:
    """Turn microseconds since 1970 into a date, undoing `DateColumn.as_numbers`."""
    return np.datetime64(round(microseconds), "us")


def format_about(value: float, spread: float, kind: str) -> str:
    """Write a number or a date no more finely than matters beside `spread`."""
    if kind != "date":
        return phrases.about(value, spread)
    unit = next((unit for unit, size in MICROSECONDS_IN.items() if 10 * size < spread), "us")
    return format_date(as_date(value), unit)
