"""Tells notes below a table from its last rows."""

import re

import numpy as np

from outcrop.readers.profiling import CellClass, GridProfile, classify
from outcrop.table.arrays import Integers

_MOST_ROWS_BELOW = 200
_NOTE = re.compile(
    r"[#*©†]|\(?[0-9a-z]\) |(notes?|sources?|end of|page|total (rows|records))\b", re.IGNORECASE
)


def count_notes_below(profile: GridProfile, rows: Integers) -> int:
    """Count the last rows that are notes. A short row may be data, so something must mark them."""
    last_rows = rows[-_MOST_ROWS_BELOW:]
    # Some programs leave an empty line after every row, and then a gap means nothing.
    gaps_are_rare = np.count_nonzero(np.diff(last_rows) > 1) <= len(last_rows) / 2
    n_notes = n_short = 0
    for row in last_rows[:0:-1].tolist():
        if not _could_be_a_note(profile, row):
            break
        n_short += 1
        is_set_apart = gaps_are_rare and profile.follows_a_gap(row) and profile.usual_filled > 1
        if is_set_apart or _reads_as_a_note(profile, row):
            n_notes = n_short
    if n_notes and not profile.follows_a_gap(int(rows[-n_notes])):
        n_filled = profile.grid.n_filled
        if n_filled[rows[:-n_short]].min() > n_filled[rows[-n_short:]].max():
            return n_short  # no row of data is as short as those that lead up to the notes
    return n_notes


def _could_be_a_note(profile: GridProfile, row: int) -> bool:
    cells = [cell for cell in profile.grid.row(row) if cell] or [""]
    if classify(cells[0]) is not CellClass.WORD and not _NOTE.match(cells[0]):
        return False
    if not profile.value_columns:
        return not profile.is_wide(row)
    n_values, _ = profile.values_and_words(row)
    if n_values:
        return len(cells) <= 2 and not profile.is_wide(row) and _is_labelled(cells[0])
    return len(cells) <= max(2, profile.usual_filled / 2)


def _reads_as_a_note(profile: GridProfile, row: int) -> bool:
    cells = profile.cells(row)
    column, text = profile.first_filled(row)
    others = (other[column] for other in profile.sample if other != cells)
    is_long = len(text.split()) > max([3, *(len(other.split()) for other in others)])
    is_out_of_place = column in profile.value_columns and profile.usual_filled > 1
    is_a_rule = not any(map(str.isalnum, text))
    return is_long or is_out_of_place or _is_labelled(text) or ": " in text or is_a_rule


def _is_labelled(cell: str) -> bool:
    return cell.endswith((":", "=")) or _NOTE.match(cell) is not None
