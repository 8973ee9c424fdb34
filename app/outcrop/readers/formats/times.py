"""Converts the dates and durations that a file stores as counts, and writes the notes on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop import phrases
from outcrop.readers.cells.durations import format_duration, note_on_seconds
from outcrop.readers.options import Note, Options
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Floats
from outcrop.table.building import column_from_labels

Dates = NDArray[np.datetime64]

MILLISECOND = 1_000
SECOND = 1_000_000
DAY = 86_400 * SECOND
_CALENDAR_START = np.datetime64("0001-01-01", "us")
_CALENDAR_END = np.datetime64("10000-01-01", "us")
_MOST_YEARS = 20_000
"""Longer than the calendar, and short enough for microseconds in 64 bits."""


@dataclass(frozen=True)
class Ticks:
    """Converts counts of a fixed unit, given in microseconds, since an epoch."""

    epoch: str
    unit: int

    def dates(self, counts: Floats) -> Dates:
        """Return NaT for a count that is missing or beyond the calendar."""
        is_near = np.abs(counts) < _MOST_YEARS * 365 * DAY / self.unit
        counts = np.where(is_near, counts, 0)
        whole = np.floor(counts)
        fraction = (counts - whole) * self.unit
        # Seconds since 1582 are too large for float64 to hold the last digit of the microseconds.
        is_coarse = np.spacing(np.abs(counts)) * self.unit > 1
        fraction = np.where(is_coarse, fraction.round(-1), fraction.round())
        elapsed = whole.astype(np.int64) * self.unit + fraction.astype(np.int64)
        return _within_calendar(np.datetime64(self.epoch, "us") + elapsed.view("m8[us]"), is_near)


@dataclass(frozen=True)
class Months:
    """Converts counts of periods of whole months since an epoch, each to its first day."""

    epoch: str
    length: int

    def dates(self, counts: Floats) -> Dates:
        """Return NaT for a count that is missing or beyond the calendar."""
        is_near = np.abs(counts) < _MOST_YEARS * 12 / self.length
        elapsed = np.floor(np.where(is_near, counts, 0)).astype(np.int64) * self.length
        months = np.datetime64(self.epoch, "M") + elapsed.view("m8[M]")
        return _within_calendar(months.astype("datetime64[us]"), is_near)


def duration_column(name: str, seconds: Floats, options: Options) -> Column:
    """Make a column of seconds, or of labels such as 26:00:00 if the user asked for labels."""
    if options.kinds.get(name) not in ("category", "text"):
        return NumberColumn(name, seconds)
    labels = [format_duration(own) if np.isfinite(own) else None for own in seconds.tolist()]
    return column_from_labels(name, labels)


def notes_on_durations(names: Sequence[str], options: Options) -> list[Note]:
    """Return a note that these columns are in seconds, unless the user chose their kind."""
    names = [name for name in names if name not in options.kinds]
    return [note_on_seconds(names)] if names else []


def notes_on_periods(names: Sequence[str]) -> list[Note]:
    """Return a note that the periods in these columns became dates, if there are any."""
    if not names:
        return []
    return [Note(f"Each period in {phrases.named(names)} was read as the date on which it starts.")]


def notes_on_zones(names: Sequence[str]) -> list[Note]:
    """Return a note that the times in these columns became UTC, if there are any."""
    if not names:
        return []
    return [Note(f"The times in {phrases.named(names)} had a zone, and are now UTC.")]


def notes_on_impossible_dates(counts: Mapping[str, int]) -> list[Note]:
    """Return a note on dates beyond the calendar. `counts` has each column's, which may be 0."""
    names = [name for name, count in counts.items() if count]
    if not names:
        return []
    dates = phrases.counted(sum(counts.values()), "date")
    return [Note(f"{dates} in {phrases.named(names)} beyond the calendar became missing.")]


def _within_calendar(dates: Any, is_near: Any) -> Dates:
    is_valid = is_near & (dates >= _CALENDAR_START) & (dates < _CALENDAR_END)
    return np.where(is_valid, dates, np.datetime64("NaT", "us"))
