"""A curve through the rows, rings at some, and thumbnails in place of others."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Curve, Rings, Thumbnails
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import pictures

_MOST_RINGED = 60
_THUMBNAILS_ACROSS = 12


class CurveDrawer(LayerDrawer[Curve]):
    """It draws a line through the curve's points."""

    def caption(self) -> list[str]:
        return [self.layer.caption]

    def draw_outlines(self, subplot: Subplot) -> None:
        if subplot.shown != [0, 1]:
            return
        curve = self.layer
        # Short pieces, so that the line is cut neatly at the frame.
        steps = np.linspace(*subplot.frame.across.span, 500)
        x = np.union1d(curve.x, np.clip(steps, *curve.x[[0, -1]]))
        line = subplot.on_canvas(x, np.interp(x, curve.x, curve.y))
        subplot.draw_line(line, self.canvas.theme.selection, width=2)


class RingsDrawer(LayerDrawer[Rings]):
    """It draws a ring around each of some rows, or around none if they would crowd the plot."""

    def caption(self) -> list[str]:
        return [self.layer.caption] if self._are_drawn else []

    def draw_outlines(self, subplot: Subplot) -> None:
        if not self._are_drawn:
            return
        painter = self.canvas.style(edge=self.canvas.theme.foreground, width=0.9)
        for x, y in subplot.on_canvas(*subplot.values_of(self.layer.rows)).tolist():
            if not math.isnan(x + y) and subplot.area.contains(x, y):  # Qt says yes to NaN
                painter.drawEllipse(QPointF(x, y), 5, 5)

    @property
    def _are_drawn(self) -> bool:
        return 0 < len(self.layer.rows) <= _MOST_RINGED


class ThumbnailsDrawer(LayerDrawer[Thumbnails]):
    """It draws as many as fit without touching, the selected first. A zoom makes room for more."""

    def draw_outlines(self, subplot: Subplot) -> None:
        area = subplot.area
        rows = self.layer.rows
        selected_rows = self.view.selected_rows
        selected_edge = self.canvas.theme.colour_of(self.view.selected_finding)
        side = min(area.width() / _THUMBNAILS_ACROSS, area.height() / 4)
        centres = subplot.on_canvas(*subplot.values_of(rows))
        is_selected = np.isin(rows, [] if selected_rows is None else selected_rows)
        taken: list[QRectF] = []
        for index in np.argsort(~is_selected, kind="stable"):
            if np.isnan(centres[index]).any():  # it is in another panel
                continue
            at = QPointF(*centres[index])
            picture = self.layer.pictures[index]
            left = min(max(at.x() - side / 2, area.left()), area.right() - side)
            top = min(max(at.y() - side / 2, area.top()), area.bottom() - side)
            place = pictures.fitted(picture.shape, QRectF(left, top, side, side))
            if area.contains(at) and not any(map(place.intersects, taken)):
                taken.append(place.adjusted(-2, -2, 2, 2))
                edge = selected_edge if is_selected[index] else None
                pictures.draw_picture(self.canvas, picture, place, edge)
