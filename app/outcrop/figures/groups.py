"""Figures of findings that are groups of rows."""

from dataclasses import dataclass

from outcrop.figures.base import RowsFigure
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Groups:
    """A set of rows for each finding, in the findings' order, and the bell that describes it."""

    rows: list[Integers]
    others: Integers
    """The rows that are in none."""
    means: Floats
    """(n_groups, n_axes)"""
    deviations: Floats
    correlations: Floats
    """(n_groups, n_axes, n_axes)"""
    noun: str
    are_others_outliers: bool = True

    def __len__(self) -> int:
        return len(self.rows)


@dataclass(frozen=True, eq=False)
class Spotlight(RowsFigure):
    """Some rows among the rest, or else all of them, on one axis or two."""

    finding: int | None
    rows: Integers | None


@dataclass(frozen=True, eq=False)
class GroupsFigure(RowsFigure):
    groups: Groups


class GroupHistogram(GroupsFigure):
    """One axis, with the groups stacked."""


class GroupScatter(GroupsFigure):
    """Any two of the axes, with an ellipse around each group."""
