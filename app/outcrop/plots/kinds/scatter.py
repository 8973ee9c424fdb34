"""A scatter plot, which has layers on two axes. If those are coordinates, it is a map."""

from dataclasses import replace

from outcrop.figures import ScatterPlot
from outcrop.plots.layers.stack import LayerStack
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.maps.drawing import draw_map
from outcrop.plots.maps.recognition import ProjectedPlot, projected_plot_of
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.frame import censoring_caption, draw_warning
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View


def draw_scatter_plot(canvas: Canvas, figure: ScatterPlot, view: View) -> Drawn:
    """Draw the two axes in view, and the figure's layers on them."""
    projected = projected_plot_of(figure, view)
    if not projected.is_a_map:
        return _draw_plainly(canvas, projected, view)
    if view.zoom != View.zoom:  # an older project's zoom is a part of the plot that it drew
        with canvas.measuring():
            _draw_plainly(canvas, replace(projected, figure=figure), view)
        assert canvas.viewport is not None
        view = replace(view, ranges=canvas.viewport.ranges, zoom=View.zoom)
    return draw_map(canvas, projected, view)


def _draw_plainly(canvas: Canvas, projected: ProjectedPlot, view: View) -> Drawn:
    figure = projected.figure
    across, up = projected.across, projected.up
    aspect = None
    if view.has_equal_scales:
        aspect = 1.0
    elif figure.aspect and {across, up} == {0, 1}:  # it holds only for the first two axes
        aspect = figure.aspect ** (-1 if across else 1)
    limits = AxisLimits(
        [figure.axes[across], figure.axes[up]], n_zoomable=2, aspect=aspect, finding=figure.finding
    )
    layers = LayerStack(canvas, figure, view, "scatter", shown=[across, up])
    plot = draw_scatter_axes(
        canvas,
        view,
        limits,
        figure.title,
        caption=[*layers.caption(), *censoring_caption(canvas, limits.axes)],
        draw_key=lambda room: layers.draw_keys(draw_warning(canvas, projected.warning, room)),
    )
    subplot = Subplot(canvas, plot, figure.axes, across=across, up=up)
    layers.draw(subplot)
    subplot.draw_strays(view)
    return Drawn(
        plot.area,
        layers.rectangles([subplot]),
        frame=plot,
        has_coordinates=projected.has_coordinates,
    )
