"""The columns that could name a subject, a time or a place, going by their names and shapes.

Only these are tried. A file is often sorted by group, and any whole number repeats, so trying the
order of the rows or every column would find dependence in most ordinary tables.
"""

import re

import numpy as np

from outcrop.table import Column, NumberColumn, QuantityColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.coordinates import EASTING_WORDS, NORTHING_WORDS, find_coordinates
from outcrop.table.identifiers import words_of

_SUBJECT_NOUNS = (
    "patient", "participant", "respondent", "subject", "person", "individual", "donor", "pupil",
    "student", "customer", "user", "rater", "judge", "animal", "mouse", "rat", "household",
    "school", "hospital", "clinic", "sample", "specimen", "station", "well", "item", "stimulus",
)  # fmt: skip
_ID_WORDS = {"id", "ids", "key", "uuid", "guid", "mrn", "pid", "psu", "subj", "usubjid", "idno"}
_COUNTER_WORDS = {"no", "nr", "num", "number", "code", "name"}
# With one of these, even `class_id` is a label whose levels are to be compared.
_LABEL_WORDS = {
    "class", "cluster", "group", "label", "type", "kind", "category", "species", "treatment",
    "arm", "condition", "population", "status", "segment",
}  # fmt: skip
_MAGNITUDE_WORDS = {"mag", "magnitude", "magnitud"}
_MAGNITUDE_SYMBOLS = {"M", "Mw", "ML", "Ml"}  # in lower case they are metres and millilitres
_TIME_WORDS = {
    "t", "time", "timestamp", "timepoint", "date", "datetime", "second", "minute", "hour", "day",
    "days", "week", "weeks", "month", "months", "quarter", "year", "visit", "wave", "session",
    "period", "occasion",
}  # fmt: skip
# These are not the time at which a row was observed.
_OTHER_DATE_WORDS = {"birth", "born", "dob", "birthdate", "birthday", "updated", "modified"}
_CODE = re.compile(r"(\D*)\d+")
_FEWEST_CODES = 20  # fewer levels such as `A1` and `A2` are as likely to be groups
_MOST_FROM_UNIFORM = 0.1  # Kolmogorov's distance


def subject_noun(column: Column) -> str:
    """Return the word for one subject, such as `patient` for a column named `PatientID`."""
    if column.meta.role == "file":
        return "file"
    return next(filter(None, map(_noun_in, words_of(column.name))), "subject")


def could_be_subject(column: Column) -> bool:
    """Say whether a column is named or spelt like an identifier of subjects."""
    if column.kind == "date" or column.meta.made_by or not _has_whole_values(column):
        return False
    if column.meta.role is not None:
        return column.meta.role != "data"
    words = set(words_of(column.name))
    if words & (_LABEL_WORDS | _TIME_WORDS) or _looks_like_answers(column):
        return False
    if words & _ID_WORDS:
        return True
    nouns = words - _COUNTER_WORDS
    is_numbered_item = bool(re.search(r"\d", column.name))  # `item3` holds answers
    if len(nouns) == 1 and _noun_in(*nouns) and not is_numbered_item:
        return True
    return _has_serial_codes(column)


def could_be_time(column: Column) -> bool:
    """Say whether a column holds dates, or numbers that are named like a time."""
    words = set(words_of(column.name))
    if words & _OTHER_DATE_WORDS or column.meta.made_by:
        return False
    return column.kind == "date" or (column.kind == "number" and bool(words & _TIME_WORDS))


def is_a_magnitude(column: Column) -> bool:
    """Say whether a column is named like the magnitude of an event."""
    words = words_of(column.name)
    is_named = column.name in _MAGNITUDE_SYMBOLS or (words and words[-1] in _MAGNITUDE_WORDS)
    return column.kind == "number" and bool(is_named) and not column.is_empty


def could_name_a_series(column: Column) -> bool:
    """Say whether a column could tell apart the series of a panel. A time of day cannot."""
    return _has_whole_values(column) and not _TIME_WORDS & {*words_of(column.name)}


def is_a_clock(column: Column) -> bool:
    """Say whether a time was set by the study, where a duration would have been measured.

    That holds for dates, and for numbers that are in order or evenly spread.
    """
    numbers = _finite(column)
    steps = np.diff(numbers)
    is_in_order = (steps >= 0).all() or (steps <= 0).all()
    return column.kind == "date" or bool(is_in_order) or _is_uniform(numbers)


def coordinates_in(table: Table) -> tuple[str, str] | None:
    """Return the names of a longitude and a latitude, or of two coordinates in a plane."""
    numbers = {
        column.name: values
        for column in table.columns
        if column.kind == "number" and len(values := _finite(column))
    }
    names = list(numbers)
    if found := find_coordinates(names, list(numbers.values())):
        return names[found[0]], names[found[1]]

    def named(words: set[str]) -> str | None:
        return next((name for name in names if words & {*words_of(name)}), None)

    east, north = named(EASTING_WORDS), named(NORTHING_WORDS)
    if east and north and east != north:
        return east, north
    # Plain x and y are mostly measurements, unless they cover an area evenly.
    x, y = named({"x"}), named({"y"})
    if x and y and x != y and _is_uniform(numbers[x]) and _is_uniform(numbers[y]):
        return x, y
    return None


def _looks_like_answers(column: Column) -> bool:
    """Say whether a few numbers are scattered and uneven, as the size of a household would be."""
    if not isinstance(column, NumberColumn):
        return False
    numbers = _finite(column)
    counts = np.unique(numbers, return_counts=True)[1]
    if not 0 < len(counts) < _FEWEST_CODES:
        return False
    is_scattered = np.count_nonzero(numbers[1:] != numbers[:-1]) > len(numbers) / 4
    return bool(is_scattered and counts.max() > 3 * counts.min())


def _noun_in(word: str) -> str:
    """Return the noun that a word such as `patientid` is made of, if there is one."""
    noun = word.removesuffix("id")
    return noun if noun in _SUBJECT_NOUNS else ""


def _has_whole_values(column: Column) -> bool:
    """Say whether a column holds labels or whole numbers."""
    if not isinstance(column, NumberColumn):
        return column.kind != "date"
    numbers = column.values[np.isfinite(column.values)]
    return bool((numbers == np.trunc(numbers)).all())


def _has_serial_codes(column: Column) -> bool:
    """Say whether there are many labels, and all are one prefix and a number, such as `P017`."""
    if isinstance(column, QuantityColumn):
        return False
    labels = column.levels or {cell for cell in column.to_list() if cell}
    matches = [_CODE.fullmatch(label) for label in labels]
    prefixes = {match[1] if match else "" for match in matches}
    return len(labels) >= _FEWEST_CODES and len(prefixes) == 1 and "" not in prefixes


def _finite(column: Column) -> Floats:
    assert isinstance(column, QuantityColumn)
    numbers = column.as_numbers()
    return numbers[np.isfinite(numbers)]


def _is_uniform(numbers: Floats) -> bool:
    halves = np.sort(numbers) / 2  # so that the range cannot overflow
    if len(halves) < 2 or halves[0] == halves[-1]:
        return False
    positions = (halves - halves[0]) / (halves[-1] - halves[0])
    return bool(np.abs(positions - np.linspace(0, 1, len(halves))).max() < _MOST_FROM_UNIFORM)
