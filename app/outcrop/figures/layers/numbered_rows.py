"""The layer for findings that are one row each."""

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
    are_named: bool = True
    """Whether names are written. A map names the selected rows by itself."""

    @property
    def rows_to_name(self) -> Integers:
        return self.rows if len(self.rows) > 1 else self.rows[:0]  # it names a lone one itself

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, rows=rows.indices(self.rows))
