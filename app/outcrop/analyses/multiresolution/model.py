"""The pieces that were found, for other rows of the same signal, picture or table."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.multiresolution.table_splitter import nearer_set
from outcrop.figures.hierarchy import Hierarchy
from outcrop.results.labels import membership_columns, numbered_column
from outcrop.statistics.measured_inputs import in_own_units
from outcrop.table import Column, Kind, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement, numbers_of

_MOST_BLOCK_COLUMNS = 64


@dataclass(frozen=True, eq=False)
class SignalModel:
    """A piecewise constant signal, with a start and a level for each segment."""

    name: str
    along: tuple[str, Kind] | None
    """The name and kind of the column that orders it, or None for the order of the rows."""
    starts: Floats
    end: float
    levels: Floats
    """(n_segments,): the mean of the signal's measures in each."""
    measurement: Measurement | None = None

    def apply(self, table: Table) -> Table:
        """Return the segment and the level of each row, by its position along the signal."""
        positions = np.arange(1.0, table.n_rows + 1)
        if self.along:
            positions = numbers_of(table[self.along[0]], self.along[1])
        segments = np.searchsorted(self.starts, positions, side="right") - 1
        segments[~(positions <= self.end)] = -1
        return Table(self.columns_for(segments), notices=_outside_notices(segments, "signal"))

    def columns_for(self, segments: Integers) -> list[Column]:
        """Make the new columns, from the (n_rows,) segments, with -1 for none."""
        measurement = self.measurement or Measurement(name=self.name)
        return [numbered_column("Segment", segments), _level(measurement, self.levels, segments)]


@dataclass(frozen=True, eq=False)
class PictureModel:
    """A picture as flat pieces, which are the `nodes` of a hierarchy."""

    channels: list[str]
    hierarchy: Hierarchy
    nodes: Integers

    def apply(self, table: Table) -> Table:
        """Return the piece and the levels of each row, by its columns x and y."""
        height, width = self.hierarchy.shape
        x, y = (np.rint(numbers_of(table[name], "number")) - 1 for name in ("x", "y"))
        is_inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        pieces = np.append(self.hierarchy.labels(self.nodes), -1)
        pieces = pieces[np.where(is_inside, y * width + x, -1).astype(np.int64)]
        levels = zip(
            (Measurement(name=name) for name in self.channels),
            self.hierarchy.averages[self.nodes].T,
            strict=True,
        )
        columns = [*self.columns_for(pieces), *(_level(*channel, pieces) for channel in levels)]
        return Table(columns, notices=_outside_notices(pieces, "picture"))

    def columns_for(self, pieces: Integers) -> list[Column]:
        """Make the new column, from the (n_rows,) pieces, with -1 for none."""
        return [numbered_column("Piece", pieces)]


@dataclass(frozen=True, eq=False)
class TableModel:
    """A table as blocks, which are the `nodes` of one layer of a bihierarchy."""

    measurements: list[Measurement]
    centres: Floats
    scales: Floats
    """A cell is its measure less its column's centre, over its scale. Both are (n_columns,)."""
    hierarchy: Hierarchy
    layer: int
    nodes: Integers

    def apply(self, table: Table) -> Table:
        """Return the blocks of each row, which at each split joins the nearer set of rows."""
        measures = np.column_stack([own.measures_in(table) for own in self.measurements])
        cells = (measures - self.centres) / self.scales
        members = {0: np.flatnonzero(np.isfinite(cells).all(axis=1))}
        n_unplaced = table.n_rows - len(members[0])
        for split, node in enumerate(self.hierarchy.divided[: self.layer].tolist()):
            members |= self._divided(cells, members.pop(node), split)
        columns = self.columns_for([members[node] for node in self.nodes.tolist()], table.n_rows)
        rows = phrases.counted(n_unplaced, "row")
        notices = [f"No block for {rows} with a cell that is missing or unusable."]
        return Table(columns, notices=notices if n_unplaced else [])

    def columns_for(self, members: list[Integers], n_rows: int) -> list[Column]:
        """Make a column of each row's first block, and a yes or no for the leading blocks."""
        [first] = membership_columns("block", members, n_rows, overlaps=False)
        leading = membership_columns("block", members[:_MOST_BLOCK_COLUMNS], n_rows, overlaps=True)
        return [first, *leading[1:]]

    def _divided(self, cells: Floats, rows: Integers, split: int) -> dict[int, Integers]:
        """Share out the rows of a block among the parts that a split makes of it."""
        hierarchy = self.hierarchy
        parts = hierarchy.children_of(split)
        if not hierarchy.divides(split, direction=0):
            return dict.fromkeys(parts, rows)
        _, columns = hierarchy.lines_of(hierarchy.divided[split])
        sets = np.reshape(parts, (2, -1)).tolist()
        profiles = np.zeros((2, cells.shape[1]))
        for profile, nodes in zip(profiles, sets, strict=True):
            for node in nodes:
                profile[hierarchy.lines_of(node)[1]] = hierarchy.averages[node, 0]
        spread = hierarchy.errors[0]  # in its units no square overflows
        is_second = nearer_set(
            cells[rows[:, None], columns] / spread, profiles[:, columns] / spread
        )
        return dict.fromkeys(sets[0], rows[~is_second]) | dict.fromkeys(sets[1], rows[is_second])


def _level(own: Measurement, levels: Floats, pieces: Integers) -> Column:
    column = in_own_units(f"{own.name} level", np.append(levels, np.nan)[pieces], own, digits=6)
    return column.with_meta(label=f"{own.label} level") if own.label else column


def _outside_notices(pieces: Integers, noun: str) -> list[str]:
    count = int(np.count_nonzero(pieces < 0))
    return [f"{phrases.counted(count, 'row')} had no place in the {noun}."] if count else []
