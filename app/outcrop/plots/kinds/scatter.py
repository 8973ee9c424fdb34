"""A scatter plot or a map, which has layers on two axes."""

from outcrop.figures import ScatterPlot
from outcrop.plots.layers.stack import LayerStack
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.frame import censoring_caption
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.strays import draw_strays
from outcrop.plots.painting.view import View


def draw_scatter_plot(canvas: Canvas, figure: ScatterPlot, view: View) -> Drawn:
    """Draw the two axes in view, and the figure's layers on them."""
    across, up = (0, 1) if figure.has_fixed_axes else (view.across, view.up)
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
        draw_key=layers.draw_keys,
    )
    subplot = Subplot(canvas, plot, figure.axes, across=across, up=up)
    layers.draw(subplot)
    if canvas.n_strays and canvas.viewport and not canvas.viewport.is_zoomed:
        draw_strays(canvas, plot, *subplot.values_of(), view)
    return Drawn(plot.area, layers.rectangles([subplot]), frame=plot)
