"""Figures of summaries, in which no row is drawn."""

from dataclasses import dataclass

from outcrop.figures.axis import Span
from outcrop.figures.base import Figure
from outcrop.figures.capabilities import Capabilities, FindingColours
from outcrop.table.arrays import Floats, Mask
from outcrop.table.pixels import Picture


@dataclass(frozen=True, eq=False)
class Panel:
    """A panel is one small bar chart, with a tick on each bar for comparison."""

    title: str
    names: list[str]
    values: Floats
    """The lengths of the bars, as percentages, (n_names,)."""
    references: Floats
    """The places of the ticks, as percentages, (n_names,)."""
    is_marked: Mask
    """Whether each bar takes the finding's colour, (n_names,)."""


@dataclass(frozen=True, eq=False)
class Panels(Figure):
    """A few small bar charts about one finding are drawn, two abreast."""

    finding: int
    panels: list[Panel]
    caption: str


@dataclass(frozen=True, eq=False)
class Gallery(Figure):
    """Named rows of pictures are drawn, with a few words under each picture.

    `pictures` and `texts` are indexed by row and then by place. A picture is (height,
    width, n_channels).
    """

    names: list[str]
    pictures: list[list[Picture]]
    texts: list[list[str]]
    caption: str


@dataclass(frozen=True, eq=False)
class HeatMap(Figure):
    """A shaded table is drawn, with a column for each finding and the most important row first."""

    rows: list[str]
    columns: list[str]
    """The text under each finding's number."""
    values: Floats
    """The shade of each cell, (n_rows, n_columns), from -1 to 1. NaN leaves a cell unshaded."""
    texts: list[list[str]]
    """The text in each cell, by row and then by column."""
    caption: str


@dataclass(frozen=True, eq=False)
class Bars(Figure):
    """A horizontal bar is drawn for each name. `values` is (n_names,), with the greatest first."""

    names: list[str]
    values: Floats
    label: str
    finding: int = 0
    """The finding whose colour the bars have."""
    finding_colours: FindingColours = "each"

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(shows_findings=False, finding_colours=self.finding_colours)


@dataclass(frozen=True, eq=False)
class Profiles(Figure):
    """A line is drawn for each finding, running down through its values in the named rows."""

    rows: list[str]
    values: Floats
    """(n_rows, n_findings)"""
    label: str


@dataclass(frozen=True, eq=False)
class Series:
    """A series is a named sequence of points, whose `x` and `y` are each (n_points,)."""

    name: str
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class Lines(Figure):
    """Each series is drawn as joined markers at whole numbers across, or else as a plain curve."""

    series: list[Series]
    across: str
    up: str
    """`across` and `up` are the labels of the axes."""
    span_up: Span
    """The limits of the axis up. Points below it are left out, and counted in the caption."""
    caption: str
    are_curves: bool = False

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(shows_findings=False)
