"""The frame that layers are drawn in, with the marks that many of them need."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from outcrop.figures import Axis
from outcrop.plots.painting import marks, points
from outcrop.plots.painting.bins import EVERY_ROW, Bins, RowIndex, draw_counts
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.direct_labels import DirectLabel
from outcrop.plots.painting.dots import Dots, emphasised
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.sizing import Sizing
from outcrop.plots.painting.strays import draw_strays
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats, Integers

_POINTS_ON_A_DIAGONAL = 12


@dataclass(frozen=True, eq=False)
class Subplot:
    """A subplot is a scatter plot, a histogram, or one panel of a scatter-plot matrix."""

    canvas: Canvas
    frame: Frame
    axes: tuple[Axis, ...]
    """All the figure's axes."""
    across: int
    up: int | None
    """`across` and `up` are the indices of the axes in view. A histogram has none up."""
    bins: Bins | None = None
    """A histogram's bins."""
    sizing: Sizing | None = None
    """The sizes of the dots, if a column gives them."""
    obstacles: list[Floats] = field(default_factory=list)
    """The values across and up of outlines that labels keep clear of, each (2, n_points)."""
    reserved: list[QRectF] = field(default_factory=list)
    """The boxes on the canvas that text has taken."""
    labelled_findings: set[int] = field(default_factory=set)
    """The findings that have been labelled directly, and so need no badge."""

    @property
    def area(self) -> QRectF:
        """Where the data is on the canvas."""
        return self.frame.area

    @property
    def shown(self) -> list[int]:
        """The indices of the one or two axes in view."""
        return [self.across] if self.up is None else [self.across, self.up]

    @property
    def dot_radius(self) -> float:
        """The radius that suits dots for all the rows."""
        n_in_view = round(len(self.axes[0].values) * self.canvas.share_in_view)
        return points.dot_radius(n_in_view, self.frame)

    @property
    def selected_radius(self) -> float:
        """The radius of the dots that stand out from the rest."""
        return emphasised(self.dot_radius)

    def values_of(self, rows: RowIndex = EVERY_ROW) -> tuple[Floats, Floats]:
        """Return these rows' values across and up a scatter plot, each (n_points,)."""
        x, y = (self.axes[index].values[rows] for index in self.shown)
        return x, y

    def on_canvas(self, x: Floats, y: Floats) -> Floats:
        """Map values across and up, each (n_points,), to the canvas, (n_points, 2)."""
        return self.frame.on_canvas(x, y)

    def project(self, places: Floats) -> Floats:
        """Map places on all the axes, (n_points, n_axes), to the canvas, (n_points, 2)."""
        return self.on_canvas(*places[:, self.shown].T)

    def reserve(self, box: QRectF) -> None:
        """Keep later names and labels out of a box on the canvas."""
        self.reserved.append(box)
        shares = np.linspace(0, 1, _POINTS_ON_A_DIAGONAL).tolist()
        diagonal = (box.topLeft() + (box.bottomRight() - box.topLeft()) * at for at in shares)
        self.obstacles.append(np.array(list(map(self.frame.values_at, diagonal))).T)

    def reserve_badges_and_labels(self) -> None:
        """Keep later names clear of the badges and the direct labels that have been drawn."""
        labels = (own for own in self.canvas.scene_parts if isinstance(own, DirectLabel))
        self.reserved.extend(own.bounds.translated(own.centre) for own in labels)
        self.reserved.extend(target.area for target in self.canvas.targets)

    def draw_strays(self, view: View) -> None:
        """Mark at the edge the rows that a scatter plot's first view leaves out, if any."""
        canvas = self.canvas
        if canvas.n_strays and canvas.viewport and not canvas.viewport.is_zoomed:
            draw_strays(canvas, self.frame, *self.values_of(), view)

    def draw_rows(
        self,
        rows: RowIndex,
        colour: str,
        opacity: float,
        radius: float | None = None,
        as_image: bool = False,
    ) -> None:
        """Draw some rows in one colour: as bars on a histogram, or else as dots of this radius."""
        if self.bins:
            self._draw_bars(self.bins, self.bins.counts(rows), colour, opacity)
        else:
            self.draw_dots([(rows, colour)], opacity, radius=radius, as_image=as_image)

    def draw_dots(
        self,
        sets: Sequence[tuple[RowIndex, str]],
        opacity: float,
        radius: float | None = None,
        as_image: bool = False,
    ) -> None:
        """Draw sets of rows as dots, each set in its colour, and by default of `dot_radius`.

        Only a lone set can be `EVERY_ROW`.
        """
        if not sets:
            return
        rows, codes = sets[0][0], None
        if len(sets) > 1:
            parts = [np.asarray(own) for own, _ in sets]
            rows = np.concatenate(parts)
            codes = np.repeat(np.arange(len(parts), dtype=np.int32), list(map(len, parts)))
        palette = [colour for _, colour in sets]
        dots = Dots(*self.values_of(rows), palette, radius or self.dot_radius, codes=codes)
        if self.sizing:
            dots = self.sizing.applied_to(dots, rows)
        points.draw_dots(self.canvas, self.frame, dots, opacity, as_image=as_image)

    def draw_stack(
        self, counts: Integers, colours: Sequence[str], opacities: Sequence[float]
    ) -> None:
        """Stack a histogram's `counts`, (n_colours, n_bins), with the first colour at the foot."""
        assert self.bins is not None
        tops = np.where(counts, counts.cumsum(axis=0), 0)
        for heights, colour, opacity in reversed(list(zip(tops, colours, opacities, strict=True))):
            self._draw_bars(self.bins, heights, self.canvas.theme.background, 1)
            self._draw_bars(self.bins, heights, colour, opacity)

    def draw_selection(self, view: View) -> None:
        """Draw any selected rows in the usual way: opaque, and with dots that stand out."""
        if view.selected_rows is not None:
            colour = self.canvas.theme.colour_of(view.selected_finding)
            self.draw_rows(view.selected_rows, colour, opacity=1, radius=self.selected_radius)

    def draw_line(self, line: Floats, colour: str | QColor, width: float = 1.3) -> None:
        """Draw a polyline through points on the canvas, (n_points, 2), clipped to the frame."""
        marks.draw_outline(self.canvas, self.frame, line, QColor(colour), width=width)

    def _draw_bars(self, bins: Bins, counts: Integers, colour: str, opacity: float) -> None:
        draw_counts(self.canvas, self.frame, bins.edges, counts, colour=colour, opacity=opacity)
