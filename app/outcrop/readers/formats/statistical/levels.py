"""Decides whether a numeric variable holds quantities or codes, by its labels and level."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.readers.formats.statistical.loading import Variable
from outcrop.readers.options import Note
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn
from outcrop.table.arrays import Floats
from outcrop.table.building import are_categories
from outcrop.table.formatting import format_number
from outcrop.table.metadata import ColumnMeta

_FEW_CODES = 24
"""From this many values on, SPSS itself takes a variable for a scale."""
_MOST_CODES = 100
"""Enough for countries or districts. Archives call identifiers and incomes nominal too."""
_LEADING_NUMBER = re.compile(r"\s*([-+]?[0-9]+(?:[.,][0-9]+)?)\b(.*)", re.DOTALL)


class Ambiguity(Enum):
    """Lists the readings that could be otherwise, each as its text, remedy and other kind."""

    PARTLY_LABELLED = (
        "Only some values of {} have labels, so the numbers were kept.",
        "Use the labels",
        "category",
    )
    LABELLED_SCALE = (
        "Every value of {} has a label, so the labels were used, though the file says scale.",
        "Read as numbers",
        "number",
    )
    LABELS_ARE_NUMBERS = (
        "The labels of {} mostly repeat the values, so the numbers were kept.",
        "Use the labels",
        "category",
    )
    DECLARED_CODES = (
        "The file calls {} nominal or ordinal, so the numbers were read as categories.",
        "Read as numbers",
        "number",
    )
    TOO_MANY_CODES = (
        "The file calls {} nominal or ordinal, but there are so many values that the numbers "
        "were kept.",
        "Read as categories",
        "category",
    )

    def note(self, names: Sequence[str]) -> Note:
        """Return the note on these columns, with the other reading as its remedy."""
        text, remedy, kind = self.value
        return Note(
            text.format(phrases.named(names)), remedy, {"kinds": dict.fromkeys(names, kind)}
        )


def numbers_or_categories(
    variable: Variable, numbers: Floats, chosen: Kind | None
) -> tuple[Column, Ambiguity | None]:
    """Make the column, with any categories in the order of their codes."""
    is_categorical = variable.measure in ("nominal", "ordinal") and chosen != "date"
    if chosen == "number" or not (variable.labels or is_categorical):
        return _labelled_numbers(variable, numbers), None
    is_missing = np.isnan(numbers)
    present = numbers[~is_missing]
    codes = np.unique(present)
    if chosen == "category" and variable.labels:
        are_codes = True
        ambiguity = None
    elif is_categorical:
        are_codes, ambiguity = _decide_by_level(variable, codes, len(present))
    else:
        are_codes, ambiguity = _decide_by_labels(variable, codes.tolist())
    if not are_codes or not len(codes):
        return _labelled_numbers(variable, numbers), ambiguity
    places = np.where(is_missing, -1, np.searchsorted(codes, numbers)).astype(np.int32)
    levels = distinct_labels(codes.tolist(), variable.labels)
    meta = ColumnMeta(
        is_ordered=variable.measure == "ordinal",
        level_codes=dict(zip(levels, codes.tolist(), strict=True)),
    )
    return CategoryColumn(variable.name, places, tuple(levels), meta=meta), ambiguity


def _labelled_numbers(variable: Variable, numbers: Floats) -> NumberColumn:
    """Keep the numbers, with the labels of those values whose label says more than they do."""
    labels = {
        format_number(code): label
        for code, label in variable.labels_of_valid_codes().items()
        if label and _unit_in(label, code) != ""
    }
    column = NumberColumn(variable.name, numbers)
    return column.with_meta(level_labels=labels) if labels else column


def distinct_labels(codes: Sequence[Any], labels: Mapping[Any, str]) -> list[str]:
    """Label each code. Where two would share a label, the code is added to keep them apart."""
    formatted = [code if isinstance(code, str) else format_number(code) for code in codes]
    texts = [labels.get(code) or own for code, own in zip(codes, formatted, strict=True)]
    uses = Counter(texts)
    return [
        text if uses[text] == 1 else f"{text} ({own})"
        for text, own in zip(texts, formatted, strict=True)
    ]


def _decide_by_level(
    variable: Variable, codes: Floats, n_present: int
) -> tuple[bool, Ambiguity | None]:
    """Follow the declaration, unless the values are plainly identifiers or measurements."""
    if all(code in variable.labels for code in codes.tolist()):
        return True, None
    with np.errstate(all="ignore"):
        are_short = bool((codes.round(2) == codes).all())
        # Ages and years fill a range. So do numbered regions, but those start from 1.
        fill_a_range = codes[0] != 1 and codes[-1] - codes[0] < 2 * len(codes)
    if not are_short or not are_categories(len(codes), n_present):
        return _decide_by_labels(variable, codes.tolist())
    if len(codes) < _FEW_CODES or (len(codes) <= _MOST_CODES and not fill_a_range):
        return True, Ambiguity.DECLARED_CODES
    return False, Ambiguity.TOO_MANY_CODES


def _decide_by_labels(variable: Variable, codes: list[float]) -> tuple[bool, Ambiguity | None]:
    """Take the values for codes if each has a label that says more than the number does."""
    labels = {code: variable.labels[code] for code in codes if code in variable.labels}
    if len(labels) < len(codes) or not labels:
        return False, Ambiguity.PARTLY_LABELLED if labels else None
    units = Counter(_unit_in(label, code) for code, label in labels.items())
    if units[""] == len(codes):
        return False, None
    if variable.measure != "scale":
        return True, None
    n_alike = max((count for unit, count in units.items() if unit is not None), default=0)
    if n_alike > max(len(codes) / 2, 1):
        return False, Ambiguity.LABELS_ARE_NUMBERS
    return True, Ambiguity.LABELLED_SCALE


def _unit_in(label: str, code: float) -> str | None:
    """Return what follows the code in a label such as `18 years`; None if it starts otherwise."""
    found = _LEADING_NUMBER.fullmatch(label)
    return found[2].strip() if found and float(found[1].replace(",", ".")) == code else None
