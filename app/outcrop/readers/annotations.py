"""Rows that describe the columns and are not records: detection limits, methods and the like."""

import re
from itertools import takewhile

from outcrop.readers import records
from outcrop.readers.survey import Survey

MOST_ANNOTATIONS = 8
_ABBREVIATED_LIMIT = r"lo[drq]|[lu]loq|[imqs]?dl|[lm]?rl|[emp]ql|lld"
_LIMIT = re.compile(
    rf"({_ABBREVIATED_LIMIT}|limits? of \w+"
    r"|(\w+ )?(detection|reporting|quanti(fic|t)ation) (limits?|levels?))( ?\(.*\))?:?",
    re.IGNORECASE,
)
_DESCRIPTION = re.compile(
    r"((analy\w+ )?method( code)?|cas( ?(no\.?|number|rn))?|units?):?", re.IGNORECASE
)


def count_annotations(survey: Survey, rows: list[int]) -> int:
    """Count the annotations that these rows start with."""
    candidates = rows[:MOST_ANNOTATIONS]
    return len(list(takewhile(lambda row: is_annotation(survey, row), candidates)))


def is_annotation(survey: Survey, row: int) -> bool:
    """Say whether a row is labelled as one. DL among other initials is not."""
    cells = survey.cells(row)
    column, label = next(((j, cell) for j, cell in enumerate(cells) if cell), (0, ""))
    if not any(cells[j] for j in survey.value_columns if j > column):
        return False
    others = [other[column] for other in survey.sample if other != cells]
    if _DESCRIPTION.fullmatch(label):
        return label not in others and not survey.values_and_words(row)[0]
    if not _LIMIT.fullmatch(label) or label in others:
        return False
    is_initials = len(label) <= 3
    n_alike = sum(len(other) == len(label) and other.isalpha() for other in others)
    return not is_initials or 2 * n_alike < len(others)


def continues_the_header(survey: Survey, row: int) -> bool:
    """Say whether a row has no label and only words, such as a logger's `Avg` and `Max`."""
    n_values, n_words = survey.values_and_words(row)
    return n_words > 0 and not n_values and records.lacks_its_label(survey, row)
