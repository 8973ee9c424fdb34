"""Lists the spellings of a missing cell, and of a measurement that failed."""

import re
from collections.abc import Collection

_ALWAYS = frozenset(["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "\\N", "?"])
_DASHES = frozenset([".", "-", "--", "---", "–", "—"])
# Among labels these may well be answers: "Smoking: none".
_WORDS = ["na", "n/a", "n.a.", "nan", "-nan", "nat", "null", "none", "nil", "missing", "..", "…"]

AMONG_VALUES = frozenset(
    _ALWAYS | _DASHES | {case(word) for word in _WORDS for case in (str, str.upper, str.title)}
) | {"NaT", "...", ":"}

_FAILURE = re.compile(
    r"[<>≤≥]=? ?(-?[.,]?\d[\d.,]*(e[-+]?\d+)?|[a-z]{2,4})"
    r"|#[a-z/0]+[!?]|#+|\*+|err(or)?(:? ?\d+)?|fail(ed)?"
    r"|n\.?/?d\.?|b\.?d\.?l?\.?|lo[dq]|[bu]?loq|not? (detected|available|measured|data)|trace"
    r"|ove?r(flow)?|invalid|undetermined|unknown|pending|suppressed",
    re.IGNORECASE,
)
_SIGN_GRADE = re.compile(r"[1-5]?\++|\+/?-|-/\+|±|\(\++\)")
_REGIONS = frozenset(
    ["EMEA", "APAC", "LATAM", "APJ", "APJC", "JAPAC", "ANZ", "MEA", "MENA", "DACH"]
)
# Each of these regions and ions has other meanings, so it takes two of them.
_AMBIGUOUS_ABBREVIATIONS = frozenset(
    ["EU", "EUR", "ASIA", "ROW", "LAC", "CA", "MG", "CL", "FE", "ZN"]
)
_POSITIVE = frozenset(["pos", "positive", "+ve"])
_CONTINENTS = frozenset(["europe", "asia", "asia pacific", "africa", "oceania", "latin america"])
_ANSWERS = frozenset(["YES", "NO", "TRUE", "FALSE"])


def among_labels(labels: Collection[str]) -> set[str]:
    """Return those of a column's labels that stand for a missing cell."""
    found = {label for label in _ALWAYS | _DASHES if label in labels}
    if "+" in labels:
        found -= _DASHES  # a test result, or a strand of DNA
    elif are_test_grades(labels):
        found -= _DASHES - {"."}
    if "NA" in found and (_are_two_letter_codes(labels) or _are_regions_or_ions(labels)):
        found.remove("NA")  # Namibia, North America, or sodium
    return found


def are_test_grades(labels: Collection[str]) -> bool:
    """Say whether labels are on a scale such as -, 1+, 2+. The counts 0, 1, 2+ are not."""
    words = {label.lower().rstrip(".") for label in labels} - _DASHES - {"", "na"}
    if "+" in labels or (words and words <= _POSITIVE):
        return True
    return any(map(_SIGN_GRADE.fullmatch, labels)) and not any(map(str.isdigit, labels))


def could_include_na(labels: Collection[str]) -> bool:
    """Say whether NA could be one more of these labels: they are abbreviations, or continents."""
    places = {label.lower() for label in labels}
    if places & _CONTINENTS and places.isdisjoint(["north america", "americas"]):
        return True
    are_short_capitals = all(
        len(label) <= 5 and label.isalnum() and label.isupper() for label in labels
    )
    n_like_na = sum(
        len(label) > 1 and label.isalpha() and label not in _ANSWERS for label in labels
    )
    return are_short_capitals and n_like_na >= 2


def marks_failure(cell: str) -> bool:
    """Say whether a cell marks a failed measurement, as `ERROR`, `<0.5` and `#DIV/0!` do."""
    return _FAILURE.fullmatch(cell) is not None


def _are_regions_or_ions(labels: Collection[str]) -> bool:
    return not _REGIONS.isdisjoint(labels) or len(_AMBIGUOUS_ABBREVIATIONS.intersection(labels)) > 1


def _are_two_letter_codes(labels: Collection[str]) -> bool:
    return len(labels) > 3 and all(len(label) == 2 and label.isupper() for label in labels if label)
