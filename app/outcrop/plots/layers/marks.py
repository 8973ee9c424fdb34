"""A curve through the rows, rings or names at some, and thumbnails in place of others."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import (
    Curve,
    Names,
    Rings,
    Thumbnails,
)
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import pictures
from outcrop.plots.painting.canvas import SMALL
from outcrop.table.arrays import Floats

_MOST_RINGED = 60
_MOST_NAMED = 150
_NAME_GAP = 6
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


class NamesDrawer(LayerDrawer[Names]):
    """It writes the names that fit without touching. A zoom makes room for more."""

    def caption(self) -> list[str]:
        rowless = self.layer.names[self.layer.n_rows :]
        return [f"The ring is {name}, which has no row in the table." for name in rowless]

    def draw_outlines(self, subplot: Subplot) -> None:
        layer = self.layer
        points = layer.points.T[subplot.shown]
        places = subplot.on_canvas(*points)
        taken: list[QRectF] = []
        for index, (name, (x, y)) in enumerate(zip(layer.names, places.tolist(), strict=True)):
            if not subplot.area.contains(x, y):
                continue
            if index >= layer.n_rows:
                pen = self.canvas.style(edge=self.canvas.theme.foreground)
                pen.drawEllipse(QPointF(x, y), 3, 3)
            if len(taken) == _MOST_NAMED:
                continue
            lines = SMALL.wrap(name, subplot.area.width() / 3, most_lines=1)
            for box in _boxes_beside(x, y, SMALL.width_of("".join(lines))):
                is_free = not (any(map(box.intersects, taken)) or _covers_any(box, places))
                if is_free and subplot.area.contains(box):
                    taken.append(box)
                    self.canvas.draw_text(lines, box.topLeft(), SMALL)
                    break
        if taken:  # the labels of groups keep clear of the names
            ends = [at for box in taken for at in (box.topLeft(), box.center(), box.bottomRight())]
            subplot.obstacles.append(np.array(list(map(subplot.frame.values_at, ends))).T)


def _boxes_beside(x: float, y: float, width: float) -> list[QRectF]:
    """Return the places for a line of text at a dot, the best first."""
    height = SMALL.line_height
    sides = (x + _NAME_GAP, x - _NAME_GAP - width)
    corners = [(left, y - rise * height) for rise in (0.5, 1.1, -0.1) for left in sides]
    corners += [(x - width / 2, top) for top in (y - _NAME_GAP - height, y + _NAME_GAP)]
    return [QRectF(left, top, width, height) for left, top in corners]


def _covers_any(box: QRectF, places: Floats) -> bool:
    reach = np.array([box.width(), box.height()]) / 2 + _NAME_GAP / 3
    return bool((abs(places - box.center().toTuple()) < reach).all(axis=1).any())


class RingsDrawer(LayerDrawer[Rings]):
    """It draws a ring around each of some rows, or around none if they would crowd the plot."""

    def caption(self) -> list[str]:
        return [self.layer.caption] if self._are_drawn else []

    def draw_outlines(self, subplot: Subplot) -> None:
        if not self._are_drawn:
            return
        painter = self.canvas.style(edge=self.canvas.theme.foreground, width=0.9)
        for x, y in subplot.on_canvas(*subplot.values_of(self.layer.rows)).tolist():
            if subplot.area.contains(x, y):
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
            at = QPointF(*centres[index])
            picture = self.layer.pictures[index]
            left = min(max(at.x() - side / 2, area.left()), area.right() - side)
            top = min(max(at.y() - side / 2, area.top()), area.bottom() - side)
            place = pictures.fitted(picture.shape, QRectF(left, top, side, side))
            if area.contains(at) and not any(map(place.intersects, taken)):
                taken.append(place.adjusted(-2, -2, 2, 2))
                edge = selected_edge if is_selected[index] else None
                pictures.draw_picture(self.canvas, picture, place, edge)
