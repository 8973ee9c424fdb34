"""Figures of a contingency table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.base import Figure
from outcrop.figures.renumbering import Renumbering
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Block:
    """A block is the part of the contingency table that one finding covers.

    `rows` is (n_block_rows,) and `columns` is (n_block_columns,). Both hold ascending indices.
    """

    finding: int
    rows: Integers
    columns: Integers


@dataclass(frozen=True, eq=False)
class CellMap(Figure):
    """A contingency table is drawn, with each cell shaded by observed over expected count.

    The expected counts are those under independence. Blocks are outlined.
    """

    down: str
    across: str
    """`down` and `across` are the titles of the rows and of the columns."""
    rows: list[str]
    columns: list[str]
    cells: Floats
    """The observed counts, (n_rows, n_columns)."""
    caption: str
    blocks: Sequence[Block] = ()
    row_of: Integers | None = None
    """For each row of the data, its row here or else -1, (n_data_rows,). None if rows have none."""
    column_of: Integers | None = None
    """The same for the columns."""
    writes_counts: bool = False
    """Whether a cell's text is its count, and not its change from the expected count."""

    def for_card(self, rows: Renumbering) -> Self:
        if self.row_of is None or self.column_of is None:
            return self
        return replace(
            self, row_of=rows.values(self.row_of, -1), column_of=rows.values(self.column_of, -1)
        )


@dataclass(frozen=True, eq=False)
class NamedPoints:
    """The categories of one side of a contingency table are points on a map."""

    title: str
    names: list[str]
    places: Floats
    """Their coordinates, (n_points, 2)."""
    masses: Floats
    """Their masses in the correspondence analysis, (n_points,).

    A point without mass is not drawn.
    """


@dataclass(frozen=True, eq=False)
class JointMap(Figure):
    """The map of a correspondence analysis is drawn, with rows and columns on the same two axes.

    Blocks are outlined. `across` and `up` are the labels of the axes.
    """

    across: str
    up: str
    rows: NamedPoints
    columns: NamedPoints
    blocks: Sequence[Block]
