"""Spellings of a missing cell, and of a measurement that failed."""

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
    r"[<>≤≥]=? ?(\d[\d.,]*|\.\d+|[a-z]{2,4})|#[a-z/0]+[!?]|#+|\*+|err(or)?(:? ?\d+)?|fail(ed)?"
    r"|n\.?/?d\.?|b\.?d\.?l?\.?|lo[dq]|[bu]?loq|not? (detected|available|measured|data)|trace"
    r"|ove?r(flow)?|invalid|undetermined|unknown|pending|suppressed",
    re.IGNORECASE,
)


def among_labels(labels: Collection[str]) -> set[str]:
    """Those of a column's labels that stand for a missing cell."""
    found = {label for label in _ALWAYS | _DASHES if label in labels}
    if "+" in labels:
        found -= _DASHES  # a test result
    if "NA" in found and _are_two_letter_codes(labels):
        found.remove("NA")  # Namibia, or North America
    return found


def marks_failure(cell: str) -> bool:
    """`ERROR`, `<0.5`, `#DIV/0!` and their kin."""
    return _FAILURE.fullmatch(cell) is not None


def _are_two_letter_codes(labels: Collection[str]) -> bool:
    return len(labels) > 3 and all(len(label) == 2 and label.isupper() for label in labels if label)
