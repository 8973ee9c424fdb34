"""A density that is flat within each cell: as shades on two axes, or as steps along one."""

from functools import partial

import numpy as np
from PySide6.QtGui import QColor

from outcrop import phrases
from outcrop.figures import DensityMap, Span
from outcrop.plots.painting import frame, keys, marks, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.framing import Framing
from outcrop.plots.painting.plane import draw_plane
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_LABEL = "Times as dense as average"
_RANGE_OF_SHADES = 1_000
_STEPS = 1_000


def draw_density(canvas: Canvas, figure: DensityMap, view: View) -> Drawn:
    if len(figure.axes) == 1:
        return _draw_steps(canvas, figure, view)
    axes = [view.across, view.up]
    first_view = ratios_on_a_grid(
        figure, axes, [view.span(figure.axes[a]) for a in axes], (300, 300)
    )
    top = max(float(first_view.max()), 2)
    least = min(float(first_view.min(where=first_view > 0, initial=top)), top / 4)
    ramp = keys.Ramp((max(least, top / _RANGE_OF_SHADES), top), _LABEL)
    hidden = [axis.label for place, axis in enumerate(figure.axes) if place not in axes]
    caption = [
        "Blank cells have no row.",
        f"It is summed over {phrases.listed(hidden)}." * bool(hidden),
    ]
    plot = draw_plane(canvas, figure, view, caption, partial(keys.draw_colour_bar, canvas, ramp))

    shape = canvas.blank_pixels(plot.area).shape[::-1]
    ratios = ratios_on_a_grid(figure, axes, [plot.across.span, plot.up.span], shape).T[::-1]
    palette = canvas.theme.shades(np.linspace(0, 1, 256))
    pixels = palette[(255 * ramp.places(ratios)).astype(np.uint8)] * (ratios > 0)
    canvas.paste(np.ascontiguousarray(pixels), plot.area)
    points.draw_selection(canvas, plot, figure, view)
    return Drawn(plot.area)


def ratios_on_a_grid(
    figure: DensityMap, axes: list[int], spans: list[Span], shape: tuple[int, ...]
) -> Floats:
    """Each cell is added at its corners, with alternating signs, and running sums fill it in.
    One that is narrower than the grid spreads its rows over a whole step."""
    heights, ends = figure.shares, []
    for axis, (low, high), size in zip(axes, spans, shape, strict=True):
        lower, upper = figure.lower[:, axis], figure.upper[:, axis]
        step, whole = (high - low) / size, upper.max() - lower.min()
        heights = heights * (whole / np.maximum(upper - lower, step))
        with np.errstate(over="ignore"):
            first, last = (np.rint(np.clip((end - low) / step, -1, size)) for end in (lower, upper))
        ends.append(np.clip([first, np.maximum(last, first + 1)], 0, size).astype(np.int64))
    sums = np.zeros([size + 1 for size in shape])
    for corner in np.ndindex(*[2] * len(axes)):
        places = tuple(own[side] for own, side in zip(ends, corner, strict=True))
        np.add.at(sums, places, (-1) ** sum(corner) * heights)
    for direction in range(len(axes)):
        sums = sums.cumsum(axis=direction)
    return np.where(sums > 1e-10 * sums.max(), sums, 0)[tuple(map(slice, shape))]


def _draw_steps(canvas: Canvas, figure: DensityMap, view: View) -> Drawn:
    [axis] = figure.axes
    [span], beyond = Framing([axis], n_zoomable=1).apply(canvas, view)
    ratios = ratios_on_a_grid(figure, [0], [span], (_STEPS,))
    room = frame.draw_title_and_caption(canvas, figure.title, beyond)
    up = frame.Scale(_LABEL, (0, 1.1 * ratios.max() or 1), key="density")
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), up)
    canvas.fields.append(plot.field(axis.values, None))
    edges = np.repeat(np.linspace(plot.area.left(), plot.area.right(), _STEPS + 1), 2)[1:-1]
    line = np.c_[edges, plot.y(np.repeat(ratios, 2))]
    marks.draw_outline(canvas, plot, line, QColor(canvas.theme.ink))
    return Drawn(plot.area)
