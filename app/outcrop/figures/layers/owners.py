"""Groups of rows that each have boxes of their own."""

from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.capabilities import FindingColours
from outcrop.figures.renumbering import Renumbering
from outcrop.table.arrays import Integers, Mask


@dataclass(frozen=True, eq=False)
class Owners:
    """The boxes belong to these groups of rows, and take their colours from them."""

    names: list[str]
    rows: list[Integers]
    """For each group, the indices of its rows in the table, (n_rows_in_group,)."""
    of_box: Integers
    """The group that each box belongs to, (n_boxes,)."""
    is_doubtful: Mask
    """Whether each box is not significant and so is dashed, (n_boxes,)."""

    def renumbered(self, rows: Renumbering) -> Self:
        """Return the same groups, with their rows numbered as in a larger table."""
        return replace(self, rows=list(map(rows.indices, self.rows)))


def colours_of_boxes(owners: Owners | None) -> FindingColours:
    """Say which colours findings that are boxes have. Without owners, most have only a shade."""
    return tuple(owners.of_box.tolist()) if owners else "strongest"
