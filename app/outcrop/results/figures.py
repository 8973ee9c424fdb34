"""Figure descriptions: what to draw, with no word on how."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from outcrop.table import CategoryColumn, Column
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.pixels import Layout, Picture

Span = tuple[float, float]
Ranges = tuple[tuple[str, Span], ...]
"""What a zoomed figure shows: for the axis across, and for the one up if that is zoomed too, its
key and a span in its own units. Those are an `Axis`'s values, or count cells or pixels."""


@dataclass(frozen=True, eq=False)
class Axis:
    label: str
    values: Floats
    """One for each row of the table; NaN for a row that is not drawn."""
    extent: Span
    bulk: Span
    """The extent without far-off strays, which the first view frames."""
    step: float
    """The smallest gap between distinct values."""
    is_date: bool = False
    is_log: bool = False
    """Whether all of the above are natural logarithms of what the ticks should say."""
    levels: tuple[str, ...] = ()
    """The names of 0, 1, 2 and on, if it is an axis of categories."""
    least_longitude: float | None = None
    """-180 or 0, as the table writes them, for longitudes that were made to run on over a seam."""

    @property
    def key(self) -> str:
        """Names the column and the scale, for the views and labels that refer to this axis."""
        return f"log({self.label})" if self.is_log else self.label

    @cached_property
    def has_gaps(self) -> bool:
        return bool(np.isnan(self.values).any())


@dataclass(frozen=True, eq=False)
class NamedBox:
    name: str
    centre: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Owners:
    """The groups of rows that boxes belong to, and take their colours from."""

    names: list[str]
    rows: list[Integers]
    of_box: Integers
    is_doubtful: Mask
    """For each box."""


@dataclass(frozen=True, eq=False)
class Bells:
    """Gaussians, in units of the blur that is added to each."""

    origin: Floats
    unit: Floats
    weights: Floats
    means: Floats
    """(n_bells, n_axes)"""
    covariances: Floats


@dataclass(frozen=True, eq=False)
class Boxes:
    """A box for each finding, in the findings' order."""

    lower: Floats
    """(n_boxes, n_axes)"""
    upper: Floats
    strength: Floats
    """A positive ratio for each box, shown by its shade."""
    noun: str
    strength_label: str
    numbered: Sequence[int] | None = None
    """Unset, the strongest few."""
    modes: Sequence[NamedBox] = ()
    owners: Owners | None = None

    def __len__(self) -> int:
        return len(self.strength)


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
class Figure:
    key: str
    """Tells it from its result's other figures, in projects and in the names of files.

    It is in lower case with hyphens, and never changes once it has been released.
    """
    title: str
    _: KW_ONLY
    own_name: str = ""

    @property
    def name(self) -> str:
        """The words on its tab: its own, if it has any, or else its key's."""
        return self.own_name or self.key.replace("-", " ").capitalize()


@dataclass(frozen=True, eq=False)
class RowsFigure(Figure):
    axes: tuple[Axis, ...]


@dataclass(frozen=True, eq=False)
class BoxesFigure(RowsFigure):
    boxes: Boxes


class Histogram(BoxesFigure):
    """One axis, with the boxes as bands behind the bars."""


class Scatter(BoxesFigure):
    """Any two of the axes, at the viewer's choice, with the boxes seen from that side."""


@dataclass(frozen=True, eq=False)
class Contours(BoxesFigure):
    """Any two of the axes."""

    bells: Sequence[Bells | None]
    """For each owner, or for all the rows."""


@dataclass(frozen=True, eq=False)
class Trend(BoxesFigure):
    """Two axes, and a line through the boxes."""

    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class DensityMap(RowsFigure):
    """Cells that tile a box, summed onto any two of the axes, or onto the only one."""

    lower: Floats
    upper: Floats
    shares: Floats


@dataclass(frozen=True, eq=False)
class Slice(RowsFigure):
    """One finding's box on two axes, with the rows that meet the rest of its rule."""

    finding: int
    rows: Integers | None
    lower: Floats
    upper: Floats
    caption: str


@dataclass(frozen=True, eq=False)
class Spotlight(RowsFigure):
    """Some rows among the rest, or else all of them, on one axis or two."""

    finding: int | None
    rows: Integers | None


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


class ParallelAxes(BoxesFigure):
    """All the axes side by side, with each box as a band across them."""


@dataclass(frozen=True, eq=False)
class GroupsFigure(RowsFigure):
    groups: Groups


class GroupHistogram(GroupsFigure):
    """One axis, with the groups stacked."""


class GroupScatter(GroupsFigure):
    """Any two of the axes, with an ellipse around each group."""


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


class Generating(Protocol):
    @property
    def names(self) -> list[str]: ...

    def rows_at(self, coordinates: Floats) -> Floats:
        """From (n_axes, n_rows) to (n_rows, n_names)."""


@dataclass(frozen=True, eq=False)
class Sliders:
    """The way from a point on the first few axes of a map back to a row, or to a picture."""

    model: Generating
    axes: tuple[Axis, ...]
    layout: Layout | None


@dataclass(frozen=True, eq=False)
class Thumbnails:
    rows: Integers
    pictures: list[Picture]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GroupsColumn(CategoryColumn):
    """Groups that have their colours already."""

    colours: tuple[int | str, ...]
    """For each level, a place in the palette or a colour of its own."""


@dataclass(frozen=True, eq=False)
class ColouredRows(RowsFigure):
    colours: Column | None
    """Until the viewer chooses another."""


class Distribution(ColouredRows):
    """Any one of the axes, as stacked bars."""


class Matrix(ColouredRows):
    """Every pair of the axes."""


class Threads(ColouredRows):
    """All the axes side by side, with a line across them for each row."""


@dataclass(frozen=True, eq=False)
class Map(ColouredRows):
    """Any two of the axes."""

    ringed: Integers
    caption: str
    sliders: Sliders | None = None
    thumbnails: Thumbnails | None = None


@dataclass(frozen=True, eq=False)
class Solid(ColouredRows):
    """Up to three axes at once, with a curve or a mesh among the rows."""

    threads: list[Floats]
    """Each is (n_points, n_axes)."""


@dataclass(frozen=True, eq=False)
class Trellis(Figure):
    """Each axis up against each axis across. The axes hold only `rows`."""

    across: list[Axis]
    up: list[Axis]
    rows: Integers
    x: Floats
    """(n_across, n_points), of the lines."""
    y: Floats
    """(n_across, n_points, n_up)"""
    caption: str


@dataclass(frozen=True, eq=False)
class Gallery(Figure):
    """Named rows of pictures, with a few words under each."""

    names: list[str]
    pictures: list[list[Picture]]
    texts: list[list[str]]
    caption: str


@dataclass(frozen=True, eq=False)
class ForEachFinding(Figure):
    """Shows that of the selected finding, or of the first."""

    figures: Sequence[Figure]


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


@dataclass(frozen=True)
class Fork:
    size: int
    finding: int | None
    """The one that all its rows are in, if there is one."""
    rank: int = -1
    """Its place among the splits."""
    children: tuple["Fork", "Fork"] | None = None
    words: str = ""
    """What the first child is."""
    name: str = ""
    """Of a leaf. Without one, its size is written."""
    categories: tuple[int, ...] = ()
    """Of a leaf, in a tree of categories."""


@dataclass(frozen=True, eq=False)
class Dendrogram(Figure):
    root: Fork
    heights: Floats
    """Of the splits by rank, as percentages; never rising."""
    n_clusters: int
    setting: str
    """The parameter that dragging the cut sets."""
    label: str = "% of the scatter"
    category_of: Integers | None = None
    """For each row of the table, in a tree of categories."""


@dataclass(frozen=True)
class Branch:
    name: str
    text: str
    finding: int | None
    """The one that all its rows are in, if there is one."""
    children: tuple["Branch", ...] = ()


@dataclass(frozen=True, eq=False)
class Tree(Figure):
    root: Branch
    caption: str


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
