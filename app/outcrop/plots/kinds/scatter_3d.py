"""Rows and polylines in three dimensions, projected orthographically and drawn in 2-D."""

import math
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.figures import Scatter3D
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import SMALL, Canvas, with_opacity
from outcrop.plots.painting.colouring import colouring_by
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.sizing import sizing_by
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_ROOM_FOR_LABELS = 14
_ROOM_FOR_TICKS = 26
_TICK_CLEARANCE = 10  # any nearer, and two axes' labels at a corner read as one
_LAST_AXIS_UP = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])


def draw_scatter_3d(canvas: Canvas, figure: Scatter3D, view: View) -> Drawn:
    """Draw the rows and a curve or mesh within their bounding box, from the view's direction."""
    theme = canvas.theme
    axes = figure.axes
    places = [axis.values for axis in axes]
    colouring = colouring_by(view.colours_or(figure.colours), view.colour_scale).placed_at(places)
    sizing = sizing_by(view.sizes, canvas.area, places)
    spans, beyond = AxisLimits(axes).apply(canvas, view)
    lows, highs = np.transpose(spans)
    caption = [figure.caption, *beyond]
    caption += [*colouring.caption(), *(sizing.caption() if sizing else [])]
    room = colouring.draw_key(canvas, frame.draw_title_and_caption(canvas, figure.title, caption))
    room = sizing.draw_key(canvas, room) if sizing else room
    is_rotatable = figure.capabilities.is_rotatable
    rotation = _rotation_matrix(*view.turn) if is_rotatable else np.eye(3)[:, : len(axes)]
    if figure.has_own_scales:
        rotation = (rotation @ _LAST_AXIS_UP if is_rotatable else rotation) / (highs - lows)
    corners = np.array(list(product(*spans)))
    margin = _ROOM_FOR_LABELS + (_ROOM_FOR_TICKS if figure.has_own_scales else 0)
    plot = _frame_around(corners @ rotation[:2].T, room, margin)

    def on_canvas(places: Floats) -> list[QPointF]:
        across, up = rotation[:2] @ places.T
        return list(map(QPointF, plot.x(across).tolist(), plot.y(up).tolist()))

    scales = [
        frame.Scale.of(axis, span)
        if figure.has_own_scales
        else frame.Scale(axis.label, span, has_ticks=False, key=f"axis:{axis.key}")
        for axis, span in zip(axes, spans, strict=True)
    ]
    _draw_bounding_box(canvas, on_canvas(corners), scales, plot.area)
    x, y = (
        np.asarray(sum(weight * axis.values for weight, axis in zip(row, axes, strict=True)))
        for row in rotation[:2]
    )
    # Otherwise the shape of the page would decide which rows outside the box are seen.
    for axis, (low, high) in zip(axes, spans, strict=True):
        x[(axis.values < low) | (axis.values > high)] = np.nan
    colouring.draw_rows(canvas, plot, x, y, view, sizing)
    colouring.draw_selection(canvas, plot, x, y, view, sizing)
    canvas.brush_areas.append(plot.brush_area(x, y))
    is_mesh = len(figure.polylines) > 1
    colour = with_opacity(
        theme.foreground if colouring.codes is not None else theme.categorical_colour(1),
        0.4 if is_mesh else 1,
    )
    painter = canvas.style(edge=colour, width=0.7 if is_mesh else 2)
    for polyline in figure.polylines:
        is_inside = np.all((lows <= polyline) & (polyline <= highs), axis=1)
        for run in np.split(np.arange(len(polyline)), np.flatnonzero(np.diff(is_inside)) + 1):
            if is_inside[run[0]]:
                painter.drawPolyline(QPolygonF(on_canvas(polyline[run])))
    return Drawn(plot.area, is_rotatable=is_rotatable)


def _rotation_matrix(around: float, above: float) -> Floats:
    """Return the rotation matrix, (3, 3), for an azimuth and an elevation in degrees.

    Its rows point right, up and at the viewer. With both angles 0, it is the identity.
    """
    azimuth = math.radians(around)
    elevation = math.radians(above)
    spin = [
        [math.cos(azimuth), 0, -math.sin(azimuth)],
        [0, 1, 0],
        [math.sin(azimuth), 0, math.cos(azimuth)],
    ]
    tilt = [
        [1, 0, 0],
        [0, math.cos(elevation), -math.sin(elevation)],
        [0, math.sin(elevation), math.cos(elevation)],
    ]
    return np.asarray(np.array(tilt) @ np.array(spin))


def _frame_around(corners: Floats, room: QRectF, margin: float) -> frame.Frame:
    """Return a frame with one scale across and up that holds `corners`, (n_corners, 2)."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = np.array([room.width(), room.height()])
    reach = size * np.max((high - low) / np.maximum(size - 2 * margin, 1)) / 2
    middle = (low + high) / 2
    across, up = (
        frame.Scale("", span) for span in zip(middle - reach, middle + reach, strict=True)
    )
    return frame.Frame(room, across, up)


def _draw_bounding_box(
    canvas: Canvas, corners: list[QPointF], scales: list[frame.Scale], area: QRectF
) -> None:
    """Draw the edges of the bounding box, and label each axis along its outermost edge.

    The bits of a corner's index say at which end of each axis it lies.
    """
    centre = area.center()
    theme = canvas.theme
    taken: list[QRectF] = []
    for axis, scale in enumerate(scales):
        bit = len(corners) >> (axis + 1)
        edges = [(corners[n], corners[n | bit]) for n in range(len(corners)) if not n & bit]
        for start, end in edges:
            canvas.style(edge=with_opacity(theme.muted_foreground, 0.35), width=0.7).drawLine(
                start, end
            )
        along = edges[0][1] - edges[0][0]
        angle = (math.degrees(math.atan2(along.y(), along.x())) + 90) % 180 - 90
        below = QPointF(-math.sin(math.radians(angle)), math.cos(math.radians(angle)))
        starts = [start for start, _ in edges]
        start = max(starts, key=lambda at: QPointF.dotProduct(at - centre, below))
        label = canvas.reworded(scale.key, scale.label)
        if math.hypot(along.x(), along.y()) > 0.7 * SMALL.width_of(label):
            depth = _draw_ticks(canvas, scale, start, along, outwards=below, taken=taken)
            canvas.painter.save()
            canvas.painter.translate(start + along / 2 + below * depth)
            canvas.painter.rotate(angle)
            canvas.draw_text(
                [label], QPointF(), SMALL, anchor=(0.5, 0), colour=theme.muted_foreground
            )
            canvas.painter.restore()


def _draw_ticks(
    canvas: Canvas,
    scale: frame.Scale,
    start: QPointF,
    along: QPointF,
    outwards: QPointF,
    taken: list[QRectF],
) -> float:
    """Draw a scale's ticks along an edge, and return how far out their labels reach.

    Labels keep clear of the other axes' labels in `taken`, and are added to it.
    """
    is_level = abs(along.x()) > 2 * abs(along.y())
    ticks = (
        scale.ticks_across(abs(along.x())) if is_level else scale.ticks_up_a_panel(abs(along.y()))
    )
    if not ticks:
        return 0
    colour = canvas.theme.muted_foreground
    anchor = (1 - outwards.x()) / 2, (1 - outwards.y()) / 2
    others = [box.adjusted(-_TICK_CLEARANCE, 0, _TICK_CLEARANCE, 0) for box in taken]
    for value, text in ticks:
        foot = start + along * float(scale.place(value))
        canvas.draw_line(foot, foot + outwards * frame.TICK_LENGTH, colour, width=0.7)
        at = foot + outwards * frame.GAP
        box = QRectF(at.x(), at.y(), SMALL.width_of(text), SMALL.line_height)
        box.translate(-anchor[0] * box.width(), -anchor[1] * box.height())
        if not any(map(box.intersects, others)):
            taken.append(box)
            canvas.draw_text([text], at, SMALL, anchor=anchor, colour=colour)
    reach = abs(outwards.x()) * frame.label_width(ticks) + abs(outwards.y()) * SMALL.line_height
    return frame.GAP + reach
