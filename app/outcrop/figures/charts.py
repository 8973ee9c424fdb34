"""Figures of summaries, in which no row is drawn."""

from dataclasses import dataclass

from outcrop.figures.base import Figure, Span
from outcrop.table.arrays import Floats, Mask
from outcrop.table.pixels import Picture


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    names: list[str]
    values: Floats
    references: Floats
    """Both are percentages."""
    is_marked: Mask


@dataclass(frozen=True, eq=False)
class Panels(Figure):
    """A few small sets of bars, about one finding."""

    finding: int
    panels: list[Panel]
    caption: str


@dataclass(frozen=True, eq=False)
class Gallery(Figure):
    """Named rows of pictures, with a few words under each."""

    names: list[str]
    pictures: list[list[Picture]]
    texts: list[list[str]]
    caption: str


@dataclass(frozen=True, eq=False)
class HeatMap(Figure):
    """A column for each finding. The rows come in order of importance."""

    rows: list[str]
    columns: list[str]
    """What goes under each finding's number."""
    values: Floats
    """(n_rows, n_columns), from -1 to 1, or NaN."""
    texts: list[list[str]]
    caption: str


@dataclass(frozen=True, eq=False)
class Bars(Figure):
    """Longest first."""

    names: list[str]
    values: Floats
    label: str


@dataclass(frozen=True, eq=False)
class Profiles(Figure):
    rows: list[str]
    values: Floats
    """(n_rows, n_findings)"""
    label: str


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class Lines(Figure):
    """Points at whole numbers across, joined within each series; or else curves."""

    series: list[Series]
    across: str
    up: str
    span_up: Span
    caption: str
    are_curves: bool = False
