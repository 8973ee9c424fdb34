"""A gate as a figure needs it: a named shape, with the means to place it and to count its rows."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from outcrop.figures import Axis
from outcrop.table.vocabulary import RowNoun

if TYPE_CHECKING:  # it loads the readers, which the empty window does not wait for
    from outcrop.project.subsets.gates import Shape


@dataclass(frozen=True)
class Tally:
    """This is the number of rows in a gate, and the number in its parent."""

    n_rows: int
    n_parent_rows: int


@dataclass(frozen=True, eq=False)
class Gate:
    """A gate is a subset that was drawn as a shape. Its two functions may take a while."""

    key: str
    name: str
    shape: "Shape"
    count: Callable[["Shape"], Tally | None]
    """It counts the parent's rows that are in a shape, such as this one after a move.

    It gives None if the shape or the parent does not fit the table.
    """
    is_shown_on: Callable[[str, Axis], bool]
    """It says whether an axis shows the column of a name."""
    row_noun: RowNoun = field(default_factory=RowNoun)
