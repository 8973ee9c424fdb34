"""A density that is flat within each cell: as shades on two axes, or as steps along one."""

from functools import partial

import numpy as np
from PySide6.QtGui import QColor

from outcrop import phrases
from outcrop.figures import DensityMap, Span
from outcrop.plots.painting import frame, legends, marks, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_LABEL = "Times as dense as average"
_RANGE_OF_SHADES = 1_000
_N_STEPS = 1_000


def draw_density(canvas: Canvas, figure: DensityMap, view: View) -> Drawn:
    """Draw the marginal density on the two axes in view as an image, or on one axis as steps."""
    if len(figure.axes) == 1:
        return _draw_steps(canvas, figure, view)
    axes = [view.across, view.up]
    # The shades are scaled to the first view, so that a zoom does not change them.
    first_spans = [view.span(figure.axes[index]) for index in axes]
    first_view = ratios_on_a_grid(figure, axes, first_spans, shape=(300, 300))
    top = max(float(first_view.max()), 2)
    least = min(float(first_view.min(where=first_view > 0, initial=top)), top / 4)
    ramp = legends.RatioScale((max(least, top / _RANGE_OF_SHADES), top), _LABEL)
    hidden = [axis.label for place, axis in enumerate(figure.axes) if place not in axes]
    caption = ["Blank cells have no row."]
    if hidden:
        caption.append(f"It is summed over {phrases.listed(hidden)}.")
    plot = draw_scatter_axes(
        canvas, figure, view, caption, partial(legends.draw_ratio_bar, canvas, ramp)
    )

    shape = canvas.blank_pixels(plot.area).shape[::-1]
    ratios = ratios_on_a_grid(figure, axes, [plot.across.span, plot.up.span], shape).T[::-1]
    palette = canvas.theme.shades(np.linspace(0, 1, 256))
    pixels = palette[(255 * ramp.places(ratios)).astype(np.uint8)] * (ratios > 0)
    canvas.draw_pixels(np.ascontiguousarray(pixels), plot.area)
    points.draw_selection(canvas, plot, figure, view)
    return Drawn(plot.area)


def ratios_on_a_grid(
    figure: DensityMap, axes: list[int], spans: list[Span], shape: tuple[int, ...]
) -> Floats:
    """Return the marginal density over its average, on a grid of `shape` that covers `spans`.

    Each cell is added at its corners, with alternating signs, and cumulative sums fill it in, as in
    a summed-area table. A cell narrower than the grid's step spreads its rows over a whole step.
    """
    heights = figure.shares
    ends = []
    for axis, (low, high), size in zip(axes, spans, shape, strict=True):
        lower, upper = figure.lower[:, axis], figure.upper[:, axis]
        step = (high - low) / size
        whole = upper.max() - lower.min()
        heights = heights * (whole / np.maximum(upper - lower, step))
        with np.errstate(over="ignore"):
            first, last = (np.rint(np.clip((end - low) / step, -1, size)) for end in (lower, upper))
        ends.append(np.clip([first, np.maximum(last, first + 1)], 0, size).astype(np.int64))
    sums = np.zeros([size + 1 for size in shape])
    for corner in np.ndindex(*[2] * len(axes)):
        places = tuple(axis_ends[side] for axis_ends, side in zip(ends, corner, strict=True))
        np.add.at(sums, places, (-1) ** sum(corner) * heights)
    for direction in range(len(axes)):
        sums = sums.cumsum(axis=direction)
    return np.where(sums > 1e-10 * sums.max(), sums, 0)[tuple(map(slice, shape))]


def _draw_steps(canvas: Canvas, figure: DensityMap, view: View) -> Drawn:
    [axis] = figure.axes
    [span], beyond = AxisLimits([axis], n_zoomable=1).apply(canvas, view)
    ratios = ratios_on_a_grid(figure, [0], [span], (_N_STEPS,))
    room = frame.draw_title_and_caption(canvas, figure.title, beyond)
    up = frame.Scale(_LABEL, (0, 1.1 * ratios.max() or 1), key="density")
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), up)
    canvas.brush_areas.append(plot.brush_area(axis.values, None))
    edges = np.repeat(np.linspace(plot.area.left(), plot.area.right(), _N_STEPS + 1), 2)[1:-1]
    line = np.c_[edges, plot.y(np.repeat(ratios, 2))]
    marks.draw_outline(canvas, plot, line, QColor(canvas.theme.foreground))
    return Drawn(plot.area)
