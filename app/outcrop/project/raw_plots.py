"""Plots of the table itself, which need no analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures import (
    Axis,
    ColouredRows,
    Figure,
    Histogram,
    LayeredFigure,
    ParallelCoordinates,
    ScatterMatrix,
    ScatterPlot,
)
from outcrop.project.annotations import Annotations
from outcrop.project.keys import new_key
from outcrop.statistics.axes import axis_of, axis_of_categories, scaled_axis_of
from outcrop.table import CategoryColumn, Column, QuantityColumn, Table
from outcrop.table.identifiers import is_identifier
from outcrop.table.scales import Scale

PlotKind = Literal["histogram", "scatter", "matrix", "parallel"]

NAMES: dict[PlotKind, str] = {
    "histogram": "Histogram",
    "scatter": "Scatter",
    "matrix": "Scatter matrix",
    "parallel": "Parallel axes",
}
_FIGURE_KEYS = {
    "histogram": "histogram",
    "scatter": "scatter",
    "matrix": "scatter-matrix",
    "parallel": "parallel-axes",
}
_LAYERED_KINDS: dict[PlotKind, type[LayeredFigure]] = {
    "histogram": Histogram,
    "scatter": ScatterPlot,
    "matrix": ScatterMatrix,
}
_MOST_COLUMNS = {"histogram": 12, "scatter": 12, "matrix": 6, "parallel": 12}
_MOST_SEARCHED = 200


@dataclass(frozen=True, eq=False)
class RawPlot:
    """A kind of plot and its columns. It is drawn from the table as that is at the time."""

    kind: PlotKind
    columns: list[str]

    @classmethod
    def of(cls, kind: PlotKind, table: Table, ticked: list[str]) -> "RawPlot":
        """Plot the ticked columns or, with none ticked, those that suit, measurements first."""
        usable = (c for c in table.columns[:_MOST_SEARCHED] if c.kind != "text" and not c.is_empty)
        columns = sorted(
            (c for c in usable if not is_identifier(c)), key=lambda c: c.kind == "category"
        )
        plot = cls(kind, (ticked or [column.name for column in columns])[: _MOST_COLUMNS[kind]])
        plot.columns_in(table)
        return plot

    @property
    def figure_key(self) -> str:
        return _FIGURE_KEYS[self.kind]

    def columns_in(self, table: Table) -> list[Column]:
        """Return those of its columns that a table still has, if they are enough to plot."""
        columns = [
            table[name] for name in self.columns if name in table and table[name].kind != "text"
        ]
        if len(columns) < (least := 1 if self.kind == "histogram" else 2) or not table.n_rows:
            raise OutcropError(
                f"This plot needs {phrases.counted(least, 'column')} of numbers, dates or "
                f"categories, but has {len(columns) if table.n_rows else 'no rows'}. "
                "Tick others, or none."
            )
        return columns

    def figure(self, table: Table, scales: Mapping[str, Scale]) -> Figure:
        """Describe the plot of a table, with these scales for the columns that they name."""
        axes = tuple(
            _axis(c, scales.get(c.name), is_jittered=self.kind != "histogram")
            for c in self.columns_in(table)
        )
        title = f"{phrases.counted(table.n_rows, 'row')} of {table.source or 'the table'}"
        if self.kind == "parallel":
            return ParallelCoordinates(self.figure_key, title, axes, colours=None)
        return _LAYERED_KINDS[self.kind](self.figure_key, title, axes, layers=(ColouredRows(),))


@dataclass(frozen=True, eq=False)
class PlotEntry:
    """A plot in a project, with its annotations."""

    plot: RawPlot
    annotations: Annotations = field(default_factory=Annotations)
    key: str = field(default_factory=new_key)
    within: str | None = None
    """The key of the subset whose rows it draws, or None for all the table's."""


def _axis(column: Column, scale: Scale | None, is_jittered: bool) -> Axis:
    if isinstance(column, CategoryColumn):
        return axis_of_categories(column, is_jittered)
    assert isinstance(column, QuantityColumn)
    return scaled_axis_of(column, scale) if scale and column.kind == "number" else axis_of(column)
