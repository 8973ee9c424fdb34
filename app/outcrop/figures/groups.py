"""Figures of findings that are groups of rows."""

from dataclasses import dataclass

from outcrop.figures.base import RowsFigure
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Groups:
    """Each finding is a group of rows, with the Gaussian that describes it.

    The groups are in the findings' order.
    """

    rows: list[Integers]
    """For each group, the indices of its rows in the table, (n_rows_in_group,)."""
    others: Integers
    """The indices of the rows that are in no group, (n_others,)."""
    means: Floats
    """(n_groups, n_axes)"""
    deviations: Floats
    """The standard deviations, (n_groups, n_axes)."""
    correlations: Floats
    """(n_groups, n_axes, n_axes)"""
    noun: str
    """What the caption calls one group."""
    are_others_outliers: bool = True

    def __len__(self) -> int:
        return len(self.rows)


@dataclass(frozen=True, eq=False)
class Spotlight(RowsFigure):
    """Some rows are drawn in colour among the rest, as a histogram or as a scatter plot.

    It is a histogram if there is one axis, and a scatter plot if there are two.
    """

    finding: int | None
    rows: Integers | None
    """The indices of the coloured rows, (n_coloured,), or None to colour them all."""


@dataclass(frozen=True, eq=False)
class GroupsFigure(RowsFigure):
    """The figure draws the rows in the colours of their groups."""

    groups: Groups


class GroupHistogram(GroupsFigure):
    """A histogram of the only axis is drawn, with the groups stacked."""


class GroupScatter(GroupsFigure):
    """A scatter plot of any two of the axes is drawn, with a covariance ellipse for each group."""
