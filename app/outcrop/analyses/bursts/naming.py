"""The name of a burst's place, from a column of place names."""

import re
from collections import Counter

from outcrop.table import Column
from outcrop.table.arrays import Integers
from outcrop.table.measurement import Measurement

_OFFSET = re.compile(r"^\d[\d.,]* ?(km|mi|miles?) [NESW]{1,3} of ")
_MOST_ROWS_READ = 2_000


def name_from(column: Column, rows: Integers) -> str:
    """Return the commonest name in some rows, which come with the most central first.

    Names such as "12 km SE of Reno" count for their town, and the most central is returned whole.
    It is empty if the rows have none.
    """
    words_for = Measurement.of(column).words_for
    cells = (column.format_cell(int(row)) for row in rows[:_MOST_ROWS_READ])
    names = [" ".join(words_for(cell).split()) for cell in cells if cell.strip()]
    if not names:
        return ""
    [(town, _)] = Counter(map(without_offset, names)).most_common(1)
    return next(name for name in names if without_offset(name) == town)


def without_offset(name: str) -> str:
    """Return `Reno` for `12 km SE of Reno`."""
    return _OFFSET.sub("", name)
