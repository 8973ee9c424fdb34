"""Which columns of a result's tables hold counts, which a report prints as 1,234.

They are known by their headings, since a whole number may as well be a year, a code or a row's
number.
"""

from outcrop.table import Table
from outcrop.table.vocabulary import Vocabulary

_COUNT_HEADINGS = (
    "At risk",
    "Bytes",
    "Columns",
    "Events",
    "Expected",
    "Expected of them",
    "False negatives",
    "False positives",
    "Followed",
    "Held-out rows",
    "Missing cells",
    "Observed",
    "Peaks tested",
    "Pieces",
    "Pixels",
    "Rows",
    "Rows at first",
    "Rows at second",
    "Rows between",
    "Rows in the first part",
    "Rows on one side",
    "Size",
    "Subjects",
    "Total",
    "Weight",
)
_TABLES_OF_COUNTS = ("Counts", "Merged counts")
"""How the names start of the tables that have a column of counts for each group or category."""


def count_columns_of(name: str, table: Table, vocabulary: Vocabulary) -> frozenset[str]:
    """Return the headings of the counts in a table that is in the analyst's words."""
    numbers = frozenset(column.name for column in table.columns if column.kind == "number")
    if name.startswith(_TABLES_OF_COUNTS):
        return numbers
    return numbers.intersection(map(vocabulary.sentence, _COUNT_HEADINGS))
