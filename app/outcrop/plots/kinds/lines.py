"""A few series of joined points, or of curves."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPolygonF

from outcrop import phrases
from outcrop.figures import Lines
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.clipping import clipped_polyline
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import zoomed_scales
from outcrop.plots.painting.marks import draw_outline, regular_polygon
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_MARKERS = [(16, 3.2, 0), (4, 4.2, 0.5), (3, 4.6, 0), (4, 4.4, 0)]
"""Each marker is a regular polygon: its corners, its radius, and its turn as a share of a side."""


def draw_lines(canvas: Canvas, figure: Lines, view: View) -> Drawn:
    """Draw a line chart under a legend. Unless they are curves, the series have markers."""
    low = figure.span_up[0]
    n_below = sum(int((series.y < low).sum()) for series in figure.series)
    verb = "lies" if n_below == 1 else "lie"
    caption = [figure.caption]
    if n_below:
        caption.append(f"{phrases.counted(n_below, 'point')} {verb} lower.")
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    room = _draw_legend(canvas, room, figure)
    xs = [x for series in figure.series for x in series.x[series.y >= low].tolist()]
    across = frame.Scale(figure.across, (min(xs) - 0.6, max(xs) + 0.6), least_step=1, key="across")
    if figure.are_curves:
        across = frame.Scale(figure.across, (min(xs), 1.02 * max(xs) or 1), key="across")
    up = frame.Scale(figure.up, figure.span_up, key="up")
    across, up = zoomed_scales(canvas, view, [across, up])
    plot = frame.draw_axes(canvas, room, across, up)
    for index, series in enumerate(figure.series):
        shown = series.y >= low
        places = plot.on_canvas(series.x[shown], series.y[shown])
        if figure.are_curves:
            for run in clipped_polyline(places, plot.area):
                _draw_curve(canvas, run, index)
        else:
            _draw_joined_markers(canvas, plot, places, index)
    return Drawn(plot.area)


def _draw_legend(canvas: Canvas, room: QRectF, figure: Lines) -> QRectF:
    """Draw the legend at the top of the room, and return the room that is left."""
    at = QPointF(room.left(), room.top() + SMALL.line_height / 2)
    indent = 26 if figure.are_curves else 14
    for index, series in enumerate(figure.series):
        width = SMALL.width_of(series.name) + indent
        if index and at.x() + width > room.right():
            at = QPointF(room.left(), at.y() + SMALL.line_height)
        if figure.are_curves:
            _draw_curve(canvas, QPolygonF([at, at + QPointF(indent - 6, 0)]), index)
        else:
            _draw_marker(canvas, at + QPointF(5, 0), index)
        canvas.draw_text([series.name], at + QPointF(indent, 0), SMALL, anchor=(0, 0.5))
        at += QPointF(width + 2 * frame.GAP, 0)
    return QRectF(QPointF(room.left(), at.y() + SMALL.line_height / 2), room.bottomRight())


def _draw_joined_markers(canvas: Canvas, plot: frame.Frame, places: Floats, index: int) -> None:
    draw_outline(canvas, plot, places, QColor(canvas.theme.colour_of(index)), width=1.2)
    for x, y in places.tolist():
        if plot.area.adjusted(-1, -1, 1, 1).contains(x, y):
            _draw_marker(canvas, QPointF(x, y), index)


def _draw_marker(canvas: Canvas, centre: QPointF, index: int) -> None:
    n_corners, radius, turn = _MARKERS[index % len(_MARKERS)]
    shape = regular_polygon(centre, n_corners=n_corners, radius=radius, turn=turn)
    canvas.style(
        fill=canvas.theme.colour_of(index), edge=canvas.theme.background, width=0.6
    ).drawPolygon(shape)


def _draw_curve(canvas: Canvas, curve: QPolygonF, index: int) -> None:
    """Draw the first series solid, as what was observed, and any other dashed, for comparison."""
    colour = canvas.theme.muted_foreground if index else canvas.theme.foreground
    canvas.style(edge=colour, width=1.6, is_dashed=index > 0).drawPolyline(curve)
