"""A whole map: the land, the figure's layers, the furniture and any time line."""

from dataclasses import replace

from PySide6.QtCore import QRectF

from outcrop.figures import ScatterPlot
from outcrop.plots.layers.stack import LayerStack
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.maps import scale_bar
from outcrop.plots.maps.basemap import draw_basemap
from outcrop.plots.maps.framing import ranges_framing
from outcrop.plots.maps.furniture import Furniture
from outcrop.plots.maps.recognition import ProjectedPlot
from outcrop.plots.maps.time_line import TimeLine, time_axis_of, why_no_time_line
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.frame import censoring_caption, draw_warning
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Integers

_LEAST_ROOM_FOR_A_BAR_INSIDE = 440 * 340  # on a smaller map it would hide too much


def draw_map(canvas: Canvas, projected: ProjectedPlot, view: View) -> Drawn:
    """Draw a scatter plot of coordinates as a map."""
    figure = projected.figure
    axes = [figure.axes[projected.across], figure.axes[projected.up]]
    times = time_axis_of(figure, view)
    warning = projected.warning
    if times and (fault := why_no_time_line(times)):
        times = None
        warning = f"{warning} {fault}".strip()
    limits = AxisLimits(axes, n_zoomable=2, aspect=1, finding=figure.finding, linked=times)
    first = limits.first_viewport(view)
    if (rows := _rows_to_frame(figure, view)) is not None:
        view = replace(view, ranges=ranges_framing(first, [*axes, times] if times else axes, rows))
    n_beyond = limits.count_beyond(first.restored(view.ranges).spans[:2])
    canvas.share_in_view = 1 - n_beyond / len(axes[0].values)
    time_line = times and TimeLine.on_page(times, canvas.area, first.shape or 1)
    layers = LayerStack(
        canvas, figure, view, "scatter", [projected.across, projected.up], is_a_map=True
    )

    is_small = False

    def draw_keys(room: QRectF) -> QRectF:
        nonlocal is_small
        room = draw_warning(canvas, warning, room)
        room = layers.draw_keys(time_line.take_room(room) if time_line else room)
        is_small = room.width() * room.height() < _LEAST_ROOM_FOR_A_BAR_INSIDE
        return room.adjusted(0, scale_bar.LINE_HEIGHT if is_small else 0, 0, 0)

    caption = [*layers.caption(), *censoring_caption(canvas, axes)]
    caption += time_line.caption() if time_line else []
    plot = draw_scatter_axes(canvas, view, limits, figure.title, caption, draw_keys)
    subplot = Subplot(canvas, plot, figure.axes, across=projected.across, up=projected.up)
    if projected.projection:
        draw_basemap(canvas, plot, projected.projection)
    layers.draw_rows(subplot)
    furniture = Furniture(subplot, projected.projection)
    furniture.draw_under_marks(is_bar_above=is_small)
    layers.draw_marks(subplot)
    furniture.draw_names()
    subplot.draw_strays(view)
    if time_line:
        time_line.draw(canvas, figure, view, subplot)
    return Drawn(plot.area, layers.rectangles([subplot]), frame=plot, has_coordinates=True)


def _rows_to_frame(figure: ScatterPlot, view: View) -> Integers | None:
    """Return the rows of the chosen finding, or those that a small picture is about."""
    if view.is_bare and not view.ranges:
        wanted = (layer.rows_to_frame for layer in figure.layers)
        return next((rows for rows in wanted if rows is not None), None)
    return view.framed_rows
