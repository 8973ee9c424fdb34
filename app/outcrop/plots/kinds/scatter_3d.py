"""Rows and threads in three dimensions, seen from any side. It is plain 2-D drawing."""

import math
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.figures import Scatter3D
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import SMALL, Canvas, tinted
from outcrop.plots.painting.colouring import colouring_by
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.framing import Framing
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_ROOM_FOR_LABELS = 14


def draw_scatter_3d(canvas: Canvas, figure: Scatter3D, view: View) -> Drawn:
    colouring, theme, axes = colouring_by(view.colours_of(figure)), canvas.theme, figure.axes
    spans, beyond = Framing(axes).apply(canvas, view)
    lows, highs = np.transpose(spans)
    caption = ["The axes are those of ordinary PCA, all to one scale.", *beyond]
    room = colouring.draw_key(canvas, frame.draw_title_and_caption(canvas, figure.title, caption))
    facing = _facing(*view.turn) if len(axes) == 3 else np.eye(3)[:, : len(axes)]
    corners = np.array(list(product(*spans)))
    plot = _frame_around(corners @ facing[:2].T, room)

    def on_canvas(places: Floats) -> list[QPointF]:
        across, up = facing[:2] @ places.T
        return list(map(QPointF, plot.x(across).tolist(), plot.y(up).tolist()))

    _draw_cage(
        canvas,
        on_canvas(corners),
        [canvas.reworded(f"axis:{axis.key}", axis.label) for axis in axes],
        plot.area,
    )
    x, y = (
        np.asarray(sum(w * axis.values for w, axis in zip(row, axes, strict=True)))
        for row in facing[:2]
    )
    # Otherwise the shape of the page would decide which rows outside the cage are seen.
    for axis, (low, high) in zip(axes, spans, strict=True):
        x[(axis.values < low) | (axis.values > high)] = np.nan
    colouring.draw_rows(canvas, plot, x, y, view)
    canvas.fields.append(plot.field(x, y))
    is_mesh = len(figure.polylines) > 1
    colour = tinted(
        theme.ink if colouring.codes is not None else theme.part(1), 0.4 if is_mesh else 1
    )
    painter = canvas.style(edge=colour, width=0.7 if is_mesh else 2)
    for thread in figure.polylines:
        is_inside = np.all((lows <= thread) & (thread <= highs), axis=1)
        for run in np.split(np.arange(len(thread)), np.flatnonzero(np.diff(is_inside)) + 1):
            if is_inside[run[0]]:
                painter.drawPolyline(QPolygonF(on_canvas(thread[run])))
    return Drawn(plot.area, turns=len(axes) == 3)


def _facing(around: float, above: float) -> Floats:
    """Rows that point right, up and at the viewer. Unturned, they are the axes themselves."""
    (a, b), (c, d) = ((math.cos(t), math.sin(t)) for t in map(math.radians, (around, above)))
    tilt, spin = [[1, 0, 0], [0, c, -d], [0, d, c]], [[a, 0, -b], [0, 1, 0], [b, 0, a]]
    return np.asarray(np.array(tilt) @ np.array(spin))


def _frame_around(corners: Floats, room: QRectF) -> frame.Frame:
    """With one scale across and up."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = np.array([room.width(), room.height()])
    reach = size * np.max((high - low) / np.maximum(size - 2 * _ROOM_FOR_LABELS, 1)) / 2
    middle = (low + high) / 2
    across, up = (frame.Scale("", (m - r, m + r)) for m, r in zip(middle, reach, strict=True))
    return frame.Frame(room, across, up)


def _draw_cage(canvas: Canvas, corners: list[QPointF], labels: list[str], area: QRectF) -> None:
    """The bits of a corner's number say at which end of each axis it lies."""
    centre, theme = area.center(), canvas.theme
    for axis, label in enumerate(labels):
        bit = len(corners) >> (axis + 1)
        edges = [(corners[n], corners[n | bit]) for n in range(len(corners)) if not n & bit]
        for start, end in edges:
            canvas.style(edge=tinted(theme.faint_ink, 0.35), width=0.7).drawLine(start, end)
        along = edges[0][1] - edges[0][0]
        angle = (math.degrees(math.atan2(along.y(), along.x())) + 90) % 180 - 90
        below = QPointF(-math.sin(math.radians(angle)), math.cos(math.radians(angle)))
        middles = [(start + end) / 2 for start, end in edges]
        outermost = max(middles, key=lambda at: QPointF.dotProduct(at - centre, below))
        if math.hypot(along.x(), along.y()) > 0.7 * SMALL.width_of(label):
            canvas.painter.save()
            canvas.painter.translate(outermost)
            canvas.painter.rotate(angle)
            canvas.write([label], QPointF(), SMALL, (0.5, 0), theme.faint_ink)
            canvas.painter.restore()
