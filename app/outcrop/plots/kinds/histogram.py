"""Histograms of one column, and the binning that other figures share."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Axis, BoxesFigure, Distribution, Span
from outcrop.plots.painting import boxes, frame, legends
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.colouring import colouring_by
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats, Integers

_MOST_BINS = 120


def draw_histogram(canvas: Canvas, figure: BoxesFigure, view: View) -> Drawn:
    """Draw a histogram with the boxes as bands behind it. Owners' bars overlap each other."""
    [axis] = figure.axes
    [span], beyond = AxisLimits([axis], n_zoomable=1).apply(canvas, view)
    edges = bin_edges(axis, span)
    counts = bin_counts(axis.values, edges)
    caption = [*boxes.badge_caption(canvas, figure.boxes), *beyond]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    room = legends.draw_key(canvas, figure.boxes, room)
    count_scale = frame.Scale.of_rows(1.15 * max(int(counts.max()), 1))
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), count_scale)

    canvas.brush_areas.append(plot.brush_area(axis.values, None))
    placed = boxes.place_boxes(figure, plot, across=0, up=None)
    boxes.draw_boxes(canvas, plot, figure.boxes, placed)
    if owners := figure.boxes.owners:
        for group, members in enumerate(owners.rows):
            counts = bin_counts(axis.values[members], edges)
            draw_counts(
                canvas,
                plot,
                edges,
                counts,
                colour=canvas.theme.categorical_colour(group),
                opacity=0.5,
            )
    else:
        draw_counts(canvas, plot, edges, counts, colour=canvas.theme.points, opacity=0.6)
    if view.selected_rows is not None:
        selected = bin_counts(axis.values[view.selected_rows], edges)
        colour = canvas.theme.colour_of(view.selected_finding)
        draw_counts(canvas, plot, edges, selected, colour=colour, opacity=1)
    boxes.mark_boxes(canvas, plot, figure.boxes, placed, view.selected_finding)
    if not boxes.marked_findings(canvas, figure.boxes, None):
        boxes.mark_modes(canvas, plot, figure.boxes, across=0, up=None)
    return Drawn(plot.area, placed)


def draw_distribution(canvas: Canvas, figure: Distribution, view: View) -> Drawn:
    """Draw a histogram of the axis in view, with the rows' colours stacked."""
    axis = figure.axes[view.across]
    colouring = colouring_by(view.colours_of(figure))
    theme = canvas.theme
    [span], beyond = AxisLimits([axis], n_zoomable=1).apply(canvas, view)
    caption = [*frame.missing_values_caption([axis]), *beyond]
    room = colouring.draw_key(canvas, frame.draw_title_and_caption(canvas, figure.title, caption))
    edges = bin_edges(axis, span)
    palette = colouring.palette(theme)
    codes = (
        np.zeros(len(axis.values), dtype=np.int32) if colouring.codes is None else colouring.codes
    )

    def stacked_counts(rows: Integers | slice) -> Integers:
        """Return the cumulative counts of these rows over the colours, (n_colours, n_bins)."""
        bins = _bin_indices(axis.values[rows], edges)
        row_codes = codes[rows].astype(np.int64)
        counts = np.bincount(row_codes * len(edges) + bins, minlength=len(palette) * len(edges))
        return counts.reshape(len(palette), -1)[:, :-1].cumsum(axis=0)

    all_tops = stacked_counts(slice(None))
    layers = [(all_tops, 0.8 if view.selected_rows is None else 0.25)]
    if view.selected_rows is not None:
        layers.append((stacked_counts(view.selected_rows), 1))
    count_scale = frame.Scale.of_rows(1.1 * max(int(all_tops.max()), 1))
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), count_scale)
    for tops, opacity in layers:
        if opacity == 1 and colouring.codes is None:
            palette = [theme.colour_of(None)]
        for code in reversed(range(len(palette))):
            heights = np.where(tops[code] > (tops[code - 1] if code else 0), tops[code], 0)
            draw_counts(canvas, plot, edges, heights, colour=theme.background, opacity=1)
            draw_counts(canvas, plot, edges, heights, colour=palette[code], opacity=opacity)
    canvas.brush_areas.append(plot.brush_area(axis.values, None))
    return Drawn(plot.area)


def bin_edges(axis: Axis, span: Span) -> Floats:
    """Return the edges of equal bins that cover a span, (n_bins + 1,).

    There are about twice the square root of the number of rows, within limits. Each bin is a whole
    number of the axis's steps wide, or rounded values would make a comb.
    """
    low, high = span
    width = (high - low) / min(max(2 * math.sqrt(len(axis.values)), 12), _MOST_BINS)
    if axis.levels:
        width = max((high - low) / _MOST_BINS, 1)
    if axis.step > 1e-6 * width:
        width = axis.step * math.ceil(width / axis.step)
    first = low - (low - (axis.bulk[0] - axis.step / 2)) % width
    return first + width * np.arange(math.ceil((high - first) / width) + 1, dtype=np.float64)


def bin_counts(values: Floats, edges: Floats) -> Integers:
    """Return the number of values in each of the equal bins, (n_bins,)."""
    return np.bincount(_bin_indices(values, edges), minlength=len(edges))[:-1]


def _bin_indices(values: Floats, edges: Floats) -> Integers:
    """Return the bin of each value, or n_bins for a value that is in none."""
    n_bins = len(edges) - 1
    is_inside = (edges[0] <= values) & (values <= edges[-1])
    bins = (np.where(is_inside, values, edges[0]) - edges[0]) / (edges[-1] - edges[0]) * n_bins
    return np.where(is_inside, np.minimum(bins.astype(np.int64), n_bins - 1), n_bins)


def draw_counts(
    canvas: Canvas, plot: frame.Frame, edges: Floats, counts: Integers, colour: str, opacity: float
) -> None:
    """Draw a histogram's bars, given `edges`, (n_bins + 1,), and `counts`, (n_bins,)."""
    painter = canvas.style(fill=with_opacity(colour, opacity))
    sides = np.clip(plot.x(edges), plot.area.left(), plot.area.right())
    for bar in np.flatnonzero(counts):
        gap = min((sides[bar + 1] - sides[bar]) / 10, 0.5)
        top = min(plot.y(counts[bar]), plot.area.bottom() - 1)
        corners = QPointF(sides[bar] + gap, top), QPointF(sides[bar + 1] - gap, plot.area.bottom())
        painter.drawRect(QRectF(*corners))
