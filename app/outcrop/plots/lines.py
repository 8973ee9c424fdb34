"""A few series of joined points, told apart by colour and by shape."""

import math
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop import phrases
from outcrop.plots import frame
from outcrop.plots.canvas import SMALL, Canvas
from outcrop.plots.drawn import Drawn
from outcrop.plots.view import View
from outcrop.results.figures import Lines

_SHAPES = [(16, 3.2, 0), (4, 4.2, 0.5), (3, 4.6, 0), (4, 4.4, 0)]
"""Regular polygons: the corners, the radius, and the turn as a share of a side."""


def draw_lines(canvas: Canvas, figure: Lines, view: View) -> Drawn:
    low = figure.span_up[0]
    n_below = sum(int((series.y < low).sum()) for series in figure.series)
    verb = "lies" if n_below == 1 else "lie"
    caption = [
        figure.caption,
        *[f"{phrases.counted(n_below, 'point')} {verb} lower."] * bool(n_below),
    ]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    room = _draw_legend(canvas, room, [series.name for series in figure.series])
    xs = [x for series in figure.series for x in series.x[series.y >= low].tolist()]
    across = frame.Scale(figure.across, (min(xs) - 0.6, max(xs) + 0.6), least_step=1)
    plot = frame.draw_axes(canvas, room, across, frame.Scale(figure.up, figure.span_up))
    for index, series in enumerate(figure.series):
        shown = series.y >= low
        marks = list(map(QPointF, plot.x(series.x[shown]), plot.y(series.y[shown])))
        for start, end in pairwise(marks):
            canvas.line(start, end, canvas.theme.colour_of(index), 1.2)
        for mark in marks:
            _draw_mark(canvas, mark, index)
    return Drawn(plot.area)


def _draw_legend(canvas: Canvas, room: QRectF, names: list[str]) -> QRectF:
    """At the top of `room`; returns the room that is left."""
    at = QPointF(room.left(), room.top() + SMALL.line_height / 2)
    for index, name in enumerate(names):
        width = SMALL.width_of(name) + 14
        if index and at.x() + width > room.right():
            at = QPointF(room.left(), at.y() + SMALL.line_height)
        _draw_mark(canvas, at + QPointF(5, 0), index)
        canvas.write([name], at + QPointF(14, 0), SMALL, (0, 0.5))
        at += QPointF(width + 2 * frame.GAP, 0)
    return QRectF(QPointF(room.left(), at.y() + SMALL.line_height / 2), room.bottomRight())


def _draw_mark(canvas: Canvas, centre: QPointF, index: int) -> None:
    n_corners, radius, turn = _SHAPES[index % len(_SHAPES)]
    angles = [2 * math.pi * (corner + turn) / n_corners for corner in range(n_corners)]
    corners = [centre + QPointF(math.sin(angle), -math.cos(angle)) * radius for angle in angles]
    canvas.style(canvas.theme.colour_of(index), canvas.theme.paper, 0.6).drawPolygon(
        QPolygonF(corners)
    )
