"""Plots of the table itself, which need no analysis."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures import (
    Axis,
    ColouredRows,
    CumulativeProbability,
    Figure,
    GroupBands,
    Histogram,
    LayeredFigure,
    LoneSelection,
    ParallelCoordinates,
    ScatterMatrix,
    ScatterPlot,
)
from outcrop.figures.base import RowsFigure
from outcrop.project.annotations import Annotations
from outcrop.project.keys import new_key
from outcrop.statistics.axes import axis_of, axis_of_categories, scaled_axis_of
from outcrop.table import CategoryColumn, Column, QuantityColumn, Table
from outcrop.table.coordinates import PAIRS, coordinate_named
from outcrop.table.identifiers import is_identifier
from outcrop.table.scales import Scale

PlotKind = Literal[
    "histogram", "scatter", "matrix", "parallel", "boxes", "violins", "shares", "cumulative"
]

NAMES: dict[PlotKind, str] = {
    "histogram": "Histogram",
    "scatter": "Scatter",
    "matrix": "Scatter matrix",
    "parallel": "Parallel axes",
    "boxes": "Boxes by group",
    "violins": "Violins by group",
    "shares": "Shares by group",
    "cumulative": "Cumulative probability",
}
_FIGURE_KEYS = {
    "histogram": "histogram",
    "scatter": "scatter",
    "matrix": "scatter-matrix",
    "parallel": "parallel-axes",
    "boxes": "boxes",
    "violins": "violins",
    "shares": "shares",
    "cumulative": "cumulative-probability",
}
_SUBJECTS = {
    "histogram": "Distribution of {x}",
    "scatter": "{y} against {x}",
    "matrix": "Each pair of columns",
    "parallel": "The columns side by side",
}
_LAYERED_KINDS: dict[PlotKind, type[LayeredFigure]] = {
    "histogram": Histogram,
    "scatter": ScatterPlot,
    "matrix": ScatterMatrix,
}
_MOST_COLUMNS = {"histogram": 12, "scatter": 12, "matrix": 6, "parallel": 12}
_MOST_SEARCHED = 200
_BY_GROUP = ("boxes", "violins", "shares", "cumulative")
_MOST_OFFERED = 500
_MOST_GROUPS_UNASKED = 12


@dataclass(frozen=True, eq=False)
class RawPlot:
    """A kind of plot and its columns. It is drawn from the table as that is at the time."""

    kind: PlotKind
    columns: list[str]
    groups: str = ""
    """In a plot by group, the column that has the groups until the viewer chooses others."""

    @classmethod
    def of(cls, kind: PlotKind, table: Table, ticked: list[str]) -> "RawPlot":
        """Plot the ticked columns or, with none ticked, those that suit, measurements first."""
        if kind in _BY_GROUP:
            return cls._by_group(kind, table, ticked)
        usable = (c for c in table.columns[:_MOST_SEARCHED] if c.kind != "text" and not c.is_empty)
        columns = sorted(
            (c for c in usable if not is_identifier(c)), key=lambda c: c.kind == "category"
        )
        plot = cls(kind, (ticked or [column.name for column in columns])[: _MOST_COLUMNS[kind]])
        plot.columns_in(table)
        return plot

    @classmethod
    def _by_group(cls, kind: PlotKind, table: Table, ticked: list[str]) -> "RawPlot":
        """Take the groups from the last of several ticked categories, or else from the first."""
        usable = [
            column
            for column in table.columns[:_MOST_OFFERED]
            if column.kind != "text" and not column.is_empty and not is_identifier(column)
        ]
        categories = [name for name in ticked if table[name].kind == "category"]
        if categories and len(ticked) > 1:
            groups = categories[-1]
        else:
            few = (c.name for c in usable if 2 <= len(c.levels) <= _MOST_GROUPS_UNASKED)
            groups = next((name for name in few if name not in ticked), "")

        def rank(column: Column) -> tuple[bool, bool]:
            return column.name == groups, (column.kind == "category") != (kind == "shares")

        offered = sorted([table[name] for name in ticked] or usable, key=rank)
        offered = [c for c in offered if c.name != groups or not ticked]
        if kind == "shares" and not any(c.kind == "category" for c in offered):
            kind = "boxes"  # which is how numbers are drawn
        plot = cls(kind, [c.name for c in offered], groups)
        plot.columns_in(table)
        return plot

    @property
    def kind_name(self) -> str:
        """The words for its kind. A scatter plot of just two coordinates is a map."""
        if self.kind == "scatter" and tuple(map(coordinate_named, self.columns)) in PAIRS:
            return "Map"
        return NAMES[self.kind]

    @property
    def name(self) -> str:
        """Its kind, with its columns or else their number."""
        n_columns = len(self.columns)
        columns = phrases.listed(self.columns) if n_columns < 3 else f"{n_columns:,} columns"
        return f"{self.kind_name} ({columns})"

    def renamed(self, new_name: Callable[[str], str]) -> "RawPlot":
        """Return the plot for columns that have other names. If none has, it is the same object."""
        columns = list(map(new_name, self.columns))
        groups = self.groups and new_name(self.groups)
        is_the_same = (columns, groups) == (self.columns, self.groups)
        return self if is_the_same else replace(self, columns=columns, groups=groups)

    @property
    def is_by_group(self) -> bool:
        """Whether it draws each group apart, where other plots only colour the rows."""
        return self.kind in _BY_GROUP

    @property
    def figure_key(self) -> str:
        return _FIGURE_KEYS[self.kind]

    def columns_in(self, table: Table) -> list[Column]:
        """Return those of its columns that a table still has, if they are enough to plot."""
        unfit = ("text", "category") if self.kind == "cumulative" else ("text",)
        columns = [
            table[name] for name in self.columns if name in table and table[name].kind not in unfit
        ]
        least = 1 if self.kind == "histogram" or self.is_by_group else 2
        if len(columns) < least or not table.n_rows:
            if absent := [name for name in self.columns if name not in table]:
                raise OutcropError(
                    f"This plot needs {phrases.named(absent)}, which the table lacks."
                )
            kinds = "numbers or dates" if "category" in unfit else "numbers, dates or categories"
            raise OutcropError(
                f"This plot needs {phrases.counted(least, 'column')} of {kinds}, "
                f"but has {len(columns) if table.n_rows else 'no rows'}. Tick others, or none."
            )
        return columns

    def figure(self, table: Table, scales: Mapping[str, Scale]) -> Figure:
        """Describe the plot of a table, with these scales in place of some columns' own."""
        weights = table.design.case_weights
        figure = self._figure(table, scales)
        return replace(figure, case_weights=table[weights]) if weights else figure

    def _figure(self, table: Table, scales: Mapping[str, Scale]) -> RowsFigure:
        columns = tuple(self.columns_in(table))
        is_jittered = self.kind != "histogram" and not self.is_by_group
        axes = tuple(_axis(c, scales.get(c.name, c.meta.scale), is_jittered) for c in columns)
        title = phrases.counted(table.n_rows, "row")
        subject = _SUBJECTS.get(self.kind, "")
        groups = next((column for column in table.columns if column.name == self.groups), None)
        if self.kind == "cumulative":
            return CumulativeProbability(self.figure_key, title, axes, groups, columns)
        if self.is_by_group:
            has_violins = self.kind == "violins"
            return GroupBands(self.figure_key, title, axes, groups, columns, has_violins)
        if self.kind == "parallel":
            return ParallelCoordinates(self.figure_key, title, axes, colours=None, subject=subject)
        return _LAYERED_KINDS[self.kind](
            self.figure_key, title, axes, layers=(ColouredRows(), LoneSelection()), subject=subject
        )


@dataclass(frozen=True, eq=False)
class PlotEntry:
    """A plot in a project, with its annotations."""

    plot: RawPlot
    annotations: Annotations = field(default_factory=Annotations)
    key: str = field(default_factory=new_key)
    within: str | None = None
    """The key of the subset whose rows it draws, or None for all the table's."""


def _axis(column: Column, scale: Scale, is_jittered: bool) -> Axis:
    if isinstance(column, CategoryColumn):
        return axis_of_categories(column, is_jittered)
    assert isinstance(column, QuantityColumn)
    return scaled_axis_of(column, scale) if column.kind == "number" else axis_of(column)
