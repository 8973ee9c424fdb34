"""Figures of one column at a time, for each of the groups by which the viewer colours the rows."""

from dataclasses import dataclass, replace

from outcrop.figures.capabilities import Capabilities
from outcrop.figures.rows import ColouredFigure
from outcrop.table import Column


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


@dataclass(frozen=True, eq=False)
class GroupBands(ByGroup):
    """Each group has a band: a box or a violin of numbers, or the shares of categories."""

    has_violins: bool = False


class CumulativeProbability(ByGroup):
    """Each group has a curve of its values against their ranks, on a normal probability scale."""
