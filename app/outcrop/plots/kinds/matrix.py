"""A scatter-plot matrix, which has every pair of axes once, in its lower triangle."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import ScatterMatrix, Span
from outcrop.plots.layers.stack import LayerStack
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.view import View

_PANEL_GAP = 4


def draw_scatter_matrix(canvas: Canvas, figure: ScatterMatrix, view: View) -> Drawn:
    """Draw a panel for every pair of the axes, and the figure's layers in each."""
    layers = LayerStack(canvas, figure, view, "matrix", shown=range(len(figure.axes)))
    limits = AxisLimits(figure.axes, n_zoomable=len(figure.axes), is_pairwise=True)
    spans, beyond = limits.apply(canvas, view)
    room = frame.draw_title_and_caption(canvas, figure.title, [*layers.caption(), *beyond])
    room = layers.draw_keys(room)
    subplots = []
    for subplot in _draw_panels(canvas, figure, spans, room):
        layers.draw(subplot)
        subplots.append(subplot)
    return Drawn(room, layers.rectangles(subplots))


def _draw_panels(
    canvas: Canvas, figure: ScatterMatrix, spans: list[Span], room: QRectF
) -> Iterator[Subplot]:
    """Draw the frames and labels of the panels, and yield each to be filled."""
    scales = [scale.as_viewed(canvas) for scale in map(frame.Scale.of, figure.axes, spans)]
    n_panels = len(scales) - 1
    side_ticks = [scale.ticks_up_a_panel(room.height() / n_panels) for scale in scales]
    left_margin = max(map(frame.label_width, side_ticks[1:])) + SMALL.line_height + 2 * frame.GAP
    n_lines_below = 3 if any(scale.is_date for scale in scales) else 2
    area = room.adjusted(left_margin, 0, -frame.GAP, -n_lines_below * SMALL.line_height - frame.GAP)
    width = (area.width() + _PANEL_GAP) / n_panels
    height = (area.height() + _PANEL_GAP) / n_panels

    for across, up in combinations(range(len(scales)), 2):
        corner = area.topLeft() + QPointF(across * width, (up - 1) * height)
        panel = QRectF(corner, corner + QPointF(width - _PANEL_GAP, height - _PANEL_GAP))
        plot = frame.Frame(
            panel,
            across=replace(scales[across], has_ticks=up == n_panels),
            up=replace(scales[up], has_ticks=across == 0),
            is_in_a_grid=True,
        )
        frame.draw_frame(canvas, plot)
        canvas.brush_areas.append(
            plot.brush_area(figure.axes[across].values, figure.axes[up].values)
        )
        yield Subplot(canvas, plot, figure.axes, across=across, up=up)
        if across == 0:
            name = canvas.wrap_name(scales[up].label, SMALL, height, most_lines=1)
            canvas.draw_text(
                name, QPointF(room.left(), panel.center().y()), SMALL, anchor=(0.5, 0), upwards=True
            )
        if up == n_panels:
            name = canvas.wrap_name(plot.across.label, SMALL, panel.width(), most_lines=1)
            at = QPointF(panel.center().x(), room.bottom())
            canvas.draw_text(name, at, SMALL, anchor=(0.5, 1))
