"""Some rows in colour among the rest, on one axis or two."""

from outcrop.figures import Spotlight
from outcrop.plots.kinds.histogram import bin_counts, bin_edges, draw_counts
from outcrop.plots.painting import frame, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Integers


def draw_spotlight(canvas: Canvas, figure: Spotlight, view: View) -> Drawn:
    """Draw a histogram or a scatter plot in layers: all rows, the figure's rows, the selection."""
    theme = canvas.theme
    colour = (
        theme.categorical_colour(1) if figure.finding is None else theme.colour_of(figure.finding)
    )
    layers: list[tuple[Integers | slice, str, float]] = [(slice(None), colour, 0.75)]
    if figure.rows is not None:
        layers = [(slice(None), theme.unknown, 0.8), (figure.rows, colour, 0.95)]
    if view.selected_rows is not None and view.selected_finding is None:
        layers.append((view.selected_rows, theme.foreground, 1))
    caption = [] if figure.rows is None else ["Its rows are in colour."]
    if len(figure.axes) == 1:
        [axis] = figure.axes
        limits = AxisLimits([axis], n_zoomable=1, finding=figure.finding)
        [span], beyond = limits.apply(canvas, view)
        edges = bin_edges(axis, span)
        room = frame.draw_title_and_caption(canvas, figure.title, [*caption, *beyond])
        up = frame.Scale.of_rows(1.1 * max(bin_counts(axis.values, edges).max(), 1))
        plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), up)
        canvas.brush_areas.append(plot.brush_area(axis.values, None))
        for rows, shade, opacity in layers:
            counts = bin_counts(axis.values[rows], edges)
            draw_counts(canvas, plot, edges, counts, colour=shade, opacity=opacity)
        return Drawn(plot.area)

    x, y = (axis.values for axis in figure.axes)
    if any(axis.levels for axis in figure.axes):
        caption.append("Categories are shaken apart.")
    plot = draw_scatter_axes(canvas, figure, view, caption, finding=figure.finding)
    radius = max(points.dot_radius(len(x), plot), 1.4 if len(x) < 1_500 else 0)
    for rows, shade, opacity in layers:
        layer_radius = max(radius, 2.4) if len(x[rows]) < 50 else radius
        points.draw_points(
            canvas,
            plot,
            x[rows],
            y[rows],
            colour=shade,
            radius=layer_radius,
            opacity=opacity,
            as_image=len(x[rows]) > 1_500,
        )
    return Drawn(plot.area)
