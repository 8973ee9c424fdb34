"""Recognises and parses dates as people write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from outcrop import phrases
from outcrop.readers.cells import digits, zones
from outcrop.readers.options import DateOrder, Note

_N = "[0-9]{1,2}"
_NN = "[0-9]{2}"
_YEAR = "[12][0-9]{3}"
_MONTHS = "January February March April May June July August September October November December"
_LONG_MONTH = f"(?i:{'|'.join(_MONTHS.split())})"
_SHORT_MONTH = f"(?i:{'|'.join(month[:3] for month in _MONTHS.split())})"
_MOST_FORMATS = 12

# Each part maps a regular expression to its format. {0} and {1} are day and month, in some order.
_ISO_DAY = {f"[0-9]{{4}}-{_N}-{_N}": "%Y-%m-%d"}
_DAYS = _ISO_DAY | {
    **{f"{_YEAR}[{mark}]{_N}[{mark}]{_N}": f"%Y{mark}%m{mark}%d" for mark in "/."},
    **{f"{_N}[{mark}]{_N}[{mark}]{_YEAR}": f"{{0}}{mark}{{1}}{mark}%Y" for mark in "/.-"},
    f"{_N}/{_N}/{_NN}": "{0}/{1}/%y",
    **{f"{_NN}[{mark}]{_NN}[{mark}]{_NN}": f"{{0}}{mark}{{1}}{mark}%y" for mark in ".-"},
    **{
        f"{_N}{mark}{month}{mark}{year}": f"%d{mark}{month_format}{mark}{year_format}"
        for mark in ("-", " ", "/", "")
        for month, month_format in [(_SHORT_MONTH, "%b"), (_LONG_MONTH, "%B")]
        for year, year_format in [(_YEAR, "%Y"), (_NN, "%y")]
    },
    **{
        f"{month} {_N}{comma} {_YEAR}": f"{month_format} %d{comma} %Y"
        for month, month_format in [(_SHORT_MONTH, "%b"), (_LONG_MONTH, "%B")]
        for comma in (",", "")
    },
}
_RECENT_YEAR = "(?:1[89]|2[01])[0-9]{2}"
_MONTH = "(?:0?[1-9]|1[0-2])"
_WHOLE_MONTHS = {
    **{f"{_RECENT_YEAR}{mark}{_NN}": f"%Y{mark}%m" for mark in "-/M"},
    **{f"{_MONTH}{mark}{_RECENT_YEAR}": f"%m{mark}%Y" for mark in "-/"},
    **{
        f"{month}{mark}{year}": f"{month_format}{mark}{year_format}"
        for mark in ("-", " ", "/", "")
        for month, month_format in [(_SHORT_MONTH, "%b"), (_LONG_MONTH, "%B")]
        for year, year_format in [(_YEAR, "%Y"), (_NN, "%y")]
        if mark or year == _YEAR
    },
    **{f"{_YEAR}{mark}{_SHORT_MONTH}": f"%Y{mark}%b" for mark in "- "},
    **{f"{_YEAR}{mark}{_LONG_MONTH}": f"%Y{mark}%B" for mark in "- "},
}
_CLOCKS = {
    f"{_N}:{_NN}": "%H:%M",
    f"{_N}:{_NN}:{_NN}": "%H:%M:%S",
    rf"{_N}:{_NN}:{_NN}\.[0-9]{{1,9}}": "%H:%M:%S%.f",
}
_ZONES = {"": "", "Z": "Z", " UTC": " UTC", " GMT": " GMT"} | {
    f"{gap}[-+]{_NN}(?::?{_NN})?": f"{gap}%#z" for gap in ("", " ")
}
_HALVES_OF_DAY = {f"{gap}(?i:[AP]M)": f"{gap}%p" for gap in (" ", "", "\u202f")}
_TIMES = {"": ""} | {
    joint + clock + ending: joint + clock_format.replace("%H", hour) + ending_format
    for joint in (" ", "T", ", ", ":")
    for clock, clock_format in _CLOCKS.items()
    for hour, endings in [("%H", _ZONES), ("%I", _HALVES_OF_DAY)]
    for ending, ending_format in endings.items()
}
# Each rewrites a variant in a form that the shapes above have. Python and polars both apply them.
_REWRITES = {
    r"(?i)^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? ": "",
    r"(?i)\b(sep)t\b": r"\1",
    rf"\b({_SHORT_MONTH})\. ": r"\1 ",
    r"(?i)\b([0-9]{1,2})(?:st|nd|rd|th)(,? )": r"\1\2",
    r"(?i)([0-9] ?[ap])\. ?(m)\.": r"\1\2",
    r"( GMT[-+][0-9]{4}) \(.*\)$": r"\1",
    r"^([0-9]{4})[年년] ?([0-9]{1,2})[月월] ?([0-9]{1,2})[日일]": r"\1-\2-\3",
    r"^([0-9]{4})[年년] ?([0-9]{1,2})[月월]$": r"\2/\1",
    rf"^(0[1-9]|1[0-2])\.({_RECENT_YEAR})$": r"\1/\2",
}
_ANY_VARIANT = "|".join(f"(?i:{pattern.removeprefix('(?i)')})" for pattern in _REWRITES)
_VARIANT = re.compile(_ANY_VARIANT)
_ANY_DATE = re.compile(f"({'|'.join(_DAYS)})(|[ T,:].*)")
_ANY_MONTH = re.compile("|".join(_WHOLE_MONTHS))
_ZONE_IN_LETTERS = re.compile(f"{zones.ZONE}$")


@dataclass(frozen=True)
class DateFormat:
    """Pairs a regular expression for one way of writing dates with its `strftime` template."""

    shape: str
    template: str
    has_zone_in_letters: bool = False
    """Whether the shape ends in a zone that the template leaves out."""
    is_month: bool = False
    """Whether it names a whole month, which is read as its first day."""

    @property
    def is_iso(self) -> bool:
        """Say whether the year comes first and hyphens follow, as in ISO 8601."""
        return self.template.startswith("%Y-")

    def parse(self, cells: pl.Series, order: DateOrder) -> pl.Series:
        """Return the dates, with null for each cell that is not in this format."""
        parts = ("%d", "%m") if order == "day-first" else ("%m", "%d")
        # The shape comes first because the parser is lax: it takes "20" for the year 20.
        fitting = pl.when(pl.col("cell").str.contains(self.shape)).then("cell")
        template = self.template.format(*parts)
        written: pl.Expr = zones.without_zone(fitting) if self.has_zone_in_letters else fitting
        if self.is_month:
            written = written + " 1"
            template += " %d"
        dates = written.str.to_datetime(template, time_unit="us", strict=False, cache=False)
        dates = dates.dt.replace_time_zone(None)
        if self.has_zone_in_letters:
            dates -= zones.utc_offset(fitting)
        return cells.to_frame("cell").select(dates).to_series()


def standardise_all(cells: pl.Series) -> pl.Series:
    """Rewrite variants such as `Sept`, `1st` and `p.m.`, and drop the names of weekdays."""
    if not cells.str.contains(_ANY_VARIANT).any():
        return cells
    for pattern, replacement in _REWRITES.items():
        cells = cells.str.replace(pattern, re.sub(r"\\([0-9])", r"${\1}", replacement))
    return cells


def _standardise(cell: str) -> str:
    cell = digits.to_ascii(cell)
    if _VARIANT.search(cell):
        for pattern, replacement in _REWRITES.items():
            cell = re.sub(pattern, replacement, cell, count=1)
    return cell


def format_of(cell: str) -> DateFormat | None:
    """Find the format of a day, with or without a time."""
    parts = _ANY_DATE.fullmatch(_standardise(cell))
    if not parts:
        return None
    day = next(shape for shape in _DAYS if re.fullmatch(shape, parts[1]))
    time = _shape_of_time(parts[2])
    if time is not None:
        return DateFormat(f"^{day}{time}$", _DAYS[day] + _TIMES[time])
    if time := _shape_of_time(_ZONE_IN_LETTERS.sub("", parts[2])):
        shape = f"^{day}{time}{zones.ZONE}$"
        return DateFormat(shape, _DAYS[day] + _TIMES[time], has_zone_in_letters=True)
    return None


def day_or_month_format_of(cell: str) -> DateFormat | None:
    """Find the format of a day, or of a whole month such as `2020-01`."""
    cell = _standardise(cell)
    if not _ANY_MONTH.fullmatch(cell):
        return format_of(cell)
    month = next(shape for shape in _WHOLE_MONTHS if re.fullmatch(shape, cell))
    return DateFormat(f"^{month}$", _WHOLE_MONTHS[month], is_month=True)


def _shape_of_time(time: str) -> str | None:
    return next((shape for shape in _TIMES if re.fullmatch(shape, time)), None)


def formats_among(cells: pl.Series) -> list[DateFormat]:
    """Return the formats that these cells are written in."""
    formats: list[DateFormat] = []
    while len(formats) < _MOST_FORMATS:
        sample = cells.gather_every(len(cells) // 50 + 1)
        found = next(filter(None, map(day_or_month_format_of, sample)), None)
        if found is None:
            break
        formats.append(found)
        cells = cells.filter(~cells.str.contains(found.shape))
    return formats


def parse_dates(cells: pl.Series, formats: list[DateFormat], order: DateOrder) -> pl.Series:
    """Return the dates, with null where a cell is not one. A time with an offset becomes UTC."""
    dates = pl.repeat(None, len(cells), dtype=pl.Datetime("us"), eager=True)
    for date_format in formats:
        dates = dates.fill_null(date_format.parse(cells, order))
    return dates


def note_on_two_digit_years(names: Sequence[str]) -> Note:
    """Return the note on the century that was assumed in these columns."""
    return Note(f"Two-digit years in {phrases.named(names)} were taken as 1970 to 2069.")
