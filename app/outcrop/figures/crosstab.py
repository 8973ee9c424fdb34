"""Descriptions of the figures of a table of counts."""

from collections.abc import Sequence
from dataclasses import dataclass

from outcrop.figures.base import Figure
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Block:
    """The rows and columns of a finding, ascending."""

    finding: int
    rows: Integers
    columns: Integers


@dataclass(frozen=True, eq=False)
class CellMap(Figure):
    """Each cell is shaded by its ratio to what the totals predict."""

    down: str
    across: str
    rows: list[str]
    columns: list[str]
    cells: Floats
    caption: str
    blocks: Sequence[Block] = ()
    row_of: Integers | None = None
    column_of: Integers | None = None
    """For each row of the table, its place here or -1, if it has one."""
    writes_counts: bool = False


@dataclass(frozen=True, eq=False)
class NamedPoints:
    title: str
    names: list[str]
    places: Floats
    """(n_points, 2)"""
    masses: Floats


@dataclass(frozen=True, eq=False)
class JointMap(Figure):
    """Rows and columns on the same two axes, with an outline around each block."""

    across: str
    up: str
    rows: NamedPoints
    columns: NamedPoints
    blocks: Sequence[Block]
