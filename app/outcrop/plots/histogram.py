"""One column as bars, with boxes as bands behind them."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.plots import boxes, frame, keys
from outcrop.plots.canvas import Canvas, tinted
from outcrop.plots.drawn import Drawn
from outcrop.plots.view import View
from outcrop.results.figures import Axis, BoxesFigure, Span
from outcrop.table.arrays import Floats, Integers

_MOST_BARS = 120


def draw_histogram(canvas: Canvas, figure: BoxesFigure, view: View) -> Drawn:
    [axis] = figure.axes
    span = view.span(axis, view.zoom[0])
    edges = bar_edges(axis, span)
    counts = count_in_bars(axis.values, edges)
    caption = [
        *boxes.badge_caption(canvas, figure.boxes),
        *frame.rows_beyond(figure, view, [(0, span)]),
    ]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    room = keys.draw_key(canvas, figure.boxes, room)
    rows = frame.Scale("Rows", (0, 1.15 * max(int(counts.max()), 1)), least_step=1)
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), rows)

    placed = boxes.place_boxes(figure, plot, 0, None)
    boxes.draw_boxes(canvas, plot, figure.boxes, placed)
    if owners := figure.boxes.owners:
        for group, own in enumerate(owners.rows):
            counts = count_in_bars(axis.values[own], edges)
            draw_counts(canvas, plot, edges, counts, canvas.theme.part(group), 0.5)
    else:
        draw_counts(canvas, plot, edges, counts, canvas.theme.points, 0.6)
    if view.selected_rows is not None:
        selected = count_in_bars(axis.values[view.selected_rows], edges)
        draw_counts(canvas, plot, edges, selected, canvas.theme.colour_of(view.selected_finding), 1)
    boxes.mark_boxes(canvas, plot, figure.boxes, placed, view.selected_finding)
    if not boxes.marked_findings(canvas, figure.boxes, None):
        boxes.mark_modes(canvas, plot, figure.boxes, 0, None)
    return Drawn(plot.area, placed, zooms=(True, False))


def bar_edges(axis: Axis, span: Span) -> Floats:
    """Each bar is a whole number of steps wide, or rounded values would make a comb."""
    low, high = span
    width = (high - low) / min(max(2 * math.sqrt(len(axis.values)), 12), _MOST_BARS)
    if axis.step > 1e-6 * width:
        width = axis.step * math.ceil(width / axis.step)
    first = low - (low - (axis.bulk[0] - axis.step / 2)) % width
    return first + width * np.arange(math.ceil((high - first) / width) + 1, dtype=np.float64)


def count_in_bars(values: Floats, edges: Floats) -> Integers:
    inside = values[(edges[0] <= values) & (values <= edges[-1])]
    n_bars = len(edges) - 1
    bars = ((inside - edges[0]) / (edges[-1] - edges[0]) * n_bars).astype(np.int64)
    return np.bincount(np.minimum(bars, n_bars - 1), minlength=n_bars)


def draw_counts(
    canvas: Canvas, plot: frame.Frame, edges: Floats, counts: Integers, colour: str, opacity: float
) -> None:
    painter = canvas.style(fill=tinted(colour, opacity))
    sides = np.clip(plot.x(edges), plot.area.left(), plot.area.right())
    for bar in np.flatnonzero(counts):
        gap = min((sides[bar + 1] - sides[bar]) / 10, 0.5)
        top = min(plot.y(counts[bar]), plot.area.bottom() - 1)
        corners = QPointF(sides[bar] + gap, top), QPointF(sides[bar + 1] - gap, plot.area.bottom())
        painter.drawRect(QRectF(*corners))
