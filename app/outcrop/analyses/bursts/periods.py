"""Times and periods in words."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.table import Column, DateColumn
from outcrop.table.formatting import MICROSECONDS_IN, as_date, format_date
from outcrop.table.measurement import Measurement

_MONTHS = "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"
_DAY = MICROSECONDS_IN["D"]
_MINUTE = MICROSECONDS_IN["m"]
_LONG_PERIOD = 30 * _DAY  # in which the hour is of no interest
_SHORT_RECORD = 5 * _DAY  # in which the day alone does not tell bursts apart
_UNITS = {
    "Years": 365.25 * _DAY,
    "Days": _DAY,
    "Hours": 60 * _MINUTE,
    "Minutes": _MINUTE,
    "Seconds": MICROSECONDS_IN["s"],
}


@dataclass(frozen=True)
class TimeFormatter:
    """This words the times of one column. Dates are microseconds since 1970."""

    column: Column
    record_length: float

    @property
    def has_dates(self) -> bool:
        return self.column.kind == "date"

    def period(self, start: float, end: float, *, is_brief: bool = False) -> str:
        """Write a period with its prepositions, such as `from 23 to 24 Dec 2015`."""
        if not self.has_dates:
            low, high = (self._number(time, end - start) for time in (start, end))
            measurement = Measurement.of(self.column)
            span = measurement.with_unit(low if low == high else f"{low} to {high}")
            return f"at {self.column.title} {span}"
        has_hours = end - start < _LONG_PERIOD and (
            not is_brief or self.record_length < _SHORT_RECORD
        )
        length = end - start or self.record_length
        first_day, first_hour = self._parts(start, length, has_hours)
        last_day, last_hour = self._parts(end, length, has_hours)
        if first_day == last_day:
            day = f"on {' '.join(first_day)}"
            if first_hour == last_hour:
                return f"{day} at {first_hour}" if first_hour else day
            return f"{day} from {first_hour} to {last_hour}"
        # The start leaves out a year, or a month and a year, that the end gives.
        n_parts = 3 if first_day[2] != last_day[2] else 2
        if first_day[1:] == last_day[1:] and not first_hour:
            n_parts = 1
        words = ["from", *first_day[:n_parts], first_hour, "to", *last_day, last_hour]
        return " ".join(filter(None, words))

    def moment(self, time: float) -> str:
        """Write one time, such as `23 Dec 2015 06:18`."""
        if not self.has_dates:
            return Measurement.of(self.column).with_unit(self._number(time, 0))
        day, hour = self._parts(time, self.record_length, has_hours=True)
        return " ".join([*day, hour]).strip()

    def unit(self) -> tuple[str, float]:
        """Return the name and the length of the longest unit of which the record has several."""
        if not self.has_dates:
            return self.column.heading, 1
        long_enough = (unit for unit in _UNITS.items() if self.record_length >= 3 * unit[1])
        return next(long_enough, ("Seconds", _UNITS["Seconds"]))

    def _number(self, time: float, length: float) -> str:
        if time % 1 == 0 and abs(time) < 1e15:
            return f"{time:.0f}"  # a year has no comma
        return phrases.about(time, length or self.record_length / 100)

    def _parts(self, time: float, length: float, has_hours: bool) -> tuple[list[str], str]:
        """Return a date's day, month and year, and its time of day if that is known and wanted."""
        assert isinstance(self.column, DateColumn)
        resolution = self.column.resolution
        unit = "s" if length < 5 * _MINUTE and resolution != "m" else "m"
        date, hour = format_date(as_date(time), unit).split()
        year, month, day = date.rsplit("-", 2)
        parts = [str(int(day)), _MONTHS[int(month) - 1], year]
        return parts, hour if has_hours and resolution != "D" else ""


def as_cell(time: float, column: Column) -> float | np.datetime64:
    """Return a time as a cell of a table, like those of its column."""
    return as_date(time) if column.kind == "date" else time
