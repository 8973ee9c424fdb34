"""Marks at the edge of a plot for the rows that its first view leaves out."""

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.marks import regular_polygon
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_RADIUS = 3.5
_LEAST_GAP = 3  # between marks; nearer ones are drawn once


def draw_strays(canvas: Canvas, plot: Frame, x: Floats, y: Floats, view: View) -> None:
    """Draw an arrowhead towards each row beyond the axes. `x` and `y` are each (n_rows,)."""
    theme = canvas.theme
    _draw_arrowheads(canvas, plot, x, y, theme.unknown)
    if (rows := view.selected_rows) is not None:
        _draw_arrowheads(canvas, plot, x[rows], y[rows], theme.colour_of(view.selected_finding))


def _draw_arrowheads(canvas: Canvas, plot: Frame, x: Floats, y: Floats, colour: str) -> None:
    (left, right), (foot, top) = plot.across.span, plot.up.span
    beyond = np.flatnonzero((x < left) | (x > right) | (y < foot) | (y > top))
    places = plot.on_canvas(x[beyond], y[beyond])
    places = places[np.isfinite(places).all(axis=1)]
    inner = plot.area.adjusted(_RADIUS, _RADIUS, -_RADIUS, -_RADIUS)
    at_edge = np.clip(places, [inner.left(), inner.top()], [inner.right(), inner.bottom()])
    _, distinct = np.unique(np.round(at_edge / _LEAST_GAP), axis=0, return_index=True)
    painter = canvas.style(fill=colour)
    for centre, (across, down) in zip(at_edge[distinct], (places - at_edge)[distinct], strict=True):
        turn = 3 * np.arctan2(across, -down) / (2 * np.pi)
        painter.drawPolygon(regular_polygon(QPointF(*centre), 3, _RADIUS, turn))
