"""Reads lengths of time, such as `26:30:00`, as seconds."""

import re
from collections.abc import Sequence

import polars as pl

from outcrop import phrases
from outcrop.readers.cells.stored import CellType, StoredColumn
from outcrop.readers.options import Note, note_offering_text

_SECONDS_IN = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}
_CLOCK = (
    r"^(?P<sign>-)?(?:(?P<days>[0-9]+) days?,? )?"
    r"(?P<hours>[0-9]+):(?P<minutes>[0-5][0-9]):(?P<seconds>[0-5][0-9](?:\.[0-9]+)?)$"
)
_ISO_8601 = (
    r"^(?P<sign>-)?P(?:(?P<days>[0-9]+)D)?T(?:(?P<hours>[0-9]+)H)?"
    r"(?:(?P<minutes>[0-9]+)M)?(?:(?P<seconds>[0-9]+(?:\.[0-9]+)?)S)?$"
)
_DURATION = re.compile(f"(?=.*[0-9])(?:{re.sub('P<[a-z]+>', ':', f'{_CLOCK}|{_ISO_8601}')})")
_TIME_OF_DAY = r"^(?:(?:[01]?[0-9]|2[0-3]):|24:00:00)"
# A time of over 24 hours, in a format without [h], loads as a date just after the epoch.
_EPOCHS = {"1900": pl.datetime(1899, 12, 31), "1904": pl.datetime(1904, 1, 1)}


def is_duration(cell: str) -> bool:
    """Say whether a cell could be a duration. A time of day could."""
    return _DURATION.match(cell) is not None


def format_duration(seconds: float) -> str:
    """Format seconds as a spreadsheet does, with hours that go beyond 24."""
    minutes, rest = divmod(round(abs(seconds), 9), 60)
    hours, minutes = divmod(int(minutes), 60)
    sign = "-" if seconds < 0 else ""
    return f"{sign}{hours:02}:{minutes:02}:{rest:012.9f}".rstrip("0").rstrip(".")


def parse_durations(cells: pl.Series, stored: StoredColumn | None) -> pl.Series:
    """Give seconds, and null wherever a cell is not a duration."""
    seconds = _seconds(cells, _CLOCK).fill_null(_seconds(cells, _ISO_8601))
    if stored and stored.count(CellType.DATE):
        seconds = seconds.fill_null(_seconds_since_epoch(cells))
    return seconds


def are_durations(cells: pl.Series, stored: StoredColumn | None) -> bool:
    """Say whether anything shows that these cells are not times of day."""
    if stored and stored.count(CellType.DURATION):
        return True
    if stored and stored.count(CellType.TIME):
        is_under_an_hour = cells.filter(stored.are(CellType.TIME)).str.starts_with("00:")
        if is_under_an_hour.all():
            return True
    others = cells.filter(~cells.str.contains(_TIME_OF_DAY))
    return parse_durations(others, stored).count() > 0


def note_on_seconds(names: Sequence[str]) -> Note:
    """Return the note that the durations in these columns became numbers."""
    return note_offering_text(f"The durations in {phrases.named(names)} are in seconds.", names)


def _seconds(cells: pl.Series, pattern: str) -> pl.Series:
    parts = cells.str.extract_groups(pattern).struct.unnest()
    terms = [pl.col(unit).cast(pl.Float64) * length for unit, length in _SECONDS_IN.items()]
    sign = pl.when(pl.col("sign").is_null()).then(1).otherwise(-1)
    has_a_term = pl.any_horizontal(pl.col(*_SECONDS_IN).is_not_null())
    return parts.select(pl.when(has_a_term).then(sign * pl.sum_horizontal(terms))).to_series()


def _seconds_since_epoch(cells: pl.Series) -> pl.Series:
    cell = pl.col("cell")
    whole = cell.str.replace(r"^([0-9-]{10})$", "${1}T00:00:00")
    moment = whole.str.to_datetime("%Y-%m-%dT%H:%M:%S%.f", time_unit="us", strict=False)
    elapsed = pl.coalesce(
        pl.when(cell.str.contains(f"^{year}-0[12]-")).then(moment - epoch)
        for year, epoch in _EPOCHS.items()
    )
    return cells.to_frame("cell").select(elapsed.dt.total_microseconds() / 1e6).to_series()
