"""Dots that lie in order along a line, of which only those that can be told apart are drawn."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Frame
from outcrop.table.arrays import Floats

_REACH = 10  # how far beyond the data area a dot could still be seen


def thinned(plot: Frame, x: Floats, y: Floats) -> list[QPointF]:
    """Place points on the canvas, without those that share a pixel with both their neighbours.

    `x` and `y` are each (n_points,), and neither turns back.
    """
    left, top = plot.x(x), plot.y(y)
    across = np.clip(left, plot.area.left() - _REACH, plot.area.right() + _REACH)
    moves = (np.diff(across.astype(np.int32)) != 0) | (np.diff(top.astype(np.int32)) != 0)
    is_kept = np.ones(len(x), dtype=bool)
    is_kept[1:-1] = moves[1:] | moves[:-1]
    return list(map(QPointF, left[is_kept].tolist(), top[is_kept].tolist()))


def draw_dots_at(canvas: Canvas, places: list[QPointF], colour: QColor, radius: float) -> None:
    """Draw a dot at each of these places on the canvas."""
    painter = canvas.style(fill=colour)
    for place in places:
        painter.drawEllipse(place, radius, radius)


@contextmanager
def clipped_to(canvas: Canvas, plot: Frame) -> Iterator[None]:
    """Keep what is drawn within this context inside a frame's data area."""
    canvas.painter.save()
    canvas.painter.setClipRect(plot.area)
    try:
        yield
    finally:
        canvas.painter.restore()
