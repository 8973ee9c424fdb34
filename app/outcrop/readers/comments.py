"""Tells comments above a table from names that are written as a comment, as in `# x y z`."""

import re

import numpy as np

from outcrop.readers.grid import Grid
from outcrop.table.arrays import Integers

# The space sets a comment apart from names such as `#id` and `%fat`.
_COMMENT = re.compile(r"(?:[#%!]+|//)(?: |$)")
_MOST_COMMENTS = 1_000
_ROWS_COMPARED = 1_000


def prose_rows(grid: Grid, rows: Integers) -> Integers:
    """Return the comments that these rows start with, unless they have a cell for each column."""
    n_comments = 0
    while n_comments < min(len(rows), _MOST_COMMENTS) and _is_comment(grid, rows[n_comments]):
        n_comments += 1
    table = rows[n_comments : n_comments + _ROWS_COMPARED]
    if not n_comments or not len(table):
        return rows[:0]
    widths = range(int(np.median(grid.n_used[table])), int(grid.n_cells[table].max()) + 1)
    comments = rows[:n_comments]
    return comments[[not _has_width_among(grid, row, widths) for row in comments.tolist()]]


def _is_comment(grid: Grid, row: int) -> bool:
    return grid.is_delimited and _COMMENT.match(grid.text_of(row)) is not None


def _has_width_among(grid: Grid, row: int, widths: range) -> bool:
    """Say whether a comment is as wide as the table. A mark on its own may or may not be a name."""
    n_cells = int(grid.n_used[row])
    is_mark_alone = _COMMENT.fullmatch(grid.row(row)[0]) is not None
    return n_cells in widths or (is_mark_alone and n_cells - 1 in widths)
