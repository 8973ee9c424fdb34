"""Figures of one column at a time, for each of the groups by which the viewer colours the rows."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import numpy as np

from outcrop.figures.capabilities import Capabilities
from outcrop.figures.rows import ColouredFigure
from outcrop.table import Column
from outcrop.table.arrays import Mask
from outcrop.table.taking import taken_or_missing


@dataclass(frozen=True, eq=False)
class ByGroup(ColouredFigure):
    """The viewer chooses one of the axes, and the column whose values are the groups."""

    columns: tuple[Column, ...]
    """The column of each axis, which knows its order and its detection limits."""

    @property
    def capabilities(self) -> Capabilities:
        return replace(
            super().capabilities, n_chosen_axes=1, shows_findings=False, can_be_reversed=True
        )

    def showing_only(self, rows: Mask, keeps_limits: bool) -> Self:
        places = np.where(rows, np.arange(len(rows)), -1)
        columns = tuple(taken_or_missing(column, places) for column in self.columns)
        return replace(super().showing_only(rows, keeps_limits), columns=columns)


@dataclass(frozen=True, eq=False)
class GroupBands(ByGroup):
    """Each group has a band: a box or a violin of numbers, or the shares of categories."""

    has_violins: bool = False
    _: KW_ONLY
    case_weights: Column | None = None
    """Unlike those of other figures of rows, they are stored, since a result may have them."""
    omits_the_ungrouped: bool = False
    """Whether rows in no group are left out, in place of getting a band of their own."""
    groups_are_findings: bool = False
    """Whether the groups take the names and colours that the analyst gives to the findings."""
    note: str = ""
    """A sentence that opens the caption."""


class CumulativeProbability(ByGroup):
    """Each group has a curve of its values against their ranks, on a normal probability scale."""
