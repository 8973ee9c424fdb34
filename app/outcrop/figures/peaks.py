"""Figures of findings that are peaks of the density."""

from dataclasses import dataclass

from outcrop.figures.base import RowsFigure
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Marks:
    """A place and a neighbourhood for each finding, of which the confirmed come first."""

    centres: Floats
    """(n_findings, n_axes)"""
    radii: Floats
    n_confirmed: int
    others: Floats
    """The places of lesser peaks, which are not findings."""
    flagged: Integers | None = None
    """Rows to colour."""


@dataclass(frozen=True, eq=False)
class PeakMap(RowsFigure):
    """Any two of the axes."""

    marks: Marks
    aspect: float | None
    """How much of the first axis is as long as a unit of the second, if that has a meaning."""


@dataclass(frozen=True, eq=False)
class PeakMatrix(RowsFigure):
    marks: Marks
