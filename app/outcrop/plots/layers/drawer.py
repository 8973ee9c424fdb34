"""The base class of the layers' drawers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, Literal, TypeVar

from PySide6.QtCore import QRectF

from outcrop.figures import Axis, Layer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import points
from outcrop.plots.painting.bins import EVERY_ROW, Bins, RowIndex
from outcrop.plots.painting.boxes import FindingRectangles
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

Layout = Literal["scatter", "histogram", "matrix"]
"""How a figure lays out its axes."""

_Drawn = TypeVar("_Drawn", bound=Layer)


@dataclass(frozen=True, eq=False)
class LayerDrawer(Generic[_Drawn]):
    """A drawer draws one layer, for one drawing of its figure. It overrides only what it needs.

    The figure first asks for the caption, the key and a histogram's scale, and lays out its axes.
    Each subplot is then drawn in five passes, each over all the layers: backgrounds, rows, the
    selection, outlines and labels. So no layer's dots hide another's labels.
    """

    is_replaceable: ClassVar[bool] = False
    """Whether the rows are drawn in the viewer's choice of colours instead, if there is one."""

    layer: _Drawn
    canvas: Canvas
    view: View
    layout: Layout
    axes: tuple[Axis, ...]
    """All the figure's axes."""
    shown: Sequence[int]
    """The indices of those in view: one for a histogram, two for a scatter plot, or else all."""
    page: QRectF
    """The canvas before the figure was laid out on it."""

    @property
    def n_colours_taken(self) -> int:
        """How many of the palette's first colours it uses, which a column's categories avoid."""
        return 0

    @property
    def shown_axes(self) -> list[Axis]:
        """The axes in view."""
        return [self.axes[index] for index in self.shown]

    @property
    def needed_values(self) -> list[Floats]:
        """The values, each (n_rows,), without any one of which a row is not drawn."""
        return [] if self.layout == "matrix" else [axis.values for axis in self.shown_axes]

    @property
    def hidden_labels(self) -> list[str]:
        """The labels of the axes that are not in view."""
        return [
            self.view.vocabulary.title(axis.label)
            for index, axis in enumerate(self.axes)
            if index not in self.shown
        ]

    def repeats_caption(self, rows: RowIndex = EVERY_ROW) -> list[str]:
        """Return a sentence on larger dots, if a scatter plot has many of these rows repeated."""
        if self.layout != "scatter" or self.view.sizes is not None:
            return []
        return points.repeats_caption(*(axis.values[rows] for axis in self.shown_axes))

    def caption(self) -> list[str]:
        """Return the layer's sentences for the caption."""
        return []

    def draw_key(self, room: QRectF) -> QRectF:
        """Draw any legend or colour bar, and return the room that is left."""
        return room

    def scale_up(self, bins: Bins) -> Scale | None:
        """Return a scale up a histogram, if one that just holds all the rows will not do."""
        return None

    def draw_background(self, subplot: Subplot) -> None:
        """Draw what lies under the rows."""

    def draw_rows(self, subplot: Subplot) -> None:
        """Draw the rows, or what lies among them."""

    def draw_selection(self, subplot: Subplot) -> None:
        """Draw the selected rows, if there are any."""

    def draw_outlines(self, subplot: Subplot) -> None:
        """Draw the lines and markers that lie over the rows."""

    def draw_labels(self, subplot: Subplot) -> None:
        """Draw badges and text, which lie over everything else."""

    def rectangles(self, subplot: Subplot) -> FindingRectangles | None:
        """Return the places at which a click chooses a finding, if there are any."""
        return None
