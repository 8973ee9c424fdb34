"""Which numbers in a result's table take thousands separators. Years and codes take none."""

import re

import numpy as np

from outcrop.table.columns import NumberColumn
from outcrop.table.identifiers import words_of
from outcrop.table.table import Table
from outcrop.table.vocabulary import Vocabulary

# A whole number under any other heading may be a value of the data, such as a year or a code.
_WORDS_OF_COUNTS = (
    "rows subjects events cells columns pixels pieces bytes size total weight "
    "observed expected positives negatives followed risk tested"
)
_LEAST_COUNT = 1_000
_LEAST_MEASUREMENT = 10_000  # as in sentences, and above any mean of years


def least_with_separators(name: str, table: Table, vocabulary: Vocabulary) -> dict[str, int]:
    """Return the size from which a number takes separators, for each column in which one does.

    A column has counts if its heading says so, or the table's name does. It has measurements if
    some are fractions. `vocabulary` is the one that has worded the table.
    """
    of_the_data = set(vocabulary.headings())
    words = set(words_of(vocabulary.sentence(_WORDS_OF_COUNTS)))
    is_of_counts = "counts" in words_of(name)
    least = {}
    for column in (own for own in table.columns if isinstance(own, NumberColumn)):
        is_named_as_a_count = is_of_counts or words.intersection(words_of(column.name))
        if is_named_as_a_count and column.name not in of_the_data:
            least[column.name] = _LEAST_COUNT
        elif not np.array_equal(column.values, np.trunc(column.values), equal_nan=True):
            least[column.name] = _LEAST_MEASUREMENT
    return least


def with_separators(text: str, value: float, least: int) -> str:
    """Separate the thousands in a number that has been written, if it is at least so large."""
    if not abs(value) >= least:
        return text
    return re.sub(r"\d+", lambda digits: f"{int(digits[0]):,}", text, count=1)
