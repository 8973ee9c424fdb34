"""Figures of findings that are peaks of the density."""

from dataclasses import dataclass

from outcrop.figures.base import RowsFigure
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class PeakMarks:
    """Each finding is a peak with a neighbourhood around it. The confirmed peaks come first."""

    centres: Floats
    """(n_findings, n_axes)"""
    radii: Floats
    """The half-widths of the neighbourhoods, in each axis's units, (n_findings, n_axes)."""
    n_confirmed: int
    others: Floats
    """The centres of lesser peaks, which are not findings, (n_others, n_axes)."""
    flagged: Integers | None = None
    """The indices of rows to colour, (n_flagged,)."""


@dataclass(frozen=True, eq=False)
class PeakMap(RowsFigure):
    """A scatter plot of any two of the axes is drawn, with the peaks and their neighbourhoods."""

    marks: PeakMarks
    aspect: float | None
    """How much of the first axis is as long as a unit of the second, if that has a meaning."""


@dataclass(frozen=True, eq=False)
class PeakMatrix(RowsFigure):
    """A scatter-plot matrix of the axes is drawn, with the peaks marked in every panel."""

    marks: PeakMarks
