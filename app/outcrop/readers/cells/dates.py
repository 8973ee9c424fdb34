"""Dates as people write them."""

import re
from dataclasses import dataclass

import polars as pl

from outcrop.readers.options import DateOrder

_N, _NN, _YEAR = "[0-9]{1,2}", "[0-9]{2}", "[12][0-9]{3}"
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
_CLOCKS = {
    f"{_N}:{_NN}": "%H:%M",
    f"{_N}:{_NN}:{_NN}": "%H:%M:%S",
    rf"{_N}:{_NN}:{_NN}\.[0-9]{{1,9}}": "%H:%M:%S%.f",
}
_ZONES = {"": "", "Z": "Z", " UTC": " UTC", " GMT": " GMT"} | {
    f"{gap}[-+]{_NN}(?::?{_NN})?": f"{gap}%#z" for gap in ("", " ")
}
_TIMES = {"": ""} | {
    joint + clock + ending: joint + clock_format.replace("%H", hour) + ending_format
    for joint in (" ", "T", ", ", ":")
    for clock, clock_format in _CLOCKS.items()
    for hour, endings in [("%H", _ZONES), ("%I", {" (?i:[AP]M)": " %p", "(?i:[AP]M)": "%p"})]
    for ending, ending_format in endings.items()
}
_ANY_DATE = re.compile(f"({'|'.join(_DAYS)})(|[ T,:].*)")


@dataclass(frozen=True)
class DateFormat:
    shape: str
    template: str

    @property
    def is_iso(self) -> bool:
        return self.template.startswith("%Y-")

    def parse(self, cells: pl.Series, order: DateOrder) -> pl.Series:
        parts = ("%d", "%m") if order == "day-first" else ("%m", "%d")
        # The shape comes first because the parser is lax: it takes "20" for the year 20.
        fitting = pl.when(pl.col("cell").str.contains(self.shape)).then("cell")
        dates = fitting.str.to_datetime(
            self.template.format(*parts), time_unit="us", strict=False, cache=False
        )
        return cells.to_frame("cell").select(dates.dt.replace_time_zone(None)).to_series()


def format_of(cell: str) -> DateFormat | None:
    if parts := _ANY_DATE.fullmatch(cell):
        day = next(shape for shape in _DAYS if re.fullmatch(shape, parts[1]))
        for time, time_format in _TIMES.items():
            if re.fullmatch(time, parts[2]):
                return DateFormat(f"^{day}{time}$", _DAYS[day] + time_format)
    return None


def formats_among(cells: pl.Series) -> list[DateFormat]:
    """The formats that these cells are written in."""
    formats: list[DateFormat] = []
    while len(formats) < _MOST_FORMATS:
        sample = cells.gather_every(len(cells) // 50 + 1)
        if (found := next(filter(None, map(format_of, sample)), None)) is None:
            break
        formats.append(found)
        cells = cells.filter(~cells.str.contains(found.shape))
    return formats


def parse_dates(cells: pl.Series, formats: list[DateFormat], order: DateOrder) -> pl.Series:
    """Null wherever a cell is not a date. A time with an offset becomes UTC."""
    dates = pl.repeat(None, len(cells), dtype=pl.Datetime("us"), eager=True)
    for date_format in formats:
        dates = dates.fill_null(date_format.parse(cells, order))
    return dates
