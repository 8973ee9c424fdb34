"""Recognising a table of the distances or similarities between objects (Mirkin, 3.1).

It may be square or triangular. A triangle may lack its diagonal, and then also the row and the
column that would be empty, so that one object has no row.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from outcrop.table.arrays import Floats
from outcrop.table.columns import Column
from outcrop.table.identifiers import naming_column
from outcrop.table.pixels import PixelColumn
from outcrop.table.table import Table

ProximityKind = Literal["distances", "similarities"]

_STARRED_NUMBER = re.compile(r"([-−]?\d*\.?\d+) ?[*†]*")
_FEWEST_OBJECTS = 3
_FEWEST_UNNAMED = 4
_FEWEST_UNNAMED_IF_COARSE = 7  # below this, a table of noughts and ones can be symmetric by chance
_LEAST_FILLED = 0.7  # of the pairs
_LEAST_CORRELATION_OF_HALVES = 0.8
_MOST_BROKEN_TRIANGLES = 0.02
_MOST_SLIPS = 0.2  # the share of distances that may be zero or negative
_OBJECTS_FOR_TRIANGLES = 40


@dataclass(frozen=True, eq=False)
class Proximities:
    """A matrix of objects by objects. They are in the order of the rows; one without is last."""

    kind: ProximityKind
    names: list[str]
    cells: Floats
    """(n_objects, n_objects), as given, with NaN for a blank and for a triangle's other half."""
    columns: list[Column]
    """The table's columns that hold the cells."""
    naming: Column | None
    """The table's column that names the rows, if one does."""

    @property
    def symmetric(self) -> Floats:
        """The mean of the two cells of each pair, or the only one, (n_objects, n_objects)."""
        return _symmetric(self.cells)


@dataclass(frozen=True, eq=False)
class _Layout:
    """One way to read a block of numbers as a matrix."""

    names: list[str]
    cells: Floats
    columns: list[Column]
    naming: Column | None
    n_rows: int
    row_offset: int
    has_matching_names: bool
    has_other_names: bool


def proximities_in(table: Table, kind: ProximityKind | None = None) -> Proximities | None:
    """Read a table as a matrix of proximities, or return None if it is not one.

    If the `kind` is given, any square or triangle of numbers will do.
    """
    # Names settle the reading, and the more of them that match the better.
    layouts = sorted(
        _layouts(table), key=lambda own: -len(own.names) if own.has_matching_names else 0
    )
    fitting = list(filter(_is_convincing, layouts))
    if kind and not fitting:  # a blank diagonal shows that a triangle has no row for one object
        fitting = sorted(layouts, key=lambda layout: not _has_plain_diagonal(layout.cells))
    if not fitting:
        return None
    layout = fitting[0]
    order = np.roll(np.arange(len(layout.names)), -layout.row_offset)
    return Proximities(
        kind=kind or _guessed_kind(layout.cells),
        names=[layout.names[place] for place in order],
        cells=layout.cells[np.ix_(order, order)],
        columns=layout.columns,
        naming=layout.naming,
    )


def _layouts(table: Table) -> Iterator[_Layout]:
    """Yield the readings that the table's shape allows, with and without a column of names."""
    if not 1 < table.n_rows <= len(table.columns) + 1:
        return
    given = [column for column in table.columns if not column.meta.made_by]
    if not given or isinstance(given[-1], PixelColumn):
        return
    has_cells = {column: _cells_of(column) is not None for column in given}
    numbers = [column for column in given if has_cells[column]]
    if not numbers:
        return
    words = Table(column for column in given if not has_cells[column])
    naming = naming_column(words) or next(iter(words.columns), None)
    yield from _placements(numbers, naming, table.n_rows)
    if naming is None:
        yield from _placements(numbers[1:], numbers[0], table.n_rows)


def _placements(columns: list[Column], naming: Column | None, n_rows: int) -> Iterator[_Layout]:
    row_names = [naming.format_cell(row) for row in range(n_rows)] if naming else []
    row_keys = list(map(_key, row_names))
    by_key = {_key(column.name): column for column in columns}
    if len(set(row_keys) & set(by_key)) == n_rows:
        matched = [by_key[key] for key in row_keys]
        if matched != columns:  # they are in another order, or among other columns
            yield from _placements(matched, naming, n_rows)
    n_columns = len(columns)
    if abs(n_rows - n_columns) > 1 or not columns:
        return
    block = np.array([_cells_of(column) for column in columns], dtype=float).T
    for n in range(max(n_rows, n_columns, _FEWEST_OBJECTS), min(n_rows, n_columns) + 2):
        for top, left in dict.fromkeys([(n - n_rows, 0), (0, n - n_columns)]):
            cells = np.full((n, n), np.nan)
            cells[top : top + n_rows, left : left + n_columns] = block
            cells = _without_padding(cells)
            if (n_rows, n_columns) != (n, n) and not _is_triangle(cells):
                continue
            down = dict(enumerate(row_names, top))
            across = dict(enumerate((column.name for column in columns), left))
            matches = bool(down) and all(
                _heads(across[place], down[place]) for place in down.keys() & across.keys()
            )
            has_headings = not re.fullmatch(r"Column \d+", columns[0].name)
            names = (across if has_headings else {}) | down
            yield _Layout(
                names=[names.get(place) or f"Object {place + 1}" for place in range(n)],
                cells=cells,
                columns=columns,
                naming=naming,
                n_rows=n_rows,
                row_offset=top,
                has_matching_names=matches,
                has_other_names=bool(down) and not matches,
            )


def _cells_of(column: Column) -> Floats | None:
    """Return a column's numbers, or None if it holds something else.

    Printed matrices mark the diagonal with an x or the like, and significant cells with stars.
    """
    if column.kind == "number":
        return np.asarray(column.values, dtype=float)
    cells = np.full(len(column), np.nan)
    n_marks = 0
    for row in np.flatnonzero(~column.missing()).tolist():
        if number := _STARRED_NUMBER.fullmatch(column.format_cell(row)):
            cells[row] = float(number[1].replace("−", "-"))
            continue
        n_marks += 1
        if n_marks > 1:
            return None
    return cells


def _heads(heading: str, name: str) -> bool:
    """Say whether a heading stands for a row's name, as `2` does for `2. Income`."""
    return _key(heading) == _key(name) or name.startswith(f"{heading.strip('.')}. ")


def _key(name: str) -> str:
    """Reduce a name to what survives in a heading, where R turns `1 a` into `X1.a`."""
    return re.sub(r"^x(?=\d)|[\W_]", "", name.casefold())


def _halves(cells: Floats) -> tuple[Floats, Floats]:
    """Return the cells below the diagonal, and their mirror images, each (n_pairs,)."""
    below = np.tril_indices(len(cells), -1)
    return cells[below], cells.T[below]


def _without_padding(cells: Floats) -> Floats:
    """Blank a half that is all zeros, which is how some programs write a triangle."""
    lower, upper = (np.nan_to_num(half) != 0 for half in _halves(cells))
    is_below = np.tri(len(cells), k=-1, dtype=bool)
    if not upper.any() and lower.mean() >= _LEAST_FILLED:
        return np.where(is_below.T, np.nan, cells)
    if not lower.any() and upper.mean() >= _LEAST_FILLED:
        return np.where(is_below, np.nan, cells)
    return cells


def _is_triangle(cells: Floats) -> bool:
    return any(np.isnan(half).all() for half in _halves(cells))


def _has_plain_diagonal(cells: Floats) -> bool:
    """Say whether the diagonal is blank or has one value, but for rounding errors."""
    diagonal = cells.diagonal()[np.isfinite(cells.diagonal())]
    size = np.abs(cells[np.isfinite(cells)]).max(initial=0)
    return not len(diagonal) or bool(diagonal.max() - 1e-6 * size <= diagonal.min())


def _symmetric(cells: Floats) -> Floats:
    return np.asarray(np.fmin(cells, cells.T) / 2 + np.fmax(cells, cells.T) / 2)


def _is_convincing(layout: _Layout) -> bool:
    """Say whether an ordinary table could hardly have come to look like this."""
    cells = layout.cells
    pairs = _halves(_symmetric(cells))[0]
    known = pairs[np.isfinite(pairs)]
    n_values = len(np.unique(known))
    fewest = _FEWEST_UNNAMED if n_values > 3 else _FEWEST_UNNAMED_IF_COARSE
    if len(known) < _LEAST_FILLED * len(pairs) or n_values < 2:
        return False
    if len(cells) < fewest and not layout.has_matching_names:
        return False
    if _is_triangle(cells):
        has_diagonal = np.isfinite(cells.diagonal()).any()
        if layout.has_matching_names:
            # Beside a whole triangle, a column with no row is something else, such as a mean.
            return layout.n_rows == len(cells) or not has_diagonal
        if min(layout.n_rows, len(layout.columns)) < len(cells):
            # Subjects who drop out one by one leave the same staircase, but have names.
            is_whole = len(known) == len(pairs) and not has_diagonal
            return is_whole and not layout.has_other_names
        return _has_plain_diagonal(cells)
    lower, upper = _halves(cells / np.abs(known).max())
    is_paired = np.isfinite(lower) & np.isfinite(upper)
    lower, upper = lower[is_paired], upper[is_paired]
    if 2 * len(lower) < len(pairs):
        return False
    if np.allclose(lower, upper, rtol=0, atol=1e-6):
        return True
    if not (_has_plain_diagonal(cells) and np.ptp(lower) and np.ptp(upper)):
        return False
    with np.errstate(all="ignore"):
        return bool(np.corrcoef(lower, upper)[0, 1] >= _LEAST_CORRELATION_OF_HALVES)


def _guessed_kind(cells: Floats) -> ProximityKind:
    """Go by the diagonal or, if that is blank, by the shapes of the triangles of objects.

    Two near objects and a far one give two large distances, but only one large similarity.
    """
    values = _symmetric(cells)
    pairs = _halves(values)[0]
    pairs = pairs[np.isfinite(pairs)]
    diagonal = cells.diagonal()[np.isfinite(cells.diagonal())]
    # Under a diagonal of zeros, a few negative cells are likelier to be slips in distances.
    has_negatives = np.mean(pairs < 0) > (_MOST_SLIPS if len(diagonal) else 0)
    if has_negatives or (np.abs(diagonal) > 1e-6 * np.abs(pairs).max()).any():
        return "similarities"
    if len(diagonal) and np.mean(pairs == 0) < _MOST_SLIPS:  # with more zeros, it may be a network
        return "distances"
    step = len(values) // _OBJECTS_FOR_TRIANGLES + 1
    some = values[::step, ::step] / np.abs(pairs).max()
    i, j, k = np.indices((len(some),) * 3).reshape(3, -1)
    sides = np.array([some[i, j], some[j, k], some[i, k]])[:, (i < j) & (j < k)]
    short, middle, long = np.sort(sides[:, np.isfinite(sides).all(axis=0)], axis=0)
    is_broken = np.sum(long > 1.05 * (short + middle)) > _MOST_BROKEN_TRIANGLES * len(long)
    has_one_long_side = np.sum(long - middle) > np.sum(middle - short)
    are_shares = pairs.max() <= 1
    return "similarities" if has_one_long_side and (is_broken or are_shares) else "distances"
