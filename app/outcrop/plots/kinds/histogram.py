"""A histogram, which has layers along one axis."""

from outcrop.figures import Histogram
from outcrop.plots.layers.stack import LayerStack
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import frame
from outcrop.plots.painting.bins import Bins
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.view import View


def draw_histogram(canvas: Canvas, figure: Histogram, view: View) -> Drawn:
    """Draw the axis in view with a scale up that suits the figure's layers, and then the layers."""
    across = view.across if figure.capabilities.n_chosen_axes else 0
    axis = figure.axes[across]
    [span], beyond = AxisLimits([axis], n_zoomable=1, finding=figure.finding).apply(canvas, view)
    bins = Bins(axis, span)
    layers = LayerStack(canvas, figure, view, "histogram", shown=[across])
    caption = [*layers.caption(), *frame.censoring_caption(canvas, [axis]), *beyond]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    room = layers.draw_keys(room)
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), layers.scale_up(bins))
    canvas.brush_areas.append(plot.brush_area(axis.values, None))
    subplot = Subplot(canvas, plot, figure.axes, across=across, up=None, bins=bins)
    layers.draw(subplot)
    return Drawn(plot.area, layers.rectangles([subplot]))
