"""Recognises rows that describe the columns and are not records, such as detection limits."""

import re
from itertools import takewhile

from outcrop.readers import records
from outcrop.readers.profiling import GridProfile

MOST_ANNOTATIONS = 8
_ABBREVIATED_LIMIT = r"lo[drq]|[lu]loq|[imqs]?dl|[lm]?rl|[emp]ql|lld"
_LIMIT = re.compile(
    rf"(({_ABBREVIATED_LIMIT})( ?/ ?({_ABBREVIATED_LIMIT}))?|(\w+ )?limits? of \w+"
    r"|(\w+ )?(det(ection)?|rep(orting)?|quant(i(fic|t)ation)?) (lim(its?)?|levels?))"
    r"( ?\(.*\))?:?",
    re.IGNORECASE,
)
_LIMIT_AMONG_SAMPLES = re.compile(r"detection|(lower|upper) limit", re.IGNORECASE)
_RULE = re.compile(r"[-=+| ]*---[-=+| ]*")
_DESCRIPTION = re.compile(
    r"((analy\w+ )?method( code)?|cas( ?(no\.?|number|rn))?|units?):?", re.IGNORECASE
)


def count_annotations(profile: GridProfile, rows: list[int]) -> int:
    """Count the annotations that these rows start with."""
    candidates = rows[:MOST_ANNOTATIONS]
    return len(list(takewhile(lambda row: is_annotation(profile, row), candidates)))


def is_annotation(profile: GridProfile, row: int) -> bool:
    """Say whether a row is labelled as one, or is a rule. DL among other initials is not."""
    cells = profile.cells(row)
    column, label = profile.first_filled(row)
    if profile.grid.n_filled[row] == 1 < profile.usual_filled and _RULE.fullmatch(label):
        return True
    if not any(cells[j] for j in profile.value_columns if j > column):
        return False
    others = [other[column] for other in profile.sample if other != cells]
    if _DESCRIPTION.fullmatch(label):
        return label not in others and not profile.values_and_words(row)[0]
    if _LIMIT_AMONG_SAMPLES.fullmatch(label):  # among other words, these could label records
        return 2 * sum(any(map(str.isdigit, other)) for other in others) > len(others)
    if not _LIMIT.fullmatch(label.replace(".", "")) or label in others:
        return False
    is_initials = len(label) <= 3
    n_alike = sum(len(other) == len(label) and other.isalpha() for other in others)
    return not is_initials or 2 * n_alike < len(others)


def continues_the_header(profile: GridProfile, row: int) -> bool:
    """Say whether a row has no label and only words, such as a logger's `Avg` and `Max`."""
    n_values, n_words = profile.values_and_words(row)
    return n_words > 0 and not n_values and records.lacks_its_label(profile, row)
