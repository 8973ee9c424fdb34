"""Converts pandas's periods, which Parquet stores as ordinals with a frequency such as `Q-MAR`."""

import re

import numpy as np

from outcrop.readers.formats import times
from outcrop.table.arrays import Floats

_FREQUENCY = re.compile(r"[0-9]*([A-Za-z]+)(?:-([A-Z]{3}))?")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
# Each unit has its present name and any that it had before pandas 2.2.
_MONTHS_IN = {"Y": 12, "A": 12, "Q": 3, "M": 1}
_MICROSECONDS_IN = {
    "D": times.DAY,
    **dict.fromkeys(["h", "H"], 3600 * times.SECOND),
    **dict.fromkeys(["min", "T"], 60 * times.SECOND),
    **dict.fromkeys(["s", "S"], times.SECOND),
    **dict.fromkeys(["ms", "L"], times.MILLISECOND),
    **dict.fromkeys(["us", "U"], 1),
}


def period_starts(ordinals: Floats, frequency: str) -> times.Dates | None:
    """Return the start of each period, or None if the frequency is not known.

    The suffix of a frequency is the month that ends the year, or the day that ends the week.
    """
    found = _FREQUENCY.fullmatch(frequency)
    if not found:
        return None
    unit, last = found.groups()
    if unit in _MONTHS_IN and (last or "DEC") in _MONTHS:
        epoch = np.datetime64("1969-02") + np.timedelta64(_MONTHS.index(last or "DEC"), "M")
        return times.Months(str(epoch), _MONTHS_IN[unit]).dates(ordinals)
    if unit == "W" and (last or "SUN") in _WEEKDAYS:
        shift = (_WEEKDAYS.index(last or "SUN") + 1) % 7
        return times.Ticks("1969-12-22", times.DAY).dates(7 * ordinals + shift)
    if unit == "B":
        days_since_monday = ordinals + 3
        weekend_days = 2 * (days_since_monday // 5)
        return times.Ticks("1970-01-01", times.DAY).dates(ordinals + weekend_days)
    if unit in _MICROSECONDS_IN:
        return times.Ticks("1970-01-01", _MICROSECONDS_IN[unit]).dates(ordinals)
    return None
