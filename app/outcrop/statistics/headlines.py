"""Headlines that list columns, which stay one short line however long the labels are."""

from collections.abc import Callable, Sequence

from outcrop.table import Column
from outcrop.table.measurement import Measurement
from outcrop.table.wording import first_that_fits


def fitting_headline(
    headline_of: Callable[[int], str], most: int, columns: Sequence[Column | Measurement]
) -> str:
    """Return the headline that names as many columns as fit, from `most` down to one.

    `headline_of` takes their number. Columns that have no words but their names always fit.
    """
    if not any(column.label or column.kind == "category" for column in columns):
        return headline_of(most)
    return first_that_fits(*map(headline_of, range(most, 0, -1)))
