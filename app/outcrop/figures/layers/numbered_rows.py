"""Layers that mark single rows."""

from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.layers.layer import Layer
from outcrop.figures.renumbering import Renumbering
from outcrop.table.arrays import Integers


@dataclass(frozen=True, eq=False)
class NumberedRows(Layer):
    """Each row gets a large dot and its finding's number. A lone or selected one is named too."""

    needs_two_axes = True
    is_of_rows = True

    rows: Integers
    """The indices of the rows, (n_numbered,)."""
    names: list[str]
    first_finding: int = 0
    """The finding of the first row. Those of the others follow it."""
    has_badges: bool = True
    """Whether the numbers are drawn. They need not be where an axis gives them."""

    @property
    def rows_to_name(self) -> Integers:
        return self.rows if len(self.rows) > 1 else self.rows[:0]  # it names a lone one itself

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, rows=rows.indices(self.rows))


@dataclass(frozen=True, eq=False)
class LoneSelection(Layer):
    """While just one row is selected, it is marked so that it can be found."""

    is_of_rows = True
