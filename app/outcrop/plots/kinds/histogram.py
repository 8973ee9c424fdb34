"""One column as bars, with boxes as bands behind them."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Axis, BoxesFigure, Distribution, Span
from outcrop.plots.painting import boxes, frame, keys
from outcrop.plots.painting.canvas import Canvas, tinted
from outcrop.plots.painting.colouring import colouring_by
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.framing import Framing
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats, Integers

_MOST_BARS = 120


def draw_histogram(canvas: Canvas, figure: BoxesFigure, view: View) -> Drawn:
    [axis] = figure.axes
    [span], beyond = Framing([axis], n_zoomable=1).apply(canvas, view)
    edges = bar_edges(axis, span)
    counts = count_in_bars(axis.values, edges)
    caption = [*boxes.badge_caption(canvas, figure.boxes), *beyond]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    room = keys.draw_key(canvas, figure.boxes, room)
    rows = frame.Scale.of_rows(1.15 * max(int(counts.max()), 1))
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), rows)

    canvas.fields.append(plot.field(axis.values, None))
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
    return Drawn(plot.area, placed)


def draw_distribution(canvas: Canvas, figure: Distribution, view: View) -> Drawn:
    axis, colouring, theme = (
        figure.axes[view.across],
        colouring_by(view.colours_of(figure)),
        canvas.theme,
    )
    [span], beyond = Framing([axis], n_zoomable=1).apply(canvas, view)
    caption = [*frame.rows_without_a_place([axis]), *beyond]
    room = colouring.draw_key(canvas, frame.draw_title_and_caption(canvas, figure.title, caption))
    edges, palette = bar_edges(axis, span), colouring.palette(theme)
    codes = (
        np.zeros(len(axis.values), dtype=np.int32) if colouring.codes is None else colouring.codes
    )

    def stacks(rows: Integers | slice) -> Integers:
        """The top of each colour in each bar."""
        bars, own = _bars_of(axis.values[rows], edges), codes[rows].astype(np.int64)
        counts = np.bincount(own * len(edges) + bars, minlength=len(palette) * len(edges))
        return counts.reshape(len(palette), -1)[:, :-1].cumsum(axis=0)

    layers = [(stacks(slice(None)), 0.8 if view.selected_rows is None else 0.25)]
    if view.selected_rows is not None:
        layers.append((stacks(view.selected_rows), 1))
    rows = frame.Scale.of_rows(1.1 * max(int(layers[0][0].max()), 1))
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), rows)
    for tops, opacity in layers:
        if opacity == 1 and colouring.codes is None:
            palette = [theme.colour_of(None)]
        for code in reversed(range(len(palette))):
            own = np.where(tops[code] > (tops[code - 1] if code else 0), tops[code], 0)
            draw_counts(canvas, plot, edges, own, theme.paper, 1)
            draw_counts(canvas, plot, edges, own, palette[code], opacity)
    canvas.fields.append(plot.field(axis.values, None))
    return Drawn(plot.area)


def bar_edges(axis: Axis, span: Span) -> Floats:
    """Each bar is a whole number of steps wide, or rounded values would make a comb."""
    low, high = span
    width = (high - low) / min(max(2 * math.sqrt(len(axis.values)), 12), _MOST_BARS)
    if axis.levels:
        width = max((high - low) / _MOST_BARS, 1)
    if axis.step > 1e-6 * width:
        width = axis.step * math.ceil(width / axis.step)
    first = low - (low - (axis.bulk[0] - axis.step / 2)) % width
    return first + width * np.arange(math.ceil((high - first) / width) + 1, dtype=np.float64)


def count_in_bars(values: Floats, edges: Floats) -> Integers:
    return np.bincount(_bars_of(values, edges), minlength=len(edges))[:-1]


def _bars_of(values: Floats, edges: Floats) -> Integers:
    """One past the last for a value that is in none."""
    n_bars, is_inside = len(edges) - 1, (edges[0] <= values) & (values <= edges[-1])
    bars = (np.where(is_inside, values, edges[0]) - edges[0]) / (edges[-1] - edges[0]) * n_bars
    return np.where(is_inside, np.minimum(bars.astype(np.int64), n_bars - 1), n_bars)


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
