"""Peaks: triangles if confirmed, squares if expected, else circles (Bolton and Hand, section 7)."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.figures import Peaks
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import marks
from outcrop.plots.painting.boxes import FindingRectangles
from outcrop.plots.painting.canvas import with_opacity
from outcrop.table.arrays import Floats

_MOST_RINGED = 60
_MOST_NUMBERED = 12
_CIRCLE = np.c_[np.cos(marks.ANGLES), np.sin(marks.ANGLES)]
_ROUNDED_BOX = 1.04 * np.sign(_CIRCLE) * abs(_CIRCLE) ** 0.25  # a superellipse
_CLICK_RADIUS = 7
_MARKER_BOX = QRectF(-5, -5, 10, 10)


class PeaksDrawer(LayerDrawer[Peaks]):
    """It marks, rings and numbers the peaks. A matrix has room only for the findings' markers."""

    @property
    def n_colours_taken(self) -> int:
        return self.layer.n_confirmed

    def caption(self) -> list[str]:
        peaks = self.layer
        outlined = "rows" if peaks.measured else "neighbourhoods"
        rings = f", and rings outline their {outlined}" if self._has_room else ""
        caption = []
        if peaks.n_confirmed > len({*peaks.expected, *peaks.plateaus}):
            caption.append(f"Triangles are confirmed peaks{rings}.")
        if peaks.plateaus:
            caption.append("Hexagons are spots on plateaus or their edges.")
        if {*peaks.expected} - {*peaks.plateaus}:
            caption.append("Squares are peaks expected from the columns' shapes and correlations.")
        if self._has_room and peaks.n_confirmed > _MOST_NUMBERED:
            caption.append(f"The first {_MOST_NUMBERED} are numbered.")
        if len(peaks.centres) > peaks.n_confirmed or (self._has_room and len(peaks.others)):
            caption.append("Small circles are bumps that could be chance.")
        if peaks.centres.shape[1] > len(self.axes):
            caption.append(f"The first {len(self.axes)} columns are shown.")
        return caption

    def draw_outlines(self, subplot: Subplot) -> None:
        peaks = self.layer
        if self._has_room:
            self._draw_rings(subplot)
            self._draw_markers(subplot, np.concatenate([peaks.centres, peaks.others]), size=1)
        else:
            self._draw_markers(subplot, peaks.centres, size=0.8)

    def draw_labels(self, subplot: Subplot) -> None:
        if not self._has_room:
            return
        n_confirmed = self.layer.n_confirmed
        centres = subplot.project(self.layer.centres)
        numbered = {
            peak: centre
            for peak, centre in enumerate(centres)
            if peak < min(n_confirmed, _MOST_NUMBERED) or peak == self.view.selected_finding
            if subplot.area.contains(*centre)
        }
        ringed = centres[: min(n_confirmed, _MOST_RINGED)]
        marks.draw_badges(self.canvas, subplot.area, numbered, avoiding=ringed)

    def rectangles(self, subplot: Subplot) -> FindingRectangles:
        centres = subplot.project(self.layer.centres)
        edges = np.c_[centres - _CLICK_RADIUS, centres + _CLICK_RADIUS]
        return FindingRectangles(np.arange(len(centres))[::-1], edges[::-1])

    @property
    def _has_room(self) -> bool:
        return self.layout != "matrix"

    def _draw_rings(self, subplot: Subplot) -> None:
        peaks = self.layer
        selected = self.view.selected_finding
        for peak in range(len(peaks.centres)):
            # The ring of a spot on a plateau reaches over empty space, and outlines nothing.
            is_ringed = peak < min(peaks.n_confirmed, _MOST_RINGED) and peak not in peaks.plateaus
            if is_ringed or peak == selected:
                ring = self._ring(peak, subplot.shown)
                opacity = 0.9 if selected in (None, peak) else 0.3
                colour = with_opacity(self.canvas.theme.colour_of(peak), opacity)
                subplot.draw_line(subplot.on_canvas(*ring.T), colour)

    def _ring(self, peak: int, pair: list[int]) -> Floats:
        """Return the values along a peak's outline, (n_points, 2): an ellipse or a rounded box."""
        peaks = self.layer
        is_a_disc = peaks.is_on_the_globe and {*pair} == {0, 1}
        if peaks.extents is None or peak not in peaks.measured or is_a_disc:
            return np.asarray(peaks.centres[peak, pair] + peaks.radii[peak, pair] * _CIRCLE)
        lower, upper = peaks.extents[:, peak][:, pair]
        return np.asarray((lower + upper) / 2 + (upper - lower) / 2 * _ROUNDED_BOX)

    def _draw_markers(self, subplot: Subplot, centres: Floats, size: float) -> None:
        """Draw markers at `centres`, (n_peaks, n_axes), scaled by `size` and the first on top."""
        canvas = self.canvas
        theme = canvas.theme
        for peak, place in reversed(list(enumerate(subplot.project(centres)))):
            centre = QPointF(*place)
            if not subplot.area.contains(centre):
                continue
            colour = theme.colour_of(peak)
            subplot.reserved.append(_MARKER_BOX.translated(centre))
            if peak < self.layer.n_confirmed:
                painter = canvas.style(fill=theme.background, edge=colour, width=1.9 * size)
                painter.drawPolygon(self._marker(peak, centre, size))
            else:
                edge = colour if peak == self.view.selected_finding else theme.foreground
                painter = canvas.style(fill=theme.background, edge=edge, width=0.9)
                painter.drawEllipse(centre, 2.6 * size, 2.6 * size)

    def _marker(self, peak: int, centre: QPointF, size: float) -> QPolygonF:
        if peak in self.layer.plateaus:
            return marks.regular_polygon(centre, n_corners=6, radius=5.5 * size, turn=0.5)
        if peak in self.layer.expected:
            return marks.regular_polygon(centre, n_corners=4, radius=4.5 * size, turn=0.5)
        return marks.regular_polygon(centre, n_corners=3, radius=5.5 * size)
