"""Parses dates in the patterns of Java's SimpleDateFormat, which ARFF uses.

`strptime` would do for most, but it knows few zones, and takes month names from the locale.
"""

import re
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from typing import cast

from outcrop.readers.cells.zones import HOURS_EAST
from outcrop.table.building import in_utc

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PART = re.compile(r"'((?:[^']|'')*)'|([A-Za-z])\2*|\s+|.", re.DOTALL)
_NUMERIC_LETTERS = "yYMLdDHkKhmsSu"
_ZONE = r"(?:GMT|UTC)?[-+][0-9]{1,2}(?::?[0-9]{2})?|[A-Za-z]+(?:[ /_][A-Za-z]+)*?"
_OFFSET = re.compile(r"(?:GMT|UTC)?([-+])([0-9]{1,2}):?([0-9]{2})?")
_FIRST_TWO_DIGIT_YEAR = 1970


class DateParser:
    """Parses the cells of one column, and remembers what it had to assume."""

    def __init__(self, pattern: str) -> None:
        self.has_two_digit_years = False
        self.has_offsets = False
        self.has_unknown_zones = False
        parts = list(_PART.finditer(pattern))
        self._letters = [part[2] for part in parts if part[2]]
        following = [*parts[1:], None]
        self._regex = re.compile("".join(map(_regex_for, parts, following)), re.IGNORECASE)

    def parse(self, text: str) -> datetime | None:
        """Return the date, in UTC if it has a zone. ISO 8601 is taken under any pattern."""
        with suppress(ValueError, OverflowError):
            if found := self._regex.fullmatch(text):
                date = self._date(dict(zip(self._letters, found.groups(), strict=True)))
            else:
                date = datetime.fromisoformat(text)
            self.has_offsets |= bool(date.utcoffset())
            return cast(datetime, in_utc(date))
        return None

    def _date(self, fields: dict[str, str]) -> datetime:
        month = fields.get("M") or fields.get("L") or "1"
        date = datetime(
            year=self._year(fields.get("y") or fields.get("Y") or "1970"),
            month=int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1,
            day=int(fields.get("d", 1)),
            hour=_hour(fields),
            minute=int(fields.get("m", 0)),
            second=int(fields.get("s", 0)),
            microsecond=int(fields.get("S", "").ljust(6, "0")[:6]),
            tzinfo=self._zone(fields.get("z") or fields.get("Z") or fields.get("X")),
        )
        if "D" in fields:
            return date.replace(month=1, day=1) + timedelta(days=int(fields["D"]) - 1)
        return date

    def _year(self, digits: str) -> int:
        if len(digits) != 2:
            return int(digits)
        self.has_two_digit_years = True
        return _FIRST_TWO_DIGIT_YEAR + (int(digits) - _FIRST_TWO_DIGIT_YEAR) % 100

    def _zone(self, text: str | None) -> timezone | None:
        if text is None:
            return None
        if offset := _OFFSET.fullmatch(text.upper()):
            size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
            return timezone(-size if offset[1] == "-" else size)
        if text.upper() in HOURS_EAST:
            return timezone(timedelta(hours=HOURS_EAST[text.upper()]))
        self.has_unknown_zones = True
        return None


def _hour(fields: dict[str, str]) -> int:
    if "H" in fields:
        return int(fields["H"])
    if "k" in fields:
        return 0 if int(fields["k"]) == 24 else int(fields["k"])
    hour = int(fields.get("h") or fields.get("K") or 0)
    if hour > 12 or "a" not in fields:  # hh was written for HH
        return hour
    return hour % 12 + (12 if fields["a"].upper() == "PM" else 0)


def _regex_for(part: re.Match[str], following: re.Match[str] | None) -> str:
    """Translate a quoted text, a run of one letter, or any other character."""
    letter = part[2]
    if not letter:
        literal = part[0] if part[1] is None else part[1].replace("''", "'") or "'"
        return r"\s++" if literal.isspace() else re.escape(literal)
    if _is_numeric(part):
        # Only where two numbers touch does the count of letters fix the count of digits.
        is_abutting = following is not None and _is_numeric(following)
        return f"([0-9]{{{len(part[0])}}})" if is_abutting else "([0-9]{1,9}+)"
    if letter in "zZX":
        return f"({_ZONE})"
    if letter in "ML":
        return r"([A-Z]{3,9})\.?"
    if letter == "a":
        return "([AP]M)"
    if letter in "EG":
        return r"([^\W\d_]++)\.?"
    return "((?!))"  # a field such as the week of the year, which nothing matches


def _is_numeric(part: re.Match[str]) -> bool:
    is_month_name = part[2] in ("M", "L") and len(part[0]) > 2
    return bool(part[2]) and part[2] in _NUMERIC_LETTERS and not is_month_name
